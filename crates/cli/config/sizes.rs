//! The `sizes` of a config: a list, or a geometric ladder.

use std::ops::RangeInclusive;

use anyhow::Result;
use num_bigint::BigUint;
use scalefit_engine::limits::MAX_SIZES;

use super::document::Entry;

const MAX_PER_OCTAVE: u64 = 64;

pub(super) fn parse(entry: Entry, allowed: RangeInclusive<u64>) -> Result<Vec<u64>> {
    let sizes = if entry.is_table() {
        let table = entry.table_of(&["from", "to", "per_octave"])?;
        let from = table.require("from", "from = 32")?.whole(allowed.clone())?;
        let to = table.require("to", "to = 2048")?.whole(from..=*allowed.end())?;
        let per_octave = table.require("per_octave", "per_octave = 2")?.whole(1..=MAX_PER_OCTAVE)?;
        ladder(from, to, per_octave as u32)
    } else {
        entry.one_or_many(|size| size.whole(allowed.clone()))?
    };
    entry.check_distinct(&sizes, MAX_SIZES)?;
    Ok(sizes)
}

/// The integers nearest to `from * 2^(k / per_octave)`, up to `to`, each once.
///
/// Whole numbers decide, because `powf` may round differently on the nodes of one cluster.
fn ladder(from: u64, to: u64, per_octave: u32) -> Vec<u64> {
    let power = BigUint::from(2 * from).pow(per_octave);
    let twice_rounded_down = (0u32..).map_while(|k| u64::try_from((&power << k).nth_root(per_octave)).ok());
    let mut sizes: Vec<u64> =
        twice_rounded_down.map(|twice| twice.div_ceil(2)).take_while(|&n| n <= to).collect();
    sizes.dedup();
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ladder_has_the_nearest_integers() {
        assert_eq!(ladder(32, 2048, 2), [32, 45, 64, 91, 128, 181, 256, 362, 512, 724, 1024, 1448, 2048]);
        assert_eq!(ladder(2, 9, 4), [2, 3, 4, 5, 6, 7, 8]);
        assert_eq!(ladder(7, 7, 1), [7]);
        let dense = ladder(1000, 4000, 64);
        assert!(
            dense.iter().zip(0..).all(|(&n, k)| (n as f64 - 1000.0 * (k as f64 / 64.0).exp2()).abs() <= 0.5)
        );
        assert_eq!(dense.len(), 129);
    }
}
