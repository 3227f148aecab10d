//! The means in scaling coordinates, beside the fit.

use std::collections::HashMap;

use super::curve::{Curve, Point};
use super::curves::{Curves, Form};
use super::model::Prediction;
use super::nodes::Node;
use super::status::Outlier;
use super::{Collapse, CollapsedPoint, FunctionPoint, span};
use crate::numerics::statistics::median;

/// The points at which the scaling function is given.
const FUNCTION_POINTS: usize = 201;

/// The collapse of one observable: of all its selected means, of which those in `fitted` were fitted.
pub(super) fn collapse(all: &Curves, fitted: &Curves, k: usize, fit: &Prediction) -> Collapse {
    let (observable, at, prior) = (&all.observables[k], &fit.state.at, &fit.form.prior);
    let power = if observable.form == Form::Dimensionless { 0.0 } else { fit.state.results[k].mean };
    let node = |size: f64, x: f64| Node { observable: k, size, x, y: 0.0, shared_error: 0.0 };
    let is_own = |curve: &&Curve| curve.observable == k;
    let points_of = |curves: &Curves| -> Vec<(f64, Point)> {
        let own = curves.curves.iter().filter(is_own);
        own.flat_map(|curve| curve.points.iter().map(|&point| (curve.size, point))).collect()
    };
    let inside = points_of(fitted);
    let predicted = fit.at(&inside.iter().map(|(size, point)| node(*size, point.x)).collect::<Vec<_>>());
    let predicted: HashMap<usize, [f64; 2]> =
        inside.iter().map(|(_, point)| point.row).zip(predicted).collect();

    let place = |(size, point): (f64, Point)| {
        let scaled = |y: f64| observable.restore(y) / size.powf(power);
        let error = point.stated_error * if prior.has_errors { 1.0 } else { at.error_scale };
        let own = error * point.error / point.stated_error / observable.scatter.widening();
        let allowed = own.hypot(prior.discrepancy(at, k, size));
        let fit = predicted.get(&point.row);
        CollapsedPoint {
            row: point.row,
            size,
            x: (point.x - at.critical_point) * size.powf(at.inverse_nu),
            y: scaled(point.y),
            error: error / point.gain.abs() / size.powf(power),
            corrected: fit.map(|[whole, leading]| scaled(point.y - whole + leading)),
            residual: fit.map(|[whole, _]| (point.y - whole) / allowed * point.gain.signum()),
        }
    };
    let mut points: Vec<CollapsedPoint> = points_of(all).into_iter().map(place).collect();
    points
        .retain(|p| [p.x, p.y, p.error].into_iter().chain(p.corrected).chain(p.residual).all(f64::is_finite));

    // Evenly spaced in w, in which the function is smooth.
    let stretch = prior.largest_size.powf(at.inverse_nu);
    let ws = points
        .iter()
        .filter(|point| point.residual.is_some())
        .map(|point| (point.x / stretch / at.width).asinh());
    let [low, high] = span(ws);
    let t = |i: usize| at.width * (low + (high - low) * i as f64 / (FUNCTION_POINTS - 1) as f64).sinh();
    let nodes: Vec<Node> =
        (0..FUNCTION_POINTS).map(|i| node(prior.largest_size, at.critical_point + t(i))).collect();
    let function = fit.at(&nodes).into_iter().enumerate().map(|(i, [_, leading])| FunctionPoint {
        x: t(i) * stretch,
        y: observable.restore(leading) / prior.largest_size.powf(power),
    });
    let function = function.filter(|point| point.x.is_finite() && point.y.is_finite()).collect();
    Collapse { observable: observable.name.clone(), power, points, function }
}

/// The mean that stands out most from the fit. An outlier inflates the fitted scale of the errors, so it is measured
/// against the median residual instead.
pub(super) fn worst_residual(fitted: &Curves, fit: &Prediction) -> Option<Outlier> {
    /// The median of the absolute value of a unit normal.
    const MEDIAN_DEVIATION: f64 = 0.6745;
    let mut all = Vec::new();
    for &Curve { observable, size, ref points } in &fitted.curves {
        let nodes: Vec<Node> =
            points.iter().map(|p| Node { observable, size, x: p.x, y: p.y, shared_error: 0.0 }).collect();
        let discrepancy = fit.form.prior.discrepancy(&fit.state.at, observable, size);
        for (point, [whole, _]) in points.iter().zip(fit.at(&nodes)) {
            all.push(((point.y - whole).abs() / point.error.hypot(discrepancy), observable, point.row));
        }
    }
    let &(errors, observable, row) = all.iter().max_by(|a, b| a.0.total_cmp(&b.0))?;
    let typical = median(all.iter().map(|own| own.0).collect())? / MEDIAN_DEVIATION;
    let place = format!("{} at {}", fitted.observables[observable].name, fitted.scan.place(row));
    Some(Outlier { place, errors, typical: typical.max(1.0) })
}
