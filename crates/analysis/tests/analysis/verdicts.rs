//! Data that breaks the method's assumptions is not passed as good.

use scalefit_analysis::{LogPrefactor, SizeFilter, Status, Uncertainty, WarningCode, analyze};

use crate::synthetic::{Family, ladder};
use crate::{dataset, default_analysis, fixed_from, holds, options, tabulate, warning};

fn count_good(family: &Family, trials: u64) -> usize {
    let leading = |seed| default_analysis(&family.draw(seed).data).exponents.remove(0);
    (0..trials).filter(|&seed| leading(seed).status == Status::Good).count()
}

#[test]
fn a_logarithmic_prefactor_is_not_good() {
    let family = Family { log_power: 1.0, ..Family::standard(0.0) };
    for relative_error in [1e-3, 5e-5, 0.0] {
        assert_eq!(count_good(&Family { relative_error, ..family.clone() }, 2), 0, "at {relative_error}");
    }
}

#[test]
fn a_logarithm_beside_its_own_power_is_a_merged_pair() {
    let row = |n: f64| vec![n.powf(1.5) * (n.ln() + 1.0), n.powf(1.5) * (n.ln() + 4.0)];
    let data = tabulate(&ladder(8.0, 1024.0, 12), 1e-4, row);
    assert!(warning(&default_analysis(&data), WarningCode::Logarithm).is_some());
    let analysis = analyze(&data, &fixed_from(0.0)).unwrap();
    assert_eq!(analysis.exponents[0].status, Status::Merged);
    assert!(warning(&analysis, WarningCode::Merged).unwrap().contains("logarithm"));
}

#[test]
fn a_failed_fit_advises_only_flags_that_were_not_given() {
    let data = tabulate(&ladder(8.0, 1024.0, 10), 1e-3, |n| vec![n.powf(1.5) * (1.0 + 0.05 * n.sin())]);
    let advice = |analysis| warning(&analysis, WarningCode::Misfit).unwrap().to_owned();
    assert!(advice(default_analysis(&data)).ends_with("or try --constant or --log free"));
    let mut with_logarithm = scalefit_analysis::Options::default();
    with_logarithm.log = LogPrefactor::Free;
    assert!(advice(analyze(&data, &with_logarithm).unwrap()).ends_with("or try --constant"));
}

#[test]
fn more_terms_than_observables_do_not_bias_the_interval() {
    let row = |n: f64| {
        vec![
            n.powf(1.5) + 2.0 * n.powf(1.1) + 3.0 * n.powf(0.7),
            n.powf(1.5) - n.powf(1.1) + 5.0 * n.powf(0.7),
        ]
    };
    for relative_error in [1e-5, 1e-8] {
        let analysis = default_analysis(&tabulate(&ladder(16.0, 2048.0, 15), relative_error, row));
        assert!(holds(&analysis.exponents[0], 1.5), "at {relative_error}: {:?}", analysis.exponents[0]);
    }
}

#[test]
fn a_term_lost_in_the_noise_is_not_invented() {
    let family =
        Family { observables: 2, gaps: vec![[3.0, 3.1]], relative_error: 1e-2, ..Family::standard(0.0) };
    let mut held = 0;
    for trial in (0..8).map(|seed| family.draw(seed)) {
        let exponents = default_analysis(&trial.data).exponents;
        held += usize::from(holds(&exponents[0], trial.exponents[0]));
        assert!(exponents[1..].iter().all(|exponent| exponent.status != Status::Good), "{exponents:?}");
    }
    assert!(held >= 7);
}

