//! `scalefit export`: means and covariances as CSV or JSON.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use scalefit_results::{Data, ExportFormat};

use crate::messages::warn;
use crate::options::{DataFlags, inputs};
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
    options: DataFlags,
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

    let data = Data::load(inputs(&args.inputs), &args.options.0)?;
    output::print_reading(&data.reading());
    warn(&data.warnings());
    let export = data.export(if format == Format::Json { ExportFormat::Json } else { ExportFormat::Csv })?;
    warn(&export.warnings);
    let text = export.text;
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
