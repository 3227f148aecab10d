//! The vector loop: one round of 32 elements for every hull of the swarm.
//!
//! A hull visits sites with both coordinates even and both odd by turns. So four 32-bit windows, on the
//! even and odd sites of f and g, hold all that a round can touch.

use std::hint::black_box;

use super::round::ELEMENTS;
use super::stride::{MOVES, Stride, Windows};
use crate::lanes::{MAX_WIDTH, Vector};

const MAX_HULLS: usize = 64;
const MAX_STRIDES: usize = 3;

/// The strides that advance side by side, since each step of one must wait for the step before. More would
/// not fit in the registers, or would idle for longer while an item's last hulls finish.
const fn strides<W: Vector>() -> usize {
    match (W::REGISTERS, W::WIDTH) {
        (2.., _) => 1,
        (_, MAX_WIDTH) => 2,
        _ => MAX_STRIDES,
    }
}

/// The hulls that are walked at once.
pub(super) const fn hulls<W: Vector>() -> usize {
    strides::<W>() * 2 * W::WIDTH
}

type Column = [i32; MAX_HULLS];

/// The state of the hulls, one to a slot. Positions are half the coordinates of an even site.
#[repr(C, align(64))]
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

impl Pack {
    /// Each hull owns `span` words for f and as many for g, with the origin in their middle.
    pub(super) fn new(span: usize) -> Self {
        const ZERO: Column = [0; MAX_HULLS];
        Self {
            position: [ZERO; 2],
            last_position: [ZERO; 2],
            westward: ZERO,
            last_westward: ZERO,
            patterns: [ZERO; 2],
            limit: ZERO,
            origins: [0, 1]
                .map(|axis| std::array::from_fn(|hull| ((2 * hull + axis) * span + span / 2) as i32)),
        }
    }

    /// Walks one round of every hull, and returns a bit for each that needs a review.
    #[inline(always)]
    pub(super) fn advance<W: Vector>(&mut self, words: &[[i32; 2]]) -> u64 {
        let mut wide = [[[[W::splat(0); 2]; 2]; 2]; MAX_STRIDES];
        let mut all = [Stride::<W>::idle(); MAX_STRIDES];
        let strides = &mut all[..strides::<W>()];
        for (index, stride) in strides.iter_mut().enumerate() {
            let (high, low) = (2 * index * W::WIDTH, (2 * index + 1) * W::WIDTH);
            wide[index] = [self.read_windows(high, words), self.read_windows(low, words)];
            *stride = Stride::new([W::load(&self.westward, high), W::load(&self.westward, low)]);
        }
        Stride::walk_half(strides, &wide);
        Stride::walk_half(strides, &wide);
        let mut due = 0;
        for (index, stride) in strides.iter().enumerate() {
            for half in 0..2 {
                let first = (2 * index + half) * W::WIDTH;
                self.count_patterns(first, stride.westward[half]);
                due |= u64::from(self.finish_round(first, stride.moved[half])) << first;
            }
        }
        due
    }

    #[inline(always)]
    fn read_windows<W: Vector>(&self, first: usize, words: &[[i32; 2]]) -> Windows<W> {
        [self.read_axis(first, 0, words), self.read_axis(first, 1, words)]
    }

    #[inline(always)]
    fn read_axis<W: Vector>(&self, first: usize, axis: usize, words: &[[i32; 2]]) -> [W; 2] {
        let start = W::load(&self.position[axis], first) - W::splat(MOVES);
        // Adding 2³⁰ makes the shift round down on both sides of the origin.
        let block = (start + W::splat(1 << 30)).shift_right(W::splat(5)) - W::splat(1 << 25);
        let [even, odd, next_even, next_odd] =
            gather_pairs(words, W::load(&self.origins[axis], first) + block);
        let skipped = start & W::splat(31);
        [even.shift_in(next_even, skipped), odd.shift_in(next_odd, skipped)]
    }

    /// Moves a vector of hulls, and returns a bit for each that may have touched its limit or the origin.
    #[inline(always)]
    fn finish_round<W: Vector>(&mut self, first: usize, moved: [W; 2]) -> u32 {
        let from = [W::load(&self.position[0], first), W::load(&self.position[1], first)];
        let to = [from[0] + moved[0], from[1] + moved[1]];
        for axis in 0..2 {
            from[axis].store(&mut self.last_position[axis], first);
            to[axis].store(&mut self.position[axis], first);
        }
        // The moves not spent on the other axis could all have gone outwards and back, and an odd site lies
        // one further out.
        let outwards =
            ((from[0] + to[0]).abs() - moved[1].abs()).max((from[1] + to[1]).abs() - moved[0].abs());
        let near_limit = (outwards + W::splat(MOVES + 2)).greater(W::load(&self.limit, first));
        let by_way_of_origin = from[0].abs() + from[1].abs() + to[0].abs() + to[1].abs();
        (near_limit | W::splat(MOVES + 1).greater(by_way_of_origin)).signs()
    }

    /// The vector form of [`super::round::Round::patterns`].
    #[inline(always)]
    fn count_patterns<W: Vector>(&mut self, first: usize, westward: W) {
        let previous = W::load(&self.westward, first);
        let equal = westward ^ delayed(westward, previous, 2);
        let previous_equal = previous ^ previous.shift_left(W::splat(2));
        let earlier = [delayed(equal, previous_equal, 1), delayed(equal, previous_equal, 2)];
        let alternating = W::splat(ELEMENTS as i32) - (equal | earlier[0] | earlier[1]).count_ones();
        let [equal_turns, alternating_turns] = &mut self.patterns;
        (W::load(equal_turns, first) + (equal & earlier[0]).count_ones()).store(equal_turns, first);
        (W::load(alternating_turns, first) + alternating).store(alternating_turns, first);
        previous.store(&mut self.last_westward, first);
        westward.store(&mut self.westward, first);
    }
}

/// The two halves of `words[index]`, then those of the next word. Idle slots may stray out of range, and
/// read the nearest pair.
///
/// Plain loads and a transposition beat the gather instructions on many CPUs.
#[inline(always)]
fn gather_pairs<W: Vector>(words: &[[i32; 2]], indices: W) -> [W; 4] {
    let last_pair = i32::try_from(words.len()).unwrap_or(i32::MAX) - 2;
    assert!(last_pair >= 0);
    let mut places = [0; MAX_WIDTH];
    indices.max(W::splat(0)).min(W::splat(last_pair)).store(&mut places, 0);
    // Through memory, the indices leave the vector units free.
    let places = black_box(&places);
    // SAFETY: every place is from 0 to `len - 2`, so both words are in the slice; alignments are equal.
    W::transpose(|lane| unsafe { words.as_ptr().add(places[lane] as u32 as usize).cast::<[i32; 4]>().read() })
}

/// For each element of a round, the bit of the element `delay` before it.
#[inline(always)]
fn delayed<W: Vector>(bits: W, previous: W, delay: i32) -> W {
    bits.shift_left(W::splat(delay)) | previous.shift_right(W::splat(32 - delay))
}
