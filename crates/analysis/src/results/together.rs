//! The results of several series in one fit.

use serde::Serialize;

use super::analysis::Analysis;

/// Everything that [`analyze_together`](crate::analyze_together) found, with an entry for each series in both lists.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Together {
    /// The estimates of the common fit. S(d), the quality of the fit and its curves are those of the series alone.
    pub joint: Vec<Analysis>,
    /// What each series gives by itself.
    pub alone: Vec<Analysis>,
    /// Whether those agree on what they share.
    pub agreement: Agreement,
}

/// The test that series agree.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Agreement {
    /// The chance that like series would lie further apart. Under 0.05, no joint result is supported.
    pub p_value: f64,
}
