//! What takes whole draws from the posterior: the amplitudes, the fitted slopes, and the share of the noise.

use rand::SeedableRng;

use super::expansion::{Expansion, State};
use super::points::Points;
use super::sampling::Fitted;
use crate::data::Noise;
use crate::numerics::{dot, exp_in_place};
use crate::smc::{Random, normal};
use crate::{Draws, Estimate, FittedSlope, Measured};

const STATES: usize = 400;
/// The slopes are given at this many sizes, which reach this far beyond the largest, as a share of the span of ln N.
const SLOPE_SIZES: usize = 40;
const BEYOND: f64 = 0.35;

pub(super) struct Drawn {
    pub joint: Draws,
    pub curves: Vec<Vec<[f64; 2]>>,
    /// `[α1, ω_1]`.
    pub exponent_and_omega: Vec<[f64; 2]>,
    /// `[term][observable]`, the leading term first, or `None` for a term whose amplitudes overflow.
    pub amplitudes: Vec<Option<Vec<Estimate>>>,
    pub slopes: Vec<Vec<FittedSlope>>,
    /// The part of the variance of α1, for given ω, that is noise and not the priors of the amplitudes.
    pub noise_variance: f64,
}

/// Every band and error is `widening` times what the draws give.
pub(super) fn draw(posterior: &Fitted, points: &Points, terms: usize, widening: f64) -> Drawn {
    let m = points.observables;
    let largest = points.sizes[points.sizes.len() - 1];
    let log = |step: usize| points.logs[0] * (1.0 - (1.0 + BEYOND) * step as f64 / (SLOPE_SIZES - 1) as f64);
    let mut random = Random::seed_from_u64(0);
    let mut exponent_and_omega = Vec::new();
    let mut amplitudes = vec![vec![Vec::new(); m]; terms];
    let mut slopes = vec![vec![Vec::new(); SLOPE_SIZES]; m];
    let mut noise_variances = Vec::new();
    let (mut joint, mut curves) = (Draws::empty(terms, 0), vec![vec![Vec::new(); SLOPE_SIZES]; m]);
    posterior.revisit(STATES, |likelihood, state| {
        let (model, solution) = (&likelihood.model, likelihood.solution());
        let (columns, mut drawn) = (&model.columns, solution.coefficients.to_vec());
        let centre = [state.exponent.mean, state.log_power.mean];
        let limit = |drawn: &[f64], k: usize| drawn[columns.limit(k).0] * points.units[k];
        joint.constants.resize(state.constants.len(), Vec::new());
        for _ in 0..Draws::COUNT / STATES {
            solution.problem.solve(&mut drawn, || normal(&mut random));
            let offset = |column: Option<usize>| column.map_or(0.0, |j| drawn[j] - solution.coefficients[j]);
            (state.exponent.mean, state.log_power.mean) =
                (centre[0] + offset(columns.exponent), centre[1] + offset(columns.log_power));
            let constants = (0..state.constants.len()).map(|k| limit(&drawn, k));
            let shown = if model.prior.is_slow { model.formula.corrections.len() } else { terms };
            joint.push(state.exponent.mean, &state.hyper.omegas[..shown], constants, state.log_power.mean);
        }
        exponent_and_omega.push([state.exponent.mean, state.hyper.omegas[0]]);
        noise_variances.push(model.noise_variance(solution.problem));
        for (rank, k) in (0..terms).flat_map(|rank| (0..m).map(move |k| (rank, k))) {
            if rank == 0 || !model.prior.is_slow {
                amplitudes[rank][k]
                    .push(amplitude(state, columns.amplitudes(&drawn, k), rank, largest) * points.units[k]);
            }
        }
        let mut powers = vec![0.0; columns.corrections + 1];
        for step in 0..SLOPE_SIZES {
            Expansion::log_powers(state, log(step), state.hyper.log_log(log(step)), &mut powers);
            exp_in_place(&mut powers);
            for k in 0..m {
                let own = columns.amplitudes(&drawn, k);
                slopes[k][step].push(slope(state, own, &powers, log(step)));
                let constant = if model.formula.constant { limit(&drawn, k) } else { 0.0 };
                curves[k][step].push(dot(own, &powers) * points.units[k] + constant);
            }
        }
    });
    let point = |(step, means)| Some([largest * log(step).exp(), central(means, 1.0)?.value]);
    let band = |(step, slopes): (usize, Vec<f64>)| {
        Some(FittedSlope { size: largest * log(step).exp(), slope: central(slopes, widening)? })
    };
    let is_exact = points.noise == Noise::Exact;
    let estimate = |draws: Vec<f64>| {
        let measured = central(draws, widening)?;
        Some(Estimate {
            value: measured.value,
            error: (!is_exact).then(|| measured.half_width() / crate::numerics::statistics::Z95),
        })
    };
    Drawn {
        joint,
        curves: curves
            .into_iter()
            .map(|curve| curve.into_iter().enumerate().filter_map(point).collect())
            .collect(),
        exponent_and_omega,
        amplitudes: amplitudes.into_iter().map(|term| term.into_iter().map(estimate).collect()).collect(),
        slopes: slopes
            .into_iter()
            .map(|slopes| slopes.into_iter().enumerate().filter_map(band).collect())
            .collect(),
        noise_variance: central(noise_variances, 1.0).map_or(0.0, |variance| variance.value),
    }
}

/// The factor of N^α of the term of this rank, and of (ln N/N0)^q if there is a logarithm.
fn amplitude(state: &State, own: &[f64], rank: usize, largest: f64) -> f64 {
    let (factor, omega) = match rank.checked_sub(1) {
        None => (own[own.len() - 1], 0.0),
        Some(term) => (own[term] * state.hyper.log_strengths[term].exp(), state.hyper.omegas[term]),
    };
    factor * largest.powf(omega - state.exponent.mean) * state.hyper.log_depth.powf(-state.log_power.mean)
}

fn slope(state: &State, own: &[f64], powers: &[f64], log: f64) -> f64 {
    let fall: f64 = (0..own.len() - 1).map(|term| own[term] * powers[term] * state.hyper.omegas[term]).sum();
    state.exponent.mean + state.log_power.mean / (state.hyper.log_depth + log) - fall / dot(own, powers)
}

/// The median and the central 95%, unless they overflow.
fn central(draws: Vec<f64>, widening: f64) -> Option<Measured> {
    let measured = Measured::of_draws(&draws).widened(widening, 0.0);
    (!draws.is_empty() && (measured.value + measured.half_width()).is_finite()).then_some(measured)
}
