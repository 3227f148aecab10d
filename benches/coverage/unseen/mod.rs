//! Models that were written after the priors were frozen. Their sizes, counts and seeds were fixed before the first run.

mod clusters;
mod graph;
mod passage;
mod persistence;
mod potts;
mod tree;
mod walk;

use anyhow::Result;
use scalefit::{Model, Samples, Sampling, Stream};

use crate::Set;
use crate::design::simulate;

const FIRST_SEED: u64 = 2008;

/// Draws `count` samples at these sizes.
type Draw = fn(&[u64], u64, &mut Stream, &mut Samples<f64>);

#[derive(Clone)]
struct Simulation {
    name: &'static str,
    exact: f64,
    observables: &'static [&'static str],
    sampling: Sampling,
    sizes: &'static [u64],
    samples: u64,
    draw: Draw,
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

pub fn sets(replicas: u64) -> Result<Vec<Set>> {
    let set = |model: Simulation| {
        let replicas = simulate(model.clone(), model.sizes, model.samples, FIRST_SEED, replicas)?;
        Ok(Set { name: model.name, exact: model.exact, replicas })
    };
    [tree::MODEL, graph::MODEL, passage::MODEL, persistence::MODEL, walk::MODEL, potts::MODEL]
        .into_iter()
        .map(set)
        .collect()
}
