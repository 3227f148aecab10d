//! The engine through its public interface, with a toy model.

mod contract;
mod coupled;
mod description;
mod files;
mod merging;
mod resuming;
mod statistics;

use std::path::Path;

use rand::RngExt;
use scalefit_engine::{Campaign, Error, Estimates, Model, Outcome, Run, Samples, Sampling, Shard, Stream};

/// A real-valued walk that is observed at each size. Nested, it dies before each size one time in four.
#[derive(Clone, Copy)]
struct Walk(Sampling);

const WALKS: [Walk; 3] = [Walk(Sampling::Independent), Walk(Sampling::Nested), Walk(Sampling::Coupled)];
const SIZES: [u64; 3] = [2, 4, 8];

impl Model for Walk {
    type Value = f64;

    fn name(&self) -> String {
        "walk".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["x".into(), "square".into()]
    }

    fn sampling(&self) -> Sampling {
        self.0
    }

    fn samples_per_item(&self, _: u64) -> u64 {
        7
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        for _ in 0..count {
            let (mut x, mut steps, mut sample) = (0.0, 0, Vec::new());
            for &size in sizes {
                if self.0 == Sampling::Nested && stream.random_ratio(1, 4) {
                    break;
                }
                x += (steps..size).map(|_| stream.random::<f64>() - 0.5).sum::<f64>();
                steps = size;
                sample.extend([x, x * x]);
            }
            samples.push(&sample);
        }
    }
}

impl Walk {
    fn campaign(self, seed: u64, samples: u64) -> Campaign {
        Campaign::new(seed).series(self, &SIZES, samples).unwrap().threads(2)
    }

    fn unbroken(self, samples: u64) -> Numbers {
        numbers(&self.campaign(1, samples).threads(1).simulate().unwrap())
    }

    fn run_shard(self, folder: &Path, samples: u64, index: u32, count: u32) -> Result<Outcome, Error> {
        self.campaign(1, samples).shard(Shard::new(index, count).unwrap()).simulate_in(folder, drop)
    }

    fn run_split(self, folder: &Path, samples: u64, count: u32) {
        (0..count).for_each(|index| assert!(self.run_shard(folder, samples, index, count).unwrap().finished));
    }
}

type Numbers = Vec<[Estimates; 2]>;

/// Everything that is derived from the sums and from the batches.
fn numbers(run: &Run) -> Numbers {
    run.series().iter().map(|series| [series.estimates(), series.jackknife()]).collect()
}

/// The numbers of files that are intact and share no samples.
fn load(paths: &[impl AsRef<Path>]) -> Numbers {
    let loaded = Run::load(paths).unwrap();
    assert!(loaded.notices.is_empty(), "{:?}", loaded.notices);
    numbers(&loaded.run)
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T, Error>, expected: &str) {
    let message = outcome.err().expect("it should be refused").to_string();
    assert!(message.contains(expected), "{message}");
}
