//! Least-squares slopes from a covariance that may be singular.

use std::ops::Range;

use super::Rows;
use crate::sums::triangle;

/// A value is taken to follow from the others if they leave it less of its variance than this.
const ROUNDING: f64 = 1e-9;

/// The slopes on the values `known` of each of the `count` values after them. `covariance` is a lower triangle.
///
/// A value that is constant, or follows from the others, gets the slope 0.
pub(super) fn slopes(covariance: &[f64], known: Range<usize>, count: usize) -> Rows {
    let entry = |i: usize, j: usize| covariance[triangle(i.max(j)) + i.min(j)];
    let equation = |i: usize| (known.start..known.end + count).map(|j| entry(i, j)).collect();
    let mut equations: Rows = known.clone().map(equation).collect();
    for (pivot, value) in known.clone().enumerate() {
        let mut row = std::mem::take(&mut equations[pivot]);
        let variance_left = row[pivot];
        if variance_left > ROUNDING * entry(value, value) {
            row.iter_mut().for_each(|x| *x /= variance_left);
            for other in equations.iter_mut().filter(|other| !other.is_empty()) {
                let factor = other[pivot];
                other.iter_mut().zip(&row).for_each(|(x, y)| *x -= factor * y);
            }
        } else {
            row.fill(0.0);
        }
        equations[pivot] = row;
    }
    (0..count).map(|k| equations.iter().map(|row| row[known.len() + k]).collect()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constant_and_repeated_values_get_no_slope() {
        // In terms of three independent numbers of unit variance.
        let values =
            [[9.0, 9.0, 9.0], [1.0, 0.0, 0.0], [0.0; 3], [2.0, 0.0, 0.0], [1.0, 1.0, 0.0], [5.0, 2.0, 7.0]];
        let covariance: Vec<f64> =
            (0..6).flat_map(|i| (0..=i).map(move |j| super::super::dot(&values[i], &values[j]))).collect();
        assert_eq!(slopes(&covariance, 1..5, 1), [[3.0, 0.0, 0.0, 2.0]]);
    }
}
