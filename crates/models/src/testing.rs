//! What the tests of both models share.

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use scalefit_engine::{Model, Samples, Stream};
use serde_json::Value;

use crate::Implementation;

pub(crate) const FAST_PATHS: [Implementation; 3] =
    [Implementation::Portable, Implementation::Avx2, Implementation::Fastest];

pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2008), failure_persistence: None, ..Config::default() }
}

fn reference_text(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/reference/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// One list of an independent implementation's answers.
pub(crate) fn reference_list(file: &str, key: &str) -> Vec<Value> {
    let list = serde_json::from_str::<Value>(&reference_text(file)).unwrap()[key].as_array().unwrap().clone();
    assert!(!list.is_empty());
    list
}

pub(crate) fn lengths(case: &Value, prefix: &str) -> [u64; 3] {
    ["L1", "L2", "L3"].map(|name| case[format!("{prefix}{name}")].as_u64().unwrap())
}

/// A string of + and − as `true` and `false`.
pub(crate) fn signs(text: &Value) -> Vec<bool> {
    text.as_str().unwrap().chars().map(|sign| sign == '+').collect()
}

pub(crate) fn sorted(samples: &Samples<u64>) -> Vec<Vec<u64>> {
    let mut rows: Vec<_> = samples.iter().map(<[u64]>::to_vec).collect();
    rows.sort();
    rows
}

/// The samples from one stream, drawn in calls of these counts.
pub(crate) fn draw(
    model: &impl Model<Value = u64>,
    sizes: &[u64],
    counts: &[u64],
    seed: u64,
) -> Vec<Vec<u64>> {
    let (mut stream, mut samples) = (Stream::seed_from_u64(seed), Samples::default());
    counts.iter().for_each(|&count| model.sample(sizes, count, &mut stream, &mut samples));
    sorted(&samples)
}

/// A row of Monte-Carlo means from an independent implementation.
pub(crate) struct ReferenceMeans {
    pub hurst: Option<f64>,
    pub size: u64,
    means_and_errors: Vec<f64>,
}

impl ReferenceMeans {
    pub(crate) fn of(model: &str) -> Vec<Self> {
        let parse = |line: &str| {
            let cells: Vec<_> = line.split(',').collect();
            let means_and_errors = cells[4..].iter().map(|cell| cell.parse().unwrap()).collect();
            Self { hurst: cells[1].parse().ok(), size: cells[2].parse().unwrap(), means_and_errors }
        };
        let rows: Vec<_> =
            reference_text("means.csv").lines().filter(|line| line.starts_with(model)).map(parse).collect();
        assert!(!rows.is_empty());
        rows
    }

    pub(crate) fn assert_within_four_sigma(&self, samples: &[&[u64]]) {
        let count = samples.len() as f64;
        for (observable, expected) in self.means_and_errors.chunks(2).enumerate() {
            let values = || samples.iter().map(|sample| sample[observable] as f64);
            let mean = values().sum::<f64>() / count;
            let variance = values().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0) / count;
            let pull = (mean - expected[0]) / (variance + expected[1].powi(2)).sqrt();
            assert!(
                pull.abs() < 4.0,
                "L{} at N = {}, H = {:?}: {pull:.1}σ",
                observable + 1,
                self.size,
                self.hurst
            );
        }
    }
}
