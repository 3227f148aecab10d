//! `scalefit draw`: a picture of one sample.

use std::path::PathBuf;

use anyhow::Result;
use scalefit_results::{Config, DrawingOptions};

use crate::force::Force;
use crate::messages::note;
use crate::report::file_ending_in;

const MAX_SIZE: u64 = DrawingOptions::MAX_SIZE;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The campaign's TOML file, NAME.toml, which gives the model and the seed
    config: PathBuf,

    /// The picture [default: NAME.png]
    #[arg(short, long, value_name = "FILE.png", value_parser = file_ending_in(&["png"]))]
    out: Option<PathBuf>,

    /// The size of the sample, up to 16384 [default: the config's largest, or 256 if that is less]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(2..=MAX_SIZE))]
    size: Option<u64>,

    /// Another seed, for another sample [default: the config's]
    #[arg(long)]
    seed: Option<u64>,

    /// The Hurst exponent of a coastline [default: the config's first]
    #[arg(long, value_name = "H", allow_negative_numbers = true)]
    hurst: Option<f64>,

    /// The most pixels along a side; a coastline takes at least one a cell
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u64).range(DrawingOptions::MIN_PIXELS..=MAX_SIZE))]
    pixels: u64,

    #[command(flatten)]
    force: Force,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut options = DrawingOptions::default();
    (options.size, options.seed, options.hurst) = (args.size, args.seed, args.hurst);
    options.pixels = Some(args.pixels);
    let drawing = Config::read(&args.config)?.draw(options)?;

    let mut default_name = args.config.file_stem().unwrap_or_default().to_owned();
    default_name.push(".png");
    let path = args.out.unwrap_or(default_name.into());
    args.force.outputs(&[]).sparing(&args.config).write_drawing(&path, &drawing)?;
    let (width, height) = drawing.picture.dimensions();
    note(format!("{} ({width} × {height}): {}", path.display(), drawing.description));
    Ok(())
}
