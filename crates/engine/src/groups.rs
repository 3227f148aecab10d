//! What one more sample would tell and cost, for planning a longer campaign.

use std::time::Duration;

use crate::coupled::Combination;
use crate::sums::triangle;
use crate::tally::Tally;
use crate::{Sampling, Series};

/// The samples of a series that one count of its campaign asks for: those that stop at one size or, if
/// nested, all. Groups are independent of each other.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Group {
    /// The sizes that these samples serve, ascending.
    pub sizes: Vec<u64>,
    /// How many have been drawn.
    pub samples: u64,
    /// The CPU time of them all.
    pub cpu_time: Duration,
    /// The covariance of their plain means, times their number. With m observables, row `m * i + k` is
    /// observable `k` at size `i`. It leaves out the sizes that fewer than two samples have reached.
    pub covariance: Vec<Vec<f64>>,
}

impl Series {
    /// The groups, by ascending largest size.
    pub fn groups(&self) -> Vec<Group> {
        let m = self.observables.len();
        let covariances: Vec<Vec<Vec<f64>>> = if self.sampling() == Sampling::Coupled {
            let combination = Combination::new(self);
            let of_group = |level| {
                let (width, lower) = combination.spread(level);
                square(width, |a, b| lower[triangle(a.max(b)) + a.min(b)])
            };
            (0..self.tallies.len()).map(of_group).collect()
        } else {
            let estimates = self.estimates();
            let of_group = |tally: &Tally| {
                let known: Vec<usize> =
                    tally.sizes.iter().filter_map(|size| estimates.sizes.binary_search(size).ok()).collect();
                let place = |value: usize| (known[value / m], value % m);
                square(known.len() * m, |a, b| {
                    estimates.covariance(place(a), place(b)) * tally.sums.drawn as f64
                })
            };
            self.tallies.iter().map(of_group).collect()
        };
        let groups = self.tallies.iter().zip(covariances).map(|(tally, covariance)| Group {
            sizes: tally.sizes.clone(),
            samples: tally.sums.drawn,
            cpu_time: Duration::from_micros(tally.cpu_microseconds),
            covariance,
        });
        groups.collect()
    }
}

fn square(order: usize, entry: impl Fn(usize, usize) -> f64) -> Vec<Vec<f64>> {
    (0..order).map(|a| (0..order).map(|b| entry(a, b)).collect()).collect()
}
