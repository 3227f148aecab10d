//! What `corrections`, `leading`, `constant` and `log` do.

use scalefit_analysis::{KnownGap, LogPrefactor, Measured, Options, Status, analyze};

use crate::synthetic::ladder;
use crate::{default_analysis, holds, options, tabulate, with_noise};

fn is_within(found: Measured, truth: f64, widest: f64) -> bool {
    (found.interval[0]..=found.interval[1]).contains(&truth) && found.half_width() < widest
}

#[test]
fn known_corrections_narrow_the_interval_and_are_stated() {
    let row = |n: f64| vec![n.powf(1.75) * (1.0 + 0.8 / n.sqrt() - 1.5 / n + 1.0 / (n * n))];
    let data = with_noise(&tabulate(&ladder(8.0, 512.0, 13), 1e-4, row), 0.0, 1);
    let known =
        options(|options| options.corrections = vec![KnownGap::new(0.5, 0.0), KnownGap::new(1.0, 0.01)]);
    let (free, bound) = (default_analysis(&data), analyze(&data, &known).unwrap());
    assert!(
        holds(&bound.exponents[0], 1.75)
            && bound.exponents[0].half_width() < 0.5 * free.exponents[0].half_width()
    );
    assert_eq!(bound.exponents[1].status, Status::Assumed);
    assert!((bound.exponents[0].value - bound.exponents[1].value - 0.5).abs() < 1e-9);
    assert!(free.assumptions == bound.assumptions[1..] && bound.assumptions[0].contains("0.5, 1 ± 0.01"));
}

#[test]
fn a_known_leading_exponent_gives_the_correction_and_the_amplitudes() {
    let row = |n: f64| vec![3.0 * n.powf(1.75) * (1.0 + 2.0 * n.powf(-0.8))];
    let data = with_noise(&tabulate(&ladder(8.0, 8192.0, 16), 1e-6, row), 0.0, 1);
    let analysis = analyze(&data, &options(|options| options.leading = Some(1.75))).unwrap();
    let [leading, correction] = &analysis.exponents[..] else { panic!("{:?}", analysis.exponents) };
    assert_eq!((leading.interval, leading.status), ([1.75; 2], Status::Assumed));
    assert!(
        is_within(correction.measured(), 0.95, 0.15) && correction.status == Status::Good,
        "{correction:?}"
    );
    for (found, truth) in analysis.amplitudes.unwrap().iter().zip([3.0, 6.0]) {
        let error = found[0].error.unwrap();
        assert!((found[0].value - truth).abs() < 4.0 * error && error < 0.5 * truth, "{found:?}");
    }

    let wrong = analyze(&data, &options(|options| options.leading = Some(1.7))).unwrap();
    assert_eq!(wrong.exponents[0].status, Status::Misfit);
}

#[test]
fn a_constant_is_the_limit_at_infinite_size() {
    let row = |n: f64| vec![0.6 - 0.3 * n.powi(-3) * (1.0 + 1.0 / n), -2.0 + n.powi(-3) * (1.0 - 2.0 / n)];
    let sizes = ladder(4.0, 64.0, 14);
    for data in [with_noise(&tabulate(&sizes, 2e-8, row), 0.0, 1), tabulate(&sizes, 0.0, row)] {
        let analysis = analyze(&data, &options(|options| options.constant = true)).unwrap();
        assert!(is_within(analysis.exponents[0].measured(), -3.0, 0.1), "{:?}", analysis.exponents[0]);
        for (found, (name, truth)) in analysis.constants.iter().zip([("L1", 0.6), ("L2", -2.0)]) {
            assert!(found.observable == name && is_within(found.constant, truth, 2e-7), "{found:?}");
        }
        let scanned = &analysis.exponents[0].windows[0];
        assert!(analysis.constants.len() == 2 && (scanned.value + 3.0).abs() < 0.05, "{scanned:?}");
    }
}

#[test]
fn a_logarithm_is_fitted_with_its_power_known_or_free() {
    let row = |n: f64| [1.0, -2.0].map(|a| n * (n / 0.5).ln().powf(0.25) * (1.0 + a / n)).to_vec();
    let data = with_noise(&tabulate(&ladder(16.0, 16384.0, 16), 1e-5, row), 0.0, 1);
    let fit = |log, leading| {
        let wanted: Options = options(|options| (options.log, options.leading) = (log, leading));
        analyze(&data, &wanted).unwrap()
    };
    assert!(!holds(&default_analysis(&data).exponents[0], 1.0));
    assert!(is_within(fit(LogPrefactor::Power(0.25), None).exponents[0].measured(), 1.0, 0.02));
    assert!(is_within(fit(LogPrefactor::Free, None).exponents[0].measured(), 1.0, 0.05));
    let power = fit(LogPrefactor::Free, Some(1.0)).log_power.unwrap();
    assert!(is_within(power, 0.25, 0.15), "{power:?}");
}
