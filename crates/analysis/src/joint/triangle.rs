//! Least squares with normal priors, by Householder reflections: the inner loop of the joint fit.
//!
//! The priors are the first rows of the triangle R, so each reflection touches one row of R and the rows of data.
//! Normal equations would square a condition number that is 1e9 for precise data.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

/// Columns are stored in panels of this many, row after row, so that the loops over a row vectorise without
/// changing the order of any sum: every CPU gets the same bits.
const PANEL: usize = 8;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Panel(pub [f64; PANEL]);

/// The last column is the right-hand side.
#[derive(Clone, Debug)]
pub(super) struct Triangle {
    rows: usize,
    unknowns: usize,
    /// The length of a row of R: a whole number of panels.
    stride: usize,
    pub level: Level,
    data: Vec<Panel>,
    r: Vec<f64>,
    reflector: Vec<f64>,
}

impl Triangle {
    pub fn new(rows: usize, unknowns: usize) -> Self {
        let panels = (unknowns + 1).div_ceil(PANEL);
        Self {
            rows,
            unknowns,
            stride: panels * PANEL,
            level: Level::new(),
            data: vec![Panel::default(); panels * rows],
            r: vec![0.0; unknowns * panels * PANEL],
            reflector: vec![0.0; rows],
        }
    }

    pub fn row_length(&self) -> usize {
        self.stride
    }

    pub fn clear_priors(&mut self) {
        self.r.fill(0.0);
    }

    /// An entry of the prior's rows, on or above the diagonal. A row left empty is a flat prior.
    pub fn set_prior(&mut self, row: usize, column: usize, entry: f64) {
        self.r[row * self.stride + column] = entry;
    }

    /// `entries` has [`Self::row_length`] numbers.
    #[inline(always)]
    pub fn set_row(&mut self, row: usize, entries: &[f64]) {
        for (panel, entries) in entries.as_chunks().0.iter().enumerate() {
            self.data[panel * self.rows + row] = Panel(*entries);
        }
    }

    /// Reduces the problem to R, and returns its least sum of squares. Above the row `first_row(column)`, that
    /// column and all before it must be zero.
    pub fn reduce(&mut self, first_row: impl Fn(usize) -> usize) -> f64 {
        dispatch!(self.level, simd => {
            for column in 0..self.unknowns {
                self.reflect(simd, column, first_row(column));
            }
        });
        self.data[self.unknowns / PANEL * self.rows..]
            .iter()
            .map(|row| row.0[self.unknowns % PANEL].powi(2))
            .sum()
    }

    /// Moves the whole length of a column into R.
    #[inline(always)]
    fn reflect<S: Simd>(&mut self, simd: S, column: usize, first: usize) {
        let (rows, own_panel, place) = (self.rows, column / PANEL, column % PANEL);
        let reflector = &mut self.reflector[first..rows];
        let mut own_products = f64x8::splat(simd, 0.0);
        for (entry, row) in reflector.iter_mut().zip(&self.data[own_panel * rows..][first..rows]) {
            *entry = row.0[place];
            own_products += f64x8::load_array_ref(simd, &row.0) * *entry;
        }
        let below = own_products.to_array()[place];
        if below == 0.0 {
            return;
        }
        let r_row = &mut self.r[column * self.stride..][..self.stride];
        let diagonal = r_row[column];
        let length = (diagonal * diagonal + below).sqrt().copysign(diagonal);
        let head = diagonal + length;
        let factor = (length * head).recip();
        // Columns that are finished get rubbish, and are never read again.
        for (panel, top) in r_row.as_chunks_mut().0.iter_mut().enumerate().skip((column + 1) / PANEL) {
            let rows = &mut self.data[panel * rows..][first..rows];
            let mut products = own_products;
            if panel != own_panel {
                products = f64x8::splat(simd, 0.0);
                for (row, &entry) in rows.iter().zip(&*reflector) {
                    products += f64x8::load_array_ref(simd, &row.0) * entry;
                }
            }
            let along = (f64x8::load_array_ref(simd, top) * head + products) * factor;
            (f64x8::load_array_ref(simd, top) - along * head).store_array(top);
            for (row, &entry) in rows.iter_mut().zip(&*reflector) {
                (f64x8::load_array_ref(simd, &row.0) - along * entry).store_array(&mut row.0);
            }
        }
        r_row[column] = -length;
    }

    pub fn diagonal(&self, column: usize) -> f64 {
        self.r[column * (self.stride + 1)].abs()
    }

