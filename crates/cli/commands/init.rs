//! `scalefit init`: a config to start from.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use scalefit_results::BuiltIn;

use crate::messages::note;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The model to simulate
    #[arg(ignore_case = true, value_parser = models())]
    model: &'static BuiltIn,

    /// The file to write, or - to only print the config [default: MODEL.toml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

fn models() -> impl TypedValueParser<Value = &'static BuiltIn> {
    let names = BuiltIn::ALL.iter().map(|model| PossibleValue::new(model.name).help(model.about));
    PossibleValuesParser::new(names).try_map(|name| {
        BuiltIn::ALL.iter().find(|model| model.name.eq_ignore_ascii_case(&name)).ok_or("no such model")
    })
}

pub(crate) fn run(args: Args) -> Result<()> {
    let text = args.model.example;
    let path = args.out.unwrap_or_else(|| format!("{}.toml", args.model.name).into());
    if path != Path::new("-") {
        let name = path.display();
        // `scalefit init hull > hull.toml` finds the file there, and empty.
        let holds_other_work =
            path.is_file() && !fs::read(&path).is_ok_and(|old| old.is_empty() || old == text.as_bytes());
        ensure!(
            !holds_other_work,
            "{name} exists already. Name another file with --out, or print with --out -"
        );
        fs::write(&path, text)
            .with_context(|| format!("cannot write {name} (name another file with --out)"))?;
        note(format!("Wrote {name}. Start it with: scalefit run {name}\n"));
    }
    Ok(io::stdout().write_all(text.as_bytes())?)
}
