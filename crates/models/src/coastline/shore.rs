//! The observables, as sums over pairs of valley classes.
//!
//! A wet cell in the ocean's rectangle lies in a lake exactly when a branch above its beach site and one
//! above its inland site *trap* the water: neither is deep enough to let it over the other's rim. So the
//! fate of a cell depends only on its two classes, and every coast cell pairs two classes whose levels
//! add up to the water's depth.

use super::basin::Basin;
use super::profile::Profile;
use super::valleys::{Class, EDGES, PEAKS, RIMS, SITES, Valleys};
use crate::lanes::{Lanes, Vector};

/// Measures surfaces, and keeps its buffers from one to the next.
pub(super) struct Surveyor<W: Vector> {
    beach: Valleys,
    inland: Valleys,
    scratch: Scratch<W>,
}

impl<W: Vector> Surveyor<W> {
    pub(super) fn new() -> Self {
        let scratch = Scratch { traps: Vec::new(), lakes: Vec::new() };
        Self { beach: Valleys::default(), inland: Valleys::default(), scratch }
    }

    /// L1, L2 and L3 of the surface a(x) + b(y).
    #[inline(always)]
    pub(super) fn measure<L: Lanes>(&mut self, a: &mut Profile, b: &mut Profile) -> [u64; 3] {
        let basin = Basin::find::<L>(a, b);
        self.beach.build::<L>(&basin.beach, basin.depth);
        self.inland.build::<L>(&basin.inland, basin.depth);
        let [edges, cells] = self.critical_coast(basin.depth);
        let edges_below = match basin.depth_below {
            Some(depth_below) => self.edges_below(basin.depth - 1, depth_below),
            None => 0,
        };
        [edges, cells, edges_below]
    }

    #[inline(always)]
    fn critical_coast(&mut self, depth: usize) -> [u64; 2] {
        let [mut edges, mut cells, mut offshore_cells] = [W::zero_sum(); 3];
        for level in 0..depth + 1 {
            let (count, beach) = self.beach.at(level);
            let mut pairs = self.scratch.pair(&beach[..count], self.inland.at(depth - level), depth);
            for first in (0..count).step_by(W::WIDTH) {
                let ocean = pairs.ocean_sums::<4>(first, 0);
                let weights = columns::<W>(beach, first, |class| class.weights[0]);
                edges = W::add_products(edges, ocean[SITES], weights[EDGES]);
                edges = W::add_products(edges, ocean[EDGES], weights[SITES]);
                // A cell at the water level is on the coast unless it is a peak of both profiles.
                offshore_cells = W::add_products(offshore_cells, ocean[PEAKS], weights[PEAKS]);
                // The wet neighbours of a dry cell along the two axes are connected around its corner.
                // So the inland axis is asked only where the beach has no step down: at a valley's bottom.
                let at_bottom =
                    columns::<W>(beach, first, |class| class.branch)[0].equal(W::splat(level as i32));
                cells = W::add_products(cells, ocean[SITES], weights[SITES] + weights[RIMS]);
                cells = W::add_products(cells, ocean[RIMS], weights[SITES] & at_bottom);
            }
        }
        [W::total(edges), W::total(cells) - W::total(offshore_cells)]
    }

    /// The levels of a coast cell add up to `water`, and the beach's is at most `depth`.
    #[inline(always)]
    fn edges_below(&mut self, water: usize, depth: usize) -> u64 {
        let mut edges = W::zero_sum();
        for level in 0..depth + 1 {
            let (count, beach) = self.beach.at(level);
            let mut pairs = self.scratch.pair(&beach[..count], self.inland.at(water - level), water);
            for first in (0..count).step_by(W::WIDTH) {
                let ocean = pairs.ocean_sums::<2>(first, 1);
                let weights = columns::<W>(beach, first, |class| class.weights[1]);
                edges = W::add_products(edges, ocean[SITES], weights[EDGES]);
                edges = W::add_products(edges, ocean[EDGES], weights[SITES]);
            }
        }
        W::total(edges)
    }
}

/// Four numbers of each class from `first` on, one class to a lane.
#[inline(always)]
fn columns<W: Vector>(classes: &[Class], first: usize, numbers: impl Fn(&Class) -> [i32; 4]) -> [W; 4] {
    let classes = &classes[first..first + W::WIDTH];
    W::transpose(|lane| numbers(&classes[lane]))
}

struct Scratch<W: Vector> {
    /// One row for each vector of inland classes, one entry a beach class. A bit says that this inland class's
    /// own branch forms a trap with some branch above the beach class.
    traps: Vec<i32>,
    /// For each inland class, the set of the beach classes with which it makes a lake.
    lakes: Vec<W::Set>,
}

/// A beach level and an inland level, with their traps found.
struct Pairs<'a, W: Vector> {
    traps: &'a [i32],
    lakes: &'a mut [W::Set],
    beach_count: usize,
    inland: &'a [Class],
}

impl<W: Vector> Scratch<W> {
    #[inline(always)]
    fn pair<'a>(
        &'a mut self,
        beach: &[Class],
        (count, inland): (usize, &'a [Class]),
        water: usize,
    ) -> Pairs<'a, W> {
        super::grow(&mut self.traps, beach.len() * count.div_ceil(W::WIDTH) + W::WIDTH);
        if self.lakes.len() < count {
            self.lakes.resize(count, W::splat(0).having_bit(0));
        }
        for group in 0..count.div_ceil(W::WIDTH) {
            let row = &mut self.traps[group * beach.len()..][..beach.len()];
            let [bottoms, tops, ..] = columns::<W>(inland, group * W::WIDTH, |class| class.branch);
            let (lowest_top, lowest_bottom) =
                (W::splat(water as i32) - bottoms, W::splat(water as i32) - tops);
            // The beach's root holds the source, and traps nothing.
            row[0] = 0;
            for place in 1..beach.len() {
                let [bottom, top, parent, _] = beach[place].branch;
                let escapes = lowest_top.greater(W::splat(top)) | lowest_bottom.greater(W::splat(bottom));
                row[place] = row[parent as u32 as usize] | !escapes.signs() as i32;
            }
        }
        Pairs {
            traps: &self.traps,
            lakes: &mut self.lakes[..count],
            beach_count: beach.len(),
            inland: &inland[..count],
        }
    }
}

impl<W: Vector> Pairs<'_, W> {
    /// For the beach classes from `first` on, the first weights of one tally summed over the inland classes
    /// that make ocean with them. Lanes past the end of the level give 0.
    #[inline(always)]
    fn ocean_sums<const KINDS: usize>(&mut self, first: usize, tally: usize) -> [W; KINDS] {
        self.lakes[0] = W::indices().greater(W::splat((self.beach_count - 1 - first) as i32)).having_bit(0);
        let mut sums = [W::splat(0); KINDS];
        for (place, class) in self.inland.iter().enumerate() {
            let traps = W::load(self.traps, place / W::WIDTH * self.beach_count + first);
            let lake = traps.having_bit(place % W::WIDTH) | self.lakes[class.branch[2] as u32 as usize];
            self.lakes[place] = lake;
            for (sum, weight) in sums.iter_mut().zip(class.weights[tally]) {
                *sum = sum.add_outside(lake, weight);
            }
        }
        sums
    }
}
