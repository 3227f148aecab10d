//! Least squares with normal priors, by Householder QR: the inner loop of every marginal likelihood.
//!
//! The priors are the first rows of the triangle R, so each reflection touches one row of R and the rows of data.
//! Normal equations would square a condition number that is 1e9 for precise data.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8};

use super::mixture::Normal;
use super::vector::{PANEL, Panel, Panels, dot};
use super::whitener::Whitener;

/// The panels that are reduced together. Their rows stay in the fastest cache, and their sums in registers.
const STRIP: usize = 4;

/// Rows of data and of priors. Each has an entry for every unknown, and then its right-hand side.
#[derive(Debug)]
pub(crate) struct LeastSquares {
    pub unknowns: usize,
    /// For each row, the column before which it and all rows above it are zero.
    first_columns: Vec<usize>,
    /// For each column, the row above which it and all columns before it are zero.
    first_rows: Vec<usize>,
    level: Level,
    data: Panels,
    r: Panels,
    /// Zeros, and then each column of the data as it was when its turn came.
    reflectors: Vec<f64>,
    /// Each reflector's entry in R, and two over its squared length.
    heads: Vec<[f64; 2]>,
    /// The products of the present reflector with the columns.
    products: Vec<Panel>,
}

impl LeastSquares {
    /// `first_columns` tells where each row's entries start. The work is least if they descend.
    pub fn new(unknowns: usize, first_columns: impl Iterator<Item = usize>) -> Self {
        let least = |least: &mut usize, first: usize| Some((*least = first.min(*least), *least).1);
        let first_columns: Vec<usize> = first_columns.scan(unknowns, least).collect();
        let (rows, data) = (first_columns.len(), Panels::zeros(first_columns.len(), unknowns + 1));
        let first_row = |column: usize| first_columns.partition_point(|&first| first > column);
        Self {
            unknowns,
            first_rows: (0..data.width * PANEL).map(first_row).collect(),
            first_columns,
            level: Level::new(),
            r: Panels::zeros(unknowns, unknowns + 1),
            reflectors: vec![0.0; rows * (unknowns + 2)],
            heads: vec![[0.0; 2]; unknowns],
            products: vec![Panel::default(); data.width],
            data,
        }
    }

    /// Zeroes the data, and makes every prior flat.
    pub fn clear(&mut self) {
        self.data.all().as_flattened_mut().fill(0.0);
        self.r.all().as_flattened_mut().fill(0.0);
    }

    #[inline]
    pub fn data_row(&mut self, row: usize) -> &mut [f64] {
        &mut self.data.row_mut(row)[..=self.unknowns]
    }

    /// A row of the priors' whitened precision, which must stay zero before the diagonal.
    #[inline]
    pub fn prior_row(&mut self, unknown: usize) -> &mut [f64] {
        &mut self.r.row_mut(unknown)[..=self.unknowns]
    }

