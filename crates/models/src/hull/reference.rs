//! The hull as defined, one element at a time: the twin that the fast path is tested against.

use super::{BLOCK, Field, bit_of_site};

/// Walks hulls, and keeps its buffers from one to the next.
///
/// It is also the yardstick for the fast path's speed, so its turns and counts do not branch.
pub(super) struct SingleStepper<'a> {
    sizes: &'a [i32],
    /// f and g around `centre`, as 1 where the value is −1.
    values: [Vec<u8>; 2],
    centre: usize,
    lengths: Vec<u64>,
}

impl<'a> SingleStepper<'a> {
    pub(super) fn new(sizes: &'a [i32]) -> Self {
        let centre = (sizes[sizes.len() - 1] / BLOCK + 1) as usize * BLOCK as usize;
        Self { sizes, values: [vec![0; 2 * centre], vec![0; 2 * centre]], centre, lengths: Vec::new() }
    }

    /// L1, L2 and L3 at each size reached. `visit` sees every site after the origin.
    pub(super) fn walk(&mut self, mut field: impl Field, mut visit: impl FnMut(i64, i64)) -> &[u64] {
        self.lengths.clear();
        let (mut x, mut y, mut dx, mut dy) = (0_i64, 0_i64, 1, 1);
        let (mut elements, mut equal_turns, mut alternating_turns) = (0, 0, 0);
        // The latest turn is the lowest bit, and left is 1.
        let mut turns = 0_u64;
        let (mut drawn, mut next_stop) = (0, 0);
        loop {
            (x, y) = (x + dx, y + dy);
            elements += 1;
            visit(x, y);
            let distance = x.abs().max(y.abs());
            if distance >= next_stop {
                if distance == i64::from(self.sizes[self.lengths.len() / 3]) {
                    self.lengths.extend([elements, equal_turns, alternating_turns]);
                }
                let Some(&next_size) = self.sizes.get(self.lengths.len() / 3) else { break };
                if distance >= drawn {
                    self.draw_ring(&mut field, drawn as usize);
                    drawn += i64::from(BLOCK);
                }
                next_stop = drawn.min(i64::from(next_size));
            }

            let value =
                |axis: usize, site: i64| self.values[axis][self.centre.wrapping_add_signed(site as isize)];
            let left = value(0, x) != value(1, y);
            (dx, dy) = std::hint::select_unpredictable(left, (-dy, dx), (dy, -dx));
            if x | y == 0 && (dx, dy) == (1, 1) {
                break;
            }
            turns = turns << 1 | u64::from(left);
            equal_turns += u64::from(elements >= 3) & 0b1000_0001 >> (turns & 0b111);
            alternating_turns += u64::from(elements >= 4) & (1 << 0b0101 | 1 << 0b1010) >> (turns & 0b1111);
        }
        &self.lengths
    }

    fn draw_ring(&mut self, field: &mut impl Field, drawn: usize) {
        for (values, words) in self.values.iter_mut().zip(field.next_ring()) {
            let starts = [self.centre + drawn, self.centre - drawn - BLOCK as usize];
            for (start, word) in starts.into_iter().zip(words) {
                for (offset, value) in values[start..][..BLOCK as usize].iter_mut().enumerate() {
                    *value = (word >> bit_of_site(offset)) as u8 & 1;
                }
            }
        }
    }
}
