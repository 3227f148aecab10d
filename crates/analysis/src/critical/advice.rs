//! What to simulate next.
//!
//! Each candidate is a set of points as precise as those of the largest size. Its worth is the Fisher information that
//! it would add on the critical point and 1/ν, with the scaling functions and their corrections integrated out.

use super::curve::Curve;
use super::curves::Curves;
use super::model::{Prediction, ScalingForm};
use super::nodes::{Node, error_at, level_share};
use super::{Advice, Options, span};
use crate::fit::Model;
use crate::numerics::LeastSquares;

/// The points that stand for a candidate's curve.
const POINTS: usize = 7;
/// The ranges that are tried, as multiples of the present one in the scaling variable.
const RANGES: [f64; 3] = [0.5, 1.0, 1.5];
/// A candidate is named if it takes this share off the intervals.
const WORTHWHILE: f64 = 0.05;
/// No smaller size is advised, as the corrections there are beyond any expansion.
const LEAST_SIZE: f64 = 4.0;

/// The standard errors of the critical point and of 1/ν, with these curves of nodes and errors added.
fn errors_with(fit: &Prediction, added: &[Vec<(Node, f64)>], fitted: &Curves) -> Option<[f64; 2]> {
    let (at, prior) = (&fit.state.at, &fit.form.prior);
    let mut data = (*fit.form.data).clone();
    added.iter().for_each(|curve| data.add_curve(curve, level_share(fitted, curve[0].0.observable, POINTS)));
    let step = 1e-4 * (prior.range[1] - prior.range[0]);
    let [below, above] = [-step, step].map(|step| {
        fit.at(&data.nodes.iter().map(|&node| Node { x: node.x + step, ..node }).collect::<Vec<_>>())
    });
    let mut form = ScalingForm::new((**prior).clone(), data);
    let (whitener, columns) = (form.whitener(&fit.state)?, form.columns());
    let mut problem = LeastSquares::new(columns + 2, form.data.nodes.iter().map(|_| 0));
    problem.clear();
    for (i, node) in form.data.nodes.iter().enumerate() {
        let (row, slope) = (problem.data_row(i), (above[i][0] - below[i][0]) / (2.0 * step));
        form.write_columns(at, node, row);
        row[columns] = -slope;
        row[columns + 1] = slope * (node.x - at.critical_point) * (node.size / prior.largest_size).ln();
    }
    problem.reduce(&whitener);
    Some([columns, columns + 1].map(|column| problem.marginal(column).sigma))
}

/// `size` as a whole number of the same parity as all the others, if they are such.
fn like(sizes: &[f64], size: f64) -> f64 {
    match [0.0, 1.0].into_iter().find(|&parity| sizes.iter().all(|own| own % 2.0 == parity)) {
        Some(parity) => ((size - parity) / 2.0).round() * 2.0 + parity,
        None if sizes.iter().all(|own| own.fract() == 0.0) => size.round(),
        None => size,
    }
}

/// A temperature or a probability cannot pass through zero, so a scan of positive values is advised no others.
fn keeping_sign(curves: &Curves, range: [f64; 2]) -> [f64; 2] {
    let least = span(curves.curves.iter().map(|curve| curve.range()[0]))[0];
    if least > 0.0 { [range[0].max(least / 4.0), range[1].max(least / 2.0)] } else { range }
}

/// The range with its ends rounded to a twentieth of its width or less, and in words.
fn rounded(control: &str, range: [f64; 2]) -> ([f64; 2], String) {
    let digits = (1.3 - (range[1] - range[0]).log10()).ceil().clamp(0.0, 17.0) as usize;
    let [low, high] = range.map(|end| format!("{end:.digits$}"));
    (
        [low.parse().unwrap_or(range[0]), high.parse().unwrap_or(range[1])],
        format!("{control} from {low} to {high}"),
    )
}

