//! The observables, as sums over pairs of valley classes.
//!
//! A wet cell in the ocean's rectangle lies in a lake exactly when a branch above its beach site and one
//! above its inland site *trap* the water: neither is deep enough to let it over the other's rim. So the
//! fate of a cell depends only on its two classes, and every coast cell pairs two classes whose levels
//! add up to the water's depth.

use super::basin::Basin;
use super::profile::Profile;
use super::valleys::{Class, EDGES, PEAKS, RIMS, SITES, Valleys};
use crate::lanes::{LANES, Lanes};

/// Measures surfaces, and keeps its buffers from one to the next.
#[derive(Default)]
pub(super) struct Surveyor {
    beach: Valleys,
    inland: Valleys,
    scratch: Scratch,
}

impl Surveyor {
    /// L1, L2 and L3 of the surface a(x) + b(y).
    #[inline(always)]
    pub(super) fn measure<L: Lanes>(&mut self, a: &mut Profile, b: &mut Profile) -> [u64; 3] {
        let basin = Basin::find::<L>(a, b);
        self.beach.build::<L>(&basin.beach, basin.depth);
        self.inland.build::<L>(&basin.inland, basin.depth);
        let [edges, cells] = self.critical_coast::<L>(basin.depth);
        let edges_below = match basin.depth_below {
            Some(depth_below) => self.edges_below::<L>(basin.depth - 1, depth_below),
            None => 0,
        };
        [edges, cells, edges_below]
    }

    #[inline(always)]
    fn critical_coast<L: Lanes>(&mut self, depth: usize) -> [u64; 2] {
        let [mut edges, mut cells, mut offshore_cells] = [L::zero_sum(); 3];
        for level in 0..depth + 1 {
            let (count, beach) = self.beach.at(level);
            let mut pairs = self.scratch.pair::<L>(&beach[..count], self.inland.at(depth - level), depth);
            for first in (0..count).step_by(LANES) {
                let ocean = pairs.ocean_sums::<L, 4>(first, 0);
                let weights = columns::<L>(beach, first, |class| class.weights[0]);
                edges = L::add_products(edges, ocean[SITES], weights[EDGES]);
                edges = L::add_products(edges, ocean[EDGES], weights[SITES]);
                // A cell at the water level is on the coast unless it is a peak of both profiles.
                offshore_cells = L::add_products(offshore_cells, ocean[PEAKS], weights[PEAKS]);
                // The wet neighbours of a dry cell along the two axes are connected around its corner.
                // So the inland axis is asked only where the beach has no step down: at a valley's bottom.
                let at_bottom =
                    columns::<L>(beach, first, |class| class.branch)[0].equal(L::splat(level as i32));
                cells = L::add_products(cells, ocean[SITES], weights[SITES] + weights[RIMS]);
                cells = L::add_products(cells, ocean[RIMS], weights[SITES] & at_bottom);
            }
        }
        [L::total(edges), L::total(cells) - L::total(offshore_cells)]
    }

    /// The levels of a coast cell add up to `water`, and the beach's is at most `depth`.
    #[inline(always)]
    fn edges_below<L: Lanes>(&mut self, water: usize, depth: usize) -> u64 {
        let mut edges = L::zero_sum();
        for level in 0..depth + 1 {
            let (count, beach) = self.beach.at(level);
            let mut pairs = self.scratch.pair::<L>(&beach[..count], self.inland.at(water - level), water);
            for first in (0..count).step_by(LANES) {
                let ocean = pairs.ocean_sums::<L, 2>(first, 1);
                let weights = columns::<L>(beach, first, |class| class.weights[1]);
                edges = L::add_products(edges, ocean[SITES], weights[EDGES]);
                edges = L::add_products(edges, ocean[EDGES], weights[SITES]);
            }
        }
        L::total(edges)
    }
}

/// Four numbers of each class from `first` on, one class to a lane.
#[inline(always)]
fn columns<L: Lanes>(classes: &[Class], first: usize, numbers: impl Fn(&Class) -> [i32; 4]) -> [L; 4] {
    let mut rows = [[0; 4]; LANES];
    for (row, class) in rows.iter_mut().zip(&classes[first..first + LANES]) {
        *row = numbers(class);
    }
    L::transpose(rows)
}

#[derive(Default)]
struct Scratch {
    /// One row for each eight inland classes, one entry a beach class. A bit says that this inland class's
    /// own branch forms a trap with some branch above the beach class.
    traps: Vec<i32>,
    /// For each inland class, the mask of the beach classes with which it makes a lake.
    lakes: Vec<[i32; LANES]>,
}

/// A beach level and an inland level, with their traps found.
struct Pairs<'a> {
    traps: &'a [i32],
    lakes: &'a mut [[i32; LANES]],
    beach_count: usize,
    inland: &'a [Class],
}

impl Scratch {
    #[inline(always)]
    fn pair<'a, L: Lanes>(
        &'a mut self,
        beach: &[Class],
        (count, inland): (usize, &'a [Class]),
        water: usize,
    ) -> Pairs<'a> {
        super::grow(&mut self.traps, beach.len() * count.div_ceil(LANES) + LANES);
        super::grow(&mut self.lakes, count);
        for group in 0..count.div_ceil(LANES) {
            let row = &mut self.traps[group * beach.len()..][..beach.len()];
            let [bottoms, tops, ..] = columns::<L>(inland, group * LANES, |class| class.branch);
            let (lowest_top, lowest_bottom) =
                (L::splat(water as i32) - bottoms, L::splat(water as i32) - tops);
            // The beach's root holds the source, and traps nothing.
            row[0] = 0;
            for place in 1..beach.len() {
                let [bottom, top, parent, _] = beach[place].branch;
                let escapes = lowest_top.greater(L::splat(top)) | lowest_bottom.greater(L::splat(bottom));
                row[place] = row[parent as u32 as usize] | !i32::from(escapes.signs());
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

impl Pairs<'_> {
    /// For the beach classes from `first` on, the first weights of one tally summed over the inland classes
    /// that make ocean with them. Lanes past the end of the level give 0.
    #[inline(always)]
    fn ocean_sums<L: Lanes, const KINDS: usize>(&mut self, first: usize, tally: usize) -> [L; KINDS] {
        self.lakes[0] = L::indices().greater(L::splat((self.beach_count - 1 - first) as i32)).to_array();
        let mut sums = [L::splat(0); KINDS];
        for (place, class) in self.inland.iter().enumerate() {
            let traps = L::load(self.traps, place / LANES * self.beach_count + first);
            let trapped = traps.shift_left(L::splat(31 - (place % LANES) as i32)).negative();
            let lake = trapped | L::from_array(self.lakes[class.branch[2] as u32 as usize]);
            self.lakes[place] = lake.to_array();
            for (sum, weight) in sums.iter_mut().zip(class.weights[tally]) {
                *sum = *sum + L::splat(weight).unless(lake);
            }
        }
        sums
    }
}
