//! The exponent of the share of nested samples that reach each size.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{Survival, Uncertainty};

use crate::dataset;
use crate::synthetic::{ladder, normal};

/// A share N^-0.25 (1 + 0.5 / N) of the samples reaches the size N.
fn survival(sizes: &[f64], started: u64, seed: u64) -> Survival {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let (mut alive, mut share) = (started as f64, 1.0);
    let mut step = |size: &f64| {
        let chance = size.powf(-0.25) * (1.0 + 0.5 / size) / share;
        share *= chance;
        alive = (alive * chance + (alive * chance * (1.0 - chance)).sqrt() * normal(&mut random)).round();
        alive as u64
    };
    let reached = sizes.iter().map(&mut step).collect();
    let data = dataset(sizes, vec![vec![1.0]; sizes.len()], Uncertainty::Exact);
    data.with_samples(reached).unwrap().with_started(started).survival().unwrap()
}

#[test]
fn the_interval_for_gamma_holds_the_truth() {
    for (sizes, started, widest) in
        [(ladder(8.0, 4096.0, 28), 1_000_000, 0.012), (vec![8.0, 16.0, 32.0], 30_000_000, 0.3)]
    {
        let intervals: Vec<_> =
            (0..6).map(|seed| survival(&sizes, started, seed).gamma.unwrap().interval).collect();
        let held = intervals.iter().filter(|[low, high]| (low..high).contains(&&0.25)).count();
        // 5.7 of 6, less two standard deviations.
        assert!(held >= 5, "{held}");
        assert!(
            intervals.iter().filter(|[low, high]| high - low < 2.0 * widest).count() >= 3,
            "{intervals:?}"
        );
    }
}

#[test]
fn too_few_sizes_or_samples_give_shares_without_an_exponent() {
    let two = survival(&[8.0, 16.0], 1_000_000, 1);
    assert!(two.gamma.is_none() && (two.shares[1] - 0.5156).abs() < 0.002);
    assert!(survival(&ladder(8.0, 512.0, 7), 40, 1).gamma.is_none());
}
