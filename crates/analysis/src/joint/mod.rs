//! The joint fit: every observable at every size as one sum of powers, carried on past the terms that can be seen.
//!
//! ```text
//! L_k(N) = c_k + A_k N^α1 (ln N/N0)^q (1 + Σ_μ a_μk (ξ/N)^ω_μ)
//! ```
//!
//! For a guess of the gaps and scales ([`prior`]) the amplitudes and α1 are integrated out ([`expansion`]). The
//! guesses are sampled ([`sampler`]), so the interval pays for exactly what the data leaves unknown.

mod design;
mod draws;
mod expansion;
mod mixture;
mod noise;
mod points;
mod posterior;
mod preparation;
mod prior;
mod results;
mod sampler;
mod triangle;

pub use results::{Check, Constant, FittedSlope, JointFit, LogarithmTest, Measured, SeparateExponent};

use self::expansion::{Conditional, Normal};
use self::noise::Noise;
use self::points::{Points, Spread};
use self::posterior::{Effort, Posterior};
use self::preparation::{pilot, prepare};
use self::prior::{FIRST_GAP, Prior};
use crate::statistics::{Z95, p_value};
use crate::table::{Table, spread_out};
use crate::{Analysis, Estimate, LogPrefactor, Options, Warning};

const PRIORS: [Prior; 2] = [Prior::SPARSE, Prior::DENSE];
/// The exponents that are summed up: α1, and as many corrections as every prior has.
const TERMS: usize = 8;
/// Exact data is fitted again up to these shares of its largest size.
const SHORTER_SERIES: [f64; 2] = [0.8, 2.0 / 3.0];
/// Leading exponents closer than this may differ by no more than a correction that was missed.
const PLAIN_DIFFERENCE: f64 = 0.05;
/// The multiples of the samples for which the interval is foreseen: powers of 4.
const FORECASTS: i32 = 10;

/// One power of the expansion.
pub(crate) struct Term {
    pub exponent: Measured,
    /// The half-width that noise alone would give. Only α1 has it; a correction takes that of its minimum of S(d).
    pub noise: Option<f64>,
    /// Whether the data, and not the prior, bounds its gap to the term above.
    pub is_bounded: bool,
    pub amplitudes: Option<Vec<Estimate>>,
}

/// All that the joint fit finds.
pub(crate) struct Found {
    pub fit: JointFit,
    pub terms: Vec<Term>,
    constants: Vec<Constant>,
    log_power: Option<Measured>,
    /// Empty unless the observables plainly differ.
    pub separate: Vec<SeparateExponent>,
    /// The relative scatter of exact data about the fit.
    pub scatter: f64,
    /// Whether the data presses the first gap against the least that the prior allows.
    pub is_crowded: bool,
    pub unconverged_share: f64,
    /// The standard error of α1 with 1, 4, 16, … times the samples.
    forecasts: Vec<f64>,
}

pub(crate) fn fit(table: &Table, options: &Options, warnings: &mut Vec<Warning>) -> Found {
    let all: Vec<usize> = (0..table.columns.len()).collect();
    let separate = separate_exponents(table, options);
    let points = prepare(table, &all, options, warnings);
    let noise = Noise::new(&points);
    let effort = if separate.is_empty() { Effort::Full } else { Effort::Light };
    let (posterior, with_logarithm) = rayon::join(
        || Posterior::sample(&noise, &PRIORS, options, effort),
        || with_logarithm(&noise, options),
    );
    let mut found = Found::new(table, &points, &posterior, options);
    found.separate = separate;
    found.fit.logarithm = with_logarithm.map(|(log_evidence, exponent, power)| LogarithmTest {
        odds: (log_evidence - posterior.log_evidence()).exp().min(1e100),
        exponent,
        power,
    });
    if table.is_exact() {
        found.widen_by_drift(table, options);
    } else {
        found.widen_by_scatter();
    }
    found
}

/// α1 alone, without the checks. `None` if no sum of powers comes near the data.
pub(crate) fn leading_exponent(table: &Table) -> Option<Measured> {
    let options = Options::default();
    let points = prepare(table, &[0], &options, &mut Vec::new());
    let noise = Noise::new(&points);
    let posterior = Posterior::sample(&noise, &PRIORS, &options, Effort::Full);
    (posterior.mean(|fit| f64::from(fit.has_converged)) > 0.5)
        .then(|| posterior.mixture(|fit| fit.exponent).measured())
}

/// The log-evidence for a free logarithm, with the α1 and q that it gives.
fn with_logarithm(noise: &Noise, options: &Options) -> Option<(f64, f64, f64)> {
    if options.log != LogPrefactor::None || options.leading.is_some() {
        return None;
    }
    let options = Options { log: LogPrefactor::Free, ..options.clone() };
    let posterior = Posterior::sample(noise, &[Prior::SPARSE], &options, Effort::Light);
    let median = |of: fn(&Conditional) -> Normal| posterior.mixture(of).quantile(0.5);
    Some((posterior.log_evidence(), median(|fit| fit.exponent), median(|fit| fit.log_power)))
}

