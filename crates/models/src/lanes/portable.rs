//! Lanes as a plain array, which the compiler vectorises as far as the target allows.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

use super::{LANES, Lanes, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable([i32; LANES]);

impl Portable {
    #[inline(always)]
    fn zip(self, other: Self, operation: impl Fn(i32, i32) -> i32) -> Self {
        Self(from_fn(|lane| operation(self.0[lane], other.0[lane])))
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident $operation:expr;)*) => {$(
        impl $operator for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, $operation)
            }
        }
    )*};
}

lane_by_lane! {
    Add add i32::wrapping_add;
    Sub sub i32::wrapping_sub;
    BitAnd bitand i32::bitand;
    BitOr bitor i32::bitor;
    BitXor bitxor i32::bitxor;
}

impl Vector for Portable {
    const WIDTH: usize = LANES;
    type Sum = u64;
    type Set = Self;

    #[inline(always)]
    fn load(values: &[i32], start: usize) -> Self {
        Self(values[start..start + LANES].try_into().expect("the range is LANES long"))
    }

    #[inline(always)]
    fn store(self, values: &mut [i32], start: usize) {
        values[start..start + LANES].copy_from_slice(&self.0);
    }

    #[inline(always)]
    fn transpose(row: impl Fn(usize) -> [i32; 4]) -> [Self; 4] {
        let rows: [_; LANES] = from_fn(row);
        from_fn(|column| Self(from_fn(|lane| rows[lane][column])))
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, i32::min)
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, i32::max)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.map(i32::wrapping_abs))
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        self.zip(other, |left, right| -i32::from(left > right))
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        self.zip(other, |left, right| -i32::from(left == right))
    }

    #[inline(always)]
    fn unless(self, mask: Self) -> Self {
        self.zip(mask, |value, mask| value & !mask)
    }

    #[inline(always)]
    fn shift_left(self, counts: Self) -> Self {
        self.zip(counts, |value, count| value.unbounded_shl(count as u32))
    }

    #[inline(always)]
    fn shift_right(self, counts: Self) -> Self {
        self.zip(counts, |value, count| (value as u32).unbounded_shr(count as u32) as i32)
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        Self(self.0.map(|value| value.count_ones() as i32))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        (0..LANES).fold(0, |signs, lane| signs | u32::from(self.0[lane] < 0) << lane)
    }

    #[inline(always)]
    fn having_bit(self, bit: usize) -> Self {
        Self(self.0.map(|value| value << (31 - bit) >> 31))
    }

    #[inline(always)]
    fn add_outside(self, set: Self, value: i32) -> Self {
        self + Self::splat(value).unless(set)
    }

    #[inline(always)]
    fn cursors(place: i32) -> Self {
        Self::splat(place << 16 | place)
    }

    #[inline(always)]
    fn retreat(self, mask: Self) -> Self {
        self - (mask & Self::cursors(1))
    }

    #[inline(always)]
    fn advance(self, mask: Self) -> Self {
        self + (mask & Self::cursors(1))
    }

    #[inline(always)]
    fn shift_halves_left(self, cursors: Self) -> Self {
        self.zip(cursors, |value, at| (value & !0xffff) << (at >> 16 & 15) | value << (at & 15) & 0xffff)
    }

    #[inline(always)]
    fn negative_halves(self) -> Self {
        Self(self.0.map(|value| (value >> 15 & 0x0001_0001).wrapping_mul(0xffff)))
    }

    #[inline(always)]
    fn push_bit(self, mask: Self) -> Self {
        self.shift_right(Self::splat(1)) | mask & Self::splat(0x8000_8000_u32 as i32)
    }

    #[inline(always)]
    fn zero_sum() -> u64 {
        0
    }

    #[inline(always)]
    fn add_products(sum: u64, left: Self, right: Self) -> u64 {
        (0..LANES)
            .fold(sum, |sum, lane| sum + u64::from(left.0[lane] as u32) * u64::from(right.0[lane] as u32))
    }

    #[inline(always)]
    fn total(sum: u64) -> u64 {
        sum
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn from_array(values: [i32; LANES]) -> Self {
        Self(values)
    }

    #[inline(always)]
    fn to_array(self) -> [i32; LANES] {
        self.0
    }

    #[inline(always)]
    fn multiply(self, other: Self) -> Self {
        self.zip(other, i32::wrapping_mul)
    }

    #[inline(always)]
    fn byte_signs(self) -> u32 {
        let of_lane = |value: i32| (value as u32 & 0x8080_8080).wrapping_mul(0x0020_4081) >> 28;
        self.0.into_iter().rev().fold(0, |signs, value| signs << 4 | of_lane(value))
    }

    #[inline(always)]
    fn compress(self, keep: u8) -> Self {
        let mut front = [0; LANES];
        let mut kept = 0;
        for (lane, value) in self.0.into_iter().enumerate() {
            front[kept % LANES] = value;
            kept += usize::from(keep >> lane & 1);
        }
        Self(front)
    }
}