    /// Whitens the data, reduces the problem to R, and returns its least sum of squares.
    pub fn reduce(&mut self, noise: &Whitener) -> f64 {
        dispatch!(self.level, simd => {
            noise.for_each_row(#[inline(always)] |row, before| {
                let first_row = |panel: usize| self.first_rows[(panel + 1) * PANEL - 1];
                self.data.eliminate(simd, row, before, self.first_columns[row.0] / PANEL, first_row);
            });
            for start in (0..self.data.width).step_by(STRIP) {
                self.reduce_strip(simd, start..self.data.width.min(start + STRIP));
            }
        });
        self.products.as_flattened()[self.unknowns]
    }

    /// Reflects some panels in all the columns before them, and then in their own.
    #[inline(always)]
    fn reduce_strip<S: Simd>(&mut self, simd: S, strip: Range<usize>) {
        let (rows, width) = (self.first_columns.len(), self.data.width);
        self.products.fill(Panel::default());
        for column in 0..(strip.end * PANEL).min(self.unknowns + 1) {
            let (first, start) = (self.first_rows[column], strip.start.max(column / PANEL));
            let is_own = column >= strip.start * PANEL;
            let (old, new) = self.reflectors[column * rows..][..2 * rows].split_at_mut(rows);
            let (old, new, data) = (&old[first..], &mut new[first..], &mut self.data.all()[first * width..]);
            if is_own {
                let share = self.products.as_flattened()[column];
                for ((new, old), row) in new.iter_mut().zip(old).zip(data.chunks_exact(width)) {
                    *new = row.as_flattened()[column] - share * old;
                }
            }
            let products = &mut self.products[start..strip.end];
            match products.len() {
                1 => subtract::<S, 1>(simd, data, (width, start), [old, new], products),
                2 => subtract::<S, 2>(simd, data, (width, start), [old, new], products),
                3 => subtract::<S, 3>(simd, data, (width, start), [old, new], products),
                _ => subtract::<S, STRIP>(simd, data, (width, start), [old, new], products),
            }
            if column < self.unknowns {
                self.reflect_r(simd, column, is_own, start..strip.end);
            }
        }
    }

    /// Moves the whole length of a column into R. Turns its products with the columns into their shares of it.
    #[inline(always)]
    fn reflect_r<S: Simd>(&mut self, simd: S, column: usize, is_own: bool, panels: Range<usize>) {
        let r_row = self.r.row_mut(column);
        let (mut diagonal, below) = (r_row[column], self.products.as_flattened()[column]);
        if is_own {
            let length = (diagonal * diagonal + below).sqrt().copysign(diagonal);
            let head = diagonal + length;
            (self.heads[column], diagonal) =
                if below == 0.0 { ([0.0; 2], diagonal) } else { ([head, (length * head).recip()], -length) };
        }
        let [head, factor] = self.heads[column];
        // Columns that are finished get rubbish, and are never read again.
        for (top, products) in
            r_row.as_chunks_mut().0[panels.clone()].iter_mut().zip(&mut self.products[panels])
        {
            let old = f64x8::load_array_ref(simd, top);
            let shares = (old * head + f64x8::load_array_ref(simd, products)) * factor;
            (old - shares * head).store_array(top);
            shares.store_array(products);
        }
        r_row[column] = diagonal;
    }

    /// The logarithm of the determinant of R.
    pub fn log_determinant(&self) -> f64 {
        let product = |first: usize| {
            (first..self.unknowns.min(first + PANEL)).map(|j| self.r.row(j)[j]).product::<f64>()
        };
        (0..self.unknowns).step_by(PANEL).map(|first| product(first).abs().ln()).sum()
    }

    /// The best unknowns, plus the effect of `noise` on the reduced right-hand side. Unit normals there give a
    /// draw from the posterior.
    pub fn solve(&self, solution: &mut [f64], mut noise: impl FnMut() -> f64) {
        for j in (0..self.unknowns).rev() {
            let row = &self.r.row(j)[..=self.unknowns];
            // The unknown that was found last comes last, so that the rows overlap in time.
            let (entries, values) = (row[j + 1..self.unknowns].as_rchunks(), solution[j + 1..].as_rchunks());
            let add = |sums: [f64; 4], (a, b): (&[f64; 4], &[f64; 4])| {
                std::array::from_fn(|i| sums[i] + a[i] * b[i])
            };
            let sums = entries.1.iter().zip(values.1).rev().fold([0.0; 4], add);
            let known = (sums[0] + sums[1]) + (sums[2] + sums[3]) + dot(entries.0, values.0);
            solution[j] = (row[self.unknowns] + noise() - known) * row[j].recip();
        }
    }

    /// The posterior of one unknown, with the others integrated out. It costs least for the last ones.
    pub fn marginal(&self, unknown: usize) -> Normal {
        if unknown + 1 == self.unknowns {
            let row = self.r.row(unknown);
            return Normal { mean: row[self.unknowns] / row[unknown], sigma: row[unknown].abs().recip() };
        }
        let inverse = &self.inverse_row(unknown)[unknown..];
        let mean = inverse.iter().zip(unknown..).map(|(entry, j)| entry * self.r.row(j)[self.unknowns]).sum();
        Normal { mean, sigma: dot(inverse, inverse).sqrt() }
    }

    /// A row of the inverse of R, whose squared length is the variance of that unknown.
    fn inverse_row(&self, unknown: usize) -> Vec<f64> {
        let mut inverse = vec![0.0; self.unknowns];
        inverse[unknown] = 1.0;
        for j in unknown..self.unknowns {
            let row = &self.r.row(j)[..self.unknowns];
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
            let row = &self.r.row(j)[..self.unknowns];
            column[j] = (column[j] - dot(&row[j + 1..], &column[j + 1..])) / row[j];
        }
        column
    }
}