/// Each observable's own α1, if some two lie apart by more than twice their intervals.
fn separate_exponents(table: &Table, options: &Options) -> Vec<SeparateExponent> {
    let options = Options { leading: None, corrections: Vec::new(), ..options.clone() };
    let differ = |all: &[Measured]| {
        let lies_above = |a: &Measured, b: &Measured| {
            let reach = 2.0 * (a.value - a.interval[0] + b.interval[1] - b.value);
            a.value - b.value > reach.max(PLAIN_DIFFERENCE)
        };
        all.iter().any(|a| all.iter().any(|b| lies_above(a, b)))
    };
    let observables = 0..if table.columns.len() > 1 { table.columns.len() } else { 0 };
    let alone: Vec<Points> = observables.map(|k| prepare(table, &[k], &options, &mut Vec::new())).collect();
    // With the gaps fixed and one standard error for an interval, this misses no difference and costs nothing.
    let rough = |points: &Points| {
        let Normal { mean, sigma } = pilot(points, &options).1.exponent;
        Measured { value: mean, interval: [mean - sigma / 2.0, mean + sigma / 2.0] }
    };
    if !differ(&alone.iter().map(rough).collect::<Vec<_>>()) {
        return Vec::new();
    }
    let own = |points: &Points| {
        let noise = Noise::new(points);
        Posterior::sample(&noise, &PRIORS, &options, Effort::Light).mixture(|fit| fit.exponent).measured()
    };
    let all: Vec<Measured> = alone.iter().map(own).collect();
    let named =
        |(name, &exponent): (&String, &Measured)| SeparateExponent { observable: name.clone(), exponent };
    if differ(&all) { table.names.iter().zip(&all).map(named).collect() } else { Vec::new() }
}

/// The exponent of this rank for one guess.
fn exponent(fit: &Conditional, rank: usize) -> Normal {
    let gap = rank.checked_sub(1).map_or(0.0, |term| fit.guess.gaps[term]);
    Normal { mean: fit.exponent.mean - gap, ..fit.exponent }
}

/// An observable's constant in the units of the data.
fn constant(fit: &Conditional, points: &Points, k: usize) -> Normal {
    let Normal { mean, sigma } = fit.constants.get(k).copied().unwrap_or_default();
    Normal { mean: mean * points.units[k], sigma: sigma * points.units[k].abs() }
}

impl Found {
    fn new(table: &Table, points: &Points, posterior: &Posterior, options: &Options) -> Self {
        let m = points.observables;
        let draws = draws::draw(posterior, points, m.clamp(2, TERMS));
        let step = |rank: usize| {
            let step =
                |fit: &Conditional| Normal::exactly(exponent(fit, rank - 1).mean - exponent(fit, rank).mean);
            posterior.mixture(step).measured()
        };
        let is_bounded = |rank: usize| {
            let [least, most] = Prior::SPARSE.step_range(rank - 1);
            let ([low, high], margin) = (step(rank).interval, (most - least) / 40.0);
            rank <= options.corrections.len()
                || (high - low < (most - least) / 6.0 && least + margin < low && high < most - margin)
        };
        let term = |(rank, amplitudes)| Term {
            exponent: posterior.mixture(|fit| exponent(fit, rank)).measured(),
            noise: (rank == 0).then(|| Z95 * draws.noise_variance.sqrt()),
            is_bounded: rank == 0 || is_bounded(rank),
            amplitudes,
        };
        let terms: Vec<Term> = draws.amplitudes.into_iter().enumerate().map(term).collect();
        let free = m * (1 + usize::from(options.constant)) + usize::from(options.leading.is_none());
        let dof = points.means.len().saturating_sub(free).max(1);
        let chi_square = posterior.mean(|fit| fit.chi_square).min(1e100);
        let has_logarithm = options.log != LogPrefactor::None;
        let depth = || posterior.mixture(|fit| Normal::exactly(fit.guess.log_depth)).quantile(0.5);
        let named = |k: usize| Constant {
            observable: table.names[k].clone(),
            constant: posterior.mixture(|fit| constant(fit, points, k)).measured(),
        };
        let first_gap = posterior.mixture(|fit| Normal::exactly(fit.guess.gaps[0])).measured();
        Self {
            fit: JointFit {
                chi_square,
                dof,
                p_value: (!table.is_exact()).then(|| p_value(chi_square, dof)),
                first_gap,
                first_gap_is_bounded: terms[1].is_bounded,
                check: Check::None,
                logarithm: None,
                log_origin: has_logarithm.then(|| table.sizes[table.sizes.len() - 1] * (-depth()).exp()),
                sampling_error: posterior.sampling_error,
                draws: draws.exponent_and_gap,
                slopes: draws.slopes,
            },
            terms,
            constants: (0..m).filter(|_| options.constant).map(named).collect(),
            log_power: has_logarithm.then(|| posterior.mixture(|fit| fit.log_power).measured()),
            separate: Vec::new(),
            scatter: posterior.mean(|fit| fit.guess.noise.floor.ln()).exp(),
            is_crowded: options.corrections.is_empty()
                && first_gap.value < FIRST_GAP[0] + (FIRST_GAP[1] - FIRST_GAP[0]) / 80.0,
            unconverged_share: posterior.mean(|fit| f64::from(!fit.has_converged)),
            forecasts: if table.is_exact() { Vec::new() } else { forecasts(points, posterior, options) },
        }
    }

