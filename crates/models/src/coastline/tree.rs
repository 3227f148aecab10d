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

/// Counts over the valleys of one class.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub valleys: u32,
    /// Peaks at the rim of these valleys that have a deeper valley on their other side. Ties go one way.
    pub ceded_peaks: u32,
}

/// Bits for a class or a level. There are fewer than twice `MAX_SIZE` of either.
const INDEX_BITS: u32 = 21;

pub(super) struct Tree {
    /// The level of each valley, in the order of their right ends: children come before their parent.
    levels: Vec<i32>,
    /// For each valley its bottom, and later its class.
    labels: Vec<u32>,
    valley_count: usize,
    /// By level, the lowest bottom among the finished children of the valley that is still open.
    lowest_child: Vec<u32>,
    /// By level, the class and the bottom of the valley visited last.
    last_visited: Vec<(u32, u32)>,
    /// Branches seen lately. One that is forgotten starts a second class, which costs only time.
    recent: Vec<u64>,
    branches: Vec<Branch>,
    branch_count: usize,
    /// By class: outside the rectangle of the level below, and inside it.
    pub tallies: Vec<[Tally; 2]>,
}

impl Tree {
    pub(super) fn new() -> Self {
        Self {
            levels: Vec::new(),
            labels: Vec::new(),
            valley_count: 0,
            lowest_child: Vec::new(),
            last_visited: Vec::new(),
            recent: Vec::new(),
            branches: Vec::new(),
            branch_count: 0,
            tallies: Vec::new(),
        }
    }

    /// Parents come first, and the root before all.
    #[inline(always)]
    pub(super) fn branches(&self) -> &[Branch] {
        &self.branches[..self.branch_count]
    }

    /// The class of the leftmost valley at a level at or above the first site's.
    #[inline(always)]
    pub(super) fn leftmost_class(&self, level: usize) -> usize {
        self.last_visited[level].0 as usize
    }

    /// The class of the rightmost valley at a level at or above the last site's.
    #[inline(always)]
    pub(super) fn rightmost_class(&self, level: usize, depth: usize) -> usize {
        self.labels[self.valley_count - 1 - (depth - level)] as usize
    }

    #[inline(always)]
    pub(super) fn build<L: Lanes>(&mut self, side: &Side, depth: usize) {
        let heights = side.profile.heights();
        let (first, last) = (side.sites.start, side.sites.end - 1);
        // Every step up ends one valley.
        let ended_before =
            |site: usize| ((site - first) as i32 + heights[site] - heights[first]) as usize / 2;
        let last_level = (heights[last] - side.floor) as usize;
        self.valley_count = ended_before(last) + depth + 1 - last_level;
        self.reserve(depth);

        self.list_levels::<L>(side);
        for (entry, level) in self.levels[ended_before(last)..self.valley_count].iter_mut().zip(last_level..)
        {
            *entry = level as i32;
        }
        self.find_bottoms(depth);
        let below = &side.sites_below;
        let end = if below.end > last { self.valley_count } else { ended_before(below.end) };
        self.classify(depth, ended_before(below.start)..end);
    }

    #[inline(always)]
    fn reserve(&mut self, depth: usize) {
        super::grow(&mut self.levels, self.valley_count + LANES);
        super::grow(&mut self.labels, self.valley_count);
        super::grow(&mut self.branches, self.valley_count + 1);
        super::grow(&mut self.last_visited, depth + 2);
        super::reset(&mut self.lowest_child, depth + 2, u32::MAX);
        super::reset(&mut self.tallies, self.valley_count, Default::default());
        super::reset(&mut self.recent, self.valley_count.next_power_of_two(), 0);
    }

    #[inline(always)]
    fn list_levels<L: Lanes>(&mut self, side: &Side) {
        let mut listed = 0;
        for site in (side.sites.start..side.sites.end - 1).step_by(LANES) {
            let heights = side.profile.vector::<L>(site);
            let rising = side.profile.vector::<L>(site + 1).greater(heights).signs();
            (heights - L::splat(side.floor)).compress(rising).store(&mut self.levels, listed);
            listed += rising.count_ones() as usize;
        }
    }

    #[inline(always)]
    fn find_bottoms(&mut self, depth: usize) {
        let lowest_child = &mut self.lowest_child[..depth + 2];
        for (&level, label) in self.levels[..self.valley_count].iter().zip(&mut self.labels) {
            let level = level as u32 as usize;
            let siblings = lowest_child[level + 1];
            let bottom = lowest_child[level].min(level as u32);
            lowest_child[level] = u32::MAX;
            lowest_child[level + 1] = siblings.min(bottom);
            *label = bottom;
        }
    }

    #[inline(always)]
    fn classify(&mut self, depth: usize, below: Range<usize>) {
        let root = self.valley_count - 1;
        let (tallies, recent, branches) =
            (&mut self.tallies[..], &mut self.recent[..], &mut self.branches[..]);
        let last_visited = &mut self.last_visited[..depth + 2];
        let mut previous_level = depth as u32;
        branches[0] = Branch {
            bottom: 0,
            top: depth as u32,
            top_class: depth as u32,
            enclosing_class: depth as u32 + 1,
        };
        last_visited[depth] = (depth as u32, 0);
        self.labels[root] = depth as u32;
        tallies[depth][usize::from(below.contains(&root))].valleys = 1;
        let (mut branch_count, mut last_class) = (1, depth as u32);

        let valleys = self.levels[..root].iter().zip(&mut self.labels[..root]);
        for (valley, (&level, label)) in valleys.enumerate().rev() {
            let (level, bottom) = (level as u32, *label);
            let (parent, parent_bottom) = last_visited[level as usize + 1];
            let (neighbour, neighbour_bottom) = last_visited[level as usize];

            let key = (u64::from(parent) << INDEX_BITS | u64::from(bottom)) << INDEX_BITS;
            let slot = (parent * 9 + level - bottom) as usize & (recent.len() - 1);
            let remembered = recent[slot] ^ key;
            let continues_branch = bottom == parent_bottom;
            let known = select_unpredictable(continues_branch, u64::from(parent - 1), remembered);
            let is_new = known >> INDEX_BITS != 0;
            let top_class = last_class + level - bottom + 1;
            let class = select_unpredictable(is_new, top_class, known as u32);
            branches[branch_count] = Branch { bottom, top: level, top_class, enclosing_class: parent };
            branch_count += usize::from(is_new);
            last_class = last_class.max(class);
            recent[slot] = key | u64::from(class);
            last_visited[level as usize] = (class, bottom);
            *label = class;

            let inside = usize::from(valley.wrapping_sub(below.start) < below.end - below.start);
            tallies[class as usize][inside].valleys += 1;
            let follows_sibling = previous_level <= level;
            let shallower =
                select_unpredictable(follows_sibling & (neighbour_bottom > bottom), neighbour, class);
            tallies[shallower as usize][inside].ceded_peaks += u32::from(follows_sibling);
            previous_level = level;
        }
        self.branch_count = branch_count;
    }
}
