//! The minima that an independent implementation finds in simulated data.

use scalefit_analysis::{Dataset, Method, Status, Uncertainty, analyze};

use crate::{dataset, default_analysis, fixed_from, options};

fn read(name: &str) -> String {
    std::fs::read_to_string(format!("{}/../../tests/reference/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

fn coastline(name: &str) -> Dataset {
    let parse = |line: &str| line.split(',').map(|cell| cell.parse().unwrap()).collect();
    let rows: Vec<Vec<f64>> = read(name).lines().skip(1).map(parse).collect();
    let block = |r: &Vec<f64>| {
        vec![vec![r[2] * r[2], r[7], r[8]], vec![r[7], r[4] * r[4], r[9]], vec![r[8], r[9], r[6] * r[6]]]
    };
    let sizes: Vec<f64> = rows.iter().map(|row| row[0]).collect();
    let means = rows.iter().map(|row| vec![row[1], row[3], row[5]]).collect();
    dataset(&sizes, means, Uncertainty::Blocks(rows.iter().map(block).collect()))
}

fn hull() -> Dataset {
    let json: serde_json::Value = serde_json::from_str(&read("hull.json")).unwrap();
    let table = |key: &str| serde_json::from_value(json[key].clone()).unwrap();
    let sizes: Vec<f64> = serde_json::from_value(json["sizes"].clone()).unwrap();
    dataset(&sizes, table("means"), Uncertainty::Full(table("covariance")))
}

/// Each minimum is `[d, σ, S]`.
fn expect_minima(data: &Dataset, from: f64, dof: usize, minima: &[[f64; 3]]) {
    let exponents = analyze(data, &fixed_from(from)).unwrap().exponents;
    assert_eq!(exponents.len(), minima.len(), "from {from}");
    for (found, &[d, sigma, s]) in exponents.iter().zip(minima) {
        assert!((found.value - d).abs() < 0.03 * sigma, "{} for {d}", found.value);
        assert!((found.windows[0].sigma.unwrap() / sigma - 1.0).abs() < 0.2, "σ of {d}");
        assert!((found.s - s).abs() < 0.06, "S = {} for {s}", found.s);
        assert_eq!(found.dof, dof);
    }
}

#[test]
fn the_coastline_minima_come_out() {
    let (half, zero) = (coastline("coastline_h05.csv"), coastline("coastline_h0.csv"));
    expect_minima(&half, 32.0, 5, &[[1.42031, 0.0014, 8.3], [0.9742, 0.024, 2.3], [0.1979, 0.013, 9.2]]);
    expect_minima(&half, 64.0, 3, &[[1.41517, 0.0044, 3.3], [1.005, 0.083, 1.9], [0.294, 0.038, 1.5]]);
    expect_minima(&zero, 32.0, 5, &[[1.8938, 0.017, 15.7], [1.5369, 0.026, 15.8], [0.6460, 0.011, 10.5]]);
}

#[test]
fn the_hull_minima_come_out_and_the_false_one_is_listed_apart() {
    let hull = hull();
    expect_minima(&hull, 16.0, 11, &[[1.28085, 0.00025, 17.8], [0.13, 0.09, 15.2]]);
    expect_minima(&hull, 32.0, 9, &[[1.28031, 0.00036, 10.2], [0.02, 0.10, 13.9]]);
    for (from, d, s) in [(16.0, 1.346, 1239.0), (32.0, 1.340, 369.0)] {
        let other = &analyze(&hull, &fixed_from(from)).unwrap().other_minima[0];
        assert!((other.value - d).abs() < 1e-3 && (other.s - s).abs() < 1.0, "{other:?}");
    }
}

#[test]
fn default_intervals_are_tight_and_hold_the_exact_exponents() {
    for (data, exact, widest) in
        [(coastline("coastline_h05.csv"), 1.421118, 0.007), (hull(), 1.280776, 0.0025)]
    {
        let leading = default_analysis(&data).exponents.remove(0);
        // The hull's exact value lies at the very end of its interval, which the sampler sets to 3% of the half-width.
        let miss = (leading.interval[0] - exact).max(exact - leading.interval[1]) / leading.half_width();
        assert!(miss < 3.0 * 0.03 && leading.half_width() <= widest, "{:?}", leading.interval);
        assert_eq!(leading.status, Status::Good);
        assert!((leading.statistical.hypot(leading.systematic) / leading.half_width() - 1.0).abs() < 1e-9);
        assert!((leading.windows.iter().map(|window| window.weight).sum::<f64>() - 1.0).abs() < 1e-12);
    }
}

#[test]
fn a_merged_misfit_has_no_weight_in_either_exponent_that_it_splits_into() {
    let data = coastline("coastline_h0.csv");
    let merged = analyze(&data, &fixed_from(16.0)).unwrap().exponents.remove(0);
    assert!((merged.value - 1.77).abs() < 0.005 && merged.status == Status::Misfit);
    for exponent in &default_analysis(&data).exponents[..2] {
        assert!(exponent.windows.iter().all(|window| window.min_size > 16.0 || window.weight < 1e-9));
    }
}

#[test]
fn a_vanished_blend_does_not_cut_the_track_of_the_leading_exponent() {
    let leading = default_analysis(&coastline("coastline_h0_wide.csv")).exponents.remove(0);
    let starts: Vec<f64> = leading.windows.iter().map(|window| window.min_size).collect();
    assert_eq!(starts[..9], [22.0, 32.0, 46.0, 64.0, 90.0, 128.0, 182.0, 256.0, 362.0]);
}

/// The table is the first sizes of the wide one, with three times its noise added.
#[test]
fn a_sharp_correction_is_not_taken_for_the_leading_exponent() {
    let leading = default_analysis(&coastline("coastline_h0_noisy.csv")).exponents.remove(0);
    assert!(leading.value > 1.5 && leading.windows.iter().all(|window| window.value > 1.5), "{leading:?}");
}

#[test]
fn the_papers_method_takes_the_first_window_that_passes_for_each_exponent() {
    let paper = options(|options| options.method = Method::Paper);
    let exponents = analyze(&coastline("coastline_h05.csv"), &paper).unwrap().exponents;
    assert_eq!(exponents.iter().map(|exponent| exponent.min_size).collect::<Vec<_>>(), [16.0, 16.0, 32.0]);
    assert!(exponents.iter().all(|exponent| Some(exponent.interval) == exponent.paper_interval));

    let leading = analyze(&hull(), &paper).unwrap().exponents.remove(0);
    let window = &leading.windows[0];
    let n_eff = window.n_eff.unwrap();
    assert!(n_eff > 3.0 && n_eff < 10.0 && (window.kappa.unwrap() - (19.0 / n_eff).powi(2)).abs() < 1e-9);
    assert_eq!(window.dof, n_eff.round() as usize - 4);
}