#[test]
fn exact_data_gets_its_interval_from_the_drift() {
    let sizes: Vec<f64> = (5..=60).map(f64::from).collect();
    let row = |n: f64| {
        vec![n.powf(1.5) + n.powf(0.5) + 2.0 / n.sqrt(), n.powf(1.5) - 2.0 * n.powf(0.5) + 1.0 / n.sqrt()]
    };
    let analysis = default_analysis(&tabulate(&sizes, 0.0, row));
    let leading = &analysis.exponents[0];
    assert!(analysis.exact && warning(&analysis, WarningCode::ExactData).is_some());
    assert!(
        holds(leading, 1.5) && leading.half_width() < 0.02 && leading.status == Status::Good,
        "{leading:?}"
    );
    assert!(leading.statistical == 0.0 && leading.windows.iter().all(|window| window.p_value.is_none()));
    assert!(warning(&analysis, WarningCode::SuspectSizes).is_none());

    let pure = default_analysis(&tabulate(&sizes, 0.0, |n| vec![n * n + n, n * n - 3.0 * n])).exponents;
    assert!(holds(&pure[0], 2.0) && holds(&pure[1], 1.0) && pure[0].half_width() < 1e-6, "{pure:?}");
    assert!(pure.iter().all(|exponent| exponent.status == Status::Good));
}

#[test]
fn alternating_parities_are_pointed_out() {
    let sizes: Vec<f64> = (5..=60).map(f64::from).collect();
    let data = tabulate(&sizes, 0.0, |n| vec![n * n + n + n % 2.0, n * n - 3.0 * n]);
    let both = default_analysis(&data);
    assert!(warning(&both, WarningCode::Parity).is_some() && both.exponents[0].status != Status::Good);
    let even = analyze(&data, &options(|options| options.sizes = SizeFilter::Even)).unwrap();
    assert!(warning(&even, WarningCode::Parity).is_none() && holds(&even.exponents[0], 2.0));
}

#[test]
fn faulty_points_are_named() {
    let sound = Family::standard(0.0).draw(1).data;
    assert!(warning(&default_analysis(&sound), WarningCode::SuspectSizes).is_none());
    for (row, factor, named) in
        [(0, 0.0, "size 16;"), (1, 2.0, "size 23;"), (8, 1.01, "size 256;"), (14, 0.9, "size 2048;")]
    {
        let mut means = sound.means().to_vec();
        means[row][1] *= factor;
        let faulty = dataset(sound.sizes(), means, Uncertainty::Errors(sound.errors().unwrap()));
        let analysis = analyze(&faulty, &fixed_from(0.0)).unwrap();
        let message = warning(&analysis, WarningCode::SuspectSizes).expect(named);
        assert!(message.starts_with("L2") && message.contains(named), "{message}");
        assert!(warning(&analysis, WarningCode::NoCovariance).is_some());
    }
}

#[test]
fn a_lone_error_of_zero_is_named() {
    let sound = Family::standard(0.0).draw(1).data;
    let mut errors = sound.errors().unwrap();
    errors[2][1] = 0.0;
    let analysis =
        default_analysis(&dataset(sound.sizes(), sound.means().to_vec(), Uncertainty::Errors(errors)));
    assert!(
        warning(&analysis, WarningCode::ZeroError)
            .unwrap()
            .starts_with("L2 has an error of zero at the size 32")
    );
    assert!(warning(&default_analysis(&sound), WarningCode::ZeroError).is_none());
}

#[test]
fn a_sum_of_other_observables_is_named_though_it_is_rounded() {
    let rounded = |x: f64| format!("{x:.4e}").parse().unwrap();
    let row = |n: f64| {
        let (a, b) = (n.powf(1.75) + 2.0 * n, n.powf(1.75) - n);
        [a, b, a + b].map(rounded).to_vec()
    };
    let analysis = default_analysis(&tabulate(&ladder(8.0, 512.0, 13), 1e-4, row));
    let message = warning(&analysis, WarningCode::Redundant).unwrap();
    assert!(message.starts_with("L3 follows a linear combination of L1 and L2"), "{message}");
    assert!(
        warning(&default_analysis(&Family::standard(0.0).draw(1).data), WarningCode::Redundant).is_none()
    );
}
