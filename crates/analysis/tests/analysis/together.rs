//! Several series in one fit, and the draws that formulas of the results take.

use scalefit_analysis::{
    AnalysisError, Dataset, Measured, Options, Share, Status, Together, Uncertainty, WarningCode, analyze,
    analyze_together, critical,
};

use crate::synthetic::ladder;
use crate::{dataset, default_analysis, holds, options, tabulate, warning, with_noise};

fn series(from: f64, seed: u64, mean: impl Fn(f64) -> f64) -> Dataset {
    with_noise(&tabulate(&ladder(from, 64.0 * from, 12), 3e-4, |n| vec![mean(n)]), 0.0, seed)
}

fn together(datasets: &[Dataset], options: &Options, choose: impl FnOnce(&mut Share)) -> Together {
    let mut share = Share::default();
    choose(&mut share);
    analyze_together(datasets, options, share).unwrap()
}

fn is_within(found: Measured, truth: f64) -> bool {
    (found.interval[0]..=found.interval[1]).contains(&truth)
}

#[test]
fn like_series_give_one_narrower_exponent_and_unlike_ones_none() {
    let first = series(8.0, 1, |n| n.powf(1.5) * (1.0 + 1.0 / n));
    let fit = |exponent: f64| {
        let second = series(6.0, 2, |n| 3.0 * n.powf(exponent) * (1.0 - 0.7 / n));
        together(&[first.clone(), second], &Options::default(), |share| share.leading = true)
    };
    let (like, unlike) = (fit(1.5), fit(1.7));
    let [a, b] = [0, 1].map(|series| &like.joint[series].exponents[0]);
    assert!(holds(a, 1.5) && a.status == Status::Good && (a.value - b.value).abs() < 1e-12);
    assert!(like.alone.iter().all(|alone| a.half_width() < alone.exponents[0].half_width()));
    assert_eq!(like.alone[0], default_analysis(&first));
    assert!(like.agreement.p_value > 0.05 && unlike.agreement.p_value < 1e-6);
    assert!(unlike.joint.iter().all(|joint| joint.exponents[0].status == Status::Misfit));
    assert!(warning(&unlike.joint[0], WarningCode::SeriesDiffer).unwrap().contains("--share"));
}

#[test]
fn a_series_without_the_first_correction_does_no_harm() {
    let usual = series(8.0, 1, |n| n.powf(1.5) * (1.0 + 2.0 * n.powf(-0.8)));
    let improved = series(6.0, 2, |n| n.powf(1.5) * (1.0 + 5.0 / (n * n)));
    let fit = together(&[usual, improved], &Options::default(), |share| {
        (share.leading, share.corrections) = (true, true)
    });
    let joint = &fit.joint[0];
    assert!(holds(&joint.exponents[0], 1.5) && joint.exponents[0].status == Status::Good);
    assert!(fit.alone.iter().all(|alone| joint.exponents[0].half_width() < alone.exponents[0].half_width()));
    assert!(is_within(joint.joint_fit.as_ref().unwrap().first_gap, 0.8));
}

#[test]
fn estimators_from_the_same_samples_keep_their_covariance() {
    let row = |n: f64| vec![0.6 + 0.5 * n.powf(-0.75), 0.6 - 0.8 * n.powf(-1.5), 0.6 + 2.0 * n.powf(-2.0)];
    let clean = tabulate(&ladder(8.0, 256.0, 11), 1e-4, row);
    let fit = |correlation: f64| {
        let entry = |errors: &[f64], k: usize, l: usize| {
            errors[k] * errors[l] * if k == l { 1.0 } else { correlation }
        };
        let block =
            |errors: Vec<f64>| (0..3).map(|k| (0..3).map(|l| entry(&errors, k, l)).collect()).collect();
        let blocks = Uncertainty::Blocks(clean.errors().unwrap().into_iter().map(block).collect());
        let data = dataset(clean.sizes(), with_noise(&clean, correlation, 1).means().to_vec(), blocks);
        together(&[data], &Options::default(), |share| (share.each, share.constant) = (true, true))
    };
    let (apart, alike) = (fit(0.01), fit(0.99));
    for fit in [&apart, &alike] {
        let constants: Vec<Measured> = fit.joint.iter().map(|joint| joint.constants[0].constant).collect();
        assert!(
            constants
                .iter()
                .all(|own| is_within(*own, 0.6) && (own.value - constants[0].value).abs() < 1e-12)
        );
        assert!(
            fit.joint.iter().zip([-0.75, -1.5, -2.0]).all(|(joint, truth)| holds(&joint.exponents[0], truth))
        );
    }
    // Noise that they share drops out of their differences, which give the exponents.
    assert!(alike.joint[1].exponents[0].half_width() < 0.8 * apart.joint[1].exponents[0].half_width());
}

