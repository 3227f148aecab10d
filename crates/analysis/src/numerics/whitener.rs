//! The map that turns noise of a given covariance into independent noise of unit variance.

use std::sync::Arc;

use fearless_simd::{Level, dispatch};

use super::vector::{PANEL, Panels};

/// The rows that share their noise, ascending within each block. Every row is in one block.
pub(crate) type Blocks = Arc<[Vec<usize>]>;

/// The lower Cholesky factor of each block of a covariance.
#[derive(Debug)]
pub(crate) struct Whitener {
    /// `None` if the rows are independent.
    blocks: Option<Blocks>,
    /// Block after block and row after row, with the inverse in place of each diagonal entry.
    lower: Vec<f64>,
    /// Half the logarithm of the covariance's determinant. Only [`Self::factor`] sets it.
    pub log_determinant: f64,
    /// Room for the upper factor of one block, and the numbers of its rows.
    upper: (Panels, Vec<usize>),
}

impl Clone for Whitener {
    fn clone(&self) -> Self {
        Self { blocks: self.blocks.clone(), lower: self.lower.clone(), upper: Default::default(), ..*self }
    }
}

impl Whitener {
    /// One that waits for [`Self::factor`].
    pub fn new(blocks: Blocks) -> Self {
        Self { blocks: Some(blocks), lower: Vec::new(), log_determinant: 0.0, upper: Default::default() }
    }

    pub fn from_errors(errors: impl Iterator<Item = f64>) -> Self {
        let lower = errors.map(|error| error.abs().max(1e-140).recip()).collect();
        Self { blocks: None, lower, log_determinant: 0.0, upper: Default::default() }
    }

    /// One block, of which `entry(i, j)` is asked for i ≤ j. If rounding has made it indefinite, its diagonal is
    /// raised until it is not, which can only overstate the noise. Also tells by which share, beyond that of rounding.
    pub fn from_covariance(order: usize, entry: impl Fn(usize, usize) -> f64) -> (Self, Option<f64>) {
        const ROUNDING: f64 = 1e-10;
        let mut whitener = Self::new(Arc::new([(0..order).collect()]));
        for share in [ROUNDING, 1e-7, 1e-4, 1e-2, 1.0] {
            let raised = |rows: &[usize], entries: &mut [f64]| {
                entries.iter_mut().zip(rows).for_each(|(value, &j)| *value = entry(rows[0], j));
                entries[0] *= 1.0 + share;
            };
            if whitener.factor(raised) {
                return (whitener, (share > ROUNDING).then_some(share));
            }
        }
        (Self::from_errors((0..order).map(|i| entry(i, i).sqrt())), Some(f64::MAX))
    }

    /// Factors a covariance, and tells whether it is positive definite. `covariances(rows, entries)` gives those of
    /// `rows[0]` with each of `rows`: itself and the later ones of its block.
    pub fn factor(&mut self, covariances: impl FnMut(&[usize], &mut [f64])) -> bool {
        self.factor_with(Level::new(), covariances)
    }

