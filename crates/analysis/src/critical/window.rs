//! The part of a scan that is fitted.

use super::curve::Curve;
use super::curves::Curves;
use super::prior::Guide;
use super::{nodes, span};

/// The critical region reaches this many times as far as its core. Beyond it the curves have settled into their tails,
/// which tell little but are precise, and where the analytic corrections are at their largest.
const REGION: f64 = 2.0;
/// The narrower window has the core, and at most this share of each curve's points.
const NARROWER_SHARE: f64 = 0.6;

/// How many times narrower a curve is than that of the largest size.
fn stretch(curve: &Curve, guide: &Guide) -> f64 {
    (curve.size / guide.size).powf(guide.log_inverse_nu[0].exp())
}

/// The critical region, or as much of it as the sampler can afford.
pub(super) fn critical_region<'a>(all: &Curves<'a>, guide: &Guide) -> Curves<'a> {
    let [centre, half_width] = guide.critical_point;
    let is_affordable = |curves: &Curves| nodes::needed(curves) <= nodes::budget(all.observables.len());
    let within = |reach: f64| {
        all.with(all.curves.iter().map(|curve| curve.around(centre, reach / stretch(curve, guide))))
    };
    let reaches = |curve: &Curve| curve.range().map(|end| (end - centre).abs() * stretch(curve, guide));
    let mut too_wide =
        (REGION * guide.core + 2.0 * half_width).min(1.01 * span(all.curves.iter().flat_map(reaches))[1]);
    if is_affordable(&within(too_wide)) {
        return within(too_wide);
    }
    // No window is so narrow that it could miss the critical point, or the shape of the curves.
    let mut reach = (2.0 * half_width).max(too_wide / 10.0).min(too_wide);
    for _ in 0..6 {
        let middle = (reach * too_wide).sqrt();
        *(if is_affordable(&within(middle)) { &mut reach } else { &mut too_wide }) = middle;
    }
    within(reach)
}

pub(super) fn narrower<'a>(curves: &Curves<'a>, guide: &Guide) -> Curves<'a> {
    let centre = guide.critical_point[0];
    curves.with(curves.curves.iter().map(|curve| {
        let mut distances: Vec<f64> = curve.points.iter().map(|point| (point.x - centre).abs()).collect();
        distances.sort_by(f64::total_cmp);
        let share = distances[(NARROWER_SHARE * distances.len() as f64).ceil() as usize - 1];
        curve.around(centre, share.min(guide.core / stretch(curve, guide)))
    }))
}
