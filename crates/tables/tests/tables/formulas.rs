//! Formulas on each kind of input, and their refusals.

use scalefit_analysis::Uncertainty;
use scalefit_tables::{Formulas, ReadOptions, Table};

use crate::{assert_mentions, codes, deriving, names, normals, read_files, reading, table, table_with};

const EXACT: &str = "L A B\n4 3 -2\n8 9 -5\n";
const MEANS: &str = "L A A_err B B_err cov_A_B\n4 3 0.03 2 0.04 0.001\n8 9 0.06 5 0.05 0.002\n";

fn samples(count: usize, offset: f64) -> String {
    let mut normal = normals(1);
    (0..count)
        .fold("L E M\n".into(), |file: String, _| file + &format!("8 {} {}\n", offset + normal(), normal()))
}

#[track_caller]
fn refusal(file: &str, options: &ReadOptions) -> String {
    read_files(&[("t.dat", file.as_bytes())], options).expect_err(&options.derive.join("; ")).to_string()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-12 * expected.abs(), "{found} for {expected}");
}

#[test]
fn operators_bind_as_in_print_and_exact_values_stay_exact() {
    for (formula, expected) in [
        ("A + B * N", -5.0),
        ("A - B - L", 1.0),
        ("A / B / 2", -0.75),
        ("-A^2", -9.0),
        ("2^A^2", 512.0),
        ("A * 2^-B", 12.0),
        ("B ** 3", -8.0),
        ("B^-10", 1.0 / 1024.0),
        ("(A + 1) * -(B)", 8.0),
        ("sqrt(abs(B) * 8) + ln(exp(A))", 7.0),
        ("1.5e1 * A + .5 + 2E-1", 45.7),
        ("mean(A) * mean(N)", 12.0),
        ("sqrt(A - 3)", 0.0),
    ] {
        let data = table_with(EXACT, &deriving(&[&format!("x = {formula}")])).dataset;
        assert_close(data.means()[0][0], expected);
        assert_eq!(data.uncertainty(), &Uncertainty::Exact);
    }
}

#[test]
fn formulas_use_earlier_ones_and_observables_choose_among_both_kinds() {
    let mut options = deriving(&["a = A / N", "χ = a^2 * B"]);
    let derived = table_with(MEANS, &options);
    assert_eq!(derived.dataset.observables(), ["a", "χ"]);
    assert_mentions(&reading(&derived), &["derived: χ = a^2 * B"]);

    options.observables = Some(names("B,χ"));
    let data = table_with(MEANS, &options).dataset;
    assert_eq!((data.observables(), &data.means()[0][..]), (&names("B,χ")[..], &[2.0, 1.125][..]));
    assert_close(data.covariance((0, 0), (0, 1)), 0.75 * 0.001 + 0.5625 * 0.0016);
}

#[test]
fn a_long_ladder_of_formulas_costs_no_more_than_its_length() {
    let ladder: Vec<String> = (1..60).map(|rung| format!("x{rung} = x{0} + x{0}", rung - 1)).collect();
    let mut options = deriving(&["x0 = A"]);
    options.derive.extend(ladder);
    options.observables = Some(names("x59"));
    assert_eq!(table_with(MEANS, &options).dataset.errors().unwrap()[0], [0.03 * 2_f64.powi(59)]);
}

#[test]
fn parameters_units_and_odd_names_can_be_used() {
    let file = "length,T,sites,Rg (nm),err,|M|,err,note\n4,2,16,3,.3,8,.4,nan\n4,5,16,6,.3,8,.4,x\n";
    let mut options = deriving(&["a = Rg / T / length", "b = \"|M|\" / sites"]);
    options.series_columns = names("T");
    let series = read_files(&[("t.csv", file.as_bytes())], &options).unwrap();
    assert_eq!(series[0].dataset.means(), [[0.375, 0.5]]);
    assert_eq!(series[1].dataset.means(), [[0.3, 0.5]]);
    let Uncertainty::Errors(errors) = series[0].dataset.uncertainty() else { panic!("{:?}", series[0]) };
    assert_close(errors[0][0], 0.0375);
    assert_close(errors[0][1], 0.025);
    assert!(codes(&series[0]).is_empty());

    let beside_covariances = "L V A err B err cov_A_B\n4 16 3 0.3 2 0.4 0.1\n";
    let data = table_with(beside_covariances, &deriving(&["x = (A - B) / V"])).dataset;
    assert_close(data.errors().unwrap()[0][0], 0.05_f64.sqrt() / 16.0);
}

#[test]
fn json_and_a_dataset_give_what_their_table_does() {
    let options = deriving(&["r = A / B", "s = A * B / N"]);
    let (plain, expected) = (table(MEANS).dataset, table_with(MEANS, &options).dataset);
    let json = scalefit_tables::to_json(std::slice::from_ref(&plain), None);
    assert_eq!(table_with(json, &options).dataset, expected);
    assert_eq!(Formulas::parse(&options.derive).unwrap().apply(&plain, &options).unwrap().dataset, expected);
}

#[test]
fn inside_a_mean_columns_and_earlier_formulas_are_those_of_one_sample() {
    let file = "L dM M\n2 1 1\n2 0 -3\n2 1 5\n2 3 -7\n2 2 9\n2 5 1\n";
    let data =
        table_with(file, &deriving(&["m = M / L", "a = mean(m^2)", "b = m^2 * mean(abs(dM))"])).dataset;
    for (found, expected) in data.means()[0].iter().zip([0.5, 166.0 / 24.0, 0.5]) {
        assert_close(*found, expected);
    }
}

