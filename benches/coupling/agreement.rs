//! Many short coupled runs against one long independent run. Short runs would show a bias from fitted weights.

use anyhow::{Result, ensure};
use scalefit::models::Coastline;
use scalefit::{Campaign, Estimates};

use crate::HURSTS;

const RUNS: u64 = 200;
const SIZES: [u64; 8] = [8, 16, 32, 64, 128, 256, 512, 1024];
const COUNTS: [u64; 8] = [2000, 2000, 1000, 700, 400, 300, 200, 200];
/// In σ. By chance, one of the 200 checks would exceed it about once in 700 times.
const TOLERANCE: f64 = 4.5;

pub fn print() -> Result<()> {
    println!(
        "| H | Means: RMS difference | Largest | Scatter / error: means | Ratios of N to N/4 |\n|---|---|---|---|---|"
    );
    for hurst in HURSTS {
        let model = Coastline::new(hurst)?;
        let run = |model: Coastline, seed, counts: &[u64]| -> Result<Estimates> {
            Ok(Campaign::new(seed).threads(1).series_with_counts(model, &SIZES, counts)?.simulate()?.series()
                [0]
            .estimates())
        };
        let independent = run(model.clone(), 0, &COUNTS.map(|count| RUNS * count))?;
        let runs =
            (1..=RUNS).map(|seed| run(model.clone().coupled(), seed, &COUNTS)).collect::<Result<Vec<_>>>()?;

        let (mut pulls, mut of_means, mut of_ratios) = (Vec::new(), Vec::new(), Vec::new());
        for (i, k) in (0..SIZES.len()).flat_map(|i| (0..3).map(move |k| (i, k))) {
            let found = Scatter::of(&runs, |run| (run.means[i][k], run.error(i, k).powi(2)));
            let sigma = (found.variance / RUNS as f64 + independent.error(i, k).powi(2)).sqrt();
            pulls.push((found.mean - independent.means[i][k]) / sigma);
            of_means.push(found.over_error());
            if let Some(j) = SIZES.iter().position(|&size| 4 * size == SIZES[i]) {
                of_ratios.push(Scatter::of(&runs, |run| log_ratio(run, (i, k), (j, k))).over_error());
            }
        }
        let rms = (pulls.iter().map(|pull| pull * pull).sum::<f64>() / pulls.len() as f64).sqrt();
        let largest = pulls.iter().fold(0.0, |most, pull| pull.abs().max(most));
        println!("| {hurst} | {rms:.2} σ | {largest:.2} σ | {} | {} |", span(&of_means), span(&of_ratios));
        ensure!(largest < TOLERANCE, "the coupled means are off");
        let is_honest = |ratio: &f64| (ratio - 1.0).abs() < TOLERANCE / (2.0 * RUNS as f64).sqrt();
        ensure!(of_means.iter().chain(&of_ratios).all(is_honest), "the coupled errors are off");
    }
    Ok(())
}

/// The logarithm of the ratio of two means, and its variance.
fn log_ratio(run: &Estimates, a: (usize, usize), b: (usize, usize)) -> (f64, f64) {
    let mean = |(i, k): (usize, usize)| run.means[i][k];
    let relative = |a, b| run.covariance(a, b) / mean(a) / mean(b);
    ((mean(a) / mean(b)).ln(), relative(a, a) + relative(b, b) - 2.0 * relative(a, b))
}

struct Scatter {
    mean: f64,
    variance: f64,
    quoted_variance: f64,
}

impl Scatter {
    /// `quantity` gives a run's value and the variance that it quotes.
    fn of(runs: &[Estimates], quantity: impl Fn(&Estimates) -> (f64, f64)) -> Self {
        let (values, quoted): (Vec<f64>, Vec<f64>) = runs.iter().map(quantity).unzip();
        let count = runs.len() as f64;
        let mean = values.iter().sum::<f64>() / count;
        let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
        Self { mean, variance, quoted_variance: quoted.iter().sum::<f64>() / count }
    }

    fn over_error(&self) -> f64 {
        (self.variance / self.quoted_variance).sqrt()
    }
}

/// The mean, the least and the greatest.
fn span(values: &[f64]) -> String {
    let (low, high) = values.iter().fold((f64::MAX, f64::MIN), |(low, high), &x| (low.min(x), high.max(x)));
    format!("{:.2} ({low:.2}–{high:.2})", values.iter().sum::<f64>() / values.len() as f64)
}
