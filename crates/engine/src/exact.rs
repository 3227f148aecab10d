//! Numbers that add without rounding, so that the order of a sum cannot matter.

use std::fmt;
use std::ops::{AddAssign, Mul, Sub};
use std::str::FromStr;

use num_bigint::{BigInt, BigUint, Sign};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// `mantissa * 2^exponent`, which holds any sum of products of integers and floats.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dyadic {
    mantissa: BigInt,
    exponent: i32,
}

impl Dyadic {
    pub fn new(mantissa: impl Into<BigInt>, exponent: i32) -> Self {
        Self { mantissa: mantissa.into(), exponent }
    }

    pub fn times(&self, count: u64) -> Self {
        Self::new(&self.mantissa * count, self.exponent)
    }

    /// The float nearest to this number over the product of `divisors`, none of which is zero.
    pub fn over(&self, divisors: &[u64]) -> f64 {
        let magnitude = self.mantissa.magnitude();
        let divisor: BigUint = divisors.iter().product();
        // The quotient gets 63 or 64 bits, and its lowest also tells of a remainder: enough to round once.
        let shift = 63 + divisor.bits() as i32 - magnitude.bits() as i32;
        let (dividend, divisor) = (magnitude << shift.max(0), divisor << (-shift).max(0));
        let quotient = &dividend / &divisor;
        let inexact = &quotient * &divisor != dividend;
        let Some(bits) = quotient.iter_u64_digits().next() else { return 0.0 };
        let value = scale((bits | u64::from(inexact)) as f64, self.exponent - shift);
        if self.mantissa.sign() == Sign::Minus { -value } else { value }
    }
}

/// `value * 2^exponent`, in two steps because the power alone may be out of range.
fn scale(value: f64, exponent: i32) -> f64 {
    let power = |exponent: i32| f64::from_bits(((exponent.clamp(-1022, 1023) + 1023) as u64) << 52);
    value * power(exponent / 2) * power(exponent - exponent / 2)
}

impl AddAssign<&Dyadic> for Dyadic {
    fn add_assign(&mut self, other: &Dyadic) {
        if other.mantissa.sign() == Sign::NoSign {
            return;
        }
        if other.exponent < self.exponent {
            self.mantissa <<= self.exponent - other.exponent;
            self.exponent = other.exponent;
        }
        self.mantissa += &other.mantissa << (other.exponent - self.exponent);
    }
}

impl Sub for Dyadic {
    type Output = Dyadic;

    fn sub(mut self, other: Dyadic) -> Dyadic {
        self += &Dyadic::new(-other.mantissa, other.exponent);
        self
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    #[allow(clippy::suspicious_arithmetic_impl, reason = "exponents add")]
    fn mul(self, other: &Dyadic) -> Dyadic {
        Dyadic::new(&self.mantissa * &other.mantissa, self.exponent + other.exponent)
    }
}

/// A running sum. It stays a machine integer until it overflows or meets a fraction.
#[derive(Clone, Debug, Default)]
pub(crate) struct Exact {
    small: i128,
    rest: Option<Box<Dyadic>>,
}

impl Exact {
    pub fn value(&self) -> Dyadic {
        let mut value = Dyadic::new(self.small, 0);
        if let Some(rest) = &self.rest {
            value += rest;
        }
        value
    }
}

impl AddAssign<i128> for Exact {
    #[inline]
    fn add_assign(&mut self, term: i128) {
        match self.small.checked_add(term) {
            Some(sum) => self.small = sum,
            None => *self += &Dyadic::new(term, 0),
        }
    }
}

impl AddAssign<&Dyadic> for Exact {
    fn add_assign(&mut self, term: &Dyadic) {
        **self.rest.get_or_insert_default() += term;
    }
}

impl AddAssign<&Exact> for Exact {
    #[inline]
    fn add_assign(&mut self, other: &Exact) {
        *self += other.small;
        if let Some(rest) = &other.rest {
            *self += &**rest;
        }
    }
}

/// Adds `terms` to `totals`, place by place.
pub(crate) fn add_each<T: for<'a> AddAssign<&'a T>>(totals: &mut [T], terms: &[T]) {
    totals.iter_mut().zip(terms).for_each(|(total, term)| *total += term);
}

impl PartialEq for Exact {
    fn eq(&self, other: &Self) -> bool {
        (self.value() - other.value()).mantissa.sign() == Sign::NoSign
    }
}

/// Each number has one spelling: an integer, or an odd integer and a negative power of two, `3p-2`.
impl fmt::Display for Exact {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if self.rest.is_none() {
            return self.small.fmt(f);
        }
        let Dyadic { mantissa, exponent } = self.value();
        let Some(zeros) = mantissa.trailing_zeros() else { return f.write_str("0") };
        match (mantissa >> zeros, exponent + zeros as i32) {
            (odd, exponent @ 0..) => (odd << exponent).fmt(f),
            (odd, exponent) => write!(f, "{odd}p{exponent}"),
        }
    }
}

