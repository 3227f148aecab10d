//! Wide samples of small integers, as a blocked matrix product.
//!
//! The arithmetic is in floats, which vector units multiply fastest. It is exact all the same, in any order
//! and with or without fused operations, because every partial sum is an integer of at most 53 bits.

use fearless_simd::Level;

use super::{Groups, Sums, triangle};
use crate::Value;

/// Leaves room in a float for the products of one block.
pub(super) const MAX_BITS: u32 = (f64::MANTISSA_DIGITS - BLOCK.ilog2()) / 2;

/// Samples multiplied at a time; two panels of them fit the first-level cache.
const BLOCK: usize = 64;

/// A tile of 3 by 12 sums and its inputs fit the 16 registers of AVX2; with 4 rows the compiler spills one.
const TILE_ROWS: usize = 3;
const PANEL: usize = 12;

/// Neighbouring values of one sample.
type Strip = [f64; PANEL];

/// Adds integers whose magnitudes are below `2^bits`.
pub(super) fn add<V: Value>(sums: &mut Sums, groups: &Groups<V>, bits: u32, level: Level) {
    let mut product = Product::new(sums.values.last().map_or(0, Vec::len));
    let capacity = 1u64 << (f64::MANTISSA_DIGITS - 2 * bits);
    let mut room = capacity;
    for (size, group) in groups.iter().enumerate() {
        sums.reached[size] = group.len() as u64;
        let mut values = vec![0; sums.values[size].len()];
        for block in group.chunks(BLOCK) {
            if room < block.len() as u64 {
                product.drain_into(sums, values.len());
                room = capacity;
            }
            room -= block.len() as u64;
            match level {
                #[cfg(target_arch = "x86_64")]
                _ if let Some(avx2) = level.as_avx2() => fearless_simd::Simd::vectorize(
                    avx2,
                    #[inline(always)]
                    || product.add::<V, true>(block, &mut values),
                ),
                _ => product.add::<V, false>(block, &mut values),
            }
        }
        sums.values[size].iter_mut().zip(values).for_each(|(sum, value)| *sum += i128::from(value));
    }
    product.drain_into(sums, product.width);
    sums.include_longer_samples();
}

struct Product {
    width: usize,
    /// For every `PANEL` columns, their strip of each sample in the block.
    panels: Vec<[Strip; BLOCK]>,
    /// The sums of products, for every `TILE_ROWS` rows and, within those, for each panel.
    tiles: Vec<[Strip; TILE_ROWS]>,
}

impl Product {
    fn new(width: usize) -> Self {
        let panels = width.div_ceil(PANEL);
        let tiles = vec![[[0.0; PANEL]; TILE_ROWS]; width.div_ceil(TILE_ROWS) * panels];
        Self { width, panels: vec![[[0.0; PANEL]; BLOCK]; panels], tiles }
    }

    /// Adds samples of one length. Lengths never fall from call to call, so the padding is still zero.
    #[inline(always)]
    fn add<V: Value, const FUSED: bool>(&mut self, block: &[&[V]], values: &mut [i64]) {
        let float = |value: V| f64::from(value.parts().0 as i32);
        for (slot, sample) in block.iter().enumerate() {
            let (strips, rest) = sample.as_chunks::<PANEL>();
            for (panel, strip) in self.panels.iter_mut().zip(strips) {
                panel[slot] = strip.map(float);
            }
            if let Some(panel) = self.panels.get_mut(strips.len()) {
                panel[slot].iter_mut().zip(rest).for_each(|(place, &value)| *place = float(value));
            }
            values.iter_mut().zip(*sample).for_each(|(sum, value)| *sum += value.parts().0 as i64);
        }
        let tile_rows = self.tiles.chunks_mut(self.panels.len());
        for (row, tiles) in (0..values.len()).step_by(TILE_ROWS).zip(tile_rows) {
            let left = &self.panels[row / PANEL][..block.len()];
            for (tile, right) in tiles.iter_mut().zip(&self.panels[..=row / PANEL]) {
                multiply::<FUSED>(tile, left, row % PANEL / TILE_ROWS, right);
            }
        }
    }

    /// Moves the first `rows` rows of the triangle into exact integers.
    fn drain_into(&mut self, sums: &mut Sums, rows: usize) {
        for row in 0..rows {
            let tiles = &mut self.tiles[row / TILE_ROWS * self.panels.len()..];
            for (tile, sums) in tiles.iter_mut().zip(sums.products[triangle(row)..][..=row].chunks_mut(PANEL))
            {
                let strip = std::mem::take(&mut tile[row % TILE_ROWS]);
                sums.iter_mut().zip(strip).for_each(|(sum, product)| *sum += i128::from(product as i64));
            }
        }
    }
}

/// Adds the products of one group of `TILE_ROWS` columns of `left` with all the columns of `right`.
#[inline(always)]
fn multiply<const FUSED: bool>(tile: &mut [Strip; TILE_ROWS], left: &[Strip], group: usize, right: &[Strip]) {
    let mut sums = *tile;
    for (left, right) in left.iter().zip(right) {
        let left = &left.as_chunks::<TILE_ROWS>().0[group];
        for i in 0..TILE_ROWS {
            for j in 0..PANEL {
                let (x, y, sum) = (left[i], right[j], sums[i][j]);
                sums[i][j] = if FUSED { x.mul_add(y, sum) } else { x * y + sum };
            }
        }
    }
    *tile = sums;
}