/// The simulations that would narrow the result, the best first. `fits` are for a few draws of the posterior.
pub(super) fn to_narrow(fitted: &Curves, fits: &[Prediction], options: &Options) -> Vec<Advice> {
    let (sizes, (largest, [low, high])) = (fitted.sizes(), fitted.largest());
    let (scan, Some(first)) = (fitted.scan, fits.first()) else { return Vec::new() };
    let (centre, inverse_nu) = (first.state.at.critical_point, first.state.at.inverse_nu);
    let models: Vec<&Curve> = (0..fitted.observables.len()).filter_map(|k| fitted.of(k).pop()).collect();
    let mean_errors = |added: &[Vec<(Node, f64)>]| {
        let all = fits.iter().map(|fit| errors_with(fit, added, fitted)).collect::<Option<Vec<_>>>()?;
        Some([0, 1].map(|i| all.iter().map(|errors| errors[i] * errors[i]).sum::<f64>().sqrt()))
    };
    let Some(now) = mean_errors(&[]) else { return Vec::new() };
    // Far beyond what was scanned, the control parameter may have no meaning.
    let scanned = span(fitted.curves.iter().map(|curve| (curve.range()[1] - curve.range()[0]) / 2.0))[1];
    let is_free = [options.critical_point.is_none(), options.nu.is_none()];

    let consider = |new: Vec<f64>, samples: f64, what: String| {
        let (reference, count) = (new[new.len() - 1], models[0].points.len());
        let narrowing = (largest / reference).powf(inverse_nu);
        let with_range = |factor: f64| {
            let reach = factor * ((high - low) / 2.0 * narrowing).min(scanned);
            let mut added = Vec::new();
            for (model, &size) in models.iter().flat_map(|model| new.iter().map(move |size| (model, size))) {
                let independent =
                    if fitted.shares_runs(model.observable) { 1.0 } else { model.points.len() as f64 };
                // The observables come from the same runs, so together they count for no more than one.
                let weight = samples * independent / (POINTS * models.len()) as f64;
                let point = |i: usize| {
                    let t = reach * (2.0 * i as f64 / (POINTS - 1) as f64 - 1.0);
                    let error = error_at(model, centre + t * (size / model.size).powf(inverse_nu));
                    let power = first.state.at.shapes[model.observable].power;
                    let node =
                        Node { observable: model.observable, size, x: centre + t, y: 0.0, shared_error: 0.0 };
                    (node, error * (size / model.size).powf(power) / weight.sqrt())
                };
                added.push((0..POINTS).map(point).collect());
            }
            let then = mean_errors(&added)?;
            let left = [0, 1].map(|i| if is_free[i] { then[i] / now[i] } else { 1.0 });
            (left[0] * left[1]).is_finite().then_some((left, reach))
        };
        let (left, reach) = RANGES
            .into_iter()
            .filter_map(with_range)
            .min_by(|a, b| (a.0[0] * a.0[1]).total_cmp(&(b.0[0] * b.0[1])))?;
        let (range, words) =
            rounded(scan.control_name(), keeping_sign(fitted, [centre - reach, centre + reach]));
        let gains =
            ["the critical point", "1/ν"].into_iter().zip(left).filter(|(_, left)| *left < 1.0 - WORTHWHILE);
        let gains: Vec<String> = gains
            .map(|(name, left)| {
                format!("{name} by about {:.0}%", 5.0 * (20.0 * (1.0 - left)).round().min(19.0))
            })
            .collect();
        let message = format!("{what}, at {count} values of {words}, would narrow {}.", gains.join(" and "));
        (!gains.is_empty()).then_some((left[0] * left[1], Advice { sizes: new, range, message }))
    };
    let name = scan.size_name();
    let new_size =
        |size: f64| consider(vec![size], 1.0, format!("{name} = {size}, as precise as {name} = {largest}"));
    let last_two = sizes[sizes.len() - 2..].to_vec();
    let more = format!("Three times the present samples of {name} = {} and {}", last_two[0], last_two[1]);
    let smaller =
        Some(like(&sizes, sizes[0] / 2.0)).filter(|&size| size >= LEAST_SIZE && sizes[0] == scan.sizes()[0]);
    let candidates =
        [new_size(like(&sizes, 2.0 * largest)), consider(last_two, 3.0, more), smaller.and_then(new_size)];
    let mut found: Vec<(f64, Advice)> = candidates.into_iter().flatten().collect();
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    found.into_iter().map(|(_, advice)| advice).collect()
}

/// A wider scan, where this one shows no transition: on the side of `hint`, if that lies outside it.
pub(super) fn to_find(curves: &Curves, hint: f64) -> Advice {
    let (sizes, (largest, [low, high])) = (curves.sizes(), curves.largest());
    let range = match hint {
        _ if hint < low => [2.0 * low - high, low],
        _ if hint > high => [high, 2.0 * high - low],
        _ => [2.0 * low - high, 2.0 * high - low],
    };
    let (range, words) = rounded(curves.scan.control_name(), keeping_sign(curves, range));
    let name = curves.scan.size_name();
    let message = format!(
        "{name} = {} and {largest}, at {words}, would show whether a transition lies there.",
        sizes[0]
    );
    Advice { sizes: vec![sizes[0], largest], range, message }
}
