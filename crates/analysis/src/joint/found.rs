//! From the posterior to the numbers that are reported.

use super::draws;
use super::expansion::State;
use super::forecast::Forecast;
use super::formula::Formula;
use super::noise::NoiseModel;
use super::points::Points;
use super::preparation::most_points;
use super::prior::Prior;
use super::rivals::Rivals;
use super::sampling::{Fitted, Rigour, median, sample, seen};
use crate::data::{Noise, Table, spread_out};
use crate::numerics::statistics::{Z95, p_value};
use crate::numerics::{Mixture, Normal};
use crate::status::{OfFit, Step};
use crate::{Analysis, Check, Constant, Estimate, JointFit, LogPrefactor, Measured};

/// The exponents that are summed up: α1, and as many corrections as the sparse prior has.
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
    /// The factor and the margin by which the interval of α1 exceeds its posterior's.
    widening: (f64, f64),
    /// α1 if the first correction is fast, and the odds against that.
    pub if_fast: Option<(Measured, f64)>,
    pub forecast: Forecast,
    /// A size that stands out, and by how many of its errors.
    pub outlier: Option<(f64, f64)>,
}

/// A number that every state has a normal posterior of.
#[derive(Clone, Copy)]
enum Quantity {
    /// The exponent of this rank.
    Exponent(usize),
    /// How far the correction with this index lies below the term above it.
    Step(usize),
    /// This observable's constant, in the units of the data.
    Constant(usize),
    LogPower,
}

impl Quantity {
    fn mixture(self, posterior: &Fitted, points: &Points, formula: &Formula) -> Mixture {
        let is_free_correction = match self {
            Self::Exponent(rank) => rank > formula.corrections.len(),
            Self::Step(_) => true,
            Self::Constant(_) | Self::LogPower => false,
        };
        let of = |state: &State| self.of(state, points);
        if is_free_correction { seen(posterior).mixture(of) } else { posterior.mixture(of) }
    }

