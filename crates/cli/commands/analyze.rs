//! `scalefit analyze`: exponents from a saved run or from tables.

use std::path::PathBuf;

use anyhow::{Context, Result, bail};

use crate::inputs::{self, TableArgs};
use crate::options::AnalysisArgs;
use crate::output::{self, Analysed, Format};
use crate::report::ReportArgs;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Run folders, saved accumulator files, tables (text, .npy or JSON), or - for standard input
    #[arg(required = true, value_name = "INPUT")]
    inputs: Vec<PathBuf>,

    /// Print the results as JSON
    #[arg(long)]
    json: bool,

    /// Also print every fit window, and the means
    #[arg(long, conflicts_with = "json")]
    details: bool,

    #[command(flatten)]
    analysis: AnalysisArgs,

    #[command(flatten)]
    tables: TableArgs,

    #[command(flatten)]
    report: ReportArgs,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let loaded = inputs::load(&args.inputs, &args.tables, args.analysis.observables.as_deref())?;
    let options = args.analysis.or(&loaded.analysis);
    for series in &loaded.series {
        options.check(series.dataset.observables()).context(loaded.origin.clone())?;
    }
    let results: Vec<Analysed> = loaded.series.into_iter().map(|series| series.analyse(&options)).collect();

    // Neither a refusal nor a closed pipe costs the report, and a failed report does not cost the results.
    let shown = show(&args, &results, &loaded.origin);
    args.report.write(&results, loaded.run.as_ref()).and(shown)
}

fn show(args: &Args, results: &[Analysed], origin: &str) -> Result<()> {
    // A run that is still too small is no fault of the user's; a table or a selection that is, is.
    let must_give_exponents =
        args.analysis.selects() || results.iter().any(|result| !result.reading.is_empty());
    if must_give_exponents && results.iter().all(|result| result.analysis.is_err()) {
        return refuse(results, origin);
    }
    let format = match (args.json, args.details) {
        (true, _) => Format::Json,
        (_, true) => Format::Details,
        _ => Format::Text,
    };
    output::print(results, format)
}

/// The cause often lies in how the columns were understood, so that is shown with it.
fn refuse(results: &[Analysed], origin: &str) -> Result<()> {
    let Some(Analysed { analysis: Err(error), dataset, reading, warnings, .. }) = results.first() else {
        return Ok(());
    };
    output::print_reading([&reading[..]].into_iter());
    let before_the_error = &warnings[..warnings.len() - 1];
    output::print_warnings(vec![(dataset.name(), before_the_error)]);
    bail!("{origin}: {error}")
}
