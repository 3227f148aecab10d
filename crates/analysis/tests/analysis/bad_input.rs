//! Bad input is refused by name, and odd input never panics or yields NaN.

use proptest::prelude::*;
use scalefit_analysis::{
    AnalysisError, DataError, Dataset, LogPrefactor, Method, Options, SizeFilter, Uncertainty, WarningCode,
    WindowRule, analyze, curve,
};

use crate::synthetic::{Family, ladder};
use crate::{dataset, default_analysis, options, seeded, tabulate, warning};

#[test]
fn the_constructor_says_where_the_fault_is() {
    let refusal = |sizes: [f64; 2], mean: f64, uncertainty| {
        let means = vec![vec![1.0, 2.0], vec![3.0, mean]];
        Dataset::new("", vec!["A".into(), "B".into()], sizes.to_vec(), means, uncertainty).unwrap_err()
    };
    let errors = |last: f64| Uncertainty::Errors(vec![vec![0.1, 0.1], vec![last, 0.1]]);
    let block = |covariance: f64| vec![vec![1.0, covariance], vec![covariance, 1.0]];
    let sizes = [4.0, 8.0];
    assert!(matches!(refusal([0.0, 8.0], 4.0, errors(0.1)), DataError::BadSize { row: 0, .. }));
    assert!(matches!(refusal([8.0, 8.0], 4.0, errors(0.1)), DataError::SizeOrder { row: 1, .. }));
    assert!(matches!(
        refusal(sizes, f64::NAN, errors(0.1)),
        DataError::BadMean { row: 1, observable: 1, .. }
    ));
    assert!(matches!(refusal(sizes, 4.0, errors(-0.1)), DataError::BadError { row: 1, observable: 0, .. }));
    let blocks = Uncertainty::Blocks(vec![block(1.0), block(1.01)]);
    assert!(matches!(refusal(sizes, 4.0, blocks), DataError::BadCovariance { row: 1, .. }));
    assert!(matches!(
        refusal(sizes, 4.0, Uncertainty::Full(block(0.0))),
        DataError::Shape { expected: 4, .. }
    ));
    let entry = |a: usize, b: usize| if a / 2 == b / 2 { f64::from(a == b) } else { 0.9 };
    let full = Uncertainty::Full((0..4).map(|a| (0..4).map(|b| entry(a, b)).collect()).collect());
    assert_eq!(refusal(sizes, 4.0, full), DataError::BadFullCovariance);
}

#[test]
fn a_selection_that_cannot_be_fitted_is_refused() {
    let data = Family::standard(0.0).draw(1).data;
    let refusal = |change: fn(&mut Options)| analyze(&data, &options(change)).unwrap_err();
    assert_eq!(refusal(|o| o.observables = Some(Vec::new())), AnalysisError::TooFewObservables { found: 0 });
    assert!(refusal(|o| o.observables = Some(vec!["X".into()])).to_string().contains("L1, L2, L3"));
    assert!(matches!(
        refusal(|o| o.observables = Some(vec!["L1".into(); 2])),
        AnalysisError::RepeatedObservable { .. }
    ));
    assert!(matches!(
        refusal(|o| o.max_size = Some(45.0)),
        AnalysisError::TooFewSizes { found: 4, needed: 5, .. }
    ));
    assert_eq!(
        refusal(|o| o.sizes = SizeFilter::List(vec![17.0])),
        AnalysisError::UnknownSize { size: 17.0 }
    );
    assert!(matches!(refusal(|o| o.precision = Some(0.0)), AnalysisError::BadPrecision { .. }));
}

#[test]
fn a_dependent_observable_is_named_even_after_rounding() {
    for (relative_error, digits) in [(0.0, 16), (1e-4, 16), (1e-4, 7)] {
        let row = |n: f64| {
            let (a, b) = (n.powf(1.5) + n, n.powf(1.5) - n.sqrt());
            [a, b, a + 2.0 * b].map(|x| format!("{x:.digits$e}").parse().unwrap()).to_vec()
        };
        let refusal =
            analyze(&tabulate(&ladder(8.0, 512.0, 9), relative_error, row), &Options::default()).unwrap_err();
        assert!(refusal.to_string().contains("L3 is linearly dependent on L1, L2"), "{refusal}");
    }
}

