//! The distributions behind tests and intervals.

use statrs::distribution::{ChiSquared, ContinuousCDF};

/// The half-width of a 95% normal interval, in standard errors.
pub(crate) const Z95: f64 = 1.959_963_984_540_054;
/// A fit passes the χ² test if its p-value is at least this.
pub(crate) const PASS: f64 = 0.05;
/// A p-value below this is a misfit beyond doubt, even among many windows.
pub(crate) const CLEAR_MISFIT: f64 = 0.002;

fn chi_squared(dof: usize) -> ChiSquared {
    ChiSquared::new(dof.max(1) as f64).expect("the degrees of freedom are positive")
}

pub(crate) fn p_value(s: f64, dof: usize) -> f64 {
    if s.is_finite() { chi_squared(dof).sf(s.max(0.0)) } else { 0.0 }
}

/// The largest χ² that passes the test.
pub(crate) fn critical(dof: usize) -> f64 {
    let far = 10.0 + 3.0 * dof as f64;
    let excess = |s| PASS - p_value(s, dof);
    super::search::root(excess, [0.0, excess(0.0)], [far, excess(far)], 1e-12)
}

pub(crate) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
