//! Results do not depend on how the observables are written down.

use nalgebra::{DMatrix, DVector};
use proptest::prelude::*;
use scalefit_analysis::{Dataset, Uncertainty, analyze};

use crate::synthetic::Family;
use crate::{dataset, default_analysis, fixed_from, seeded};

fn mixed(data: &Dataset, mixing: &DMatrix<f64>) -> Dataset {
    let n = data.sizes().len();
    let means = data.means().iter().map(|row| (mixing * DVector::from_column_slice(row)).as_slice().to_vec());
    let whole = DMatrix::identity(n, n).kronecker(mixing);
    let covariance = DMatrix::from_fn(3 * n, 3 * n, |a, b| data.covariance((a / 3, a % 3), (b / 3, b % 3)));
    let covariance = &whole * covariance * whole.transpose();
    let rows = covariance.as_slice().chunks(3 * n).map(<[f64]>::to_vec).collect();
    dataset(data.sizes(), means.collect(), Uncertainty::Full(rows))
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn units_order_and_mixing_change_no_minimum(
        seed: u64,
        correlated: bool,
        decades in prop::array::uniform3(-60..60),
        order in Just([0, 1, 2]).prop_shuffle(),
        blend in prop::array::uniform9(-0.4..0.4),
    ) {
        let family = Family { size_correlation: correlated.then_some(0.6), ..Family::standard(3.0) };
        let data = family.draw(seed).data;
        let entry = |k: usize, l: usize| 10f64.powi(decades[k]) * if l == order[k] { 1.0 } else { blend[3 * k + l] };
        let before = analyze(&data, &fixed_from(32.0)).unwrap().exponents;
        let after = analyze(&mixed(&data, &DMatrix::from_fn(3, 3, entry)), &fixed_from(32.0)).unwrap().exponents;
        prop_assert_eq!(before.len(), after.len());
        for (before, after) in before.iter().zip(&after) {
            prop_assert_eq!(before.status, after.status);
            prop_assert!((before.value - after.value).abs() < 0.01 * before.half_width());
            prop_assert!((after.half_width() / before.half_width() - 1.0).abs() < 0.01);
        }
    }
}

#[test]
fn the_joint_fit_knows_neither_units_nor_order() {
    for (seed, log_power) in [(1, 0.0), (2, 1.0)] {
        let data = Family { log_power, relative_error: 1e-3, ..Family::standard(3.0) }.draw(seed).data;
        let changed =
            mixed(&data, &DMatrix::from_row_slice(3, 3, &[0.0, -1e30, 0.0, 0.0, 0.0, 1e-30, 7.0, 0.0, 0.0]));
        let sizes: Vec<f64> = data.sizes().iter().map(|size| size * 1e-9).collect();
        let changed = dataset(&sizes, changed.means().to_vec(), changed.uncertainty().clone());
        let [before, after] = [data, changed].map(|data| default_analysis(&data).exponents.remove(0));
        assert_eq!(before.status, after.status);
        assert!(
            (0..2).all(|end| (before.interval[end] - after.interval[end]).abs() < 0.1 * before.half_width())
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let data = Family::standard(3.0).draw(1).data;
    let on = |threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| default_analysis(&data))
    };
    assert_eq!(on(1), on(4));
}
