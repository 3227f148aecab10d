//! The yardstick for the hull's speed: one element at a time, as fast as that can be done.
//!
//! The model's own reference is written to be read, and branches on every turn. A ratio against it would
//! flatter the fast path.

use std::hint::select_unpredictable;

use rand::{Rng, SeedableRng};
use scalefit_engine::{Model, Samples, Sampling, Stream};
use scalefit_models::Hull;

/// The sites of one axis that a random word describes.
const BLOCK: usize = 64;

/// Draws the samples of [`Hull`].
#[derive(Clone)]
pub(super) struct SingleSteps;

impl Model for SingleSteps {
    type Value = u64;

    fn name(&self) -> String {
        Hull::new().name()
    }

    fn observables(&self) -> Vec<String> {
        Hull::new().observables()
    }

    fn sampling(&self) -> Sampling {
        Sampling::Nested
    }

    fn samples_per_item(&self, size: u64) -> u64 {
        Hull::new().samples_per_item(size)
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        let centre = (sizes[sizes.len() - 1] as usize / BLOCK + 1) * BLOCK;
        let values = [vec![0; 2 * centre], vec![0; 2 * centre]];
        let mut stepper = Stepper { sizes, values, centre, lengths: Vec::new() };
        (0..count).for_each(|_| samples.push(stepper.walk(Stream::from_rng(stream))));
    }
}

/// Keeps its buffers from one hull to the next.
struct Stepper<'a> {
    sizes: &'a [u64],
    /// f and g around `centre`, as 1 where the value is −1.
    values: [Vec<u8>; 2],
    centre: usize,
    lengths: Vec<u64>,
}

impl Stepper<'_> {
    /// L1, L2 and L3 at each size reached.
    fn walk(&mut self, mut field: Stream) -> &[u64] {
        self.lengths.clear();
        let (mut x, mut y, mut dx, mut dy) = (0_i64, 0_i64, 1, 1);
        let (mut elements, mut equal_turns, mut alternating_turns) = (0, 0, 0);
        // The latest turn is the lowest bit, and left is 1.
        let mut turns = 0_u64;
        let (mut drawn, mut next_stop) = (0, 0);
        loop {
            (x, y) = (x + dx, y + dy);
            elements += 1;
            let distance = x.abs().max(y.abs()) as u64;
            if distance >= next_stop {
                if distance == self.sizes[self.lengths.len() / 3] {
                    self.lengths.extend([elements, equal_turns, alternating_turns]);
                }
                let Some(&next_size) = self.sizes.get(self.lengths.len() / 3) else { break };
                if distance >= drawn {
                    self.draw_ring(&mut field, drawn as usize);
                    drawn += BLOCK as u64;
                }
                next_stop = drawn.min(next_size);
            }

            let value =
                |axis: usize, site: i64| self.values[axis][self.centre.wrapping_add_signed(site as isize)];
            let left = value(0, x) != value(1, y);
            (dx, dy) = select_unpredictable(left, (-dy, dx), (dy, -dx));
            if x | y == 0 && (dx, dy) == (1, 1) {
                break;
            }
            turns = turns << 1 | u64::from(left);
            equal_turns += u64::from(elements >= 3) & 0b1000_0001 >> (turns & 0b111);
            alternating_turns += u64::from(elements >= 4) & (1 << 0b0101 | 1 << 0b1010) >> (turns & 0b1111);
        }
        &self.lengths
    }

    /// A word has the even sites of its block in the low half and the odd ones in the high, from the top bit down.
    fn draw_ring(&mut self, field: &mut Stream, drawn: usize) {
        for values in &mut self.values {
            for start in [self.centre + drawn, self.centre - drawn - BLOCK] {
                let word = field.next_u64();
                for (offset, value) in values[start..][..BLOCK].iter_mut().enumerate() {
                    *value = (word >> (offset % 2 * 32 + 31 - offset / 2)) as u8 & 1;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use scalefit_engine::Campaign;

    use super::*;

    fn estimates(model: impl Model + Send + 'static) -> scalefit_engine::Estimates {
        let campaign = Campaign::new(1).series(model, &[2, 7, 64, 65, 300], 5000).unwrap();
        campaign.simulate().unwrap().series()[0].estimates()
    }

    #[test]
    fn the_yardstick_does_the_same_work_as_the_model() {
        assert_eq!(estimates(SingleSteps), estimates(Hull::new()));
    }
}
