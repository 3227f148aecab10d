//! Vector code along the rows of a matrix.
//!
//! No sum changes its order with the width of the vectors, and no product is fused with a sum. So every CPU gets
//! the same bits.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x8, u64x8};

/// A row is a whole number of panels of this many columns.
pub(super) const PANEL: usize = 8;

pub(super) type Panel = [f64; PANEL];

pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

/// A matrix, row after row, in which no panel straddles two cache lines.
#[derive(Debug, Default)]
pub(super) struct Panels {
    storage: Vec<f64>,
    /// Where the aligned part of the storage lies.
    entries: std::ops::Range<usize>,
    /// The panels of a row.
    pub width: usize,
}

impl Panels {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        let width = columns.div_ceil(PANEL);
        let storage = vec![0.0; (rows * width + 1) * PANEL];
        let start = storage.as_ptr().align_offset(size_of::<Panel>()).min(PANEL);
        Self { storage, entries: start..start + rows * width * PANEL, width }
    }

    #[inline(always)]
    pub fn all(&mut self) -> &mut [Panel] {
        self.storage[self.entries.clone()].as_chunks_mut().0
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[f64] {
        &self.storage[self.entries.start + row * self.width * PANEL..][..self.width * PANEL]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.storage[self.entries.start + row * self.width * PANEL..][..self.width * PANEL]
    }

    /// Takes `weights` times the rows `sources` from the row `target`, and multiplies the rest by `scale`.
    /// `first_row(panel)` is the first row that is not zero in that panel; panels before `first_panel` are left alone.
    #[inline(always)]
    pub fn eliminate<S: Simd>(
        &mut self,
        simd: S,
        (target, scale): (usize, f64),
        (sources, weights): (&[usize], &[f64]),
        first_panel: usize,
        first_row: impl Fn(usize) -> usize,
    ) {
        let (width, panels) = (self.width, self.all());
        let mut end = width;
        while end > first_panel {
            let (count, top) = ((end - first_panel).min(4), first_row(end - 1));
            let skipped = if top == 0 { 0 } else { sources.partition_point(|&row| row < top) };
            let terms = (&sources[skipped..], &weights[skipped..]);
            end -= count;
            let panels = &mut panels[end..];
            match count {
                1 => eliminate::<S, 1>(simd, panels, width, (target, scale), terms),
                2 => eliminate::<S, 2>(simd, panels, width, (target, scale), terms),
                3 => eliminate::<S, 3>(simd, panels, width, (target, scale), terms),
                _ => eliminate::<S, 4>(simd, panels, width, (target, scale), terms),
            }
        }
    }
}

/// [`Panels::eliminate`] on `P` panels, which stay in registers.
#[inline(always)]
fn eliminate<S: Simd, const P: usize>(
    simd: S,
    panels: &mut [Panel],
    width: usize,
    (target, scale): (usize, f64),
    (sources, weights): (&[usize], &[f64]),
) {
    let mut rest = [f64x8::splat(simd, 0.0); P];
    for (rest, panel) in rest.iter_mut().zip(&panels[target * width..][..P]) {
        *rest = f64x8::load_array_ref(simd, panel);
    }
    for (&source, &weight) in sources.iter().zip(weights) {
        for (rest, panel) in rest.iter_mut().zip(&panels[source * width..][..P]) {
            *rest -= f64x8::load_array_ref(simd, panel) * weight;
        }
    }
    for (rest, panel) in rest.into_iter().zip(&mut panels[target * width..][..P]) {
        (rest * scale).store_array(panel);
    }
}

/// Replaces each x by e^x, to two units in the last place. Under -700 that is 0, and over 709 infinite.
pub(crate) fn exp_in_place(values: &mut [f64]) {
    exp_with(Level::new(), values);
}

fn exp_with(level: Level, values: &mut [f64]) {
    dispatch!(level, simd => {
        let (panels, tail) = values.as_chunks_mut::<PANEL>();
        for panel in panels {
            exp(simd, f64x8::load_array_ref(simd, panel)).store_array(panel);
        }
        if !tail.is_empty() {
            let last = f64x8::from_fn(simd, |lane| tail.get(lane).copied().unwrap_or(0.0));
            tail.iter_mut().zip(exp(simd, last).to_array()).for_each(|(value, power)| *value = power);
        }
    });
}

/// e^x = 2^k e^r, with k whole and |r| ≤ ln 2 / 2, where Taylor's series ends after r^13.
#[inline(always)]
fn exp<S: Simd>(simd: S, x: f64x8<S>) -> f64x8<S> {
    /// Added to a number, this rounds it, and leaves 1023 more than that in the last bits.
    const ROUNDER: f64 = (3u64 << 51) as f64 + 1023.0;
    /// ln 2 in two parts. The first is so short that k times it is exact.
    const LN_2: [f64; 2] = [0.693_145_751_953_125, 1.428_606_820_309_417_3e-6];
    const TAYLOR: [f64; 14] = {
        let (mut terms, mut order) = ([1.0; 14], 2);
        while order < 14 {
            terms[order] = terms[order - 1] / order as f64;
            order += 1;
        }
        terms
    };
    let rounded = x * std::f64::consts::LOG2_E + ROUNDER;
    let k = rounded - ROUNDER;
    let r = x - k * LN_2[0] - k * LN_2[1];
    // Odd and even orders apart, so that neither waits for the other.
    let square = r * r;
    let [mut even, mut odd] = [f64x8::splat(simd, TAYLOR[12]), f64x8::splat(simd, TAYLOR[13])];
    for order in [10, 8, 6, 4, 2] {
        (even, odd) = (even * square + TAYLOR[order], odd * square + TAYLOR[order + 1]);
    }
    let bits: u64x8<S> = rounded.to_bits();
    let power = ((even + odd * r) * square + r + 1.0) * f64x8::from_bits(bits << 52);
    let power = x.simd_lt(-700.0).select(f64x8::splat(simd, 0.0), power);
    x.simd_gt(709.0).select(f64x8::splat(simd, f64::INFINITY), power)
}

/// Every back end that this CPU has.
#[cfg(test)]
pub(crate) fn levels() -> Vec<Level> {
    let mut levels = vec![Level::baseline(), Level::new()];
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_sse4_2().map(Level::Sse4_2));
    #[cfg(target_arch = "x86_64")]
    levels.extend(Level::new().as_avx2().map(Level::Avx2));
    levels
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn every_back_end_has_the_exponential_of_the_standard_library() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        let mut arguments = vec![-701.0, f64::NEG_INFINITY, 710.0, f64::INFINITY, 0.0, f64::NAN];
        arguments.extend((0..10_001).map(|i| random.random_range(-700.0..709.0) / f64::from(1 + i % 99)));
        let powers = |level| {
            let mut powers = arguments.clone();
            exp_with(level, &mut powers);
            assert!(powers[..5] == [0.0, 0.0, f64::INFINITY, f64::INFINITY, 1.0] && powers[5].is_nan());
            powers.split_off(6)
        };
        let first = powers(Level::baseline());
        assert!(levels().into_iter().all(|level| powers(level) == first));
        assert!(first.iter().zip(&arguments[6..]).all(|(power, x)| (power / x.exp() - 1.0).abs() < 5e-16));
    }
}
