//! The posterior of the expansion: its three priors, and their weights.
//!
//! A flat local slope is likelier under small, fast corrections than under large, slow ones that cancel. So the
//! evidence would discard the slow prior, though real models have such corrections. It keeps a fixed weight instead,
//! until the data all but rules it out. A known or bounded ω moves it along with the others.

use super::expansion::{Expansion, State};
use super::formula::Formula;
use super::noise::NoiseModel;
use super::points::Points;
use super::prior::Prior;
use crate::Measured;
use crate::data::Noise;
use crate::fit::{Effort, Model, Posterior};
use crate::numerics::Normal;

/// The weight of the slow prior, unless its evidence is under this share of the others'. It falls in proportion then.
const SLOW_WEIGHT: f64 = 0.4;
const RULED_OUT: f64 = 0.01;
/// A weight under this moves no end of an interval, and is not worth its samples.
const NEGLIGIBLE: f64 = 1e-3;

/// The posteriors under the sparse prior, the dense one and the slow one.
pub(super) type Fitted<'a> = Posterior<Expansion<'a>>;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Rigour {
    Rough,
    /// For an interval whose ends hardly depend on the seed.
    Full,
}

pub(super) fn sample<'a>(
    noise: &'a NoiseModel,
    formula: &'a Formula,
    seed: u64,
    rigour: Rigour,
) -> Fitted<'a> {
    let model = |prior| Expansion::new(noise, prior, formula);
    under_priors(model, (noise.points, formula), seed, rigour, wanted(formula))
}

/// The same for any model that is made of expansions.
pub(super) fn under_priors<M: Model>(
    model: impl Fn(Prior) -> M,
    (points, formula): (&Points, &Formula),
    seed: u64,
    rigour: Rigour,
    wanted: impl Fn(&M::State) -> Normal,
) -> Posterior<M> {
    let Effort { chains, doublings } = match rigour {
        Rigour::Rough => Effort::LIGHT,
        // Exact data has many narrow modes. Many observables leave few, and make each step dear.
        Rigour::Full if points.observables > 6 => Effort { chains: 40, doublings: 4 },
        Rigour::Full if points.noise == Noise::Exact => Effort { chains: 96, doublings: 4 },
        Rigour::Full => Effort { chains: 64, doublings: 4 },
    };
    // The slow prior is narrow, and has few modes.
    let priors = [(Prior::SPARSE, chains), (Prior::DENSE, chains), (Prior::SLOW, chains / 2)];
    let models = priors.map(|(prior, chains)| (model(prior.above(formula.corrections_above)), chains));
    let pool = |log_evidences: &[f64]| pool(log_evidences, formula.least_omega());
    Posterior::sample_pooled(models.into(), seed, doublings, pool, wanted)
}

/// Under one prior, for its evidence and a rough value.
pub(super) fn glance<'a>(noise: &'a NoiseModel, prior: Prior, formula: &'a Formula, seed: u64) -> Fitted<'a> {
    let effort = Effort { chains: 16, doublings: 1 };
    Posterior::sample(vec![Expansion::new(noise, prior, formula)], seed, effort, wanted(formula))
}

/// The first number that is not assumed.
pub(super) fn wanted(formula: &Formula) -> impl Fn(&State) -> Normal {
    |state: &State| match formula.leading {
        None => state.exponent,
        Some(_) if formula.has_limits() => state.constants.first().copied().unwrap_or_default(),
        Some(_) if state.log_power.sigma > 0.0 => state.log_power,
        Some(_) => Normal::exactly(state.hyper.omegas[formula.corrections.len()]),
    }
}

/// The weights of the three priors.
pub(super) fn pool(log_evidences: &[f64], least_omega: Option<f64>) -> Vec<f64> {
    // The faster the corrections are known to be, the less room they have to cancel.
    let room = least_omega.map_or(1.0, |least| (Prior::SLOW.first_omega[1] / least).min(1.0));
    let [sparse, dense, slow] = [0, 1, 2].map(|prior| log_evidences[prior]);
    let odds = 2.0 / ((sparse - slow).exp() + (dense - slow).exp());
    let weight =
        Some(SLOW_WEIGHT * room * (odds / RULED_OUT).min(1.0)).filter(|&own| own > NEGLIGIBLE).unwrap_or(0.0);
    vec![(1.0 - weight) / 2.0, (1.0 - weight) / 2.0, weight]
}

/// The posterior for what the data shows: its corrections, and how well it is fitted. The slow prior stands for what
/// it does not show, and is left out.
pub(super) fn seen<'a>(posterior: &Fitted<'a>) -> Fitted<'a> {
    posterior.repooled(vec![0.5, 0.5, 0.0])
}

pub(super) fn measure(posterior: &Fitted, of: impl Fn(&State) -> Normal) -> Measured {
    Measured::of(&posterior.mixture(of))
}

pub(super) fn median(posterior: &Fitted, of: impl Fn(&State) -> f64) -> f64 {
    posterior.mixture(|state| Normal::exactly(of(state))).quantile(0.5)
}
