//! From rows without errors to means: raw samples are binned, and single rows are exact.

mod binning;
mod estimate;

use std::collections::BTreeMap;

use self::binning::Binning;
use self::estimate::{Estimate, estimate};
use crate::error::{Place, Result, listed};
use crate::names::is_control_parameter;
use crate::size::{Size, repeated_size};
use crate::summary::{Noise, SizeRow, Summary};
use crate::table::{Caution, Chain};

/// The rows of one size in a table without errors.
pub(crate) struct SampleRows {
    first: Place,
    second: Option<Place>,
    binning: Binning,
}

impl SampleRows {
    pub fn new(sample: &[f64], place: Place) -> Self {
        Self { first: place, second: None, binning: Binning::new(sample) }
    }

    pub fn push(&mut self, sample: &[f64], place: impl FnOnce() -> Place) {
        self.second.get_or_insert_with(place);
        self.binning.push(sample);
    }
}

/// Fills in `summary`, which names the observables. If `keep_all`, the user chose them.
pub(crate) fn summarise(
    rows: BTreeMap<Size, SampleRows>,
    summary: &mut Summary,
    keep_all: bool,
) -> Result<()> {
    let mut observables: Vec<usize> = (0..summary.observables.len()).collect();
    if !keep_all && rows.len() > 1 {
        observables.retain(|&observable| !is_parameter(&rows, observable, summary));
        summary.observables = observables.iter().map(|&index| summary.observables[index].clone()).collect();
        for name in summary.observables.iter().filter(|name| is_control_parameter(name)) {
            let message = format!(
                "{name} is fitted as an observable. If it is a parameter, samples at its several values are being \
                 mixed: pass --series-by {name}. If not, list it in --observables."
            );
            summary.cautions.push(Caution::new("column_guessed", message));
        }
    }
    if observables.is_empty() {
        return Err(summary
            .place
            .error("no column varies", "Give two or more observables that grow with size"));
    }
    let size_row = |size: Size, rows: &SampleRows, samples| {
        let means = observables.iter().map(|&observable| rows.binning.mean(observable)).collect();
        SizeRow { size, place: rows.first.clone(), means, samples }
    };

    // A covariance matrix needs more samples than observables.
    let is_enough = |rows: &SampleRows| rows.binning.count() > observables.len() as u64 + 1;
    let (long, short): (Vec<_>, Vec<_>) = rows.iter().partition(|(_, rows)| is_enough(rows));
    if long.len() < short.len() {
        if let Some((&size, first, second)) =
            rows.iter().find_map(|(n, r)| Some((n, &r.first, r.second.as_ref()?)))
        {
            return Err(repeated_size(size, first, second).or_else(format!(
                "If they are raw samples, give at least {} for each size",
                observables.len() + 2
            )));
        }
        summary.rows = rows.iter().map(|(&size, rows)| size_row(size, rows, None)).collect();
        return Ok(());
    }
    for (size, rows) in short {
        let message = format!(
            "Size {size} is left out: it has too few samples for a covariance ({}, from {}). Add samples.",
            rows.binning.count(),
            rows.first
        );
        summary.cautions.push(Caution::new("few_samples", message));
    }

    let (mut blocks, mut too_short) = (Vec::new(), Vec::new());
    for (&size, rows) in long {
        let Estimate { covariance, times, slowest_time, bin_length, too_short: is_short } =
            estimate(&rows.binning, &observables).ok_or_else(|| {
                rows.first
                    .error(format!("the samples of size {size} are too large to square"), "Use larger units")
            })?;
        let samples = rows.binning.count();
        if is_short {
            too_short.push(format!("{size} ({samples} samples, τ ≥ {slowest_time:.1})"));
        }
        summary.rows.push(size_row(size, rows, Some(samples)));
        summary.chains.push(Chain {
            size: size.value(),
            samples,
            times,
            slowest_time,
            bin_length,
            too_short: is_short,
        });
        blocks.push(covariance);
    }
    summary.noise = Noise::WithinSizes(blocks);
    if !too_short.is_empty() {
        let message = format!(
            "The series is too short to trust its errors at size {}. They may be too small, and so may the \
             intervals. Run for at least 1000 autocorrelation times τ, and cut off the samples from before \
             equilibrium.",
            listed(too_short)
        );
        summary.cautions.push(Caution::new("series_too_short", message));
    }
    Ok(())
}

/// Whether every row has the same value, as with a temperature. If so, the user is told.
fn is_parameter(rows: &BTreeMap<Size, SampleRows>, observable: usize, summary: &mut Summary) -> bool {
    let values: Option<Vec<f64>> = rows.values().map(|rows| rows.binning.constant(observable)).collect();
    let Some(values) = values else { return false };
    let is_sampled = rows.values().all(|rows| rows.second.is_some());
    let varies_with_size = values.iter().any(|&value| value != values[0]);
    let others_are_sampled = || {
        let mut others = 0..summary.observables.len();
        others.any(|other| rows.values().any(|rows| rows.binning.constant(other).is_none()))
    };
    if varies_with_size && !(is_sampled && others_are_sampled()) {
        return false;
    }
    let message = format!(
        "The column {} is left out, as it is the same in every row{}. To fit it, list it in --observables.",
        summary.observables[observable],
        if varies_with_size { " of a size" } else { "" }
    );
    summary.cautions.push(Caution::new("column_left_out", message));
    true
}
