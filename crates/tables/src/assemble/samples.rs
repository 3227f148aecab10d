//! From rows without errors to means: raw samples are binned chain by chain, and single rows are exact.

use std::collections::BTreeMap;

use scalefit_analysis::Uncertainty;

use super::parameters;
use super::reduction::Reduction;
use super::reweight::reweight;
use super::stream::{SampleRows, nothing_varies};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::point::{Point, repeated_size};
use crate::schema::Schema;
use crate::summary::{PointRow, Summary};
use crate::table::{Caution, PassedOver};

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
    let is_sampled = |rows: &&SampleRows| rows.rows.max(rows.samples()) >= fewest;
    if options.weights.is_none() && 2 * points.values().filter(is_sampled).count() < points.len() {
        for (point, SampleRows { first, second, trends, .. }) in points {
            if let Some(second) = second {
                let cure = format!("If they are raw samples, give at least {fewest} for each size");
                return Err(repeated_size(point, &first, &second).or_else(cure));
            }
            let means = columns.iter().map(|&column| trends.latest[column]).collect();
            summary.rows.push(PointRow { point, place: first, means, samples: None });
        }
        return options.refuse_options_for_samples(&summary.place);
    }

    let (mut reduction, mut passed_over) = (Reduction::new(columns, schema, options)?, PassedOver::default());
    for (&point, rows) in &points {
        reduction.findings.note_rows(point, rows, schema.guessed_clock());
        let independent = if options.run_columns.is_empty() { rows.samples() } else { rows.runs.count() };
        if independent < fewest {
            summary.cautions.push(too_few(point, rows, independent));
        } else {
            passed_over.unless(
                || options.selects(point.size.value()),
                reduction.add(point, rows, independent, summary),
            )?;
        }
    }
    summary.cautions.extend(passed_over.into_caution(summary.rows.is_empty())?);
    if summary.rows.is_empty() {
        let lengths = points.values().map(|rows| rows.rows / rows.sorter.census().chains.max(1) as u64);
        let Some((skip, longest)) = options.skipping().zip(lengths.max()) else {
            let cause = match options.independence() {
                Some(flag) => &format!(
                    "with {flag}, no size has the {fewest} independent samples that a covariance needs"
                ),
                None => "too few samples are left once the repeated ones are counted once",
            };
            return Err(summary.place.error(cause, "Add samples"));
        };
        let cause = format!(
            "--skip {skip} leaves too few samples at every size, as the chains have only about {longest}"
        );
        return Err(summary.place.error(cause, "Skip fewer"));
    }
    reduction.finish(summary)?;
    if let Some(formulas) = derivation.zip(schema.potential.as_ref()) {
        return reweight(points, summary, formulas, options);
    }
    refuse_chains_as_columns(summary, schema)
}

/// In an array of (chain, draw), every column has the same mean.
fn refuse_chains_as_columns(summary: &Summary, schema: &Schema) -> Result<()> {
    let Uncertainty::Blocks(blocks) = &summary.uncertainty else { return Ok(()) };
    let are_alike = |(row, block): (&PointRow, &Vec<Vec<f64>>)| {
        (1..row.means.len()).all(|k| {
            let error = (block[0][0] + block[k][k] - 2.0 * block[0][k]).sqrt();
            (row.means[k] - row.means[0]).abs() < 5.0 * error && row.means[0].abs() > 10.0 * error
        })
    };
    let is_open =
        schema.is_unnamed && schema.derivation.is_none() && summary.observables.len() > 1 && blocks.len() > 2;
    if !(is_open && summary.rows.iter().zip(blocks).all(are_alike)) {
        return Ok(());
    }
    Err(summary.place.error(
        "the columns have no names and agree within their errors at every size, so they may be chains of one quantity",
        "If they are, give an array one name, as in --columns A, or give each chain a file. If not, name each column",
    ))
}

fn too_few(point: Point, rows: &SampleRows, samples: u64) -> Caution {
    let first = &rows.first;
    let cure = if rows.skipped() > 0 { "Add samples, or lower --skip" } else { "Add samples" };
    let message = format!(
        "Size {point} is left out: it has too few samples for a covariance ({samples}, from {first}). {cure}."
    );
    Caution::new("few_samples", message)
}
