//! Lanes as one AVX2 register.
//!
//! [`Avx2`] is private, and reaches other code only as the type argument in [`Detected::run`]. So its
//! methods run only on a CPU that has the instructions, which is the contract of every intrinsic here.

use std::arch::asm;
use std::arch::x86_64::*;
use std::mem::transmute;
use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

use super::{Kernel, LANES, Lanes};

/// Proof that this CPU has the features that [`enter`] enables.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detected(());

impl Detected {
    pub(super) fn new() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        // SAFETY: `self` exists only where `new` found every feature.
        unsafe { enter(kernel) }
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
fn enter<K: Kernel>(kernel: K) -> K::Output {
    kernel.run::<Avx2>()
}

#[derive(Clone, Copy)]
struct Avx2(__m256i);

/// Calls intrinsics that touch no memory.
macro_rules! intrinsics {
    ($body:expr) => {
        // SAFETY: the CPU has AVX2, as the module's comment explains.
        unsafe { $body }
    };
}

macro_rules! binary {
    ($($method:ident $intrinsic:ident;)*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(intrinsics!($intrinsic(self.0, other.0)))
        }
    )*};
}

macro_rules! operators {
    ($($operator:ident $method:ident $intrinsic:ident;)*) => {$(
        impl $operator for Avx2 {
            type Output = Self;

            binary!($method $intrinsic;);
        }
    )*};
}

operators! {
    Add add _mm256_add_epi32;
    Sub sub _mm256_sub_epi32;
    BitAnd bitand _mm256_and_si256;
    BitOr bitor _mm256_or_si256;
    BitXor bitxor _mm256_xor_si256;
}

/// Where two shifts share their counts, the compiler guards the intrinsics with a needless range check,
/// which doubles the time of a hull's step. Hence assembly.
macro_rules! variable_shift {
    ($name:ident $instruction:literal) => {
        #[inline]
        #[target_feature(enable = "avx2")]
        fn $name(values: __m256i, counts: __m256i) -> __m256i {
            let shifted;
            // SAFETY: an AVX2 instruction that reads two registers and writes a third.
            unsafe {
                asm!(
                    concat!($instruction, " {}, {}, {}"),
                    lateout(ymm_reg) shifted, in(ymm_reg) values, in(ymm_reg) counts,
                    options(pure, nomem, nostack, preserves_flags),
                );
            }
            shifted
        }
    };
}

variable_shift!(shift_lanes_left "vpsllvd");
variable_shift!(shift_lanes_right "vpsrlvd");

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
    type Sum = __m256i;

    binary! {
        multiply _mm256_mullo_epi32;
        min _mm256_min_epi32;
        max _mm256_max_epi32;
        greater _mm256_cmpgt_epi32;
        equal _mm256_cmpeq_epi32;
        shift_left shift_lanes_left;
        shift_right shift_lanes_right;
        push_bit _mm256_avg_epu16;
    }

    #[inline(always)]
    fn splat(value: i32) -> Self {
        Self(intrinsics!(_mm256_set1_epi32(value)))
    }

    #[inline(always)]
    fn from_array(values: [i32; LANES]) -> Self {
        // SAFETY: both types are 32 bytes, valid in every bit pattern.
        Self(unsafe { transmute::<[i32; LANES], __m256i>(values) })
    }

    #[inline(always)]
    fn to_array(self) -> [i32; LANES] {
        // SAFETY: both types are 32 bytes, valid in every bit pattern.
        unsafe { transmute(self.0) }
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
    fn negative(self) -> Self {
        Self(intrinsics!(_mm256_srai_epi32(self.0, 31)))
    }

    #[inline(always)]
    fn signs(self) -> u8 {
        intrinsics!(_mm256_movemask_ps(_mm256_castsi256_ps(self.0))) as u8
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

    #[inline(always)]
    fn transpose(rows: [[i32; 4]; LANES]) -> [Self; 4] {
        // SAFETY: the CPU has AVX2, and both types are 128 bytes, valid in every bit pattern.
        unsafe {
            let rows = transmute::<[[i32; 4]; LANES], [__m128i; LANES]>(rows);
            let first = _mm256_set_m128i(rows[4], rows[0]);
            let second = _mm256_set_m128i(rows[5], rows[1]);
            let third = _mm256_set_m128i(rows[6], rows[2]);
            let fourth = _mm256_set_m128i(rows[7], rows[3]);
            let near = [_mm256_unpacklo_epi32(first, second), _mm256_unpacklo_epi32(third, fourth)];
            let far = [_mm256_unpackhi_epi32(first, second), _mm256_unpackhi_epi32(third, fourth)];
            [
                Self(_mm256_unpacklo_epi64(near[0], near[1])),
                Self(_mm256_unpackhi_epi64(near[0], near[1])),
                Self(_mm256_unpacklo_epi64(far[0], far[1])),
                Self(_mm256_unpackhi_epi64(far[0], far[1])),
            ]
        }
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
}
