//! The covariance of the means of samples that may be autocorrelated.
//!
//! The fit leans on combinations of the observables in which nearly all the noise cancels, and what is
//! left there can be slower than any one observable. So every test here is on the slowest combination.

use nalgebra::{DMatrix, DVector, SymmetricEigen};

use crate::binning::Batches;

/// With fewer independent samples than this, errors are themselves uncertain by tens of per cent.
const ENOUGH_INDEPENDENT_SAMPLES: f64 = 100.0;

/// How far a scatter must outgrow another, in units of their noise, to count: in about 5% of
/// independent series by chance, and in almost none.
const LIKELY: f64 = 0.3;
const CERTAIN: f64 = 1.5;

/// What tells the chains apart.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) enum ChainOrigin {
    /// Files or steps alone, so they may be the parts of one chain.
    #[default]
    Unlabelled,
    /// A pattern in the rows, so they may be the parts of each step.
    Guessed,
    Labelled,
}

/// The uncertainty of the means of some observables.
pub struct Estimate {
    /// The covariance of the means.
    pub covariance: DMatrix<f64>,
    /// The integrated autocorrelation time of each observable, in samples: 1/2 without memory.
    pub times: Vec<f64>,
    /// The same for the slowest combination of the observables.
    pub slowest_time: f64,
    /// The number of samples in a bin.
    pub bin_length: u64,
    /// Whether the errors may be too small, as the series is not much longer than its memory.
    pub too_short: bool,
    /// Whether whole chains scatter more than their bins explain.
    pub chains_disagree: bool,
}

/// `levels` come from bins of 1, 2, 4, … samples, chain by chain, and `in_order` from the same in the order of the
/// rows, if chains take turns there. `None` if there is one sample only, or if their squares overflow.
pub(crate) fn estimate(
    levels: &[Batches],
    in_order: &[Batches],
    whole_chains: Option<Batches>,
    origin: ChainOrigin,
) -> Option<Estimate> {
    let is_labelled = origin != ChainOrigin::Unlabelled;
    if levels.iter().chain(in_order).chain(&whole_chains).any(|batches| !batches.matrix.sum().is_finite()) {
        return None;
    }
    let unbinned = levels.first()?;
    let (mut best, mut settled) = binned(levels);
    let mut chains_disagree = false;
    if let Some(mut between) = whole_chains {
        let is_wider =
            exceeds(&between, &best, CERTAIN) || exceeds_inner_noise(&between, levels, best.length);
        let is_enough = is_labelled && between.bins >= fewest_bins(&between);
        let mut longer =
            levels.iter().filter(|long| long.length > between.length && long.bins >= fewest_bins(long));
        // Many short chains are better bins than any that could be cut from them.
        if is_enough
            && (is_wider || 4.0 * best.length > between.length)
            && !longer.any(|long| outgrows(long, &between, CERTAIN))
        {
            between.matrix *= allowance_for_few(between.bins);
            (best, settled) = (between, true);
        } else if is_wider || (is_labelled && !settled) {
            best.matrix = at_least(&best.matrix, &between.matrix);
            chains_disagree = is_wider;
        }
    }
    if let Some(first) = in_order.first() {
        let (mut together, _) = binned(in_order);
        // These bins hold the copies too.
        together.matrix *= unbinned.bins / first.bins;
        if origin == ChainOrigin::Guessed || exceeds(&together, &best, LIKELY) {
            best.matrix = at_least(&best.matrix, &together.matrix);
        }
    }

    let Batches { matrix, length, .. } = best;
    let time =
        |k| if unbinned.matrix[(k, k)] > 0.0 { 0.5 * matrix[(k, k)] / unbinned.matrix[(k, k)] } else { 0.5 };
    let slowest_time =
        if matrix == unbinned.matrix { 0.5 } else { 0.5 * largest_ratio(&matrix, &unbinned.matrix) };
    Some(Estimate {
        times: (0..matrix.nrows()).map(time).collect(),
        slowest_time,
        bin_length: length as u64,
        too_short: !settled || unbinned.bins < ENOUGH_INDEPENDENT_SAMPLES * 2.0 * slowest_time,
        chains_disagree,
        covariance: matrix / unbinned.bins,
    })
}

fn fewest_bins(batches: &Batches) -> f64 {
    (4 * batches.matrix.nrows()).max(16) as f64
}

/// The scatter that endless bins would show, and whether it was seen to level off.
fn binned(levels: &[Batches]) -> (Batches, bool) {
    let usable =
        levels.partition_point(|batches| batches.length == 1.0 || batches.bins >= fewest_bins(batches));
    let (level, settled) = choose_level(&levels[..usable], levels[0].bins);
    let matrix = if level == 0 { levels[0].matrix.clone() } else { corrected(&levels[level], &levels[0]) };
    (Batches { matrix, ..levels[level] }, settled)
}

