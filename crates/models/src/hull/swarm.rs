//! Many hulls walked at once, each in a *slot* of the [`Pack`].
//!
//! After each round, a cheap bound picks the few slots that may have reached a size or closed, and their
//! [`Walker`]s look at the round exactly. A slot whose hull ends takes the next one.

use scalefit_engine::Samples;

use super::Field;
use super::pack::{Pack, hulls};
use super::round::Round;
use super::walker::{Walker, blocks_per_side};
use crate::lanes::{Kernel, Lanes, Vector};

/// Every slot is reviewed this often, long before its 32-bit pattern counts could overflow.
const ROUNDS_BETWEEN_REVIEWS: u64 = 1 << 16;

pub(super) struct Swarm<'a, I: Iterator> {
    sizes: &'a [i32],
    fields: I,
    samples: &'a mut Samples<u64>,
    /// Every slot's blocks of f and g, each as its even and its odd sites.
    words: Vec<[i32; 2]>,
    /// The words of one axis of one slot.
    span: usize,
    pack: Pack,
    walkers: Vec<Option<Walker<I::Item>>>,
    /// One bit a slot that has a walker. The other slots wander unheeded.
    busy: u64,
}

impl<'a, I: Iterator<Item: Field>> Swarm<'a, I> {
    pub(super) fn new(sizes: &'a [i32], fields: I, samples: &'a mut Samples<u64>) -> Self {
        // An odd number of cache lines apart, so that the slots do not compete for one cache set.
        let span = (2 * blocks_per_side(sizes)).next_multiple_of(16) + 8;
        let (words, walkers) = (Vec::new(), Vec::new());
        Self { sizes, fields, samples, words, span, pack: Pack::new(span), walkers, busy: 0 }
    }

    /// Puts the next hull, if any is left, into a slot.
    #[inline(always)]
    fn launch(&mut self, slot: usize, first_round: u64) {
        let spare = self.walkers[slot].take().map(|walker| walker.lengths).unwrap_or_default();
        self.busy &= !(1 << slot);
        let Some(field) = self.fields.next() else { return };
        self.busy |= 1 << slot;
        let pack = &mut self.pack;
        let origins = [0, 1].map(|axis| pack.origins[axis][slot] as usize);
        let walker = self.walkers[slot].insert(Walker::new(field, origins, first_round, spare));
        pack.limit[slot] = walker.prepare(0, self.sizes, &mut self.words);
        (pack.position[0][slot], pack.position[1][slot]) = (0, 0);
        // Arrive from the side from which the turn at the origin leads to (1, 1).
        let turns_left = self.words[origins[0]][0] ^ self.words[origins[1]][0] < 0;
        pack.westward[slot] = i32::from(!turns_left) << 31;
    }

    #[inline(always)]
    fn review<L: Lanes>(&mut self, slot: usize, number: u64) {
        let pack = &mut self.pack;
        let Some(walker) = &mut self.walkers[slot] else { return };
        let start = [0, 1].map(|axis| 2 * pack.last_position[axis][slot]);
        let round = Round::<L>::new(start, pack.westward[slot] as u32, pack.last_westward[slot] as u32);
        let counted = [0, 1].map(|kind| std::mem::take(&mut pack.patterns[kind][slot]) as u32);
        if walker.review(&round, number, counted, self.sizes) {
            let distance = 2 * pack.position[0][slot].abs().max(pack.position[1][slot].abs());
            pack.limit[slot] = walker.prepare(distance, self.sizes, &mut self.words);
        } else {
            self.samples.push(&walker.lengths);
            self.launch(slot, number + 1);
        }
    }
}

impl<I: Iterator<Item: Field>> Kernel for Swarm<'_, I> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes, W: Vector>(mut self) {
        self.words = vec![[0; 2]; 2 * hulls::<W>() * self.span];
        self.walkers.resize_with(hulls::<W>(), || None);
        for slot in 0..hulls::<W>() {
            self.launch(slot, 1);
        }
        let mut number = 0;
        while self.busy != 0 {
            number += 1;
            let mut due = self.pack.advance::<W>(&self.words);
            if number % ROUNDS_BETWEEN_REVIEWS == 0 {
                due = u64::MAX;
            }
            due &= self.busy;
            while due != 0 {
                self.review::<L>(due.trailing_zeros() as usize, number);
                due &= due - 1;
            }
        }
    }
}
