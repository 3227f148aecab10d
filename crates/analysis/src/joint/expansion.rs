//! The fit for one guess: linear in the amplitudes, and linearised in α1 and the power of the logarithm.

use super::design::{Layout, MAX_COLUMNS, Mean};
use super::noise::{Noise, Whitening};
use super::points::Points;
use super::prior::{Guess, KINSHIP, Prior};
use super::sampler::{Likelihood, Random};
use super::triangle::Triangle;
use crate::linear::dot;
use crate::{LogPrefactor, Options};

const MAX_ITERATIONS: usize = 10;
/// The standard deviation of the prior on a free logarithm's power.
const LOG_POWER_SPREAD: f64 = 1.0;
/// A standard error of an exponent says no more beyond this, and could overflow.
const VAGUEST: f64 = 10.0;
/// What a fit that has not converged loses in log-likelihood.
const UNCONVERGED: f64 = 10.0;
/// The log-likelihood of a guess that cannot be fitted.
pub(super) const IMPOSSIBLE: f64 = -1e30;

/// A normal distribution.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Normal {
    pub mean: f64,
    pub sigma: f64,
}

/// The posterior for one guess, with the amplitudes integrated out.
#[derive(Clone, Debug)]
pub(super) struct Conditional {
    pub guess: Guess,
    pub exponent: Normal,
    pub log_power: Normal,
    /// In the units of the points.
    pub constants: Vec<Normal>,
    /// The least sum of squares of the residuals and of the amplitudes' priors.
    pub chi_square: f64,
    pub has_converged: bool,
    /// The fitted sum of powers at each mean.
    pub curve: Vec<f64>,
}

impl Conditional {
    /// The ends of the interval come from the few guesses that leave α1 vague, so those are sampled this much more
    /// often, and weighed down again.
    pub fn emphasis(&self) -> f64 {
        if self.exponent.sigma.is_normal() { self.exponent.sigma.min(0.5).powi(2) } else { 1.0 }
    }
}

#[derive(Clone)]
pub(super) struct Expansion<'a> {
    pub points: &'a Points,
    pub noise: &'a Noise<'a>,
    pub prior: Prior,
    options: &'a Options,
    pub terms: usize,
    pub layout: Layout,
    pub triangle: Triangle,
    /// Each column of an observable at each point.
    basis: Vec<[f64; MAX_COLUMNS]>,
    means: Vec<Mean>,
    /// ln of the logarithm at each point, over that at the largest.
    log_logs: Vec<f64>,
    pub solution: Vec<f64>,
}

impl<'a> Expansion<'a> {
    pub fn new(noise: &'a Noise, prior: Prior, options: &'a Options) -> Self {
        let points = noise.points;
        let (n, terms) = (points.logs.len(), prior.terms(options));
        let width = terms + 1 + usize::from(options.constant);
        let free = [options.log == LogPrefactor::Free, options.leading.is_none()];
        let layout = Layout::new(n, points.observables, width, free);
        let unknowns = layout.unknowns;
        Self {
            points,
            noise,
            prior,
            options,
            terms,
            layout,
            triangle: Triangle::new(points.means.len(), unknowns),
            basis: vec![[0.0; MAX_COLUMNS]; n],
            means: vec![Mean::default(); points.means.len()],
            log_logs: vec![0.0; n],
            solution: vec![0.0; unknowns],
        }
    }

    /// The floating-point operations of one iteration, roughly.
    pub fn cost(&self) -> usize {
        let (n, m) = (self.points.logs.len(), self.points.observables);
        let reach = if self.points.has_correlated_sizes() { n } else { 1 };
        let factoring = if self.noise.is_guessed() { n * m * ((m * reach).pow(2) / 2 + 150) } else { 0 };
        8000 + n * m * (self.solution.len().pow(2) + 16 * m * reach + 150) + 60 * n * self.terms + factoring
    }

    /// Where the iteration starts without a fit nearby. Its χ² of 0 asks for a second iteration.
    fn rough(&self, guess: Guess) -> Conditional {
        let log_power = if let LogPrefactor::Power(power) = self.options.log { power } else { 0.0 };
        let exponent =
            self.options.leading.unwrap_or(self.points.rough_exponent - log_power / guess.log_depth);
        Conditional {
            guess,
            exponent: Normal { mean: exponent, sigma: 0.0 },
            log_power: Normal { mean: log_power, sigma: 0.0 },
            constants: Vec::new(),
            chi_square: 0.0,
            has_converged: false,
            curve: self.points.rough_power.repeat(self.points.observables),
        }
    }

