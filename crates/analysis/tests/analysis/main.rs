//! The analysis, through its public interface.

mod assumptions;
mod bad_input;
mod correlated;
mod coverage;
mod false_errors;
mod invariance;
mod joint;
mod reference;
mod rivals;
mod scan;
mod survival;
mod synthetic;
mod together;
mod verdicts;

use proptest::test_runner::{Config, RngSeed};
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{
    Analysis, Dataset, Exponent, Options, Uncertainty, WarningCode, WindowRule, analyze,
};

use crate::synthetic::normal;

fn default_analysis(data: &Dataset) -> Analysis {
    analyze(data, &Options::default()).unwrap()
}

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

fn fixed_from(min_size: f64) -> Options {
    options(|options| (options.window, options.min_size) = (WindowRule::Fixed, Some(min_size)))
}

fn holds(exponent: &Exponent, truth: f64) -> bool {
    (exponent.interval[0]..=exponent.interval[1]).contains(&truth)
}

fn warning(analysis: &Analysis, code: WarningCode) -> Option<&str> {
    analysis.warnings.iter().find(|warning| warning.code == code).map(|warning| warning.message.as_str())
}

fn note(analysis: &Analysis, code: WarningCode) -> Option<&str> {
    analysis.notes.iter().find(|note| note.code == code).map(|note| note.message.as_str())
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Observables named L1, L2, ...
fn dataset(sizes: &[f64], means: Vec<Vec<f64>>, uncertainty: Uncertainty) -> Dataset {
    let names = (1..=means[0].len()).map(|k| format!("L{k}")).collect();
    Dataset::new("test", names, sizes.to_vec(), means, uncertainty).unwrap()
}

/// The values of `row` without noise, with errors of the given relative size, or as exact data if that is 0.
fn tabulate(sizes: &[f64], relative_error: f64, row: impl Fn(f64) -> Vec<f64>) -> Dataset {
    let means: Vec<Vec<f64>> = sizes.iter().map(|&size| row(size)).collect();
    let errors =
        means.iter().map(|row| row.iter().map(|mean| relative_error * mean.abs()).collect()).collect();
    dataset(sizes, means, if relative_error > 0.0 { Uncertainty::Errors(errors) } else { Uncertainty::Exact })
}

/// `data` with noise of the size of its errors, of which the observables share the part `correlation`.
fn with_noise(data: &Dataset, correlation: f64, seed: u64) -> Dataset {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let noisy = |(means, errors): (&Vec<f64>, Vec<f64>)| {
        let shared = correlation.sqrt() * normal(&mut random);
        let noise = |(mean, error): (&f64, f64)| {
            mean + error * (shared + (1.0 - correlation).sqrt() * normal(&mut random))
        };
        means.iter().zip(errors).map(noise).collect()
    };
    let means = data.means().iter().zip(data.errors().unwrap()).map(noisy).collect();
    dataset(data.sizes(), means, data.uncertainty().clone())
}
