//! The classes of valleys along one side, weighed for the observables and sorted by level.

use std::hint::select_unpredictable;
use std::ops::Range;

use super::basin::Side;
use super::tree::{Branch, Tree, Valley};
use crate::lanes::{Lanes, MAX_WIDTH};

/// Counts over the valleys of a class. Only the sites at the class's own level are its sites.
pub(super) type Weights = [i32; 4];
pub(super) const SITES: usize = 0;
/// Steps up from the sites.
pub(super) const EDGES: usize = 1;
/// Sites with no step up.
pub(super) const PEAKS: usize = 2;
/// Sites one level up that border the valleys. A peak counts for its deeper side alone.
pub(super) const RIMS: usize = 3;

/// The weights of all valleys, and of those inside the rectangle of the level below.
type Tally = [Weights; 2];

/// A valley is one site at its bottom. Higher up it has two slopes, and a peak between each two children.
const BOTTOM: Weights = [1, 2, 0, 2];
const SLOPES: Weights = [2, 2, 0, 2];
const PEAK: Weights = [1, 0, 1, 0];

#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
pub(super) struct Class {
    pub weights: Tally,
    /// The bottom and top of its branch, and the place within the level of the class on the enclosing one.
    pub branch: [i32; 4],
}

#[derive(Clone, Copy, Default)]
struct Level {
    start: u32,
    classes: u32,
}

#[derive(Default)]
pub(super) struct Valleys {
    tree: Tree,
    last_visited: Vec<Valley>,
    tallies: Vec<Tally>,
    /// By class: first whether a branch starts there, then its place within its level.
    places: Vec<u32>,
    levels: Vec<Level>,
    /// Sorted by level. The root's class is the first of its level, and parents precede children.
    classes: Vec<Class>,
}

impl Valleys {
    /// The number of classes at a level, and those classes followed by a vector's worth of others.
    #[inline(always)]
    pub(super) fn at(&self, level: usize) -> (usize, &[Class]) {
        let Level { start, classes } = self.levels[level];
        (classes as usize, &self.classes[start as usize..][..classes as usize + MAX_WIDTH])
    }

    #[inline(always)]
    pub(super) fn build<L: Lanes>(&mut self, side: &Side, depth: usize) {
        self.tree.build::<L>(side, depth);
        let class_count = self.tree.branches().last().map_or(0, |branch| branch.top_class as usize + 1);
        super::grow(&mut self.last_visited, depth + 2);
        super::grow(&mut self.classes, class_count + MAX_WIDTH);
        super::reset(&mut self.tallies, class_count, Tally::default());
        super::reset(&mut self.places, class_count, 0);
        super::reset(&mut self.levels, depth + 2, Level::default());

        let (valleys, levels) = self.tree.valleys();
        let below = self.tree.ending_in(side, &side.sites_below);
        weigh::<L>(valleys, levels, below, &mut self.last_visited, &mut self.tallies);
        if side.sites.start == 0 {
            self.remove_wall(side, 0, depth, Tree::leftmost);
        }
        if side.sites.end == side.profile.heights().len() {
            self.remove_wall(side, side.sites.end - 1, depth, |tree, level| tree.rightmost(level, depth));
        }
        sort_by_level(
            self.tree.branches(),
            &self.tallies,
            &mut self.places,
            &mut self.levels,
            &mut self.classes,
        );
    }

    /// Takes off the phantom slope that climbs from the site at a wall.
    #[inline(always)]
    fn remove_wall(
        &mut self,
        side: &Side,
        site: usize,
        depth: usize,
        valley_at: impl Fn(&Tree, usize) -> Valley,
    ) {
        let (lowest, below) = (side.level_of(site), side.sites_below.contains(&site));
        let mut add = |valley: Valley, change: Weights| {
            let [all, inside] = &mut self.tallies[valley.class as usize];
            *all = std::array::from_fn(|kind| all[kind] + change[kind]);
            *inside = std::array::from_fn(|kind| inside[kind] + change[kind] * i32::from(below));
        };
        let wall = valley_at(&self.tree, lowest);
        add(wall, [0, -1, i32::from(wall.bottom as usize != lowest), -1]);
        for level in lowest + 1..depth + 1 {
            add(valley_at(&self.tree, level), [-1, -1, 0, -1]);
        }
    }
}