    /// Iterates from the exponent and curve in `fit`, and returns the logarithm of the marginal likelihood.
    pub fn solve(&mut self, fit: &mut Conditional) -> f64 {
        self.solve_unless_below(fit, IMPOSSIBLE)
    }

    /// The same, but it gives up once the result is sure to be `hopeless` or less.
    fn solve_unless_below(&mut self, fit: &mut Conditional, hopeless: f64) -> f64 {
        let Some(whitening) = self.noise.whitening(&fit.guess.noise) else { return IMPOSSIBLE };
        let mut total = IMPOSSIBLE;
        for _ in 0..MAX_ITERATIONS {
            let is_rough = fit.chi_square == 0.0;
            let log_prior;
            (fit.chi_square, log_prior) = self.reduce(fit, &whitening);
            self.triangle.solve(&mut self.solution, || 0.0);
            fit.has_converged = self.advance(fit);
            total = whitening.log_determinant + log_prior
                - self.triangle.log_determinant()
                - fit.chi_square / 2.0;
            // A long step lends the fit a term N^α ln N that the model lacks, and so overstates the likelihood.
            if !is_rough && (fit.has_converged || total + fit.emphasis().ln() < hopeless - 2.0) {
                break;
            }
        }
        if self.options.constant {
            let constant = |k| self.marginal(self.layout.column(k, self.terms + 1));
            fit.constants = (0..self.points.observables).map(constant).collect();
        }
        total -= self.dominance_penalty() / 2.0 + if fit.has_converged { 0.0 } else { UNCONVERGED };
        if total.is_finite() && fit.curve.iter().all(|value| value.is_finite()) { total } else { IMPOSSIBLE }
    }

    /// The least sum of squares of the problem as linearised at `fit`, and the logarithm of its priors' norm.
    fn reduce(&mut self, fit: &Conditional, whitening: &Whitening) -> (f64, f64) {
        if self.options.log != LogPrefactor::None {
            self.log_logs = self.points.logs.iter().map(|&log| fit.guess.log_log(log)).collect();
        }
        self.fill_rows(fit, whitening);
        let log_prior = self.fill_priors(fit);
        (self.triangle.reduce(|column| self.layout.first_row(column)), log_prior)
    }

    /// The standard error that α1 would have at `fit` under this expansion's noise.
    pub fn foresee(&mut self, fit: &Conditional) -> f64 {
        let Some((whitening, column)) = self.noise.whitening(&fit.guess.noise).zip(self.layout.exponent)
        else {
            return fit.exponent.sigma;
        };
        self.reduce(fit, &whitening);
        self.triangle.diagonal(column).recip()
    }

    /// The variance of α1 in the last solution, less what the priors of the corrections add to it.
    pub fn noise_variance(&self) -> f64 {
        let Some(exponent) = self.layout.exponent else { return 0.0 };
        let covariances = self.triangle.covariances(exponent);
        let m = self.points.observables;
        let row = |(k, term)| {
            prior_row(k).map(|(l, entry)| entry * covariances[self.layout.column(l, term)]).sum::<f64>()
        };
        let rows = (0..m).flat_map(|k| (0..self.terms).map(move |term| (k, term))).map(row);
        (covariances[exponent] - rows.map(|share| share * share).sum::<f64>()).max(0.0)
    }

    /// A higher power with the amplitude zero would fit as well as the true one. So the corrections at the largest
    /// size, over the leading term, have a unit normal prior in the observable where that term is strongest.
    fn dominance_penalty(&self) -> f64 {
        let leading = (0..self.points.observables).map(|k| self.solution[self.layout.column(k, self.terms)]);
        (leading.fold(1e-3, f64::max).recip() - 1.0).max(0.0).powi(2)
    }

    fn marginal(&self, column: usize) -> Normal {
        let row = self.triangle.inverse_row(column);
        Normal { mean: self.solution[column], sigma: dot(&row, &row).sqrt() }
    }

    /// The terms at ln(N / N_max) = `log`, with the corrections scaled to their priors, then the constant.
    pub fn terms_at(&self, fit: &Conditional, log: f64, log_log: f64) -> [f64; MAX_COLUMNS] {
        let leading = fit.exponent.mean * log + fit.log_power.mean * log_log;
        let mut row = [0.0; MAX_COLUMNS];
        for (term, entry) in row[..self.terms].iter_mut().enumerate() {
            *entry = (leading + fit.guess.log_strengths[term] - fit.guess.gaps[term] * log).exp();
        }
        (row[self.terms], row[self.terms + 1]) = (leading.exp(), 1.0);
        row
    }