    fn of(self, state: &State, points: &Points) -> Normal {
        match self {
            Self::Exponent(0) => state.exponent,
            Self::Exponent(rank) => {
                Normal { mean: state.exponent.mean - state.hyper.omegas[rank - 1], ..state.exponent }
            }
            Self::Step(0) => Normal::exactly(state.hyper.omegas[0]),
            Self::Step(term) => Normal::exactly(state.hyper.omegas[term] - state.hyper.omegas[term - 1]),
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
        rivals: &Rivals,
        (formula, seed): (&Formula, u64),
    ) -> Self {
        let (m, shown) = (points.observables, seen(posterior));
        let free = m * (1 + usize::from(formula.constant)) + usize::from(formula.leading.is_none());
        let dof = points.means.len().saturating_sub(free).max(1);
        let error_scale = median(&shown, |state| state.hyper.noise.log_scale).exp();
        let scaled_chi_square = shown.mean(|state| state.chi_square);
        let chi_square = (scaled_chi_square * error_scale * error_scale).min(1e100);

        // Scatter that the scale of the errors has not taken up widens every interval by as much. Exact data has no
        // noise to hide behind, so the fit is sharper than its model deserves: each interval gains the distance that its
        // value moves as the largest sizes are left out.
        let excess = scaled_chi_square / dof as f64;
        let factor = if table.is_exact() { 1.0 } else { excess.clamp(1.0, 1e6).sqrt() };
        let shorter = shorter_series(table, formula);
        let noises: Vec<NoiseModel> = shorter.iter().map(NoiseModel::new).collect();
        let refits: Vec<Fitted> =
            noises.iter().map(|noise| sample(noise, formula, seed, Rigour::Rough)).collect();
        let with_margin = |quantity: Quantity| {
            let measured = Measured::of(&quantity.mixture(posterior, points, formula));
            let drift = |(refit, points)| {
                (quantity.mixture(refit, points, formula).quantile(0.5) - measured.value).abs()
            };
            (measured, refits.iter().zip(&shorter).map(drift).fold(0.0, f64::max))
        };
        let widened = |(measured, margin): (Measured, f64)| measured.widened(factor, margin);
        let stretch = |own: (Measured, f64)| {
            Some(widened(own).half_width() / own.0.half_width()).filter(|x| x.is_finite()).unwrap_or(factor)
        };
        let (leading, first_omega) = (with_margin(Quantity::Exponent(0)), with_margin(Quantity::Step(0)));
        let step = |term: usize| {
            let prior = (term >= formula.corrections.len())
                .then(|| Prior::SPARSE.above(formula.corrections_above).step_range(term));
            let own = if term == 0 { first_omega } else { with_margin(Quantity::Step(term)) };
            Step { measured: if prior.is_some() { widened(own) } else { own.0 }, prior }
        };

        let mut draws = draws::draw(posterior, points, m.clamp(2, TERMS), stretch(leading));
        for (draw, own) in
            draws.exponent_and_omega.iter_mut().flat_map(|draw| draw.iter_mut().zip([leading, first_omega]))
        {
            *draw = own.0.value + stretch(own) * (*draw - own.0.value);
        }
        draws.exponent_and_omega.retain(|draw| (draw[0] + draw[1]).is_finite());
        let term = |(rank, amplitudes): (usize, _)| Term {
            exponent: widened(if rank == 0 { leading } else { with_margin(Quantity::Exponent(rank)) }),
            noise: (rank == 0).then(|| Z95 * draws.noise_variance.sqrt()),
            step: rank.checked_sub(1).map(step),
            amplitudes,
        };
        let terms: Vec<Term> = draws.amplitudes.into_iter().enumerate().map(term).collect();
        let constant = |k: usize| Constant {
            observable: table.names[k].clone(),
            constant: widened(with_margin(Quantity::Constant(k))),
        };
        let has_logarithm = formula.log != LogPrefactor::None;
        let log_origin =
            || table.sizes[table.sizes.len() - 1] * (-median(posterior, |state| state.hyper.log_depth)).exp();
        let (first_step, p_value) = (step(0), (!table.is_exact()).then(|| p_value(chi_square, dof)));
        let (logarithm, growth) = (rivals.logarithm(posterior), rivals.growth(posterior));
        Self {
            fit: JointFit {
                chi_square,
                dof,
                p_value,
                error_scale,
                first_gap: first_step.measured,
                first_gap_is_bounded: first_step.is_bounded(),
                check: Check::None,
                logarithm,
                growth,
                log_origin: has_logarithm.then(log_origin),
                sampling_error: posterior.sampling_error,
                draws: draws.exponent_and_omega,
                joint_draws: draws.joint,
                slopes: draws.slopes,
                curves: draws.curves,
            },
            diagnostics: OfFit {
                has_unreliable_errors: table.has_unreliable_errors,
                sizes: table.sizes.len(),
                observables: m,
                leading: terms[0].exponent,
                is_assumed: formula.leading.is_some(),
                separate: Vec::new(),
                p_value,
                scatter: match table.is_exact() {
                    true => shown.mean(|state| state.hyper.noise.nugget.ln()).exp(),
                    false => (chi_square / dof as f64).sqrt(),
                },
                logarithm,
                growth,
                slower_odds: rivals.slower_odds(posterior),
                first_step,
                has_guessed_correlation: points.decay.is_some(),
                unconverged_share: posterior.mean(|state| f64::from(!state.has_converged)),
                sampling_error: posterior.sampling_error,
                alternates: false,
                has_check: false,
                check: Check::None,
            },
            terms,
            constants: (0..m).filter(|_| formula.has_limits()).map(constant).collect(),
            log_power: has_logarithm.then(|| widened(with_margin(Quantity::LogPower))),
            widening: (factor, leading.1),
            if_fast: None,
            forecast: Forecast::default(),
            outlier: None,
        }
    }

    /// Another estimate of α1, widened as α1 is.
    pub(super) fn widen(&self, leading: Measured) -> Measured {
        leading.widened(self.widening.0, self.widening.1)
    }

    /// Fills in all but the exponents, which wait for their check.
    pub fn describe(&self, analysis: &mut Analysis) {
        analysis.joint_fit = Some(self.fit.clone());
        analysis.constants.clone_from(&self.constants);
        analysis.log_power = self.log_power;
        analysis.separate_exponents.clone_from(&self.diagnostics.separate);
    }
}
