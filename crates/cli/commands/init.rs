//! `scalefit init`: a config to start from.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::messages::note;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The model to simulate
    #[arg(ignore_case = true)]
    model: Template,

    /// The file to write, or - to only print the config [default: MODEL.toml]
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Template {
    /// The coastline of a flooded rough surface
    Coastline,
    /// The hull of 1+1D percolation
    Hull,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let (name, text) = match args.model {
        Template::Coastline => ("coastline.toml", include_str!("../../../configs/quick.toml")),
        Template::Hull => ("hull.toml", include_str!("../../../configs/hull.toml")),
    };
    let path = args.out.unwrap_or(name.into());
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