#[test]
fn a_size_without_errors_is_left_out() {
    let data = Family::standard(0.0).draw(1).data;
    let mut errors = data.errors().unwrap();
    errors[0].fill(0.0);
    let analysis =
        default_analysis(&dataset(data.sizes(), data.means().to_vec(), Uncertainty::Errors(errors)));
    assert!(warning(&analysis, WarningCode::ZeroError).unwrap().contains("size 16"));
    assert_eq!(analysis.fitted_sizes[0], 23.0);
}

fn odd_number() -> impl Strategy<Value = f64> {
    prop_oneof![8 => 0.9..1.1, 2 => Just(1.0), 1 => Just(0.0), 1 => -3.0..3.0, 1 => (-140..140).prop_map(|e| 10f64.powi(e))]
}

prop_compose! {
    /// `None` where the numbers make no dataset.
    fn odd_table()(
        cells in prop::collection::vec(prop::array::uniform3((odd_number(), odd_number())), 4..10),
        (m, kind, slope) in (1..=3usize, 0..3, -3.0..3.0),
        ratio in prop::sample::select(vec![1.000_001, 1.5, 2.0, 1e4]),
    ) -> Option<Dataset> {
        let sizes: Vec<f64> = (0..cells.len()).map(|i| 2.0 * f64::powi(ratio, i as i32)).collect();
        let table = |pick: fn(&(f64, f64)) -> f64| -> Vec<Vec<f64>> {
            let scaled = |(row, size): (&[_; 3], &f64)| row[..m].iter().map(|cell| pick(cell) * size.powf(slope)).collect();
            cells.iter().zip(&sizes).map(scaled).collect()
        };
        let errors = table(|cell| 0.05 * cell.1.abs());
        let flat = errors.concat();
        let entry = |a: usize, b: usize| flat[a] * flat[b] * if a == b { 1.0 } else { 0.7 };
        let uncertainty = match kind {
            0 => Uncertainty::Exact,
            1 => Uncertainty::Errors(errors),
            _ => Uncertainty::Full((0..flat.len()).map(|a| (0..flat.len()).map(|b| entry(a, b)).collect()).collect()),
        };
        let names = (0..m).map(|k| k.to_string()).collect();
        Dataset::new("", names, sizes.clone(), table(|cell| cell.0), uncertainty).ok()
    }
}

fn assert_finite(results: impl std::fmt::Debug) {
    let text = format!("{results:?}");
    let fault = ["NaN", " inf", "-inf", "[inf", "(inf"].iter().find_map(|word| text.find(word));
    assert_eq!(fault.map(|place| text.get(place.saturating_sub(200)..place)), None);
}

fn in_one_window() -> Options {
    options(|options| options.window = WindowRule::Fixed)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn any_valid_table_gives_finite_minima_or_a_refusal(data in odd_table(), way in 0..3) {
        let Some(data) = data else { return Ok(()) };
        let mut options = if way == 0 { Options::default() } else { in_one_window() };
        options.method = if way == 1 { Method::Default } else { Method::Paper };
        let slopes = data.differential_dimensions(0, data.sizes());
        assert_finite((analyze(&data, &options), curve(&data, &options, 0.0, None), slopes));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(32) })]

    /// Tables that are refused do not count, so every case is fitted.
    #[test]
    fn any_valid_table_gives_a_finite_joint_fit(data in odd_table(), way in 0..10) {
        let data = data.filter(|data| analyze(data, &in_one_window()).is_ok());
        prop_assume!(data.is_some());
        let options = options(|options| match way {
            0 => options.constant = true,
            1 => options.log = LogPrefactor::Free,
            2 => options.corrections_above = Some(0.7),
            3 => options.off_critical = Some(0.75),
            4 => options.leading = Some(1.0),
            _ => {}
        });
        let analysis = analyze(&data.unwrap(), &options);
        prop_assume!(!matches!(analysis, Err(AnalysisError::TooFewSizes { .. })));
        prop_assert!(analysis.as_ref().is_ok_and(|analysis| analysis.joint_fit.is_some()));
        assert_finite(analysis);
    }
}
