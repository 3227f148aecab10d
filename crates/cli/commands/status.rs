//! `scalefit status`: how far a run has come.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use scalefit_results::RunStatus;

use crate::messages::warn;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A run folder or a saved file; several are taken together
    #[arg(required = true, value_name = "DIR")]
    inputs: Vec<PathBuf>,

    /// Suggest the counts that reach this 95% half-width of the leading exponent soonest
    #[arg(long, value_name = "HALF_WIDTH")]
    precision: Option<f64>,

    /// Print the status as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let status = RunStatus::load(&args.inputs)?;
    let status = args.precision.into_iter().try_fold(status, RunStatus::with_advice)?;
    let page = if args.json { status.json() } else { status.to_string() };
    io::stdout().write_all(page.as_bytes())?;
    warn(&status.warnings());
    Ok(())
}
