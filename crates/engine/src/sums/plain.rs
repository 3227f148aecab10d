//! One product at a time in big numbers: the definition, and the path for integers near 2^64.

use super::{Groups, Sums, triangle};
use crate::Value;
use crate::exact::Dyadic;

pub(super) fn add<V: Value>(sums: &mut Sums, groups: &Groups<V>) {
    for (last_size, group) in groups.iter().enumerate() {
        for sample in group {
            let values: Vec<_> =
                sample.iter().map(|value| value.parts()).map(|(m, e)| Dyadic::new(m, e)).collect();
            for size in 0..=last_size {
                sums.reached[size] += 1;
                sums.values[size].iter_mut().zip(&values).for_each(|(sum, value)| *sum += value);
            }
            for (row, x) in values.iter().enumerate() {
                for (column, y) in values[..=row].iter().enumerate() {
                    sums.products[triangle(row) + column] += &(x * y);
                }
            }
        }
    }
}
