//! The hull's covariance between all observables and sizes, against two estimates that do not rely on it.

use scalefit::models::Hull;
use scalefit::{Campaign, Estimates, Model, Samples, Sampling, Stream};

const SIZES: [u64; 4] = [4, 8, 16, 32];
const RUNS: u64 = 400;
const BATCHES: u64 = 64;
const PER_ITEM: u64 = 64;

/// Small items fill every batch in a short run.
struct SmallItems(Hull);

impl Model for SmallItems {
    type Value = u64;

    fn name(&self) -> String {
        self.0.name()
    }

    fn observables(&self) -> Vec<String> {
        self.0.observables()
    }

    fn sampling(&self) -> Sampling {
        self.0.sampling()
    }

    fn samples_per_item(&self, _: u64) -> u64 {
        PER_ITEM
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        self.0.sample(sizes, count, stream, samples);
    }
}

#[test]
fn it_agrees_with_the_jackknife_and_with_the_scatter_of_independent_runs() {
    // Half the batches get two items and half get one.
    let run = |seed| {
        Campaign::new(seed).series(SmallItems(Hull::new()), &SIZES, PER_ITEM * BATCHES * 3 / 2)?.simulate()
    };
    let runs: Vec<_> = (0..RUNS).map(|seed| run(seed).unwrap()).collect();
    let (direct, jackknife): (Vec<_>, Vec<_>) =
        runs.iter().map(|run| (run.series()[0].estimates(), run.series()[0].jackknife())).unzip();
    let average =
        |all: &[Estimates], of: &dyn Fn(&Estimates) -> f64| all.iter().map(of).sum::<f64>() / RUNS as f64;
    let covariance = |all, a, b| average(all, &|run| run.covariance(a, b));

    let places = || (0..SIZES.len()).flat_map(|size| (0..3).map(move |observable| (size, observable)));
    let (mut worst_scatter, mut worst_jackknife, mut strongest_between_sizes) = (0f64, 0f64, 0f64);
    for (a, b) in places().flat_map(|a| places().map(move |b| (a, b))) {
        let claimed = covariance(&direct, a, b);
        let [mean_a, mean_b] = [a, b].map(|(i, k)| average(&direct, &|run| run.means[i][k]));
        let scatter =
            average(&direct, &|run| (run.means[a.0][a.1] - mean_a) * (run.means[b.0][b.1] - mean_b));
        let sigma = ((covariance(&direct, a, a) * covariance(&direct, b, b) + claimed * claimed)
            / RUNS as f64)
            .sqrt();
        // Batches of two sizes count as 0.9 times as many equal ones.
        let jackknife_sigma = sigma / (0.9 * BATCHES as f64).sqrt();
        worst_scatter = worst_scatter.max((scatter - claimed).abs() / sigma);
        worst_jackknife =
            worst_jackknife.max((covariance(&jackknife, a, b) - claimed).abs() / jackknife_sigma);
        if a.0 != b.0 {
            strongest_between_sizes = strongest_between_sizes.max(claimed / sigma);
        }
    }
    println!(
        "scatter {worst_scatter:.2} σ, jackknife {worst_jackknife:.2} σ, signal {strongest_between_sizes:.1} σ"
    );
    assert!(worst_scatter < 4.0 && worst_jackknife < 4.0);
    assert!(strongest_between_sizes > 6.0, "leaving out the covariance between sizes must fail this test");
}
