//! System sizes, the points of a scan, and counts.

use std::cmp::Ordering;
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

/// Where means are taken: at a size and, in a scan, at a finite value of the control parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Point {
    pub size: Size,
    pub control: Option<f64>,
}

impl Eq for Point {}

impl Ord for Point {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.size.cmp(&other.size).then(self.control.partial_cmp(&other.control).unwrap_or(Ordering::Equal))
    }
}

impl PartialOrd for Point {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl From<Size> for Point {
    fn from(size: Size) -> Self {
        Self { size, control: None }
    }
}

/// It follows the word "size".
impl fmt::Display for Point {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.size.fmt(formatter)?;
        self.control.map_or(Ok(()), |control| write!(formatter, " at {control}"))
    }
}

pub(crate) fn repeated_size(point: Point, first: &Place, second: &Place) -> Error {
    let cure = "Keep one row for each size. If the rows are different series, name the column that tells them apart \
                in --series-by, or analyse the files one at a time, or together with --share";
    second.clash(format!("the size {point} is already in {first}"), cure)
}

/// `value` as a positive whole number. One that comes from `logspace` may be off in its last digits.
pub(crate) fn whole_number(value: f64) -> Option<u64> {
    let nearest = (value + 0.5) as u64;
    (nearest >= 1 && (value - nearest as f64).abs() <= 1e-14 * value).then_some(nearest)
}
