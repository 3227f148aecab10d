//! A few small integers at one size: every sum stays in a register.

use super::{Sums, triangle};
use crate::{Samples, Value};

/// Leaves room in an `i64` for 64 products.
const MAX_BITS: u32 = 28;

/// Adds samples that all hold one size, and returns `true`; or finds them unsuited and does nothing.
pub(super) fn add<V: Value>(sums: &mut Sums, samples: &Samples<V>, bits: u32) -> bool {
    let add = match sums.values[0].len() {
        _ if !V::INTEGER || bits > MAX_BITS => return false,
        1 => add_rows::<V, 1>,
        2 => add_rows::<V, 2>,
        3 => add_rows::<V, 3>,
        4 => add_rows::<V, 4>,
        _ => return false,
    };
    add(sums, samples.values(), 1 << (62 - 2 * bits).min(30));
    true
}

fn add_rows<V: Value, const M: usize>(sums: &mut Sums, values: &[V], rows_without_overflow: usize) {
    for rows in values.as_chunks::<M>().0.chunks(rows_without_overflow) {
        let (mut values, mut products) = ([0; M], [[0; M]; M]);
        for row in rows {
            let row = row.map(|value| value.parts().0 as i64);
            for k in 0..M {
                values[k] = row[k].wrapping_add(values[k]);
                for l in 0..k + 1 {
                    products[k][l] = row[k].wrapping_mul(row[l]).wrapping_add(products[k][l]);
                }
            }
        }
        sums.reached[0] += rows.len() as u64;
        for k in 0..M {
            sums.values[0][k] += i128::from(values[k]);
            for (sum, &product) in sums.products[triangle(k)..].iter_mut().zip(&products[k][..=k]) {
                *sum += i128::from(product);
            }
        }
    }
}
