//! The types that an observable may have.

/// The type of an observable: `u64`, `i64` or `f64`. Each is summed exactly, over its whole finite range.
pub trait Value: Copy + Default + Send + 'static + Parts {}

impl Value for u64 {}
impl Value for i64 {}
impl Value for f64 {}

/// Unnameable outside the crate, which seals [`Value`].
pub trait Parts {
    const INTEGER: bool;

    /// The mantissa and exponent of `mantissa * 2^exponent`.
    fn parts(self) -> (i128, i32);

    /// The magnitude of the mantissa.
    fn magnitude(self) -> u64;

    fn is_finite(&self) -> bool {
        true
    }
}

impl Parts for u64 {
    const INTEGER: bool = true;

    #[inline]
    fn parts(self) -> (i128, i32) {
        (self.into(), 0)
    }

    #[inline]
    fn magnitude(self) -> u64 {
        self
    }
}

impl Parts for i64 {
    const INTEGER: bool = true;

    #[inline]
    fn parts(self) -> (i128, i32) {
        (self.into(), 0)
    }

    #[inline]
    fn magnitude(self) -> u64 {
        self.unsigned_abs()
    }
}

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;

#[inline]
fn biased_exponent(value: f64) -> i32 {
    (value.abs().to_bits() >> FRACTION_BITS) as i32
}

impl Parts for f64 {
    const INTEGER: bool = false;

    #[inline]
    fn parts(self) -> (i128, i32) {
        let magnitude = i128::from(self.magnitude());
        (if self < 0.0 { -magnitude } else { magnitude }, biased_exponent(self).max(1) - 1075)
    }

    #[inline]
    fn magnitude(self) -> u64 {
        let leading_bit = u64::from(biased_exponent(self) != 0) << FRACTION_BITS;
        self.to_bits() & ((1 << FRACTION_BITS) - 1) | leading_bit
    }

    fn is_finite(&self) -> bool {
        f64::is_finite(*self)
    }
}
