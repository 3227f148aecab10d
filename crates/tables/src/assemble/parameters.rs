//! Columns of raw samples that were set, not measured, as only all their rows show: a temperature, or a chain's label.

use std::collections::{BTreeMap, BTreeSet};

use super::stream::{MOST_SETTINGS, SampleRows};
use crate::options::ReadOptions;
use crate::point::Point;
use crate::schema::{Column, Schema};
use crate::table::Caution;

/// Fewer samples than this may all rise by chance.
const FEWEST_IN_A_TREND: u64 = 8;

/// The positions among the schema's observables of those that are left to fit.
pub(super) fn measured_columns(
    points: &BTreeMap<Point, SampleRows>,
    schema: &Schema,
    options: &ReadOptions,
    cautions: &mut Vec<Caution>,
) -> Vec<usize> {
    let names = BTreeSet::from_iter(points.values().flat_map(|rows| rows.settings.keys()));
    cautions.extend(names.into_iter().filter_map(|name| doubt_about_setting(name, points)));
    let columns: Vec<&Column> = schema.observables.iter().map(|&column| &schema[column]).collect();
    let sampled: Vec<&SampleRows> = points.values().filter(|rows| rows.samples() > 0).collect();
    match (&options.observables, &schema.derivation) {
        (None, None) if sampled.len() > 1 => return leave_out_constants(&sampled, &columns, cautions),
        // A formula takes the mean of a parameter as readily as its value.
        (None, Some(_)) => {
            let varying = sampled.iter().fold(0, |bits, rows| bits | rows.trends.rises | rows.trends.falls);
            for (_, name) in
                columns.iter().enumerate().filter(|(k, own)| own.hints.control && varying >> k & 1 == 1)
            {
                cautions.push(Caution::guess(format!(
                    "{name} varies among the samples of a size, and the formulas average over it. If it is a parameter, \
                     pass --series-by {name}. If not, list what to fit in --observables."
                )));
            }
        }
        _ => {}
    }
    (0..columns.len()).collect()
}

/// Samples at two values of a parameter must not be averaged unnoticed.
fn doubt_about_setting(name: &str, points: &BTreeMap<Point, SampleRows>) -> Option<Caution> {
    let all = || points.iter().filter_map(|(point, rows)| Some((point, &rows.settings.get(name)?.1)));
    let (point, values) = all().find(|(_, values)| values.len() > 1)?;
    let message = format!(
        "At size {point}, samples with {name} = {} and {name} = {} are averaged together. If {name} is a parameter, \
         pass --series-by {name}. If not, skip it with `_` in --columns.",
        values[0], values[1]
    );
    all().all(|(_, values)| values.len() <= MOST_SETTINGS).then(|| Caution::new("parameters_mixed", message))
}

fn leave_out_constants(
    points: &[&SampleRows],
    columns: &[&Column],
    cautions: &mut Vec<Caution>,
) -> Vec<usize> {
    let moments: Vec<_> = points.iter().filter_map(|rows| rows.means_and_spreads()).collect();
    let is_fixed = |k: usize| moments.iter().all(|(_, spreads)| spreads[k] == 0.0);
    let is_same_at_every_size = |k: usize| {
        moments.array_windows().all(|[(means, spreads), (other_means, other_spreads)]| {
            let gaps = [means[k] - other_means[k], spreads[k] - other_spreads[k]];
            gaps.iter().all(|gap| gap.abs() <= 1e-9 * spreads[k])
        })
    };
    let is_sampled = points.iter().all(|rows| rows.rows > 1) && !(0..columns.len()).all(is_fixed);
    let (constant, measured): (Vec<usize>, Vec<usize>) =
        (0..columns.len()).partition(|&k| is_fixed(k) && (is_sampled || is_same_at_every_size(k)));
    for k in constant {
        let (name, scope) = (columns[k], if is_same_at_every_size(k) { "" } else { " of a size" });
        let message = format!(
            "The column {name} is left out, as it is the same in every row{scope}. To fit it, list it in --observables."
        );
        cautions.push(Caution::new("column_left_out", message));
    }

    let never_turns = |&&k: &&usize| {
        points.iter().all(|rows| rows.pool.is_some() && (rows.trends.rises ^ rows.trends.falls) >> k & 1 == 1)
            && points.iter().map(|rows| rows.rows - 1).sum::<u64>() >= 2 * FEWEST_IN_A_TREND
    };
    let is_alike =
        |k: usize| is_same_at_every_size(k) && !measured.iter().all(|&other| is_same_at_every_size(other));
    let mut suspects: Vec<&usize> =
        measured.iter().filter(|&&k| columns[k].hints.control || is_alike(k)).collect();
    // Along a scan the observables go one way too, and the parameter is usually written before them.
    if suspects.is_empty() {
        suspects.extend(measured.iter().find(never_turns));
    }
    for name in suspects.into_iter().map(|&k| columns[k]) {
        cautions.push(Caution::guess(format!(
            "{name} is fitted as an observable. If it is a parameter, samples at its several values are being mixed: \
             pass --series-by {name}. If it tells chains apart, pass --chain-by {name}. If neither, choose what to \
             fit with --observables."
        )));
    }
    measured
}
