//! The noise of the points under one guess, as the map that makes it independent with unit variance.

use std::sync::{Arc, OnceLock};

use nalgebra::DMatrix;

use super::points::{Points, Spread};

/// Small sizes may stray from any sum of powers, by a share ε (N_min / N)^p of the leading term, up to the whole.
const STRAY_POWERS: [f64; 3] = [3.0, 6.0, 12.0];
/// ε is at least this, and at most what spoils this share of the range of ln N.
const LEAST_STRAY: f64 = 1e-7;
const MOST_SPOILED: f64 = 0.3;
/// ε has this many values, so that a given covariance is factored once for each.
const STRAY_STEPS: usize = 24;

/// No sum of a few powers is trusted to more digits than this.
pub(super) const LEAST_FLOOR: f64 = 1e-10;

/// What is unknown about the noise.
#[derive(Clone, Debug)]
pub(super) struct NoiseGuess {
    /// Where ε and p lie in their ranges, from 0 to 1.
    pub stray: f64,
    pub stray_power: f64,
    /// A relative error at every size: all the noise that exact data has.
    pub floor: f64,
    /// Where only errors are given, observables k and l are correlated by the product of their loadings.
    pub loadings: Vec<f64>,
}

impl NoiseGuess {
    /// The errors as they are given, with no correlation that is not.
    pub fn least(observables: usize) -> Self {
        Self { stray: 0.0, stray_power: 0.0, floor: LEAST_FLOOR, loadings: vec![0.0; observables] }
    }

    /// The indices of p and of ε.
    fn cell(&self) -> (usize, usize) {
        let index = |share: f64, count: usize| ((share * count as f64) as usize).min(count - 1);
        (index(self.stray_power, STRAY_POWERS.len()), index(self.stray, STRAY_STEPS))
    }
}

/// The inverse of the lower Cholesky factor of the covariance. Row `k * n + i` is observable k at point i.
#[derive(Debug)]
pub(super) struct Whitening {
    /// One row after another: m weights each, or n × m if the sizes are correlated.
    weights: Vec<f64>,
    /// The points that a row draws on: 1 or n.
    reach: usize,
    points: usize,
    observables: usize,
    pub log_determinant: f64,
}

impl Whitening {
    /// The first point of observable `k` that the row of observable `last` at `point` draws on, and the weights
    /// from there to the last that is not zero.
    #[inline]
    pub fn weights(&self, last: usize, point: usize, k: usize) -> (usize, &[f64]) {
        let first = if self.reach == 1 { point } else { 0 };
        let count = if k == last { point + 1 - first } else { self.reach };
        (first, &self.weights[((last * self.points + point) * self.observables + k) * self.reach..][..count])
    }
}

pub(super) struct Noise<'a> {
    pub points: &'a Points,
    known: [[OnceLock<Option<Arc<Whitening>>>; STRAY_STEPS]; STRAY_POWERS.len()],
}

impl<'a> Noise<'a> {
    pub fn new(points: &'a Points) -> Self {
        Self { points, known: Default::default() }
    }

    /// Whether each guess has a covariance of its own.
    pub fn is_guessed(&self) -> bool {
        self.points.spread == Spread::Exact || self.points.lacks_correlations()
    }

    /// `None` if the covariance cannot be factored.
    pub fn whitening(&self, guess: &NoiseGuess) -> Option<Arc<Whitening>> {
        let factor = || self.factor(guess).map(Arc::new);
        if self.is_guessed() {
            return factor();
        }
        let (power, step) = guess.cell();
        self.known[power][step].get_or_init(factor).clone()
    }

    /// The size of the stray at each point, over the leading term.
    pub fn strays(&self, guess: &NoiseGuess) -> impl Iterator<Item = f64> {
        let (power, step) = guess.cell();
        let (logs, power) = (&self.points.logs, STRAY_POWERS[power]);
        let (least, most) = (LEAST_STRAY.ln(), -MOST_SPOILED * power * logs[0]);
        let first = least + (most - least) * step as f64 / (STRAY_STEPS - 1) as f64;
        logs.iter().map(move |log| (first - power * (log - logs[0])).min(0.0).exp())
    }

    fn factor(&self, guess: &NoiseGuess) -> Option<Whitening> {
        let points = self.points;
        let (n, m) = (points.logs.len(), points.observables);
        let extra = |(stray, power): (f64, &f64)| (stray * stray + guess.floor * guess.floor) * power * power;
        let extras: Vec<f64> = self.strays(guess).zip(&points.rough_power).map(extra).collect();
        let covariance = |(i, k): (usize, usize), (j, l): (usize, usize)| {
            let given = points.covariance((i, k), (j, l), &guess.loadings);
            if (i, k) != (j, l) {
                return given;
            }
            let rounding = 4.0 * f64::EPSILON * points.means[k * n + i];
            given + extras[i] + rounding.powi(2)
        };
        let reach = if points.has_correlated_sizes() { n } else { 1 };
        let order = m * reach;
        let mut weights = vec![0.0; n * m * order];
        let mut log_determinant = 0.0;
        let (mut matrix, mut inverse) = (DMatrix::zeros(order, order), DMatrix::zeros(order, order));
        for first in (0..n).step_by(reach) {
            let place = |index: usize| (first + index % reach, index / reach);
            for (a, b) in (0..order).flat_map(|b| (b..order).map(move |a| (a, b))) {
                matrix[(a, b)] = covariance(place(a), place(b));
            }
            matrix = matrix.cholesky()?.unpack_dirty();
            inverse.fill_with_identity();
            matrix.solve_lower_triangular_unchecked_mut(&mut inverse);
            for a in 0..order {
                let (i, k) = place(a);
                let row = &mut weights[(k * n + i) * order..][..=a];
                row.iter_mut().enumerate().for_each(|(b, weight)| *weight = inverse[(a, b)]);
                log_determinant += row[a].ln();
            }
        }
        Some(Whitening { weights, reach, points: n, observables: m, log_determinant })
    }
}