impl FromStr for Exact {
    type Err = ();

    fn from_str(text: &str) -> Result<Self, ()> {
        // What a sum of products of two floats can need.
        const MOST_DIGITS: usize = 1400;
        const LEAST_EXPONENT: i32 = -2 * 1074;

        if let Ok(small) = text.parse::<i64>().map(i128::from).or_else(|_| text.parse()) {
            return Ok(Self { small, rest: None });
        }
        let (mantissa, exponent) = text.split_once('p').unwrap_or((text, "0"));
        let exponent = exponent.parse().map_err(drop)?;
        if mantissa.len() > MOST_DIGITS || !(LEAST_EXPONENT..=0).contains(&exponent) {
            return Err(());
        }
        let rest = Dyadic { mantissa: mantissa.parse().map_err(drop)?, exponent };
        Ok(Self { small: 0, rest: Some(Box::new(rest)) })
    }
}

// Strings, because most JSON readers round large numbers.
impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&str>::deserialize(deserializer)?.parse().map_err(|()| de::Error::custom("a sum is not a number"))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;
    use crate::value::Parts;

    fn dyadic(value: f64) -> Dyadic {
        let (mantissa, exponent) = value.parts();
        Dyadic::new(mantissa, exponent)
    }

    proptest! {
        #![proptest_config(seeded(512))]

        #[test]
        fn a_quotient_rounds_as_the_hardware_does(value in prop::num::f64::NORMAL, divisor in 1u64..1 << 53) {
            let quotient = value / divisor as f64;
            prop_assume!(quotient.is_normal());
            prop_assert_eq!(dyadic(value).over(&[divisor]), quotient);
        }

        #[test]
        fn text_loses_nothing(small: i128, a in prop::num::f64::NORMAL, b in prop::num::f64::SUBNORMAL) {
            let mut sum = Exact::default();
            sum += small;
            sum += &(&dyadic(a) * &dyadic(a));
            sum += &(&dyadic(b) * &dyadic(b));
            prop_assert_eq!(sum.to_string().parse(), Ok(sum));
        }
    }

    #[test]
    fn a_sum_outgrows_the_machine_integer() {
        let mut sum = Exact::default();
        sum += i128::MAX;
        sum += i128::MAX;
        assert_eq!(sum.to_string(), (u128::MAX - 1).to_string());
    }

    #[test]
    fn cancellation_loses_nothing() {
        let mut sum = Exact::default();
        for term in [1e300, 0.75, -1e300] {
            sum += &dyadic(term);
        }
        assert_eq!(sum.to_string(), "3p-2");
    }

    #[test]
    fn the_ends_of_the_range_come_back() {
        for value in [0.0, f64::MAX, f64::MIN, f64::MIN_POSITIVE, 5e-324] {
            assert_eq!(dyadic(value).times(3).over(&[3]), value);
        }
    }
}