    fn factor_with(&mut self, level: Level, mut covariances: impl FnMut(&[usize], &mut [f64])) -> bool {
        let Self { blocks: Some(blocks), lower, upper: (upper, numbers), log_determinant } = self else {
            return false;
        };
        lower.clear();
        // A logarithm for every row would cost as much as a small block does.
        let (mut logarithm, mut product) = (0.0, 1.0f64);
        for rows in blocks.iter() {
            let order = rows.len();
            if numbers.len() < order {
                (*upper, *numbers) = (Panels::zeros(order, order), (0..order).collect());
            }
            upper.width = order.div_ceil(PANEL);
            for row in 0..order {
                let entries = upper.row_mut(row);
                entries[row / PANEL * PANEL..].fill(0.0);
                covariances(&rows[row..], &mut entries[row..order]);
            }
            let is_positive = dispatch!(level, simd => (0..order).all(#[inline(always)] |row| {
                let start = lower.len();
                lower.extend((0..row).map(|above| upper.row(above)[row]));
                let pivot = upper.row(row)[row] - square_length(&lower[start..]);
                let scale = pivot.sqrt().recip();
                if row + 1 < order {
                    let above = (&numbers[..row], &lower[start..]);
                    upper.eliminate(simd, (row, scale), above, (row + 1) / PANEL, |_| 0);
                }
                lower.push(scale);
                product *= scale;
                if !(1e-100..1e100).contains(&product) {
                    (logarithm, product) = (logarithm + product.ln(), 1.0);
                }
                pivot > 0.0
            }));
            if !is_positive {
                return false;
            }
        }
        *log_determinant = -logarithm - product.ln();
        true
    }

    /// Visits each row, with the inverse of its diagonal entry, the rows before it in its block, and their entries.
    #[inline(always)]
    pub(super) fn for_each_row(&self, mut visit: impl FnMut((usize, f64), (&[usize], &[f64]))) {
        let Some(blocks) = &self.blocks else {
            for (row, &scale) in self.lower.iter().enumerate() {
                visit((row, scale), (&[], &[]));
            }
            return;
        };
        let mut rest = &self.lower[..];
        for rows in blocks.iter() {
            for (place, &row) in rows.iter().enumerate() {
                visit((row, rest[place]), (&rows[..place], &rest[..place]));
                rest = &rest[place + 1..];
            }
        }
    }

    pub fn whiten(&self, vector: &mut [f64]) {
        self.for_each_row(|(row, scale), (before, entries)| {
            let known: f64 = before.iter().zip(entries).map(|(&other, entry)| entry * vector[other]).sum();
            vector[row] = (vector[row] - known) * scale;
        });
    }

    pub fn whitened(&self, mut vector: Vec<f64>) -> Vec<f64> {
        self.whiten(&mut vector);
        vector
    }
}

/// In four sums, so that no addition waits for the last.
#[inline(always)]
fn square_length(vector: &[f64]) -> f64 {
    let (fours, rest) = vector.as_chunks::<4>();
    let sums = fours.iter().fold([0.0; 4], |sums, four| std::array::from_fn(|i| sums[i] + four[i] * four[i]));
    rest.iter().fold((sums[0] + sums[1]) + (sums[2] + sums[3]), |sum, entry| sum + entry * entry)
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, SeedableRng};

    use super::super::vector::levels;
    use super::*;

    #[test]
    fn every_back_end_agrees_with_a_dense_cholesky_factor() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for order in 1..70 {
            let block = |row: usize| row * row % (1 + order % 4);
            let root = DMatrix::from_fn(order, 2 * order, |_, _| random.random_range(-1.0..1.0));
            let mut covariance = &root * root.transpose();
            covariance = covariance.map_with_location(|i, j, entry| entry * f64::from(block(i) == block(j)));
            let blocks: Blocks =
                (0..4).map(|b| (0..order).filter(|&row| block(row) == b).collect()).collect();
            let noise = DVector::from_fn(order, |_, _| random.random_range(-1.0..1.0));
            let whitened = |level, sign: f64| {
                let mut whitener = Whitener::new(blocks.clone());
                let is_positive = whitener.factor_with(level, |rows, entries| {
                    entries
                        .iter_mut()
                        .zip(rows)
                        .for_each(|(entry, &j)| *entry = sign * covariance[(rows[0], j)]);
                });
                is_positive.then(|| (whitener.whitened(noise.as_slice().to_vec()), whitener.log_determinant))
            };
            let first = whitened(Level::baseline(), 1.0);
            assert!(levels().into_iter().all(|level| whitened(level, 1.0) == first));
            assert_eq!(whitened(Level::new(), -1.0), None);
            let ((found, log_determinant), factor) =
                (first.unwrap(), covariance.cholesky().unwrap().unpack());
            assert!((&factor * DVector::from_vec(found) - noise).norm() < 1e-10);
            assert!((log_determinant - factor.determinant().ln()).abs() < 1e-10);
        }
    }
}