#[test]
fn errors_that_cannot_be_trusted_get_a_warning() {
    let warned = |file: &str, formula: &str| -> Table { table_with(file, &deriving(&[formula])) };
    let without_covariance = "L A err B err\n4 3 0.03 2 0.04\n";
    assert_eq!(codes(&warned(without_covariance, "x = A - B")), ["formula_needs_covariance"]);
    assert!(codes(&warned(without_covariance, "x = A^2")).is_empty());

    for forgotten_mean in ["x = M^2", "x = abs(M)", "x = E / M"] {
        let table = warned(&samples(2000, 9.0).replace("\n8", "\n16"), forgotten_mean);
        assert_eq!(codes(&table), ["formula_not_linear"], "{forgotten_mean}");
        assert_mentions(&table.cautions[0].message, &["x at size 16", "mean(M^2)"]);
    }
    assert!(codes(&warned(&samples(2000, 9.0), "x = mean(M^2) - M^2")).is_empty());

    let far_from_zero = samples(2000, 1e9);
    assert!(codes(&warned(&far_from_zero, "x = mean(E^2) - E^2")).contains(&"formula_cancels"));
    let cured = warned(&far_from_zero, "x = mean((E - 1e9)^2) - mean(E - 1e9)^2");
    assert!(codes(&cured).is_empty() && (cured.dataset.means()[0][0] - 1.0).abs() < 0.12);
}

#[test]
fn a_bad_formula_is_refused_with_its_place_and_a_cure() {
    let (deep, long) = (format!("x = {}A", "(".repeat(500)), format!("x = A{}", " + A".repeat(500)));
    for (formulas, parts) in [
        (&["A / B"][..], ["character 1", "name and `=`"]),
        (&["x = "], ["character 5", "Add a number or a name"]),
        (&["x = A * / B"], ["character 9", "missing before `/`"]),
        (&["x = 2A"], ["character 6", "Write * for a product"]),
        (&["χ = sqrt(A"], ["character 9", "never closed"]),
        (&["x = A)"], ["character 6", "never opened"]),
        (&["x = |A|"], ["character 5", "abs(M)"]),
        (&["x = A, y = B"], ["character 6", "its own --derive"]),
        (&["x = log(A)"], ["no function `log`", "ln"]),
        (&["x = 1.2.3 * A"], ["`1.2.3`", "like 2"]),
        (&["x = 1e999 * A"], ["`1e999`", "finite"]),
        (&["x = \"A"], ["character 5", "quote"]),
        (&["x = A + C"], ["t.dat, --derive 'x = A + C', character 9", "one of A, B"]),
        (&["x = a"], ["`a`", "Write A"]),
        (&["x = A_err"], ["`A_err`", "one of A, B"]),
        (&["x = x + A"], ["`x`", "earlier formula"]),
        (&["x = A", "x = B"], ["'x = B'", "already defined"]),
        (&["A = A / N"], ["name of a column", "another name"]),
        (&["N = A"], ["N is the size", "another name"]),
        (&["x = N^2"], ["no observable depends on the data", "Use a column"]),
        (&["x = B * mean(A^2)"], ["character 9", "needs raw samples"]),
        (&["y = mean(A)", "x = mean((A - y)^2)"], ["holds another", "Multiply it out"]),
        (&["x = ln(5 - A)"], ["x is NaN at size 8", "--max-size"]),
        (&["x = B / (A - 3)"], ["x is inf at size 4", "division by zero"]),
        (&["x = sqrt(A - 3)"], ["the error of x is not finite at size 4", "--min-size"]),
        (&[&deep], ["limit of 64", "character 70"]),
        (&[&long], ["limit of 2000", "character 2001"]),
    ] {
        assert_mentions(&refusal(MEANS, &deriving(formulas)), &parts);
    }
    assert_mentions(&refusal(EXACT, &deriving(&["x = mean(A^2)"])), &["needs raw samples"]);
    let with_zero = samples(9, 0.0) + "8 1 0\n";
    assert_mentions(
        &refusal(&with_zero, &deriving(&["x = E + mean(1 / M)"])),
        &["line 11", "size 8", "character 9"],
    );
}

#[test]
fn a_size_that_will_not_be_fitted_may_fail() {
    let raw = samples(50, 0.0) + &samples(50, 0.0).replace("\n8", "\n4");
    for (file, formula) in [
        (MEANS, "x = A / (N - 4)"),
        (EXACT, "x = ln(A - 3)"),
        (&raw, "x = E / (N - 4)"),
        (&raw, "x = mean(E / (N - 4))"),
    ] {
        let mut options = deriving(&[formula]);
        assert_mentions(&refusal(file, &options), &["size 4"]);
        options.min_size = Some(5.0);
        assert_eq!(table_with(file, &options).dataset.sizes(), [8.0]);
    }
}

#[test]
fn a_column_named_n_beside_the_size_must_be_told_from_it() {
    let file = "L N A\n4 16 32\n8 64 256\n";
    let with = |formula| {
        let mut options = deriving(&[formula]);
        options.size_column = Some("L".into());
        options
    };
    assert_mentions(&refusal(file, &with("x = A / N")), &["Write L for the size", "\"N\""]);
    assert_eq!(table_with(file, &with("x = A / L")).dataset.means(), [[8.0], [32.0]]);
    assert_eq!(table_with(file, &with("x = A / \"N\"")).dataset.means(), [[2.0], [4.0]]);
}
