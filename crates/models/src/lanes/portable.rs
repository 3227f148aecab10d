//! Lanes in the vector registers that every CPU of the target has: SSE2, NEON, or none.

use std::array::from_fn;
use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

use wide::bytemuck::cast;
use wide::{f32x8, i16x16, i32x4, i32x8, u16x16, u32x8};

use super::{LANES, Lanes, Vector};

#[derive(Clone, Copy)]
pub(super) struct Portable(i32x8);

impl Portable {
    #[inline(always)]
    fn halves(self) -> u16x16 {
        cast(self.0)
    }
}

#[inline(always)]
fn ones_in_halves(bits: u16x16) -> u16x16 {
    let pairs = bits - (bits >> 1 & u16x16::splat(0x5555));
    let nibbles = (pairs & u16x16::splat(0x3333)) + (pairs >> 2 & u16x16::splat(0x3333));
    let bytes = (nibbles + (nibbles >> 4)) & u16x16::splat(0x0f0f);
    (bytes * u16x16::splat(0x0101)) >> 8
}

macro_rules! operators {
    ($($operator:ident $method:ident;)*) => {$(
        impl $operator for Portable {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0))
            }
        }
    )*};
}

operators! {
    Add add;
    Sub sub;
    BitAnd bitand;
    BitOr bitor;
    BitXor bitxor;
}

impl Vector for Portable {
    const WIDTH: usize = LANES;
    const REGISTERS: usize = 2;
    type Sum = u64;
    type Set = Self;

    #[inline(always)]
    fn load(values: &[i32], start: usize) -> Self {
        Self::from_array(values[start..start + LANES].try_into().expect("the range is LANES long"))
    }

    #[inline(always)]
    fn store(self, values: &mut [i32], start: usize) {
        values[start..start + LANES].copy_from_slice(&self.to_array());
    }

    #[inline(always)]
    fn transpose(row: impl Fn(usize) -> [i32; 4]) -> [Self; 4] {
        let low = i32x4::transpose([row(0).into(), row(1).into(), row(2).into(), row(3).into()]);
        let high = i32x4::transpose([row(4).into(), row(5).into(), row(6).into(), row(7).into()]);
        from_fn(|column| Self(cast([low[column], high[column]])))
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(i32x8::splat(value))
    }

    #[inline(always)]
    fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(self.0.max(-self.0))
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self(self.0.simd_gt(other.0))
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        Self(self.0.simd_eq(other.0))
    }

    #[inline(always)]
    fn unless(self, mask: Self) -> Self {
        Self(self.0 & !mask.0)
    }

    #[inline(always)]
    fn shift_left(self, counts: Self) -> Self {
        Self(self.0.unbounded_shl(counts.0.cast_unsigned()))
    }

    #[inline(always)]
    fn shift_right(self, counts: Self) -> Self {
        Self(cast(self.0.cast_unsigned().unbounded_shr(counts.0.cast_unsigned())))
    }

    /// By multiplication, since SSE2 would shift each lane on its own.
    #[inline(always)]
    fn shift_in(self, next: Self, counts: Self) -> Self {
        // A float's exponent makes the power of two. Negative, because 2³¹ is out of range.
        let negative_power: f32x8 = cast((counts.0 << 23) + i32x8::splat((-1.0_f32).to_bits() as i32));
        let power = (-negative_power.fast_trunc_int()).cast_unsigned();
        Self(cast((self.0.cast_unsigned() * power) | next.0.cast_unsigned().mul_keep_high(power)))
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        let in_halves: u32x8 = cast(ones_in_halves(self.halves()));
        Self(cast((in_halves >> 16) + (in_halves & u32x8::splat(0xffff))))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        self.0.to_bitmask()
    }

    #[inline(always)]
    fn having_bit(self, bit: usize) -> Self {
        Self(self.0 << (31 - bit as u32) >> 31)
    }

    #[inline(always)]
    fn add_outside(self, set: Self, value: i32) -> Self {
        self + Self::splat(value).unless(set)
    }

    /// Not every CPU can shift halves by different counts, but all can multiply them. So a cursor is 2^place.
    #[inline(always)]
    fn cursors(place: i32) -> Self {
        Self(cast(u16x16::splat(1 << place)))
    }

    #[inline(always)]
    fn places(self) -> Self {
        Self(cast(ones_in_halves(self.halves() - u16x16::splat(1))))
    }

    #[inline(always)]
    fn retreat(self, mask: Self) -> Self {
        Self(cast(self.halves() - ((self & mask).halves() >> 1)))
    }

    #[inline(always)]
    fn advance(self, mask: Self) -> Self {
        Self(cast(self.halves() + (self & mask).halves()))
    }

    #[inline(always)]
    fn shift_halves_left(self, cursors: Self) -> Self {
        Self(cast(self.halves() * cursors.halves()))
    }

    #[inline(always)]
    fn negative_halves(self) -> Self {
        Self(cast(cast::<_, i16x16>(self.0) >> 15))
    }

    #[inline(always)]
    fn push_bit(self, mask: Self) -> Self {
        Self(cast(self.halves() >> 1 | mask.halves() << 15))
    }

    #[inline(always)]
    fn zero_sum() -> u64 {
        0
    }

    #[inline(always)]
    fn add_products(sum: u64, left: Self, right: Self) -> u64 {
        let (left, right) = (left.to_array(), right.to_array());
        (0..LANES).fold(sum, |sum, lane| sum + u64::from(left[lane] as u32) * u64::from(right[lane] as u32))
    }

    #[inline(always)]
    fn total(sum: u64) -> u64 {
        sum
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn from_array(values: [i32; LANES]) -> Self {
        Self(values.into())
    }

    #[inline(always)]
    fn to_array(self) -> [i32; LANES] {
        self.0.to_array()
    }

    #[inline(always)]
    fn multiply(self, other: Self) -> Self {
        Self(self.0 * other.0)
    }

    #[inline(always)]
    fn byte_signs(self) -> u32 {
        let of_lane = |value: i32| (value as u32 & 0x8080_8080).wrapping_mul(0x0020_4081) >> 28;
        self.to_array().into_iter().rev().fold(0, |signs, value| signs << 4 | of_lane(value))
    }

    #[inline(always)]
    fn compress(self, keep: u8) -> Self {
        let mut front = [0; LANES];
        let mut kept = 0;
        for (lane, value) in self.to_array().into_iter().enumerate() {
            front[kept % LANES] = value;
            kept += usize::from(keep >> lane & 1);
        }
        Self::from_array(front)
    }
}
