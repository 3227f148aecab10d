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
struct Lane {
    shards: Shards,
    samples: Ranges,
}

/// The samples held of one seed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Holding {
    pub seed: u64,
    /// How many samples the campaign asked for, over all shards.
    pub planned: u64,
    /// In order. Shards that have come equally far share a lane, and a level split becomes the whole.
    lanes: Vec<Lane>,
}

impl Holding {
    pub fn new(seed: u64) -> Self {
        Self { seed, planned: 0, lanes: Vec::new() }
    }

    pub fn count(&self, per_item: u64) -> u64 {
        let count =
            |lane: &Lane| lane.samples.iter().map(|r| lane.shards.count_among(r, per_item)).sum::<u64>();
        self.lanes.iter().map(count).fold(0, u64::saturating_add)
    }

    /// Records the share of `samples` that belongs to `shard`.
    pub fn claim(&mut self, shard: Shard, samples: Range<u64>) {
        let mut lane = Lane { shards: shard.into(), samples: Ranges::default() };
        lane.samples.insert(samples);
        if !lane.samples.is_empty() {
            self.insert(&lane);
        }
    }

    pub fn unite(&mut self, other: &Self) {
        other.lanes.iter().for_each(|lane| self.insert(lane));
    }

    /// The numbers among which every sample of `shard` is held.
    pub fn held_by(&self, shard: Shard) -> Ranges {
        let mut held = Ranges::default();
        for lane in self.lanes.iter().filter(|lane| lane.shards.of == 1 || lane.shards.contains(shard)) {
            held.unite(&lane.samples);
        }
        held
    }

    /// The number of shards of a split other than `shard`'s whose members have come unequally far.
    pub fn uneven_split_besides(&self, shard: Shard) -> Option<u32> {
        self.lanes.iter().map(|lane| lane.shards.of).find(|&of| of != 1 && of != shard.count())
    }

    pub fn overlaps(&self, other: &Self, per_item: u64) -> bool {
        let meet = |a: &Lane, b: &Lane| {
            a.samples.iter().any(|x| {
                let mut common = b.samples.iter().map(|y| x.start.max(y.start)..x.end.min(y.end));
                common.any(|samples| a.shards.meet(b.shards, samples, per_item))
            })
        };
        self.lanes.iter().any(|a| other.lanes.iter().any(|b| meet(a, b)))
    }

    /// Whether we plainly hold all that `other` does. Between uneven splits it may wrongly say no.
    pub fn includes(&self, other: &Self, per_item: u64) -> bool {
        other.lanes.iter().all(|lane| {
            lane.shards.iter().all(|shard| {
                let held = self.held_by(shard);
                let mut gaps = lane.samples.iter().flat_map(|samples| held.gaps(samples));
                gaps.all(|gap| Shards::from(shard).count_among(gap, per_item) == 0)
            })
        })
    }

    pub fn is_valid(&self) -> bool {
        self.lanes.iter().all(|lane| lane.shards.is_valid() && lane.samples.is_valid(MAX_SAMPLES))
            && self.lanes.is_sorted_by(|a, b| (a.shards.of, a.shards.end) <= (b.shards.of, b.shards.first))
    }

    fn insert(&mut self, new: &Lane) {
        let Shards { of, first, end } = new.shards;
        self.cut(of, first);
        self.cut(of, end);
        let mut next = first;
        let mut at = self.lanes.partition_point(|lane| (lane.shards.of, lane.shards.first) < (of, first));
        while next < end {
            let following = self.lanes.get(at).filter(|lane| lane.shards.of == of);
            match following.map_or(end, |lane| lane.shards.first.min(end)) {
                start if start == next => self.lanes[at].samples.unite(&new.samples),
                end => self.lanes.insert(at, Lane { shards: Shards { of, first: next, end }, ..new.clone() }),
            }
            next = self.lanes[at].shards.end;
            at += 1;
        }
        self.tidy();
    }

    /// Splits any lane that runs across the start of shard `index` of `of`.
    fn cut(&mut self, of: u32, index: u32) {
        let across =
            |lane: &Lane| lane.shards.of == of && lane.shards.first < index && index < lane.shards.end;
        if let Some(at) = self.lanes.iter().position(across) {
            self.lanes.insert(at, self.lanes[at].clone());
            self.lanes[at].shards.end = index;
            self.lanes[at + 1].shards.first = index;
        }
    }

    fn tidy(&mut self) {
        self.lanes.dedup_by(|next, lane| {
            let alike = (lane.shards.of, lane.shards.end) == (next.shards.of, next.shards.first)
                && lane.samples == next.samples;
            if alike {
                lane.shards.end = next.shards.end;
            }
            alike
        });
        let level = |Lane { shards, .. }: &Lane| shards.of > 1 && shards.end - shards.first == shards.of;
        if let Some(at) = self.lanes.iter().position(level) {
            let samples = self.lanes.remove(at).samples;
            self.insert(&Lane { shards: Shard::WHOLE.into(), samples });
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
            let shards = a.lanes.iter().flat_map(|lane| lane.shards.iter().map(move |shard| (shard, lane)));
            let held = shards.flat_map(|(shard, lane)| lane.samples.iter().flat_map(move |r| members(shard, r)));
            prop_assert_eq!(held.collect::<BTreeSet<_>>(), &a_set | &b_set);
        }
    }

    #[test]
    fn finished_shards_take_one_lane_however_many() {
        let mut holding = Holding::new(1);
        for index in 0..1000 {
            holding.claim(Shard::new(index, 1000).unwrap(), 0..12_345);
            assert_eq!(holding.lanes.len(), 1);
        }
        assert_eq!(holding.lanes[0].shards, Shard::WHOLE.into());
    }
}
