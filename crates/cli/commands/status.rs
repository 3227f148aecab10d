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

    /// Print the status as JSON
    #[arg(long)]
    json: bool,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let status = RunStatus::load(&args.inputs)?;
    let page = if args.json { status.json() } else { status.to_string() };
    io::stdout().write_all(page.as_bytes())?;
    warn(&status.warnings());
    Ok(())
}
