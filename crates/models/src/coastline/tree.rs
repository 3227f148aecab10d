//! The tree of valleys along one side of the ocean's rectangle, with like valleys merged.
//!
//! A *valley* at the level t is a maximal run of sites no higher than t. Valleys nest. A *branch* is a
//! line of nested valleys that share their bottom, and a *class* is the valleys at one level whose chains
//! of enclosing branches have the same bottoms and tops. A wall is treated as a slope that climbs out of
//! the rectangle; [`super::valleys`] takes the phantom sites off again.
//!
//! Which way a random profile goes next cannot be predicted, so the loops here do not branch on it.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::basin::Side;
use crate::lanes::{LANES, Lanes};

/// Classes of a branch are numbered consecutively, from its bottom to its top.
#[derive(Clone, Copy, Default)]
pub(super) struct Branch {
    pub bottom: u32,
    pub top: u32,
    pub top_class: u32,
    /// The class that encloses `top_class`, one level up.
    pub enclosing_class: u32,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Valley {
    pub bottom: u32,
    pub class: u32,
}

/// Bits for a class or a level. There are fewer than twice `MAX_SIZE` of either.
const INDEX_BITS: u32 = 21;

#[derive(Default)]
pub(super) struct Tree {
    /// The level of each valley, in the order of their right ends: children come before their parent.
    levels: Vec<i32>,
    valleys: Vec<Valley>,
    valley_count: usize,
    /// By level, the lowest bottom among the finished children of the valley that is still open.
    lowest_child: Vec<u32>,
    /// By level, the valley visited last and a hash of its chain.
    last_visited: Vec<(Valley, u32)>,
    /// Branches seen lately. One that is forgotten starts a second class, which costs only time.
    recent: Vec<u64>,
    branches: Vec<Branch>,
    branch_count: usize,
}

impl Tree {
    /// Parents come first, and the root before all.
    #[inline(always)]
    pub(super) fn branches(&self) -> &[Branch] {
        &self.branches[..self.branch_count]
    }

    /// The valleys and their levels, in the order of their right ends. The root is the last.
    #[inline(always)]
    pub(super) fn valleys(&self) -> (&[Valley], &[i32]) {
        (&self.valleys[..self.valley_count], &self.levels[..self.valley_count])
    }

    /// The places in [`Self::valleys`] of those that end within some sites of this side.
    #[inline(always)]
    pub(super) fn ending_in(&self, side: &Side, sites: &Range<usize>) -> Range<usize> {
        let end = if sites.end == side.sites.end { self.valley_count } else { ended_before(side, sites.end) };
        ended_before(side, sites.start)..end
    }

    /// The leftmost valley at a level at or above the first site's.
    #[inline(always)]
    pub(super) fn leftmost(&self, level: usize) -> Valley {
        self.last_visited[level].0
    }

    /// The rightmost valley at a level at or above the last site's.
    #[inline(always)]
    pub(super) fn rightmost(&self, level: usize, depth: usize) -> Valley {
        self.valleys[self.valley_count - 1 - (depth - level)]
    }

    #[inline(always)]
    pub(super) fn build<L: Lanes>(&mut self, side: &Side, depth: usize) {
        let last = side.sites.end - 1;
        let (inner_count, last_level) = (ended_before(side, last), side.level_of(last));
        self.valley_count = inner_count + depth + 1 - last_level;
        super::grow(&mut self.levels, self.valley_count + LANES);
        super::grow(&mut self.valleys, self.valley_count);
        super::grow(&mut self.branches, self.valley_count + 1);
        super::grow(&mut self.last_visited, depth + 2);
        super::reset(&mut self.lowest_child, depth + 2, u32::MAX);
        super::reset(&mut self.recent, (2 * self.valley_count).next_power_of_two(), 0);

        list_levels::<L>(side, &mut self.levels);
        for climbed in (0..=depth - last_level).step_by(LANES) {
            (L::indices() + L::splat((last_level + climbed) as i32))
                .store(&mut self.levels, inner_count + climbed);
        }
        let (levels, valleys) = (&self.levels[..self.valley_count], &mut self.valleys[..self.valley_count]);
        find_bottoms(levels, valleys, &mut self.lowest_child);
        self.branch_count =
            classify(levels, valleys, &mut self.last_visited, &mut self.recent, &mut self.branches);
    }
}

/// Every step up ends one valley.
#[inline(always)]
fn ended_before(side: &Side, site: usize) -> usize {
    (site - side.sites.start + side.level_of(site) - side.level_of(side.sites.start)) / 2
}

#[inline(always)]
fn list_levels<L: Lanes>(side: &Side, levels: &mut [i32]) {
    let mut listed = 0;
    for site in (side.sites.start..side.sites.end - 1).step_by(LANES) {
        let heights = side.profile.vector::<L>(site);
        let rising = side.profile.vector::<L>(site + 1).greater(heights).signs();
        (heights - L::splat(side.floor)).compress(rising as u8).store(levels, listed);
        listed += rising.count_ones() as usize;
    }
}

// The scalar loops stay functions of their own: inlined, they run out of registers.
#[inline(never)]
fn find_bottoms(levels: &[i32], valleys: &mut [Valley], lowest_child: &mut [u32]) {
    for (&level, valley) in levels.iter().zip(valleys) {
        let level = level as u32 as usize;
        let siblings = lowest_child[level + 1];
        valley.bottom = lowest_child[level].min(level as u32);
        lowest_child[level] = u32::MAX;
        lowest_child[level + 1] = siblings.min(valley.bottom);
    }
}

/// Gives each valley its class, and returns the number of branches.
#[inline(never)]
fn classify(
    levels: &[i32],
    valleys: &mut [Valley],
    last_visited: &mut [(Valley, u32)],
    recent: &mut [u64],
    branches: &mut [Branch],
) -> usize {
    let (Some((&depth, levels)), Some((root, valleys))) = (levels.split_last(), valleys.split_last_mut())
    else {
        return 0;
    };
    let depth = depth as u32;
    root.class = depth;
    last_visited[depth as usize] = (*root, 1);
    branches[0] = Branch { bottom: 0, top: depth, top_class: depth, enclosing_class: depth + 1 };
    let (mut branch_count, mut last_class) = (1, depth);
    let slot_mask = recent.len() - 1;
    let recent = &mut recent[..=slot_mask];

    for (&level, valley) in levels.iter().zip(valleys).rev() {
        let (level, bottom) = (level as u32, valley.bottom);
        let (parent, parent_hash) = last_visited[level as usize + 1];
        // The slot does not depend on the parent's class, so the look-up need not wait for it.
        let hash = (parent_hash ^ bottom).wrapping_mul(0x9e37_79b9).rotate_left(16);
        let slot = &mut recent[hash as usize & slot_mask];
        let key = (u64::from(parent.class) << INDEX_BITS | u64::from(bottom)) << INDEX_BITS;
        let known = select_unpredictable(bottom == parent.bottom, u64::from(parent.class - 1), *slot ^ key);
        let is_new = known >> INDEX_BITS != 0;
        let top_class = last_class + level - bottom + 1;
        valley.class = select_unpredictable(is_new, top_class, known as u32);
        last_class = select_unpredictable(is_new, top_class, last_class);
        branches[branch_count] = Branch { bottom, top: level, top_class, enclosing_class: parent.class };
        branch_count += usize::from(is_new);
        *slot = key | u64::from(valley.class);
        last_visited[level as usize] = (*valley, hash);
    }
    branch_count
}
