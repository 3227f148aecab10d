use std::sync::{Arc, Mutex};

use super::*;

/// A walk that keeps a copy of every sample.
struct Recorded(Walk, Arc<Mutex<Vec<Vec<f64>>>>);

impl Model for Recorded {
    type Value = f64;

    fn name(&self) -> String {
        self.0.name()
    }

    fn observables(&self) -> Vec<String> {
        self.0.observables()
    }

    fn sampling(&self) -> Sampling {
        self.0.sampling()
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        self.0.sample(sizes, count, stream, samples);
        self.1.lock().unwrap().extend(samples.iter().map(<[f64]>::to_vec));
    }
}

#[test]
fn covariances_follow_their_definition() {
    for (walk, sizes, lost_to_the_mean) in [(WALKS[0], &SIZES[..1], 1.0), (WALKS[1], &SIZES[..], 0.0)] {
        let record = Arc::default();
        let run =
            Campaign::new(1).series(Recorded(walk, Arc::clone(&record)), sizes, 5000).unwrap().simulate();
        let (estimates, samples) = (run.unwrap().series()[0].estimates(), record.lock().unwrap());
        let having = |value: usize| samples.iter().filter(move |sample| sample.len() > value);
        let count = |value| having(value).count() as f64;
        let mean = |value| having(value).map(|sample| sample[value]).sum::<f64>() / count(value);
        for b in 0..2 * sizes.len() {
            assert_eq!(estimates.samples[b / 2] as f64, count(b));
            assert!((estimates.means[b / 2][b % 2] - mean(b)).abs() < 1e-13);
            for a in 0..=b {
                let (mean_a, mean_b) = (mean(a), mean(b));
                let sum: f64 = having(b).map(|sample| (sample[a] - mean_a) * (sample[b] - mean_b)).sum();
                let expected = sum / (count(a) - lost_to_the_mean) / count(b);
                assert!((estimates.covariance((a / 2, a % 2), (b / 2, b % 2)) / expected - 1.0).abs() < 1e-9);
            }
        }
    }
}

#[test]
fn sizes_that_hardly_any_sample_reaches_are_left_out() {
    let sizes = Vec::from_iter(1..=40);
    let run = Campaign::new(1).series(WALKS[1], &sizes, 100).unwrap().simulate().unwrap();
    let (series, estimates) = (&run.series()[0], run.series()[0].estimates());
    assert_eq!(series.status().last().unwrap().reached, 0);
    assert_eq!(estimates.sizes.len(), series.status().filter(|size| size.reached >= 2).count());
    assert!((0..estimates.sizes.len()).all(|size| estimates.error(size, 1) > 0.0));
}

#[test]
fn groups_give_the_covariance_of_one_sample() {
    for (walk, served) in WALKS.into_iter().zip([&SIZES[2..], &SIZES, &SIZES]) {
        let run = walk.campaign(1, 20_000).simulate().unwrap();
        let group = run.series()[0].groups().pop().unwrap();
        assert_eq!((&group.sizes[..], group.samples), (served, 20_000));
        let reaching = if walk.0 == Sampling::Nested { 0.75_f64.powi(3) } else { 1.0 };
        let x = 2 * served.len() - 2;
        let excess = group.covariance[x][x] * reaching / (8.0 / 12.0) - 1.0;
        assert!(excess.abs() < 4.0 * (2.0 / 20_000.0 / reaching).sqrt(), "{:?}: {excess}", walk.0);
    }
}
