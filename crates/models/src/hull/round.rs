//! One *round*: 32 elements of a hull, recorded as one bit each.
//!
//! Every turn reverses exactly one of dx and dy, so dy = dx on the elements that leave an even site and
//! dy = −dx on the others. The signs of dx therefore tell the whole path.

use crate::lanes::Lanes;

pub(super) const ELEMENTS: u32 = 32;

#[inline(always)]
fn each_byte<L: Lanes>(value: i32) -> L {
    L::splat(value.wrapping_mul(0x0101_0101))
}

/// One coordinate after each element, one to a byte, relative to the round's start and raised by 64.
/// `backward` has a bit for each element that lowers it.
#[inline(always)]
fn offsets<L: Lanes>(backward: u32) -> L {
    let first_of_lane = L::indices().shift_left(L::splat(2));
    let backward = L::splat(backward as i32);
    let own = backward.shift_right(first_of_lane);
    let in_earlier_lanes = backward.shift_left(L::splat(32) - first_of_lane).count_ones();
    // The first product moves four bits into a byte each, and the second sums the bytes up to each one.
    let spread = (own & L::splat(0xf)).multiply(L::splat(0x0020_4081)) & each_byte(1);
    let steps_back = (spread + in_earlier_lanes).multiply(each_byte(1));
    first_of_lane.multiply(each_byte(1)) + L::splat(0x4443_4241) - steps_back - steps_back
}

/// A round laid out so that all its sites can be tested at once. Bit `n` of a result is about element `n`.
pub(super) struct Round<L> {
    start: [i32; 2],
    westward: u32,
    previous: u32,
    offsets: [L; 2],
}

impl<L: Lanes> Round<L> {
    /// Bit `n` of `westward` is set where element `n` has dx = −1; `previous` is the round before.
    #[inline(always)]
    pub(super) fn new(start: [i32; 2], westward: u32, previous: u32) -> Self {
        Self { start, westward, previous, offsets: [offsets(westward), offsets(westward ^ 0xaaaa_aaaa)] }
    }

    /// The first element that ends at `size` or further from the origin along either axis.
    #[inline(always)]
    pub(super) fn first_reaching(&self, size: i32) -> Option<u32> {
        let mut outside = L::splat(0);
        for (start, offsets) in self.start.into_iter().zip(self.offsets) {
            let (ahead, behind) = ((size - start).min(63), (size + start).min(63));
            outside = outside | (offsets + each_byte(64 - ahead)) | (each_byte::<L>(192 - behind) - offsets);
        }
        let elements = outside.byte_signs();
        (elements != 0).then(|| elements.trailing_zeros())
    }

    /// The elements that go from (0, 0) to (1, 1).
    #[inline(always)]
    pub(super) fn first_elements(&self) -> u32 {
        let [x, y] = self.start.map(|start| (65 - start).clamp(0, 127));
        let misses = (self.offsets[0] ^ each_byte(x)) | (self.offsets[1] ^ each_byte(y));
        (each_byte::<L>(0x80) - misses).byte_signs() & !self.westward
    }

    /// The elements that complete three equal turns, and those that complete four alternating ones.
    #[inline(always)]
    pub(super) fn patterns(&self) -> [u32; 2] {
        let history = u64::from(self.westward) << 32 | u64::from(self.previous);
        // Two equal turns reverse the direction; two opposite ones restore it.
        let equal = history ^ history << 2;
        [equal & equal << 1, !(equal | equal << 1 | equal << 2)].map(|ends| (ends >> 32) as u32)
    }
}
