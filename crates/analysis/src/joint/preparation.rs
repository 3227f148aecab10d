//! From the table to the points: how far its covariances can be trusted, and what a very long one is cut down to.

use super::expansion::{Expansion, State};
use super::formula::Formula;
use super::noise::{NoiseModel, NoiseParameters};
use super::points::Points;
use super::prior::Prior;
use crate::data::{Noise, Table, spread_out};
use crate::fit::Marginal;
use crate::numerics::statistics::{CLEAR_MISFIT, p_value};
use crate::status::SHARED_SAMPLES;
use crate::{Warning, WarningCode};

/// The most sizes, and the most means, that are fitted one by one: the time grows with their number.
const MAX_POINTS: usize = 100;
const MAX_MEANS: usize = 240;
/// The powers c that are tried for a correlation (N / M)^c between sizes that came without one.
const DECAYS: [f64; 5] = [16.0, 4.0, 2.0, 1.0, 0.5];
/// That form is a guess, so sizes are thinned until it correlates neighbours by no more than this.
const NEIGHBOUR_CORRELATION: f64 = 0.7;

pub(super) fn most_points(observables: usize) -> usize {
    MAX_POINTS.min(MAX_MEANS / observables)
}

pub(super) fn prepare(
    table: &Table,
    observables: &[usize],
    formula: &Formula,
    warnings: &mut Vec<Warning>,
) -> Points {
    let (n, m) = (table.sizes.len(), observables.len());
    let rows: Vec<usize> = (0..n).collect();
    let limit = most_points(m);
    let build = |rows: &[usize], noise| Points::new(table, rows, observables, noise, formula);
    if table.is_exact() {
        return build(&spread_out(&table.sizes, limit), Noise::Exact);
    }
    // An inverse covariance is too large by this factor on average, and its noise costs as much again.
    let inflation = |samples: usize, order: usize| (samples - 1) as f64 / (samples - order - 2) as f64;
    let order = m * n.min(limit);
    let mut points = match (table.noise, table.joint_samples) {
        (Noise::Full, samples) if samples >= 2 * order + 4 => {
            let mut points = build(&rows, Noise::Full);
            points.inflate(inflation(samples, order).powi(2));
            points
        }
        _ => match hidden_decay(table, observables, formula)
            .or((table.joint_samples < usize::MAX).then_some(1.0))
        {
            Some(decay) => {
                let span = (table.sizes[n - 1] / table.sizes[0]).ln();
                let count = 1 + (span * decay / -NEIGHBOUR_CORRELATION.ln()).round() as usize;
                let rows = spread_out(&table.sizes, count.min(60 / m).max(5 + usize::from(formula.constant)));
                warnings.push(correlated_sizes(table, decay, rows.len()));
                let mut points = build(&rows, Noise::Errors);
                points.decay = Some(decay);
                return points;
            }
            None if table.has_covariances() => build(&rows, Noise::Blocks),
            None => build(&rows, Noise::Errors),
        },
    };
    if n > limit {
        let curve = |(k, &observable): (usize, &usize)| {
            let alone = Points::new(table, &rows, &[observable], Noise::Errors, formula);
            let (fit, ratio) = (pilot(&alone, formula).1, alone.units[0] / points.units[k]);
            let constant = fit.constants.first().map_or(0.0, |constant| constant.mean);
            fit.curve.into_iter().map(move |power| (power + constant) * ratio)
        };
        let curve: Vec<f64> = observables.iter().enumerate().flat_map(curve).collect();
        points = points.pooled(&spread_out(&table.sizes, limit), &curve);
    }
    make_positive(points, warnings)
}

/// Rounding can leave a covariance that no noise has. Raising its diagonal can only overstate the noise.
fn make_positive(mut points: Points, warnings: &mut Vec<Warning>) -> Points {
    let least = NoiseParameters::least(points.observables);
    let mut raised = 0.0;
    for share in [1e-10, 1e-8, 1e-6, 1e-4, 1e-2, 1.0] {
        if NoiseModel::new(&points).whitener(&least, &mut None).is_some() {
            break;
        }
        points.raise_diagonal(0..points.logs.len(), (1.0 + share) / (1.0 + raised));
        raised = share;
    }
    if raised > 0.0 {
        let message = format!(
            "the covariance is singular as given, so the joint fit raises its variances by the share {raised:e}. \
             Give it with all its digits, or leave out an observable that repeats the others"
        );
        warnings.push(Warning::new(WarningCode::IllConditioned, message));
    }
    points
}

/// The power of the correlation between sizes that the residuals are likeliest under, unless that is none.
fn hidden_decay(table: &Table, observables: &[usize], formula: &Formula) -> Option<f64> {
    if formula.independent_sizes {
        return None;
    }
    let rows = spread_out(&table.sizes, MAX_POINTS);
    let mut alone: Vec<Points> =
        observables.iter().map(|&k| Points::new(table, &rows, &[k], Noise::Blocks, formula)).collect();
    // The observables may share their noise, so they count as one witness.
    let mut average = |decay: Option<f64>| {
        let one = |points: &mut Points| {
            (points.noise, points.decay) = (Noise::Errors, decay);
            pilot(points, formula)
        };
        let add = |[evidence, chi_square]: [f64; 2], (own, state): (f64, State)| {
            [evidence + own, chi_square + state.chi_square]
        };
        alone.iter_mut().map(one).fold([0.0; 2], add).map(|sum| sum / observables.len() as f64)
    };
    let independent = average(None)[0];
    let fits = DECAYS.map(|decay| (average(Some(decay)), decay));
    let ([evidence, chi_square], decay) = fits.into_iter().max_by(|a, b| a.0[0].total_cmp(&b.0[0]))?;
    // A correlation also soaks up a smooth misfit, but then leaves too much scatter from size to size.
    (evidence - independent > SHARED_SAMPLES.ln() && p_value(chi_square, rows.len() - 2) > CLEAR_MISFIT)
        .then_some(decay)
}

/// A smooth curve through the points: the fit for middling exponents of strong corrections, with the likeliest
/// discrepancy.
pub(super) fn pilot(points: &Points, formula: &Formula) -> (f64, State) {
    let noise = NoiseModel::new(points);
    let mut likelihood = Marginal::new(Expansion::new(&noise, Prior::DENSE, formula));
    let middle = likelihood.at(&[], None, f64::MIN).1;
    let with_discrepancy = |step: u32| {
        let mut state = middle.clone();
        state.hyper.noise = NoiseParameters {
            discrepancy: f64::from(step) / 10.0,
            ..NoiseParameters::least(points.observables)
        };
        (likelihood.solve(&mut state), state)
    };
    (0..=10).map(with_discrepancy).max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((0.0, middle))
}

fn correlated_sizes(table: &Table, decay: f64, kept: usize) -> Warning {
    let of = table.sizes.len();
    let thinned = if kept < of { format!(", and keeps {kept} of the {of} sizes") } else { String::new() };
    let remedy = format!("the joint fit takes sizes N < M as correlated by (N/M)^{decay}{thinned}");
    let message = if table.joint_samples < usize::MAX {
        format!(
            "too few samples or batches stand behind the covariance between sizes to invert it, so {remedy}"
        )
    } else {
        format!(
            "the means scatter less from size to size than their errors say, as when the same samples serve several \
             sizes. So {remedy}, and a small S proves little. Give the covariance between sizes, or draw new \
             samples for each size; if they share none, say so with --independent-sizes"
        )
    };
    Warning::new(WarningCode::CorrelatedSizes, message)
}
