//! One hull's own affairs, which the vector loop leaves to scalar code: sizes, closing, and drawing.

use super::round::{ELEMENTS, Round};
use super::{BLOCK, Field};
use crate::lanes::Lanes;

/// How far a round can look from its first site.
const SIGHT: i32 = ELEMENTS as i32;

/// The blocks of one axis on either side of the origin.
pub(super) fn blocks_per_side(sizes: &[i32]) -> usize {
    ((sizes[sizes.len() - 1] + SIGHT) / BLOCK) as usize + 2
}

pub(super) struct Walker<F> {
    field: F,
    /// Where block 0 of f and of g lie in the swarm's words.
    origins: [usize; 2],
    rings: usize,
    first_round: u64,
    /// L2 and L3 up to the end of the last round reviewed.
    patterns: [u64; 2],
    /// L1, L2 and L3 at each size reached.
    pub lengths: Vec<u64>,
}

impl<F: Field> Walker<F> {
    /// `lengths` is a spare buffer.
    #[inline(always)]
    pub(super) fn new(field: F, origins: [usize; 2], first_round: u64, mut lengths: Vec<u64>) -> Self {
        lengths.clear();
        Self { field, origins, rings: 0, first_round, patterns: [0; 2], lengths }
    }

    /// Draws the field some way past `distance`, and returns the distance at which to review the hull next.
    #[inline(always)]
    pub(super) fn prepare(&mut self, distance: i32, sizes: &[i32], words: &mut [[i32; 2]]) -> i32 {
        let next_size = sizes[self.lengths.len() / 3];
        let wanted = next_size.min(2 * distance + 3 * SIGHT) + SIGHT;
        while (self.rings as i32) * BLOCK < wanted {
            for (origin, [ahead, behind]) in self.origins.into_iter().zip(self.field.next_ring()) {
                words[origin + self.rings] = [ahead as i32, (ahead >> 32) as i32];
                words[origin - self.rings - 1] = [behind as i32, (behind >> 32) as i32];
            }
            self.rings += 1;
        }
        next_size.min(self.rings as i32 * BLOCK - SIGHT)
    }

    /// Records the sizes reached in round `number`, and says whether the hull goes on.
    ///
    /// `counted` is what the vector loop has found of each pattern since the last review.
    #[inline(always)]
    pub(super) fn review<L: Lanes>(
        &mut self,
        round: &Round<L>,
        number: u64,
        counted: [u32; 2],
        sizes: &[i32],
    ) -> bool {
        let elements_before = (number - self.first_round) * u64::from(ELEMENTS);
        let ends = round.patterns();
        let mut returns = round.first_elements();
        self.patterns = [0, 1].map(|kind| self.patterns[kind] + u64::from(counted[kind]));
        // The first elements have too few turns behind them to complete a pattern.
        let too_early = if elements_before == 0 { [0b111, 0b1111] } else { [0; 2] };
        returns &= !(too_early[0] & 1);
        self.patterns =
            [0, 1].map(|kind| self.patterns[kind] - u64::from((ends[kind] & too_early[kind]).count_ones()));

        // A hull that has closed repeats itself and reaches nothing new, so the order does not matter.
        for &size in &sizes[self.lengths.len() / 3..] {
            let Some(element) = round.first_reaching(size) else { return returns == 0 };
            let later =
                |kind: usize| u64::from(((ends[kind] & !too_early[kind]) >> element >> 1).count_ones());
            let elements = elements_before + u64::from(element) + 1;
            self.lengths.extend_from_slice(&[
                elements,
                self.patterns[0] - later(0),
                self.patterns[1] - later(1),
            ]);
        }
        false
    }
}
