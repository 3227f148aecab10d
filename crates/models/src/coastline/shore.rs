//! The observables, as sums over pairs of valley classes.
//!
//! A wet cell in the ocean's rectangle lies in a lake exactly when a branch above its beach site and one
//! above its inland site *trap* the water: neither is deep enough to let it over the other's rim. So the
//! fate of a cell depends only on its two classes, and every coast cell pairs two classes whose levels
//! add up to the water's depth.

use super::basin::Basin;
use super::profile::Profile;
use super::valleys::Valleys;
use crate::lanes::{LANES, Lanes};

/// The inland classes whose traps share a word.
const WORD: usize = 2 * LANES;

/// Measures surfaces, and keeps its buffers from one to the next.
pub(super) struct Surveyor {
    beach: Valleys,
    inland: Valleys,
    pairing: Pairing,
}

impl Surveyor {
    pub(super) fn new(_size: usize) -> Self {
        Self { beach: Valleys::new(), inland: Valleys::new(), pairing: Pairing::default() }
    }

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
        let (beach, inland) = (&self.beach.weights, &self.inland.weights);
        let [mut edges, mut cells, mut offshore_cells] = [L::zero_sum(); 3];
        for level in 0..=depth {
            let mut levels = self.pairing.pair::<L>(&self.beach, level, &self.inland, depth - level);
            for entry in self.beach.entries(level).step_by(LANES) {
                let [ocean_sites, ocean_edges, ocean_peaks, ocean_rims] = levels
                    .ocean_sums::<L, 4>(entry, [&inland.sites, &inland.edges, &inland.peaks, &inland.rims]);
                let sites = L::load(&beach.sites, entry);
                edges = L::add_products(edges, ocean_sites, L::load(&beach.edges, entry));
                edges = L::add_products(edges, ocean_edges, sites);
                // A cell at the water level is on the coast unless it is a peak of both profiles.
                offshore_cells = L::add_products(offshore_cells, ocean_peaks, L::load(&beach.peaks, entry));
                // The wet neighbours of a dry cell along the two axes are connected around its corner.
                // So the inland axis is asked only where the beach has no step down: at a valley's bottom.
                let bottom_sites = sites & L::load(&self.beach.bottoms, entry).equal(L::splat(level as i32));
                cells = L::add_products(cells, ocean_sites, sites + L::load(&beach.rims, entry));
                cells = L::add_products(cells, ocean_rims, bottom_sites);
            }
        }
        [L::total(edges), L::total(cells) - L::total(offshore_cells)]
    }

    /// The levels of a coast cell add up to `water`, and the beach's is at most `depth`.
    #[inline(always)]
    fn edges_below<L: Lanes>(&mut self, water: usize, depth: usize) -> u64 {
        let (beach, inland) = (&self.beach.weights, &self.inland.weights);
        let mut edges = L::zero_sum();
        for level in 0..=depth {
            let mut levels = self.pairing.pair::<L>(&self.beach, level, &self.inland, water - level);
            for entry in self.beach.entries(level).step_by(LANES) {
                let [ocean_sites, ocean_edges] =
                    levels.ocean_sums::<L, 2>(entry, [&inland.sites_below, &inland.edges_below]);
                edges = L::add_products(edges, ocean_sites, L::load(&beach.edges_below, entry));
                edges = L::add_products(edges, ocean_edges, L::load(&beach.sites_below, entry));
            }
        }
        L::total(edges)
    }
}

#[derive(Default)]
struct Pairing {
    /// One row a word of inland classes, one entry a beach class. A bit, from the top down, says that this
    /// inland class's own branch forms a trap with any branch above the beach class.
    traps: Vec<i32>,
    /// For each inland class, the mask of the beach classes with which it makes a lake.
    lakes: Vec<[i32; LANES]>,
}

/// A beach level and an inland level, with their traps found.
struct PairedLevels<'a> {
    traps: &'a [i32],
    row_length: usize,
    lakes: &'a mut [[i32; LANES]],
    beach: std::ops::Range<usize>,
    inland: std::ops::Range<usize>,
    inland_parents: &'a [u32],
}

impl Pairing {
    #[inline(always)]
    fn pair<'a, L: Lanes>(
        &'a mut self,
        beach: &Valleys,
        beach_level: usize,
        inland: &'a Valleys,
        inland_level: usize,
    ) -> PairedLevels<'a> {
        let (beach_entries, inland_entries) = (beach.entries(beach_level), inland.entries(inland_level));
        let row_length = beach_entries.len() + LANES;
        let words = inland_entries.len().div_ceil(WORD);
        super::grow(&mut self.traps, row_length * words);
        super::grow(&mut self.lakes, inland_entries.len());
        let water = L::splat((beach_level + inland_level) as i32);
        let (bottoms, tops) = (&beach.bottoms[beach_entries.clone()], &beach.tops[beach_entries.clone()]);
        let parents = &beach.parents[beach_entries.clone()];
        for word in 0..words {
            let row = &mut self.traps[word * row_length..][..bottoms.len()];
            let entry = inland_entries.start + word * WORD;
            let reach =
                [water - L::load(&inland.bottoms, entry), water - L::load(&inland.bottoms, entry + LANES)];
            let need = [water - L::load(&inland.tops, entry), water - L::load(&inland.tops, entry + LANES)];
            // The beach's root holds the source, and traps nothing.
            row[0] = 0;
            for class in 1..bottoms.len() {
                let (bottom, top) = (L::splat(bottoms[class]), L::splat(tops[class]));
                let low = (reach[0].greater(top) | need[0].greater(bottom)).signs();
                let high = (reach[1].greater(top) | need[1].greater(bottom)).signs();
                row[class] = row[parents[class] as usize] | !(i32::from(low) | i32::from(high) << LANES);
            }
        }
        PairedLevels {
            traps: &self.traps,
            row_length,
            lakes: &mut self.lakes[..inland_entries.len()],
            inland_parents: &inland.parents[inland_entries.clone()],
            beach: beach_entries,
            inland: inland_entries,
        }
    }
}

impl PairedLevels<'_> {
    /// For a vector of beach classes, the sums of each column over the inland classes that make ocean
    /// with them. Lanes past the end of the level give 0.
    #[inline(always)]
    fn ocean_sums<L: Lanes, const COLUMNS: usize>(
        &mut self,
        entry: usize,
        columns: [&[i32]; COLUMNS],
    ) -> [L; COLUMNS] {
        let columns = columns.map(|column| &column[self.inland.clone()]);
        let past_end = L::indices().greater(L::splat((self.beach.end - 1 - entry) as i32));
        self.lakes[0] = past_end.to_array();
        let mut sums = [L::splat(0); COLUMNS];
        for class in 0..self.inland.len() {
            let traps = L::load(self.traps, class / WORD * self.row_length + entry - self.beach.start);
            let trapped = traps.shift_left(L::splat(31 - (class % WORD) as i32)).negative();
            let lake = trapped | L::from_array(self.lakes[self.inland_parents[class] as usize]);
            self.lakes[class] = lake.to_array();
            for (sum, column) in sums.iter_mut().zip(columns) {
                *sum = *sum + L::splat(column[class]).unless(lake);
            }
        }
        sums
    }
}
