//! Sixteen lanes in one AVX-512 register.
//!
//! The features asked for pass over the first CPUs with AVX-512, which slow their clocks for it.

use std::arch::x86_64::*;

use super::Vector;
use super::avx2::Avx2;
use super::x86::quarter;

#[rustfmt::skip]
entry_point!(
    Avx2, Avx512,
    "avx2", "bmi1", "bmi2", "lzcnt", "popcnt", "avx512f", "avx512bw", "avx512dq", "avx512vl", "avx512vbmi2",
    "avx512vpopcntdq"
);

#[derive(Clone, Copy)]
#[repr(transparent)]
struct Avx512(__m512i);

operators! {
    Avx512:
    Add add _mm512_add_epi32;
    Sub sub _mm512_sub_epi32;
    BitAnd bitand _mm512_and_si512;
    BitOr bitor _mm512_or_si512;
    BitXor bitxor _mm512_xor_si512;
}

/// The rows of the lanes `first`, `first + 4`, and so on.
#[inline(always)]
fn every_fourth(row: &impl Fn(usize) -> [i32; 4], first: usize) -> __m512i {
    intrinsics!({
        let rows =
            _mm512_inserti32x4(_mm512_castsi128_si512(quarter(row(first))), quarter(row(first + 4)), 1);
        _mm512_inserti32x4(_mm512_inserti32x4(rows, quarter(row(first + 8)), 2), quarter(row(first + 12)), 3)
    })
}

impl Vector for Avx512 {
    const WIDTH: usize = 16;
    type Sum = __m512i;
    type Set = __mmask16;

    memory_access!();

    binary! {
        min _mm512_min_epi32;
        max _mm512_max_epi32;
        shift_left _mm512_sllv_epi32;
        shift_right _mm512_srlv_epi32;
        retreat _mm512_add_epi16;
        advance _mm512_sub_epi16;
        push_bit _mm512_avg_epu16;
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(intrinsics!(_mm512_set1_epi32(value)))
    }

    #[inline(always)]
    fn transpose(row: impl Fn(usize) -> [i32; 4]) -> [Self; 4] {
        let (first, second) = (every_fourth(&row, 0), every_fourth(&row, 1));
        let (third, fourth) = (every_fourth(&row, 2), every_fourth(&row, 3));
        intrinsics!({
            let near = [_mm512_unpacklo_epi32(first, second), _mm512_unpacklo_epi32(third, fourth)];
            let far = [_mm512_unpackhi_epi32(first, second), _mm512_unpackhi_epi32(third, fourth)];
            [
                Self(_mm512_unpacklo_epi64(near[0], near[1])),
                Self(_mm512_unpackhi_epi64(near[0], near[1])),
                Self(_mm512_unpacklo_epi64(far[0], far[1])),
                Self(_mm512_unpackhi_epi64(far[0], far[1])),
            ]
        })
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self(intrinsics!(_mm512_abs_epi32(self.0)))
    }

    #[inline(always)]
    fn greater(self, other: Self) -> Self {
        Self(intrinsics!(_mm512_movm_epi32(_mm512_cmpgt_epi32_mask(self.0, other.0))))
    }

    #[inline(always)]
    fn equal(self, other: Self) -> Self {
        Self(intrinsics!(_mm512_movm_epi32(_mm512_cmpeq_epi32_mask(self.0, other.0))))
    }

    #[inline(always)]
    fn unless(self, mask: Self) -> Self {
        Self(intrinsics!(_mm512_andnot_si512(mask.0, self.0)))
    }

    #[inline(always)]
    fn count_ones(self) -> Self {
        Self(intrinsics!(_mm512_popcnt_epi32(self.0)))
    }

    #[inline(always)]
    fn signs(self) -> u32 {
        intrinsics!(_mm512_movepi32_mask(self.0)).into()
    }

    #[inline(always)]
    fn having_bit(self, bit: usize) -> __mmask16 {
        intrinsics!(_mm512_test_epi32_mask(self.0, Self::splat(1 << bit).0))
    }

    #[inline(always)]
    fn add_outside(self, set: __mmask16, value: i32) -> Self {
        Self(intrinsics!(_mm512_mask_add_epi32(self.0, !set, self.0, Self::splat(value).0)))
    }

    #[inline(always)]
    fn zero_sum() -> __m512i {
        Self::splat(0).0
    }

    #[inline(always)]
    fn add_products(sum: __m512i, left: Self, right: Self) -> __m512i {
        intrinsics!({
            let even = _mm512_mul_epu32(left.0, right.0);
            let odd = _mm512_mul_epu32(_mm512_srli_epi64(left.0, 32), _mm512_srli_epi64(right.0, 32));
            _mm512_add_epi64(sum, _mm512_add_epi64(even, odd))
        })
    }

    #[inline(always)]
    fn total(sum: __m512i) -> u64 {
        intrinsics!(_mm512_reduce_add_epi64(sum)) as u64
    }

    #[inline(always)]
    fn cursors(place: i32) -> Self {
        Self(intrinsics!(_mm512_set1_epi16(place as i16)))
    }

    /// A rotation, since the compiler guards a plain shift against counts above 15 with a slow comparison.
    #[inline(always)]
    fn shift_halves_left(self, cursors: Self) -> Self {
        Self(intrinsics!(_mm512_shldv_epi16(self.0, self.0, cursors.0)))
    }

    #[inline(always)]
    fn negative_halves(self) -> Self {
        Self(intrinsics!(_mm512_srai_epi16(self.0, 15)))
    }
}
