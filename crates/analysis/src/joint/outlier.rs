//! The size, if any, that lies far off the fit of all the others. It is named, never dropped.

use statrs::distribution::{ContinuousCDF, FisherSnedecor};

use super::expansion::Expansion;
use super::formula::Formula;
use super::noise::{NoiseModel, NoiseParameters};
use super::points::Points;
use super::prior::Prior;
use crate::fit::Marginal;
use crate::numerics::statistics::p_value;
use crate::status::OUTLIER;

/// The smallest sizes are expected to depart from a sum of powers.
const SMALL_SIZES: usize = 2;
/// Without the size, χ² must fall under this many times its degrees of freedom. Otherwise the fixed ω of this rough fit
/// are what fails, as they do for very precise data, and most at the largest size.
const CURED: f64 = 4.0;
/// A mean whose variance is raised this much has no say.
const SILENCED: f64 = 1e12;

/// The size, and its distance in units of its errors.
pub(super) fn find(points: &Points, formula: &Formula) -> Option<(f64, f64)> {
    let (n, m) = (points.logs.len(), points.observables);
    // With the errors as they are stated: a discrepancy or a scale would hide the outlier.
    let chi_square = |points: &Points| {
        let noise = NoiseModel::new(points);
        let mut likelihood = Marginal::new(Expansion::new(&noise, Prior::DENSE, formula));
        let mut state = likelihood.at(&[], None, f64::MIN).1;
        state.hyper.noise = NoiseParameters::least(m);
        likelihood.solve(&mut state);
        state.chi_square
    };
    let (whole, level) = (chi_square(points), OUTLIER / n as f64);
    if p_value(whole, m) > level || points.decay.is_some() {
        return None;
    }
    let without = |i: usize| {
        let mut rest = points.clone();
        rest.raise_diagonal(i..i + 1, SILENCED);
        (chi_square(&rest), i)
    };
    let (rest, i) = (0..n).map(without).min_by(|a, b| a.0.total_cmp(&b.0))?;
    // It must stand out against its errors, and against the scatter of the others too.
    let dof = ((n - 2) * m - 1) as f64;
    let ratio = Some((whole - rest) / m as f64 / (rest / dof)).filter(|ratio| *ratio > 0.0)?;
    let stands_out = p_value(whole - rest, m) < level
        && FisherSnedecor::new(m as f64, dof).ok()?.sf(ratio.min(1e100)) < level;
    (stands_out && rest < CURED * dof && i >= SMALL_SIZES).then(|| (points.sizes[i], (whole - rest).sqrt()))
}
