//! What the numbers of the steps say: a job that went back to a checkpoint, or a chain that begins anew.

use std::collections::VecDeque;

use super::fingerprint;

/// How many rows are remembered. A longer overlap is recognised by its values alone.
const REMEMBERED: usize = 64;

/// What a row is to the chain before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tick {
    Onward,
    /// The chain has had this step already.
    Repeat,
    /// The first row of another chain.
    Anew,
}

/// The steps of one chain.
pub(super) struct Clock {
    /// Every step from `since` to `last` has been seen.
    since: f64,
    last: f64,
    stride: f64,
    /// The fingerprints of the latest rows with their steps.
    latest: VecDeque<u64>,
    /// Whether one step can have several samples, as when its number is printed with too few digits.
    has_ties: bool,
    is_catching_up: bool,
}

impl Clock {
    pub fn new(step: f64, row: u64, has_ties: bool) -> Self {
        let latest = [fingerprint(row, step.to_bits())].into();
        Self { since: step, last: step, stride: f64::INFINITY, latest, has_ties, is_catching_up: false }
    }

    /// `row` is the fingerprint of the values.
    pub fn tick(&mut self, step: f64, row: u64, starts_file: bool) -> Tick {
        let print = fingerprint(row, step.to_bits());
        let tick = if step > self.last { Tick::Onward } else { self.judge_earlier(step, print, starts_file) };
        self.is_catching_up = tick == Tick::Repeat;
        if tick == Tick::Onward {
            let gap = step - self.last;
            self.has_ties |= gap == 0.0;
            if gap > 1.5 * self.stride {
                self.since = step;
            } else if gap > 0.0 {
                self.stride = self.stride.min(gap);
            }
            self.last = step;
            if self.latest.len() == REMEMBERED {
                self.latest.pop_front();
            }
            self.latest.push_back(print);
        }
        tick
    }

    /// Independent runs cover the same steps too. But they come in files of their own or go back about the whole
    /// way, and they have other values except at a cold start.
    fn judge_earlier(&self, step: f64, print: u64, starts_file: bool) -> Tick {
        let is_identical = || self.latest.contains(&print);
        if step == self.last && !self.is_catching_up {
            let is_repeat = !self.has_ties && step > self.since && is_identical();
            return if is_repeat { Tick::Repeat } else { Tick::Onward };
        }
        let is_checkpoint = self.is_catching_up || step - self.since > 0.25 * (self.last - self.since);
        if step > self.since && ((is_checkpoint && !starts_file) || is_identical()) {
            Tick::Repeat
        } else {
            Tick::Anew
        }
    }
}
