//! What to fit in a scan, and what to assume.

use std::fmt;

use super::CriticalError;
use crate::{KnownGap, SizeFilter};

/// The corrections to scaling in the fit, known or free.
pub(super) const CORRECTIONS: usize = 4;
/// No correction that matters is faster, and no model has a larger ν or 1/ν.
const MAX_EXPONENT: f64 = 50.0;

/// A number that is known from elsewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Known {
    /// The number.
    pub value: f64,
    /// Its standard error; 0 if it is exact.
    pub error: f64,
}

impl Known {
    /// A value with its standard error, which is 0 if it is exact.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }
}

impl fmt::Display for Known {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        KnownGap::new(self.value, self.error).fmt(f)
    }
}

/// The choices of a fit. Start from `Options::default()`, which fits everything and assumes nothing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The names of the observables to fit, or `None` for all. Letter case counts only to break a tie.
    pub observables: Option<Vec<String>>,
    /// The observables that have no power of the size. The powers of the others are fitted.
    pub dimensionless: Vec<String>,
    /// The critical point, where it is known.
    pub critical_point: Option<Known>,
    /// ν, where it is known.
    pub nu: Option<Known>,
    /// The first correction exponents ω, ascending, where they are known. Later ones stay free.
    pub corrections: Vec<KnownGap>,
    /// A lower bound on the first correction exponent.
    pub corrections_above: Option<f64>,
    /// The lowest and highest value of the control parameter to fit.
    pub range: Option<[f64; 2]>,
    /// The smallest size to fit.
    pub min_size: Option<f64>,
    /// The largest size to fit.
    pub max_size: Option<f64>,
    /// Which sizes between those limits to fit.
    pub sizes: SizeFilter,
    /// Seeds the sampler. Another value shows how little the result depends on it.
    pub sampler_seed: u64,
}

impl Options {
    /// Refuses options that no data could satisfy. [`locate`](super::locate) does so too.
    pub fn check(&self) -> Result<(), CriticalError> {
        let refuse = |option, problem: String| Err(CriticalError::BadOption { option, problem });
        let is_sound = |known: &Known| known.value.is_finite() && (0.0..f64::INFINITY).contains(&known.error);
        if let Some(point) = self.critical_point.filter(|point| !is_sound(point)) {
            return refuse("critical-point", format!("is {point}; give a finite number"));
        }
        let is_nu = |nu: &Known| {
            (1.0 / MAX_EXPONENT..=MAX_EXPONENT).contains(&nu.value)
                && (0.0..=nu.value / 4.0).contains(&nu.error)
        };
        if let Some(nu) = self.nu.filter(|nu| !is_nu(nu)) {
            return refuse(
                "nu",
                format!("is {nu}; give a value from 0.02 to 50, with an error of at most a quarter of it"),
            );
        }
        if let Some([low, high]) =
            self.range.filter(|[low, high]| low.is_nan() || high.is_nan() || low >= high)
        {
            return refuse("range", format!("is {low},{high}; give the lower end first, then a higher one"));
        }
        if self.corrections.len() > CORRECTIONS {
            return refuse(
                "corrections",
                format!("lists {} exponents; list at most {CORRECTIONS}", self.corrections.len()),
            );
        }
        let mut before = 0.0;
        for omega in &self.corrections {
            if !(omega.value > before
                && omega.value <= MAX_EXPONENT
                && (0.0..=omega.value / 2.0).contains(&omega.error))
            {
                let cure = "give positive exponents up to 50 in ascending order, each with an error of at most half of it";
                return refuse("corrections", format!("has {omega}; {cure}"));
            }
            before = omega.value;
        }
        match self.corrections_above {
            Some(_) if !self.corrections.is_empty() => {
                refuse("corrections", "has both a bound and values; give one or the other".into())
            }
            Some(bound) if !(bound > 0.0 && bound <= MAX_EXPONENT) => {
                refuse("corrections", format!("is >{bound}; give a positive bound up to 50"))
            }
            _ => Ok(()),
        }
    }
}
