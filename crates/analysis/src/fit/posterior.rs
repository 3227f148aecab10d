//! The posteriors of several models, pooled: their difference is then part of the error.

use std::sync::Arc;

use rayon::prelude::*;

use super::marginal::Marginal;
use super::model::Model;
use crate::numerics::{Mixture, Normal};
use crate::smc::{Chain, Sampler};

/// The sampler's standard error of an end of the interval that is aimed at, over the half-width.
const WANTED_ERROR: f64 = 0.02;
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
    /// For a rough interval.
    pub const LIGHT: Self = Self { chains: 24, doublings: 1 };
}

/// The distinct states of a chain, with weights that are not yet normalised.
fn weighted<M: Model>(chain: &Chain<M::State>) -> impl Iterator<Item = (f64, &M::State)> {
    chain
        .chunk_by(Arc::ptr_eq)
        .map(|repeats| (repeats.len() as f64 / M::oversampling(&repeats[0].state), &repeats[0].state))
}

type Run<M> = Sampler<Marginal<M>>;

fn log_evidence<M: Model>(run: &Run<M>) -> f64 {
    let count: usize = run.chains.iter().map(Vec::len).sum();
    let total: f64 = run.chains.iter().flat_map(weighted::<M>).map(|(weight, _)| weight).sum();
    run.log_evidence + (total / count as f64).ln()
}

/// Each distinct state of the runs with its weight and the index of its run.
fn states<'a, M: Model>(
    runs: &'a [Run<M>],
    shares: &'a [f64],
) -> impl Iterator<Item = (f64, usize, &'a M::State)> {
    runs.iter().zip(shares).enumerate().filter(|(_, (_, share))| **share > 0.0).flat_map(
        |(model, (run, share))| {
            let states = || run.chains.iter().flat_map(weighted::<M>);
            let unit = share / states().map(|(weight, _)| weight).sum::<f64>();
            states().map(move |(weight, state)| (weight * unit, model, state))
        },
    )
}

/// What each run adds to the squared standard error of the less certain end of the interval, over the squared
/// half-width. It comes from the scatter among the chains of the share that lies beyond that end.
fn sampling_variances<M: Model>(
    runs: &[Run<M>],
    shares: &[f64],
    wanted: impl Fn(&M::State) -> Normal,
) -> Vec<f64> {
    let mixture = Mixture(states(runs, shares).map(|(weight, _, state)| (weight, wanted(state))).collect());
    let [low, high] = [0.025, 0.975].map(|share| [-0.01, 0.01].map(|aside| mixture.quantile(share + aside)));
    let half_width = (high[0] + high[1] - low[0] - low[1]) / 4.0;
    let at_end = |[from, to]: [f64; 2]| {
        let slope = if half_width > 0.0 { (to - from) / 0.02 / half_width } else { 0.0 };
        let variance = |(run, share): (&Run<M>, &f64)| {
            let add = |(all, below), (weight, state)| {
                (all + weight, below + weight * wanted(state).share_below(from.midpoint(to)))
            };
            let sums: Vec<(f64, f64)> =
                run.chains.iter().map(|chain| weighted::<M>(chain).fold((0.0, 0.0), add)).collect();
            let (total, below) = sums.iter().fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
            sums.iter()
                .map(|(all, own)| (slope * share * (own - all * below / total) / total).powi(2))
                .sum::<f64>()
        };
        runs.iter().zip(shares).map(variance).collect::<Vec<f64>>()
    };
    std::cmp::max_by(at_end(low), at_end(high), |a, b| a.iter().sum::<f64>().total_cmp(&b.iter().sum()))
}

pub(crate) struct Posterior<M: Model> {
    runs: Arc<Vec<Run<M>>>,
    /// The weight of each model. They add up to 1.
    pub shares: Vec<f64>,
    /// The logarithm of each model's marginal likelihood.
    pub log_evidences: Vec<f64>,
    /// The sampler's standard error of the ends of the interval that is wanted, over its half-width. It is 1 if
    /// the sampler never reached the posterior.
    pub sampling_error: f64,
}

impl<M: Model> Posterior<M> {
    /// With equal weights and chains. See [`Self::sample_pooled`].
    pub fn sample(models: Vec<M>, seed: u64, effort: Effort, wanted: impl Fn(&M::State) -> Normal) -> Self {
        let models = models.into_iter().map(|model| (model, effort.chains)).collect();
        Self::sample_pooled(
            models,
            seed,
            effort.doublings,
            |all| vec![1.0 / all.len() as f64; all.len()],
            wanted,
        )
    }

    /// Samples each model with its number of chains, until the interval of the number that is `wanted` hardly
    /// depends on the seed, or the `doublings` are spent. `pool` turns the log-evidences into the models' weights.
    pub fn sample_pooled(
        models: Vec<(M, usize)>,
        seed: u64,
        doublings: usize,
        pool: impl Fn(&[f64]) -> Vec<f64>,
        wanted: impl Fn(&M::State) -> Normal,
    ) -> Self {
        let start = |(index, (model, chains)): (usize, (M, usize))| {
            Sampler::run(
                Marginal::new(model),
                seed.wrapping_mul(2).wrapping_add(index as u64),
                chains,
                CHAIN_LENGTH,
            )
        };
        let mut runs: Vec<_> = models.into_par_iter().enumerate().map(start).collect();
        let mut log_evidences: Vec<f64> = runs.iter().map(log_evidence).collect();
        let mut shares = pool(&log_evidences);
        let has_arrived = runs.iter().zip(&shares).all(|(run, &share)| run.has_arrived() || share == 0.0);
        let (mut variances, mut sampling_error) = (shares.clone(), 1.0);
        for doubling in (0..doublings).filter(|_| has_arrived) {
            // A run that adds little to the error is left as it is.
            let least =
                if doubling < 2 { 0.0 } else { variances.iter().sum::<f64>() / (2 * runs.len()) as f64 };
            runs.par_iter_mut().zip(&variances).filter(|(_, own)| **own > least).for_each(|(run, _)| {
                run.adapt();
                run.extend(run.chains[0].len());
            });
            log_evidences = runs.iter().map(log_evidence).collect();
            shares = pool(&log_evidences);
            // Short chains understate their own error.
            if doubling > 0 || doublings == 1 {
                variances = sampling_variances(&runs, &shares, &wanted);
                sampling_error = variances.iter().sum::<f64>().sqrt();
            }
            if sampling_error <= WANTED_ERROR {
                break;
            }
        }
        Self { runs: Arc::new(runs), shares, log_evidences, sampling_error }
    }

    /// The same samples with other weights on the models.
    pub fn repooled(&self, shares: Vec<f64>) -> Self {
        Self { runs: self.runs.clone(), shares, log_evidences: self.log_evidences.clone(), ..*self }
    }

    /// Each distinct state with its weight and the index of its model.
    pub fn states(&self) -> impl Iterator<Item = (f64, usize, &M::State)> {
        states(&self.runs, &self.shares)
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
            self.runs.iter().map(|run| Marginal::new(run.likelihood.model.clone())).collect();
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
}
