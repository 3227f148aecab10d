//! Ranges, and ticks whose labels cannot collide.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use crate::number;

#[derive(Clone, Debug)]
pub struct Axis {
    /// As markup.
    pub label: String,
    /// The heading of this coordinate in the CSV.
    pub column: String,
    pub low: f64,
    pub high: f64,
    pub logarithmic: bool,
    /// The power of ten that the labels of the ticks count in.
    unit: i32,
}

/// The share of the span of the data that is left free at each end.
const PADDING: f64 = 0.06;

/// The least and greatest of the finite values.
pub fn extent(values: impl IntoIterator<Item = f64>) -> Option<(f64, f64)> {
    let finite = values.into_iter().filter(|value| value.is_finite());
    finite.map(|value| (value, value)).reduce(|(low, high), (value, _)| (low.min(value), high.max(value)))
}

fn padded(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    let (low, high) = extent(values).unwrap_or((0.0, 1.0));
    // Values that differ by rounding alone would give ticks of sixteen digits.
    let distinct = high - low > 1e-10 * low.abs().max(high.abs()).max(1e-3);
    let margin = if distinct { PADDING * (high - low) } else { 0.1 * low.abs().max(1.0) };
    (low - margin, high + margin)
}

impl Axis {
    /// A linear axis that holds `values` with room to spare.
    pub fn around(label: &str, column: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = padded(values);
        Self::between(label, column, low, high)
    }

    pub fn between(label: &str, column: &str, low: f64, high: f64) -> Self {
        Self { label: label.to_owned(), column: column.to_owned(), low, high, logarithmic: false, unit: 0 }
    }

    pub fn logarithmic(label: &str, column: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let (low, high) = padded(values.into_iter().map(f64::log10));
        Self { logarithmic: true, ..Self::between(label, column, 10f64.powf(low), 10f64.powf(high)) }
    }

    /// Moves the zeros of very small or large values from the ticks to the label.
    pub fn in_powers_of_ten(self) -> Self {
        match (self.high.abs().max(self.low.abs()) / 2.0).log10().floor() as i32 {
            unit @ (..-2 | 5..) => Self {
                label: format!("{} / {}", self.label, number::scientific(10f64.powi(unit))),
                unit,
                ..self
            },
            _ => self,
        }
    }

    /// Where `value` lies, from 0 at the low end to 1 at the high end.
    pub fn fraction(&self, value: f64) -> f64 {
        if self.logarithmic {
            (value / self.low).ln() / (self.high / self.low).ln()
        } else {
            (value - self.low) / (self.high - self.low)
        }
    }

    /// The densest round ticks whose labels stay apart. `room` is the share of the axis that a label needs.
    pub fn ticks(&self, room: impl Fn(&str) -> f64) -> Ticks {
        let fits = |ticks: &Vec<(f64, String)>| {
            ticks.windows(2).all(|pair| pair[1].0 - pair[0].0 >= (room(&pair[0].1) + room(&pair[1].1)) / 2.0)
        };
        let finest = (self.high - self.low).log10().floor() as i32 - 1;
        let mut linear =
            (finest..finest + 4).flat_map(|power| [1.0, 2.0, 5.0].map(|m| self.multiples(m, power)));
        if self.logarithmic && self.high > 5.0 * self.low {
            let sparse = (1..).map(|stride| self.decades(&[1.0], stride));
            let mut choices =
                [self.decades(&[1.0, 2.0, 5.0], 1), self.decades(&[1.0, 3.0], 1)].into_iter().chain(sparse);
            let minor = if self.high < 1e8 * self.low {
                self.decades(&[1., 2., 3., 4., 5., 6., 7., 8., 9.], 1)
            } else {
                vec![]
            };
            return Ticks {
                major: choices.find(fits).unwrap_or_default(),
                minor: minor.iter().map(|t| t.0).collect(),
            };
        }
        Ticks { major: linear.find(fits).unwrap_or_default(), minor: Vec::new() }
    }

    fn multiples(&self, mantissa: f64, power: i32) -> Vec<(f64, String)> {
        let step = mantissa * 10f64.powi(power);
        let counts = (self.low / step).ceil() as i64..=(self.high / step).floor() as i64;
        let label = |value| number::fixed(value / 10f64.powi(self.unit), (self.unit - power).max(0) as usize);
        counts
            .take(200)
            .map(|count| count as f64 * step)
            .map(|value| (self.fraction(value), label(value)))
            .collect()
    }

    fn decades(&self, mantissas: &[f64], stride: i32) -> Vec<(f64, String)> {
        let powers =
            (self.low.log10().floor() as i32..=self.high.log10().ceil() as i32).filter(|p| p % stride == 0);
        let values =
            powers.flat_map(|power| mantissas.iter().map(move |mantissa| mantissa * 10f64.powi(power)));
        let label = |value| {
            let decimals = crate::rounding::decimals(value).saturating_sub(1);
            if self.low > 1e-4 && self.high < 1e5 {
                number::fixed(value, decimals)
            } else {
                number::scientific(value)
            }
        };
        values
            .filter(|value| (self.low..=self.high).contains(value))
            .map(|v| (self.fraction(v), label(v)))
            .collect()
    }
}

/// An axis as plotters sees it: positions are fractions of its length.
#[derive(Clone, Debug)]
pub struct Ticks {
    pub major: Vec<(f64, String)>,
    pub minor: Vec<f64>,
}

impl Ranged for Ticks {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, fraction: &f64, (start, end): (i32, i32)) -> i32 {
        start + (fraction * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, _: Hint) -> Vec<f64> {
        self.major.iter().map(|tick| tick.0).collect()
    }

    fn range(&self) -> Range<f64> {
        0.0..1.0
    }
}

impl ValueFormatter<f64> for Ticks {
    fn format_ext(&self, fraction: &f64) -> String {
        self.major.iter().find(|tick| tick.0 == *fraction).map(|tick| tick.1.clone()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &Axis, room: f64) -> Vec<String> {
        axis.ticks(|_| room).major.into_iter().map(|tick| tick.1).collect()
    }

    #[test]
    fn a_narrow_range_gets_the_digits_that_tell_its_ticks_apart() {
        let axis = Axis::between("", "", 1.4211171, 1.4211204);
        assert_eq!(labels(&axis, 0.25), ["1.421118", "1.421119", "1.421120"]);
    }

    #[test]
    fn logarithmic_ticks_thin_out_as_the_range_grows() {
        assert_eq!(labels(&Axis::logarithmic("", "", [32.0, 512.0]), 0.1), ["50", "100", "200", "500"]);
        assert_eq!(labels(&Axis::logarithmic("", "", [0.03, 3.0]), 0.2), ["0.03", "0.1", "0.3", "1", "3"]);
        assert_eq!(labels(&Axis::logarithmic("", "", [8.0, 4e6]), 0.3), ["10^{2}", "10^{4}", "10^{6}"]);
    }

    #[test]
    fn one_value_or_none_still_spans_an_axis() {
        for values in [vec![], vec![0.0], vec![1.5, 1.5 + 1e-15], vec![f64::NAN]] {
            assert!(labels(&Axis::around("", "", values), 0.2).len() >= 2);
        }
    }
}
