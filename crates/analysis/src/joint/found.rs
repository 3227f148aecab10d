//! From the posterior to the numbers that are reported.

use super::draws;
use super::expansion::State;
use super::forecast::Forecast;
use super::formula::Formula;
use super::noise::NoiseModel;
use super::points::Points;
use super::preparation::most_points;
use super::prior::Prior;
use super::sampling::{Fitted, PRIORS, measure, sample};
use crate::data::{Noise, Table, spread_out};
use crate::fit::Effort;
use crate::numerics::Normal;
use crate::numerics::statistics::{Z95, p_value};
use crate::status::{OfFit, Step};
use crate::{
    Analysis, Check, Constant, Estimate, JointFit, LogPrefactor, LogarithmTest, Measured, SeparateExponent,
};

/// The exponents that are summed up: α1, and as many corrections as every prior has.
const TERMS: usize = 8;
/// Exact data is fitted again up to these shares of its largest size.
const SHORTER_SERIES: [f64; 2] = [0.8, 2.0 / 3.0];

/// One power of the expansion.
pub(crate) struct Term {
    pub exponent: Measured,
    /// The half-width that noise alone would give. Only α1 has it; a correction takes that of its minimum of S(d).
    pub noise: Option<f64>,
    /// How far a correction lies below the term above it.
    pub step: Option<Step>,
    pub amplitudes: Option<Vec<Estimate>>,
}

/// All that the joint fit finds.
pub(crate) struct Found {
    pub fit: JointFit,
    pub terms: Vec<Term>,
    constants: Vec<Constant>,
    log_power: Option<Measured>,
    /// Those that the fit knows of by itself.
    pub diagnostics: OfFit,
    pub forecast: Forecast,
}

/// A number that every state has a normal posterior of.
#[derive(Clone, Copy)]
enum Quantity {
    /// The exponent of this rank.
    Exponent(usize),
    /// This observable's constant, in the units of the data.
    Constant(usize),
    LogPower,
}

impl Quantity {
    fn of(self, state: &State, points: &Points) -> Normal {
        match self {
            Self::Exponent(0) => state.exponent,
            Self::Exponent(rank) => {
                Normal { mean: state.exponent.mean - state.hyper.omegas[rank - 1], ..state.exponent }
            }
            Self::Constant(k) => {
                let Normal { mean, sigma } = state.constants.get(k).copied().unwrap_or_default();
                Normal { mean: mean * points.units[k], sigma: sigma * points.units[k].abs() }
            }
            Self::LogPower => state.log_power,
        }
    }
}

/// The fits of exact data without its largest sizes.
fn shorter_series(table: &Table, formula: &Formula) -> Vec<Points> {
    let (n, all) = (table.sizes.len(), Vec::from_iter(0..table.columns.len()));
    let shorter = |(share, dropped): (f64, usize)| {
        let kept = table.sizes.partition_point(|&size| size <= share * table.sizes[n - 1]);
        let rows = spread_out(&table.sizes[..kept.min(n - dropped).max(2)], most_points(all.len()));
        Points::new(table, &rows, &all, Noise::Exact, formula)
    };
    SHORTER_SERIES.into_iter().zip(1..).filter(|_| table.is_exact()).map(shorter).collect()
}

