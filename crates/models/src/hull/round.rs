//! One *round*: 32 elements of a hull, recorded as one bit each.
//!
//! Every turn reverses exactly one of dx and dy, so dy = dx on the elements that leave an even site and
//! dy = −dx on the others. The signs of dx therefore tell the whole path.

pub(super) const ELEMENTS: u32 = 32;

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const HIGH_BITS: u64 = 0x80 * EACH_BYTE;

/// For eight elements, x and y after each of them, one to a byte and raised by 8 to stay positive.
static PATHS: [[u64; 2]; 256] = {
    let mut table = [[0; 2]; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (byte, element) = (index / 8, index % 8);
        let walked = (2_usize << element) - 1;
        let x = 9 + element - 2 * (byte & walked).count_ones() as usize;
        let y = 9 + element - 2 * ((byte ^ 0xaa) & walked).count_ones() as usize;
        table[byte][0] |= (x as u64) << (8 * element);
        table[byte][1] |= (y as u64) << (8 * element);
        index += 1;
    }
    table
};

/// Gathers the top bit of each byte.
#[inline(always)]
fn high_bits(bytes: u64) -> u32 {
    ((bytes & HIGH_BITS).wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
}

/// A round laid out so that all its sites can be tested at once. Bit `n` of a result is about element `n`.
pub(super) struct Round {
    start: [i32; 2],
    westward: u32,
    previous: u32,
    /// By axis, the offsets from `start` after each element, one to a byte and raised by 64.
    offsets: [[u64; 4]; 2],
}

impl Round {
    /// Bit `n` of `westward` is set where element `n` has dx = −1; `previous` is the round before.
    #[inline(always)]
    pub(super) fn new(start: [i32; 2], westward: u32, previous: u32) -> Self {
        let mut offsets = [[0; 4]; 2];
        for (axis, offsets) in offsets.iter_mut().enumerate() {
            let mut reached = 64;
            for (offsets, byte) in offsets.iter_mut().zip(westward.to_le_bytes()) {
                let path = PATHS[usize::from(byte)][axis];
                *offsets = path + (reached - 8) * EACH_BYTE;
                reached = reached + (path >> 56) - 8;
            }
        }
        Self { start, westward, previous, offsets }
    }

    /// The first element that ends at `size` or further from the origin along either axis.
    #[inline(always)]
    pub(super) fn first_reaching(&self, size: i32) -> Option<u32> {
        let mut outside = [0; 4];
        for (start, offsets) in self.start.into_iter().zip(self.offsets) {
            let (ahead, behind) = ((size - start).min(63) as u64, (size + start).min(63) as u64);
            for (outside, offsets) in outside.iter_mut().zip(offsets) {
                *outside |= (offsets + (64 - ahead) * EACH_BYTE) | ((192 - behind) * EACH_BYTE - offsets);
            }
        }
        let elements = Self::gather(outside);
        (elements != 0).then(|| elements.trailing_zeros())
    }

    /// The elements that go from (0, 0) to (1, 1).
    #[inline(always)]
    pub(super) fn first_elements(&self) -> u32 {
        if self.start[0].abs().max(self.start[1].abs()) > ELEMENTS as i32 {
            return 0;
        }
        let [x, y] = self.start.map(|start| (65 - start) as u64 * EACH_BYTE);
        let [x_offsets, y_offsets] = self.offsets;
        let arrivals =
            std::array::from_fn(|part| HIGH_BITS - ((x_offsets[part] ^ x) | (y_offsets[part] ^ y)));
        Self::gather(arrivals) & !self.westward
    }

    /// The elements that complete three equal turns, and those that complete four alternating ones.
    #[inline(always)]
    pub(super) fn patterns(&self) -> [u32; 2] {
        let history = u64::from(self.westward) << 32 | u64::from(self.previous);
        // Two equal turns reverse the direction; two opposite ones restore it.
        let equal = history ^ history << 2;
        [equal & equal << 1, !(equal | equal << 1 | equal << 2)].map(|ends| (ends >> 32) as u32)
    }

    #[inline(always)]
    fn gather(parts: [u64; 4]) -> u32 {
        parts.into_iter().rev().fold(0, |bits, part| bits << 8 | high_bits(part))
    }
}
