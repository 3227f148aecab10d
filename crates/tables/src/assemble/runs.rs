//! Rows of means from independent runs at one size, pooled into one.

use std::collections::BTreeMap;

use super::row::{MeanRow, binomial_error};
use crate::error::{Result, listed};
use crate::point::{Point, repeated_size};
use crate::schema::CovarianceColumn;
use crate::summary::Summary;
use crate::table::Caution;

/// Errors that are estimated from a few dozen bins differ by this much between runs of one length.
const LIKE_VARIANCES: f64 = 2.0;
/// Runs that lie this many errors apart are not of one system, however badly the errors were estimated.
const IRRECONCILABLE: f64 = 5.0;

/// One row for each size. With `is_vouched_for`, the user has said that the rows are independent runs.
pub(super) fn pool(
    runs: BTreeMap<Point, Vec<MeanRow>>,
    is_vouched_for: bool,
    summary: &mut Summary,
) -> Result<BTreeMap<Point, MeanRow>> {
    let names = &summary.observables;
    let mut misfits = vec![(0.0, 0.0); names.len()];
    for (point, rows) in runs.iter().filter(|(_, rows)| rows.len() > 1) {
        check_independent(*point, rows, is_vouched_for)?;
        for (k, misfit) in misfits.iter_mut().enumerate() {
            let (chi_squared, freedom) = scatter(rows, k);
            if chi_squared > IRRECONCILABLE.powi(2) * freedom && !is_vouched_for {
                let (first, name, distance) = (&rows[0].place, &names[k], (chi_squared / freedom).sqrt());
                return Err(rows[1].place.clash(
                    format!("the size {point} is already in {first}, and its rows differ in {name} by {distance:.0} times their errors"),
                    "If they are different series, name the column that tells them apart in --series-by, or analyse the \
                     files one at a time, or together with --share. If they are runs of one system, pass --pool, which widens the errors",
                ));
            }
            *misfit = (misfit.0 + chi_squared, misfit.1 + freedom);
        }
    }
    let pooled: usize = runs.values().map(Vec::len).filter(|&rows| rows > 1).sum();
    summary.reading.extend(
        (pooled > 0).then(|| ("pooled", format!("{pooled} rows, as independent runs at their sizes"))),
    );

    let factor = |&(chi_squared, freedom): &(f64, f64)| {
        // The cube root of χ²/dof is close to normal. This is its quantile of 3σ.
        let (ratio, by_chance) =
            (chi_squared / freedom, 1.0 - 2.0 / (9.0 * freedom) + (2.0 / freedom).sqrt());
        if ratio.cbrt() > by_chance { ratio.sqrt() } else { 1.0 }
    };
    let factors: Vec<f64> = misfits.iter().map(factor).collect();
    let widened = names.iter().zip(&factors).filter(|(_, factor)| **factor > 1.0);
    let widened = listed(widened.map(|(name, factor)| format!("{name} by {factor:.2}")));
    if !widened.is_empty() {
        let message = format!(
            "The runs of one size scatter more than their errors allow, so the pooled errors are multiplied: {widened}. \
             Check that the runs are in equilibrium, and that their errors allow for autocorrelation."
        );
        summary.cautions.push(Caution::new("runs_disagree", message));
    }
    let one = |mut rows: Vec<MeanRow>| if rows.len() > 1 { average(rows, &factors) } else { rows.remove(0) };
    Ok(runs.into_iter().map(|(point, rows)| (point, one(rows))).collect())
}

fn check_independent(point: Point, rows: &[MeanRow], is_vouched_for: bool) -> Result<()> {
    let (mut by_run, mut by_means) = (BTreeMap::new(), BTreeMap::new());
    let form = |row: &MeanRow| Vec::from_iter(row.covariance_columns.iter().map(CovarianceColumn::key));
    let first = &rows[0].place;
    for row in rows {
        let differing = row.settings.iter().zip(&rows[0].settings).find(|(own, first)| own != first);
        if let Some(((name, _), _)) = differing.filter(|_| !is_vouched_for) {
            return Err(row.place.clash(
                format!("the size {point} is already in {first}, with another {name}"),
                format!("Pass --series-by {name}; or --pool, if the rows are independent runs of one system"),
            ));
        }
        let bits: Vec<u64> = row.means.iter().map(|mean| mean.to_bits()).collect();
        let namesake = by_run.insert(&row.run, &row.place);
        let twin = by_means.insert(bits, &row.place);
        if let Some(twin) = twin.filter(|_| !row.is_counted && (namesake.is_some() || is_beyond_chance(row)))
        {
            let cause = format!("the size {point} is already in {twin}, with the same means");
            return Err(row.place.error(cause, "Keep one of the two"));
        }
        if let Some(earlier) = namesake.filter(|_| !is_vouched_for) {
            return Err(repeated_size(point, earlier, &row.place)
                .or_else("If they are independent runs, pass --pool".into()));
        }
        let own = form(row);
        if own != form(&rows[0]) || row.started.is_some() || own.iter().any(|entry| entry.2.is_some()) {
            return Err(row.place.error(
                format!("this row cannot be pooled with {first}, as it has other covariances, or shares samples with other sizes"),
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

/// The error of each observable is multiplied by one of `factors`.
fn average(mut rows: Vec<MeanRow>, factors: &[f64]) -> MeanRow {
    let weights = weights(&rows);
    let sum = |power: i32, entry: &dyn Fn(&MeanRow) -> f64| -> f64 {
        rows.iter().zip(&weights).map(|(row, weight)| weight.powi(power) * entry(row)).sum()
    };
    let covariance = |(at, entry): (usize, &CovarianceColumn)| {
        sum(2, &|row| row.covariances[at]) * (factors[entry.first] * factors[entry.second])
    };
    let means: Vec<f64> = (0..factors.len()).map(|k| sum(1, &|row| row.means[k])).collect();
    let samples = rows.iter().try_fold(0, |total: u64, row| total.checked_add(row.samples?));
    let error = |k: usize| match samples.filter(|_| rows[0].is_counted) {
        Some(trials) => binomial_error(means[k], trials),
        None => sum(2, &|row| row.variance(k)).sqrt(),
    };
    let errors = (0..factors.len()).map(|k| Some(error(k) * factors[k])).collect();
    let covariances = rows[0].covariance_columns.iter().enumerate().map(covariance).collect();
    MeanRow { means, errors, covariances, samples, ..rows.swap_remove(0) }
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
