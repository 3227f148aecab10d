//! The part of a scan that is fitted.

use super::curve::Curve;
use super::curves::Curves;
use super::prior::Guide;
use super::{nodes, span};

/// All of the curves if the sampler can afford them, or else the widest range of the scaling variable that it can.
pub(super) fn affordable<'a>(all: &Curves<'a>, guide: Guide) -> Curves<'a> {
    let is_affordable = |curves: &Curves| nodes::needed(curves) <= nodes::budget(all.observables.len());
    if is_affordable(all) {
        return all.clone();
    }
    let Guide { critical_point: [centre, half_width], log_inverse_nu } = guide;
    let inverse_nu = log_inverse_nu[0].exp();
    let stretch = |curve: &Curve| (curve.size / all.largest().0).powf(inverse_nu);
    let within =
        |reach: f64| all.with(all.curves.iter().map(|curve| curve.around(centre, reach / stretch(curve))));
    let reaches =
        all.curves.iter().flat_map(|curve| curve.range().map(|end| (end - centre).abs() * stretch(curve)));
    let mut too_wide = span(reaches)[1];
    // No window is so narrow that it could miss the critical point, or the shape of the curves.
    let mut reach = (2.0 * half_width).max(too_wide / 30.0).min(too_wide);
    for _ in 0..8 {
        let middle = (reach * too_wide).sqrt();
        *(if is_affordable(&within(middle)) { &mut reach } else { &mut too_wide }) = middle;
    }
    within(reach)
}

/// The points of each curve that are nearest to `centre`, three fifths of them.
pub(super) fn narrower<'a>(curves: &Curves<'a>, centre: f64) -> Curves<'a> {
    curves.with(curves.curves.iter().map(|curve| {
        let mut distances: Vec<f64> = curve.points.iter().map(|point| (point.x - centre).abs()).collect();
        distances.sort_by(f64::total_cmp);
        curve.around(centre, distances[(3 * distances.len()).div_ceil(5) - 1])
    }))
}
