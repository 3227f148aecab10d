//! From rows of means with errors to one covariance matrix for each size, or one for them all.

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use crate::error::Result;
use crate::row::MeanRow;
use crate::size::Size;
use crate::summary::{Noise, SizeRow, Summary, agree, check_order};

/// Fills in `summary`, which names the observables.
pub(crate) fn summarise(rows: BTreeMap<Size, MeanRow>, summary: &mut Summary) -> Result<()> {
    let names = &summary.observables;
    let blocks = rows.values().map(|row| block(row, names)).collect::<Result<Vec<_>>>()?;
    let has_pairs = |row: &&MeanRow| row.covariance_columns.iter().any(|entry| entry.first != entry.second);
    let links_sizes = rows.iter().any(|(size, row)| {
        let mut entries = row.covariance_columns.iter().zip(&row.covariances);
        entries.any(|(entry, &value)| entry.other_size.is_some_and(|other| other != *size) && value != 0.0)
    });

    summary.noise = match (rows.values().find(has_pairs), rows.values().find(|row| !has_pairs(row))) {
        (Some(with), Some(without)) => {
            return Err(without.place.error(
                format!("this row has no covariances, but {} has", with.place),
                "Give them in every file or in none",
            ));
        }
        _ if links_sizes => {
            check_order(rows.len() * names.len(), &summary.place)?;
            Noise::Full(full_matrix(&rows, &blocks, names)?)
        }
        (Some(_), None) => Noise::WithinSizes(blocks),
        (None, _) => {
            let errors = rows.values().zip(&blocks).map(|(row, block)| {
                row.errors
                    .iter()
                    .enumerate()
                    .map(|(k, error)| error.unwrap_or(block[(k, k)].sqrt()))
                    .collect()
            });
            Noise::Errors(errors.collect())
        }
    };
    summary.started = rows.values().find_map(|row| row.started);
    let size_row = |(size, row): (Size, MeanRow)| SizeRow {
        size,
        place: row.place,
        means: row.means,
        samples: row.samples,
    };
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
    rows: &BTreeMap<Size, MeanRow>,
    blocks: &[DMatrix<f64>],
    names: &[String],
) -> Result<DMatrix<f64>> {
    let (sizes, m): (Vec<Size>, _) = (rows.keys().copied().collect(), names.len());
    let mut matrix = DMatrix::from_element(sizes.len() * m, sizes.len() * m, f64::NAN);
    for (i, block) in blocks.iter().enumerate() {
        matrix.view_mut((i * m, i * m), (m, m)).copy_from(block);
    }
    let column_name =
        |a: usize, b: usize| format!("cov_{}_{}_at_{}", names[a % m], names[b % m], sizes[b / m]);
    for (i, row) in rows.values().enumerate() {
        for (entry, &value) in row.covariance_columns.iter().zip(&row.covariances) {
            // Columns for a size whose row was taken out have nothing to refer to.
            let Some(j) = entry.other_size.and_then(|size| sizes.binary_search(&size).ok()) else { continue };
            let (a, b) = (i * m + entry.first, j * m + entry.second);
            let known = matrix[(a, b)];
            if !known.is_nan() && !agree(known, value) {
                return Err(row.place.error(
                    format!(
                        "{} is {value:e}, but the same covariance is {known:e} elsewhere",
                        column_name(a, b)
                    ),
                    "Make the covariance matrix symmetric",
                ));
            }
            (matrix[(a, b)], matrix[(b, a)]) = (value, value);
        }
    }
    match matrix.iter().position(|entry| entry.is_nan()) {
        Some(index) => {
            let (a, b) = (index % matrix.nrows(), index / matrix.nrows());
            let place = &rows[&sizes[a / m]].place;
            Err(place.error(
                format!("{} is missing", column_name(a, b)),
                "Give every covariance between sizes, or none",
            ))
        }
        None => Ok(matrix),
    }
}
