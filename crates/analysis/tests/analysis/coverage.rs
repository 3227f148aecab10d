//! A small sample of the calibration benchmark, and the figures printed beside the exponents.

use scalefit_analysis::{ComparisonKind, Status, analyze};

use crate::synthetic::{Family, ladder};
use crate::{default_analysis, fixed_from, holds, options, tabulate};

#[test]
fn intervals_hold_the_truth_despite_a_large_omitted_term() {
    let trials = (0..20).map(|seed| Family::standard(15.0).draw(seed));
    let results: Vec<_> =
        trials.map(|trial| (default_analysis(&trial.data).exponents.remove(0), trial.exponents[0])).collect();
    // 19 of 20, less two standard deviations.
    assert!(results.iter().filter(|(exponent, truth)| holds(exponent, *truth)).count() >= 17);
    assert!(results.iter().filter(|(exponent, _)| exponent.half_width() < 0.004).count() >= 10);
    assert!(results.iter().filter(|(exponent, _)| exponent.status == Status::Good).count() >= 15);
}

#[test]
fn amplitudes_agree_with_the_truth() {
    let trial = Family::standard(0.0).draw(1);
    let amplitudes = analyze(&trial.data, &fixed_from(0.0)).unwrap().amplitudes.unwrap();
    for (found, truth) in amplitudes.iter().flatten().zip(trial.amplitudes.iter().flatten()) {
        let error = found.error.unwrap();
        assert!(
            (found.value - truth).abs() < 3.0 * error && error < 0.5 * truth.abs(),
            "{found:?} for {truth}"
        );
    }
}

#[test]
fn the_usual_methods_are_right_where_their_assumptions_hold() {
    let data = tabulate(&ladder(8.0, 512.0, 7), 1e-5, |n| {
        vec![2.0 * n.powf(1.25), n.powf(1.25) + 4.0 * n.powf(0.5)]
    });
    let comparisons = default_analysis(&data).comparisons;
    let find =
        |kind, name: &str| comparisons.iter().find(|c| c.kind == kind && c.observable == name).unwrap();
    assert!((find(ComparisonKind::PowerLaw, "L1").exponent.value - 1.25).abs() < 1e-9);
    assert!(find(ComparisonKind::PowerLaw, "L2").exponent.value < 1.22);
    let nonlinear = find(ComparisonKind::Nonlinear, "L2");
    assert!((nonlinear.exponent.value - 1.25).abs() < 1e-6 && (nonlinear.corrections[0] - 0.5).abs() < 1e-5);
    let last = find(ComparisonKind::LastDifferential, "L1").exponent;
    assert!((last.value - 1.25).abs() < 1e-12);
    assert!((last.error.unwrap() / (2f64.sqrt() * 1e-5 / 2f64.ln()) - 1.0).abs() < 1e-9);
    assert!((data.differential_dimensions(0, data.sizes())[0].size - 128f64.sqrt()).abs() < 1e-12);
}

#[test]
fn the_sample_need_grows_until_the_sizes_are_the_limit() {
    let trial = Family::standard(3.0).draw(1);
    let present = default_analysis(&trial.data).exponents[0].half_width();
    let factor = |share: f64| {
        let wanted = options(|options| options.precision = Some(share * present));
        analyze(&trial.data, &wanted).unwrap().sample_need.unwrap().factor
    };
    assert_eq!((factor(2.0), factor(0.0005)), (Some(1.0), None));
    let needed = factor(0.5).unwrap();
    assert!(needed >= 4.0);

    let longer = Family { relative_error: 5e-5 / needed.sqrt(), ..Family::standard(3.0) };
    let log_share = |seed: u64| {
        let data = longer.measure(trial.exponents.clone(), trial.amplitudes.clone(), seed).data;
        (default_analysis(&data).exponents[0].half_width() / present).ln()
    };
    // One half-width scatters by a factor of about 1.3, so the mean of four lies within 3σ of the half asked for.
    let reached = ((2..6).map(log_share).sum::<f64>() / 4.0).exp();
    assert!((0.33..0.75).contains(&reached), "{reached}");
}
