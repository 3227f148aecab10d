//! Exactly which samples a tally holds, so that none is drawn or counted twice.
//!
//! The samples of a seed and size are numbered from 0, and each `per_item` of them make a work item.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::Shard;
use crate::limits::MAX_SAMPLES;
use crate::ranges::Ranges;
use crate::shard::Shards;

/// Those of `samples` that belong to `shards`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Claim {
    shards: Shards,
    samples: Ranges,
}

/// The samples held of one seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Holding {
    pub seed: u64,
    /// How many samples the campaign asked for, over all shards.
    pub planned: u64,
    /// In order. Shards that have come equally far share a claim, and a level split becomes the whole.
    #[serde(rename = "lanes")]
    claims: Vec<Claim>,
}

impl Holding {
    pub fn new(seed: u64) -> Self {
        Self { seed, planned: 0, claims: Vec::new() }
    }

    pub fn count(&self, per_item: u64) -> u64 {
        let count =
            |claim: &Claim| claim.samples.iter().map(|r| claim.shards.count_among(r, per_item)).sum::<u64>();
        self.claims.iter().map(count).fold(0, u64::saturating_add)
    }

    /// Records the share of `samples` that belongs to `shard`.
    pub fn claim(&mut self, shard: Shard, samples: Range<u64>) {
        let mut claim = Claim { shards: shard.into(), samples: Ranges::default() };
        claim.samples.insert(samples);
        if !claim.samples.is_empty() {
            self.insert(&claim);
        }
    }

    pub fn unite(&mut self, other: &Self) {
        other.claims.iter().for_each(|claim| self.insert(claim));
    }

    /// The numbers among which every sample of `shard` is held.
    pub fn held_by(&self, shard: Shard) -> Ranges {
        let mut held = Ranges::default();
        for claim in self.claims.iter().filter(|claim| claim.shards.of == 1 || claim.shards.contains(shard)) {
            held.unite(&claim.samples);
        }
        held
    }

    /// The number of shards of a split other than `shard`'s whose members have come unequally far.
    pub fn uneven_split_besides(&self, shard: Shard) -> Option<u32> {
        self.claims.iter().map(|claim| claim.shards.of).find(|&of| of != 1 && of != shard.count())
    }

    pub fn overlaps(&self, other: &Self, per_item: u64) -> bool {
        let meet = |a: &Claim, b: &Claim| {
            a.samples.iter().any(|x| {
                let mut common = b.samples.iter().map(|y| x.start.max(y.start)..x.end.min(y.end));
                common.any(|samples| a.shards.meet(b.shards, samples, per_item))
            })
        };
        self.claims.iter().any(|a| other.claims.iter().any(|b| meet(a, b)))
    }

    /// Whether we plainly hold all that `other` does. Between uneven splits it may wrongly say no.
    pub fn includes(&self, other: &Self, per_item: u64) -> bool {
        other.claims.iter().all(|claim| {
            claim.shards.iter().all(|shard| {
                let held = self.held_by(shard);
                let mut gaps = claim.samples.iter().flat_map(|samples| held.gaps(samples));
                gaps.all(|gap| Shards::from(shard).count_among(gap, per_item) == 0)
            })
        })
    }

    pub fn is_valid(&self) -> bool {
        self.claims.iter().all(|claim| claim.shards.is_valid() && claim.samples.is_valid(MAX_SAMPLES))
            && self.claims.is_sorted_by(|a, b| (a.shards.of, a.shards.end) <= (b.shards.of, b.shards.first))
    }

    fn insert(&mut self, new: &Claim) {
        let Shards { of, first, end } = new.shards;
        self.cut(of, first);
        self.cut(of, end);
        let mut next = first;
        let mut at = self.claims.partition_point(|claim| (claim.shards.of, claim.shards.first) < (of, first));
        while next < end {
            let following = self.claims.get(at).filter(|claim| claim.shards.of == of);
            match following.map_or(end, |claim| claim.shards.first.min(end)) {
                start if start == next => self.claims[at].samples.unite(&new.samples),
                end => {
                    self.claims.insert(at, Claim { shards: Shards { of, first: next, end }, ..new.clone() })
                }
            }
            next = self.claims[at].shards.end;
            at += 1;
        }
        self.tidy();
    }

    /// Splits any claim that runs across the start of shard `index` of `of`.
    fn cut(&mut self, of: u32, index: u32) {
        let across =
            |claim: &Claim| claim.shards.of == of && claim.shards.first < index && index < claim.shards.end;
        if let Some(at) = self.claims.iter().position(across) {
            self.claims.insert(at, self.claims[at].clone());
            self.claims[at].shards.end = index;
            self.claims[at + 1].shards.first = index;
        }
    }

    fn tidy(&mut self) {
        self.claims.dedup_by(|next, claim| {
            let alike = (claim.shards.of, claim.shards.end) == (next.shards.of, next.shards.first)
                && claim.samples == next.samples;
            if alike {
                claim.shards.end = next.shards.end;
            }
            alike
        });
        let level = |Claim { shards, .. }: &Claim| shards.of > 1 && shards.end - shards.first == shards.of;
        if let Some(at) = self.claims.iter().position(level) {
            let samples = self.claims.remove(at).samples;
            self.insert(&Claim { shards: Shard::WHOLE.into(), samples });
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    const PER_ITEM: u64 = 3;

    /// A holding beside the plain set of its samples.
    fn holdings() -> impl Strategy<Value = (Holding, BTreeSet<u64>)> {
        prop::collection::vec((1..5u32, 0..12u32, 0..6u64, 0..6u64), 0..8).prop_map(|claims| {
            let (mut holding, mut set) = (Holding::new(1), BTreeSet::new());
            for (count, index, start, length) in claims {
                let shard = Shard::new(index % count, count).unwrap();
                let samples = start * 10..(start + length) * 10;
                let new = members(shard, samples.clone());
                if new.is_disjoint(&set) {
                    holding.claim(shard, samples);
                    set.extend(new);
                }
            }
            (holding, set)
        })
    }

    fn members(shard: Shard, samples: Range<u64>) -> BTreeSet<u64> {
        samples
            .filter(|sample| sample / PER_ITEM % u64::from(shard.count()) == u64::from(shard.index()))
            .collect()
    }

    proptest! {
        #![proptest_config(seeded(2000))]

        #[test]
        fn a_holding_acts_as_the_set_of_its_samples((mut a, a_set) in holdings(), (b, b_set) in holdings()) {
            prop_assert_eq!(a.count(PER_ITEM), a_set.len() as u64);
            prop_assert_eq!(a.overlaps(&b, PER_ITEM), !a_set.is_disjoint(&b_set));
            prop_assert!(!a.includes(&b, PER_ITEM) || a_set.is_superset(&b_set));
            a.unite(&b);
            prop_assert!(a.is_valid() && a.includes(&b, PER_ITEM));
            let shards = a.claims.iter().flat_map(|claim| claim.shards.iter().map(move |shard| (shard, claim)));
            let held = shards.flat_map(|(shard, claim)| claim.samples.iter().flat_map(move |r| members(shard, r)));
            prop_assert_eq!(held.collect::<BTreeSet<_>>(), &a_set | &b_set);
        }
    }

    #[test]
    fn finished_shards_take_one_claim_however_many() {
        let mut holding = Holding::new(1);
        for index in 0..1000 {
            holding.claim(Shard::new(index, 1000).unwrap(), 0..12_345);
            assert_eq!(holding.claims.len(), 1);
        }
        assert_eq!(holding.claims[0].shards, Shard::WHOLE.into());
    }
}
