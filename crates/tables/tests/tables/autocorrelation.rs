//! The errors of Markov chains, against autoregressive series whose autocorrelation time is known.

use scalefit_tables::Table;

use crate::{codes, normals, npy, table};

/// A stationary AR(1) series with unit variance and the integrated autocorrelation time `time`.
pub(crate) fn chain(time: f64, seed: u64) -> impl FnMut() -> f64 {
    let memory = (2.0 * time - 1.0) / (2.0 * time + 1.0);
    let mut normal = normals(seed);
    let mut value = normal();
    move || {
        value = memory * value + (1.0 - memory * memory).sqrt() * normal();
        value
    }
}

/// Independent trials, each under a size of its own, of two observables whose true means are zero.
fn trials<F: FnMut() -> [f64; 2]>(count: u64, length: u64, start: impl Fn(u64) -> F) -> Table {
    let mut data = Vec::new();
    for trial in 1..=count {
        let mut sample = start(trial);
        for _ in 0..length {
            let [a, b] = sample();
            data.extend([trial as f64, a, b].map(f64::to_le_bytes).as_flattened());
        }
    }
    table(npy("'<f8'", false, &format!("({}, 3)", count * length), data))
}

fn two_chains(time: f64) -> impl Fn(u64) -> Box<dyn FnMut() -> [f64; 2]> {
    move |trial| {
        let (mut first, mut second) = (chain(time, 2 * trial), chain(time, 2 * trial + 1));
        Box::new(move || [first(), second()])
    }
}

fn average(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The mean square of the combination's true error over its claimed one must be 1, within 3.5σ.
#[track_caller]
fn assert_honest(table: &Table, weights: [f64; 2]) {
    let data = &table.dataset;
    let score = |(i, means): (usize, &Vec<f64>)| {
        let pairs = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let variance: f64 =
            pairs.iter().map(|&(k, l)| weights[k] * weights[l] * data.covariance((i, k), (i, l))).sum();
        (weights[0] * means[0] + weights[1] * means[1]).powi(2) / variance
    };
    let mean_square = average(data.means().iter().enumerate().map(score));
    let sigma = (2.0 / data.sizes().len() as f64).sqrt();
    assert!((mean_square - 1.0).abs() < 3.5 * sigma, "{mean_square} ± {sigma}");
}

#[test]
fn errors_and_times_are_right_for_a_known_memory() {
    for (time, length) in [(0.5, 1000), (1.0, 2000), (4.0, 4000), (12.0, 10_000)] {
        let table = trials(300, length, two_chains(time));
        assert_honest(&table, [1.0, 0.0]);
        assert_honest(&table, [0.0, 1.0]);

        let times = || table.chains.iter().map(|chain| chain.times[0] / time);
        let mean = average(times());
        let sigma = (average(times().map(|ratio| (ratio - mean).powi(2))) / 300.0).sqrt();
        // Few bins are made up for on the side of larger errors, by up to 2 parts in 16.
        assert!((1.0 - 3.5 * sigma..1.125 + 3.5 * sigma).contains(&mean), "τ = {time}: {mean} ± {sigma}");
        let flagged = table.chains.iter().filter(|chain| chain.too_short).count();
        assert!(flagged < 15, "τ = {time}: {flagged} of 300 long chains are called short");
    }
}

#[test]
fn independent_samples_are_mostly_left_unbinned() {
    let table = trials(300, 1000, two_chains(0.5));
    let unbinned = table.chains.iter().filter(|chain| chain.bin_length == 1).count();
    assert!(unbinned > 255, "{unbinned} of 300");
}

#[test]
fn a_slow_mode_hidden_between_two_collinear_observables_is_found() {
    let table = trials(200, 10_000, |trial| {
        let (mut fast, mut slow) = (chain(0.5, 2 * trial), chain(10.0, 2 * trial + 1));
        move || {
            let shared = fast();
            [shared, shared + 0.01 * slow()]
        }
    });
    assert_honest(&table, [1.0, -1.0]);
    assert!(average(table.chains.iter().map(|chain| chain.times[1])) < 0.6);
    assert!(average(table.chains.iter().map(|chain| chain.slowest_time)) > 9.0);
}

#[test]
fn a_weak_slow_mode_under_fast_noise_is_found() {
    let table = trials(200, 20_000, |trial| {
        let (mut fast, mut slow) = (chain(0.5, 2 * trial), chain(40.0, 2 * trial + 1));
        move || [fast() + 0.2 * slow(), fast()]
    });
    assert_honest(&table, [1.0, 0.0]);
}

#[test]
fn a_chain_of_a_few_autocorrelation_times_is_called_too_short() {
    let table = trials(100, 1000, two_chains(50.0));
    assert!(table.chains.iter().all(|chain| chain.too_short));
    assert_eq!(codes(&table), ["series_too_short"]);
}