#[inline(always)]
fn weigh<L: Lanes>(
    valleys: &[Valley],
    levels: &[i32],
    below: Range<usize>,
    last_visited: &mut [Valley],
    tallies: &mut [Tally],
) {
    const NONE: Weights = [0; 4];
    /// By whether the valley is inside the rectangle below: what it adds at and above its bottom, and what
    /// its parent gains without and with a peak.
    static GAINS: [[Tally; 4]; 2] = [
        [[BOTTOM, NONE], [SLOPES, NONE], [NONE, NONE], [PEAK, NONE]],
        [[BOTTOM, BOTTOM], [SLOPES, SLOPES], [NONE, NONE], [PEAK, PEAK]],
    ];
    let mut previous_level = levels[levels.len() - 1] as u32 + 1;
    last_visited[previous_level as usize] = Valley::default();
    let inside_count = below.end - below.start;
    for (index, (&valley, &level)) in valleys.iter().zip(levels).enumerate().rev() {
        let level = level as u32;
        let gains = &GAINS[usize::from(index.wrapping_sub(below.start) < inside_count)];
        let parent = last_visited[level as usize + 1];
        let neighbour = std::mem::replace(&mut last_visited[level as usize], valley);
        let follows_sibling = previous_level <= level;
        let shallower = select_unpredictable(
            follows_sibling & (neighbour.bottom > valley.bottom),
            neighbour.class,
            valley.class,
        );
        add::<L>(&mut tallies[valley.class as usize], &gains[usize::from(valley.bottom != level)]);
        add::<L>(&mut tallies[parent.class as usize], &gains[2 + usize::from(follows_sibling)]);
        let ceded = [[0, 0, 0, -1], NONE];
        let tally = tallies[shallower as usize].as_flattened_mut();
        (L::load(tally, 0) + (L::load(ceded.as_flattened(), 0) & L::splat(-i32::from(follows_sibling))))
            .store(tally, 0);
        previous_level = level;
    }
}

#[inline(always)]
fn add<L: Lanes>(tally: &mut Tally, gain: &Tally) {
    (L::load(tally.as_flattened(), 0) + L::load(gain.as_flattened(), 0)).store(tally.as_flattened_mut(), 0);
}

#[inline(never)]
fn sort_by_level(
    branches: &[Branch],
    tallies: &[Tally],
    places: &mut [u32],
    levels: &mut [Level],
    sorted: &mut [Class],
) {
    // Until the sums are taken, `start` counts the branches that begin at a level and `classes` those
    // that end just below it.
    for branch in &branches[1..] {
        levels[branch.top as usize + 1].classes += 1;
        levels[branch.bottom as usize].start += 1;
        places[(branch.top_class - (branch.top - branch.bottom)) as usize] = 1;
    }
    let (mut start, mut classes) = (0, 1);
    for level in levels.iter_mut() {
        classes = classes + level.start - level.classes;
        *level = Level { start, classes: 0 };
        start += classes;
    }
    let mut branch_index = 0;
    for (class, &weights) in tallies[..places.len()].iter().enumerate() {
        branch_index += places[class] as usize;
        let branch = branches[branch_index];
        let below_top = branch.top_class - class as u32;
        let level = &mut levels[(branch.top - below_top) as usize];
        places[class] = level.classes;
        let parent = places[(branch.enclosing_class - 1 - below_top) as usize];
        sorted[(level.start + level.classes) as usize] =
            Class { weights, branch: [branch.bottom as i32, branch.top as i32, parent as i32, 0] };
        level.classes += 1;
    }
}
