//! Small least-squares problems without priors, for S(d) and the usual methods.
//!
//! Unlike the Householder QR of the fits, this one finds dependent columns and keeps Q. That the two share no
//! factorisation is also part of what makes S(d) a check.

use super::vector::dot;
use super::whitener::Whitener;

/// A column that keeps less than this share of its length after projection is rounding error.
const DEPENDENT: f64 = 1e-14;

/// A QR factorisation by modified Gram-Schmidt, grown a column at a time and reusable without allocation.
///
/// Nearly collinear columns are safe, as the right-hand side is projected in the same way as they are.
#[derive(Clone, Debug)]
pub(crate) struct GramSchmidt {
    rows: usize,
    columns: usize,
    q: Vec<f64>,
    /// The upper triangle, column after column.
    r: Vec<f64>,
}

impl GramSchmidt {
    pub fn new(rows: usize) -> Self {
        Self { rows, columns: 0, q: Vec::with_capacity(6 * rows), r: Vec::with_capacity(21) }
    }

    pub fn clear(&mut self) {
        self.columns = 0;
        self.q.clear();
        self.r.clear();
    }

    /// Adds a column after whitening it, and returns the length of its part outside the earlier ones.
    /// A dependent column gives 0, and gets the coefficient 0 in every solution.
    pub fn push(&mut self, column: &[f64], noise: &Whitener) -> f64 {
        let start = self.q.len();
        self.q.extend_from_slice(column);
        let (basis, new) = self.q.split_at_mut(start);
        noise.whiten(new);
        let whole = dot(new, new);
        self.r.extend(basis.chunks_exact(self.rows).map(|unit| remove(unit, new)));
        let rest = dot(new, new);
        let length = if rest > DEPENDENT * DEPENDENT * whole { rest.sqrt() } else { 0.0 };
        let scale = if length > 0.0 { length.recip() } else { 0.0 };
        new.iter_mut().for_each(|entry| *entry *= scale);
        self.r.push(length);
        self.columns += 1;
        length
    }

    /// Leaves in `whitened` its residual from the columns, and returns the residual's squared length.
    pub fn project_out(&self, whitened: &mut [f64]) -> f64 {
        for unit in self.q.chunks_exact(self.rows) {
            remove(unit, whitened);
        }
        dot(whitened, whitened)
    }

    /// As [`Self::project_out`], and returns the coefficients of the columns instead.
    pub fn solve(&self, whitened: &mut [f64]) -> Vec<f64> {
        let mut solution: Vec<f64> =
            self.q.chunks_exact(self.rows).map(|unit| remove(unit, whitened)).collect();
        for j in (0..self.columns).rev() {
            let column = self.r_column(j);
            solution[j] = if column[j] > 0.0 { solution[j] / column[j] } else { 0.0 };
            for i in 0..j {
                solution[i] -= column[i] * solution[j];
            }
        }
        solution
    }

    /// The weight of each row in its own fitted value.
    pub fn leverages(&self) -> Vec<f64> {
        (0..self.rows)
            .map(|i| self.q[i..].iter().step_by(self.rows).map(|entry| entry * entry).sum())
            .collect()
    }

    /// The standard error of the coefficient of one column; infinite if the columns are dependent.
    pub fn standard_error(&self, index: usize) -> f64 {
        let mut row = vec![0.0; self.columns];
        for j in index..self.columns {
            let column = self.r_column(j);
            if column[j] == 0.0 {
                return f64::INFINITY;
            }
            row[j] = (f64::from(j == index) - dot(&column[..j], &row)) / column[j];
        }
        dot(&row, &row).sqrt()
    }

    fn r_column(&self, j: usize) -> &[f64] {
        &self.r[j * (j + 1) / 2..][..=j]
    }
}

/// Removes from `vector` its component along `unit`, and returns that component.
fn remove(unit: &[f64], vector: &mut [f64]) -> f64 {
    let component = dot(unit, vector);
    vector.iter_mut().zip(unit).for_each(|(entry, along)| *entry -= component * along);
    component
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn generalised_least_squares_agrees_with_the_textbook_formula() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..100 {
            let (rows, columns) = (6 + case % 7, 1 + case % 4);
            let mut draw = |r, c| DMatrix::from_fn(r, c, |_, _| random.random_range(-1.0..1.0));
            let (design, root, target) = (draw(rows, columns), draw(rows, 2 * rows), draw(rows, 1));
            let covariance = &root * root.transpose();
            let noise = Whitener::from_covariance(rows, |i, j| covariance[(i, j)]).0;
            let mut qr = GramSchmidt::new(rows);
            design.as_slice().chunks(rows).for_each(|column| _ = qr.push(column, &noise));
            let solution = qr.solve(&mut noise.whitened(target.as_slice().to_vec()));

            let weighted = design.transpose() * covariance.try_inverse().unwrap();
            let errors = (&weighted * &design).try_inverse().unwrap();
            assert!((&errors * weighted * target - DVector::from_vec(solution)).norm() < 1e-6);
            assert!((0..columns).all(|j| (qr.standard_error(j) / errors[(j, j)].sqrt() - 1.0).abs() < 1e-6));
        }
    }
}
