//! Many hulls walked at once, one to a vector lane.
//!
//! A hull visits sites with both coordinates even and both odd by turns. So four 32-bit windows, on the
//! even and odd sites of f and g, hold all that a round can touch, and a step is a few shifts and sums
//! with no memory access. After each round, a cheap bound picks the few lanes that may have reached a
//! size or closed, and their [`Walker`]s look at the round exactly.

use scalefit_engine::Samples;

use super::Field;
use super::round::{ELEMENTS, Round};
use super::walker::{Walker, blocks_per_side};
use crate::lanes::{Kernel, LANES, Lanes};

/// Vectors that advance side by side, since each step of one must wait for the step before.
const PACKS: usize = 3;

/// A round's moves between even sites, each by 2 along one axis.
const MOVES: i32 = ELEMENTS as i32 / 2;

/// Every lane is reviewed this often, long before its 32-bit pattern counts could overflow.
const ROUNDS_BETWEEN_REVIEWS: u64 = 1 << 16;

type Column = [i32; LANES];

/// The state of one vector of hulls. Positions are half the coordinates of an even site.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Pack {
    position: [Column; 2],
    last_position: [Column; 2],
    /// The last round's elements, as [`Round`] takes them.
    westward: Column,
    last_westward: Column,
    patterns: [Column; 2],
    /// The distance from the origin at which the walker must be asked.
    limit: Column,
    origins: [Column; 2],
}

pub(super) struct Swarm<'a, I: Iterator> {
    sizes: &'a [i32],
    fields: I,
    samples: &'a mut Samples<u64>,
    /// Every lane's blocks of f and g, each as its even and its odd sites.
    words: Vec<[i32; 2]>,
    packs: [Pack; PACKS],
    walkers: [Option<Walker<I::Item>>; PACKS * LANES],
    /// One bit a lane that has a walker. The other lanes wander unheeded.
    busy: u32,
}

impl<'a, I: Iterator<Item: Field>> Swarm<'a, I> {
    pub(super) fn new(sizes: &'a [i32], fields: I, samples: &'a mut Samples<u64>) -> Self {
        // An odd number of cache lines apart, so that the lanes do not compete for one cache set.
        let stride = (2 * blocks_per_side(sizes)).next_multiple_of(16) + 8;
        let mut packs = [Pack::default(); PACKS];
        let origins = packs.iter_mut().flat_map(|pack| pack.origins.as_flattened_mut());
        for (index, origin) in origins.enumerate() {
            *origin = (index * stride + stride / 2) as i32;
        }
        let words = vec![[0; 2]; 2 * PACKS * LANES * stride];
        Self { sizes, fields, samples, words, packs, walkers: std::array::from_fn(|_| None), busy: 0 }
    }

    /// Puts the next hull, if any is left, into a lane.
    #[inline(always)]
    fn launch(&mut self, index: usize, first_round: u64) {
        let spare = self.walkers[index].take().map(|walker| walker.lengths).unwrap_or_default();
        self.busy &= !(1 << index);
        let Some(field) = self.fields.next() else { return };
        self.busy |= 1 << index;
        let (pack, lane) = (&mut self.packs[index / LANES], index % LANES);
        let origins = [0, 1].map(|axis| pack.origins[axis][lane] as usize);
        let walker = self.walkers[index].insert(Walker::new(field, origins, first_round, spare));
        pack.limit[lane] = walker.prepare(0, self.sizes, &mut self.words);
        (pack.position[0][lane], pack.position[1][lane]) = (0, 0);
        // Arrive from the side from which the turn at the origin leads to (1, 1).
        let turns_left = self.words[origins[0]][0] ^ self.words[origins[1]][0] < 0;
        pack.westward[lane] = i32::from(!turns_left) << 31;
    }

    #[inline(always)]
    fn review(&mut self, index: usize, number: u64) {
        let (pack, lane) = (&mut self.packs[index / LANES], index % LANES);
        let Some(walker) = &mut self.walkers[index] else { return };
        let start = [0, 1].map(|axis| 2 * pack.last_position[axis][lane]);
        let round = Round::new(start, pack.westward[lane] as u32, pack.last_westward[lane] as u32);
        let counted = [0, 1].map(|kind| std::mem::take(&mut pack.patterns[kind][lane]) as u32);
        if walker.review(&round, number, counted, self.sizes) {
            let distance = 2 * pack.position[0][lane].abs().max(pack.position[1][lane].abs());
            pack.limit[lane] = walker.prepare(distance, self.sizes, &mut self.words);
        } else {
            self.samples.push(&walker.lengths);
            self.launch(index, number + 1);
        }
    }
}

impl<I: Iterator<Item: Field>> Kernel for Swarm<'_, I> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes>(mut self) {
        for index in 0..PACKS * LANES {
            self.launch(index, 1);
        }
        let mut number = 0;
        while self.busy != 0 {
            number += 1;
            let mut due = advance::<L>(&mut self.packs, &self.words);
            if number % ROUNDS_BETWEEN_REVIEWS == 0 {
                due = u32::MAX;
            }
            due &= self.busy;
            while due != 0 {
                self.review(due.trailing_zeros() as usize, number);
                due &= due - 1;
            }
        }
    }
}

