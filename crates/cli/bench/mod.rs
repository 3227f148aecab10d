//! Speed as ratios. Two workloads take turns, so that a machine's changing load weighs on both alike.

mod contests;
mod single_steps;

use std::time::{Duration, Instant};

use scalefit_engine::{Campaign, Error};
use serde::Serialize;

pub(crate) use contests::contests;

/// Makes a campaign from a seed and a number of samples.
type Workload = Box<dyn Fn(u64, u64) -> Result<Campaign, Error>>;

pub(crate) struct Contest {
    name: String,
    sides: [Workload; 2],
    /// The length of a turn, relative to the usual one.
    stretch: u32,
}

#[derive(Serialize)]
pub(crate) struct Comparison {
    pub name: String,
    /// For one sample of each side: the median over the rounds.
    pub seconds: [f64; 2],
    /// The median over the rounds of the first side's time over the second's.
    pub ratio: f64,
    /// The least and greatest ratio of a round.
    pub range: [f64; 2],
}

impl Contest {
    pub(crate) fn measure(self, rounds: u32, turn: Duration) -> Result<Comparison, Error> {
        let [first, second] = &self.sides;
        let counts = [samples_in(turn * self.stretch, first)?, samples_in(turn * self.stretch, second)?];
        let mut times = Vec::new();
        // Each round has its own seed: a CPU would learn the branches of repeated samples.
        for seed in 1..=u64::from(rounds) {
            times.push([seconds_each(first, seed, counts[0])?, seconds_each(second, seed, counts[1])?]);
        }
        let spread = |value: fn(&[f64; 2]) -> f64| {
            let mut values: Vec<_> = times.iter().map(value).collect();
            values.sort_by(f64::total_cmp);
            let last = values.len() - 1;
            (values[last / 2].midpoint(values[last.div_ceil(2)]), [values[0], values[last]])
        };
        let (ratio, range) = spread(|[first, second]| first / second);
        Ok(Comparison {
            name: self.name,
            seconds: [spread(|time| time[0]).0, spread(|time| time[1]).0],
            ratio,
            range,
        })
    }
}

fn seconds_each(workload: &Workload, seed: u64, count: u64) -> Result<f64, Error> {
    let campaign = workload(seed, count)?;
    let start = Instant::now();
    campaign.simulate()?;
    Ok(start.elapsed().as_secs_f64() / count as f64)
}

/// How many samples fill a turn. The trials also warm the caches.
fn samples_in(turn: Duration, workload: &Workload) -> Result<u64, Error> {
    let mut count = 2;
    loop {
        let fitting = (turn.as_secs_f64() / seconds_each(workload, 0, count)?) as u64;
        if fitting <= 4 * count {
            return Ok(fitting.max(2));
        }
        count *= 4;
    }
}
