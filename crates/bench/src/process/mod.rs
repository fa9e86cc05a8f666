//! Running one command under limits, and measuring it.
//!
//! Each run has a supervisor: a fresh, small process between the campaign and the tool. So the campaign's memory
//! never counts as the tool's, every orphan has a known parent, and a campaign that is killed outright still
//! leaves nothing running.

mod output;
mod stop;
mod supervisor;
mod tree;

use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;
use std::{fs, io, thread};

use serde::{Deserialize, Serialize};

pub(crate) use output::{Answer, Phrases};
pub(crate) use stop::Stop;
pub(crate) use supervisor::supervise;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub time: Duration,
    /// In bytes.
    pub memory: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Ending {
    Exited(i32),
    Signalled(i32),
    TimeLimit,
    MemoryLimit,
    /// The program could not be started, for this reason.
    NotStarted(String),
    /// The campaign was stopped, so the run says nothing about the tool.
    Stopped,
}

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Usage {
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: u64,
}

/// All that is kept of a run.
#[derive(Debug)]
pub(crate) struct Finished {
    pub ending: Ending,
    pub usage: Usage,
    pub answer: Answer,
    /// The last lines on stderr.
    pub complaints: Vec<String>,
}

/// A run to make.
pub(crate) struct Job<'a> {
    pub command: Vec<OsString>,
    pub working_folder: &'a Path,
    pub limits: Limits,
    pub phrases: &'a Phrases,
}

impl Job<'_> {
    /// Runs the command under `own_executable` as its supervisor, which reports through a file in `scratch`.
    pub fn run(&self, own_executable: &Path, scratch: &Path, stop: &Stop) -> io::Result<Finished> {
        let report = scratch.join("measurement.json");
        let mut supervisor = Command::new(own_executable)
            .args(["bench", "--supervise"])
            .arg(&report)
            .arg(format!("--timeout={}", self.limits.time.as_secs_f64()))
            .arg(format!("--memory-limit={}", self.limits.memory))
            .arg("--")
            .args(&self.command)
            .current_dir(self.working_folder)
            .process_group(0)
            .stdin(stop.listener()?)
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        let pipes = supervisor.stdout.take().zip(supervisor.stderr.take());
        let (stdout, stderr) = pipes.expect("both streams are piped");
        let streams = thread::scope(|scope| {
            let complaints = thread::Builder::new().spawn_scoped(scope, || output::last_lines(stderr))?;
            let answer = Answer::scan(stdout, self.phrases)?;
            io::Result::Ok((answer, complaints.join().expect("reading lines does not panic")?))
        });
        let status = supervisor.wait()?;
        let (answer, complaints) = streams?;
        let (ending, usage) = if stop.requested() {
            (Ending::Stopped, Usage::default())
        } else if status.success() {
            serde_json::from_slice(&fs::read(&report)?)?
        } else {
            let last_words = complaints.last().map_or("", String::as_str);
            return Err(io::Error::other(format!("the supervisor ended with {status} {last_words}")));
        };
        Ok(Finished { ending, usage, answer, complaints })
    }
}