    pub fn log_determinant(&self) -> f64 {
        let product = |first: usize| {
            (first..self.unknowns.min(first + PANEL)).map(|j| self.diagonal(j)).product::<f64>()
        };
        (0..self.unknowns).step_by(PANEL).map(|first| product(first).ln()).sum()
    }

    /// The best unknowns, plus the effect of `noise` on the reduced right-hand side. Unit normals there give a
    /// draw from the posterior.
    pub fn solve(&self, solution: &mut [f64], mut noise: impl FnMut() -> f64) {
        for j in (0..self.unknowns).rev() {
            let row = &self.r[j * self.stride..][..=self.unknowns];
            let known = crate::linear::dot(&row[j + 1..self.unknowns], &solution[j + 1..]);
            solution[j] = (row[self.unknowns] + noise() - known) / row[j];
        }
    }

    /// A row of the inverse of R, whose squared length is the variance of that unknown.
    pub fn inverse_row(&self, unknown: usize) -> Vec<f64> {
        let mut inverse = vec![0.0; self.unknowns];
        inverse[unknown] = 1.0;
        for j in unknown..self.unknowns {
            let row = &self.r[j * self.stride..][..self.unknowns];
            inverse[j] /= row[j];
            let share = inverse[j];
            inverse[j + 1..].iter_mut().zip(&row[j + 1..]).for_each(|(entry, r)| *entry -= share * r);
        }
        inverse
    }

    /// The covariance of one unknown with each.
    pub fn covariances(&self, unknown: usize) -> Vec<f64> {
        let mut column = self.inverse_row(unknown);
        for j in (0..self.unknowns).rev() {
            let row = &self.r[j * self.stride..][..self.unknowns];
            column[j] = (column[j] - crate::linear::dot(&row[j + 1..], &column[j + 1..])) / row[j];
        }
        column
    }
}

#[cfg(test)]
mod tests {
    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, SeedableRng};

    use super::*;

    /// Every back end that this CPU has.
    fn levels() -> Vec<Level> {
        let mut levels = vec![Level::baseline()];
        #[cfg(target_arch = "x86_64")]
        levels.extend(
            Level::new()
                .as_sse4_2()
                .map(Level::Sse4_2)
                .into_iter()
                .chain(Level::new().as_avx2().map(Level::Avx2)),
        );
        levels
    }

    #[test]
    fn every_back_end_agrees_with_the_normal_equations() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..100 {
            let (rows, unknowns) = (30 + case % 7, 1 + case % 19);
            let first_row = |column: usize| 12usize.saturating_sub(column / 4 * 5);
            let mut entry = |is_zero: bool| if is_zero { 0.0 } else { random.random_range(-1.0..1.0) };
            let data = DMatrix::from_fn(rows, unknowns + 1, |i, j| entry(j < unknowns && i < first_row(j)));
            let prior = DMatrix::from_fn(unknowns, unknowns + 1, |i, j| entry(i > j || i % 3 == 0));
            let mut triangle = Triangle::new(rows, unknowns);
            for i in 0..rows {
                let mut row: Vec<f64> = data.row(i).iter().copied().collect();
                row.resize(triangle.row_length(), 0.0);
                triangle.set_row(i, &row);
            }
            for (i, j) in (0..unknowns).flat_map(|i| (i..=unknowns).map(move |j| (i, j))) {
                triangle.set_prior(i, j, prior[(i, j)]);
            }
            let mut others: Vec<Triangle> =
                levels().into_iter().map(|level| Triangle { level, ..triangle.clone() }).collect();
            let misfit = triangle.reduce(first_row);
            assert!(
                others.iter_mut().all(|other| other.reduce(first_row) == misfit && other.r == triangle.r)
            );
            let mut solution = vec![0.0; unknowns];
            triangle.solve(&mut solution, || 0.0);

            let products = data.transpose() * &data + prior.transpose() * &prior;
            let normal = products.view((0, 0), (unknowns, unknowns)).into_owned();
            let pull = products.column(unknowns).rows(0, unknowns).into_owned();
            let covariance = normal.clone().try_inverse().unwrap();
            let best = &covariance * &pull;
            assert!((misfit - products[(unknowns, unknowns)] + best.dot(&pull)).abs() < 1e-9);
            assert!((best - DVector::from_vec(solution)).norm() < 1e-9);
            assert!((2.0 * triangle.log_determinant() - normal.determinant().ln()).abs() < 1e-9);
            let j = case % unknowns;
            assert!((covariance.column(j) - DVector::from_vec(triangle.covariances(j))).norm() < 1e-9);
        }
    }
}
