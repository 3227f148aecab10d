//! Real models with exact exponents, and how their replicas are drawn.

use anyhow::Result;
use rayon::prelude::*;
use scalefit::{Campaign, Model, Samples, Sampling, Stream};
use scalefit_analysis::Dataset;

use crate::cache::Cache;

const FIRST_SEED: u64 = 2008;
/// A file may hold only 100 series.
const PER_FILE: u64 = 48;

/// Independent replicas of one model, as they were measured.
pub struct Source {
    pub name: &'static str,
    pub exact: f64,
    /// The leading correction exponent, where theory gives it.
    pub omega: Option<f64>,
    /// The observables that are fitted, unless they are the measured ones.
    pub formulas: &'static [&'static str],
    pub replicas: Vec<Dataset>,
}

/// A model that only the benchmark has.
#[derive(Clone)]
pub struct Simulation {
    pub name: &'static str,
    pub exact: f64,
    pub omega: Option<f64>,
    pub observables: &'static [&'static str],
    pub sampling: Sampling,
    pub sizes: &'static [u64],
    pub samples: u64,
    pub replicas: u64,
    /// Draws so many samples at these sizes.
    pub draw: fn(&[u64], u64, &mut Stream, &mut Samples<f64>),
}

impl Simulation {
    pub fn source(&self, cache: &Cache) -> Result<Source> {
        let Self { name, exact, omega, sizes, samples, .. } = *self;
        let (mut replicas, end) = (Vec::new(), FIRST_SEED + self.replicas);
        for first in (FIRST_SEED..end).step_by(PER_FILE as usize) {
            let seeds = first..end.min(first + PER_FILE);
            replicas.extend(
                cache.simulated(&format!("{name}-{first}"), || simulate(self, sizes, samples, seeds))?,
            );
        }
        Ok(Source { name, exact, omega, formulas: &[], replicas })
    }
}

impl Model for Simulation {
    type Value = f64;

    fn name(&self) -> String {
        self.name.into()
    }

    fn observables(&self) -> Vec<String> {
        self.observables.iter().map(|&name| name.into()).collect()
    }

    fn sampling(&self) -> Sampling {
        self.sampling
    }

    /// One work item, as a Markov chain must not be cut.
    fn samples_per_item(&self, _: u64) -> u64 {
        self.samples
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        (self.draw)(sizes, count, stream, samples);
    }
}

/// One campaign for each seed.
pub fn simulate(
    model: &(impl Model + Clone + Send + 'static),
    sizes: &[u64],
    samples: u64,
    seeds: std::ops::Range<u64>,
) -> Result<Vec<Dataset>> {
    let one = |seed| {
        let run = Campaign::new(seed).series(model.clone(), sizes, samples)?.threads(1).simulate()?;
        Ok(scalefit::datasets(&run)?.remove(0))
    };
    seeds.into_par_iter().map(one).collect()
}
