//! What a user may assume of the expansion.

use std::fmt;

/// A gap ω = α1 − α_μ that is known.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KnownGap {
    /// The gap, which is positive.
    pub value: f64,
    /// Its standard error; 0 if it is exact.
    pub error: f64,
}

impl KnownGap {
    /// A gap with its standard error, which is 0 if it is exact.
    pub fn new(value: f64, error: f64) -> Self {
        Self { value, error }
    }
}

impl fmt::Display for KnownGap {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.error {
            0.0 => write!(f, "{}", self.value),
            error => write!(f, "{} ± {error} (1σ)", self.value),
        }
    }
}

/// A prefactor (ln N/N0)^q of every power, with N0 unknown.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum LogPrefactor {
    /// There is none.
    #[default]
    None,
    /// q is known.
    Power(f64),
    /// q is fitted.
    Free,
}
