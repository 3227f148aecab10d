//! What a healthy scan gives.

use std::sync::{LazyLock, Mutex};

use scalefit_analysis::critical::{Draw, Known, LandmarkKind, locate_with_progress};
use scalefit_analysis::{Check, KnownGap};

use super::*;

static USUAL: LazyLock<Transition> = LazyLock::new(|| fit(&usual_scan()));

#[test]
fn a_ratio_gives_the_critical_point_nu_and_its_critical_value() {
    assert_finds(USUAL.critical_point, CRITICAL_POINT, 0.002);
    assert_finds(USUAL.inverse_nu, INVERSE_NU, 0.08);
    assert_finds(USUAL.nu, INVERSE_NU.recip(), 0.06);
    assert_finds(Some(USUAL.critical_values[0].estimate), 0.6, 0.03);
    assert_eq!((USUAL.check, USUAL.refits.len(), codes(&USUAL)), (Some(Check::Agrees), 2, vec![]));
}

#[test]
fn crossings_lie_where_the_exact_curves_cross() {
    assert_eq!(USUAL.crossings.len(), 3);
    for crossing in &USUAL.crossings {
        let gap = |x: f64| ratio(crossing.sizes[1], x) - ratio(crossing.sizes[0], x);
        let [below, above] = [-3.0, 3.0].map(|errors| gap(crossing.value + errors * crossing.error));
        assert!(below < 0.0 && above > 0.0 && crossing.error < 0.002, "{crossing:?}");
    }
}

#[test]
fn the_corrected_points_collapse_onto_the_scaling_function() {
    let collapse = &USUAL.collapses[0];
    let exact = |x: f64| 0.6 + 0.3 * (x / 4.0).tanh();
    let worst =
        |ys: &mut dyn Iterator<Item = (f64, f64)>| ys.map(|(x, y)| (y - exact(x)).abs()).fold(0.0, f64::max);
    assert!(worst(&mut collapse.function.iter().map(|point| (point.x, point.y))) < 0.015);
    let function = |x: f64| {
        let next = collapse.function.partition_point(|own| own.x < x).clamp(1, collapse.function.len() - 1);
        let [a, b] = [collapse.function[next - 1], collapse.function[next]];
        a.y + (b.y - a.y) * (x - a.x) / (b.x - a.x)
    };
    assert!(collapse.points.iter().any(|point| (point.y - function(point.x)).abs() > 7.0 * ERROR));
    assert!(
        collapse
            .points
            .iter()
            .all(|point| (point.corrected.unwrap() - function(point.x)).abs() < 4.0 * ERROR)
    );
    let chi_squared = USUAL.goodness.as_ref().unwrap().chi_squared.unwrap();
    assert!((12.0..65.0).contains(&chi_squared), "{chi_squared} for 40 points");
}

#[test]
fn the_advice_narrows_the_result_about_as_it_says() {
    let advice = USUAL.advice.iter().find(|advice| advice.sizes == [128.0]).unwrap();
    let promised: f64 =
        advice.message.split("about ").nth(1).unwrap().split('%').next().unwrap().parse().unwrap();
    let more = fit(&noisy(&[usual_grid(), grid(&advice.sizes, advice.range, 10)].concat(), |l, x| {
        (ratio(l, x), ERROR)
    }));
    let left = more.critical_point.unwrap().half_width() / USUAL.critical_point.unwrap().half_width();
    assert!((left / (1.0 - promised / 100.0)).ln().abs() < 0.5, "{left} is left after: {}", advice.message);
}

#[test]
fn observables_are_fitted_together_and_their_draws_match_their_intervals() {
    let mut normal = normals(2);
    let row = |&(size, x): &(f64, f64)| {
        let chi = -size.powf(1.75) * (scaled(size, x).tanh() + 0.3 / size).exp() * (1.0 + ERROR * normal());
        let r = if (size, x) == (8.0, 1.96) { f64::NAN } else { ratio(size, x) + ERROR * normal() };
        (Row::new(size, x, vec![chi, r]), vec![ERROR * chi.abs(), ERROR])
    };
    let (rows, errors) = usual_grid().iter().map(row).unzip();
    let found = fit(&scan_of(&["chi", "R"], rows, Noise::Errors(errors)));
    assert_finds(found.critical_point, CRITICAL_POINT, 0.002);
    assert_finds(Some(found.powers[0].estimate), 1.75, 0.05);
    assert_eq!(codes(&found), [WarningCode::NoCovariance]);
    assert!(found.landmarks.iter().any(|landmark| landmark.kind == LandmarkKind::PurePower));

    let assert_matches = |estimate: Estimate, of: fn(&Draw) -> f64| {
        let outside = found
            .draws
            .iter()
            .filter(|draw| !(estimate.interval[0]..=estimate.interval[1]).contains(&of(draw)));
        assert!((20..=80).contains(&outside.count()), "{estimate:?}");
    };
    assert_eq!(found.draws.len(), 1000);
    assert_matches(found.critical_point.unwrap(), |draw| draw.critical_point);
    assert_matches(found.inverse_nu.unwrap(), |draw| draw.inverse_nu);
    assert_matches(found.powers[0].estimate, |draw| draw.powers[0]);
    assert_matches(found.critical_values[0].estimate, |draw| draw.critical_values[0]);
}

