//! The test that series agree.

use crate::numerics::search::root;
use crate::numerics::statistics::{Z95, p_value};
use crate::{Agreement, Measured};

/// A χ² of estimates, each of which counts as normal on either side of its value. Their intervals allow for
/// corrections, which do not scatter, so like series fail less often than the p-value says.
#[derive(Default)]
pub(crate) struct Tension {
    chi_square: f64,
    dof: usize,
}

/// How far `x` lies from an estimate, and the standard error on that side.
fn distance(estimate: &Measured, x: f64) -> (f64, f64) {
    let reach = (estimate.interval[usize::from(x > estimate.value)] - estimate.value).abs();
    (x - estimate.value, (reach / Z95).max(1e-14 * x.abs()).max(1e-150))
}

impl Tension {
    /// Adds estimates of one number.
    pub fn among(&mut self, estimates: &[Measured]) {
        let slope = |x: f64| {
            estimates.iter().map(|own| distance(own, x)).map(|(d, sigma)| d / sigma / sigma).sum::<f64>()
        };
        let values = || estimates.iter().map(|own| own.value);
        let [low, high] = [values().fold(f64::MAX, f64::min), values().fold(f64::MIN, f64::max)];
        let best = if low < high { root(slope, [low, slope(low)], [high, slope(high)], 0.0) } else { low };
        estimates.iter().for_each(|estimate| self.between(estimate, best));
        self.dof -= usize::from(!estimates.is_empty());
    }

    /// Adds an estimate and the value that it should hold.
    pub fn between(&mut self, estimate: &Measured, value: f64) {
        let (distance, sigma) = distance(estimate, value);
        (self.chi_square, self.dof) = (self.chi_square + (distance / sigma).powi(2), self.dof + 1);
    }

    pub fn agreement(&self) -> Agreement {
        Agreement { p_value: p_value(self.chi_square, self.dof) }
    }
}
