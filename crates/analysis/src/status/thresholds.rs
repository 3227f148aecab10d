//! Every number that decides a status, with its reason. The levels of the χ² test stand with its distribution.

/// An interval wider than this on either side says nothing about an exponent.
pub(super) const USELESS: f64 = 0.5;
/// Exact data whose relative residuals are larger than this is not fitted by powers.
pub(super) const EXACT_MISFIT: f64 = 1e-2;
/// Leading exponents closer than this may differ by no more than a correction that was missed.
pub(super) const PLAIN_DIFFERENCE: f64 = 0.05;
/// A window agrees if its minimum is within this many of its standard errors of the interval. Omitted terms move
/// a minimum about that far before χ² notices them.
pub(super) const AGREEMENT: f64 = 3.0;
/// The odds at which the data is said to prefer a logarithm, or a slower correction than was assumed.
pub(super) const PREFERRED: f64 = 10.0;
/// The odds at which a growing term costs the support. They are lower, as sizes that end where such a term sets in
/// show little of it, and it leaves no power to be found.
pub(super) const GROWING: f64 = 2.5;
/// The odds at which sizes are taken to share their samples. Independent ones reach odds of k under once in k fits.
pub(crate) const SHARED_SAMPLES: f64 = 100.0;
/// A size is named as an outlier if noise would set one of all the sizes so far off with at most this chance.
pub(crate) const OUTLIER: f64 = 1e-3;
/// The data bounds a step between exponents if it leaves at most this share of the prior's range.
pub(super) const BOUNDED: f64 = 1.0 / 6.0;
/// An interval that comes within this share of an end of the prior's range is cut off by the prior. A median within
/// half of it is pressed against that end.
pub(super) const NEAR_THE_END: f64 = 1.0 / 40.0;
/// States whose iteration has not converged may make up as much of a posterior as its interval leaves out.
pub(super) const UNCONVERGED: f64 = 0.05;
/// A sampler's error of more than this share of the half-width shows in the digits that are quoted.
pub(super) const LOOSE_SAMPLING: f64 = 0.1;
/// A p-value under this is worth a word on the errors, though sound data has it once in a hundred fits.
pub(super) const WIDE_SCATTER: f64 = 0.01;
/// With fewer sizes than this beyond the number of observables, the prior sets much of an interval.
pub(super) const SPARE_SIZES: usize = 4;
