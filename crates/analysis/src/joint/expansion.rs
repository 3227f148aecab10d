//! The expansion as a model of the means: linear in the amplitudes, and linearised in α1 and the logarithm's power.

use std::ops::Range;
use std::sync::Arc;

use super::columns::Columns;
use super::formula::Formula;
use super::noise::NoiseModel;
use super::points::Points;
use super::prior::{AMPLITUDE_CORRELATION, Hyperparameters, Prior};
use crate::LogPrefactor;
use crate::data::Row;
use crate::fit::{Model, Solution};
use crate::numerics::{LeastSquares, Normal, Whitener, dot, exp_in_place};
use crate::smc::{Coordinates, Random};

/// The standard deviation of the prior on a free logarithm's power.
const LOG_POWER_SPREAD: f64 = 1.0;
/// A standard error of an exponent says no more beyond this, and could overflow.
const VAGUEST: f64 = 10.0;

/// Hyperparameters with the posterior for them, in which the amplitudes are integrated out.
#[derive(Clone, Debug)]
pub(super) struct State {
    pub hyper: Hyperparameters,
    pub exponent: Normal,
    pub log_power: Normal,
    /// In the units of the points.
    pub constants: Vec<Normal>,
    /// The least sum of squares of the residuals and of the amplitudes' priors; 0 before any fit.
    pub chi_square: f64,
    pub has_converged: bool,
    /// The fitted sum of powers at each mean.
    pub curve: Vec<f64>,
}

#[derive(Clone)]
pub(super) struct Expansion<'a> {
    pub points: &'a Points,
    pub prior: Prior,
    pub formula: &'a Formula,
    pub columns: Columns,
    noise: &'a NoiseModel<'a>,
    whitener: Option<Arc<Whitener>>,
    /// The powers at each point, as [`Self::log_powers`] orders them.
    powers: Vec<f64>,
    /// ln of the logarithm at each point, over that at the largest.
    log_logs: Vec<f64>,
    /// [`prior_row`] of each observable, and the logarithm of the determinant of them all.
    amplitude_prior: (Vec<[f64; 2]>, f64),
}

impl<'a> Expansion<'a> {
    pub fn new(noise: &'a NoiseModel, prior: Prior, formula: &'a Formula) -> Self {
        Self::of_observables(0..noise.points.observables, noise, prior, formula)
    }

    pub fn of_observables(
        own: Range<usize>,
        noise: &'a NoiseModel,
        prior: Prior,
        formula: &'a Formula,
    ) -> Self {
        let (points, corrections) = (noise.points, prior.terms(formula) + formula.growing_terms());
        let prior_rows: Vec<[f64; 2]> = (0..own.len()).map(prior_row).collect();
        let log_determinant = corrections as f64 * prior_rows.iter().map(|row| row[0]).product::<f64>().ln();
        Self {
            points,
            prior,
            formula,
            columns: Columns::new(own, points.observables, corrections, formula),
            noise,
            whitener: None,
            powers: vec![0.0; points.logs.len() * (corrections + 1)],
            log_logs: vec![0.0; points.logs.len()],
            amplitude_prior: (prior_rows, log_determinant),
        }
    }

    /// The state for these hyperparameters, which starts from `near` or else from a single power.
    pub fn start(&self, hyper: Hyperparameters, near: Option<&State>) -> State {
        if let Some(near) = near {
            return State { hyper, constants: Vec::new(), curve: near.curve.clone(), ..*near };
        }
        let (own, n) = (&self.columns.observables, self.points.logs.len());
        let log_power = if let LogPrefactor::Power(power) = self.formula.log { power } else { 0.0 };
        let rough = self.points.rough_exponents[own.start] - log_power / hyper.log_depth;
        State {
            hyper,
            exponent: Normal::exactly(self.formula.leading.unwrap_or(rough)),
            log_power: Normal::exactly(log_power),
            constants: Vec::new(),
            chi_square: 0.0,
            has_converged: false,
            curve: self.points.rough_power[own.start * n..own.end * n].to_vec(),
        }
    }