#[test]
fn a_ratio_gives_its_limit_and_its_correction() {
    let data =
        with_noise(&tabulate(&ladder(4.0, 512.0, 15), 1e-5, |n| vec![0.61 + 0.3 * n.powf(-0.83)]), 0.0, 1);
    let analysis = analyze(&data, &options(|options| options.leading = Some(0.0))).unwrap();
    let limit = analysis.constants[0].constant;
    assert!(is_within(limit, 0.61) && limit.half_width() < 0.002 && limit.status == Some(Status::Good));
    assert_eq!(*analysis.power_part(&data), data);
    assert!(is_within(analysis.joint_fit.unwrap().first_gap, 0.83));
}

#[test]
fn draws_have_the_intervals_and_the_correlations() {
    let data = series(8.0, 1, |n| 2.0 + 3.0 / n);
    let analysis = analyze(&data, &options(|options| options.constant = true)).unwrap();
    let (fit, leading, constant) =
        (analysis.joint_fit.unwrap(), &analysis.exponents[0], analysis.constants[0].constant);
    let (exponents, constants) = (&fit.joint_draws.exponents[0], &fit.joint_draws.constants[0]);
    let inside = exponents.iter().filter(|&&draw| holds(leading, draw)).count();
    assert!(exponents.len() == 4000 && inside.abs_diff(3800) <= 2);
    // A slower approach from above ends lower.
    let against =
        exponents.iter().zip(constants).filter(|(x, c)| (*x - leading.value) * (*c - constant.value) < 0.0);
    assert!(against.count() > 2400);
    assert!(fit.curves[0].iter().all(|[size, mean]| (mean / (2.0 + 3.0 / size) - 1.0).abs() < 4.0 * 3e-4));
}

#[test]
fn sharing_needs_series_and_something_to_share() {
    let data = series(8.0, 1, |n| n);
    let mut leading = Share::default();
    leading.leading = true;
    for (count, share, cure) in [(1, leading, "--series-by"), (2, Share::default(), "names nothing")] {
        let refusal = analyze_together(&vec![data.clone(); count], &Options::default(), share).unwrap_err();
        assert!(
            matches!(refusal, AnalysisError::BadAssumption { option: "share", .. })
                && refusal.to_string().contains(cure)
        );
    }
}

#[test]
fn scans_share_nu_and_keep_their_critical_points() {
    let scan = |point: f64, inverse_nu: f64| {
        let ratio = |size: f64, t: f64| ((t - point) * size.powf(inverse_nu)).tanh() + 0.2 / size;
        let grid = |size: f64| (0..9).map(move |i| (size, point - 0.04 + 0.01 * f64::from(i)));
        let rows = [8.0, 16.0, 32.0]
            .into_iter()
            .flat_map(grid)
            .map(|(size, t)| critical::Row::new(size, t, vec![ratio(size, t)]));
        let noise = critical::Noise::Errors(vec![vec![0.002]; 27]);
        critical::Scan::new("", ["L", "T"], vec!["R".into()], rows.collect(), noise).unwrap()
    };
    let (mut options, mut share) = (critical::Options::default(), critical::Share::default());
    (options.dimensionless, share.nu) = (vec!["R".into()], true);
    let fit = |inverse_nu| {
        critical::locate_together(&[scan(2.0, 1.0), scan(3.0, inverse_nu)], &options, share).unwrap()
    };
    let (like, unlike) = (fit(1.0), fit(1.6));
    for ((joint, alone), point) in like.joint.iter().zip(&like.alone).zip([2.0, 3.0]) {
        let ([low, high], nu) = (joint.critical_point.unwrap().interval, joint.nu.unwrap());
        assert!(low < point && point < high && nu.interval[0] < 1.0 && 1.0 < nu.interval[1]);
        assert!(
            nu.half_width() < alone.nu.unwrap().half_width()
                && (nu.value - like.joint[0].nu.unwrap().value).abs() < 1e-6
        );
    }
    assert!(like.agreement.p_value > 0.05 && unlike.agreement.p_value < 0.05);
    assert_eq!(unlike.joint[0].nu.unwrap().status, Status::Misfit);
}
