//! Where each mean of a fit was measured, and which means share their noise.

use crate::numerics::Blocks;

/// The place of one mean.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Row {
    pub series: usize,
    pub size: f64,
    /// The control parameter; 0 where there is no scan.
    pub control: f64,
    pub observable: usize,
}

/// What is known of the noise of some means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Noise {
    Exact,
    /// Only the errors.
    Errors,
    /// The covariance of the observables at each point.
    Blocks,
    /// The covariance of all the means of a series.
    Full,
}

/// The rows of each point, or else of each whole series.
pub(crate) fn blocks(rows: &[Row], are_points_independent: bool) -> Blocks {
    let key = |&index: &usize| {
        let Row { series, size, control, .. } = rows[index];
        (series, are_points_independent.then_some((size.to_bits(), control.to_bits())))
    };
    let mut indices: Vec<usize> = (0..rows.len()).collect();
    indices.sort_by_key(key);
    indices.chunk_by(|a, b| key(a) == key(b)).map(<[usize]>::to_vec).collect()
}
