//! Rows of means from independent runs at one size, pooled into one.

use std::collections::BTreeMap;

use crate::error::{Error, Result, listed};
use crate::row::MeanRow;
use crate::size::{Size, repeated_size};
use crate::summary::Summary;
use crate::table::Caution;

/// Errors that are estimated from a few dozen bins differ by this much between runs of one length.
const LIKE_VARIANCES: f64 = 2.0;
/// Runs that lie this many errors apart are not of one system, however badly the errors were estimated.
const IRRECONCILABLE: f64 = 5.0;

/// What tells a row of means from others of its size.
#[derive(Default)]
pub(crate) struct Origin {
    /// Its seed or other label, from columns and from the file's name.
    pub run: String,
    /// The names and values of the columns that look like parameters.
    pub settings: Vec<(String, String)>,
}

/// One row for each size. With `is_vouched_for`, the user has said that the rows are independent runs.
pub(crate) fn pool(
    runs: BTreeMap<Size, Vec<MeanRow>>,
    is_vouched_for: bool,
    summary: &mut Summary,
) -> Result<BTreeMap<Size, MeanRow>> {
    let names = &summary.observables;
    let mut misfits = vec![(0.0, 0.0); names.len()];
    let mut pooled = BTreeMap::new();
    let mut pooled_sizes = Vec::new();
    for (size, mut rows) in runs {
        if rows.len() > 1 {
            check_independent(size, &rows, is_vouched_for)?;
            let row = average(&rows);
            for (k, misfit) in misfits.iter_mut().enumerate() {
                let (chi_squared, freedom) = scatter(&rows, k);
                if chi_squared > IRRECONCILABLE.powi(2) * freedom && !is_vouched_for {
                    return Err(irreconcilable(size, &rows, &names[k], (chi_squared / freedom).sqrt()));
                }
                *misfit = (misfit.0 + chi_squared, misfit.1 + freedom);
            }
            pooled_sizes.push(size);
            summary.pooled_rows += rows.len();
            rows = vec![row];
        }
        pooled.extend(rows.pop().map(|row| (size, row)));
    }

    // The cube root of χ²/dof is close to normal. This is its quantile of 3σ.
    let is_too_wide =
        |ratio: f64, freedom: f64| ratio.cbrt() > 1.0 - 2.0 / (9.0 * freedom) + (2.0 / freedom).sqrt();
    let factor = |&(chi_squared, freedom): &(f64, f64)| {
        Some(chi_squared / freedom).filter(|&ratio| is_too_wide(ratio, freedom))
    };
    let factors: Vec<f64> = misfits.iter().map(|misfit| factor(misfit).map_or(1.0, f64::sqrt)).collect();
    let widened = listed(
        names
            .iter()
            .zip(&factors)
            .filter(|(_, factor)| **factor > 1.0)
            .map(|(name, factor)| format!("{name} by {factor:.2}")),
    );
    if !widened.is_empty() {
        pooled
            .iter_mut()
            .filter(|(size, _)| pooled_sizes.contains(size))
            .for_each(|(_, row)| widen(row, &factors));
        let message = format!(
            "The runs of one size scatter more than their errors allow, so the pooled errors are multiplied: {widened}. \
             Check that the runs are in equilibrium, and that their errors allow for autocorrelation."
        );
        summary.cautions.push(Caution::new("runs_disagree", message));
    }
    Ok(pooled)
}

fn check_independent(size: Size, rows: &[MeanRow], is_vouched_for: bool) -> Result<()> {
    let (mut by_run, mut by_means) = (BTreeMap::new(), BTreeMap::new());
    let form = |row: &MeanRow| {
        Vec::from_iter(
            row.covariance_columns.iter().map(|entry| (entry.first, entry.second, entry.other_size)),
        )
    };
    for row in rows {
        let differing =
            row.origin.settings.iter().zip(&rows[0].origin.settings).find(|(own, first)| own != first);
        if let Some(((name, _), _)) = differing.filter(|_| !is_vouched_for) {
            return Err(row.place.error(
                format!("the size {size} is already in {}, with another {name}", rows[0].place),
                format!("Pass --series-by {name}; or --pool, if the rows are independent runs of one system"),
            ));
        }
        let bits: Vec<u64> = row.means.iter().map(|mean| mean.to_bits()).collect();
        let namesake = by_run.insert(&row.origin.run, &row.place);
        if let Some(twin) =
            by_means.insert(bits, &row.place).filter(|_| namesake.is_some() || is_beyond_chance(row))
        {
            return Err(row.place.error(
                format!("the size {size} is already in {twin}, with the same means"),
                "Keep one of the two",
            ));
        }
        if let Some(earlier) = namesake.filter(|_| !is_vouched_for) {
            return Err(repeated_size(size, earlier, &row.place)
                .or_else("If they are independent runs, pass --pool".into()));
        }
        if form(row) != form(&rows[0])
            || row.started.is_some()
            || form(row).iter().any(|entry| entry.2.is_some())
        {
            return Err(row.place.error(
                format!(
                    "this row cannot be pooled with {}, as it has other covariances, or \
                     shares samples with other sizes",
                    rows[0].place
                ),
                "Keep one row for each size, or analyse the runs apart",
            ));
        }
    }
    Ok(())
}

