//! The command line: one module a command.

mod analyze;
mod bench;
mod completions;
mod critical;
mod draw;
mod export;
mod init;
mod merge;
mod run;
mod status;

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::campaign::{Interrupted, survive_file_size_limit};
use crate::messages::{note, parse_arguments};

const BAD_INPUT: u8 = 2;

#[derive(Parser)]
#[command(name = "scalefit", version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Write a config to start from
    Init(init::Args),
    /// Simulate a campaign, or resume it; then print its exponents
    Run(run::Args),
    /// Show how far a run has come
    Status(status::Args),
    /// Join shards, or runs with different seeds
    Merge(merge::Args),
    /// Find the exponents in a saved run, or in your own tables
    Analyze(analyze::Args),
    /// Find the critical point, ν and the other exponents in a scan across a transition
    Critical(critical::Args),
    /// Write the means and covariances of a run as CSV or JSON
    Export(export::Args),
    /// Draw one sample of a campaign as a PNG picture
    Draw(draw::Args),
    /// Measure the speed of the simulators on this machine
    Bench(bench::Args),
    /// Print a completion script for a shell
    Completions(completions::Args),
}

impl Command {
    fn run(self) -> anyhow::Result<()> {
        match self {
            Self::Init(args) => init::run(args),
            Self::Run(args) => run::run(args),
            Self::Status(args) => status::run(args),
            Self::Merge(args) => merge::run(args),
            Self::Analyze(args) => analyze::run(args),
            Self::Critical(args) => critical::run(args),
            Self::Export(args) => export::run(args),
            Self::Draw(args) => draw::run(args),
            Self::Bench(args) => bench::run(args),
            Self::Completions(args) => completions::run(args),
        }
    }
}

/// Runs the program on the arguments of this process.
pub fn main() -> ExitCode {
    let _caught = survive_file_size_limit();
    exit_code(parse_arguments::<Cli>().command.run())
}

/// Prints any error.
pub(crate) fn exit_code(outcome: anyhow::Result<()>) -> ExitCode {
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) if reader_has_left(&error) => ExitCode::SUCCESS,
        Err(ref error) if let Some(signal) = error.downcast_ref::<Interrupted>() => signal.exit_code().into(),
        Err(error) => {
            note(format!("error: {error:#}"));
            ExitCode::from(BAD_INPUT)
        }
    }
}

/// `scalefit ... | head` closes the pipe early, which is no fault.
fn reader_has_left(error: &anyhow::Error) -> bool {
    error
        .chain()
        .filter_map(|cause| cause.downcast_ref::<io::Error>())
        .any(|e| e.kind() == ErrorKind::BrokenPipe)
}
