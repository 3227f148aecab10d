use tempfile::tempdir;

use super::*;

const COUPLED: Walk = WALKS[2];

fn estimates(model: impl Model + Send + 'static, seed: u64, sizes: &[u64], counts: &[u64]) -> Estimates {
    let campaign = Campaign::new(seed).threads(1).series_with_counts(model, sizes, counts).unwrap();
    campaign.simulate().unwrap().series()[0].estimates()
}

/// At the size N, the N-th power of a uniform number that all sizes of one parity share; and a constant.
///
/// Its sizes go together closely but far from linearly, which is the worst case for fitted weights.
struct Powers;

impl Model for Powers {
    type Value = f64;

    fn name(&self) -> String {
        "powers".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["power".into(), "constant".into()]
    }

    fn sampling(&self) -> Sampling {
        Sampling::Coupled
    }

    fn chain_of(&self, size: u64) -> u64 {
        size % 2
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<f64>) {
        for _ in 0..count {
            let uniform: f64 = stream.random();
            samples.push(&Vec::from_iter(sizes.iter().flat_map(|&size| [uniform.powi(size as i32), 0.1])));
        }
    }
}

#[test]
fn the_covariance_is_the_least_that_the_groups_allow() {
    let found = estimates(COUPLED, 1, &SIZES, &[60_000, 20_000, 10_000]);
    assert_eq!((&found.samples[..], found.started), (&[90_000, 30_000, 10_000][..], None));
    // The walk's steps are independent, so each stretch is best measured by all the samples that walk it.
    let stretches = [2.0 / 90_000.0, 2.0 / 30_000.0, 4.0 / 10_000.0];
    for (i, j) in [(0, 0), (0, 1), (0, 2), (1, 1), (1, 2), (2, 2)] {
        let least = stretches[..=i].iter().sum::<f64>() / 12.0;
        let sigma = found.error(i, 0) * found.error(j, 0) * (2.0 / found.samples[j] as f64).sqrt();
        assert!((found.covariance((i, 0), (j, 0)) - least).abs() < 4.0 * sigma, "sizes {i} and {j}");
    }
}

/// Weights fitted to these same 42 samples would bias the mean by 6σ of this test, and its variance by a quarter.
#[test]
fn few_samples_give_unbiased_means_and_honest_errors() {
    const RUNS: u64 = 1000;
    let run = |seed| {
        let found = estimates(Powers, seed, &[15, 17], &[1000, 42]);
        (found.means[1][0] - 1.0 / 18.0, found.error(1, 0).powi(2))
    };
    let runs = Vec::from_iter((0..RUNS).map(run));
    let assert_averages_zero = |values: Vec<f64>| {
        let pull = values.iter().sum::<f64>() / values.iter().map(|value| value * value).sum::<f64>().sqrt();
        assert!(pull.abs() < 3.5, "{pull}σ");
    };
    assert_averages_zero(runs.iter().map(|&(miss, _)| miss).collect());
    assert_averages_zero(runs.iter().map(|&(miss, variance)| miss * miss - variance).collect());
    let plain_variance = (1.0 / 35.0 - 1.0 / 324.0) / 42.0;
    assert!(runs.iter().map(|&(_, variance)| variance).sum::<f64>() < 0.2 * plain_variance * RUNS as f64);
}

#[test]
fn chains_are_independent_and_a_constant_stays_exact() {
    let found = estimates(Powers, 1, &[1, 2, 3, 4, 5], &[4000, 3000, 2000, 1000, 500]);
    assert_eq!(found.samples, [6500, 4000, 2500, 1000, 500]);
    for (i, &size) in found.sizes.iter().enumerate() {
        assert!((found.means[i][0] - 1.0 / (size + 1) as f64).abs() < 4.0 * found.error(i, 0));
        assert_eq!((found.means[i][1], found.error(i, 1)), (0.1, 0.0));
        assert!((0..i).all(|j| (found.covariance((i, 0), (j, 0)) == 0.0) == ((i + j) % 2 == 1)));
    }
}

#[test]
fn a_size_that_one_sample_reached_is_left_out_and_the_sample_kept() {
    let found = estimates(Powers, 1, &[1, 2, 3, 5], &[1, 1, 1, 1]);
    assert_eq!((&found.sizes[..], &found.samples[..]), (&[1, 3][..], &[3, 2][..]));
    assert!(found.error(0, 0) > 0.0 && found.error(1, 0) > 0.0);
}

#[test]
fn the_jackknife_agrees_with_the_direct_errors() {
    let campaign = Campaign::new(1).series_with_counts(COUPLED, &SIZES, &[20_000, 2000, 100]).unwrap();
    let [direct, jackknife] = numbers(&campaign.simulate().unwrap()).remove(0);
    assert_eq!(jackknife.means, direct.means[..2], "the last size has 15 batches");
    for (size, observable) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let excess = jackknife.error(size, observable) / direct.error(size, observable) - 1.0;
        assert!(excess != 0.0 && excess.abs() < 4.0 / (2.0 * 63.0_f64).sqrt(), "{excess}");
    }
}

#[test]
fn a_chain_grows_at_its_large_end_only() {
    let folder = tempdir().unwrap();
    let campaign =
        |sizes: &[u64], counts: &[u64]| Campaign::new(1).series_with_counts(COUPLED, sizes, counts).unwrap();
    campaign(&[2, 4], &[300, 101]).simulate_in(&folder, drop).unwrap();
    let grown = campaign(&[2, 4, 8], &[300, 250, 99]);
    grown.simulate_in(&folder, drop).unwrap();
    assert_eq!(load(&[&folder]), numbers(&grown.simulate().unwrap()));
    for sizes in [&[1, 2, 4, 8][..], &[4, 8], &[2, 3, 4]] {
        let changed = campaign(sizes, &vec![500; sizes.len()]);
        assert_refused(changed.simulate_in(&folder, drop), "A chain can change only at its large end");
    }
    assert_refused(WALKS[0].run_shard(folder.path(), 100, 0, 1), "the sizes of \"walk\" are coupled");
}

#[test]
fn a_chain_beyond_the_limit_is_refused() {
    let sizes = Vec::from_iter(1..=101);
    assert_refused(Campaign::new(1).series(COUPLED, &sizes, 1), "couples more than 100 sizes");
    assert!(Campaign::new(1).series(Powers, &sizes, 1).is_ok());
}

/// Says that it is coupled, and records only its first size.
struct Forgetful;

impl Model for Forgetful {
    type Value = u64;

    fn name(&self) -> String {
        "forgetful".into()
    }

    fn observables(&self) -> Vec<String> {
        vec!["x".into()]
    }

    fn sampling(&self) -> Sampling {
        Sampling::Coupled
    }

    fn sample(&self, _: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<u64>) {
        (0..count).for_each(|_| samples.push(&[1]));
    }
}

#[test]
fn a_coupled_sample_may_not_stop_early() {
    assert_refused(
        Campaign::new(1).series(Forgetful, &[1, 2], 5).unwrap().simulate(),
        "at each of these 2 sizes",
    );
}
