//! The covariance of the means of samples that may be autocorrelated.
//!
//! The fit leans on combinations of the observables in which nearly all the noise cancels, and what is
//! left there can be slower than any one observable. So every test here is on the slowest combination.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use super::binning::{Binning, Scatter};

/// With fewer independent samples than this, errors are themselves uncertain by tens of per cent.
const ENOUGH_INDEPENDENT_SAMPLES: f64 = 100.0;

/// How far a scatter must outgrow another, in units of their noise, to count: in about 5% of
/// independent series by chance, and in almost none.
const LIKELY: f64 = 0.3;
const CERTAIN: f64 = 1.5;

pub(crate) struct Estimate {
    /// The covariance of the means.
    pub covariance: DMatrix<f64>,
    /// The integrated autocorrelation time of each observable, in samples: 1/2 without memory.
    pub times: Vec<f64>,
    /// The same for the slowest combination of the observables.
    pub slowest_time: f64,
    pub bin_length: u64,
    /// Whether the errors may be too small, as the series is not much longer than its memory.
    pub too_short: bool,
}

/// `None` if there is one sample only, or if their squares overflow.
pub(crate) fn estimate(binning: &Binning, observables: &[usize]) -> Option<Estimate> {
    let samples = binning.count() as f64;
    let mut scatters = binning.scatters(observables);
    if scatters.iter().any(|scatter| !scatter.matrix.sum().is_finite()) {
        return None;
    }
    let fewest_bins = (4 * observables.len()).max(16) as f64;
    scatters.retain(|scatter| scatter.length == 1.0 || scatter.bins >= fewest_bins);
    let unbinned = scatters.first()?;

    let (level, settled) = choose_level(&scatters, samples);
    let binned = &scatters[level];
    let matrix = if level == 0 { unbinned.matrix.clone() } else { corrected(binned, unbinned) };
    let time =
        |k| if unbinned.matrix[(k, k)] > 0.0 { 0.5 * matrix[(k, k)] / unbinned.matrix[(k, k)] } else { 0.5 };
    let slowest_time = if level == 0 { 0.5 } else { 0.5 * largest_ratio(&matrix, &unbinned.matrix) };
    Some(Estimate {
        times: (0..observables.len()).map(time).collect(),
        slowest_time,
        bin_length: binned.length as u64,
        too_short: !settled || samples < ENOUGH_INDEPENDENT_SAMPLES * 2.0 * slowest_time,
        covariance: matrix / samples,
    })
}

/// The shortest bins that can be trusted, and whether the scatter was seen to level off.
fn choose_level(scatters: &[Scatter], samples: f64) -> (usize, bool) {
    let grows = |from: usize, to: usize, margin| outgrows(&scatters[to], &scatters[from], margin);
    let levels_off = |level: usize| (level + 1..scatters.len()).all(|longer| !grows(level, longer, CERTAIN));
    // Binning independent samples would only blur their covariance.
    if levels_off(0) && (1..scatters.len().min(3)).all(|longer| !grows(0, longer, LIKELY)) {
        return (0, true);
    }
    // The criterion of Lee et al., Phys. Rev. E 83, 066706, balances the bias of short bins against
    // the noise of few. It knows nothing of a weak, slow mode, which shows only in longer bins.
    let long_enough = |level: usize| {
        let slowdown = largest_ratio(&scatters[level].matrix, &scatters[0].matrix);
        scatters[level].length.powi(3) >= 2.0 * samples * slowdown * slowdown
    };
    let last = scatters.len() - 1;
    match (1..last).find(|&level| long_enough(level) && levels_off(level)) {
        Some(level) => (level, true),
        None => (last, last < 2 || !grows(last - 2, last, CERTAIN)),
    }
}

/// Whether some combination of the observables scatters more in `long` than chance explains.
fn outgrows(long: &Scatter, short: &Scatter, margin: f64) -> bool {
    // The edge of the Marchenko-Pastur law. Long bins are made of the short ones, and share their noise.
    let noise = (1.0 / long.bins - 1.0 / short.bins).sqrt();
    let edge = 1.0 + noise * ((long.matrix.nrows() as f64).sqrt() + margin);
    largest_ratio(&long.matrix, &short.matrix) > edge * edge
}

/// Adds what neighbouring bins still share, as if each mode's memory decayed exponentially.
fn corrected(binned: &Scatter, unbinned: &Scatter) -> DMatrix<f64> {
    let Some(basis) = Whitening::of(&unbinned.matrix) else { return unbinned.matrix.clone() };
    let mut modes = SymmetricEigen::new(basis.whiten(&binned.matrix));
    for slowdown in &mut modes.eigenvalues {
        *slowdown = unbinned_slowdown(*slowdown, binned.length);
    }
    // Fits weigh by the inverse of a variance, which a finite number of bins makes too large on average.
    let few_bins = (binned.bins - 1.0) / (binned.bins - 3.0);
    let matrix = &basis.colouring * modes.recompose() * basis.colouring.transpose();
    (&matrix + matrix.transpose()) * (0.5 * few_bins)
}

/// The slowdown s = 2τ of an exponential memory that bins of `length` B show as s (1 - (s - 1/s) / 2B).
fn unbinned_slowdown(seen: f64, length: f64) -> f64 {
    if seen <= 1.0 {
        return seen;
    }
    // Past B/2 the bins are too short for the formula, and the correction stays at its largest, twofold.
    let excess = (2.0 * seen - 1.0 / length) / length;
    if excess < 1.0 { length * (1.0 - (1.0 - excess).sqrt()) } else { 2.0 * seen }
}

/// The largest ratio of the variances that two covariance matrices give one combination.
fn largest_ratio(matrix: &DMatrix<f64>, reference: &DMatrix<f64>) -> f64 {
    Whitening::of(reference).map_or(1.0, |basis| basis.whiten(matrix).symmetric_eigenvalues().max())
}

/// Combinations of the observables that are uncorrelated and have unit variance.
struct Whitening {
    /// A column for each combination.
    whitening: DMatrix<f64>,
    /// Leads back from the combinations to the observables.
    colouring: DMatrix<f64>,
}

impl Whitening {
    /// Leaves out combinations that do not vary. `None` if none does.
    fn of(covariance: &DMatrix<f64>) -> Option<Self> {
        const ROUNDING: f64 = 1e-13;
        let scale = covariance.diagonal().map(|variance| if variance > 0.0 { variance.sqrt() } else { 1.0 });
        let correlation = covariance.map_with_location(|k, l, entry| entry / scale[k] / scale[l]);
        let SymmetricEigen { eigenvectors, eigenvalues } = SymmetricEigen::new(correlation);
        let varying = eigenvectors.column_iter().zip(&eigenvalues).filter(|&(_, &value)| value > ROUNDING);
        let (whitening, colouring): (Vec<DVector<f64>>, Vec<DVector<f64>>) = varying
            .map(|(mode, value)| {
                (mode.component_div(&scale) / value.sqrt(), mode.component_mul(&scale) * value.sqrt())
            })
            .unzip();
        (!whitening.is_empty()).then(|| Self {
            whitening: DMatrix::from_columns(&whitening),
            colouring: DMatrix::from_columns(&colouring),
        })
    }

    fn whiten(&self, covariance: &DMatrix<f64>) -> DMatrix<f64> {
        self.whitening.transpose() * covariance * &self.whitening
    }
}
