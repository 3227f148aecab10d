//! The whitened rows of the linear problem.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, f64x8};

use super::noise::Whitening;
use super::prior::MAX_TERMS;
use super::triangle::{Panel, Triangle};

/// The room for an observable's columns: the corrections, the leading power and the constant.
pub(super) const MAX_COLUMNS: usize = MAX_TERMS + 2;

/// One mean before whitening: its observable's columns, the derivatives by q and by α1, and the mean itself.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mean([Panel; 2]);

impl Mean {
    pub fn new(columns: &[f64; MAX_COLUMNS], [by_log_power, by_exponent, mean]: [f64; 3]) -> Self {
        let [first @ .., a, b, c, d] = *columns;
        Self([Panel(first), Panel([a, b, c, d, by_log_power, by_exponent, mean, 0.0])])
    }
}

/// Where the columns go. The last observable comes first, as whitening spreads it over the fewest rows.
#[derive(Clone, Copy, Debug)]
pub(super) struct Layout {
    pub points: usize,
    pub observables: usize,
    /// The columns of one observable.
    pub width: usize,
    pub log_power: Option<usize>,
    pub exponent: Option<usize>,
    pub unknowns: usize,
}

impl Layout {
    pub fn new(
        points: usize,
        observables: usize,
        width: usize,
        [free_log, free_exponent]: [bool; 2],
    ) -> Self {
        let unknowns = observables * width + usize::from(free_log) + usize::from(free_exponent);
        let (log_power, exponent) =
            (free_log.then_some(observables * width), free_exponent.then_some(unknowns - 1));
        Self { points, observables, width, log_power, exponent, unknowns }
    }

    /// The column of a term of observable `k`. The leading term follows the corrections.
    pub fn column(&self, k: usize, term: usize) -> usize {
        (self.observables - 1 - k) * self.width + term
    }

    /// The row above which a column is zero.
    pub fn first_row(&self, column: usize) -> usize {
        (self.observables - 1).saturating_sub(column / self.width) * self.points
    }

    pub fn whiten(&self, means: &[Mean], whitening: &Whitening, triangle: &mut Triangle) {
        dispatch!(triangle.level, simd => self.whiten_with(simd, means, whitening, triangle));
    }

    #[inline(always)]
    fn whiten_with<S: Simd>(&self, simd: S, means: &[Mean], whitening: &Whitening, triangle: &mut Triangle) {
        let (n, length) = (self.points, triangle.row_length());
        // With room for an observable's unused columns, which the next one overwrites.
        let mut entries = vec![0.0; length + size_of::<Mean>() / size_of::<f64>()];
        for (last, point) in (0..self.observables).flat_map(|last| (0..n).map(move |point| (last, point))) {
            let mut whole = f64x8::splat(simd, 0.0);
            // The observables after `last` have no weight in this row, and their entries are still zero.
            for k in (0..=last).rev() {
                let (first, weights) = whitening.weights(last, point, k);
                let [mut front, mut back] = [f64x8::splat(simd, 0.0); 2];
                for (&weight, Mean(panels)) in weights.iter().zip(&means[k * n + first..]) {
                    front += f64x8::load_array_ref(simd, &panels[0].0) * weight;
                    back += f64x8::load_array_ref(simd, &panels[1].0) * weight;
                }
                let own = &mut entries[self.column(k, 0)..];
                front.store_slice(&mut own[..8]);
                back.store_slice(&mut own[8..16]);
                whole += back;
            }
            let [.., by_log_power, by_exponent, mean, _] = whole.to_array();
            for (column, entry) in
                [(self.log_power, by_log_power), (self.exponent, by_exponent), (Some(self.unknowns), mean)]
            {
                if let Some(column) = column {
                    entries[column] = entry;
                }
            }
            triangle.set_row(last * n + point, &entries[..length]);
        }
    }
}
