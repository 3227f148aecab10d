//! Which random numbers each work item gets. Saved runs depend on this, so it can never change.
//!
//! All streams are stretches of the one xoshiro256++ sequence, 2^64 draws long. An item's stretch starts at
//! `lane * 2^64 + item * 2^128 + seed * 2^192`, where the lane is the size plus a hash of the series' name.
//! So two seeds, items or sizes cannot overlap, and two series only if their hashes differ by exactly the
//! difference of two of their sizes.

use rand::SeedableRng;
use xxhash_rust::xxh64::xxh64;

use crate::Stream;

/// The streams of one seed, series and size.
#[derive(Clone)]
pub(crate) struct Streams {
    item: u64,
    stream: Stream,
    first: Stream,
}

impl Streams {
    /// A ready-made jump to the next item costs a small fraction of a jump of any length.
    const MOST_SINGLE_JUMPS: u64 = 128;

    pub fn new(seed: u64, name: &str, size: u64) -> Self {
        let lane = xxh64(name.as_bytes(), 0).wrapping_add(size);
        let mut first = Stream::seed_from_u64(0);
        first.jump_n(&[0, lane, 0, seed]);
        Self { item: 0, stream: first.clone(), first }
    }

    pub fn of_item(&mut self, item: u64) -> Stream {
        match item.checked_sub(self.item) {
            Some(ahead @ ..=Self::MOST_SINGLE_JUMPS) => (0..ahead).for_each(|_| self.stream.jump()),
            _ => {
                self.stream = self.first.clone();
                self.stream.jump_ce(item, 128);
            }
        }
        self.item = item;
        self.stream.clone()
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::Rng;

    use super::*;

    #[test]
    fn any_order_of_items_lands_on_the_documented_place() {
        let mut streams = Streams::new(7, "hull", 64);
        for item in [0, 1, 1, 5, 133, 262, 3, 1 << 40] {
            let mut expected = Stream::seed_from_u64(0);
            expected.jump_n(&[0, xxh64(b"hull", 0).wrapping_add(64), item, 7]);
            assert_eq!(streams.of_item(item), expected, "item {item}");
        }
    }

    #[test]
    fn nearby_seeds_series_sizes_and_items_share_no_draws() {
        let mut seen = HashSet::new();
        for seed in 0..4 {
            for name in ["coastline H=0.5", "coastline H=0.6"] {
                for size in 2..6 {
                    let mut streams = Streams::new(seed, name, size);
                    for item in 0..4 {
                        let mut stream = streams.of_item(item);
                        assert!((0..500).all(|_| seen.insert(stream.next_u64())));
                    }
                }
            }
        }
    }
}
