//! The models that the priors were chosen on. `benches/data` holds those that have no simulator here.

mod graph;
mod passage;
mod persistence;
mod potts;
mod tree;
mod walk;

use std::path::Path;

use anyhow::Result;
use scalefit::models::{Coastline, Hull};

use crate::cache::{Cache, read_series};
use crate::simulation::{Source, simulate};

const SIZES: [u64; 15] = [8, 12, 16, 22, 32, 46, 64, 90, 128, 182, 256, 362, 512, 724, 1024];
const SEEDS: std::ops::Range<u64> = 101..149;

/// The derivatives of ln⟨|M|⟩, ln⟨M²⟩ and the Binder ratio by the inverse temperature.
const ISING_SLOPES: &[&str] = &[
    "absM_slope = E - absM_E/absM",
    "M2_slope = E - M2_E/M2",
    "binder_slope = 2*M2_E*M4/M2^3 - M4_E/M2^2 - E*M4/M2^2",
];

pub fn coastline_exponent() -> f64 {
    (1.0 + (13.0 + 4.0 * 5f64.sqrt()).sqrt()) / 4.0
}

pub fn sources(cache: &Cache) -> Result<Vec<Source>> {
    let stored = |file| read_series(&Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/data").join(file));
    let source = |name, exact, omega, formulas, replicas| Source { name, exact, omega, formulas, replicas };
    let coastlines =
        cache.simulated("coastline", || simulate(&Coastline::new(0.5)?, &SIZES[..11], 100_000, SEEDS))?;
    let hulls = cache.simulated("hull", || simulate(&Hull::new(), &SIZES, 1_000_000, SEEDS))?;
    let (clusters, moments) = (
        &["first = S1", "second = S2", "root_of_squares = rootQ"],
        &["square = M2", "absolute = absM^2", "fourth = sqrt(M4)"],
    );
    let mut sources = vec![
        source("coastline", coastline_exponent(), None, &[], coastlines),
        source("hull", (1.0 + 17f64.sqrt()) / 4.0, None, &[], hulls),
        // Ω = 72/91 in the cluster's size, which is 3/2 in its length.
        source("percolation", 91.0 / 48.0, Some(1.5), clusters, stored("percolation.json")?),
        // The boundary shifts the size by a constant.
        source("lerw", 1.25, Some(1.0), &["length = steps", "bends = turns"], stored("lerw.json")?),
        // The analytic background of the susceptibility.
        source("ising_moments", 3.75, Some(1.75), moments, stored("ising.json")?),
        // The magnetic scaling field depends on the temperature, which adds a constant.
        source("ising_slopes", 1.0, Some(1.0), ISING_SLOPES, stored("ising.json")?),
    ];
    for model in [tree::MODEL, graph::MODEL, passage::MODEL, persistence::MODEL, walk::MODEL, potts::MODEL] {
        sources.push(model.source(cache)?);
    }
    Ok(sources)
}
