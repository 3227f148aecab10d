//! Data as people have it: with errors that are missing, zero, shared or wrong, and means of either sign.

use super::*;

fn rows(points: &[(f64, f64)], mut of: impl FnMut(f64, f64) -> f64) -> Vec<Row> {
    points.iter().map(|&(size, x)| Row::new(size, x, vec![of(size, x)])).collect()
}

#[test]
fn data_without_errors_is_fitted_whether_noisy_or_exact() {
    for (rows, half_width) in [(usual_scan().rows().to_vec(), 0.004), (rows(&usual_grid(), ratio), 0.001)] {
        let found = fit(&scan_of(&["R"], rows, Noise::Unknown));
        assert_finds(found.critical_point, CRITICAL_POINT, half_width);
        assert_eq!(
            (codes(&found), found.goodness.unwrap().chi_squared),
            (vec![WarningCode::ExactData], None)
        );
    }
}

#[test]
fn counts_of_none_and_of_all_have_errors_of_zero() {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let share = |size, x| {
        let chance = (1.0 + (3.0 * scaled(size, x)).tanh()) / 2.0;
        (0..2000).filter(|_| random.random::<f64>() < chance).count() as f64 / 2000.0
    };
    let rows = rows(&grid(&SIZES, [1.93, 2.07], 15), share);
    let errors: Vec<Vec<f64>> =
        rows.iter().map(|row| vec![(row.means[0] * (1.0 - row.means[0]) / 2000.0).sqrt()]).collect();
    assert!(errors.contains(&vec![0.0]));
    assert_finds(fit(&scan_of(&["R"], rows, Noise::Errors(errors))).critical_point, CRITICAL_POINT, 0.002);
}

#[test]
fn a_mean_that_changes_sign_has_a_power() {
    let of = |size: f64, x: f64| (size.powf(-0.5) * (scaled(size, x) - 0.2).tanh(), ERROR * size.powf(-0.5));
    let points = SIZES.map(|size| grid(&[size], [-5.0, 6.0].map(|z| 2.0 + z / size.powf(INVERSE_NU)), 11));
    let found = locate(&noisy(&points.concat(), of), &Options::default()).unwrap();
    assert_finds(found.critical_point, CRITICAL_POINT, 0.002);
    assert_finds(Some(found.powers[0].estimate), -0.5, 0.05);
}

#[test]
fn points_that_share_their_runs_are_named_and_paid_for_unless_their_covariance_is_given() {
    const POINTS: u32 = 60;
    let (points, mut normal) = (grid(&SIZES, [1.96, 2.05], POINTS), normals(3));
    let modes: Vec<[f64; 2]> = SIZES.iter().map(|_| [normal(), normal()]).collect();
    let phase = |x: f64| 20.0 * x;
    let shared = |size: f64, x: f64| {
        let [a, b] = modes[size.log2() as usize - 3];
        ratio(size, x) + ERROR * (a * phase(x).cos() + b * phase(x).sin())
    };
    let found = fit(&scan_of(&["R"], rows(&points, shared), Noise::Errors(vec![vec![ERROR]; points.len()])));
    let independent = fit(&noisy(&points, |size, x| (ratio(size, x), ERROR)));
    assert_eq!((codes(&found), codes(&independent)), (vec![WarningCode::SharedRuns], vec![]));
    assert_finds(found.critical_point, CRITICAL_POINT, 0.003);
    assert!(found.crossings[2].error > 3.0 * independent.crossings[2].error);
    assert!(
        found.critical_point.unwrap().half_width() > 1.5 * independent.critical_point.unwrap().half_width()
    );

    let xs = || points[..POINTS as usize].iter().map(|&(_, x)| phase(x));
    let block: Vec<Vec<f64>> = xs().map(|a| xs().map(|b| ERROR * ERROR * (a - b).cos()).collect()).collect();
    let stated = fit(&scan_of(&["R"], rows(&points, shared), Noise::Sizes(vec![block; 4])));
    assert_finds(stated.critical_point, CRITICAL_POINT, 0.003);
    assert_eq!(codes(&stated), []);
}

#[test]
fn noise_that_is_common_to_all_sizes_cancels_in_the_crossings() {
    let (points, mut normal) = (usual_grid(), normals(4));
    let covariance = |i: usize| (0..40).map(|j| ERROR * ERROR * (100.0 + f64::from(i == j))).collect();
    let rows = rows(&points, |size, x| ratio(size, x) + ERROR * (10.0 + normal()));
    let found = fit(&scan_of(&["R"], rows, Noise::Full((0..40).map(covariance).collect())));
    assert_finds(found.critical_point, CRITICAL_POINT, 0.002);
    assert!(found.crossings[2].error < 0.001 && found.critical_values[0].estimate.half_width() > 0.03);
}

#[test]
fn errors_that_are_too_small_are_widened() {
    let scan = noisy(&grid(&SIZES, [1.96, 2.05], 22), |size, x| (ratio(size, x), ERROR));
    let found = fit(&scan_of(&["R"], scan.rows().to_vec(), Noise::Errors(vec![vec![ERROR / 30.0]; 88])));
    assert_finds(found.critical_point, CRITICAL_POINT, 0.002);
    assert!(codes(&found).contains(&WarningCode::ErrorScale));
}
