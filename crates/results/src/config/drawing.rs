//! A picture of one sample of a config's model.

use rand::SeedableRng;
use scalefit_engine::{Model, Stream};
use scalefit_report::Picture;

use crate::error::Result;
use crate::{Config, ErrorKind};

/// A larger sample has more detail than a screen shows.
const MAX_DEFAULT_SIZE: u64 = 256;

/// Where a picture should depart from its config.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct DrawingOptions {
    /// The size of the sample; by default the config's largest, or 256 if that is less.
    pub size: Option<u64>,
    /// Another seed, for another sample.
    pub seed: Option<u64>,
    /// The Hurst exponent of a coastline; by default the config's first.
    pub hurst: Option<f64>,
    /// The most pixels along a side; by default 1024.
    pub pixels: Option<u64>,
}

impl DrawingOptions {
    /// The limit of the size and the pixels. A picture takes a byte a cell, and such a hull has millions of steps.
    pub const MAX_SIZE: u64 = 16_384;
    /// The fewest pixels.
    pub const MIN_PIXELS: u64 = 64;
}

/// A picture of one sample.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    /// The picture.
    pub picture: Picture,
    /// Which sample it shows, and how to read it.
    pub description: String,
}

/// [`DrawingOptions`] with the defaults filled in.
#[derive(Clone, Copy)]
pub(super) struct Sketch {
    pub size: u64,
    pub hurst: Option<f64>,
    pub pixels: usize,
    seed: u64,
}

impl Sketch {
    pub fn stream(self) -> Stream {
        Stream::seed_from_u64(self.seed)
    }

    pub fn finish(self, model: &impl Model, picture: Picture, key: &str) -> Drawing {
        Drawing {
            picture,
            description: format!("{}, N = {}, seed {}. {key}", model.name(), self.size, self.seed),
        }
    }
}

impl Config {
    /// Draws one sample of the model.
    pub fn draw(&self, options: DrawingOptions) -> Result<Drawing> {
        let (name, model) = (&self.name, self.model);
        if options.hurst.is_some() && !model.keys.contains(&"hurst") {
            let problem = format!("{name} is a {}, which has no H. Leave out --hurst", model.name);
            return Err(ErrorKind::Options.error(problem));
        }
        let size = options.size.unwrap_or(self.sizes.iter().fold(0, |a, &b| b.max(a)).min(MAX_DEFAULT_SIZE));
        let pixels = options.pixels.unwrap_or(1024);
        let most = DrawingOptions::MAX_SIZE;
        for (flag, value, least) in
            [("size", size, *model.sizes.start()), ("pixels", pixels, DrawingOptions::MIN_PIXELS)]
        {
            if !(least..=most).contains(&value) {
                return Err(ErrorKind::Options.error(format!("--{flag} is {value}. Give {least} to {most}")));
            }
        }
        let seed = options.seed.unwrap_or(self.seed);
        let sketch = Sketch { size, hurst: options.hurst, pixels: pixels as usize, seed };
        self.with_model_table(|table| (model.draw)(table, sketch))
    }
}
