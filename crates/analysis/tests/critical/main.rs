//! The fit of a scan, as a user of the library sees it.

mod bad_input;
mod flaws;
mod results;
mod verdicts;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::critical::{Estimate, Noise, Options, Row, Scan, Transition, locate};
use scalefit_analysis::{Status, WarningCode};

const CRITICAL_POINT: f64 = 2.0;
const INVERSE_NU: f64 = 1.2;
const SIZES: [f64; 4] = [8.0, 16.0, 32.0, 64.0];
const ERROR: f64 = 0.002;

fn scaled(size: f64, x: f64) -> f64 {
    (x - CRITICAL_POINT) * size.powf(INVERSE_NU) / 4.0
}

/// A dimensionless ratio whose critical value is 0.6, with a correction that moves its crossings.
fn ratio(size: f64, x: f64) -> f64 {
    let z = scaled(size, x);
    0.6 + 0.3 * z.tanh() + 0.15 / size / (1.0 + z * z)
}

/// Each size at `count` values of the control parameter.
fn grid(sizes: &[f64], [low, high]: [f64; 2], count: u32) -> Vec<(f64, f64)> {
    let x = move |i| low + (high - low) * f64::from(i) / f64::from(count - 1);
    sizes.iter().flat_map(|&size| (0..count).map(move |i| (size, x(i)))).collect()
}

fn usual_grid() -> Vec<(f64, f64)> {
    grid(&SIZES, [1.96, 2.05], 10)
}

fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    move || random.sample(rand_distr::StandardNormal)
}

fn scan_of(names: &[&str], rows: Vec<Row>, noise: Noise) -> Scan {
    Scan::new("test", ["L", "T"], names.iter().map(|&name| name.into()).collect(), rows, noise).unwrap()
}

/// One observable R, from a function that gives its mean and error, with normal noise of that error.
fn noisy(points: &[(f64, f64)], of: impl Fn(f64, f64) -> (f64, f64)) -> Scan {
    let mut normal = normals(1);
    let row = |&(size, x): &(f64, f64)| {
        let (mean, error) = of(size, x);
        (Row::new(size, x, vec![mean + error * normal()]), vec![error])
    };
    let (rows, errors) = points.iter().map(row).unzip();
    scan_of(&["R"], rows, Noise::Errors(errors))
}

fn usual_scan() -> Scan {
    noisy(&usual_grid(), |size, x| (ratio(size, x), ERROR))
}

fn dimensionless() -> Options {
    let mut options = Options::default();
    options.dimensionless = vec!["R".into()];
    options
}

fn fit(scan: &Scan) -> Transition {
    locate(scan, &dimensionless()).unwrap()
}

fn codes(transition: &Transition) -> Vec<WarningCode> {
    transition.warnings.iter().map(|warning| warning.code).collect()
}

/// The estimate is supported, lies within 3σ of the truth, and has at most this half-width.
#[track_caller]
fn assert_finds(estimate: Option<Estimate>, truth: f64, half_width: f64) {
    let estimate = estimate.expect("a transition");
    let is_near = (estimate.value - truth).abs() < 1.5 * estimate.half_width();
    assert!(estimate.status == Status::Good && is_near && estimate.half_width() < half_width, "{estimate:?}");
}
