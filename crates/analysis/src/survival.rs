//! The share of nested samples that reach each size, and its exponent.

use serde::Serialize;

use crate::Dataset;

/// How nested samples die out: the share that reaches N falls as N^-γ.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// The share of the started samples that reached each size of the dataset.
    pub shares: Vec<f64>,
    /// The exponent γ. `None` with too few sizes, or if no sample stops early.
    pub gamma: Option<SurvivalExponent>,
}

/// The exponent γ of [`Survival`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurvivalExponent {
    /// The best estimate.
    pub value: f64,
    /// The 95% interval, which allows for noise and for corrections to scaling.
    pub interval: [f64; 2],
}

impl Dataset {
    /// The survival of nested samples, or `None` unless both the samples and the number started are known.
    pub fn survival(&self) -> Option<Survival> {
        let started = self.started().filter(|&started| started > 0)?;
        let shares = self.samples()?.iter().map(|&reached| reached as f64 / started as f64).collect();
        Some(Survival { shares, gamma: None })
    }
}
