//! `scalefit draw`: a picture of one sample.

use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use rand::SeedableRng;
use scalefit_engine::{Model, Stream};
use scalefit_models::{Cell, Coastline, Hull};
use scalefit_report::{Picture, Terrain};

use crate::config::{Config, ModelChoice};
use crate::messages::note;
use crate::report::{file_ending_in, write_file};

/// The picture takes a byte a cell, and a hull of this size has millions of steps.
const MAX_SIZE: u64 = 16_384;
/// A larger sample has more detail than a screen shows.
const MAX_DEFAULT_SIZE: u64 = 256;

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
    #[arg(long, default_value_t = 1024, value_parser = clap::value_parser!(u64).range(64..=MAX_SIZE))]
    pixels: u64,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let config = Config::read(&args.config)?;
    let size = args.size.unwrap_or(config.sizes.iter().fold(0, |a, &b| b.max(a)).min(MAX_DEFAULT_SIZE));
    let seed = args.seed.unwrap_or(config.seed);
    let (mut stream, pixels) = (Stream::seed_from_u64(seed), args.pixels as usize);

    let (name, picture, key) = match config.model {
        ModelChoice::Coastline { hurst } => {
            let model = Coastline::new(args.hurst.unwrap_or(hurst[0])).context("--hurst")?;
            let flood = model.draw(size, &mut stream);
            let terrain = |x, y| match flood.cell(x, y) {
                Cell::Ocean => Terrain::Ocean,
                Cell::Lake => Terrain::Lake,
                Cell::Land => Terrain::Land,
            };
            let key = format!(
                "Land is sand, lakes are light blue and the ocean is dark blue. The coastline, of {} edges, is black; \
                 the dot is the source.",
                flood.lengths()[0]
            );
            (model.name(), Picture::flood(flood.size(), flood.source(), terrain, pixels), key)
        }
        ModelChoice::Hull => {
            ensure!(
                args.hurst.is_none(),
                "{} is a hull, which has no H. Leave out --hurst",
                args.config.display()
            );
            let sites = Hull::new().draw(size, &mut stream);
            let key =
                format!("The hull runs from the dot, from dark to light, in {} elements.", sites.len() - 1);
            (Hull::new().name(), Picture::path(&sites, pixels), key)
        }
    };

    let mut default_name = args.config.file_stem().unwrap_or_default().to_owned();
    default_name.push(".png");
    let path = args.out.unwrap_or(default_name.into());
    let description = format!("{name}, N = {size}, seed {seed}. {key}");
    write_file(&path, picture.png(&description)?)
        .map_err(|error| anyhow!("{error:#}. Choose another --out"))?;
    let (width, height) = picture.dimensions();
    note(format!("{} ({width} × {height}): {description}", path.display()));
    Ok(())
}
