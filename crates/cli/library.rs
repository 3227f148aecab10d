//! What `scalefit run` does, for a program with a model of its own.

use std::fmt;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use scalefit_analysis::Dataset;
use scalefit_engine::{Campaign, Run};
use scalefit_results::ErrorKind;

use crate::campaign::{Interrupted, RunFlags, conduct};
use crate::commands;
use crate::messages::{command_line, parse_arguments};

/// Why a campaign was refused or stopped. Its message gives the cure.
pub struct Error(anyhow::Error);

impl Error {
    /// What it is about. A campaign that a signal stopped is [`ErrorKind::Interrupted`].
    pub fn kind(&self) -> ErrorKind {
        match (
            self.0.downcast_ref::<scalefit_results::Error>(),
            self.0.downcast_ref::<scalefit_engine::Error>(),
        ) {
            (Some(error), _) => error.kind(),
            (_, Some(error)) => error.into(),
            _ if self.0.is::<Interrupted>() => ErrorKind::Interrupted,
            _ => ErrorKind::Output,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&scalefit_results::printable(&format!("{:#}", self.0)))
    }
}

/// The plain message, because this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}

impl From<scalefit_engine::Error> for Error {
    fn from(error: scalefit_engine::Error) -> Self {
        Self(error.into())
    }
}

impl From<scalefit_results::Error> for Error {
    fn from(error: scalefit_results::Error) -> Self {
        Self(error.into())
    }
}

/// Runs or resumes `campaign` in `folder` with a progress bar, prints its exponents and writes its report.
///
/// The campaign's own settings hold, [`Campaign::threads`] and [`Campaign::stop_when`] among them.
///
/// While it simulates, SIGINT and SIGTERM make it save and give an error, and SIGUSR1 makes it save and go on to
/// the analysis. SIGHUP does as the former and SIGUSR2 and SIGXCPU as the latter, unless the program ignores or
/// handles them. The program gets its handlers back, and one that missed a signal is called once the run is saved.
pub fn run(campaign: Campaign, folder: impl AsRef<Path>) -> Result<(), Error> {
    conduct(campaign.command(command_line()), folder.as_ref(), false).map_err(Error)
}

/// Does what [`run`] does, taking the flags of `scalefit run` from this process's command line.
///
/// Those are `--out`, `--threads`, `--time-limit`, `--checkpoint-interval`, `--shard` and `--json`. Where one is
/// absent, the campaign's own setting holds. Errors are printed, and the exit code is that of `scalefit run`.
pub fn run_with_flags(campaign: Campaign, default_folder: impl AsRef<Path>) -> ExitCode {
    /// Runs a Monte-Carlo campaign, saves it and prints its scaling exponents
    #[derive(Parser)]
    #[command(name = "campaign")]
    struct Cli {
        #[command(flatten)]
        flags: RunFlags,
    }
    commands::exit_code(parse_arguments::<Cli>().flags.conduct(campaign, default_folder.as_ref()))
}

/// The means and covariances of each series of `run`, ready for [`analyze`](crate::analysis::analyze).
///
/// Sizes with fewer than two samples are left out, and so is a series with no other sizes.
pub fn datasets(run: &Run) -> Result<Vec<Dataset>, Error> {
    Ok(scalefit_results::datasets(run)?)
}
