//! `scalefit export`: means and covariances as CSV or JSON.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::ValueEnum;
use scalefit_results::{Data, ExportFormat};

use crate::force::Force;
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
    force: Force,

    #[command(flatten)]
    options: DataFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Csv,
    Json,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let outputs = args.force.outputs(&args.inputs);
    if let Some(out) = &args.out {
        outputs.check_export(out)?;
    }
    let named_json =
        args.out.as_ref().and_then(|out| out.extension()).is_some_and(|e| e.eq_ignore_ascii_case("json"));
    let format = args.format.unwrap_or(if args.json || named_json { Format::Json } else { Format::Csv });

    let data = Data::load(inputs(&args.inputs), &args.options.0)?;
    output::print_reading(&data.reading());
    warn(&data.warnings());
    let export = data.export(if format == Format::Json { ExportFormat::Json } else { ExportFormat::Csv })?;
    warn(&export.warnings);
    match &args.out {
        Some(out) => Ok(outputs.write_export(out, &export)?),
        None => Ok(io::stdout().write_all(export.text.as_bytes())?),
    }
}