    /// The logarithms of the corrections, scaled to their priors, then of the leading power, at ln(N / N_max) = `log`.
    #[inline]
    pub fn log_powers(state: &State, log: f64, log_log: f64, powers: &mut [f64]) {
        let (leading, hyper) = (state.exponent.mean * log + state.log_power.mean * log_log, &state.hyper);
        for ((power, log_strength), omega) in powers.iter_mut().zip(&hyper.log_strengths).zip(&hyper.omegas) {
            *power = leading + log_strength - omega * log;
        }
        powers[powers.len() - 1] = leading;
    }

    /// The variance of α1, less what the priors of the corrections add to it.
    pub fn noise_variance(&self, problem: &LeastSquares) -> f64 {
        let Some(exponent) = self.columns.exponent else { return 0.0 };
        let (covariances, mut of_priors) = (problem.covariances(exponent), 0.0);
        for term in 0..self.columns.corrections {
            let mut before = 0.0;
            for (k, [own, others]) in self.columns.observables.clone().zip(&self.amplitude_prior.0) {
                let covariance = covariances[self.columns.term(k, term)];
                of_priors += (own * covariance + others * before).powi(2);
                before += covariance;
            }
        }
        (covariances[exponent] - of_priors).max(0.0)
    }

    fn fill_priors(&self, state: &State, problem: &mut LeastSquares) -> f64 {
        let (rows, mut log_determinant) = (&self.amplitude_prior.0, self.amplitude_prior.1);
        for (k, &[own, others]) in self.columns.observables.clone().zip(rows) {
            for term in 0..self.columns.corrections {
                let row = problem.prior_row(self.columns.term(k, term));
                (self.columns.observables.start..k).for_each(|l| row[self.columns.term(l, term)] = others);
                row[self.columns.term(k, term)] = own;
            }
        }
        if let Some(column) = self.columns.log_power {
            let row = problem.prior_row(column);
            (row[column], row[self.columns()]) =
                (LOG_POWER_SPREAD.recip(), -state.log_power.mean / LOG_POWER_SPREAD);
            log_determinant -= LOG_POWER_SPREAD.ln();
        }
        log_determinant
    }
}

/// Given a correction's amplitudes in the observables before `k`, that in `k` is normal about a share of their sum.
/// So the prior's row has one entry for `k` itself, and another for each of those.
fn prior_row(k: usize) -> [f64; 2] {
    let pull = AMPLITUDE_CORRELATION / (1.0 - AMPLITUDE_CORRELATION + k as f64 * AMPLITUDE_CORRELATION);
    let precision = ((1.0 - AMPLITUDE_CORRELATION) * (1.0 + pull)).sqrt().recip();
    [precision, -precision * pull]
}

