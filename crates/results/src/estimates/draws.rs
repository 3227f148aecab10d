//! Makes the draws of all series into one sample, in which draw i of every estimate belongs with that of every other.

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::{Estimates, Quantity};

/// Fits that were made apart use the same random numbers, so their draws would pair up by order alone. Each fit gets
/// an order of its own, seeded by its results, which does not depend on what else is analysed with it.
pub(crate) fn align(series: &mut [Estimates], are_one_fit: bool) {
    let count = series.iter().flat_map(|one| &one.quantities).map(|own| own.draws.len()).max().unwrap_or(0);
    let fit_length = if are_one_fit { series.len().max(1) } else { 1 };
    for fit in series.chunks_mut(fit_length) {
        let values = fit.iter().flat_map(|one| &one.quantities).map(|own| own.value.to_bits());
        let mut order: Vec<usize> = (0..count).collect();
        order.shuffle(&mut Xoshiro256PlusPlus::seed_from_u64(values.fold(0, u64::wrapping_add)));
        for quantity in fit.iter_mut().flat_map(|one| &mut one.quantities) {
            quantity.draws = matched(quantity, &order).unwrap_or_default();
        }
    }
}

/// Moves the draws, by about their sampling error, so that they have just the median and the interval that are stated.
/// Otherwise 1/α1 would not have the reciprocals of α1's ends.
fn matched(quantity: &Quantity, order: &[usize]) -> Option<Vec<f64>> {
    let &Quantity { value, interval: [low, high], ref draws, .. } = quantity;
    if low == high {
        return Some(vec![value; order.len()]);
    }
    let (median, [from, to]) = central(draws)?;
    let (below, above) = ((value - low) / (median - from), (high - value) / (to - median));
    let moved = |&index: &usize| {
        let offset = draws[index % draws.len()] - median;
        value + offset * if offset < 0.0 { below } else { above }
    };
    (below + above).is_finite().then(|| order.iter().map(moved).collect())
}

/// The median and the central 95% of those draws that are finite.
pub(crate) fn central(draws: &[f64]) -> Option<(f64, [f64; 2])> {
    let mut sorted: Vec<f64> = draws.iter().copied().filter(|draw| draw.is_finite()).collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let last = sorted.len().checked_sub(1)?;
    let quantile = |share: f64| {
        let place = share * last as f64;
        let (before, after) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
        before + place.fract() * (after - before)
    };
    Some((quantile(0.5), [0.025, 0.975].map(quantile)))
}
