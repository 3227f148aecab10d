//! α1 as it would be with the assumption that the first correction is fast.

use super::formula::Formula;
use super::noise::NoiseModel;
use super::prior::{FAST, Prior};
use super::sampling::{Fitted, glance, measure, pool, seen};
use crate::Measured;
use crate::numerics::Mixture;

/// A smaller share of a posterior has too few states to give an interval.
const ENOUGH: f64 = 0.03;

/// With the odds for a slower correction. `None` if the formula already says something of α1 or of that correction.
///
/// The assumption only cuts the sparse and dense priors, so they need no new samples.
pub(super) fn if_fast(
    noise: &NoiseModel,
    posterior: &Fitted,
    formula: &Formula,
    seed: u64,
) -> Option<(Measured, f64)> {
    if formula.leading.or(formula.least_omega()).is_some() {
        return None;
    }
    let both = seen(posterior);
    let fast = || both.states().filter(|(.., state)| state.hyper.omegas[0] > FAST);
    let mut shares = [0.0; 2];
    fast().for_each(|(weight, prior, _)| shares[prior] += 2.0 * weight);
    let [least, most] = Prior::SPARSE.first_omega;
    let share = shares[0].midpoint(shares[1]);
    let odds = ((1.0 - share) / share * (most - FAST) / (FAST - least)).min(1e100);

    if shares.iter().all(|&share| share < ENOUGH) {
        // The data speaks against the assumption, so a rough interval will do.
        let sparse = glance(noise, Prior::SPARSE.above(Some(FAST)), formula, seed);
        return Some((measure(&sparse, |state| state.exponent), odds));
    }
    let slow = glance(noise, Prior::SLOW.above(Some(FAST)), formula, seed);
    let cut =
        |prior: usize| posterior.log_evidences[prior] + (shares[prior] * (most - least) / (most - FAST)).ln();
    let mut weights = pool(&[cut(0), cut(1), slow.log_evidences[0]], Some(FAST));
    if let Some(scarce) = shares.iter().position(|&share| share < ENOUGH) {
        (weights[scarce], weights[1 - scarce]) = (0.0, weights[0] + weights[1]);
    }
    let parts =
        fast().map(|(weight, prior, state)| (2.0 * weight / shares[prior] * weights[prior], state.exponent));
    let parts = parts.chain(slow.states().map(|(weight, _, state)| (weight * weights[2], state.exponent)));
    Some((Measured::of(&Mixture(parts.collect())), odds))
}
