//! The posterior of the expansion under its priors.

use super::expansion::{Expansion, State};
use super::formula::Formula;
use super::noise::NoiseModel;
use super::prior::Prior;
use crate::Measured;
use crate::fit::{Effort, Posterior};
use crate::numerics::Normal;

pub(super) const PRIORS: [Prior; 2] = [Prior::SPARSE, Prior::DENSE];
/// The arithmetic that one step of all chains may take at full effort: their number follows from it, within limits.
const STEP_COST: usize = 3_000_000;
const CHAINS: [usize; 2] = [48, 96];

pub(super) type Fitted<'a> = Posterior<Expansion<'a>>;

/// For an interval whose ends hardly depend on the seed.
pub(super) fn full_effort(noise: &NoiseModel, formula: &Formula) -> Effort {
    let cost = Expansion::new(noise, Prior::DENSE, formula).cost();
    Effort { chains: (STEP_COST / cost).clamp(CHAINS[0], CHAINS[1]), doublings: 4 }
}

pub(super) fn sample<'a>(
    noise: &'a NoiseModel,
    priors: &[Prior],
    formula: &'a Formula,
    seed: u64,
    effort: Effort,
) -> Fitted<'a> {
    let wanted = |state: &State| match formula.leading {
        None => state.exponent,
        Some(_) if formula.constant => state.constants.first().copied().unwrap_or_default(),
        Some(_) if state.log_power.sigma > 0.0 => state.log_power,
        Some(_) => Normal::exactly(state.hyper.omegas[formula.corrections.len()]),
    };
    let models = priors.iter().map(|&prior| Expansion::new(noise, prior, formula)).collect();
    Posterior::sample(models, seed, effort, wanted)
}

pub(super) fn measure(posterior: &Fitted, of: impl Fn(&State) -> Normal) -> Measured {
    Measured::of(&posterior.mixture(of))
}