/// The shortest bins that can be trusted, and whether the scatter was seen to level off.
fn choose_level(levels: &[Batches], samples: f64) -> (usize, bool) {
    let grows = |from: usize, to: usize, margin| outgrows(&levels[to], &levels[from], margin);
    let levels_off = |level: usize| (level + 1..levels.len()).all(|longer| !grows(level, longer, CERTAIN));
    // Binning independent samples would only blur their covariance.
    if levels_off(0) && (1..levels.len().min(3)).all(|longer| !grows(0, longer, LIKELY)) {
        return (0, true);
    }
    // The criterion of Lee et al., Phys. Rev. E 83, 066706, balances the bias of short bins against
    // the noise of few. It knows nothing of a weak, slow mode, which shows only in longer bins.
    let long_enough = |level: usize| {
        let inefficiency = largest_ratio(&levels[level].matrix, &levels[0].matrix);
        levels[level].length.powi(3) >= 2.0 * samples * inefficiency * inefficiency
    };
    let last = levels.len() - 1;
    match (1..last).find(|&level| long_enough(level) && levels_off(level)) {
        Some(level) => (level, true),
        None => (last, last < 2 || !grows(last - 2, last, CERTAIN)),
    }
}

/// Whether some combination of the observables scatters more in `long` than chance explains.
fn outgrows(long: &Batches, short: &Batches, margin: f64) -> bool {
    // The edge of the Marchenko-Pastur law. Long bins are made of the short ones, and share their noise.
    let noise = (1.0 / long.bins - 1.0 / short.bins).sqrt();
    let edge = 1.0 + noise * ((long.matrix.nrows() as f64).sqrt() + margin);
    largest_ratio(&long.matrix, &short.matrix) > edge * edge
}

/// The same for two estimates whose noise is their own.
fn exceeds(batches: &Batches, other: &Batches, margin: f64) -> bool {
    largest_ratio(&batches.matrix, &other.matrix) > ratio_by_chance(batches, other.bins, margin)
}

/// The largest ratio seeks out where `batches` is high by chance, and where one from `other_bins` is low.
fn ratio_by_chance(batches: &Batches, other_bins: f64, margin: f64) -> f64 {
    let root = (batches.matrix.nrows() as f64).sqrt();
    let high = 1.0 + (root + margin) / (batches.bins - 1.0).sqrt();
    (high / (1.0 - root / other_bins.sqrt()).max(0.25)).powi(2)
}

/// A gap between a few chains swells the scatter of their bins too. So this takes the gap out, as an analysis of
/// variance does, from the longest bins up to `length` of which enough lie within the chains.
fn exceeds_inner_noise(between: &Batches, levels: &[Batches], length: f64) -> bool {
    let is_usable = |bins: &&Batches| bins.length <= length && bins.bins - between.bins >= fewest_bins(bins);
    let Some(bins) = levels.iter().rfind(is_usable) else { return false };
    let (ratio, freedom) = (largest_ratio(&between.matrix, &bins.matrix), bins.bins - between.bins);
    let inner_share = (bins.bins - 1.0 - ratio * (between.bins - 1.0)) / freedom;
    // Bins can hide half of a chain's memory.
    let memory = if length > 1.0 { 2.0 } else { 1.0 };
    ratio > inner_share * memory * ratio_by_chance(between, freedom, CERTAIN)
}

/// `matrix`, with the variance of each of its modes raised to that in `least`.
fn at_least(matrix: &DMatrix<f64>, least: &DMatrix<f64>) -> DMatrix<f64> {
    Whitening::of(matrix)
        .map_or_else(|| matrix.clone(), |basis| basis.map_modes(least, |ratio| ratio.max(1.0)))
}

/// Fits weigh by the inverse of a variance, which a finite number of bins makes too large on average.
fn allowance_for_few(bins: f64) -> f64 {
    (bins - 1.0) / (bins - 3.0)
}

/// Adds what neighbouring bins still share, as if each mode's memory decayed exponentially.
fn corrected(binned: &Batches, unbinned: &Batches) -> DMatrix<f64> {
    let Some(basis) = Whitening::of(&unbinned.matrix) else { return unbinned.matrix.clone() };
    // Whatever cancels within the bins, as in a cycle, can still leave one sample over at the end.
    let least = 1.0 / unbinned.bins;
    let inefficiency = |seen: f64| unbinned_inefficiency(seen, binned.length).max(least);
    basis.map_modes(&binned.matrix, inefficiency) * allowance_for_few(binned.bins)
}

/// The statistical inefficiency s = 2τ of an exponential memory that bins of `length` B show as s (1 - (s - 1/s) / 2B).
fn unbinned_inefficiency(seen: f64, length: f64) -> f64 {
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

    /// `covariance`, with `change` applied to the ratio that each of its modes has to this basis.
    fn map_modes(&self, covariance: &DMatrix<f64>, change: impl Fn(f64) -> f64) -> DMatrix<f64> {
        let mut modes = SymmetricEigen::new(self.whiten(covariance));
        modes.eigenvalues.apply(|ratio| *ratio = change(*ratio));
        let matrix = &self.colouring * modes.recompose() * self.colouring.transpose();
        (&matrix + matrix.transpose()) * 0.5
    }

    fn whiten(&self, covariance: &DMatrix<f64>) -> DMatrix<f64> {
        self.whitening.transpose() * covariance * &self.whitening
    }
}
