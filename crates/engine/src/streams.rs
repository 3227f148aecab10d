//! Which random numbers each work item gets. Saved runs depend on this, so it can never change.
//!
//! All streams are stretches of the one xoshiro256++ sequence, 2^64 draws long. An item's stretch starts at
//! `offset * 2^64 + item * 2^128 + seed * 2^192`, where the offset is the size plus a hash of the series' name.
//! So two seeds, items or sizes cannot overlap, and two series only if their hashes differ by exactly the
//! difference of two of their sizes.

use std::sync::OnceLock;

use rand::SeedableRng;
use xxhash_rust::xxh64::xxh64;

use crate::{Sampling, Stream};

/// The streams of one seed, series and size.
pub(crate) struct Streams {
    seed: u64,
    offset: u64,
    first: OnceLock<State>,
}

impl Streams {
    pub fn new(seed: u64, name: &str, sampling: Sampling, size: u64) -> Self {
        // A model may keep its name when it is coupled, and must not then repeat its independent samples.
        let hash = xxh64(name.as_bytes(), u64::from(sampling == Sampling::Coupled));
        Self { seed, offset: hash.wrapping_add(size), first: OnceLock::new() }
    }

    pub fn of_item(&self, item: u64) -> Stream {
        let first = *self.first.get_or_init(|| {
            let mut stream = Stream::seed_from_u64(0);
            stream.jump_n(&[0, self.offset, 0, self.seed]);
            stream.state()
        });
        let powers = (0..u64::BITS as usize).filter(|power| item >> power & 1 == 1);
        Stream::from_seed(powers.fold(first, |state, power| Leap::over_items(power).apply(state)))
    }
}

type State = [u8; 32];

/// A jump as a matrix over GF(2): the image of each bit of the state.
///
/// The generator's own jump of any length takes half a millisecond, a tenth of a short work item.
struct Leap(Vec<State>);

impl Leap {
    /// The leap over `2^power` items.
    fn over_items(power: usize) -> &'static Self {
        static LEAPS: [OnceLock<Leap>; u64::BITS as usize] = [const { OnceLock::new() }; _];
        LEAPS[power].get_or_init(|| match power.checked_sub(1).map(Self::over_items) {
            Some(half) => Self(half.0.iter().map(|&image| half.apply(image)).collect()),
            None => Self((0..256).map(Self::one_item_from_bit).collect()),
        })
    }

    fn one_item_from_bit(bit: usize) -> State {
        let mut state = State::default();
        state[bit / 8] = 1 << (bit % 8);
        let mut stream = Stream::from_seed(state);
        stream.jump();
        stream.state()
    }

    fn apply(&self, state: State) -> State {
        self.0.iter().enumerate().fold(State::default(), |sum, (bit, image)| {
            let mask = (state[bit / 8] >> (bit % 8) & 1).wrapping_neg();
            std::array::from_fn(|byte| sum[byte] ^ (image[byte] & mask))
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use rand::Rng;

    use super::*;

    #[test]
    fn any_order_of_items_lands_on_the_documented_place() {
        let streams = Streams::new(7, "hull", Sampling::Nested, 64);
        for item in [0, 1, 1, 5, 133, 262, 3, 1 << 40, u64::MAX] {
            let mut expected = Stream::seed_from_u64(0);
            expected.jump_n(&[0, xxh64(b"hull", 0).wrapping_add(64), item, 7]);
            assert_eq!(streams.of_item(item), expected, "item {item}");
        }
    }

    #[test]
    fn nearby_seeds_series_sizes_and_items_share_no_draws() {
        let mut seen = HashSet::new();
        for seed in 0..4 {
            for (name, sampling) in [
                ("coastline H=0.5", Sampling::Independent),
                ("coastline H=0.6", Sampling::Independent),
                ("coastline H=0.5", Sampling::Coupled),
            ] {
                for size in 2..6 {
                    let streams = Streams::new(seed, name, sampling, size);
                    for item in 0..4 {
                        let mut stream = streams.of_item(item);
                        assert!((0..500).all(|_| seen.insert(stream.next_u64())));
                    }
                }
            }
        }
    }
}
