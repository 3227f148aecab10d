//! The adaptive scan against S(d) computed plainly on a fine grid.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use scalefit_analysis::{Dataset, Method, analyze, curve};

use crate::synthetic::{Family, ladder};
use crate::{default_analysis, fixed_from, holds, seeded, tabulate, with_noise};

/// The paper's iteration with whole matrices. Returns S and the coefficients.
fn plain_fit(data: &Dataset, d: f64) -> (f64, DVector<f64>) {
    let (n, m) = (data.sizes().len(), data.observables().len());
    let means = DMatrix::from_fn(n, m, |i, k| data.means()[i][k]);
    let power = DVector::from_fn(n, |i, _| data.sizes()[i].powf(d));
    let mut covariance = DMatrix::from_diagonal(&power.map(|x| x * x));
    let mut fit = (0.0, DVector::zeros(m));
    for _ in 0..12 {
        let whiten = covariance.cholesky().unwrap().l().try_inverse().unwrap();
        let c = (&whiten * &means).svd(true, true).solve(&(&whiten * &power), 0.0).unwrap();
        covariance = DMatrix::from_fn(n, n, |i, j| {
            (0..m * m).map(|kl| c[kl / m] * c[kl % m] * data.covariance((i, kl / m), (j, kl % m))).sum()
        });
        fit = ((whiten * (&power - &means * &c)).norm_squared(), c);
    }
    fit
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn minima_coefficients_and_intervals_match_the_plain_fit(seed: u64, correlated: bool) {
        let family = Family { size_correlation: correlated.then_some(0.6), ..Family::standard(0.0) };
        let data = family.draw(seed).data;
        let exponents = analyze(&data, &fixed_from(0.0)).unwrap().exponents;
        prop_assert_eq!(exponents.len(), 3);
        for exponent in exponents {
            let (s, coefficients) = plain_fit(&data, exponent.value);
            prop_assert!((s - exponent.s).abs() < 1e-4);
            prop_assert!((DVector::from_vec(exponent.coefficients) - &coefficients).norm() < 1e-6 * coefficients.norm());
            let step = 0.02 * exponent.windows[0].sigma.unwrap();
            prop_assert!([-step, step].iter().all(|step| plain_fit(&data, exponent.value + step).0 > s));
            for end in exponent.delta_s_interval.unwrap() {
                prop_assert!((plain_fit(&data, end).0 - s - 3.84).abs() < 0.02);
            }
            for end in exponent.paper_interval.into_iter().flatten() {
                prop_assert!((plain_fit(&data, end).0 - 19.675).abs() < 0.05, "the critical χ² for 11 dof");
            }
            if !correlated {
                prop_assert!((exponent.residuals.iter().map(|r| r.value * r.value).sum::<f64>() - s).abs() < 1e-3);
            }
        }
    }
}

#[test]
fn minima_far_narrower_than_a_millionth_are_found_and_drawn() {
    for seed in 0..10 {
        let trial = Family { relative_error: 1e-8, ..Family::standard(0.0) }.draw(seed);
        let exponents = analyze(&trial.data, &fixed_from(0.0)).unwrap().exponents;
        assert!(exponents.len() == 3 && exponents[0].half_width() < 1e-7);
        for (exponent, truth) in exponents.iter().zip(&trial.exponents) {
            assert!((exponent.value - truth).abs() < 4.0 * exponent.windows[0].sigma.unwrap());
        }
        let curve = curve(&trial.data, &fixed_from(0.0), 0.0, None).unwrap();
        assert!(curve.points.is_sorted_by(|a, b| a[0] < b[0]));
        assert!(curve.points.contains(&[exponents[0].value, exponents[0].s]));
        assert!(
            curve.points.iter().filter(|point| (point[0] - exponents[0].value).abs() < 1e-7).count() >= 5
        );
    }
}

#[test]
fn any_number_of_observables_gives_as_many_exponents() {
    for m in 2..=6 {
        let exponent = |term: i32| 2.0 - 0.75 * f64::from(term);
        let observable =
            |n: f64, k: i32| (0..m).map(|term| f64::from(k + 1).powi(term) * n.powf(exponent(term))).sum();
        let data = tabulate(&ladder(4.0, 512.0, 18), 1e-11, |n| (0..m).map(|k| observable(n, k)).collect());
        let found = analyze(&data, &fixed_from(0.0)).unwrap().exponents;
        assert_eq!(found.len(), m as usize);
        assert!(found.iter().zip(0..).all(|(found, term)| holds(found, exponent(term))), "m = {m}");
    }
}

#[test]
fn falling_observables_of_either_sign_at_real_sizes_work() {
    let sizes: Vec<f64> = (0..10).map(|i| 0.01 * 1.7f64.powi(i)).collect();
    let data = tabulate(&sizes, 1e-5, |x| {
        vec![-x.powf(-6.3) - 0.001 * x.powf(-7.1), x.powf(-6.3) + 0.03 * x.powf(-7.1)]
    });
    let found = default_analysis(&data).exponents;
    assert!(holds(&found[0], -6.3) && holds(&found[1], -7.1), "{found:?}");
}

#[test]
fn noisy_means_at_many_sizes_do_not_bias_a_fixed_window() {
    let sizes: Vec<f64> = (2..=100).map(f64::from).collect();
    let clean = tabulate(&sizes, 0.03, |n| vec![n.powf(1.5) + n, n.powf(1.5) + 0.3 * n]);
    let mut paper = fixed_from(0.0);
    paper.method = Method::Paper;
    let [unbiased, published] = [fixed_from(0.0), paper].map(|options| {
        let pull = |seed| {
            let window =
                analyze(&with_noise(&clean, 0.0, seed), &options).unwrap().exponents[0].windows[0].clone();
            (window.value - 1.5) / window.sigma.unwrap()
        };
        let mut pulls: Vec<f64> = (0..200).map(pull).collect();
        pulls.sort_by(f64::total_cmp);
        pulls[100]
    });
    assert!(unbiased.abs() < 0.5 && published < -1.0, "median errors of {unbiased}σ and {published}σ");
}