/// One vector of hulls within a round.
#[derive(Clone, Copy)]
struct Stride<L> {
    /// By axis, the values at the even and the odd sites around the round's first site.
    windows: [[L; 2]; 2],
    /// By axis, the place in the windows, counted from the top bit.
    place: [L; 2],
    /// The mask of the hulls that arrived at their even site with dx = +1.
    eastward: L,
}

impl<L: Lanes> Stride<L> {
    #[inline(always)]
    fn new(pack: &Pack, words: &[[i32; 2]]) -> Self {
        let mut windows = [[L::splat(0); 2]; 2];
        for (axis, windows) in windows.iter_mut().enumerate() {
            let first = L::from_array(pack.position[axis]) - L::splat(MOVES);
            // Adding 2³⁰ makes the shift round down on both sides of the origin.
            let block = (first + L::splat(1 << 30)).shift_right(L::splat(5)) - L::splat(1 << 25);
            let [even, odd, next_even, next_odd] =
                gather_pairs(words, L::from_array(pack.origins[axis]) + block);
            let skipped = first & L::splat(31);
            let kept = L::splat(32) - skipped;
            windows[0] = even.shift_left(skipped) | next_even.shift_right(kept);
            windows[1] = odd.shift_left(skipped) | next_odd.shift_right(kept);
        }
        Self {
            windows,
            place: [L::splat(MOVES); 2],
            eastward: L::from_array(pack.westward).negative() ^ L::splat(-1),
        }
    }

    #[inline(always)]
    fn turns_left(&self, parity: usize) -> L {
        (self.windows[0][parity].shift_left(self.place[0])
            ^ self.windows[1][parity].shift_left(self.place[1]))
        .negative()
    }

    /// Walks two elements, and pushes whether each went west.
    #[inline(always)]
    fn step_twice(&mut self, record: L) -> L {
        // At an even site a right turn reverses dx, and at an odd site a left turn does.
        let first = self.eastward ^ self.turns_left(0);
        self.place = [self.place[0] + first, self.place[1] + first];
        let second = first ^ self.turns_left(1);
        self.eastward = second ^ L::splat(-1);
        self.place = [self.place[0] - self.eastward, self.place[1] - second];
        record.push_bit(first).push_bit(second)
    }
}

/// The low and high halves of `words[index]`, then those of the next word. Idle lanes may stray out of
/// range, and read the nearest pair.
///
/// Plain loads and a transposition beat the gather instructions on many CPUs.
#[inline(always)]
fn gather_pairs<L: Lanes>(words: &[[i32; 2]], indices: L) -> [L; 4] {
    let last_pair = i32::try_from(words.len()).unwrap_or(i32::MAX) - 2;
    assert!(last_pair >= 0);
    let mut rows = [[0; 4]; LANES];
    for (row, index) in rows.iter_mut().zip(indices.max(L::splat(0)).min(L::splat(last_pair)).to_array()) {
        // SAFETY: the index is from 0 to `len - 2`, so both words are in the slice; alignments are equal.
        *row = unsafe { words.as_ptr().add(index as u32 as usize).cast::<[i32; 4]>().read() };
    }
    L::transpose(rows)
}

/// Walks one round in every lane, and returns a bit for each lane that needs a review.
#[inline(always)]
fn advance<L: Lanes>(packs: &mut [Pack; PACKS], words: &[[i32; 2]]) -> u32 {
    let mut strides =
        [Stride::<L>::new(&packs[0], words), Stride::new(&packs[1], words), Stride::new(&packs[2], words)];
    let mut halves = [[L::splat(0); PACKS]; 2];
    for records in &mut halves {
        for _ in 0..MOVES / 2 {
            for (stride, record) in strides.iter_mut().zip(&mut *records) {
                *record = stride.step_twice(*record);
            }
        }
    }
    let mut due = 0;
    for (index, (pack, stride)) in packs.iter_mut().zip(&strides).enumerate() {
        let low_half = L::splat(0xffff);
        let westward = halves[0][index] & low_half | halves[1][index].unless(low_half);
        count_patterns(pack, westward);
        due |= u32::from(finish_round(pack, stride.place).signs()) << (index * LANES);
    }
    due
}

/// The vector form of [`Round::patterns`].
#[inline(always)]
fn count_patterns<L: Lanes>(pack: &mut Pack, westward: L) {
    let previous = L::from_array(pack.westward);
    let mut delayed = [westward; 5];
    for (delay, delayed) in (0..).zip(&mut delayed).skip(1) {
        *delayed = westward.shift_left(L::splat(delay)) | previous.shift_right(L::splat(32 - delay));
    }
    let equal = [delayed[0] ^ delayed[2], delayed[1] ^ delayed[3], delayed[2] ^ delayed[4]];
    let ends = [equal[0] & equal[1], L::splat(-1).unless(equal[0] | equal[1] | equal[2])];
    for (count, ends) in pack.patterns.iter_mut().zip(ends) {
        *count = (L::from_array(*count) + ends.count_ones()).to_array();
    }
    pack.last_westward = pack.westward;
    pack.westward = westward.to_array();
}

/// Moves the pack, and returns the mask of the hulls that may have touched their limit or the origin.
#[inline(always)]
fn finish_round<L: Lanes>(pack: &mut Pack, place: [L; 2]) -> L {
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
    near_limit | L::splat(MOVES + 1).greater(by_way_of_origin)
}
