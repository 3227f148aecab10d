//! From rows of means with errors to one covariance matrix for each size, or one for them all.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use scalefit_analysis::Uncertainty;

use super::row::MeanRow;
use crate::error::Result;
use crate::point::Point;
use crate::summary::{PointRow, Summary, check_order, lists};

/// Fills in `summary`, which names the observables.
pub(super) fn summarise(rows: BTreeMap<Point, MeanRow>, summary: &mut Summary) -> Result<()> {
    let names = &summary.observables;
    let blocks = rows.values().map(|row| block(row, names)).collect::<Result<Vec<_>>>()?;
    let has_pairs = |row: &&MeanRow| row.covariance_columns.iter().any(|entry| entry.first != entry.second);
    let links_sizes = rows.iter().any(|(point, row)| {
        let mut entries = row.covariance_columns.iter().zip(&row.covariances);
        entries
            .any(|(entry, &value)| entry.other_size.is_some_and(|other| other != point.size) && value != 0.0)
    });

    summary.uncertainty = match (rows.values().find(has_pairs), rows.values().find(|row| !has_pairs(row))) {
        (Some(with), Some(without)) => {
            return Err(without.place.error(
                format!("this row has no covariances, but {} has", with.place),
                "Give them in every file or in none",
            ));
        }
        _ if links_sizes => {
            check_order(rows.len() * names.len(), &summary.place)?;
            Uncertainty::Full(lists(&full_matrix(&rows, &blocks, names)?))
        }
        (Some(_), None) => Uncertainty::Blocks(blocks.iter().map(lists).collect()),
        (None, _) => {
            let error = |row: &MeanRow, k: usize| row.errors[k].unwrap_or_else(|| row.variance(k).sqrt());
            Uncertainty::Errors(
                rows.values().map(|row| (0..names.len()).map(|k| error(row, k)).collect()).collect(),
            )
        }
    };
    summary.started = rows.values().find_map(|row| row.started);
    let size_row = |(point, MeanRow { place, means, samples, .. })| PointRow { point, place, means, samples };
    summary.rows = rows.into_iter().map(size_row).collect();
    Ok(())
}

/// The covariance within a row. A variance column outranks the error, whose square has been rounded.
fn block(row: &MeanRow, names: &[String]) -> Result<DMatrix<f64>> {
    let mut block = DMatrix::from_fn(names.len(), names.len(), |k, l| match row.errors[k] {
        Some(error) if k == l => error * error,
        _ => f64::NAN,
    });
    for (entry, &value) in row.covariance_columns.iter().zip(&row.covariances) {
        let (k, l) = (entry.first, entry.second);
        if entry.other_size.is_some() {
            continue;
        }
        let known = block[(k, l)];
        // The error may have been printed to a single digit.
        let conflicts =
            if k == l { value > 4.0 * known || known > 4.0 * value } else { !agree(known, value) };
        if !known.is_nan() && conflicts {
            return Err(row.place.error(
                format!("cov_{}_{} is {value:e}, but another column makes it {known:e}", names[k], names[l]),
                "Give the covariance of the means, not of the samples, and give it once",
            ));
        }
        (block[(k, l)], block[(l, k)]) = (value, value);
    }
    Ok(block.map(|entry| if entry.is_nan() { 0.0 } else { entry }))
}

fn full_matrix(
    rows: &BTreeMap<Point, MeanRow>,
    blocks: &[DMatrix<f64>],
    names: &[String],
) -> Result<DMatrix<f64>> {
    let (points, m): (Vec<Point>, _) = (rows.keys().copied().collect(), names.len());
    // The columns tell of other sizes at the same value of the control parameter.
    let unknown =
        |a: usize, b: usize| if points[a / m].control == points[b / m].control { f64::NAN } else { 0.0 };
    let mut matrix = DMatrix::from_fn(points.len() * m, points.len() * m, unknown);
    for (i, block) in blocks.iter().enumerate() {
        matrix.view_mut((i * m, i * m), (m, m)).copy_from(block);
    }
    let column_name =
        |a: usize, b: usize| format!("cov_{}_{}_at_{}", names[a % m], names[b % m], points[b / m].size);
    for (i, row) in rows.values().enumerate() {
        for (entry, &value) in row.covariance_columns.iter().zip(&row.covariances) {
            // Columns for a size whose row was taken out have nothing to refer to.
            let Some(j) =
                entry.other_size.and_then(|size| points.binary_search(&Point { size, ..points[i] }).ok())
            else {
                continue;
            };
            let (a, b) = (i * m + entry.first, j * m + entry.second);
            let known = matrix[(a, b)];
            if !known.is_nan() && !agree(known, value) {
                let name = column_name(a, b);
                let cause = format!("{name} is {value:e}, but the same covariance is {known:e} elsewhere");
                return Err(row.place.error(cause, "Make the covariance matrix symmetric"));
            }
            (matrix[(a, b)], matrix[(b, a)]) = (value, value);
        }
    }
    let Some(index) = matrix.iter().position(|entry| entry.is_nan()) else { return Ok(matrix) };
    let (a, b) = (index % matrix.nrows(), index / matrix.nrows());
    let cause = format!("{} is missing", column_name(a, b));
    Err(rows[&points[a / m]].place.error(cause, "Give every covariance between sizes, or none"))
}

/// Whether two entries are the same number, up to the digits that a table keeps.
fn agree(first: f64, second: f64) -> bool {
    (first - second).abs() <= 1e-5 * first.abs().max(second.abs())
}
