//! The vector loop: one round of 32 elements for every hull of the swarm.
//!
//! A hull visits sites with both coordinates even and both odd by turns. So four 32-bit windows, on the
//! even and odd sites of f and g, hold all that a round can touch, and a step is a few shifts and sums.

use std::hint::black_box;

use super::round::ELEMENTS;
use crate::lanes::{LANES, Lanes};

/// Vectors that advance side by side, since each step of one must wait for the step before. A fourth
/// would not fit in AVX2's registers.
pub(super) const PACKS: usize = 3;

/// A round's moves between even sites, each by 2 along one axis.
const MOVES: i32 = ELEMENTS as i32 / 2;

type Column = [i32; LANES];

/// The state of one vector of hulls. Positions are half the coordinates of an even site.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(super) struct Pack {
    pub position: [Column; 2],
    pub last_position: [Column; 2],
    /// The last round's elements, as [`super::round::Round`] takes them.
    pub westward: Column,
    pub last_westward: Column,
    /// L2 and L3 since the last review.
    pub patterns: [Column; 2],
    /// The distance from the origin at which a review is due.
    pub limit: Column,
    /// Where block 0 of f and of g lie in the swarm's words.
    pub origins: [Column; 2],
}

/// By axis, the values at the even and the odd sites around a round's first site.
type Windows<L> = [[L; 2]; 2];

/// Walks one round in every lane, and returns a bit for each lane that needs a review.
#[inline(always)]
pub(super) fn advance<L: Lanes>(packs: &mut [Pack; PACKS], words: &[[i32; 2]]) -> u32 {
    let mut windows: [Windows<L>; PACKS] = [[[L::splat(0); 2]; 2]; PACKS];
    for (windows, pack) in windows.iter_mut().zip(&*packs) {
        *windows = [read_windows(pack, 0, words), read_windows(pack, 1, words)];
    }
    let mut strides = [Stride::<L>::new(&packs[0]), Stride::new(&packs[1]), Stride::new(&packs[2])];
    let first = walk_half(&mut strides, &windows);
    let second = walk_half(&mut strides, &windows);
    let due = finish_round(&mut packs[0], strides[0].place, [first[0], second[0]]);
    let due = due | finish_round(&mut packs[1], strides[1].place, [first[1], second[1]]) << LANES;
    due | finish_round(&mut packs[2], strides[2].place, [first[2], second[2]]) << (2 * LANES)
}

#[inline(always)]
fn read_windows<L: Lanes>(pack: &Pack, axis: usize, words: &[[i32; 2]]) -> [L; 2] {
    let first = L::from_array(pack.position[axis]) - L::splat(MOVES);
    // Adding 2³⁰ makes the shift round down on both sides of the origin.
    let block = (first + L::splat(1 << 30)).shift_right(L::splat(5)) - L::splat(1 << 25);
    let [even, odd, next_even, next_odd] = gather_pairs(words, L::from_array(pack.origins[axis]) + block);
    let skipped = first & L::splat(31);
    let kept = L::splat(32) - skipped;
    [
        even.shift_left(skipped) | next_even.shift_right(kept),
        odd.shift_left(skipped) | next_odd.shift_right(kept),
    ]
}

/// The two halves of `words[index]`, then those of the next word. Idle lanes may stray out of range, and
/// read the nearest pair.
///
/// Plain loads and a transposition beat the gather instructions on many CPUs.
#[inline(always)]
fn gather_pairs<L: Lanes>(words: &[[i32; 2]], indices: L) -> [L; 4] {
    let last_pair = i32::try_from(words.len()).unwrap_or(i32::MAX) - 2;
    assert!(last_pair >= 0);
    let indices = indices.max(L::splat(0)).min(L::splat(last_pair)).to_array();
    let mut rows = [[0; 4]; LANES];
    // Through memory, the indices leave the vector units free.
    for (row, &index) in rows.iter_mut().zip(black_box(&indices)) {
        // SAFETY: the index is from 0 to `len - 2`, so both words are in the slice; alignments are equal.
        *row = unsafe { words.as_ptr().add(index as u32 as usize).cast::<[i32; 4]>().read() };
    }
    L::transpose(rows)
}

