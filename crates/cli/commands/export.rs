//! `scalefit export`: means and covariances as CSV or JSON.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;

use crate::inputs::{self, TableArgs};
use crate::options::AnalysisArgs;
use crate::output;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A run folder, or anything else that `analyze` reads
    #[arg(required = true, value_name = "DIR")]
    inputs: Vec<PathBuf>,

    /// Write this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,

    /// The format [default: json if FILE ends in .json, or else csv]
    #[arg(long, ignore_case = true)]
    format: Option<Format>,

    /// The same as --format json
    #[arg(long, conflicts_with = "format")]
    json: bool,

    #[command(flatten)]
    tables: TableArgs,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    Json,
}

pub(crate) fn run(args: Args) -> Result<()> {
    if let Some(out) = &args.out {
        refuse_to_overwrite_data(out, &args.inputs)?;
    }
    let named_json =
        args.out.as_ref().and_then(|out| out.extension()).is_some_and(|e| e.eq_ignore_ascii_case("json"));
    let format = args.format.unwrap_or(if args.json || named_json { Format::Json } else { Format::Csv });

    let loaded = inputs::load(&args.inputs, &args.tables, None)?;
    output::print_reading(loaded.series.iter().map(|series| &series.reading[..]));
    output::print_warnings(
        loaded.series.iter().map(|series| (series.dataset.name(), &series.warnings[..])).collect(),
    );

    let datasets: Vec<_> = loaded.series.into_iter().map(|series| series.dataset).collect();
    let analysis = (loaded.analysis != AnalysisArgs::default()).then(|| serde_json::json!(loaded.analysis));
    let text = match format {
        Format::Json => scalefit_tables::to_json(&datasets, analysis.as_ref()),
        Format::Csv => scalefit_tables::to_csv(&datasets)?,
    };
    if let (Format::Csv, Some(analysis)) = (format, &analysis) {
        eprintln!(
            "warning: CSV has no place for the run's analysis options, {analysis}. Give them to `analyze` as \
             flags, or export JSON, which keeps them."
        );
    }
    match &args.out {
        Some(out) => std::fs::write(out, text)
            .with_context(|| format!("{} cannot be written; choose another --out", out.display())),
        None => Ok(io::stdout().write_all(text.as_bytes())?),
    }
}

fn refuse_to_overwrite_data(out: &Path, inputs: &[PathBuf]) -> Result<()> {
    if scalefit_engine::is_saved_run(out) {
        bail!("{} is a folder, or a saved run's file; name another file with --out", out.display());
    }
    let Ok(target) = out.canonicalize() else { return Ok(()) };
    if inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        bail!("{} holds data that the export would replace; choose another --out", out.display());
    }
    Ok(())
}
