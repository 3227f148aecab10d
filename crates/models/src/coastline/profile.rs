//! Profiles: from spins to heights, and searches along them.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use rustfft::num_complex::Complex64;

use super::aim::{Convolution, padded, spin_byte};
use crate::lanes::{LANES, Lanes};

/// Room on either side of a profile, so that a vector may start anywhere in it.
const MARGIN: usize = 4 * LANES;

/// The heights after each of the eight steps in a byte.
static WALKS: [[i32; LANES]; 256] = {
    let mut table = [[0; LANES]; 256];
    let mut index = 0;
    while index < 256 * LANES {
        let (byte, steps) = (index / LANES, index % LANES + 1);
        table[byte][steps - 1] = 2 * (byte & ((1 << steps) - 1)).count_ones() as i32 - steps as i32;
        index += 1;
    }
    table
};

/// Heights that differ by 1 from each site to the next.
pub(super) struct Profile {
    padded: Vec<i32>,
    size: usize,
}

impl Profile {
    fn new(size: usize) -> Self {
        Self { padded: vec![0; size + 3 * MARGIN], size }
    }

    #[cfg(test)]
    pub(super) fn from_heights(heights: &[i32]) -> Self {
        let mut profile = Self::new(heights.len());
        profile.padded[MARGIN..][..heights.len()].copy_from_slice(heights);
        profile
    }

    #[inline(always)]
    pub(super) fn heights(&self) -> &[i32] {
        &self.padded[MARGIN..][..self.size]
    }

    /// The heights from `site` on. Those past the end are arbitrary.
    #[inline(always)]
    pub(super) fn vector<L: Lanes>(&self, site: usize) -> L {
        L::load(&self.padded, MARGIN + site)
    }

    #[inline(always)]
    pub(super) fn reverse(&mut self) {
        self.padded[MARGIN..][..self.size].reverse();
    }

    /// The lowest and highest heights of a range that is not empty.
    #[inline(always)]
    pub(super) fn extremes<L: Lanes>(&self, sites: Range<usize>) -> (i32, i32) {
        let first = L::splat(self.heights()[sites.start]);
        let (mut low, mut high) = (first, first);
        let (whole, rest) = self.heights()[sites.clone()].as_chunks();
        for &chunk in whole {
            (low, high) = (low.min(L::from_array(chunk)), high.max(L::from_array(chunk)));
        }
        let inside = L::splat(rest.len() as i32).greater(L::indices());
        let rest = self.vector::<L>(sites.end - rest.len()) & inside | first.unless(inside);
        (low.min(rest).smallest(), high.max(rest).largest())
    }

    /// Bit `i` is set where the padded entry `start + i` equals `height`.
    #[inline(always)]
    fn matches<L: Lanes>(&self, start: usize, height: i32) -> u32 {
        let window = &self.padded[start..start + MARGIN];
        let mut found = 0;
        for offset in (0..MARGIN).step_by(LANES) {
            found |= L::load(window, offset).equal(L::splat(height)).signs() << offset;
        }
        found
    }

    /// The first site at or after `site` that has this height, or the size if none has.
    #[inline(always)]
    pub(super) fn next_at<L: Lanes>(&self, mut site: usize, height: i32) -> usize {
        while site < self.size {
            let found = self.matches::<L>(MARGIN + site, height);
            if found != 0 {
                return self.size.min(site + found.trailing_zeros() as usize);
            }
            site += MARGIN;
        }
        self.size
    }

    /// The site after the last one before `site` that has this height, or 0 if none has.
    #[inline(always)]
    pub(super) fn after_previous_at<L: Lanes>(&self, mut site: usize, height: i32) -> usize {
        while site > 0 {
            let found = self.matches::<L>(site, height);
            if found != 0 {
                return site.saturating_sub(found.leading_zeros() as usize);
            }
            site = site.saturating_sub(MARGIN);
        }
        0
    }

    /// Takes the spins as steps, upside down where `flip` is 0xff.
    #[inline(always)]
    fn walk<L: Lanes>(&mut self, spins: &[u64], flip: usize) {
        self.padded[MARGIN] = 0;
        let mut height = 0;
        for (heights, word) in self.padded[MARGIN + 1..].chunks_exact_mut(64).zip(spins) {
            for byte in 0..8 {
                let walk = WALKS[spin_byte(&[*word], byte) ^ flip];
                (L::splat(height) + L::from_array(walk)).store(heights, byte * LANES);
                height += walk[LANES - 1];
            }
        }
    }
}

/// Generates the two profiles of a surface ψ(x, y) = a(x) + b(y), where a = f and b = −g.
pub(super) struct Profiles {
    pair: [Profile; 2],
    convolution: Option<Arc<Convolution>>,
    scratch: Vec<Complex64>,
}

impl Profiles {
    pub(super) fn new(size: usize, convolution: Option<Arc<Convolution>>) -> Self {
        Self { pair: [Profile::new(size), Profile::new(size)], convolution, scratch: Vec::new() }
    }

    #[inline(always)]
    pub(super) fn generate<L: Lanes>(&mut self, spins: [&[u64]; 2]) -> &mut [Profile; 2] {
        let [a, b] = &mut self.pair;
        let Some(convolution) = &self.convolution else {
            a.walk::<L>(spins[0], 0);
            b.walk::<L>(spins[1], 0xff);
            return &mut self.pair;
        };
        let steps = a.size - 1;
        (a.padded[MARGIN], b.padded[MARGIN]) = (0, 0);
        let (a, b) =
            (&mut a.padded[MARGIN + 1..][..padded(steps)], &mut b.padded[MARGIN + 1..][..padded(steps)]);
        convolution.apply::<L>(spins, [a, b], &mut self.scratch);
        // Each step waits for the one before, so two profiles in one loop cost no more than one.
        let follow = |height: i32, aim: i32| select_unpredictable(height <= aim, height + 1, height - 1);
        let (mut f, mut g) = (0, 0);
        for (a, b) in a[..steps].iter_mut().zip(b) {
            (f, g) = (follow(f, *a), follow(g, *b));
            (*a, *b) = (f, -g);
        }
        &mut self.pair
    }
}
