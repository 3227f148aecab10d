//! The means in scaling coordinates, beside the fit.

use std::collections::HashMap;

use super::curve::{Curve, Point};
use super::curves::{Curves, Form};
use super::model::Prediction;
use super::nodes::Node;
use super::{Collapse, CollapsedPoint, FunctionPoint, span};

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
        let fit = predicted.get(&point.row);
        CollapsedPoint {
            row: point.row,
            size,
            x: (point.x - at.critical_point) * size.powf(at.inverse_nu),
            y: scaled(point.y),
            error: error / point.gain.abs() / size.powf(power),
            corrected: fit.map(|[whole, leading]| scaled(point.y - whole + leading)),
            residual: fit.map(|[whole, _]| (point.y - whole) / error * point.gain.signum()),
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

/// Where the fit is furthest from a mean, and how far, in all the errors that it allows for but their common scale.
pub(super) fn worst_residual(fitted: &Curves, fit: &Prediction) -> (String, f64) {
    let (scan, at) = (fitted.scan, &fit.state.at);
    let scale = if fit.form.prior.has_errors { 1.0 } else { at.error_scale };
    let of = |curve: &Curve| {
        let node = |p: &Point| Node {
            observable: curve.observable,
            size: curve.size,
            x: p.x,
            y: p.y,
            shared_error: 0.0,
        };
        let predicted = fit.at(&curve.points.iter().map(node).collect::<Vec<_>>());
        let discrepancy = fit.form.prior.discrepancy(at, curve.observable, curve.size);
        let residuals = curve.points.iter().zip(predicted);
        let residuals = residuals
            .map(|(p, [whole, _])| (p.row, (p.y - whole).abs() / (scale * p.error).hypot(discrepancy)));
        let (row, residual) = residuals.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some((format!("{} at {}", fitted.observables[curve.observable].name, scan.place(row)), residual))
    };
    fitted.curves.iter().filter_map(of).max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
