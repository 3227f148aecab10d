//! The posteriors under several priors, pooled with equal weights: their difference is then part of the error.

use std::sync::Arc;

use rayon::prelude::*;

use super::expansion::{Conditional, Expansion, Normal};
use super::mixture::Mixture;
use super::noise::Noise;
use super::prior::Prior;
use super::sampler::{Sampler, State};
use crate::Options;

/// The sampler's standard error of an end of the interval that is aimed at, over the half-width.
const WANTED_ERROR: f64 = 0.015;
/// The states of a chain in each stage.
const CHAIN_LENGTH: usize = 12;
/// The arithmetic that one stage may take at full effort: the number of chains follows from it, within limits.
const STAGE_COST: usize = 36_000_000;
const CHAINS: [usize; 2] = [48, 96];

/// How long to sample.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Effort {
    /// For the evidence, or a rough interval.
    Light,
    /// For an interval whose ends hardly depend on the seed.
    Full,
}

type Chain = Vec<Arc<State<Conditional>>>;

/// The distinct states of a chain, with weights that are not yet normalised.
fn weighted(chain: &Chain) -> impl Iterator<Item = (f64, &Conditional)> {
    chain
        .chunk_by(Arc::ptr_eq)
        .map(|repeats| (repeats.len() as f64 / repeats[0].fit.emphasis(), &repeats[0].fit))
}

pub(super) struct Posterior<'a> {
    samplers: Vec<Sampler<Expansion<'a>>>,
    /// The sampler's standard error of the ends of the interval that is wanted, over its half-width. It is 1 if
    /// the sampler never reached the posterior.
    pub sampling_error: f64,
}

impl<'a> Posterior<'a> {
    pub fn sample(noise: &'a Noise, priors: &[Prior], options: &'a Options, effort: Effort) -> Self {
        let cost = Expansion::new(noise, Prior::DENSE, options).cost();
        let (chains, longest) = match effort {
            Effort::Light => (CHAINS[0] / 2, 2 * CHAIN_LENGTH),
            Effort::Full => {
                ((STAGE_COST / CHAIN_LENGTH / cost).clamp(CHAINS[0], CHAINS[1]), 16 * CHAIN_LENGTH)
            }
        };
        let start = |(index, &prior): (usize, &Prior)| {
            let seed = options.sampler_seed.wrapping_mul(2).wrapping_add(index as u64);
            Sampler::run(Expansion::new(noise, prior, options), seed, chains, CHAIN_LENGTH)
        };
        let mut posterior =
            Self { samplers: priors.par_iter().enumerate().map(start).collect(), sampling_error: 1.0 };
        let has_arrived = posterior.samplers.iter().all(Sampler::has_arrived);
        let mut length = CHAIN_LENGTH;
        while length < longest && has_arrived && posterior.sampling_error > WANTED_ERROR {
            posterior.samplers.par_iter_mut().for_each(|sampler| {
                sampler.relearn();
                sampler.extend(length);
            });
            length *= 2;
            if length >= longest.min(4 * CHAIN_LENGTH) {
                posterior.sampling_error = posterior.measure_sampling_error(options);
            }
        }
        posterior
    }

    /// Each distinct state with its weight and the index of its prior.
    fn states(&self) -> impl Iterator<Item = (f64, usize, &Conditional)> {
        self.samplers.iter().enumerate().flat_map(move |(prior, sampler)| {
            let states = || sampler.chains.iter().flat_map(weighted);
            let total = states().map(|(weight, _)| weight).sum::<f64>() * self.samplers.len() as f64;
            states().map(move |(weight, fit)| (weight / total, prior, fit))
        })
    }

    pub fn mixture(&self, of: impl Fn(&Conditional) -> Normal) -> Mixture {
        Mixture(self.states().map(|(weight, _, fit)| (weight, of(fit))).collect())
    }

    pub fn mean(&self, of: impl Fn(&Conditional) -> f64) -> f64 {
        self.states().map(|(weight, _, fit)| weight * of(fit)).sum()
    }

    /// Visits `count` states of equal weight, each with an expansion that has just solved for it.
    pub fn revisit(&self, count: usize, mut visit: impl FnMut(&mut Expansion, &mut Conditional)) {
        let mut expansions: Vec<_> = self.samplers.iter().map(|sampler| sampler.likelihood.clone()).collect();
        let mut due = 0.5;
        for (weight, prior, fit) in self.states() {
            due += weight * count as f64;
            while due >= 1.0 {
                due -= 1.0;
                let mut fit = fit.clone();
                expansions[prior].solve(&mut fit);
                visit(&mut expansions[prior], &mut fit);
            }
        }
    }

    /// The logarithm of the marginal likelihood, with equal odds on the priors.
    pub fn log_evidence(&self) -> f64 {
        let of_one = |sampler: &Sampler<Expansion>| {
            let count: usize = sampler.chains.iter().map(Vec::len).sum();
            let total: f64 = sampler.chains.iter().flat_map(weighted).map(|(weight, _)| weight).sum();
            sampler.log_evidence + (total / count as f64).ln()
        };
        let logs: Vec<f64> = self.samplers.iter().map(of_one).collect();
        let best = logs.iter().copied().fold(f64::MIN, f64::max);
        best + (logs.iter().map(|log| (log - best).exp()).sum::<f64>() / logs.len() as f64).ln()
    }

    /// From the scatter among the chains of the share that lies beyond each end.
    fn measure_sampling_error(&self, options: &Options) -> f64 {
        let wanted = |fit: &Conditional| match options.leading {
            None => fit.exponent,
            Some(_) if options.constant => fit.constants.first().copied().unwrap_or_default(),
            Some(_) if fit.log_power.sigma > 0.0 => fit.log_power,
            Some(_) => Normal::exactly(fit.guess.gaps[options.corrections.len()]),
        };
        let mixture = self.mixture(wanted);
        let [low, high] = mixture.interval();
        let error = |(end, share): (f64, f64)| {
            let variance = |sampler: &Sampler<Expansion>| {
                let add = |(all, below), (weight, fit)| {
                    (all + weight, below + weight * wanted(fit).share_below(end))
                };
                let sums: Vec<(f64, f64)> =
                    sampler.chains.iter().map(|chain| weighted(chain).fold((0.0, 0.0), add)).collect();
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