/// Takes their shares of the `old` reflector from `P` panels from `start`, and in the same pass multiplies them by the
/// `new` one. The shares come in `products`, and the products replace them.
#[inline(always)]
fn subtract<S: Simd, const P: usize>(
    simd: S,
    rows: &mut [Panel],
    (width, start): (usize, usize),
    [old, new]: [&[f64]; 2],
    products: &mut [Panel],
) {
    let [mut shares, mut sums] = [[f64x8::splat(simd, 0.0); P]; 2];
    for (share, panel) in shares.iter_mut().zip(&products[..P]) {
        *share = f64x8::load_array_ref(simd, panel);
    }
    for ((row, &old), &new) in rows.chunks_exact_mut(width).zip(old).zip(new) {
        for ((panel, &share), sum) in row[start..][..P].iter_mut().zip(&shares).zip(&mut sums) {
            let rest = f64x8::load_array_ref(simd, panel) - share * old;
            rest.store_array(panel);
            *sum += rest * new;
        }
    }
    sums.into_iter().zip(products).for_each(|(sum, panel)| sum.store_array(panel));
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use nalgebra::{DMatrix, DVector};
    use rand::{RngExt, SeedableRng};

    use super::super::vector::levels;
    use super::*;

    #[test]
    fn every_back_end_agrees_with_the_normal_equations() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for case in 0..100 {
            let (rows, unknowns): (usize, usize) = (50 + case % 7, 1 + case % 43);
            let first_column = |row: usize| (unknowns - 1).saturating_sub(row / 4 * 9 + row % 2);
            let mut entry = |is_zero: bool| if is_zero { 0.0 } else { random.random_range(-1.0..1.0) };
            let data = DMatrix::from_fn(rows, unknowns + 1, |i, j| entry(j < first_column(i)));
            let prior = DMatrix::from_fn(unknowns, unknowns + 1, |i, j| entry(i > j || i % 3 == 0));
            let noise =
                DMatrix::from_fn(
                    rows,
                    rows,
                    |i, j| if i % 2 == j % 2 { 0.3 + f64::from(i == j) } else { 0.0 },
                );
            let mut whitener =
                Whitener::new(Arc::new([0, 1].map(|first| (first..rows).step_by(2).collect())));
            assert!(whitener.factor(|rows, entries| {
                entries.iter_mut().zip(rows).for_each(|(entry, &j)| *entry = noise[(rows[0], j)]);
            }));
            let solved = |level| {
                let mut problem =
                    LeastSquares { level, ..LeastSquares::new(unknowns, (0..rows).map(first_column)) };
                (0..rows)
                    .for_each(|i| problem.data_row(i).copy_from_slice(data.row(i).transpose().as_slice()));
                (0..unknowns)
                    .for_each(|i| problem.prior_row(i).copy_from_slice(prior.row(i).transpose().as_slice()));
                let (misfit, mut solution) = (problem.reduce(&whitener), vec![0.0; unknowns]);
                problem.solve(&mut solution, || 0.0);
                ((misfit, solution), problem)
            };
            let (found, problem) = solved(Level::baseline());
            assert!(levels().into_iter().all(|level| solved(level).0 == found));

            let products =
                data.transpose() * noise.try_inverse().unwrap() * &data + prior.transpose() * &prior;
            let normal = products.view((0, 0), (unknowns, unknowns)).into_owned();
            let pull = products.column(unknowns).rows(0, unknowns).into_owned();
            let covariance = normal.clone().try_inverse().unwrap();
            let (best, j) = (&covariance * &pull, case / 2 % unknowns);
            assert!((found.0 - products[(unknowns, unknowns)] + best.dot(&pull)).abs() < 1e-9);
            assert!((&best - DVector::from_vec(found.1)).norm() < 1e-9);
            assert!((2.0 * problem.log_determinant() - normal.determinant().ln()).abs() < 1e-9);
            assert!((covariance.column(j) - DVector::from_vec(problem.covariances(j))).norm() < 1e-9);
            let Normal { mean, sigma } = problem.marginal(j);
            assert!((mean - best[j]).abs() < 1e-9 && (sigma * sigma - covariance[(j, j)]).abs() < 1e-9);
        }
    }
}
