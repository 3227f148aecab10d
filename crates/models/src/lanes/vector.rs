//! What a back end must be able to do with a vector.

use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

/// The width of [`Lanes`].
pub(crate) const LANES: usize = 8;
/// The width of the widest [`Vector`].
pub(crate) const MAX_WIDTH: usize = 16;

/// Some 32-bit lanes. Arithmetic wraps. A *mask* has all bits set where it holds, and none elsewhere.
pub(crate) trait Vector:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    const WIDTH: usize;
    /// How many registers one vector takes.
    const REGISTERS: usize = 1;

    /// A running 64-bit sum of products.
    type Sum: Copy;
    /// A set of lanes, in the form that is cheapest to add under.
    type Set: Copy + BitOr<Output = Self::Set>;

    fn splat(value: i32) -> Self;
    fn load(values: &[i32], start: usize) -> Self;
    fn store(self, values: &mut [i32], start: usize);
    /// The four columns of one row a lane.
    fn transpose(row: impl Fn(usize) -> [i32; 4]) -> [Self; 4];

    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    fn greater(self, other: Self) -> Self;
    fn equal(self, other: Self) -> Self;
    /// `self & !mask`.
    fn unless(self, mask: Self) -> Self;
    /// A count outside 0..32 gives 0.
    fn shift_left(self, counts: Self) -> Self;
    /// Shifts zeros in. A count outside 0..32 gives 0.
    fn shift_right(self, counts: Self) -> Self;
    /// Shifts left by counts from 0 to 31, and fills up with the top bits of `next`.
    #[inline(always)]
    fn shift_in(self, next: Self, counts: Self) -> Self {
        self.shift_left(counts) | next.shift_right(Self::splat(32) - counts)
    }
    fn count_ones(self) -> Self;
    /// Bit `i` is the sign of lane `i`.
    fn signs(self) -> u32;

    /// The lanes in which this bit is set.
    fn having_bit(self, bit: usize) -> Self::Set;
    fn add_outside(self, set: Self::Set, value: i32) -> Self;

    fn zero_sum() -> Self::Sum;
    /// Adds the products of all lanes, none of which may be negative.
    fn add_products(sum: Self::Sum, left: Self, right: Self) -> Self::Sum;
    fn total(sum: Self::Sum) -> u64;

    // The rest treat each 16-bit half of a lane on its own.

    /// A *cursor* in every half: a place from 0 to 16, in the back end's own form. One at 16 may not move again.
    fn cursors(place: i32) -> Self;
    /// The place of each cursor, in the low byte of its half. By default it is there already.
    #[inline(always)]
    fn places(self) -> Self {
        self
    }
    /// Lowers the cursors by 1 under the mask.
    fn retreat(self, mask: Self) -> Self;
    /// Raises the cursors by 1 under the mask.
    fn advance(self, mask: Self) -> Self;
    /// Brings the bit at its cursor's place, which must be under 16, to the top of each half. The rest is undefined.
    fn shift_halves_left(self, cursors: Self) -> Self;
    /// The mask of the halves whose top bit is set.
    fn negative_halves(self) -> Self;
    /// Shifts each half down, and enters the mask as its top bit. The bits shifted out must be 0.
    fn push_bit(self, mask: Self) -> Self;

    #[inline(always)]
    fn indices() -> Self {
        Self::load(&[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15], 0)
    }
}

/// A vector of exactly [`LANES`] lanes, for work that is laid out by eights.
pub(crate) trait Lanes: Vector {
    fn from_array(values: [i32; LANES]) -> Self;
    fn to_array(self) -> [i32; LANES];

    fn multiply(self, other: Self) -> Self;
    /// Bit `i` is the top bit of byte `i`, counting from the low end of the first lane.
    fn byte_signs(self) -> u32;
    /// Moves the lanes named by `keep` to the front, in order. The others are unspecified.
    fn compress(self, keep: u8) -> Self;

    #[inline(always)]
    fn smallest(self) -> i32 {
        self.to_array().into_iter().fold(i32::MAX, i32::min)
    }

    #[inline(always)]
    fn largest(self) -> i32 {
        self.to_array().into_iter().fold(i32::MIN, i32::max)
    }
}
