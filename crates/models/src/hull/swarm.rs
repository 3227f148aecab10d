//! Many hulls walked at once, one to a vector lane.
//!
//! After each round, a cheap bound picks the few lanes that may have reached a size or closed, and their
//! [`Walker`]s look at the round exactly. A lane whose hull ends takes the next one.

use scalefit_engine::Samples;

use super::Field;
use super::pack::{PACKS, Pack, advance};
use super::round::Round;
use super::walker::{Walker, blocks_per_side};
use crate::lanes::{Kernel, LANES, Lanes};

/// Every lane is reviewed this often, long before its 32-bit pattern counts could overflow.
const ROUNDS_BETWEEN_REVIEWS: u64 = 1 << 16;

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
    fn review<L: Lanes>(&mut self, index: usize, number: u64) {
        let (pack, lane) = (&mut self.packs[index / LANES], index % LANES);
        let Some(walker) = &mut self.walkers[index] else { return };
        let start = [0, 1].map(|axis| 2 * pack.last_position[axis][lane]);
        let round = Round::<L>::new(start, pack.westward[lane] as u32, pack.last_westward[lane] as u32);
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
                self.review::<L>(due.trailing_zeros() as usize, number);
                due &= due - 1;
            }
        }
    }
}
