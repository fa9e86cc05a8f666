//! The `bench` subcommand in a program of its own. The crate's tests run their campaigns through it.

use std::process::ExitCode;

use clap::Parser;
use symsynth_bench::BenchArgs;

#[derive(Parser)]
enum Cli {
    Bench(BenchArgs),
}

fn main() -> std::io::Result<ExitCode> {
    let Cli::Bench(args) = Cli::parse();
    Ok(match symsynth_bench::run(&args, &std::env::current_exe()?) {
        Ok(outcome) => outcome.exit_code().into(),
        Err(error) => {
            eprintln!("error: {error}");
            2.into()
        }
    })
}