/// Whether the means have so many digits below their errors that no other run could have the same.
fn is_beyond_chance(row: &MeanRow) -> bool {
    const DIGITS: f64 = 3.0;
    let noisy_digits = |(k, mean): (usize, &f64)| {
        let decimals = format!("{:e}", mean.abs()).find('e').unwrap_or(0).saturating_sub(2);
        (decimals as f64 + (row.variance(k).sqrt() / mean.abs()).log10()).clamp(0.0, decimals as f64)
    };
    row.means.iter().enumerate().map(noisy_digits).sum::<f64>() > DIGITS
}

fn irreconcilable(size: Size, rows: &[MeanRow], name: &str, distance: f64) -> Error {
    rows[1].place.error(
        format!("the size {size} is already in {}, and its rows differ in {name} by \
             {distance:.0} times their errors", rows[0].place),
        "If they are different series, name the column that tells them apart in --series-by, or analyse the files one at a \
         time. If they are runs of one system, pass --pool, which widens the errors",
    )
}

/// Weights that follow each run's own error favour the runs that missed their rare large values. So runs weigh by
/// their samples, or else alike unless their errors plainly differ.
fn weights(rows: &[MeanRow]) -> Vec<f64> {
    let counted: Option<Vec<f64>> = rows.iter().map(|row| row.samples.map(|count| count as f64)).collect();
    let mut weights = counted.unwrap_or_else(|| {
        let median = |k: usize| {
            let mut variances: Vec<f64> = rows.iter().map(|row| row.variance(k)).collect();
            variances.sort_by(f64::total_cmp);
            variances[rows.len() / 2]
        };
        let medians: Vec<(usize, f64)> =
            (0..rows[0].means.len()).map(|k| (k, median(k))).filter(|&(_, median)| median > 0.0).collect();
        let weight = |row: &MeanRow| {
            let weight = medians.len() as f64
                / medians.iter().map(|&(k, median)| row.variance(k) / median).sum::<f64>();
            if weight.is_finite() && weight.ln().abs() > LIKE_VARIANCES.ln() { weight } else { 1.0 }
        };
        rows.iter().map(weight).collect()
    });
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    weights
}

fn average(rows: &[MeanRow]) -> MeanRow {
    let weights = weights(rows);
    let sum = |power: i32, entry: &dyn Fn(&MeanRow) -> f64| -> f64 {
        rows.iter().zip(&weights).map(|(row, weight)| weight.powi(power) * entry(row)).sum()
    };
    let first = &rows[0];
    let observables = || 0..first.means.len();
    MeanRow {
        place: first.place.clone(),
        means: observables().map(|k| sum(1, &|row| row.means[k])).collect(),
        errors: observables().map(|k| Some(sum(2, &|row| row.variance(k)).sqrt())).collect(),
        covariances: (0..first.covariances.len())
            .map(|entry| sum(2, &|row| row.covariances[entry]))
            .collect(),
        covariance_columns: first.covariance_columns.clone(),
        samples: rows.iter().try_fold(0, |total: u64, row| total.checked_add(row.samples?)),
        started: None,
        origin: Origin::default(),
    }
}

/// χ² of one observable about the value that fits its rows best, and the degrees of freedom.
fn scatter(rows: &[MeanRow], k: usize) -> (f64, f64) {
    let points = || {
        rows.iter()
            .map(|row| (row.means[k], row.variance(k).recip()))
            .filter(|(_, weight)| weight.is_finite())
    };
    let best = points().map(|(mean, weight)| mean * weight).sum::<f64>()
        / points().map(|(_, weight)| weight).sum::<f64>();
    match points().count() {
        0 | 1 => (0.0, 0.0),
        count => (points().map(|(mean, weight)| (mean - best).powi(2) * weight).sum(), (count - 1) as f64),
    }
}

fn widen(row: &mut MeanRow, factors: &[f64]) {
    for (error, factor) in row.errors.iter_mut().zip(factors) {
        *error = error.map(|error| error * factor);
    }
    for (covariance, entry) in row.covariances.iter_mut().zip(&*row.covariance_columns) {
        *covariance *= factors[entry.first] * factors[entry.second];
    }
}
