//! What a reweighted scan tells of its runs. The fit needs none of it.

use serde::Serialize;

/// How far the runs of one size reach in the control parameter.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Reweighting {
    /// The size of the system.
    pub size: f64,
    /// The value at which each run was made.
    pub runs: Vec<f64>,
    /// The ranges that are used.
    pub ranges: Vec<[f64; 2]>,
    /// Values in and beyond those, each with its effective number of independent samples.
    pub effective_samples: Vec<[f64; 2]>,
}

impl Reweighting {
    /// Joins the parts.
    pub fn new(size: f64, runs: Vec<f64>, ranges: Vec<[f64; 2]>, effective_samples: Vec<[f64; 2]>) -> Self {
        Self { size, runs, ranges, effective_samples }
    }
}
