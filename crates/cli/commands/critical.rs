//! `scalefit critical`: the critical point and its exponents from a scan.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use scalefit_results::{Scans, words};

use crate::meter::Meter;
use crate::options::{CriticalFlags, inputs};
use crate::output::{self, Format};
use crate::report::ReportArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Tables of size, control parameter and observables: one file, one for each size or point, or - for standard
    /// input. Or a run whose series differ in a parameter
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,

    /// Also print the crossings, the fits of less data, and the means
    #[arg(long, conflicts_with = "json")]
    details: bool,

    #[command(flatten)]
    options: CriticalFlags,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let scans = Scans::load(inputs(&args.inputs), &args.options.0)?;
    let (meter, start) = (Meter::new(), Instant::now());
    let results = scans.locate(|share| {
        if start.elapsed() >= words::PATIENCE {
            meter.advance(share, words::fitting(share));
        }
    });
    drop(meter);
    // Neither a refusal nor a closed pipe costs the report, and a failed report does not cost the results.
    let shown = output::print_or_refuse(&results, Format::of_flags(args.json, args.details));
    args.report.write(&results, &args.inputs).and(shown)
}