#[test]
fn a_peak_checks_a_susceptibility() {
    let peak = |size: f64, x: f64| size.powf(1.5) / (1.0 + (scaled(size, x) - 0.3).powi(2));
    let points = SIZES.map(|size| grid(&[size], [-4.0, 6.0].map(|z| 2.0 + z / size.powf(INVERSE_NU)), 11));
    let found =
        locate(&noisy(&points.concat(), |l, x| (peak(l, x), 0.003 * peak(l, x))), &Options::default())
            .unwrap();
    assert_finds(found.critical_point, CRITICAL_POINT, 0.002);
    assert_finds(Some(found.powers[0].estimate), 1.5, 0.05);
    assert_eq!(found.landmarks.len(), 4);
    for landmark in found.landmarks {
        let off = landmark.value - (2.0 + 1.2 / landmark.size.powf(INVERSE_NU));
        assert!(landmark.kind == LandmarkKind::Peak && off.abs() < 4.0 * landmark.error, "{landmark:?}");
    }
}

#[test]
fn known_values_are_stated_and_narrow_the_rest() {
    let mut options = dimensionless();
    (options.nu, options.corrections) = (Some(Known::new(1.0 / 1.2, 0.0)), vec![KnownGap::new(1.0, 0.0)]);
    options.critical_point = Some(Known::new(2.0, 1e-5));
    let found = locate(&usual_scan(), &options).unwrap();
    let (nu, point) = (found.nu.unwrap(), found.critical_point.unwrap());
    assert_eq!((nu.interval, nu.status, point.status), ([1.0 / 1.2; 2], Status::Assumed, Status::Assumed));
    assert!((point.half_width() / 1.96e-5 - 1.0).abs() < 0.25 && found.assumptions.len() == 3);
    assert_finds(
        Some(found.critical_values[0].estimate),
        0.6,
        0.7 * USUAL.critical_values[0].estimate.half_width(),
    );

    let mut bounded = dimensionless();
    bounded.corrections_above = Some(0.9);
    assert!(locate(&usual_scan(), &bounded).unwrap().draws.iter().all(|draw| draw.omega > 0.9));
}

#[test]
fn the_result_is_the_same_on_one_thread_and_progress_ascends() {
    let (pool, shares) =
        (rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap(), Mutex::new(Vec::new()));
    let progress = |share| shares.lock().unwrap().push(share);
    assert_eq!(
        pool.install(|| locate_with_progress(&usual_scan(), &dimensionless(), &progress)).unwrap(),
        *USUAL
    );
    let shares = shares.into_inner().unwrap();
    assert!(shares.len() > 2 && shares.is_sorted() && shares.last() == Some(&1.0));
}

#[test]
fn units_direction_and_the_order_of_rows_do_not_matter() {
    let scan = usual_scan();
    let row = |row: &Row| Row::new(3.0 * row.size, 1e6 - 50.0 * row.control, vec![7.0 - 1e-9 * row.means[0]]);
    let found = fit(&scan_of(
        &["R"],
        scan.rows().iter().rev().map(row).collect(),
        Noise::Errors(vec![vec![1e-9 * ERROR]; 40]),
    ));
    let (own, usual) = (found.critical_point.unwrap(), USUAL.critical_point.unwrap());
    assert!(((1e6 - own.value) / 50.0 - usual.value).abs() < 0.2 * usual.half_width(), "{own:?}");
    assert!((own.half_width() / 50.0 / usual.half_width()).ln().abs() < 0.35, "{own:?} and {usual:?}");
}

#[test]
fn a_wide_dense_scan_is_fitted_in_its_critical_region() {
    let found = fit(&noisy(&grid(&SIZES, [1.0, 3.5], 1500), |size, x| (ratio(size, x), ERROR)));
    assert_finds(found.critical_point, CRITICAL_POINT, 0.001);
    assert_finds(found.inverse_nu, INVERSE_NU, 0.03);
    assert!(found.goodness.unwrap().points < 3000 && found.collapses[0].points.len() == 6000);
}
