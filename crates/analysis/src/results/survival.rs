//! The share of nested samples that reach each size, and its exponent.

use std::sync::{Arc, OnceLock};

use serde::Serialize;

use super::status::Status;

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
    /// Whether the data supports the value.
    pub status: Status,
}

/// γ takes a joint fit, and the text, the JSON and the report each ask for it.
#[derive(Clone, Debug, Default)]
pub(crate) struct KeptSurvival(pub Arc<OnceLock<Option<SurvivalExponent>>>);

/// It follows from the rest of a dataset, so it never tells two apart.
impl PartialEq for KeptSurvival {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}
