//! System sizes, and counts.

use std::fmt;

use crate::error::{Error, Place};

/// A positive, finite size. The bits of such numbers sort as the numbers do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Size(u64);

impl Size {
    pub fn new(value: f64) -> Option<Self> {
        (value > 0.0 && value.is_finite())
            .then(|| Self(whole_number(value).map_or(value, |n| n as f64).to_bits()))
    }

    pub fn value(self) -> f64 {
        f64::from_bits(self.0)
    }
}

impl fmt::Display for Size {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.value().fmt(formatter)
    }
}

pub(crate) fn repeated_size(size: Size, first: &Place, second: &Place) -> Error {
    second.error(
        format!("the size {size} is already in {first}"),
        "Keep one row for each size. If the rows are different series, name the column that tells them apart \
         in --series-by, or analyse the files one at a time",
    )
}

/// `value` as a positive whole number. One that comes from `logspace` may be off in its last digits.
pub(crate) fn whole_number(value: f64) -> Option<u64> {
    let nearest = (value + 0.5) as u64;
    (nearest >= 1 && (value - nearest as f64).abs() <= 1e-14 * value).then_some(nearest)
}
