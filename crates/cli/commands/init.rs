//! `scalefit init`: a config to start from.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use scalefit_results::BuiltIn;

use crate::force::Force;
use crate::messages::note;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The model to simulate
    #[arg(ignore_case = true, value_parser = models())]
    model: &'static BuiltIn,

    /// The file to write, or - to only print the config [default: MODEL.toml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,

    #[command(flatten)]
    force: Force,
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
        args.force.outputs(&[]).write_example(&path, args.model)?;
        note(format!("Wrote {name}. Start it with: scalefit run {name}"));
        note(String::new());
    }
    Ok(io::stdout().write_all(text.as_bytes())?)
}
