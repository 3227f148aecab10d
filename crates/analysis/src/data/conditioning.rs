//! Making the covariance between sizes safe to invert.
//!
//! The remedy is to fit fewer sizes. A subset of the means has exactly the covariance of its own rows, so
//! this adds no bias, and strongly correlated neighbours carry little news of their own.

use nalgebra::DMatrix;

use super::rows::Noise;
use super::table::{Table, spread_out};
use crate::{Dataset, Method, Uncertainty, Warning, WarningCode};

/// The most correlated sizes that are fitted: the time grows as the cube of their number.
const MAX_CORRELATED_SIZES: usize = 100;
/// The samples that each fitted size needs for the inverse covariance to be good to about 10%.
const SAMPLES_PER_SIZE: usize = 10;
/// Eigenvalues of a correlation matrix below this are taken as zero.
const SINGULAR: f64 = 1e-8;

/// The table of data that has errors.
pub(crate) fn condition(
    data: &Dataset,
    mut rows: Vec<usize>,
    observables: &[usize],
    method: Method,
    warnings: &mut Vec<Warning>,
) -> Table {
    let build = |rows: &[usize], noise| Table::new(data, rows, observables, noise);
    if !sizes_are_correlated(data, &rows, observables) {
        return build(&rows, Noise::Blocks);
    }
    if rows.len() > MAX_CORRELATED_SIZES {
        let message = format!(
            "{MAX_CORRELATED_SIZES} of the {} correlated sizes are fitted, evenly spread, as closer ones add \
             time but little information; choose others with --sizes",
            rows.len()
        );
        warnings.push(Warning::new(WarningCode::Thinned, message));
        rows = thin(data, &rows, MAX_CORRELATED_SIZES);
    }
    let table = build(&rows, Noise::Full);
    let correlation = Correlation::between_sizes(&table);
    if method == Method::Paper {
        let mut table = build(&rows, Noise::Blocks);
        table.ignored_correlation = Some(correlation.mean_squares());
        return table;
    }

    // A covariance estimated from s samples or batches has a rank of at most s - 1.
    let implied = correlation.deficient_rank().map(|rank| rank + 1);
    let counted = data.samples().and_then(|samples| rows.iter().map(|&i| samples[i] as usize).min());
    let samples = implied.into_iter().chain(counted).min().unwrap_or(usize::MAX);
    if samples >= SAMPLES_PER_SIZE * rows.len() {
        return table.estimated_from(samples);
    }
    let cause = match implied {
        Some(implied) if implied == samples => format!("is singular or nearly so (rank {})", implied - 1),
        _ => format!("rests on only {samples} samples"),
    };
    let kept = thin(data, &rows, (samples / SAMPLES_PER_SIZE).max(2 * observables.len() + 4));
    let (table, remedy) = if samples >= 2 * kept.len() + 4 {
        let mut table = build(&kept, Noise::Full);
        // One factor undoes the bias of the inverse; the other pays for the noise in the weights.
        table.inflation = ((samples - 1) as f64 / (samples - kept.len() - 2) as f64).powi(2);
        (table, format!("{} of the {} sizes are fitted", kept.len(), rows.len()))
    } else {
        let mut table = build(&rows, Noise::Blocks);
        table.inflation = correlation.matrix.symmetric_eigenvalues().max();
        (table, "the sizes are fitted as if independent".to_owned())
    };
    let message = format!(
        "the covariance between sizes {cause}, so {remedy}, with errors enlarged {:.2} times. Estimate it from \
         more samples or batches, keep all its digits, or choose fewer sizes",
        table.inflation.sqrt()
    );
    warnings.push(Warning::new(WarningCode::IllConditioned, message));
    table.estimated_from(samples)
}

fn sizes_are_correlated(data: &Dataset, rows: &[usize], observables: &[usize]) -> bool {
    let means = || rows.iter().flat_map(|&i| observables.iter().map(move |&k| (i, k)));
    matches!(data.uncertainty(), Uncertainty::Full(_))
        && means().any(|a| means().any(|b| a.0 != b.0 && data.covariance(a, b) != 0.0))
}

fn thin(data: &Dataset, rows: &[usize], limit: usize) -> Vec<usize> {
    let sizes: Vec<f64> = rows.iter().map(|&i| data.sizes()[i]).collect();
    spread_out(&sizes, limit).into_iter().map(|index| rows[index]).collect()
}

/// The covariance of all the means after those of each size are made independent with unit variance.
/// Its eigenvalues do not depend on how the observables are mixed.
struct Correlation {
    matrix: DMatrix<f64>,
    /// The rows of each size: fewer than m where a combination of the observables has no noise.
    rows: Vec<std::ops::Range<usize>>,
}

impl Correlation {
    fn between_sizes(table: &Table) -> Self {
        let (n, m) = (table.sizes.len(), table.columns.len());
        let block = |i, j| DMatrix::from_row_slice(m, m, table.block(i, j));
        let maps: Vec<DMatrix<f64>> = (0..n).map(|i| standardising(block(i, i))).collect();
        let mut rows: Vec<std::ops::Range<usize>> = Vec::new();
        for map in &maps {
            let start = rows.last().map_or(0, |previous| previous.end);
            rows.push(start..start + map.nrows());
        }
        let mut matrix = DMatrix::zeros(rows[n - 1].end, rows[n - 1].end);
        for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
            let whitened = &maps[i] * block(i, j) * maps[j].transpose();
            matrix.view_range_mut(rows[i].clone(), rows[j].clone()).copy_from(&whitened);
        }
        Self { matrix, rows }
    }

    fn deficient_rank(&self) -> Option<usize> {
        let order = self.matrix.nrows();
        if (&self.matrix - DMatrix::identity(order, order) * SINGULAR).cholesky().is_some() {
            return None;
        }
        let eigenvalues = self.matrix.symmetric_eigenvalues();
        // Negative eigenvalues show how large the rounding errors are.
        let floor = SINGULAR.max(-2.0 * eigenvalues.min());
        Some(eigenvalues.iter().filter(|&&eigenvalue| eigenvalue > floor).count())
    }

    /// The mean squared canonical correlation of each pair of sizes.
    fn mean_squares(&self) -> DMatrix<f64> {
        DMatrix::from_fn(self.rows.len(), self.rows.len(), |i, j| {
            let block = self.matrix.view_range(self.rows[i].clone(), self.rows[j].clone());
            if i == j { 1.0 } else { block.norm_squared() / block.nrows().min(block.ncols()).max(1) as f64 }
        })
    }
}

/// The rows that combine one size's observables into independent ones of unit variance.
fn standardising(covariance: DMatrix<f64>) -> DMatrix<f64> {
    let m = covariance.nrows();
    let scales =
        covariance.diagonal().map(|variance| if variance > 0.0 { variance.sqrt().recip() } else { 0.0 });
    let eigen = DMatrix::from_fn(m, m, |k, l| covariance[(k, l)] * scales[k] * scales[l]).symmetric_eigen();
    let noisy: Vec<usize> = (0..m).filter(|&k| eigen.eigenvalues[k] > SINGULAR).collect();
    DMatrix::from_fn(noisy.len(), m, |row, k| {
        eigen.eigenvectors[(k, noisy[row])] * scales[k] / eigen.eigenvalues[noisy[row]].sqrt()
    })
}