impl Model for Expansion<'_> {
    type State = State;

    fn rows(&self) -> &[Row] {
        &self.noise.rows
    }

    fn columns(&self) -> usize {
        self.columns.count
    }

    fn first_column(&self, row: &Row) -> usize {
        self.columns.term(row.observable, 0)
    }

    fn state(&self, coordinates: &mut Coordinates, near: Option<&State>) -> State {
        self.start(self.prior.draw(self.points, self.formula, coordinates, None), near)
    }

    fn whitener(&mut self, state: &State) -> Option<Arc<Whitener>> {
        self.noise.whitener(&state.hyper.noise, &mut self.whitener)
    }

    fn fill(&mut self, state: &State, problem: &mut LeastSquares) -> f64 {
        let (Points { logs, means, .. }, count, last) =
            (self.points, self.columns.corrections + 1, self.columns());
        for ((powers, log_log), &log) in self.powers.chunks_exact_mut(count).zip(&mut self.log_logs).zip(logs)
        {
            if self.formula.log != LogPrefactor::None {
                *log_log = state.hyper.log_log(log);
            }
            Self::log_powers(state, log, *log_log, powers);
        }
        exp_in_place(&mut self.powers);
        // Smaller rows are the same as more noise, and need no new factor of the covariance.
        let log_scale = state.hyper.noise.log_scale;
        let shrink = if log_scale == 0.0 { 1.0 } else { (-log_scale).exp() };
        for (place, k) in self.columns.observables.clone().enumerate() {
            let first = self.columns.term(k, 0);
            for (i, powers) in self.powers.chunks_exact(count).enumerate() {
                let (index, curve) = (k * logs.len() + i, state.curve[place * logs.len() + i]);
                let row = problem.data_row(index);
                row[first..][..count].copy_from_slice(powers);
                if self.formula.constant {
                    let (column, unit) = self.columns.limit(k);
                    row[column] = self.points.units[unit] / self.points.units[k];
                }
                // The derivatives are the model's: those of the data would bring noise into the design.
                self.columns.log_power.inspect(|&column| row[column] = curve * self.log_logs[i]);
                self.columns.exponent.inspect(|&column| row[column] = curve * logs[i]);
                row[last] = means[index];
                if log_scale != 0.0 {
                    row[first..].iter_mut().for_each(|entry| *entry *= shrink);
                }
            }
        }
        self.fill_priors(state, problem) - state.curve.len() as f64 * log_scale
    }

    /// The iteration ends once its step is so short that the square does not matter.
    fn update(&self, state: &mut State, solution: &Solution) -> bool {
        let logs = &self.points.logs;
        let step = |column: Option<usize>| column.map_or(Normal::default(), |j| solution.problem.marginal(j));
        let (exponent, log_power) = (step(self.columns.exponent), step(self.columns.log_power));
        let change = |i: usize| exponent.mean * logs[i] + log_power.mean * self.log_logs[i];
        let largest = change(0).abs().max(change(logs.len() / 2).abs());
        // A step that changes the curve by a factor of e is far beyond the linear range.
        let damping = largest.recip().min(1.0);
        for (k, curve) in self.columns.observables.clone().zip(state.curve.chunks_exact_mut(logs.len())) {
            let amplitudes = self.columns.amplitudes(solution.coefficients, k);
            for (i, (value, powers)) in
                curve.iter_mut().zip(self.powers.chunks_exact(amplitudes.len())).enumerate()
            {
                *value += damping * (dot(amplitudes, powers) + change(i) * *value - *value);
            }
        }
        for (parameter, step) in [(&mut state.exponent, exponent), (&mut state.log_power, log_power)] {
            *parameter =
                Normal { mean: parameter.mean + damping * step.mean, sigma: step.sigma.min(VAGUEST) };
        }
        let resolution = exponent.sigma * logs[0].abs() + log_power.sigma * self.log_logs[0].abs();
        let scale = (exponent.mean * logs[0]).abs() + (log_power.mean * self.log_logs[0]).abs();
        state.has_converged = damping == 1.0 && largest * scale <= 0.2 * resolution;
        // The derivatives of the first iteration are those of a single power.
        std::mem::replace(&mut state.chi_square, solution.chi_square) != 0.0 && state.has_converged
    }

    /// A higher power with the amplitude zero would fit as well as the true one. So the corrections at the largest
    /// size, over the leading term, have a unit normal prior in the observable where that term is strongest.
    fn finish(&self, state: &mut State, solution: &Solution) -> f64 {
        if !state.curve.iter().all(|value| value.is_finite()) {
            return f64::NEG_INFINITY;
        }
        let observables = self.columns.observables.clone();
        if self.formula.has_limits() {
            let constant = |k| solution.problem.marginal(self.columns.limit(k).0);
            state.constants = observables.clone().map(constant).collect();
        }
        // A growing term is meant to rival the leading one, and counts with it.
        let first_growing = self.columns.corrections - self.formula.growing_terms();
        let at_largest = &self.powers[self.powers.len() - self.columns.corrections - 1..];
        let leading = observables.map(|k| {
            let amplitudes = self.columns.amplitudes(solution.coefficients, k);
            amplitudes[self.columns.corrections]
                .max(dot(&amplitudes[first_growing..], &at_largest[first_growing..]))
        });
        -(leading.fold(1e-3, f64::max).recip() - 1.0).max(0.0).powi(2) / 2.0
    }

    /// The ends of the interval come from the few states that leave α1 vague.
    fn oversampling(state: &State) -> f64 {
        if state.exponent.sigma.is_normal() { state.exponent.sigma.min(0.5).powi(2) } else { 1.0 }
    }

    fn jump(&self, point: &mut [f64], random: &mut Random) -> Option<f64> {
        self.prior.birth_or_death(self.formula, point, random)
    }
}
