//! From the covariance C of the means to that of the observables: J C Jᵀ, with the formulas' exact slopes J.

use nalgebra::{DMatrix, SymmetricEigen};

use super::Plan;
use crate::error::{Place, Result, excerpt, listed};
use crate::size::Size;
use crate::table::Caution;

/// The share of its terms' variance below which the variance of a sum is mostly rounding.
const ROUNDING: f64 = 1e-13;

/// The share of the variance that the second-order terms may add without a warning: 5% of the error.
const SECOND_ORDER: f64 = 0.1;

/// The observables at one size, and how they move with the means.
pub(crate) struct Tangent {
    pub values: Vec<f64>,
    /// A row for each observable, and a column for each mean.
    pub slopes: DMatrix<f64>,
}

impl Plan {
    /// `covariance` is that of the `means`, or any multiple of it. `place` is where they come from.
    pub fn tangent(
        &self,
        size: Size,
        means: &[f64],
        covariance: &DMatrix<f64>,
        place: &Place,
    ) -> Result<Tangent> {
        let tangent = self.unchecked_tangent(size, means, covariance);
        for (k, name) in self.observables.iter().enumerate() {
            let what = match tangent.values[k] {
                value if !value.is_finite() => format!("{} is {value}", excerpt(name)),
                _ if tangent.slopes.row(k).iter().all(|slope| slope.is_finite()) => continue,
                _ => format!("the error of {} is not finite", excerpt(name)),
            };
            return Err(place.error(
                format!("{what} at size {size}"),
                "Look in its formula for a division by zero, an overflow, or a root or logarithm of what is not \
                 positive; or leave the size out with --min-size, --max-size or --sizes",
            ));
        }
        Ok(tangent)
    }

    fn unchecked_tangent(&self, size: Size, means: &[f64], covariance: &DMatrix<f64>) -> Tangent {
        let mut trace = Vec::new();
        let values: Vec<f64> = self.outer.run(size.value(), means, &mut trace).collect();
        let gradients: Vec<_> =
            (0..values.len()).map(|k| self.outer.gradient(k, &trace, means.len())).collect();
        // The slope by an exact mean does not matter, and may be infinite.
        let slope = |k: usize, l: usize| if covariance[(l, l)] == 0.0 { 0.0 } else { gradients[k][l] };
        Tangent { slopes: DMatrix::from_fn(values.len(), means.len(), slope), values }
    }

    /// The variance that second-order terms add to each observable, from its slopes one error to either side.
    fn second_order(&self, size: Size, means: &[f64], covariance: &DMatrix<f64>) -> Vec<f64> {
        let errors = covariance.diagonal().map(|variance| variance.sqrt());
        let correlation = covariance
            .map_with_location(|k, l, entry| if entry == 0.0 { 0.0 } else { entry / errors[k] / errors[l] });
        let SymmetricEigen { eigenvectors, eigenvalues } = SymmetricEigen::new(correlation);
        let modes = eigenvectors
            .map_with_location(|k, mode, entry| entry * errors[k] * eigenvalues[mode].max(0.0).sqrt());
        let mut variances = vec![0.0; self.observables.len()];
        let central = self.unchecked_tangent(size, means, covariance).slopes;
        for (mode, side) in modes.column_iter().flat_map(|mode| [(mode, -1.0), (mode, 1.0)]) {
            let moved: Vec<f64> = means.iter().zip(&mode).map(|(mean, step)| mean + side * step).collect();
            let curvatures = (self.unchecked_tangent(size, &moved, covariance).slopes - &central) * &modes;
            for (variance, row) in variances.iter_mut().zip(curvatures.row_iter()) {
                *variance += 0.25 * row.norm_squared();
            }
        }
        variances
    }
}

impl Tangent {
    /// For observables that are just some of the `means`.
    pub fn picking(picks: &[usize], means: &[f64]) -> Self {
        let slopes = DMatrix::from_fn(picks.len(), means.len(), |k, l| f64::from(picks[k] == l));
        Self { values: picks.iter().map(|&pick| means[pick]).collect(), slopes }
    }

    /// The covariance of the observables, given that of the means.
    pub fn carry(&self, covariance: &DMatrix<f64>) -> DMatrix<f64> {
        let product = &self.slopes * covariance * self.slopes.transpose();
        let mut carried = &product * 0.5 + product.transpose() * 0.5;
        for k in 0..self.values.len() {
            // What rounding leaves of a variance can be negative. The least that could be seen takes its place.
            let (variance, floor) = (carried[(k, k)], self.floor(k, covariance));
            if variance < floor {
                carried.row_mut(k).fill(0.0);
                carried.column_mut(k).fill(0.0);
                carried[(k, k)] = floor.max(-variance);
            }
        }
        carried
    }

    /// Whether the noise of observable `k` cancels beyond the digits of the means' covariance.
    pub fn is_lost(&self, k: usize, covariance: &DMatrix<f64>) -> bool {
        let slopes = self.slopes.row(k);
        (slopes * covariance).dot(&slopes) < self.floor(k, covariance)
    }

    fn floor(&self, k: usize, covariance: &DMatrix<f64>) -> f64 {
        let errors = (0..covariance.nrows()).map(|l| self.slopes[(k, l)].abs() * covariance[(l, l)].sqrt());
        ROUNDING * errors.sum::<f64>().powi(2)
    }
}

/// The sizes at which each observable's error cannot be trusted.
pub(crate) struct Doubts<'a> {
    plan: &'a Plan,
    bent: Vec<Vec<Size>>,
    lost: Vec<Vec<Size>>,
}

impl<'a> Doubts<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        let none = vec![Vec::new(); plan.observables.len()];
        Self { plan, bent: none.clone(), lost: none }
    }

    /// `covariance` is that of the `means`.
    pub fn examine(&mut self, size: Size, means: &[f64], covariance: &DMatrix<f64>, tangent: &Tangent) {
        let first_order = tangent.carry(covariance);
        for (k, second_order) in self.plan.second_order(size, means, covariance).into_iter().enumerate() {
            // The slopes of a formula that is constant in all but its rounding are themselves rounding.
            let allowed = SECOND_ORDER * first_order[(k, k)] + (ROUNDING * tangent.values[k]).powi(2);
            if tangent.is_lost(k, covariance) {
                self.lost[k].push(size);
            } else if second_order > allowed || second_order.is_nan() {
                self.bent[k].push(size);
            }
        }
    }

    pub fn cautions(&self) -> Vec<Caution> {
        let caution = |code, sizes: &[Vec<Size>], cause_and_cure: &str| {
            let affected = self.plan.observables.iter().zip(sizes).filter(|(_, sizes)| !sizes.is_empty());
            let affected: Vec<_> =
                affected.map(|(name, sizes)| format!("{name} at size {}", listed(sizes))).collect();
            let message =
                format!("The error of {} cannot be trusted: {cause_and_cure}.", affected.join(", and of "));
            (!affected.is_empty()).then(|| Caution::new(code, message))
        };
        let bent = "the formula is far from linear within the noise of its means, as when one of them is near zero. \
                    A column stands for its mean, so the mean of a square is mean(M^2), not M^2. If the formula is \
                    right, add samples";
        let lost = "the noise of the formula's terms cancels to their last digits. Subtract a typical value inside \
                    each mean, as in mean((E - 1000)^2), or give the covariances with more digits";
        [caution("formula_not_linear", &self.bent, bent), caution("formula_cancels", &self.lost, lost)]
            .into_iter()
            .flatten()
            .collect()
    }
}