    fn fill_rows(&mut self, fit: &Conditional, whitening: &Whitening) {
        let Points { logs, means, .. } = self.points;
        for (i, &log) in logs.iter().enumerate() {
            self.basis[i] = self.terms_at(fit, log, self.log_logs[i]);
            for index in (i..means.len()).step_by(logs.len()) {
                // The derivatives are the model's: those of the data would bring noise into the design.
                let model = fit.curve[index];
                self.means[index] =
                    Mean::new(&self.basis[i], [model * self.log_logs[i], model * log, means[index]]);
            }
        }
        self.layout.whiten(&self.means, whitening, &mut self.triangle);
    }

    /// Returns the logarithm of the priors' normalisation.
    fn fill_priors(&mut self, fit: &Conditional) -> f64 {
        self.triangle.clear_priors();
        let mut norm = 1.0;
        for (k, (l, entry)) in
            (0..self.points.observables).flat_map(|k| prior_row(k).map(move |entry| (k, entry)))
        {
            (0..self.terms).for_each(|term| {
                self.triangle.set_prior(self.layout.column(k, term), self.layout.column(l, term), entry)
            });
            norm *= if k == l { entry } else { 1.0 };
        }
        let mut log_norm = self.terms as f64 * norm.ln();
        if let Some(column) = self.layout.log_power {
            self.triangle.set_prior(column, column, LOG_POWER_SPREAD.recip());
            self.triangle.set_prior(column, self.solution.len(), -fit.log_power.mean / LOG_POWER_SPREAD);
            log_norm -= LOG_POWER_SPREAD.ln();
        }
        log_norm
    }

    /// Moves `fit` to the solution, and tells whether the step was so short that its square does not matter.
    fn advance(&self, fit: &mut Conditional) -> bool {
        let logs = &self.points.logs;
        let step = |column: Option<usize>| column.map_or(Normal::default(), |column| self.marginal(column));
        let (exponent, log_power) = (step(self.layout.exponent), step(self.layout.log_power));
        let change = |i: usize| exponent.mean * logs[i] + log_power.mean * self.log_logs[i];
        let largest = change(0).abs().max(change(logs.len() / 2).abs());
        // A step that changes the curve by a factor of e is far beyond the linear range.
        let damping = largest.recip().min(1.0);
        for (k, curve) in fit.curve.chunks_exact_mut(logs.len()).enumerate() {
            let amplitudes = &self.solution[self.layout.column(k, 0)..][..=self.terms];
            for (i, value) in curve.iter_mut().enumerate() {
                let fitted = dot(amplitudes, &self.basis[i]) + change(i) * *value;
                *value += damping * (fitted - *value);
            }
        }
        for (parameter, step) in [(&mut fit.exponent, exponent), (&mut fit.log_power, log_power)] {
            *parameter =
                Normal { mean: parameter.mean + damping * step.mean, sigma: step.sigma.min(VAGUEST) };
        }
        let resolution = exponent.sigma * logs[0].abs() + log_power.sigma * self.log_logs[0].abs();
        let scale = (exponent.mean * logs[0]).abs() + (log_power.mean * self.log_logs[0]).abs();
        damping == 1.0 && largest * scale <= 0.2 * resolution
    }
}

/// The row of the prior on one correction's amplitude in observable `k`. Given those in the observables before
/// it, the amplitude is normal about a share of their sum.
fn prior_row(k: usize) -> impl Iterator<Item = (usize, f64)> {
    let pull = KINSHIP / (1.0 - KINSHIP + k as f64 * KINSHIP);
    let precision = ((1.0 - KINSHIP) * (1.0 + pull)).sqrt().recip();
    (0..=k).map(move |l| (l, if l == k { precision } else { -precision * pull }))
}

impl Likelihood for Expansion<'_> {
    type Fit = Conditional;

    fn dimensions(&self) -> usize {
        let mut count = 0;
        self.prior.guess(self.points, self.options, || (count += 1, 0.5).1);
        count
    }

    fn leap(&self, point: &mut [f64], random: &mut Random) -> Option<f64> {
        self.prior.leap(self.options, point, random)
    }

    fn at(&mut self, point: &[f64], near: Option<&Conditional>, hopeless: f64) -> (f64, Conditional) {
        let mut coordinates = point.iter().copied();
        let guess = self.prior.guess(self.points, self.options, || coordinates.next().unwrap_or(0.5));
        let mut fit = match near {
            Some(near) => Conditional { guess, ..near.clone() },
            None => self.rough(guess),
        };
        let log_likelihood = self.solve_unless_below(&mut fit, hopeless);
        if log_likelihood == IMPOSSIBLE {
            fit = self.rough(fit.guess);
        }
        (log_likelihood + fit.emphasis().ln(), fit)
    }
}
