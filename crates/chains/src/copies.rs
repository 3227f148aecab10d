//! Finds the samples that repeat earlier ones of their size: a file given under two names, jobs that shared a
//! seed, or a restart that wrote some steps again.
//!
//! Single rows of discrete values repeat all the time, so only a whole stretch counts, and only one that chance
//! would not give twice. Each chain holds back one stretch of rows, so that a copy is dropped from its first row.

use std::collections::{HashMap, VecDeque};

use crate::fingerprint::fingerprint;

/// The number of rows in a stretch.
const STRETCH: usize = 32;

/// The information that a stretch must hold. Among the 2^30 or so pairs that are compared at a size, chance then
/// gives a match once in a million sizes.
const TELLING_BITS: f64 = 50.0;

/// The most stretches that are remembered at a size. Beyond it, a share of them is kept that their hashes choose,
/// so the ends of a copy inside a chain are found to within about 1/7000 of the samples.
const REMEMBERED: usize = 14_000;

/// So many sizes remember that much, twice as many half of it, and so on: about 3 MB for each doubling.
const SIZES_IN_FULL: usize = 12;

const BASE: u64 = 0x9e37_79b9_7f4a_7c15;

/// The stretches seen at one size, by their hashes.
pub(crate) struct Stretches {
    seen: HashMap<u64, Stretch>,
    room: usize,
    /// Besides the ends of the chains, only hashes with this many leading zeros are remembered.
    rarity: u32,
}

#[derive(Default)]
struct Stretch {
    is_first: bool,
    is_last: bool,
    /// Worked out when the stretch first comes again.
    is_telling: Option<bool>,
}

impl Stretches {
    /// For the size that comes after `earlier_sizes` others, in any series.
    pub fn new(earlier_sizes: usize) -> Self {
        let room = REMEMBERED >> (1 + earlier_sizes / SIZES_IN_FULL).ilog2().min(6);
        Self { seen: HashMap::new(), room, rarity: 0 }
    }

    fn remember(&mut self, hash: u64) -> &mut Stretch {
        while self.seen.len() >= self.room {
            self.rarity += 1;
            let keeps_ends =
                self.seen.values().filter(|seen| seen.is_first || seen.is_last).count() < self.room / 2;
            let is_kept = |(hash, seen): &(u64, Stretch)| {
                hash.leading_zeros() >= self.rarity || (keeps_ends && (seen.is_first || seen.is_last))
            };
            // Removing in place would leave marks that make the table grow.
            let kept: Vec<_> = self.seen.drain().filter(is_kept).collect();
            self.seen.extend(kept);
        }
        self.seen.entry(hash).or_default()
    }
}

/// The last rows of a chain, which may yet turn out to be a copy.
#[derive(Default)]
pub(crate) struct Holdback {
    /// The terms of the rows, in a ring.
    pub terms: Vec<f64>,
    /// For each row, the fingerprints of its values and of their changes from the row before.
    prints: VecDeque<[u64; 2]>,
    previous: Vec<f64>,
    hash: u64,
    rows: usize,
    is_copying: bool,
    /// How many of the oldest rows here are copies.
    condemned: usize,
}

impl Holdback {
    /// Takes a row with its fingerprint and terms. Once a stretch is held, the oldest row leaves: `release` gets its
    /// terms, or `None` if it is a copy.
    #[inline]
    pub fn push(
        &mut self,
        (row, print): (&[f64], u64),
        terms: &[f64],
        stretches: &mut Stretches,
        release: impl FnOnce(Option<&[f64]>),
    ) {
        if self.rows < STRETCH {
            self.terms.extend_from_slice(terms);
            self.previous.resize(row.len(), 0.0);
        } else {
            let oldest = &mut self.terms[self.rows % STRETCH * terms.len()..][..terms.len()];
            release((self.condemned == 0).then_some(oldest));
            oldest.copy_from_slice(terms);
            self.condemned = self.condemned.saturating_sub(1);
            let [print, _] = self.prints.pop_front().unwrap_or_default();
            self.hash =
                self.hash.wrapping_sub(print.wrapping_mul(const { BASE.wrapping_pow(STRETCH as u32 - 1) }));
        }
        // Single precision hides the rounding that would make equal changes differ.
        let changes =
            self.previous.iter_mut().zip(row).map(|(old, &new)| (new - std::mem::replace(old, new)) as f32);
        self.prints
            .push_back([print, changes.fold(0, |hash, change| fingerprint(hash, change.to_bits().into()))]);
        self.hash = self.hash.wrapping_mul(BASE).wrapping_add(print);
        self.rows += 1;
        if self.rows >= STRETCH {
            self.compare(stretches);
        }
    }

    #[inline]
    fn compare(&mut self, stretches: &mut Stretches) {
        let is_first = self.rows <= STRETCH;
        let is_remembered = is_first || self.hash.leading_zeros() >= stretches.rarity;
        if !is_remembered && !self.is_copying {
            return;
        }
        let mut ends_original = false;
        if let Some(seen) = stretches.seen.get_mut(&self.hash) {
            self.is_copying |= *seen.is_telling.get_or_insert_with(|| self.information() >= TELLING_BITS);
            ends_original = seen.is_last;
        } else if is_remembered {
            self.is_copying = false;
            stretches.remember(self.hash).is_first = is_first;
        }
        if self.is_copying {
            self.condemned = self.prints.len();
            self.is_copying = !ends_original;
        }
    }

    /// The bits in the rows held, were they independent or a random walk, whichever gives fewer. A cycle has none.
    fn information(&self) -> f64 {
        let values = || self.prints.iter().map(|[values, _]| values);
        if (1..=self.prints.len() / 2)
            .any(|period| values().zip(values().skip(period)).all(|(old, new)| old == new))
        {
            return 0.0;
        }
        let bits = |kind: usize| {
            let count = |print: u64| self.prints.iter().filter(|other| other[kind] == print).count();
            self.prints
                .iter()
                .map(|print| (self.prints.len() as f64 / count(print[kind]) as f64).log2())
                .sum::<f64>()
        };
        bits(0).min(bits(1))
    }

    /// Ends the chain, and releases the rows that are still held.
    pub fn drain(mut self, stretches: &mut Stretches, mut release: impl FnMut(Option<&[f64]>)) {
        let held = self.prints.len();
        if held == 0 {
            return;
        }
        if held < STRETCH {
            self.compare(stretches);
        }
        stretches.remember(self.hash).is_last = true;
        let width = self.terms.len() / held;
        for (age, row) in (self.rows - held..self.rows).enumerate() {
            release((age >= self.condemned).then(|| &self.terms[row % STRETCH * width..][..width]));
        }
    }
}
