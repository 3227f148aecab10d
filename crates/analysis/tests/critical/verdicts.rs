//! Scans that must not give a supported critical point.

use super::*;

#[track_caller]
fn assert_none(found: &Transition, why: &str) {
    assert_eq!((found.critical_point, found.nu, found.draws.len()), (None, None, 0));
    assert!(
        found.warnings[0].code == WarningCode::NoTransition && found.warnings[0].message.contains(why),
        "{found:?}"
    );
}

#[test]
fn curves_that_cross_outside_the_scan_point_the_way() {
    let found = fit(&noisy(&grid(&SIZES, [2.015, 2.06], 10), |size, x| (ratio(size, x), ERROR)));
    assert_none(&found, "do not cross");
    assert!(found.advice[0].range[0] < 2.0 && found.advice[0].range[1] < 2.02, "{:?}", found.advice);
}

#[test]
fn curves_that_do_not_depend_on_the_size_have_no_transition() {
    let scan = noisy(&usual_grid(), |_, x| (ratio(32.0, x), ERROR));
    assert_none(&fit(&scan), "agree within their errors");
    assert_none(&locate(&scan, &Options::default()).unwrap(), "agree within their errors");
}

/// L⟨m²⟩ of an Ising ring, which orders only at T = 0.
fn ring(size: f64, temperature: f64) -> f64 {
    let t = temperature.recip().tanh();
    (1.0 + t) / (1.0 - t) * (1.0 - t.powf(size)) / (1.0 + t.powf(size))
}

#[test]
fn the_crossover_of_an_ising_ring_is_no_transition() {
    let points = grid(&SIZES, [0.3, 1.5], 13);
    assert_none(&fit(&noisy(&points, |size, x| (ring(size, x) / size, ERROR))), "do not cross");
    let chi: fn(f64, f64) -> f64 = |size, x| ring(size, x);
    let peaked: fn(f64, f64) -> f64 = |size, x| ring(size, x) * (1.02 - ring(size, x) / size);
    for of in [chi, peaked] {
        let found =
            locate(&noisy(&points, |l, x| (of(l, x), 0.005 * of(l, x))), &Options::default()).unwrap();
        assert!(
            found.critical_point.is_none_or(|point| point.status != Status::Good),
            "{:?}",
            found.critical_point
        );
    }
}

#[test]
fn two_sizes_give_a_crossing_but_no_support() {
    let found = fit(&noisy(&grid(&[16.0, 32.0], [1.96, 2.05], 10), |size, x| (ratio(size, x), ERROR)));
    let point = found.critical_point.unwrap();
    assert_eq!((point.status, found.crossings.len()), (Status::Drifting, 1));
    assert!(codes(&found).contains(&WarningCode::TwoSizes) && (point.value - 2.0).abs() < 0.01);
}

#[test]
fn the_eight_state_potts_model_is_named_as_first_order() {
    let lines = include_str!("../../../../benches/data/scans/potts8.csv").lines().skip(3);
    let numbers = lines.map(|line| line.split(',').map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    let (rows, errors) = numbers.map(|row| (Row::new(row[0], row[1], vec![row[2]]), vec![row[3]])).unzip();
    let found = fit(&scan_of(&["R"], rows, Noise::Errors(errors)));
    assert!(codes(&found).contains(&WarningCode::FirstOrder), "{:?}", found.warnings);
    assert_ne!(found.critical_point.unwrap().status, Status::Good);
}

#[test]
fn an_outlier_is_named() {
    let wrong = |size: f64, x: f64| if size == 32.0 && (x - 2.02).abs() < 1e-9 { 30.0 * ERROR } else { 0.0 };
    let found = fit(&noisy(&usual_grid(), |size, x| (ratio(size, x) + wrong(size, x), ERROR)));
    assert_eq!(found.critical_point.unwrap().status, Status::Misfit);
    assert!(
        found.warnings.iter().any(|warning| warning.message.contains("R at L = 32, T = 2.02")),
        "{:?}",
        found.warnings
    );
}
