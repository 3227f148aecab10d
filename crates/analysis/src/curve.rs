//! S(d) sampled for a plot.

use serde::Serialize;

/// S(d) in one window, sampled closely enough to show its narrowest minimum.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The smallest size in the window.
    pub min_size: f64,
    /// The degrees of freedom of S.
    pub dof: usize,
    /// The critical χ² at 95%, on the scale of S. `None` for exact data.
    pub threshold: Option<f64>,
    /// The points `[d, S]`, by ascending d. S is positive.
    pub points: Vec<[f64; 2]>,
    /// The local minima `[d, S]`, by descending d. They are among the points.
    pub minima: Vec<[f64; 2]>,
}
