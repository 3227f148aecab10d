//! Data that looks simpler than it is: slow corrections that cancel, and terms that grow.

use scalefit_analysis::{Analysis, AnalysisError, Dataset, KnownGap, Options, Status, WarningCode, analyze};

use crate::synthetic::ladder;
use crate::{default_analysis, holds, options, tabulate, warning, with_noise};

fn measured(relative_error: f64, mean: impl Fn(f64) -> f64) -> Dataset {
    with_noise(&tabulate(&ladder(8.0, 512.0, 13), relative_error, |n| vec![mean(n)]), 0.0, 1)
}

fn with(data: &Dataset, change: impl FnOnce(&mut Options)) -> Analysis {
    analyze(data, &options(change)).unwrap()
}

#[test]
fn the_interval_allows_for_slow_corrections_that_cancel() {
    // The local slope stays within 0.005 of 1.52 over the whole range.
    let data = measured(2e-3, |n| n.powf(1.5) * (1.0 - 0.6 * n.powf(-0.3) + 0.5 * n.powf(-0.6)));
    let leading = default_analysis(&data).exponents.remove(0);
    assert!(holds(&leading, 1.5) && leading.status == Status::Good, "{:?}", leading.interval);
    assert!(leading.if_fast_corrections.unwrap().interval[0] > 1.5);
}

#[test]
fn a_known_or_bounded_correction_buys_the_width_back() {
    let data = measured(1e-3, |n| n.powf(1.5) * (1.0 + 1.0 / n));
    let free = default_analysis(&data).exponents.remove(0);
    let [loose, fast] = [0.4, 0.7].map(|least| with(&data, |o| o.corrections_above = Some(least)));
    assert!(fast.assumptions[0].contains("over 0.7") && fast.warnings.is_empty());
    let known = with(&data, |o| o.corrections = vec![KnownGap::new(1.0, 0.0)]);
    let all = [&free, &loose.exponents[0], &fast.exponents[0], &known.exponents[0]];
    assert!(all.iter().all(|own| holds(own, 1.5) && own.status == Status::Good));
    assert!(all.is_sorted_by(|a, b| a.half_width() > b.half_width()), "{:?}", all.map(|own| own.interval));

    let (foreseen, found) = (free.if_fast_corrections.unwrap(), all[2]);
    assert_eq!((foreseen.status, found.if_fast_corrections), (Some(Status::Good), None));
    assert!(
        (0..2).all(|end| (foreseen.interval[end] - found.interval[end]).abs() < 0.15 * found.half_width())
    );
}

#[test]
fn a_bound_that_the_data_contradicts_costs_the_status() {
    let data = measured(1e-5, |n| n.powf(1.5) * (1.0 + n.powf(-0.4)));
    let free = default_analysis(&data).exponents.remove(0);
    assert_eq!(
        (free.status, free.if_fast_corrections.unwrap().status),
        (Status::Good, Some(Status::Drifting))
    );
    let bounded = with(&data, |o| o.corrections_above = Some(0.7));
    assert!(!bounded.exponents[0].status.is_trusted(), "{:?}", bounded.warnings);
}

#[test]
fn a_growing_term_is_named_with_its_causes() {
    let curves: [fn(f64) -> f64; 4] = [
        |n| n.powf(1.5) * (-n / 2000.0).exp(),
        |n| n.powf(0.25).exp(),
        |n| (n / 300.0).tanh(),
        |n| n + n.powf(1.8) / 200.0,
    ];
    for curve in curves {
        let analysis = default_analysis(&measured(3e-3, curve));
        let message = warning(&analysis, WarningCode::GrowingTerm).unwrap();
        assert!(["critical point", "cut-off", "crossover"].iter().all(|cause| message.contains(cause)));
        assert!(!analysis.exponents[0].status.is_trusted() && analysis.sample_need.unwrap().factor.is_none());
    }
}

#[test]
fn an_offset_from_the_critical_point_is_paid_for_on_request() {
    let data = measured(1e-4, |n| n.powf(1.5) * (1.0 + 1.0 / n) * (1.0 + 0.02 * (n / 512.0).powf(0.75)));
    let [at, off] = [None, Some(0.75)].map(|power| with(&data, |o| o.off_critical = power));
    assert!(!holds(&at.exponents[0], 1.5) && at.assumptions[0].contains("exactly at the critical point"));
    assert!(holds(&off.exponents[0], 1.5) && off.exponents[0].status == Status::Good);
    assert!(off.assumptions.len() == 1 && off.assumptions[0].contains("1/ν = 0.75"));
}

#[test]
fn impossible_bounds_are_refused_by_their_flag() {
    let refused = |change: fn(&mut Options)| match options(change).check() {
        Err(AnalysisError::BadAssumption { option, .. }) => option,
        other => panic!("{other:?}"),
    };
    assert_eq!(refused(|o| o.corrections_above = Some(f64::NAN)), "corrections");
    assert_eq!(
        refused(|o| (o.corrections_above, o.corrections) = (Some(0.7), vec![KnownGap::new(1.0, 0.0)])),
        "corrections"
    );
    assert_eq!(refused(|o| o.off_critical = Some(-1.0)), "off-critical");
}

#[test]
fn a_constant_falls_with_its_fit() {
    let status = |limit: fn(f64) -> f64| {
        with(&measured(1e-4, limit), |o| o.constant = true).constants[0].constant.status.unwrap()
    };
    assert_eq!(status(|n| 2.0 + 3.0 / n), Status::Good);
    assert_eq!(status(|n| 2.0 + 3.0 / n + 0.01 * n.sin()), Status::Misfit);
}

#[test]
fn the_first_correction_of_exact_data_widens_with_the_exponents() {
    let sizes: Vec<f64> = (4..=30).map(f64::from).collect();
    let data = tabulate(&sizes, 0.0, |n| vec![n.powf(1.5) * (1.0 + 1.0 / n.sqrt()).exp()]);
    let analysis = with(&data, |o| o.leading = Some(1.5));
    let (omega, second) = (analysis.joint_fit.unwrap().first_gap, &analysis.exponents[1]);
    assert!(
        (omega.half_width() / second.half_width() - 1.0).abs() < 0.02 && omega.status == Some(second.status)
    );
}
