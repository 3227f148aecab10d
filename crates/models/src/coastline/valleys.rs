//! The classes of valleys along one side, sorted by level and weighed for the observables.

use std::ops::Range;

use super::basin::Side;
use super::tree::Tree;
use crate::lanes::{LANES, Lanes};

/// Counts over the valleys of each class. Only the sites at the class's own level are its sites.
#[derive(Default)]
pub(super) struct Weights {
    pub sites: Vec<i32>,
    /// Steps up from these sites.
    pub edges: Vec<i32>,
    /// Sites with no step up.
    pub peaks: Vec<i32>,
    /// Sites one level up that border these valleys. A peak counts for its deeper side alone.
    pub rims: Vec<i32>,
    /// `sites` inside the rectangle of the level below.
    pub sites_below: Vec<i32>,
    /// `edges` inside the rectangle of the level below.
    pub edges_below: Vec<i32>,
}

/// Each column has one entry a class, and room for a vector to overhang.
pub(super) struct Valleys {
    tree: Tree,
    /// Where each level's entries start. The root's class is the first, and parents precede children.
    level_starts: Vec<u32>,
    next_entries: Vec<u32>,
    entry_of_class: Vec<u32>,
    /// By class: the peaks outside and inside the rectangle below, and whether a branch starts here.
    inherited: Vec<[u32; 3]>,
    pub bottoms: Vec<i32>,
    pub tops: Vec<i32>,
    /// The place within the level of the class on the enclosing branch.
    pub parents: Vec<u32>,
    pub weights: Weights,
}

impl Valleys {
    pub(super) fn new() -> Self {
        Self {
            tree: Tree::new(),
            level_starts: Vec::new(),
            next_entries: Vec::new(),
            entry_of_class: Vec::new(),
            inherited: Vec::new(),
            bottoms: Vec::new(),
            tops: Vec::new(),
            parents: Vec::new(),
            weights: Weights::default(),
        }
    }

    #[inline(always)]
    pub(super) fn entries(&self, level: usize) -> Range<usize> {
        self.level_starts[level] as usize..self.level_starts[level + 1] as usize
    }

    #[inline(always)]
    pub(super) fn build<L: Lanes>(&mut self, side: &Side, depth: usize) {
        self.tree.build::<L>(side, depth);
        let class_count = self.tree.branches().last().map_or(0, |branch| branch.top_class as usize + 1);
        let Weights { sites, edges, peaks, rims, sites_below, edges_below } = &mut self.weights;
        for column in [&mut self.bottoms, &mut self.tops, sites, edges, peaks, rims, sites_below, edges_below]
        {
            super::grow(column, class_count + 2 * LANES);
        }
        super::grow(&mut self.parents, class_count);
        super::grow(&mut self.entry_of_class, class_count);
        self.count_levels(depth, class_count);
        self.weigh(class_count);

        let heights = side.profile.heights();
        let level_of = |site: usize| (heights[site] - side.floor) as usize;
        if side.sites.start == 0 {
            let below = side.sites_below.contains(&0);
            self.remove_wall(level_of(0)..depth + 1, below, Tree::leftmost_class);
        }
        if side.sites.end == heights.len() {
            let last = heights.len() - 1;
            let below = side.sites_below.contains(&last);
            self.remove_wall(level_of(last)..depth + 1, below, |tree, level| {
                tree.rightmost_class(level, depth)
            });
        }
    }

