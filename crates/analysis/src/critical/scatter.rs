//! How the points scatter about a smooth curve, which needs no scaling form, and what that says of their errors.

use super::curve::{Curve, Point};
use super::polynomial::Expansion;
use super::span;
use crate::numerics::statistics::{median, p_value};

/// The scatter is measured in stretches of about this many points, about a polynomial with this many terms.
const STRETCH: usize = 11;
const TERMS: usize = 5;
/// A stretch is too rough or too smooth at this p-value. Most stretches, and two, must agree.
const UNLIKELY: f64 = 0.02;
/// Errors that are off by less than this factor are left to the fit's own scale.
const NOTABLE: f64 = 1.5;
/// The variance in two more terms of the polynomial, over that which remains, is under this where both are noise.
const PLATEAU: f64 = 3.0;
/// The error of points that are too few to show their scatter, as a share of the range. The fit scales it.
const GUESSED_ERROR: f64 = 3e-4;
/// The scatter misses any noise that neighbours share, so an error that is taken from it is this many times larger.
const UNSEEN: f64 = 2.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scatter {
    /// Nothing speaks against the errors.
    AsStated,
    /// The points scatter this many times more than their errors say.
    Wider(f64),
    /// The curves are far too smooth for independent errors: the points scatter by this share of them.
    Smooth(f64),
    /// No errors were given, and the scatter stands in for them.
    Measured,
}

impl Scatter {
    pub fn widening(self) -> f64 {
        match self {
            Self::Wider(factor) => factor,
            Self::Measured => UNSEEN,
            _ => 1.0,
        }
    }
}

/// Gives every point of one observable an error of at least `least`, and says how the scatter compares.
pub(super) fn settle_errors(curves: &mut [Curve], least: f64) -> Scatter {
    let least_positive =
        |points: &[Point]| span(points.iter().map(|p| p.error).filter(|&error| error > 0.0))[0];
    let overall = span(curves.iter().map(|curve| least_positive(&curve.points)))[0];
    let scatter = if overall.is_finite() {
        // A count of 0 has an error of 0, and is about as uncertain as a count of 1.
        for curve in curves.iter_mut() {
            let own = least_positive(&curve.points);
            let zeros = curve.points.iter_mut().filter(|point| point.error == 0.0);
            zeros.for_each(|point| point.error = if own.is_finite() { own } else { overall });
        }
        compare(curves)
    } else {
        measure(curves);
        Scatter::Measured
    };
    for point in curves.iter_mut().flat_map(|curve| &mut curve.points) {
        point.stated_error = point.error.max(least);
        point.error = point.stated_error * scatter.widening();
    }
    scatter
}

/// Nearly equal runs of successive indices.
fn stretches(points: usize) -> impl Iterator<Item = std::ops::Range<usize>> {
    let count = ((points + STRETCH / 2) / STRETCH).max(1);
    (0..count).map(move |i| i * points / count..(i + 1) * points / count)
}

fn compare(curves: &[Curve]) -> Scatter {
    let expand =
        |points: &[Point]| Expansion::new(points.iter().map(|p| [p.x, p.y, p.error.max(1e-100)]), TERMS + 2);
    // A saturated stretch is smooth whatever its runs.
    let varies = |points: &&[Point]| points.windows(2).all(|pair| pair[0].y != pair[1].y);
    let all = curves.iter().flat_map(|curve| stretches(curve.points.len()).map(|range| &curve.points[range]));
    let expansions: Vec<Expansion> =
        all.filter(varies).map(expand).filter(|e| e.misfit(TERMS).1 >= 2).collect();
    let p_values: Vec<f64> =
        expansions.iter().map(|e| e.misfit(TERMS)).map(|(s, dof)| p_value(s, dof)).collect();
    let are_most = |count: usize| count >= 2 && 2 * count > p_values.len();
    let typical = |of: &dyn Fn(&Expansion) -> Option<f64>| median(expansions.iter().filter_map(of).collect());
    let variance = |e: &Expansion, terms: usize| match e.misfit(terms) {
        (_, 0 | 1) => None,
        // The median of χ² is about its degrees of freedom less 2/3.
        (s, dof) => Some(s / (dof as f64 - 2.0 / 3.0)),
    };
    let ratio = typical(&|e| variance(e, TERMS)).map_or(1.0, f64::sqrt);
    // A coarse grid leaves some of the curve's own shape in the residuals, and more terms take that out.
    let is_noise = typical(&|e| {
        let explained = (e.misfit(TERMS).0 - e.misfit(TERMS + 2).0) / 2.0;
        Some(explained / variance(e, TERMS + 2)?)
    })
    .is_some_and(|gain| gain < PLATEAU);
    if ratio < 1.0 / NOTABLE && are_most(p_values.iter().filter(|&&p| p > 1.0 - UNLIKELY).count()) {
        Scatter::Smooth(ratio)
    } else if ratio > NOTABLE && is_noise && are_most(p_values.iter().filter(|&&p| p < UNLIKELY).count()) {
        Scatter::Wider(ratio)
    } else {
        Scatter::AsStated
    }
}

/// Sets each error to the scatter nearby.
fn measure(curves: &mut [Curve]) {
    for curve in curves {
        let count = curve.points.len();
        let variances: Vec<f64> = (0..count)
            .map(|i| {
                let first = i.saturating_sub(STRETCH / 2).min(count.saturating_sub(STRETCH));
                let near = &curve.points[first..count.min(first + STRETCH)];
                let terms = (TERMS + 2).min(near.len().saturating_sub(4).max(near.len() * 3 / 5));
                let (s, dof) = Expansion::new(near.iter().map(|p| [p.x, p.y, 1.0]), terms).misfit(terms);
                if terms < 3 { GUESSED_ERROR.powi(2) } else { s / dof as f64 }
            })
            .collect();
        // Each variance rests on few points, and one that is low by chance would carry the fit.
        for (i, point) in curve.points.iter_mut().enumerate() {
            let near = &variances[i.saturating_sub(STRETCH / 2)..count.min(i + STRETCH / 2 + 1)];
            point.error = (near.iter().sum::<f64>() / near.len() as f64).sqrt();
        }
    }
}
