//! `scalefit analyze`: exponents from a saved run or from tables.

use std::path::PathBuf;

use anyhow::Result;
use scalefit_results::Data;

use crate::options::{AnalysisFlags, inputs};
use crate::output::{self, Format};
use crate::report::ReportArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run folders, saved accumulator files, tables (text, .npy or JSON), or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,

    /// Also print the evidence: notes, fit windows, the usual methods, amplitudes and the means
    #[arg(long, conflicts_with = "json")]
    details: bool,

    #[command(flatten)]
    options: AnalysisFlags,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let results = Data::load(inputs(&args.inputs), &args.options.0)?.analyze()?;
    // Neither a refusal nor a closed pipe costs the report, and a failed report does not cost the results.
    let shown = output::print_or_refuse(&results, Format::of_flags(args.json, args.details));
    args.report.write(&results, &args.inputs).and(shown)
}
