//! What the numbers of the steps say: a job that went back to a checkpoint, or a chain that begins anew.

use std::collections::VecDeque;

use crate::fingerprint::fingerprint;

/// How many rows are remembered. A longer overlap is recognised by its values alone.
const REMEMBERED: usize = 64;

/// How far a printed time may be from its place, in strides.
const ROUNDING: f64 = 1e-2;

/// What a row is to the chain before it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Tick {
    Onward,
    /// The chain has had this step already.
    Repeat,
    /// The first row of another chain.
    Anew,
}

/// The steps of one chain.
pub(crate) struct Clock {
    first: f64,
    /// The steps went from `since` to `last` by `stride`, with none missing.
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
        Self { first: step, since: step, last: step, stride: 0.0, latest, has_ties, is_catching_up: false }
    }

    /// `row` is the fingerprint of the values.
    pub fn tick(&mut self, step: f64, row: u64, starts_source: bool) -> Tick {
        let print = fingerprint(row, step.to_bits());
        let tick =
            if step > self.last { Tick::Onward } else { self.judge_earlier(step, print, starts_source) };
        self.is_catching_up = tick == Tick::Repeat;
        if tick == Tick::Onward {
            let gap = step - self.last;
            self.has_ties |= gap == 0.0;
            if gap != 0.0 && (gap - self.stride).abs() > ROUNDING * self.stride {
                (self.since, self.stride) = (self.last.min(step), gap.max(0.0));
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
    /// way, and they have other values except at a cold start. A step that was missing is merely out of order.
    fn judge_earlier(&self, step: f64, print: u64, starts_source: bool) -> Tick {
        let is_identical = step > self.first && self.latest.contains(&print);
        if step == self.last && !self.is_catching_up {
            return if is_identical && !self.has_ties { Tick::Repeat } else { Tick::Onward };
        }
        let strides = (step - self.since) / self.stride;
        let was_seen = strides >= 0.0 && (strides - strides.round()).abs() < ROUNDING;
        let is_early = step - self.first < 0.25 * (self.last - self.first);
        if is_identical {
            Tick::Repeat
        } else if starts_source || step <= self.first || (was_seen && is_early && !self.is_catching_up) {
            Tick::Anew
        } else if was_seen {
            Tick::Repeat
        } else {
            Tick::Onward
        }
    }
}