    /// The exponents, then the constants, then the power of the logarithm.
    fn values(&mut self) -> Vec<&mut Measured> {
        let exponents = self.terms.iter_mut().map(|term| &mut term.exponent);
        exponents
            .chain(self.constants.iter_mut().map(|own| &mut own.constant))
            .chain(&mut self.log_power)
            .collect()
    }

    /// Means that scatter more than their errors say widen every interval by as much.
    fn widen_by_scatter(&mut self) {
        let factor = (self.fit.chi_square / self.fit.dof as f64).clamp(1.0, 1e6).sqrt();
        for Measured { value, interval } in self.values() {
            *interval = interval.map(|end| *value + factor * (end - *value));
        }
    }

    /// Exact data has no noise to hide behind, so the fit is sharper than its model deserves. Each interval gains
    /// the distance that its value moves as the largest sizes are left out.
    fn widen_by_drift(&mut self, table: &Table, options: &Options) {
        let (n, all) = (table.sizes.len(), Vec::from_iter(0..table.columns.len()));
        let ranks = self.terms.len();
        let values = self.values();
        let mut margins = vec![0.0f64; values.len()];
        for (share, dropped) in SHORTER_SERIES.into_iter().zip(1..) {
            let kept = table
                .sizes
                .partition_point(|&size| size <= share * table.sizes[n - 1])
                .min(n - dropped)
                .max(2);
            let rows = spread_out(&table.sizes[..kept], preparation::most_points(all.len()));
            let points = Points::new(table, &rows, &all, Spread::Exact, options);
            let noise = Noise::new(&points);
            let shorter = Posterior::sample(&noise, &PRIORS, options, Effort::Light);
            for (index, (value, margin)) in values.iter().zip(&mut margins).enumerate() {
                let of = |fit: &Conditional| match index.checked_sub(ranks) {
                    None => exponent(fit, index),
                    Some(k) if options.constant && k < all.len() => constant(fit, &points, k),
                    Some(_) => fit.log_power,
                };
                *margin = margin.max((shorter.mixture(of).quantile(0.5) - value.value).abs());
            }
        }
        for (value, margin) in values.into_iter().zip(margins) {
            value.interval = [value.interval[0] - margin, value.interval[1] + margin];
        }
    }

    /// Fills in all but the exponents, which wait for their check.
    pub fn describe(&self, analysis: &mut Analysis) {
        analysis.joint_fit = Some(self.fit.clone());
        analysis.constants.clone_from(&self.constants);
        analysis.log_power = self.log_power;
        analysis.separate_exponents.clone_from(&self.separate);
    }

    /// The share of the half-width that remains with `factor` times the samples.
    pub fn narrowing(&self, factor: f64) -> f64 {
        let place = factor.log(4.0).clamp(0.0, f64::from(FORECASTS) - 1e-9);
        let [below, above] = [0, 1].map(|next| self.forecasts[place as usize + next]);
        below * (above / below).powf(place.fract()) / self.forecasts[0]
    }
}

/// The standard error of α1 does not depend on the means, so it is known before they are measured.
fn forecasts(points: &Points, posterior: &Posterior, options: &Options) -> Vec<f64> {
    let mut guesses = Vec::new();
    posterior.revisit(24, |expansion, fit| guesses.push((expansion.prior, fit.clone())));
    let forecast = |quadruplings: i32| {
        let mut finer = points.clone();
        finer.inflate(0.25f64.powi(quadruplings));
        let noise = Noise::new(&finer);
        let log_sigma = |(prior, fit): &(Prior, Conditional)| {
            expansion::Expansion::new(&noise, *prior, options).foresee(fit).ln()
        };
        (guesses.iter().map(log_sigma).sum::<f64>() / guesses.len() as f64).exp()
    };
    (0..=FORECASTS).map(forecast).collect()
}