/// Walks 16 elements, and returns in each half of a lane which of them went west.
#[inline(always)]
fn walk_half<L: Lanes>(strides: &mut [Stride<L>; PACKS], windows: &[Windows<L>; PACKS]) -> [L; PACKS] {
    let mut records = [L::splat(0); PACKS];
    for _ in 0..MOVES / 2 {
        // Keeps the windows in memory. Otherwise they crowd out of the registers what each step waits for.
        let windows = black_box(windows);
        for pack in 0..PACKS {
            records[pack] = strides[pack].step_twice(&windows[pack], records[pack]);
        }
    }
    records
}

/// One vector of hulls within a round.
struct Stride<L> {
    /// By axis, the place in the windows, counted from the top bit.
    place: [L; 2],
    /// The mask of the hulls that arrived at their even site with dx = +1.
    eastward: L,
}

impl<L: Lanes> Stride<L> {
    #[inline(always)]
    fn new(pack: &Pack) -> Self {
        Self { place: [L::splat(MOVES); 2], eastward: L::from_array(pack.westward).greater(L::splat(-1)) }
    }

    #[inline(always)]
    fn turns_left(&self, [f, g]: &Windows<L>, parity: usize) -> L {
        (f[parity].shift_left(self.place[0]) ^ g[parity].shift_left(self.place[1])).negative()
    }

    /// Walks two elements, and pushes whether each went west.
    #[inline(always)]
    fn step_twice(&mut self, windows: &Windows<L>, record: L) -> L {
        // At an even site a right turn reverses dx, and at an odd site a left turn does.
        let first = self.eastward ^ self.turns_left(windows, 0);
        self.place = [self.place[0] + first, self.place[1] + first];
        let second = first ^ self.turns_left(windows, 1);
        self.eastward = second ^ L::splat(-1);
        self.place = [self.place[0] - self.eastward, self.place[1] - second];
        record.push_bit(first).push_bit(second)
    }
}

/// Moves the pack, and returns a bit for each hull that may have touched its limit or the origin.
#[inline(always)]
fn finish_round<L: Lanes>(pack: &mut Pack, place: [L; 2], records: [L; 2]) -> u32 {
    let low_half = L::splat(0xffff);
    count_patterns(pack, records[0] & low_half | records[1].unless(low_half));
    let moved = [place[0] - L::splat(MOVES), place[1] - L::splat(MOVES)];
    let from = [L::from_array(pack.position[0]), L::from_array(pack.position[1])];
    let to = [from[0] + moved[0], from[1] + moved[1]];
    pack.last_position = pack.position;
    pack.position = [to[0].to_array(), to[1].to_array()];
    // The moves not spent on the other axis could all have gone outwards and back, and an odd site lies
    // one further out.
    let outwards = ((from[0] + to[0]).abs() - moved[1].abs()).max((from[1] + to[1]).abs() - moved[0].abs());
    let near_limit = (outwards + L::splat(MOVES + 2)).greater(L::from_array(pack.limit));
    let by_way_of_origin = from[0].abs() + from[1].abs() + to[0].abs() + to[1].abs();
    u32::from((near_limit | L::splat(MOVES + 1).greater(by_way_of_origin)).signs())
}

/// The vector form of [`super::round::Round::patterns`].
#[inline(always)]
fn count_patterns<L: Lanes>(pack: &mut Pack, westward: L) {
    let previous = L::from_array(pack.westward);
    let equal = westward ^ delayed(westward, previous, 2);
    let previous_equal = previous ^ previous.shift_left(L::splat(2));
    let earlier = [delayed(equal, previous_equal, 1), delayed(equal, previous_equal, 2)];
    let [equal_turns, alternating_turns] = &mut pack.patterns;
    *equal_turns = (L::from_array(*equal_turns) + (equal & earlier[0]).count_ones()).to_array();
    let alternating = L::splat(32) - (equal | earlier[0] | earlier[1]).count_ones();
    *alternating_turns = (L::from_array(*alternating_turns) + alternating).to_array();
    pack.last_westward = pack.westward;
    pack.westward = westward.to_array();
}

/// For each element of a round, the bit of the element `delay` before it.
#[inline(always)]
fn delayed<L: Lanes>(bits: L, previous: L, delay: i32) -> L {
    bits.shift_left(L::splat(delay)) | previous.shift_right(L::splat(32 - delay))
}
