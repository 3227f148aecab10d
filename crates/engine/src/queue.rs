//! Hands out work items so that all sizes advance together, and tells how far they have come.

use std::collections::VecDeque;
use std::ops::Range;
use std::time::Duration;

use crate::shard::Shards;

/// How far this process has come with its share of a campaign.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The samples done, with those of earlier runs.
    pub done: u64,
    /// The samples in the share.
    pub total: u64,
    /// The part of the work done, from 0 to 1, each size weighted by its cost.
    pub fraction: f64,
    /// The time still needed, once every size has been timed.
    pub remaining: Option<Duration>,
}

pub(crate) struct Item {
    pub task: usize,
    pub number: u64,
    /// Samples at the start of the item that are held already.
    pub skip: u64,
    /// The number of the first sample after those.
    pub first: u64,
    pub count: u64,
    /// The stretch of which this item completes our share.
    pub claim: Range<u64>,
}

/// The work that remains for one tally.
pub(crate) struct Job {
    shards: Shards,
    per_item: u64,
    /// Each holds at least one of our samples.
    gaps: VecDeque<Range<u64>>,
    total: u64,
    issued: u64,
    done_before: u64,
    done_now: u64,
    cpu_seconds: f64,
}

impl Job {
    pub fn new(shards: Shards, per_item: u64, planned: u64, gaps: Vec<Range<u64>>) -> Self {
        let total = shards.count_among(0..planned, per_item);
        let done = total - gaps.iter().map(|gap| shards.count_among(gap.clone(), per_item)).sum::<u64>();
        let gaps = gaps.into();
        Self { shards, per_item, gaps, total, issued: done, done_before: done, done_now: 0, cpu_seconds: 0.0 }
    }

    fn next(&mut self, task: usize) -> Option<Item> {
        let mut claim = self.gaps.pop_front()?;
        let first = self.shards.next_sample(claim.start, self.per_item);
        let (number, skip) = (first / self.per_item, first % self.per_item);
        let count = (self.per_item - skip).min(claim.end - first);
        if self.shards.next_sample(first + count, self.per_item) < claim.end {
            self.gaps.push_front(first + count..claim.end);
            claim.end = first + count;
        }
        self.issued += count;
        Some(Item { task, number, skip, first, count, claim })
    }

    fn left(&self) -> u64 {
        self.total - self.done_before - self.done_now
    }
}

pub(crate) struct Queue {
    jobs: Vec<Job>,
}

impl Queue {
    pub fn new(jobs: Vec<Job>) -> Self {
        Self { jobs }
    }

    /// An item of the job that lags most.
    pub fn next(&mut self) -> Option<Item> {
        let lead = |job: &Job| job.issued as f64 / job.total as f64;
        let open = self.jobs.iter_mut().enumerate().filter(|(_, job)| !job.gaps.is_empty());
        open.min_by(|a, b| lead(a.1).total_cmp(&lead(b.1))).and_then(|(task, job)| job.next(task))
    }

    pub fn finish(&mut self, item: &Item, cpu_time: Duration) {
        self.jobs[item.task].done_now += item.count;
        self.jobs[item.task].cpu_seconds += cpu_time.as_secs_f64();
    }

    pub fn progress(&self, elapsed: Duration) -> Progress {
        let total = self.jobs.iter().map(|job| job.total).fold(0, u64::saturating_add);
        let left = self.jobs.iter().map(Job::left).fold(0, u64::saturating_add);
        let timed = || self.jobs.iter().filter(|job| job.done_now > 0);
        let cost = |samples: fn(&Job) -> u64| -> f64 {
            timed().map(|job| job.cpu_seconds * samples(job) as f64 / job.done_now as f64).sum()
        };
        let (spent, ahead) = (cost(|job| job.done_now), cost(Job::left));
        let (fraction, remaining) = if left == 0 {
            (1.0, Some(Duration::ZERO))
        } else if spent > 0.0 && self.jobs.iter().all(|job| job.done_now > 0 || job.left() == 0) {
            let seconds = elapsed.as_secs_f64() * ahead / spent;
            (1.0 - ahead / cost(|job| job.total), Duration::try_from_secs_f64(seconds).ok())
        } else {
            (1.0 - left as f64 / total as f64, None)
        };
        Progress { done: total - left, total, fraction, remaining }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Shard;

    fn job(per_item: u64, planned: u64) -> Job {
        Job::new(Shard::WHOLE.into(), per_item, planned, std::iter::once(0..planned).collect())
    }

    #[test]
    fn sizes_advance_together() {
        let mut queue = Queue::new(vec![job(100, 10_000), job(1, 500)]);
        let mut issued = [0, 0];
        while let Some(item) = queue.next() {
            issued[item.task] += item.count;
            assert!((issued[0] as f64 / 10_000.0 - issued[1] as f64 / 500.0).abs() < 0.0101);
        }
        assert_eq!(issued, [10_000, 500]);
    }

    #[test]
    fn the_time_left_weighs_each_size_by_its_cost() {
        let mut queue = Queue::new(vec![job(10, 20), job(10, 100)]);
        for cpu_seconds in [1, 3] {
            assert_eq!(queue.progress(Duration::from_secs(1)).remaining, None);
            let item = queue.next().unwrap();
            queue.finish(&item, Duration::from_secs(cpu_seconds));
        }
        // Two threads did 4 of 32 CPU seconds in 2 s.
        let remaining = Some(Duration::from_secs(14));
        let expected = Progress { done: 20, total: 120, fraction: 0.125, remaining };
        assert_eq!(queue.progress(Duration::from_secs(2)), expected);
    }
}
