//! Errors that are not what they claim, and errors at any scale.

use scalefit_analysis::{Dataset, Status, Uncertainty, WarningCode, analyze};

use crate::synthetic::ladder;
use crate::{dataset, default_analysis, holds, options, tabulate, warning, with_noise};

fn sound(seed: u64) -> Dataset {
    with_noise(&tabulate(&ladder(8.0, 512.0, 13), 2e-3, |n| vec![n.powf(1.5) + n.sqrt()]), 0.0, seed)
}

/// `data` with each mean changed, given its size, and each error times a factor.
fn changed(data: &Dataset, mean: impl Fn(f64, f64) -> f64, factor: f64) -> Dataset {
    let means = data.sizes().iter().zip(data.means()).map(|(&size, row)| vec![mean(size, row[0])]).collect();
    let errors = data.errors().unwrap().iter().map(|row| vec![row[0] * factor]).collect();
    dataset(data.sizes(), means, Uncertainty::Errors(errors))
}

#[test]
fn the_scale_of_the_errors_is_found() {
    for (seed, factor) in [(1, 1.0), (2, 4.0), (3, 30.0), (4, 300.0)] {
        let analysis = default_analysis(&changed(&sound(seed), |_, mean| mean, 1.0 / factor));
        let fit = analysis.joint_fit.as_ref().unwrap();
        // The scatter of 13 sizes is known to a fifth.
        assert!((fit.error_scale / factor).ln().abs() < 3.0 * 0.22, "{factor}: {}", fit.error_scale);
        assert!(holds(&analysis.exponents[0], 1.5) && fit.chi_square > 2.0 * factor * factor);
        assert_eq!(warning(&analysis, WarningCode::ErrorScale).is_some(), factor > 1.0);
        assert_eq!(analysis.exponents[0].status, if factor > 1.0 { Status::Misfit } else { Status::Good });
    }
}

#[test]
fn an_outlying_size_is_named() {
    for size in [32.0, 91.0, 362.0] {
        let analysis = default_analysis(&changed(
            &sound(1),
            |own, mean| mean * if own == size { 1.03 } else { 1.0 },
            1.0,
        ));
        assert!(warning(&analysis, WarningCode::SuspectSizes).unwrap().contains(&format!("the size {size}")));
    }
}

#[test]
fn the_unit_of_the_data_is_no_matter() {
    let plain = default_analysis(&sound(1)).exponents.remove(0);
    for unit in [1e-200, 1e200] {
        let analysis = default_analysis(&changed(&sound(1), |_, mean| mean * unit, unit));
        assert!(
            !analysis.exact && (analysis.exponents[0].value - plain.value).abs() < 0.05 * plain.half_width()
        );
    }
}

#[test]
fn sizes_can_be_declared_independent() {
    let too_smooth = tabulate(&ladder(8.0, 512.0, 25), 2e-3, |n| vec![n.powf(1.5) + n.sqrt()]);
    let doubted = default_analysis(&too_smooth);
    assert!(warning(&doubted, WarningCode::CorrelatedSizes).unwrap().contains("--independent-sizes"));
    assert!(doubted.sample_need.unwrap().message.contains("covariance between sizes"));
    let vouched = analyze(&too_smooth, &options(|options| options.independent_sizes = true)).unwrap();
    assert_eq!(vouched.exponents[0].status, Status::Good);
}

#[test]
fn gamma_from_a_failed_fit_is_not_supported() {
    let status = |ripple: f64| {
        let data = sound(1);
        let reached =
            |(i, size): (usize, &f64)| (1e8 * size.powf(-0.25) * (1.0 - ripple * (i % 2) as f64)) as u64;
        let samples = data.sizes().iter().enumerate().map(reached).collect();
        data.with_samples(samples)
            .unwrap()
            .with_started(100_000_000)
            .survival()
            .unwrap()
            .gamma
            .unwrap()
            .status
    };
    assert_eq!([status(0.0), status(0.05)], [Status::Good, Status::Misfit]);
}
