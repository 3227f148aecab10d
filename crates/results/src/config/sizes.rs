//! The `sizes` of a config: a list, or a geometric ladder.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use num_bigint::BigUint;
use scalefit_engine::limits::MAX_SIZES;

use super::document::Entry;
use crate::error::Result;

const MAX_PER_OCTAVE: u64 = 64;

/// The ratio of neighbouring sizes in a chain of a built-in model.
const CHAIN_RATIO: u64 = 4;

/// `chain` labels the chain of a size, if the sizes are coupled.
pub(super) fn parse(
    entry: Entry,
    allowed: RangeInclusive<u64>,
    chain: impl Fn(u64) -> Option<u64>,
) -> Result<Vec<u64>> {
    let sizes = if entry.is_table() {
        let table = entry.table_of(&["from", "to", "per_octave"])?;
        let from = table.require("from", "from = 32")?.whole(allowed.clone())?;
        let to = table.require("to", "to = 2048")?.whole(from..=*allowed.end())?;
        let per_octave = table.require("per_octave", "per_octave = 2")?.whole(1..=MAX_PER_OCTAVE)?;
        let rungs = if chain(from).is_some() { chained_ladder } else { ladder };
        rungs(from, to, per_octave as u32)
    } else {
        entry.one_or_many(|size| size.whole(allowed.clone()))?
    };
    entry.check_distinct(&sizes, MAX_SIZES)?;
    let chains: BTreeSet<u64> = sizes.iter().filter_map(|&size| chain(size)).collect();
    if chains.len() == sizes.len() {
        return Err(entry.fault(format!(
            "has no two sizes that differ by a factor of {CHAIN_RATIO} or a power of it, so none can be coupled. \
             List sizes such as [16, 32, 64, 128, 256], or remove `coupled = true`"
        )));
    }
    Ok(sizes)
}

/// A [`ladder`] that repeats its first rungs times each power of [`CHAIN_RATIO`], so that rounding breaks no chain.
fn chained_ladder(from: u64, to: u64, per_octave: u32) -> Vec<u64> {
    let first = ladder(from, CHAIN_RATIO * from - 1, per_octave);
    let factors = std::iter::successors(Some(1), |factor| Some(factor * CHAIN_RATIO));
    factors
        .flat_map(|factor| first.iter().map(move |size| size * factor))
        .take_while(|&size| size <= to)
        .collect()
}

/// The integers of the parity of `from` that are nearest to `from * 2^(k / per_octave)`, up to `to`.
///
/// One parity, because both models have a term that alternates with the size, which no power law fits.
/// Whole numbers decide, because `powf` may round differently on the nodes of one cluster.
fn ladder(from: u64, to: u64, per_octave: u32) -> Vec<u64> {
    let power = BigUint::from(from).pow(per_octave);
    let rounded_down = (0u32..).map_while(|k| u64::try_from((&power << k).nth_root(per_octave)).ok());
    let mut sizes: Vec<u64> = rounded_down.map(|n| n + (n - from) % 2).take_while(|&n| n <= to).collect();
    sizes.dedup();
    sizes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_chained_ladder_repeats_itself_fourfold() {
        assert_eq!(chained_ladder(8, 256, 2), [8, 12, 16, 22, 32, 48, 64, 88, 128, 192, 256]);
        assert_eq!(chained_ladder(2, 24, 8), [2, 4, 6, 8, 16, 24]);
    }

    #[test]
    fn a_ladder_has_the_nearest_integers_of_one_parity() {
        assert_eq!(ladder(32, 2048, 2), [32, 46, 64, 90, 128, 182, 256, 362, 512, 724, 1024, 1448, 2048]);
        assert_eq!(ladder(2, 9, 4), [2, 4, 6, 8]);
        assert_eq!(ladder(7, 30, 2), [7, 9, 15, 19, 29]);
        let dense = ladder(1000, 4000, 64);
        let exact = |k: u8| 1000.0 * (f64::from(k) / 64.0).exp2();
        assert!(dense.iter().zip(0..).all(|(&n, k)| n % 2 == 0 && (n as f64 - exact(k)).abs() <= 1.0));
        assert_eq!(dense.len(), 129);
    }
}
