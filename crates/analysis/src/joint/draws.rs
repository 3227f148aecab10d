//! What takes whole draws from the posterior: the amplitudes, the fitted slopes, and the share of the noise.

use rand::SeedableRng;

use super::expansion::{Conditional, Expansion};
use super::posterior::Posterior;
use super::sampler::{Random, normal};
use super::{FittedSlope, Measured};
use crate::Estimate;
use crate::linear::dot;

const DRAWS: usize = 400;
/// The slopes are given at this many sizes, which reach this far beyond the largest, as a share of the span of ln N.
const SLOPE_SIZES: usize = 40;
const BEYOND: f64 = 0.35;

pub(super) struct Draws {
    /// `[α1, ω_1]`.
    pub exponent_and_gap: Vec<[f64; 2]>,
    /// `[term][observable]`, the leading term first, or `None` for a term whose amplitudes overflow.
    pub amplitudes: Vec<Option<Vec<Estimate>>>,
    pub slopes: Vec<Vec<FittedSlope>>,
    /// The part of the variance of α1, for given gaps, that is noise and not the priors of the amplitudes.
    pub noise_variance: f64,
}

pub(super) fn draw(posterior: &Posterior, points: &super::points::Points, terms: usize) -> Draws {
    let m = points.observables;
    let largest = points.sizes[points.sizes.len() - 1];
    let log = |step: usize| points.logs[0] * (1.0 - (1.0 + BEYOND) * step as f64 / (SLOPE_SIZES - 1) as f64);
    let mut random = Random::seed_from_u64(0);
    let mut exponent_and_gap = Vec::new();
    let mut amplitudes = vec![vec![Vec::new(); m]; terms];
    let mut slopes = vec![vec![Vec::new(); SLOPE_SIZES]; m];
    let mut noise_variances = Vec::new();
    posterior.revisit(DRAWS, |expansion, fit| {
        let mut drawn = expansion.solution.clone();
        expansion.triangle.solve(&mut drawn, || normal(&mut random));
        let offset = |column: Option<usize>| column.map_or(0.0, |j| drawn[j] - expansion.solution[j]);
        fit.exponent.mean += offset(expansion.layout.exponent);
        fit.log_power.mean += offset(expansion.layout.log_power);
        exponent_and_gap.push([fit.exponent.mean, fit.guess.gaps[0]]);
        noise_variances.push(expansion.noise_variance());
        let own = |k: usize| &drawn[expansion.layout.column(k, 0)..][..=expansion.terms];
        for (rank, k) in (0..terms).flat_map(|rank| (0..m).map(move |k| (rank, k))) {
            amplitudes[rank][k].push(amplitude(fit, own(k), rank, largest) * points.units[k]);
        }
        for step in 0..SLOPE_SIZES {
            let terms = expansion.terms_at(fit, log(step), fit.guess.log_log(log(step)));
            for (k, slopes) in slopes.iter_mut().enumerate() {
                slopes[step].push(slope(expansion, fit, own(k), &terms, log(step)));
            }
        }
    });
    let band = |(step, slopes): (usize, Vec<f64>)| {
        Some(FittedSlope { size: largest * log(step).exp(), slope: central(slopes)? })
    };
    let is_exact = points.spread == super::points::Spread::Exact;
    let estimate = |draws: Vec<f64>| {
        let measured = central(draws)?;
        Some(Estimate {
            value: measured.value,
            error: (!is_exact).then(|| measured.half_width() / crate::statistics::Z95),
        })
    };
    Draws {
        exponent_and_gap,
        amplitudes: amplitudes.into_iter().map(|term| term.into_iter().map(estimate).collect()).collect(),
        slopes: slopes
            .into_iter()
            .map(|slopes| slopes.into_iter().enumerate().filter_map(band).collect())
            .collect(),
        noise_variance: central(noise_variances).map_or(0.0, |variance| variance.value),
    }
}

/// The factor of N^α of the term of this rank, and of (ln N/N0)^q if there is a logarithm.
fn amplitude(fit: &Conditional, own: &[f64], rank: usize, largest: f64) -> f64 {
    let (factor, gap) = match rank.checked_sub(1) {
        None => (own[own.len() - 1], 0.0),
        Some(term) => (own[term] * fit.guess.log_strengths[term].exp(), fit.guess.gaps[term]),
    };
    factor * largest.powf(gap - fit.exponent.mean) * fit.guess.log_depth.powf(-fit.log_power.mean)
}

fn slope(expansion: &Expansion, fit: &Conditional, own: &[f64], terms: &[f64], log: f64) -> f64 {
    let fall: f64 = (0..expansion.terms).map(|term| own[term] * terms[term] * fit.guess.gaps[term]).sum();
    fit.exponent.mean + fit.log_power.mean / (fit.guess.log_depth + log) - fall / dot(own, terms)
}

/// The median and the central 95%, unless they overflow.
fn central(mut draws: Vec<f64>) -> Option<Measured> {
    draws.sort_by(f64::total_cmp);
    let [low, value, high] =
        [0.025, 0.5, 0.975].map(|share| draws.get((share * draws.len() as f64) as usize).copied());
    let measured = Measured { value: value?, interval: [low?, high?] };
    (measured.value + measured.half_width()).is_finite().then_some(measured)
}
