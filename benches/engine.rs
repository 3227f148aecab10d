//! What the engine itself costs: adding up samples, and merging shards.
//!
//!     cargo bench --bench engine

mod heap;

use std::path::PathBuf;
use std::time::Instant;

use scalefit::models::{Coastline, Hull};
use scalefit::rand::SeedableRng;
use scalefit::{Campaign, Model, Samples, Sampling, Shard, Stream};

const SHARDS: u32 = 1000;

/// One real work item, pushed again and again, so that only pushing and adding up are left to time.
#[derive(Clone)]
struct Replay {
    item: Samples<u64>,
    count: u64,
    sampling: Sampling,
}

impl Replay {
    fn of(model: &impl Model<Value = u64>, sizes: &[u64], count: u64) -> Self {
        let mut item = Samples::default();
        model.sample(sizes, count, &mut Stream::seed_from_u64(1), &mut item);
        Self { item, count, sampling: model.sampling() }
    }
}

impl Model for Replay {
    type Value = u64;

    fn name(&self) -> String {
        "replay".into()
    }

    fn observables(&self) -> Vec<String> {
        Hull::new().observables()
    }

    fn sampling(&self) -> Sampling {
        self.sampling
    }

    fn samples_per_item(&self, _: u64) -> u64 {
        self.count
    }

    fn sample(&self, _: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<u64>) {
        assert_eq!(count, self.count);
        for sample in self.item.iter() {
            // A model with one size pushes an array, whose copy needs no call.
            match sample {
                &[a, b, c] => samples.push(&[a, b, c]),
                _ => samples.push(sample),
            }
        }
    }
}

/// CPU nanoseconds a sample on one thread, in the fastest of five campaigns.
fn cost(model: impl Model + Send + 'static, sizes: &[u64], items: u64) -> f64 {
    let samples = items * model.samples_per_item(sizes[sizes.len() - 1]);
    let campaign = Campaign::new(1).series(model, sizes, samples).unwrap().threads(1);
    let fastest = (0..5).map(|_| campaign.simulate().unwrap().cpu_time()).min().unwrap();
    fastest.as_nanos() as f64 / samples as f64
}

fn accumulation(name: &str, model: impl Model<Value = u64> + Send + 'static, sizes: &[u64]) {
    let replay = Replay::of(&model, sizes, model.samples_per_item(sizes[sizes.len() - 1]));
    let (whole, adding) = (cost(model, sizes, 10), cost(replay, sizes, 200));
    println!("{name:<26} {whole:>9.1} {adding:>9.1} {:>8.1}%", 100.0 * adding / whole);
}

fn merging(name: &str, model: &impl Model<Value = u64>, sizes: &[u64]) {
    // Many items a shard fill its batches, so that the files are as large as a long run's.
    const ITEMS: u64 = 64;
    let nested = model.sampling() == Sampling::Nested;
    let replay = Replay::of(model, if nested { sizes } else { &sizes[..1] }, 16);
    let samples = 16 * ITEMS * u64::from(SHARDS);
    let campaign = Campaign::new(1).series(replay, sizes, samples).unwrap().threads(1);
    let (folder, out) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    for index in 0..SHARDS {
        campaign.clone().shard(Shard::new(index, SHARDS).unwrap()).simulate_in(&folder, drop).unwrap();
    }
    for count in [SHARDS / 100, SHARDS] {
        let file = |index| folder.path().join(format!("shard-{index}-of-{SHARDS}.json"));
        let files: Vec<PathBuf> = (0..count).map(file).collect();
        let megabytes = files.iter().map(|file| file.metadata().unwrap().len()).sum::<u64>() as f64 / 1e6;
        let start = Instant::now();
        let peak = heap::peak_of(|| {
            drop(scalefit::engine::merge(&files, &out.path().join(count.to_string())).unwrap())
        });
        let (seconds, peak) = (start.elapsed().as_secs_f64(), peak as f64 / 1e6);
        println!("{name:<26} {count:>9} {megabytes:>9.1} {seconds:>9.2} {peak:>9.2}");
    }
}

/// Distinct sizes from 64 to 4096, evenly spaced on a logarithmic scale.
fn ladder(count: u32) -> Vec<u64> {
    (0..count).map(|k| (64.0 * 64f64.powf(f64::from(k) / f64::from(count - 1))).round() as u64).collect()
}

fn main() {
    let (coastline, hull) = (|| Coastline::new(0.5).unwrap(), Hull::new);
    println!("{:<26} {:>9} {:>9} {:>9}", "ns a sample", "whole", "adding", "share");
    accumulation("coastline, N = 16", coastline(), &[16]);
    accumulation("coastline, N = 128", coastline(), &[128]);
    accumulation("hull, 13 sizes to 4096", hull(), &ladder(13));
    accumulation("hull, 60 sizes to 4096", hull(), &ladder(60));

    println!("\n{:<26} {:>9} {:>9} {:>9} {:>9}", "merging", "shards", "files, MB", "seconds", "heap, MB");
    merging("coastline, 13 sizes", &coastline(), &ladder(13));
    merging("hull, 60 sizes", &hull(), &ladder(60));
}
