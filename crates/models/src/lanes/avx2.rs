//! Eight lanes in one AVX2 register.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::x86::quarter;
use super::{LANES, Lanes, Vector};

entry_point!(Avx2, Avx2, "avx2", "bmi1", "bmi2", "lzcnt", "popcnt");

#[derive(Clone, Copy)]
#[repr(transparent)]
pub(super) struct Avx2(__m256i);

operators! {
    Avx2:
    Add add _mm256_add_epi32;
    Sub sub _mm256_sub_epi32;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
}

impl Vector for Avx2 {
    const WIDTH: usize = LANES;
    type Sum = __m256i;
    type Set = Self;

    memory_access!();

    binary! {
        min _mm256_min_epi32;
        max _mm256_max_epi32;
        greater _mm256_cmpgt_epi32;
        equal _mm256_cmpeq_epi32;
        shift_left _mm256_sllv_epi32;
        shift_right _mm256_srlv_epi32;
        retreat _mm256_add_epi8;
        advance _mm256_sub_epi8;
        push_bit _mm256_avg_epu16;
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(intrinsics!(_mm256_set1_epi32(value)))
    }

    #[inline(always)]
    fn transpose(row: impl Fn(usize) -> [i32; 4]) -> [Self; 4] {
        intrinsics!({
            let first = _mm256_set_m128i(quarter(row(4)), quarter(row(0)));
            let second = _mm256_set_m128i(quarter(row(5)), quarter(row(1)));
            let third = _mm256_set_m128i(quarter(row(6)), quarter(row(2)));
            let fourth = _mm256_set_m128i(quarter(row(7)), quarter(row(3)));
            let near = [_mm256_unpacklo_epi32(first, second), _mm256_unpacklo_epi32(third, fourth)];
            let far = [_mm256_unpackhi_epi32(first, second), _mm256_unpackhi_epi32(third, fourth)];
            [
                Self(_mm256_unpacklo_epi64(near[0], near[1])),
                Self(_mm256_unpackhi_epi64(near[0], near[1])),
                Self(_mm256_unpacklo_epi64(far[0], far[1])),
                Self(_mm256_unpackhi_epi64(far[0], far[1])),
            ]
        })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(intrinsics!(_mm256_abs_epi32(self.0)))
    }

    #[inline(always)]
    fn unless(self, mask: Self) -> Self {
        Self(intrinsics!(_mm256_andnot_si256(mask.0, self.0)))
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        Self(intrinsics!({
            let ones_in_nibble =
                _mm256_broadcastsi128_si256(_mm_setr_epi8(0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4));
            let nibble = _mm256_set1_epi8(0x0f);
            let low = _mm256_shuffle_epi8(ones_in_nibble, _mm256_and_si256(self.0, nibble));
            let high =
                _mm256_shuffle_epi8(ones_in_nibble, _mm256_and_si256(_mm256_srli_epi32(self.0, 4), nibble));
            let in_halves = _mm256_maddubs_epi16(_mm256_add_epi8(low, high), _mm256_set1_epi8(1));
            _mm256_madd_epi16(in_halves, _mm256_set1_epi16(1))
        }))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        intrinsics!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0))) as u32
    }

    #[inline(always)]
    fn having_bit(self, bit: usize) -> Self {
        Self(intrinsics!(_mm256_srai_epi32(self.shift_left(Self::splat(31 - bit as i32)).0, 31)))
    }

    #[inline(always)]
    fn add_outside(self, set: Self, value: i32) -> Self {
        self + Self::splat(value).unless(set)
    }

    #[inline(always)]
    fn zero_sum() -> __m256i {
        Self::splat(0).0
    }

    #[inline(always)]
    fn add_products(sum: __m256i, left: Self, right: Self) -> __m256i {
        intrinsics!({
            let even = _mm256_mul_epu32(left.0, right.0);
            let odd = _mm256_mul_epu32(_mm256_srli_epi64(left.0, 32), _mm256_srli_epi64(right.0, 32));
            _mm256_add_epi64(sum, _mm256_add_epi64(even, odd))
        })
    }

    #[inline(always)]
    fn total(sum: __m256i) -> u64 {
        // SAFETY: both types are 32 bytes, valid in every bit pattern.
        unsafe { transmute::<__m256i, [u64; 4]>(sum) }.into_iter().sum()
    }

    /// AVX2 cannot shift halves by different counts, but it can multiply them by 2^place. With place − 8 in
    /// the high byte, one look-up gives both bytes of that factor.
    #[inline(always)]
    fn cursors(place: i32) -> Self {
        Self(intrinsics!(_mm256_set1_epi16(((place - 8) << 8 | place) as i16)))
    }

    #[inline(always)]
    fn shift_halves_left(self, cursors: Self) -> Self {
        Self(intrinsics!({
            let powers = _mm256_broadcastsi128_si256(_mm_set_epi64x(0, 0x8040_2010_0804_0201_u64 as i64));
            _mm256_mullo_epi16(self.0, _mm256_shuffle_epi8(powers, cursors.0))
        }))
    }

    #[inline(always)]
    fn negative_halves(self) -> Self {
        Self(intrinsics!(_mm256_srai_epi16(self.0, 15)))
    }
}

/// For each byte, the places of its set bits, one to a byte.
static SET_BITS: [u64; 256] = {
    let mut table = [0; 256];
    let mut byte = 1_usize;
    while byte < 256 {
        table[byte] = table[byte & (byte - 1)] << 8 | byte.trailing_zeros() as u64;
        byte += 1;
    }
    table
};

impl Lanes for Avx2 {
    binary!(multiply _mm256_mullo_epi32;);

    #[inline(always)]
    fn from_array(values: [i32; LANES]) -> Self {
        Self::load(&values, 0)
    }

    #[inline(always)]
    fn to_array(self) -> [i32; LANES] {
        // SAFETY: both types are 32 bytes, valid in every bit pattern.
        unsafe { transmute(self.0) }
    }

    #[inline(always)]
    fn byte_signs(self) -> u32 {
        intrinsics!(_mm256_movemask_epi8(self.0)) as u32
    }

    #[inline(always)]
    fn compress(self, keep: u8) -> Self {
        let places = SET_BITS[usize::from(keep)] as i64;
        Self(intrinsics!(_mm256_permutevar8x32_epi32(
            self.0,
            _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(places))
        )))
    }
}
