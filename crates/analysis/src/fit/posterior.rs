//! The posteriors of several models, pooled with equal weights: their difference is then part of the error.

use std::sync::Arc;

use rayon::prelude::*;

use super::marginal::Marginal;
use super::model::Model;
use crate::numerics::{Mixture, Normal};
use crate::smc::{Chain, Sampler};

/// The sampler's standard error of an end of the interval that is aimed at, over the half-width.
const WANTED_ERROR: f64 = 0.015;
/// The particles of a chain in each stage.
const CHAIN_LENGTH: usize = 12;

/// How long to sample each model.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Effort {
    pub chains: usize,
    /// How often the chains of the last stage may be doubled in length, for the ends of the interval.
    pub doublings: usize,
}

impl Effort {
    /// For the evidence, or a rough interval.
    pub const LIGHT: Self = Self { chains: 24, doublings: 1 };
}

/// The distinct states of a chain, with weights that are not yet normalised.
fn weighted<M: Model>(chain: &Chain<M::State>) -> impl Iterator<Item = (f64, &M::State)> {
    chain
        .chunk_by(Arc::ptr_eq)
        .map(|repeats| (repeats.len() as f64 / M::oversampling(&repeats[0].state), &repeats[0].state))
}

pub(crate) struct Posterior<M: Model> {
    samplers: Vec<Sampler<Marginal<M>>>,
    /// The sampler's standard error of the ends of the interval that is wanted, over its half-width. It is 1 if
    /// the sampler never reached the posterior.
    pub sampling_error: f64,
}

impl<M: Model> Posterior<M> {
    /// Samples until the interval of the number that is `wanted` hardly depends on the seed, or the effort is spent.
    pub fn sample(models: Vec<M>, seed: u64, effort: Effort, wanted: impl Fn(&M::State) -> Normal) -> Self {
        let start = |(index, model): (usize, M)| {
            let seed = seed.wrapping_mul(2).wrapping_add(index as u64);
            Sampler::run(Marginal::new(model), seed, effort.chains, CHAIN_LENGTH)
        };
        let samplers: Vec<_> = models.into_par_iter().enumerate().map(start).collect();
        let doublings = if samplers.iter().all(Sampler::has_arrived) { effort.doublings } else { 0 };
        let mut posterior = Self { samplers, sampling_error: 1.0 };
        for doubling in 0..doublings {
            posterior.samplers.par_iter_mut().for_each(|sampler| {
                sampler.adapt();
                sampler.extend(CHAIN_LENGTH << doubling);
            });
            if doubling > 0 || doublings == 1 {
                posterior.sampling_error = posterior.measure_sampling_error(&wanted);
            }
            if posterior.sampling_error <= WANTED_ERROR {
                break;
            }
        }
        posterior
    }

    /// Each distinct state with its weight and the index of its model.
    pub fn states(&self) -> impl Iterator<Item = (f64, usize, &M::State)> {
        self.samplers.iter().enumerate().flat_map(move |(model, sampler)| {
            let states = || sampler.chains.iter().flat_map(weighted::<M>);
            let total = states().map(|(weight, _)| weight).sum::<f64>() * self.samplers.len() as f64;
            states().map(move |(weight, state)| (weight / total, model, state))
        })
    }

    pub fn mixture(&self, of: impl Fn(&M::State) -> Normal) -> Mixture {
        Mixture(self.states().map(|(weight, _, state)| (weight, of(state))).collect())
    }

    pub fn mean(&self, of: impl Fn(&M::State) -> f64) -> f64 {
        self.states().map(|(weight, _, state)| weight * of(state)).sum()
    }

    /// Visits `count` states of equal weight, each with a likelihood that has just solved for it.
    pub fn revisit(&self, count: usize, mut visit: impl FnMut(&Marginal<M>, &mut M::State)) {
        let mut likelihoods: Vec<_> =
            self.samplers.iter().map(|sampler| Marginal::new(sampler.likelihood.model.clone())).collect();
        let mut due = 0.5;
        for (weight, model, state) in self.states() {
            due += weight * count as f64;
            while due >= 1.0 {
                due -= 1.0;
                let mut state = state.clone();
                likelihoods[model].solve(&mut state);
                visit(&likelihoods[model], &mut state);
            }
        }
    }

    /// The logarithm of the marginal likelihood, with equal odds on the models.
    pub fn log_evidence(&self) -> f64 {
        let of_one = |sampler: &Sampler<Marginal<M>>| {
            let count: usize = sampler.chains.iter().map(Vec::len).sum();
            let total: f64 = sampler.chains.iter().flat_map(weighted::<M>).map(|(weight, _)| weight).sum();
            sampler.log_evidence + (total / count as f64).ln()
        };
        let logs: Vec<f64> = self.samplers.iter().map(of_one).collect();
        let best = logs.iter().copied().fold(f64::MIN, f64::max);
        best + (logs.iter().map(|log| (log - best).exp()).sum::<f64>() / logs.len() as f64).ln()
    }

    /// From the scatter among the chains of the share that lies beyond each end.
    fn measure_sampling_error(&self, wanted: impl Fn(&M::State) -> Normal) -> f64 {
        let mixture = self.mixture(&wanted);
        let [low, high] = mixture.interval();
        let error = |(end, share): (f64, f64)| {
            let variance = |sampler: &Sampler<Marginal<M>>| {
                let add = |(all, below), (weight, state)| {
                    (all + weight, below + weight * wanted(state).share_below(end))
                };
                let sums: Vec<(f64, f64)> =
                    sampler.chains.iter().map(|chain| weighted::<M>(chain).fold((0.0, 0.0), add)).collect();
                let (total, below) = sums.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
                sums.iter().map(|(all, own)| ((own - all * below / total) / total).powi(2)).sum::<f64>()
            };
            let error = self.samplers.iter().map(variance).sum::<f64>().sqrt() / self.samplers.len() as f64;
            error * (mixture.quantile(share + 0.01) - mixture.quantile(share - 0.01)) / 0.02
        };
        let largest = [(low, 0.025), (high, 0.975)].map(error).into_iter().fold(0.0, f64::max);
        if high > low { largest / ((high - low) / 2.0) } else { 0.0 }
    }
}