impl Found {
    pub(super) fn new(
        table: &Table,
        points: &Points,
        posterior: &Fitted,
        (formula, seed): (&Formula, u64),
        separate: Vec<SeparateExponent>,
        logarithm: Option<LogarithmTest>,
    ) -> Self {
        let m = points.observables;
        let free = m * (1 + usize::from(formula.constant)) + usize::from(formula.leading.is_none());
        let dof = points.means.len().saturating_sub(free).max(1);
        let chi_square = posterior.mean(|state| state.chi_square).min(1e100);

        // Means that scatter more than their errors say widen every interval by as much. Exact data has no noise to
        // hide behind, so the fit is sharper than its model deserves: each interval gains the distance that its value
        // moves as the largest sizes are left out.
        let factor = if table.is_exact() { 1.0 } else { (chi_square / dof as f64).clamp(1.0, 1e6).sqrt() };
        let shorter = shorter_series(table, formula);
        let noises: Vec<NoiseModel> = shorter.iter().map(NoiseModel::new).collect();
        let refits: Vec<Fitted> =
            noises.iter().map(|noise| sample(noise, &PRIORS, formula, seed, Effort::LIGHT)).collect();
        let widened = |quantity: Quantity| {
            let Measured { value, interval } = measure(posterior, |state| quantity.of(state, points));
            let drift = |(refit, points): (&Fitted, _)| {
                (refit.mixture(|state| quantity.of(state, points)).quantile(0.5) - value).abs()
            };
            let margin = refits.iter().zip(&shorter).map(drift).fold(0.0, f64::max);
            let [low, high] = interval.map(|end| value + factor * (end - value));
            Measured { value, interval: [low - margin, high + margin] }
        };
        let step = |term: usize| {
            let above = |state: &State| term.checked_sub(1).map_or(0.0, |above| state.hyper.omegas[above]);
            Step {
                measured: measure(posterior, |state| {
                    Normal::exactly(state.hyper.omegas[term] - above(state))
                }),
                prior: (term >= formula.corrections.len()).then(|| Prior::SPARSE.step_range(term)),
            }
        };

        let draws = draws::draw(posterior, points, m.clamp(2, TERMS));
        let term = |(rank, amplitudes): (usize, _)| Term {
            exponent: widened(Quantity::Exponent(rank)),
            noise: (rank == 0).then(|| Z95 * draws.noise_variance.sqrt()),
            step: rank.checked_sub(1).map(step),
            amplitudes,
        };
        let terms: Vec<Term> = draws.amplitudes.into_iter().enumerate().map(term).collect();
        let constant = |k: usize| Constant {
            observable: table.names[k].clone(),
            constant: widened(Quantity::Constant(k)),
        };
        let has_logarithm = formula.log != LogPrefactor::None;
        let depth = || posterior.mixture(|state| Normal::exactly(state.hyper.log_depth)).quantile(0.5);
        let (first_step, p_value) = (step(0), (!table.is_exact()).then(|| p_value(chi_square, dof)));
        Self {
            fit: JointFit {
                chi_square,
                dof,
                p_value,
                first_gap: first_step.measured,
                first_gap_is_bounded: first_step.is_bounded(),
                check: Check::None,
                logarithm,
                log_origin: has_logarithm.then(|| table.sizes[table.sizes.len() - 1] * (-depth()).exp()),
                sampling_error: posterior.sampling_error,
                draws: draws.exponent_and_omega,
                slopes: draws.slopes,
            },
            diagnostics: OfFit {
                sizes: table.sizes.len(),
                observables: m,
                leading: terms[0].exponent,
                is_assumed: formula.leading.is_some(),
                separate,
                p_value,
                scatter: match table.is_exact() {
                    true => posterior.mean(|state| state.hyper.noise.nugget.ln()).exp(),
                    false => (chi_square / dof as f64).sqrt(),
                },
                logarithm,
                first_step,
                has_guessed_correlation: points.decay.is_some(),
                unconverged_share: posterior.mean(|state| f64::from(!state.has_converged)),
                sampling_error: posterior.sampling_error,
                alternates: false,
                has_check: false,
                check: Check::None,
            },
            terms,
            constants: (0..m).filter(|_| formula.constant).map(constant).collect(),
            log_power: has_logarithm.then(|| widened(Quantity::LogPower)),
            forecast: if table.is_exact() { Forecast::default() } else { Forecast::new(points, posterior) },
        }
    }

    /// Fills in all but the exponents, which wait for their check.
    pub fn describe(&self, analysis: &mut Analysis) {
        analysis.joint_fit = Some(self.fit.clone());
        analysis.constants.clone_from(&self.constants);
        analysis.log_power = self.log_power;
        analysis.separate_exponents.clone_from(&self.diagnostics.separate);
    }
}
