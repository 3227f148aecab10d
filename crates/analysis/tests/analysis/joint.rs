//! The joint fit on tables as other people have them.

use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{Check, Status, Uncertainty, WarningCode, analyze};

use crate::synthetic::{Family, ladder, normal};
use crate::{dataset, default_analysis, holds, note, options, tabulate, warning, with_noise};

#[test]
fn one_observable_is_fitted_with_a_note() {
    let trial = Family::standard(3.0).draw(1);
    let alone = default_analysis(&trial.data.only(0).unwrap());
    assert!(holds(&alone.exponents[0], trial.exponents[0]) && alone.exponents[0].status == Status::Good);
    assert!(alone.warnings.is_empty() && note(&alone, WarningCode::OneObservable).is_some());
    let all = default_analysis(&trial.data);
    assert!(all.exponents[0].half_width() < 0.5 * alone.exponents[0].half_width());
    assert_eq!([alone, all].map(|analysis| analysis.joint_fit.unwrap().check), [Check::None, Check::Agrees]);
}

#[test]
fn observables_with_different_exponents_are_told_apart() {
    let row = |n: f64| vec![-1.4 - 0.6 / n, n.powf(-0.125), n.powf(1.75) * (1.0 + 1.0 / n)];
    let analysis = default_analysis(&with_noise(&tabulate(&ladder(8.0, 256.0, 11), 2e-4, row), 0.0, 1));
    assert_eq!(analysis.exponents[0].status, Status::Misfit);
    assert!(warning(&analysis, WarningCode::MixedExponents).unwrap().contains("--each"));
    assert!(analysis.sample_need.as_ref().unwrap().message.contains("--each"));
    let own: Vec<f64> = analysis.separate_exponents.iter().map(|own| own.exponent.value).collect();
    assert!(
        own.len() == 3 && own.iter().zip([0.0, -0.125, 1.75]).all(|(own, truth)| (own - truth).abs() < 0.02)
    );
}

#[test]
fn a_correlation_between_observables_is_learnt_from_the_residuals() {
    let row = |n: f64| vec![n.powf(1.5) * (1.0 + 1.0 / n), n.powf(1.5) * (1.0 - 1.0 / n)];
    let clean = tabulate(&ladder(8.0, 1024.0, 25), 1e-3, row);
    for correlation in [0.0, 0.99] {
        let fit = default_analysis(&with_noise(&clean, correlation, 1)).joint_fit.unwrap();
        // A fit that took the observables as independent would have half this χ² where they share their noise.
        assert!((fit.chi_square - 47.0).abs() < 1.5 * 94f64.sqrt(), "{correlation}: {}", fit.chi_square);
    }
}

#[test]
fn noise_that_the_sizes_share_is_noticed() {
    let sizes: Vec<f64> = (2..=100).map(f64::from).collect();
    let clean = tabulate(&sizes, 0.03, |n| vec![n + 0.5]);
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut walk = normal(&mut random);
    let mut shared = |n: &f64| {
        let memory = (n - 1.0) / n;
        walk = memory * walk + (1.0 - memory * memory).sqrt() * normal(&mut random);
        vec![(n + 0.5) * (1.0 + 0.03 * walk)]
    };
    let nested = default_analysis(&dataset(
        &sizes,
        sizes.iter().map(&mut shared).collect(),
        clean.uncertainty().clone(),
    ));
    let fresh = default_analysis(&with_noise(&clean, 0.0, 1));
    assert!(warning(&nested, WarningCode::CorrelatedSizes).is_some() && holds(&nested.exponents[0], 1.0));
    assert!(warning(&fresh, WarningCode::CorrelatedSizes).is_none() && holds(&fresh.exponents[0], 1.0));
    assert_eq!(
        [&nested, &fresh].map(|analysis| analysis.exponents[0].status),
        [Status::Drifting, Status::Good]
    );
    assert!(nested.exponents[0].statistical > 1.5 * fresh.exponents[0].statistical);
}

#[test]
fn errors_that_are_too_small_cost_the_status() {
    let row = |n: f64| vec![n.powf(1.5) + n.sqrt()];
    let sizes = ladder(8.0, 1024.0, 25);
    let means = with_noise(&tabulate(&sizes, 4e-3, row), 0.0, 1).means().to_vec();
    let analysis =
        default_analysis(&dataset(&sizes, means, tabulate(&sizes, 1e-3, row).uncertainty().clone()));
    assert!(
        analysis.exponents[0].status == Status::Misfit
            && warning(&analysis, WarningCode::ErrorScale).is_some()
    );
}

#[test]
fn a_thousand_sizes_are_pooled_without_loss_or_bias() {
    let row = |n: f64| vec![n.powf(1.5) * (1.0 + 2.0 / n.sqrt() - 1.0 / n)];
    let fit = |sizes: Vec<f64>| {
        default_analysis(&with_noise(&tabulate(&sizes, 1e-5, row), 0.0, 1)).exponents.remove(0)
    };
    let (all, few) = (fit((10..=2000).map(f64::from).collect()), fit(ladder(10.0, 2000.0, 40)));
    assert!(
        holds(&all, 1.5) && all.status == Status::Good && all.half_width() < few.half_width(),
        "{:?}, {:?}",
        all.interval,
        few.interval
    );
}

#[test]
fn a_singular_covariance_is_raised_aloud() {
    let clean = tabulate(&ladder(8.0, 512.0, 10), 1e-3, |n| vec![n * n + n, n * n - 2.0 * n]);
    let block = |e: Vec<f64>| {
        vec![vec![e[0] * e[0], 1.000_001 * e[0] * e[1]], vec![1.000_001 * e[0] * e[1], e[1] * e[1]]]
    };
    let blocks = Uncertainty::Blocks(clean.errors().unwrap().into_iter().map(block).collect());
    let analysis =
        default_analysis(&dataset(clean.sizes(), with_noise(&clean, 1.0, 1).means().to_vec(), blocks));
    assert!(warning(&analysis, WarningCode::IllConditioned).unwrap().contains("raises its variances"));
    assert!(holds(&analysis.exponents[0], 2.0));
}

#[test]
fn another_seed_hardly_moves_the_ends() {
    let data = Family { relative_error: 1e-3, ..Family::standard(3.0) }.draw(1).data;
    let [a, b] =
        [1, 2].map(|seed| analyze(&data, &options(|o| o.sampler_seed = seed)).unwrap().exponents.remove(0));
    assert!(
        a.interval != b.interval
            && (0..2).all(|end| (a.interval[end] - b.interval[end]).abs() < 0.1 * a.half_width())
    );
}
