//! From rows without errors to means: raw samples are binned chain by chain, and single rows are exact.

use std::collections::BTreeMap;

use scalefit_analysis::Uncertainty;
use scalefit_chains::Pool;
use scalefit_formulas::Linearisation;

use super::findings::Findings;
use super::parameters;
use super::stream::{SampleRows, nothing_varies};
use crate::derivation::{Derivation, Doubts};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::point::{Point, repeated_size};
use crate::schema::Schema;
use crate::summary::{PointRow, Summary, lists};
use crate::table::{Caution, Chain, PassedOver};

/// Fills in `summary`, which names the columns that were read. Raw samples get the formulas of `schema` applied.
pub(super) fn summarise(
    mut points: BTreeMap<Point, SampleRows>,
    summary: &mut Summary,
    schema: &Schema,
    options: &ReadOptions,
) -> Result<()> {
    points.values_mut().for_each(|rows| rows.pool = rows.sorter.finish());
    let columns = parameters::measured_columns(&points, schema, options, &mut summary.cautions);
    if columns.is_empty() {
        return Err(nothing_varies(&summary.place));
    }
    summary.observables = columns.iter().map(|&column| summary.observables[column].clone()).collect();

    // A covariance matrix needs more samples than observables.
    let derivation = schema.derivation.as_ref();
    let fewest = derivation.map_or(columns.len(), |derivation| derivation.observables.len()) as u64 + 2;
    if 2 * points.values().filter(|rows| rows.rows >= fewest).count() < points.len() {
        for (point, SampleRows { first, second, trends, .. }) in points {
            if let Some(second) = second {
                let cure = format!("If they are raw samples, give at least {fewest} for each size");
                return Err(repeated_size(point, &first, &second).or_else(cure));
            }
            let means = columns.iter().map(|&column| trends.latest[column]).collect();
            summary.rows.push(PointRow { point, place: first, means, samples: None });
        }
        return options.refuse_skip(&summary.place);
    }

    let mut reduction =
        Reduction { columns, derivation, doubts: Doubts::new(), findings: Findings::default() };
    let (mut blocks, mut passed_over) = (Vec::new(), PassedOver::default());
    for (&point, rows) in &points {
        reduction.findings.note_rows(point, rows, schema.guessed_clock());
        let Some(pool) = rows.pool.as_ref().filter(|pool| pool.samples() >= fewest) else {
            summary.cautions.push(too_few(point, rows));
            continue;
        };
        blocks.extend(
            passed_over
                .unless(|| options.selects(point.size.value()), reduction.add(point, rows, pool, summary))?,
        );
    }
    summary.cautions.extend(passed_over.into_caution(blocks.is_empty())?);
    if blocks.is_empty() {
        let lengths = points.values().map(|rows| rows.rows / rows.sorter.census().chains.max(1) as u64);
        let Some((skip, longest)) = options.skipping().zip(lengths.max()) else {
            let cause = "too few samples are left once the repeated ones are counted once";
            return Err(summary.place.error(cause, "Add samples"));
        };
        let cause = format!(
            "--skip {skip} leaves too few samples at every size, as the chains have only about {longest}"
        );
        return Err(summary.place.error(cause, "Skip fewer"));
    }
    summary.uncertainty = Uncertainty::Blocks(blocks);
    summary.cautions.extend(reduction.findings.cautions());
    if let Some(derivation) = derivation {
        summary.cautions.extend(derivation.cautions(reduction.doubts));
        summary.observables.clone_from(&derivation.observables);
    }
    Ok(())
}

fn too_few(point: Point, rows: &SampleRows) -> Caution {
    let (samples, first) = (rows.pool.as_ref().map_or(0, Pool::samples), &rows.first);
    let cure = if rows.skipped() > 0 { "Add samples, or lower --skip" } else { "Add samples" };
    let message = format!(
        "Size {point} is left out: it has too few samples for a covariance ({samples}, from {first}). {cure}."
    );
    Caution::new("few_samples", message)
}

/// Turns the pool of each size into observables with their covariance.
struct Reduction<'a> {
    /// The terms that are the observables, unless there are formulas.
    columns: Vec<usize>,
    derivation: Option<&'a Derivation>,
    doubts: Doubts,
    findings: Findings,
}

impl Reduction<'_> {
    /// To first order, a formula is one more linear combination of the terms. So its Jacobian propagates their
    /// covariance at every length of bin, and it gets an autocorrelation time and a choice of bins like any column.
    fn add(
        &mut self,
        point: Point,
        rows: &SampleRows,
        pool: &Pool,
        summary: &mut Summary,
    ) -> Result<Vec<Vec<f64>>> {
        let overflow = || {
            rows.first
                .error(format!("the samples of size {point} are too large to square"), "Use larger units")
        };
        let (means, unbinned, samples) = (pool.means(), pool.batch_covariance(1), pool.samples());
        let linear = match self.derivation {
            _ if !unbinned.sum().is_finite() => return Err(overflow()),
            Some(derivation) => derivation.linearise(point, &means, &unbinned, &summary.place)?,
            None => Linearisation::picking(&self.columns, &means),
        };
        let estimate = pool.estimate(|covariance| linear.propagate(covariance)).ok_or_else(overflow)?;
        if let Some(derivation) = self.derivation {
            let covariance = pool.batch_covariance(estimate.bin_length) / samples as f64;
            derivation.examine(point, &means, &covariance, &mut self.doubts);
        }
        let chain = Chain {
            size: point.size.value(),
            control: point.control,
            samples,
            chains: pool.chains(),
            skipped: rows.skipped(),
            times: estimate.times,
            slowest_time: estimate.slowest_time,
            bin_length: estimate.bin_length,
            too_short: estimate.too_short,
        };
        self.findings.note_chain(point, &chain, pool.transient(&linear.jacobian), estimate.chains_disagree);
        summary.chains.push(chain);
        summary.rows.push(PointRow {
            point,
            place: rows.first.clone(),
            means: linear.values,
            samples: Some(samples),
        });
        Ok(lists(&estimate.covariance))
    }
}
