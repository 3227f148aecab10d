//! The built-in models. An entry of [`BuiltIn::ALL`] is all that configs, `init` and `draw` know of one.

use std::ops::RangeInclusive;

use scalefit_engine::{Campaign, Model, Sampling, limits};
use scalefit_models::{Cell, Coastline, Hull};
use scalefit_report::{Picture, Terrain};

use super::document::Entry;
use super::drawing::{Drawing, Sketch};
use crate::ErrorKind;
use crate::error::Result;

/// A model that a config can name.
#[derive(Debug)]
#[non_exhaustive]
pub struct BuiltIn {
    /// Its `name` under `[model]`.
    pub name: &'static str,
    /// What it is, in one line.
    pub about: &'static str,
    /// A config to start from.
    pub example: &'static str,
    /// Its other keys under `[model]`.
    pub(super) keys: &'static [&'static str],
    pub(super) sizes: RangeInclusive<u64>,
    /// Reads `[model]` into one simulator for each series, and at least one.
    pub(super) series: fn(Entry) -> Result<Vec<Boxed>>,
    /// Draws a sample of the first of them.
    pub(super) draw: fn(Entry, Sketch) -> Result<Drawing>,
}

impl BuiltIn {
    /// Every built-in model.
    pub const ALL: &[Self] = &[
        Self {
            name: "coastline",
            about: "The coastline of a flooded rough surface",
            example: COASTLINE_EXAMPLE,
            keys: &["hurst", "coupled"],
            sizes: Coastline::MIN_SIZE..=Coastline::MAX_SIZE,
            series: |table| Ok(coastlines(table)?.into_iter().map(boxed).collect()),
            draw: draw_coastline,
        },
        Self {
            name: "hull",
            about: "The hull of 1+1D percolation",
            example: HULL_EXAMPLE,
            keys: &[],
            sizes: Hull::MIN_SIZE..=Hull::MAX_SIZE,
            series: |_| Ok(vec![boxed(Hull::new())]),
            draw: draw_hull,
        },
    ];
}

const COASTLINE_EXAMPLE: &str = r#"# The coastline of a flooded rough surface. At H = 0.5 its exact leading exponent is 1.421118.

seed = 1
samples = 5e5        # that stop at each size, or a list with one count for each; raise it to extend the run
sizes = { from = 8, to = 512, per_octave = 1 }    # or a list: [16, 24, 64, 96, 256, 384]

[model]
name = "coastline"
hurst = 0.5          # from 0 to 1, or a list: one series for each value
coupled = true       # one surface serves N, N/4, N/16, ..., which narrows the interval

# [analysis]         # optional: the options of `scalefit analyze`
# min_size = 16
"#;

fn coastlines(table: Entry) -> Result<Vec<Coastline>> {
    let entry = table.require("hurst", "hurst = 0.5")?;
    let read = entry.one_or_many(|entry| {
        let hurst = entry.number()?;
        let out_of_range = |_| entry.fault(format!("is {hurst}. Use a Hurst exponent from 0 to 1"));
        // Adding zero turns -0 into 0.
        Ok((hurst + 0.0, Coastline::new(hurst).map_err(out_of_range)?))
    })?;
    let (hursts, models): (Vec<_>, Vec<_>) = read.into_iter().unzip();
    entry.check_distinct(&hursts, limits::MAX_SERIES)?;
    let coupled = table.get("coupled").map_or(Ok(false), Entry::boolean)?;
    Ok(if coupled { models.into_iter().map(Coastline::coupled).collect() } else { models })
}

fn draw_coastline(table: Entry, sketch: Sketch) -> Result<Drawing> {
    let model = match sketch.hurst {
        Some(hurst) => {
            Coastline::new(hurst).map_err(|error| ErrorKind::Options.error(error).at("--hurst"))?
        }
        None => coastlines(table)?.remove(0),
    };
    let flood = model.draw(sketch.size, &mut sketch.stream());
    let terrain = |x, y| match flood.cell(x, y) {
        Cell::Ocean => Terrain::Ocean,
        Cell::Lake => Terrain::Lake,
        Cell::Land => Terrain::Land,
    };
    let key = format!(
        "Land is sand, lakes are light blue and the ocean is dark blue. The coastline, of {} edges, is black; the \
         dot is the source.",
        flood.lengths()[0]
    );
    Ok(sketch.finish(&model, Picture::flood(flood.size(), flood.source(), terrain, sketch.pixels), &key))
}

const HULL_EXAMPLE: &str = r#"# The hull of 1+1D percolation. Its exact leading exponent is 1.280776.

seed = 1
samples = 1e7        # hulls started, each serving every size it reaches; raise it to extend the run
sizes = { from = 8, to = 2048, per_octave = 2 }    # or a list: [16, 32, 64, 128, 256]

[model]
name = "hull"

# [analysis]         # optional: the options of `scalefit analyze`
# min_size = 16
"#;

fn draw_hull(_: Entry, sketch: Sketch) -> Result<Drawing> {
    let sites = Hull::new().draw(sketch.size, &mut sketch.stream());
    let key = format!("The hull runs from the dot, from dark to light, in {} elements.", sites.len() - 1);
    Ok(sketch.finish(&Hull::new(), Picture::path(&sites, sketch.pixels), &key))
}

/// A [`Model`] with its type forgotten.
pub(super) trait Simulator {
    fn observable_names(&self) -> Vec<String>;

    /// The chain that a size belongs to, if the sizes are coupled.
    fn chain(&self, size: u64) -> Option<u64>;

    fn add_to(&self, campaign: Campaign, sizes: &[u64], samples: &[u64]) -> Extended;
}

type Extended = std::result::Result<Campaign, scalefit_engine::Error>;

impl<M: Model + Clone + Send + 'static> Simulator for M {
    fn observable_names(&self) -> Vec<String> {
        self.observables()
    }

    fn chain(&self, size: u64) -> Option<u64> {
        (self.sampling() == Sampling::Coupled).then(|| self.chain_of(size))
    }

    fn add_to(&self, campaign: Campaign, sizes: &[u64], samples: &[u64]) -> Extended {
        campaign.series_with_counts(self.clone(), sizes, samples)
    }
}

type Boxed = Box<dyn Simulator>;

fn boxed(model: impl Simulator + 'static) -> Boxed {
    Box::new(model)
}
