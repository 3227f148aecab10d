//! Whether an estimate is supported: typed [`Diagnostics`] in, reasons and a status out, by [`verdict`].

mod advice;
mod agreement;
mod check;
mod diagnostics;
mod need;
mod thresholds;
mod verdict;

pub(crate) use advice::{missing_exponents, noise_only, notes, outlier, warnings};
pub(crate) use agreement::Tension;
pub(crate) use check::check;
pub(crate) use diagnostics::{Diagnostics, OfCorrection, OfFit, OfMinimum, OfShared, Step, plainly_differ};
pub(crate) use need::sample_need;
pub(crate) use thresholds::{OUTLIER, SHARED_SAMPLES};
pub(crate) use verdict::{Verdict, verdict};