    #[inline(always)]
    fn count_levels(&mut self, depth: usize, class_count: usize) {
        super::reset(&mut self.level_starts, depth + 2, 0);
        super::reset(&mut self.inherited, class_count, [0; 3]);
        let changes = &mut self.level_starts[..];
        for branch in &self.tree.branches()[1..] {
            changes[branch.bottom as usize] = changes[branch.bottom as usize].wrapping_add(1);
            changes[branch.top as usize + 1] = changes[branch.top as usize + 1].wrapping_sub(1);
            self.inherited[(branch.top_class - (branch.top - branch.bottom)) as usize][2] = 1;
            let [outside, inside] = self.tree.tallies[branch.top_class as usize];
            let enclosing = &mut self.inherited[branch.enclosing_class as usize];
            enclosing[0] += outside.ceded_peaks;
            enclosing[1] += inside.ceded_peaks;
        }
        let (mut start, mut classes) = (0, 1_u32);
        for entry in changes {
            classes = classes.wrapping_add(std::mem::replace(entry, start));
            start += classes;
        }
        self.next_entries.clone_from(&self.level_starts);
    }

    #[inline(always)]
    fn weigh(&mut self, class_count: usize) {
        let Weights { sites, edges, peaks, rims, sites_below, edges_below } = &mut self.weights;
        let [bottoms, tops, sites, edges, peaks, rims, sites_below, edges_below] =
            [&mut self.bottoms, &mut self.tops, sites, edges, peaks, rims, sites_below, edges_below]
                .map(|column| &mut column[..class_count]);
        let parents = &mut self.parents[..class_count];
        let entry_of_class = &mut self.entry_of_class[..class_count];
        let (tallies, branches) = (&self.tree.tallies[..class_count], self.tree.branches());
        let mut branch_index = 0;
        let mut ceded_one_level_down = [0; 2];
        for (class, inherited) in self.inherited[..class_count].iter().enumerate() {
            branch_index += inherited[2] as usize;
            let branch = branches[branch_index];
            let below_top = branch.top_class - class as u32;
            let level = branch.top - below_top;
            let entry = self.next_entries[level as usize] as usize;
            self.next_entries[level as usize] += 1;
            entry_of_class[class] = entry as u32;
            let parent = entry_of_class[(branch.enclosing_class - 1 - below_top) as usize];
            parents[entry] = parent - self.level_starts[level as usize];
            bottoms[entry] = branch.bottom as i32;
            tops[entry] = branch.top as i32;

            // A valley is one site at its bottom. Higher up it has two slopes, and a peak between each
            // two of its children.
            let [outside, inside] = tallies[class];
            let above_bottom = u32::from(level != branch.bottom);
            let inside_peaks = inherited[1] + above_bottom * ceded_one_level_down[1];
            let all_peaks = inherited[0] + above_bottom * ceded_one_level_down[0] + inside_peaks;
            let valleys = outside.valleys + inside.valleys;
            sites[entry] = ((valleys << above_bottom) + all_peaks) as i32;
            edges[entry] = 2 * valleys as i32;
            peaks[entry] = all_peaks as i32;
            rims[entry] = (2 * valleys - outside.ceded_peaks - inside.ceded_peaks) as i32;
            sites_below[entry] = ((inside.valleys << above_bottom) + inside_peaks) as i32;
            edges_below[entry] = 2 * inside.valleys as i32;
            ceded_one_level_down = [outside.ceded_peaks, inside.ceded_peaks];
        }
    }

    /// Takes off the phantom slope that climbs through `levels` from the site at a wall.
    #[inline(always)]
    fn remove_wall(&mut self, levels: Range<usize>, below: bool, class_at: impl Fn(&Tree, usize) -> usize) {
        let (weights, below) = (&mut self.weights, i32::from(below));
        let wall = self.entry_of_class[class_at(&self.tree, levels.start)] as usize;
        weights.peaks[wall] += i32::from(self.bottoms[wall] != levels.start as i32);
        weights.sites[wall] += 1;
        weights.sites_below[wall] += below;
        for level in levels {
            let entry = self.entry_of_class[class_at(&self.tree, level)] as usize;
            weights.sites[entry] -= 1;
            weights.edges[entry] -= 1;
            weights.rims[entry] -= 1;
            weights.sites_below[entry] -= below;
            weights.edges_below[entry] -= below;
        }
    }
}
