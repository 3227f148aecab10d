//! Models that were written after the rule of the fit was frozen. Their sizes, counts and seeds were fixed before the
//! first run. Tune nothing on them: move them to `models` first, and write others.

mod annihilation;
mod comb;
mod edge;
mod map;
mod polygon;
mod sandpile;

use anyhow::Result;

use crate::cache::Cache;
use crate::simulation::Source;

pub fn sources(cache: &Cache) -> Result<Vec<Source>> {
    let models = [annihilation::MODEL, comb::MODEL, edge::MODEL, map::MODEL, polygon::MODEL, sandpile::MODEL];
    models.iter().map(|model| model.source(cache)).collect()
}
