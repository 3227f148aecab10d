//! The steps themselves: two vectors of hulls walked as one, a hull to each 16-bit half of a lane.
//!
//! Half a round cannot leave a window of 16 even and 16 odd sites, so a step is a few shifts and sums.

use std::hint::black_box;

use super::round::ELEMENTS;
use crate::lanes::Vector;

/// A round's moves between even sites, each by 2 along one axis.
pub(super) const MOVES: i32 = ELEMENTS as i32 / 2;
/// Those of half a round, and so the place in a 16-bit window from which it starts.
const CENTRE: i32 = MOVES / 2;

/// By axis, the values at the even and the odd sites around a hull, from the top bit down.
pub(super) type Windows<W> = [[W; 2]; 2];

/// Arrays have the vector of the high halves first.
#[derive(Clone, Copy)]
pub(super) struct Stride<W> {
    /// The moves of this round along each axis.
    pub moved: [[W; 2]; 2],
    /// A bit for each of the last 32 elements that went west, the latest on top.
    pub westward: [W; 2],
    /// The mask of the hulls that arrived at their even site with dx = +1.
    eastward: W,
}

/// What changes with every step of a stride. It is kept apart so that it stays in registers.
#[derive(Clone, Copy)]
struct Walk<W> {
    /// By axis, the place in the 16-bit windows.
    cursors: [W; 2],
    eastward: W,
    /// `westward` for this half of the round.
    record: W,
}

impl<W: Vector> Stride<W> {
    #[inline(always)]
    pub(super) fn idle() -> Self {
        Self::new([W::splat(0); 2])
    }

    #[inline(always)]
    pub(super) fn new(westward: [W; 2]) -> Self {
        let zero = W::splat(0);
        let eastward = top_halves(westward[0], westward[1]).negative_halves() ^ W::splat(-1);
        Self { moved: [[zero; 2]; 2], westward, eastward }
    }

    /// Walks 16 elements of every stride, within the 32-bit windows around its round's first sites.
    #[inline(always)]
    pub(super) fn walk_half<const N: usize>(strides: &mut [Self], wide: &[[Windows<W>; 2]; N]) {
        let mut windows = [[[W::splat(0); 2]; 2]; N];
        let mut walks =
            [Walk { cursors: [W::cursors(CENTRE); 2], eastward: W::splat(0), record: W::splat(0) }; N];
        for (index, stride) in strides.iter().enumerate() {
            windows[index] = [stride.narrow(&wide[index], 0), stride.narrow(&wide[index], 1)];
            walks[index].eastward = stride.eastward;
        }
        for _ in 0..CENTRE {
            // Keeps the windows in memory. Otherwise they crowd out of the registers what each step waits for.
            let windows = black_box(&windows);
            for (walk, windows) in walks.iter_mut().zip(windows).take(strides.len()) {
                walk.step_twice(windows);
            }
        }
        for (stride, walk) in strides.iter_mut().zip(walks) {
            stride.finish_half(walk);
        }
    }

    /// The 16-bit windows of one axis, around where the hulls are now.
    #[inline(always)]
    fn narrow(&self, [high, low]: &[Windows<W>; 2], axis: usize) -> [W; 2] {
        let skipped = [self.moved[0][axis] + W::splat(CENTRE), self.moved[1][axis] + W::splat(CENTRE)];
        let zero = W::splat(0);
        [
            top_halves(high[axis][0].shift_in(zero, skipped[0]), low[axis][0].shift_in(zero, skipped[1])),
            top_halves(high[axis][1].shift_in(zero, skipped[0]), low[axis][1].shift_in(zero, skipped[1])),
        ]
    }

    #[inline(always)]
    fn finish_half(&mut self, walk: Walk<W>) {
        let sixteen = W::splat(16);
        for axis in 0..2 {
            let both = walk.cursors[axis].places();
            let places = [both.shift_right(sixteen), both];
            for (moved, place) in self.moved.iter_mut().zip(places) {
                moved[axis] = moved[axis] + (place & W::splat(0xff)) - W::splat(CENTRE);
            }
        }
        self.eastward = walk.eastward;
        self.westward = [
            top_halves(walk.record, self.westward[0]),
            top_halves(walk.record.shift_left(sixteen), self.westward[1]),
        ];
    }
}

impl<W: Vector> Walk<W> {
    /// Has its top bit set where the turn is to the left.
    #[inline(always)]
    fn turn(&self, [f, g]: &Windows<W>, parity: usize) -> W {
        f[parity].shift_halves_left(self.cursors[0]) ^ g[parity].shift_halves_left(self.cursors[1])
    }

    #[inline(always)]
    fn step_twice(&mut self, windows: &Windows<W>) {
        // At an even site a right turn reverses dx, and at an odd site a left turn does.
        let first = (self.eastward ^ self.turn(windows, 0)).negative_halves();
        self.cursors = [self.cursors[0].retreat(first), self.cursors[1].retreat(first)];
        let second = (first ^ self.turn(windows, 1)).negative_halves();
        self.eastward = second ^ W::splat(-1);
        self.cursors = [self.cursors[0].advance(self.eastward), self.cursors[1].advance(second)];
        self.record = self.record.push_bit(first).push_bit(second);
    }
}

/// The top 16 bits of `high`, followed by those of `low`.
#[inline(always)]
fn top_halves<W: Vector>(high: W, low: W) -> W {
    high.unless(W::splat(0xffff)) | low.shift_right(W::splat(16))
}
