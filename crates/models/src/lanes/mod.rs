//! Eight 32-bit lanes: the vector type over which each fast path is written once.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod portable;

use std::ops::{Add, BitAnd, BitOr, BitXor, Sub};

pub(crate) const LANES: usize = 8;

/// Arithmetic wraps. A *mask* has all bits set in the lanes where it holds, and none elsewhere.
pub(crate) trait Lanes:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
{
    /// A running 64-bit sum of products.
    type Sum: Copy;

    fn splat(value: i32) -> Self;
    fn from_array(values: [i32; LANES]) -> Self;
    fn to_array(self) -> [i32; LANES];

    fn multiply(self, other: Self) -> Self;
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
    fn count_ones(self) -> Self;
    /// The mask of the negative lanes.
    fn negative(self) -> Self;
    /// Bit `i` is the sign of lane `i`.
    fn signs(self) -> u8;
    /// Bit `i` is the top bit of byte `i`, counting from the low end of the first lane.
    fn byte_signs(self) -> u32;
    /// Moves the lanes named by `keep` to the front, in order. The others are unspecified.
    fn compress(self, keep: u8) -> Self;
    /// Shifts both 16-bit halves of each lane down, and enters the mask as their top bit.
    /// The bits shifted out must be 0.
    fn push_bit(self, mask: Self) -> Self;
    /// The four columns of one row a lane.
    fn transpose(rows: [[i32; 4]; LANES]) -> [Self; 4];

    fn zero_sum() -> Self::Sum;
    /// Adds the products of all lanes, none of which may be negative.
    fn add_products(sum: Self::Sum, left: Self, right: Self) -> Self::Sum;
    fn total(sum: Self::Sum) -> u64;

    #[inline(always)]
    fn load(values: &[i32], start: usize) -> Self {
        Self::from_array(values[start..start + LANES].try_into().expect("the range is LANES long"))
    }

    #[inline(always)]
    fn store(self, values: &mut [i32], start: usize) {
        values[start..start + LANES].copy_from_slice(&self.to_array());
    }

    #[inline(always)]
    fn indices() -> Self {
        Self::from_array([0, 1, 2, 3, 4, 5, 6, 7])
    }

    #[inline(always)]
    fn smallest(self) -> i32 {
        self.to_array().into_iter().fold(i32::MAX, i32::min)
    }

    #[inline(always)]
    fn largest(self) -> i32 {
        self.to_array().into_iter().fold(i32::MIN, i32::max)
    }
}

/// Work written over [`Lanes`]. `run`, and all that it calls with `L`, must be `#[inline(always)]`:
/// only code inlined into the back end's entry point is compiled with that back end's instructions.
pub(crate) trait Kernel {
    type Output;

    fn run<L: Lanes>(self) -> Self::Output;
}

/// An instruction set that this CPU is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Backend {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2(avx2::Detected),
}

impl Backend {
    pub(crate) fn best() -> Self {
        #[cfg(target_arch = "x86_64")]
        if let Some(detected) = avx2::Detected::new() {
            return Self::Avx2(detected);
        }
        Self::Portable
    }

    #[cfg(test)]
    pub(crate) fn all() -> [Self; 2] {
        [Self::Portable, Self::best()]
    }

    pub(crate) fn label(self) -> &'static str {
        match self {
            Self::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(_) => "avx2",
        }
    }

    pub(crate) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self {
            Self::Portable => kernel.run::<portable::Portable>(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2(detected) => detected.run(kernel),
        }
    }
}
