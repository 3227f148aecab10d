//! Sets of sample numbers.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Half-open ranges that ascend and do not touch.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Ranges(Vec<[u64; 2]>);

impl Ranges {
    pub fn iter(&self) -> impl Iterator<Item = Range<u64>> {
        self.0.iter().map(|&[start, end]| start..end)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn insert(&mut self, Range { mut start, mut end }: Range<u64>) {
        if start < end {
            let first = self.0.partition_point(|range| range[1] < start);
            let touched = first..self.0.partition_point(|range| range[0] <= end);
            for range in &self.0[touched.clone()] {
                (start, end) = (start.min(range[0]), end.max(range[1]));
            }
            self.0.splice(touched, [[start, end]]);
        }
    }

    pub fn unite(&mut self, other: &Self) {
        other.iter().for_each(|range| self.insert(range));
    }

    /// The parts of `whole` that are not in this set.
    pub fn gaps(&self, whole: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let starts = std::iter::once(0).chain(self.iter().map(|range| range.end));
        let ends = self.iter().map(|range| range.start).chain([u64::MAX]);
        let gaps = starts.zip(ends).map(move |(start, end)| start.max(whole.start)..end.min(whole.end));
        gaps.filter(|gap| !gap.is_empty())
    }

    pub fn is_valid(&self, limit: u64) -> bool {
        let bounds = self.0.as_flattened();
        bounds.is_sorted_by(|a, b| a < b) && bounds.last().is_some_and(|&end| end <= limit)
    }
}
