//! A process's share of a campaign.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::Error;
use crate::limits::MAX_SHARDS;

/// One of several disjoint shares of a campaign, written `I/N`: every N-th work item, from item I on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shard {
    count: u32,
    index: u32,
}

impl Shard {
    /// The whole campaign, `0/1`.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Shard `index` of `count`, counting from 0.
    pub fn new(index: u32, count: u32) -> Result<Self, Error> {
        let problem = if !(1..=MAX_SHARDS).contains(&count) {
            format!("{index}/{count} is out of range: split a campaign into 1 to {MAX_SHARDS} shards")
        } else if index >= count {
            format!(
                "{index}/{count} does not exist: shards count from 0, so the last is {}/{count}",
                count - 1
            )
        } else {
            return Ok(Self { index, count });
        };
        Err(Error::invalid("shard", problem))
    }

    /// Which shard this is, from 0.
    pub fn index(self) -> u32 {
        self.index
    }

    /// How many shards there are.
    pub fn count(self) -> u32 {
        self.count
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        match text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse())) {
            Some((Ok(index), Ok(count))) => Self::new(index, count),
            _ => Err(Error::invalid("shard", format!("is \"{text}\": write it as I/N, like 0/4"))),
        }
    }
}

/// Neighbouring shards of one split: `first` up to but not including `end`, of `of`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Shards {
    pub of: u32,
    pub first: u32,
    pub end: u32,
}

impl From<Shard> for Shards {
    fn from(shard: Shard) -> Self {
        Self { of: shard.count, first: shard.index, end: shard.index + 1 }
    }
}

impl Shards {
    pub fn iter(self) -> impl Iterator<Item = Shard> {
        (self.first..self.end).map(move |index| Shard { index, count: self.of })
    }

    pub fn contains(self, shard: Shard) -> bool {
        self.of == shard.count && (self.first..self.end).contains(&shard.index)
    }

    pub fn is_valid(self) -> bool {
        self.first < self.end && self.end <= self.of && self.of <= MAX_SHARDS
    }

    /// In sample numbers: the length of one round of the split, and our stretch of it.
    fn round(self, per_item: u64) -> (u128, Range<u128>) {
        let samples = |items: u32| u128::from(items) * u128::from(per_item);
        (samples(self.of), samples(self.first)..samples(self.end))
    }

    /// Our first sample from `sample` on.
    pub fn next_sample(self, sample: u64, per_item: u64) -> u64 {
        let (round, ours) = self.round(per_item);
        let place = u128::from(sample) % round;
        let next = if place < ours.end { place.max(ours.start) } else { round + ours.start };
        (u128::from(sample) - place + next).try_into().unwrap_or(u64::MAX)
    }

    /// How many of `samples` are ours.
    pub fn count_among(self, samples: Range<u64>, per_item: u64) -> u64 {
        let (round, ours) = self.round(per_item);
        let below = |sample: u64| {
            let (rounds, place) = (u128::from(sample) / round, u128::from(sample) % round);
            rounds * (ours.end - ours.start) + place.clamp(ours.start, ours.end) - ours.start
        };
        below(samples.end).saturating_sub(below(samples.start)) as u64
    }

    /// Whether any of `samples` belongs both to us and to `other`.
    pub fn meet(self, other: Self, samples: Range<u64>, per_item: u64) -> bool {
        if self.of == other.of && (self.end <= other.first || other.end <= self.first) {
            return false;
        }
        let period = (u64::from(self.of) * u64::from(other.of)).saturating_mul(per_item);
        let end = samples.end.min(samples.start.saturating_add(period));
        let mut ours = self.next_sample(samples.start, per_item);
        while ours < end {
            match other.next_sample(ours, per_item) {
                theirs if theirs == ours => return true,
                theirs => ours = self.next_sample(theirs, per_item),
            }
        }
        false
    }
}
