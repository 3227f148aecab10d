//! Reals and large integers: the mantissas of two columns are multiplied exactly, and added by exponent.

use super::{Groups, Sums, triangle};
use crate::Value;
use crate::exact::{Dyadic, Exact};

pub(super) const MAX_BITS: u32 = f64::MANTISSA_DIGITS;

/// So many products of two mantissas fit an `i128`.
const TERMS_WITHOUT_OVERFLOW: usize = 1 << (126 - 2 * MAX_BITS);

/// One value of every sample that has it, the longest samples first.
struct Column {
    mantissas: Vec<i64>,
    /// How far each exponent is above the lowest.
    shifts: Vec<u16>,
    lowest: i32,
    most_shift: usize,
}

impl Column {
    fn new<V: Value>(values: impl Iterator<Item = V> + Clone) -> Self {
        let parts = values.map(V::parts);
        let nonzero = parts.clone().filter(|&(mantissa, _)| mantissa != 0);
        let lowest = nonzero.map(|(_, exponent)| exponent).min().unwrap_or(0);
        let (mantissas, shifts): (Vec<_>, Vec<_>) =
            parts.map(|(mantissa, exponent)| (mantissa as i64, (exponent - lowest).max(0) as u16)).unzip();
        Self { mantissas, lowest, most_shift: shifts.iter().copied().max().unwrap_or(0).into(), shifts }
    }

    /// Adds to `total` the products with `other` of the samples in `rows`.
    fn dot(&self, other: &Self, rows: std::ops::Range<usize>, bins: &mut Vec<i128>, total: &mut Exact) {
        for start in rows.clone().step_by(TERMS_WITHOUT_OVERFLOW) {
            let rows = start..rows.end.min(start + TERMS_WITHOUT_OVERFLOW);
            let mantissas = self.mantissas[rows.clone()].iter().zip(&other.mantissas[rows.clone()]);
            let products = mantissas.map(|(&x, &y)| i128::from(x) * i128::from(y));
            bins.clear();
            bins.resize(self.most_shift + other.most_shift + 1, 0);
            if let [only] = &mut bins[..] {
                *only = products.sum();
            } else {
                let shifts = self.shifts[rows.clone()].iter().zip(&other.shifts[rows]);
                products.zip(shifts).for_each(|(product, (x, y))| bins[usize::from(x + y)] += product);
            }
            for (exponent, &bin) in (self.lowest + other.lowest..).zip(&*bins).filter(|(_, bin)| **bin != 0) {
                match exponent {
                    0 => *total += bin,
                    _ => *total += &Dyadic::new(bin, exponent),
                }
            }
        }
    }
}

pub(super) fn add<V: Value>(sums: &mut Sums, groups: &Groups<V>) {
    let samples: Vec<&[V]> = groups.iter().rev().flatten().copied().collect();
    let column = |index| Column::new(samples.iter().map_while(move |sample| sample.get(index).copied()));
    let columns: Vec<_> = (0..sums.values.last().map_or(0, Vec::len)).map(column).collect();
    let ones = Column::new(samples.iter().map(|_| 1u64));
    let mut bins = Vec::new();

    for (row, x) in columns.iter().enumerate() {
        for (y, product) in columns[..=row].iter().zip(&mut sums.products[triangle(row)..]) {
            x.dot(y, 0..x.mantissas.len(), &mut bins, product);
        }
    }
    let mut start = 0;
    for (size, group) in groups.iter().enumerate().rev() {
        sums.reached[size] = group.len() as u64;
        for (x, value) in columns.iter().zip(&mut sums.values[size]) {
            x.dot(&ones, start..start + group.len(), &mut bins, value);
        }
        start += group.len();
    }
    sums.include_longer_samples();
}
