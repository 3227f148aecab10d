//! From the covariance C of the means to that of the outputs: J C Jᵀ, with the formulas' exact Jacobian J.

use nalgebra::{DMatrix, SymmetricEigen};

use crate::arithmetic::Wide;
use crate::plan::Plan;

/// The share of its terms' variance below which the variance of a sum is mostly rounding.
const ROUNDING: f64 = 1e-13;

/// The share of the variance that the second-order terms may add without a warning: 5% of the error.
const SECOND_ORDER: f64 = 0.1;

/// The outputs at some means, and how they move with those.
pub struct Linearisation {
    /// One for each output. One that is too small for a float is subnormal, and never zero.
    pub values: Vec<f64>,
    /// A row for each output, and a column for each mean.
    pub jacobian: DMatrix<f64>,
}

/// Why the propagated error of an output cannot be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Doubt {
    /// The formula is far from linear within the noise of its means.
    NotLinear,
    /// The noise cancels beyond the digits of the means' covariance.
    Cancels,
}

impl Plan {
    /// `covariance` is that of the `means`, or any multiple of it.
    pub fn linearise(&self, size: f64, means: &[f64], covariance: &DMatrix<f64>) -> Linearisation {
        let unit = |l: usize| Wide::new(1.0, self.log_units.get(l).copied().unwrap_or(0.0));
        let (means, mut trace) =
            (Vec::from_iter((0..means.len()).map(|l| Wide::from(means[l]) * unit(l))), Vec::new());
        let rounded = |value: Wide| match value.rounded() {
            0.0 if value != Wide::ZERO => f64::from_bits(1),
            rounded => rounded,
        };
        let values: Vec<f64> = self.outer.run(size, &means, &mut trace).map(rounded).collect();
        let gradients: Vec<_> =
            (0..values.len()).map(|k| self.outer.gradient(k, &trace, means.len())).collect();
        // The derivative by an exact mean does not matter, and may be infinite.
        let derivative = |k: usize, l: usize| {
            if covariance[(l, l)] == 0.0 { 0.0 } else { (gradients[k][l] * unit(l)).rounded() }
        };
        Linearisation { jacobian: DMatrix::from_fn(values.len(), means.len(), derivative), values }
    }

    /// The doubt about each output. `covariance` is that of the `means`.
    pub fn doubts(&self, size: f64, means: &[f64], covariance: &DMatrix<f64>) -> Vec<Option<Doubt>> {
        let linear = self.linearise(size, means, covariance);
        let doubt = |(k, second_order): (usize, f64)| {
            let gradient = linear.jacobian.row(k);
            let first_order = (gradient * covariance).dot(&gradient);
            // The derivatives of a formula that is constant in all but its rounding are themselves rounding.
            let allowed = SECOND_ORDER * first_order + (ROUNDING * linear.values[k]).powi(2);
            let is_bent = second_order > allowed || second_order.is_nan();
            let is_lost = first_order < linear.rounding(k, covariance);
            is_lost.then_some(Doubt::Cancels).or(is_bent.then_some(Doubt::NotLinear))
        };
        self.second_order(size, means, covariance).into_iter().enumerate().map(doubt).collect()
    }

    /// The variance that second-order terms add to each output, from its derivatives one error to either side.
    fn second_order(&self, size: f64, means: &[f64], covariance: &DMatrix<f64>) -> Vec<f64> {
        let errors = covariance.diagonal().map(|variance| variance.sqrt());
        let correlation = covariance
            .map_with_location(|k, l, entry| if entry == 0.0 { 0.0 } else { entry / errors[k] / errors[l] });
        let SymmetricEigen { eigenvectors, eigenvalues } = SymmetricEigen::new(correlation);
        let modes = eigenvectors
            .map_with_location(|k, mode, entry| entry * errors[k] * eigenvalues[mode].max(0.0).sqrt());
        let central = self.linearise(size, means, covariance).jacobian;
        let mut variances = vec![0.0; central.nrows()];
        for (mode, side) in modes.column_iter().flat_map(|mode| [(mode, -1.0), (mode, 1.0)]) {
            let moved: Vec<f64> = means.iter().zip(&mode).map(|(mean, step)| mean + side * step).collect();
            let curvatures = (self.linearise(size, &moved, covariance).jacobian - &central) * &modes;
            for (variance, row) in variances.iter_mut().zip(curvatures.row_iter()) {
                *variance += 0.25 * row.norm_squared();
            }
        }
        variances
    }
}

impl Linearisation {
    /// For outputs that are just some of the `means`.
    pub fn picking(picks: &[usize], means: &[f64]) -> Self {
        let jacobian = DMatrix::from_fn(picks.len(), means.len(), |k, l| f64::from(picks[k] == l));
        Self { values: picks.iter().map(|&pick| means[pick]).collect(), jacobian }
    }

    /// The covariance of the outputs, given that of the means.
    pub fn propagate(&self, covariance: &DMatrix<f64>) -> DMatrix<f64> {
        let product = &self.jacobian * covariance * self.jacobian.transpose();
        let mut propagated = &product * 0.5 + product.transpose() * 0.5;
        for k in 0..self.values.len() {
            // What rounding leaves of a variance can be negative. The least that could be seen takes its place.
            let (variance, rounding) = (propagated[(k, k)], self.rounding(k, covariance));
            if variance < rounding {
                propagated.row_mut(k).fill(0.0);
                propagated.column_mut(k).fill(0.0);
                propagated[(k, k)] = rounding.max(-variance);
            }
        }
        propagated
    }

    fn rounding(&self, k: usize, covariance: &DMatrix<f64>) -> f64 {
        let errors = (0..covariance.nrows()).map(|l| self.jacobian[(k, l)].abs() * covariance[(l, l)].sqrt());
        ROUNDING * errors.sum::<f64>().powi(2)
    }
}
