//! Columns that were set, not measured: a temperature, or the label of a chain.

use super::chains::SampleRows;
use crate::names::is_control_parameter;
use crate::table::Caution;

/// Fewer samples than this may all rise by chance.
const FEWEST_IN_A_TREND: u64 = 8;

/// The positions among `names` of the columns that are left to fit. `sizes` has the rows of two sizes or more.
pub(super) fn measured_columns(
    sizes: &[&SampleRows],
    names: &[String],
    cautions: &mut Vec<Caution>,
) -> Vec<usize> {
    let moments = |column: usize| {
        let pools = sizes.iter().filter_map(|rows| Some(&rows.sink.as_ref()?.pool));
        pools.map(|pool| [pool.means()[column], pool.binning.spread(column)]).collect()
    };
    let moments: Vec<Vec<[f64; 2]>> = (0..names.len()).map(moments).collect();
    let is_fixed = |column: usize| moments[column].iter().all(|&[_, spread]| spread == 0.0);
    let is_same_at_every_size = |column: usize| {
        let agree = |first: f64, second: f64, scale: f64| (first - second).abs() <= 1e-9 * scale;
        moments[column].windows(2).all(|pair| (0..2).all(|k| agree(pair[0][k], pair[1][k], pair[0][1])))
    };
    let is_sampled = sizes.iter().all(|rows| rows.rows > 1) && !(0..names.len()).all(is_fixed);

    let mut measured = Vec::new();
    for (column, name) in names.iter().enumerate() {
        if !(is_fixed(column) && (is_sampled || is_same_at_every_size(column))) {
            measured.push(column);
            continue;
        }
        let message = format!(
            "The column {name} is left out, as it is the same in every row{}. To fit it, list it in --observables.",
            if is_same_at_every_size(column) { "" } else { " of a size" }
        );
        cautions.push(Caution::new("column_left_out", message));
    }

    let never_turns = |column: usize| {
        let goes_one_way = |rows: &&SampleRows| (rows.trends.rises ^ rows.trends.falls) >> column & 1 == 1;
        sizes.iter().all(goes_one_way)
            && sizes.iter().map(|rows| rows.rows - 1).sum::<u64>() >= 2 * FEWEST_IN_A_TREND
    };
    let is_alike = |&column: &usize| {
        is_same_at_every_size(column) && !measured.iter().all(|&other| is_same_at_every_size(other))
    };
    let columns = || measured.iter().copied();
    let mut suspects: Vec<usize> =
        columns().filter(|column| is_control_parameter(&names[*column]) || is_alike(column)).collect();
    // Along a scan the observables go one way too, and the parameter is usually written before them.
    if suspects.is_empty() {
        suspects.extend(columns().find(|&column| never_turns(column)));
    }
    for name in suspects.into_iter().map(|column| &names[column]) {
        let message = format!(
            "{name} is fitted as an observable. If it is a parameter, samples at its several values are being mixed: \
             pass --series-by {name}. If it tells chains apart, pass --chain-by {name}. If neither, choose what to \
             fit with --observables."
        );
        cautions.push(Caution::new("column_guessed", message));
    }
    measured
}

/// A formula takes the mean of a parameter as readily as its value.
pub(super) fn doubts_about_formulas(sizes: &[&SampleRows], names: &[String]) -> Vec<Caution> {
    let varies =
        |column: usize| sizes.iter().any(|rows| (rows.trends.rises | rows.trends.falls) >> column & 1 == 1);
    let suspects =
        names.iter().enumerate().filter(|&(column, name)| is_control_parameter(name) && varies(column));
    let message = |(_, name)| {
        format!(
            "{name} varies among the samples of a size, and the formulas average over it. If it is a parameter, pass \
             --series-by {name}. If not, list what to fit in --observables."
        )
    };
    suspects.map(|suspect| Caution::new("column_guessed", message(suspect))).collect()
}
