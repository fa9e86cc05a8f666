//! A folder with a suite of stand-in specs, and the means to run campaigns in it.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use rustix::process::{Pid, test_kill_process};
use tempfile::TempDir;

pub type Cells = HashMap<String, String>;

pub struct Lab(TempDir);

pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Lab {
    /// `suite.tsv` has a realizable row for each name and script, and `tools.toml` describes the tool `a` that runs them.
    pub fn new(specs: &[(&str, &str)]) -> Self {
        let lab = Self(tempfile::tempdir().unwrap());
        let rows: String = specs.iter().map(|(name, _)| format!("{name}\tREALIZABLE\n")).collect();
        lab.write("suite.tsv", format!("spec\texpected\n{rows}"));
        for (name, script) in specs {
            lab.write(name, script);
        }
        lab.describe(&[("a", "")]);
        lab
    }

    /// Describes stand-ins by name and further fields. A script finds the name in `$2`.
    pub fn describe(&self, tools: &[(&str, &str)]) {
        let program = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/campaigns/stand_in.sh");
        let table = |(name, fields): &(&str, &str)| {
            format!(
                "[[tool]]\nname = '{name}'\ncommand = ['sh', {program:?}, '{{spec}}', '{name}', '{{args}}']\n{fields}\n"
            )
        };
        self.write("tools.toml", tools.iter().map(table).collect::<String>());
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap_or_default()
    }

    /// `bench` with exactly these options.
    pub fn command(&self, options: &str) -> Command {
        let test = std::env::current_exe().unwrap();
        let mut command = Command::new(test.ancestors().nth(2).unwrap().join("examples/standalone"));
        command.arg("bench").args(options.split_whitespace()).current_dir(self.0.path()).env("TMPDIR", self.0.path());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A campaign of the described tools on `suite.tsv`, with its results in `results.csv`.
    pub fn campaign(&self, options: &str) -> Command {
        let timeout = if options.contains("--timeout") { "" } else { "--timeout 600" };
        self.command(&format!("suite.tsv --tools-file tools.toml --csv results.csv {timeout} {options}"))
    }

    pub fn results(&self) -> Vec<Cells> {
        csv::Reader::from_path(self.path("results.csv")).unwrap().deserialize().map(Result::unwrap).collect()
    }

    pub fn column(&self, name: &str) -> Vec<String> {
        self.results().iter().map(|cells| cells[name].clone()).collect()
    }

    /// For each process that a script has listed in `pids`, whether it exists.
    pub fn alive(&self) -> Vec<bool> {
        let exists = |pid: &str| test_kill_process(Pid::from_raw(pid.parse().unwrap()).unwrap()).is_ok();
        self.read("pids").lines().map(exists).collect()
    }
}

pub fn run(mut command: Command) -> Ran {
    let output = command.output().expect("`cargo test` builds the example, unless it is told to build one test only");
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Ran { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
}

/// The deadline only keeps a broken build from hanging.
pub fn wait_until(condition: impl Fn() -> bool) {
    let start = Instant::now();
    while !condition() {
        assert!(start.elapsed() < Duration::from_secs(120), "the condition never came to hold");
        std::thread::sleep(Duration::from_millis(5));
    }
}
