//! Bad input gets an error that names its cure, or a result whose numbers are finite.

use scalefit_analysis::critical::{Known, MAX_ROWS};

use super::*;

#[test]
fn a_scan_is_checked_when_it_is_made() {
    let refusal = |rows: Vec<Row>, noise| {
        Scan::new("", ["L", "T"], vec!["R".into()], rows, noise).unwrap_err().to_string()
    };
    let one = |size, control, mean| vec![Row::new(size, control, vec![mean])];
    for (message, expected) in [
        (refusal(one(0.0, 1.0, 1.0), Noise::Unknown), "the size 0 is not"),
        (refusal(one(8.0, f64::NAN, 1.0), Noise::Unknown), "control parameter is NaN"),
        (refusal(one(8.0, 2.0, f64::INFINITY), Noise::Unknown), "R at L = 8, T = 2 is infinite"),
        (refusal(one(8.0, 2.0, 1.0), Noise::Errors(vec![vec![-1.0]])), "R at L = 8, T = 2 is negative"),
        (refusal(one(8.0, 2.0, 1.0), Noise::Sizes(Vec::new())), "expected 1 entries, found 0"),
        (
            refusal(
                [one(8.0, 2.0, 1.0), one(8.0, 3.0, 1.0)].concat(),
                Noise::Full(vec![vec![1.0, 2.0], vec![2.0, 1.0]]),
            ),
            "semi-definite",
        ),
        (refusal(vec![Row::new(8.0, 2.0, vec![1.0]); MAX_ROWS + 1], Noise::Unknown), "1 to 100000"),
    ] {
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn options_and_selections_that_cannot_be_fitted_are_refused() {
    let scan = usual_scan();
    let assert_refused = |change: fn(&mut Options), expected: &str| {
        let mut options = dimensionless();
        change(&mut options);
        let message = locate(&scan, &options).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    };
    assert_refused(|options| options.dimensionless = vec!["U".into()], "--dimensionless names \"U\"");
    assert_refused(|options| options.range = Some([3.0, 4.0]), "T runs from 1.96 to 2.05");
    assert_refused(|options| options.range = Some([2.0, 1.0]), "lower end first");
    assert_refused(|options| options.range = Some([1.0, 1.975]), "at least 3 values of T");
    assert_refused(|options| options.min_size = Some(64.0), "needs two sizes");
    assert_refused(|options| options.min_size = Some(100.0), "needs two sizes");
    assert_refused(|options| options.nu = Some(Known::new(-1.0, 0.0)), "--nu is -1");
    assert_refused(|options| options.corrections_above = Some(f64::NAN), "positive bound");

    let names = ["a", "b", "c", "d", "e", "f", "g"];
    let many = scan_of(&names, vec![Row::new(8.0, 2.0, vec![1.0; 7])], Noise::Unknown);
    assert!(locate(&many, &Options::default()).unwrap_err().to_string().contains("at most 6"));
}

#[test]
fn wild_tables_give_finite_results_or_errors() {
    for seed in 0..16 {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut pick = |choices: &[f64]| choices[random.random_range(0..choices.len())];
        let [unit, span, error] =
            [&[1.0, -1e-200, 1e150][..], &[1.0, 1e-12, 1e200], &[0.0, 1e-30, 0.01, 10.0]].map(&mut pick);
        let (mut rows, mut errors) = (Vec::new(), Vec::new());
        for (size, x) in
            grid(&[1.0, pick(&[1.000_001, 2.0]), pick(&[3.0, 1e9])], [-1.0, 1.0], pick(&[3.0, 6.0]) as u32)
        {
            let mean = (x * size).tanh() + pick(&[0.0, 0.0, 0.0, 0.0, 0.0, 0.01, 2.0, f64::NAN]);
            rows.push(Row::new(size, 1.0 + span * x * pick(&[1.0, 1.0, 1.0, 0.0]), vec![unit * mean]));
            errors.push(vec![(unit * error).abs() * pick(&[1.0, 1.0, 0.0])]);
        }
        let mut options = if seed % 2 == 0 { dimensionless() } else { Options::default() };
        options.critical_point = (seed % 3 == 0).then(|| Known::new(pick(&[1.0, -1e9]), 0.0));
        if let Ok(found) = locate(&scan_of(&["R"], rows, Noise::Errors(errors)), &options) {
            let text = format!("{found:?}");
            assert!(
                ![": NaN", "[NaN", " inf,", " inf ", "inf]", "-inf", "(NaN", "(inf"]
                    .iter()
                    .any(|bad| text.contains(bad)),
                "seed {seed}: {:.3000}",
                text
            );
        }
    }
}
