//! The ocean's bounding rectangle, at the critical level and one below.
//!
//! The source lies on a wall, at the lowest point of the profile that runs along that wall: the *beach*.
//! The other profile runs *inland* from it. Water at the level ℓ travels inland along the beach's lowest
//! line, until inland + min beach > ℓ; and it spreads sideways along the lowest line that it found
//! there. No lower point of the beach exists, so the rectangle grows no further.

use std::ops::Range;

use super::profile::Profile;
use crate::lanes::Lanes;

/// One side of the rectangle.
pub(super) struct Side<'a> {
    pub profile: &'a Profile,
    pub sites: Range<usize>,
    /// The lowest height of `sites`. *Levels* count from it.
    pub floor: i32,
    /// The sites of the rectangle one level below the critical one. Empty if the source is dry there.
    pub sites_below: Range<usize>,
}

impl Side<'_> {
    #[inline(always)]
    pub(super) fn level_of(&self, site: usize) -> usize {
        (self.profile.heights()[site] - self.floor) as usize
    }
}

pub(super) struct Basin<'a> {
    pub beach: Side<'a>,
    pub inland: Side<'a>,
    /// The water's depth over the lowest cell. A cell is at the water level if its two levels add up to this.
    pub depth: usize,
    /// The same, one level below. `None` if the source is dry there.
    pub depth_below: Option<usize>,
}

impl<'a> Basin<'a> {
    /// May mirror a profile, which changes no observable.
    #[inline(always)]
    pub(super) fn find<L: Lanes>(a: &'a mut Profile, b: &'a mut Profile) -> Self {
        let size = a.heights().len();
        let (a_low, a_high) = a.extremes::<L>(0..size);
        let (b_low, b_high) = b.extremes::<L>(0..size);
        let (x, y) = (a.next_at::<L>(0, a_low), b.next_at::<L>(0, b_low));
        let last = size - 1;
        let rank =
            |x: usize, y: usize| i64::from(a.heights()[x] + b.heights()[y]) << 40 | (y << 20 | x) as i64;
        let (near_row, far_row, near_column, far_column) =
            (rank(x, 0), rank(x, last), rank(0, y), rank(last, y));

        let (beach, source, beach_low, beach_high, inland, from_far_wall) =
            if near_row.min(far_row) <= near_column.min(far_column) {
                (a, x, a_low, a_high, b, far_row < near_row)
            } else {
                (b, y, b_low, b_high, a, far_column < near_column)
            };
        if from_far_wall {
            inland.reverse();
        }
        let (beach, inland) = (&*beach, &*inland);

        let crest = highest_crest_passed::<L>(inland, beach_high - beach_low);
        let end_below = inland.next_at::<L>(0, crest);
        let end = inland.next_at::<L>(end_below, crest + 1);
        let mut floor = inland.extremes::<L>(end_below..end).0;
        let (mut depth_below, mut beach_below) = (None, source..source);
        if end_below > 0 {
            let floor_below = inland.extremes::<L>(0..end_below).0;
            floor = floor.min(floor_below);
            depth_below = Some((crest - 1 - floor_below) as usize);
            beach_below = widen::<L>(beach, beach_below, beach_low + crest - floor_below);
        }
        let sites = widen::<L>(beach, beach_below.clone(), beach_low + crest - floor + 1);
        Self {
            beach: Side { profile: beach, sites, floor: beach_low, sites_below: beach_below },
            inland: Side { profile: inland, sites: 0..end, floor, sites_below: 0..end_below },
            depth: (crest - floor) as usize,
            depth_below,
        }
    }
}

/// Grows a range in both directions, up to the first sites at the height `rim`.
#[inline(always)]
fn widen<L: Lanes>(profile: &Profile, sites: Range<usize>, rim: i32) -> Range<usize> {
    profile.after_previous_at::<L>(sites.start, rim)..profile.next_at::<L>(sites.end, rim)
}

/// The greatest inland height that the critical ocean covers.
///
/// The ocean spans the beach once the inland stretch that it covers has as much relief as the beach.
/// If no stretch has, it reaches the far wall first.
#[inline(always)]
fn highest_crest_passed<L: Lanes>(inland: &Profile, relief: i32) -> i32 {
    const STRIDE: usize = 64;
    let heights = inland.heights();
    let (mut low, mut high) = (heights[0], heights[0]);
    let mut site = 0;
    while site + STRIDE <= heights.len() {
        let (stride_low, stride_high) = inland.extremes::<L>(site..site + STRIDE);
        if high.max(stride_high) - low.min(stride_low) >= relief {
            break;
        }
        (low, high) = (low.min(stride_low), high.max(stride_high));
        site += STRIDE;
    }
    for &height in &heights[site..] {
        (low, high) = (low.min(height), high.max(height));
        if high - low >= relief {
            break;
        }
    }
    high
}
