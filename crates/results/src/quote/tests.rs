use super::*;
use crate::estimates::align;

/// Draws that are evenly spread, in ascending order, so that any two pair up unless they are shuffled.
fn quantity(symbol: Symbol, value: f64, half_width: f64, status: Status) -> Quantity {
    let draws = (0..4000).map(|i| value + half_width * (f64::from(i) / 1999.5 - 1.0)).collect();
    Quantity { symbol, value, interval: [value - half_width, value + half_width], status, draws }
}

fn series(name: &str, observable: &str, leading: f64) -> Estimates {
    let quantities = vec![
        quantity(Symbol::Exponent(0), leading, 0.1, Status::Good),
        quantity(Symbol::Exponent(1), 0.0, 0.5, Status::Merged),
        quantity(Symbol::FirstGap, 1.0, 0.0, Status::Assumed),
        quantity(Symbol::Constant(0, observable.into()), leading + 1.0, 0.1, Status::Good),
    ];
    Estimates { name: name.into(), observables: vec![observable.into()], quantities, ..Estimates::default() }
}

fn quotes(formulas: &[&str], mut series: Vec<Estimates>, are_one_fit: bool) -> Quotes {
    align(&mut series, are_one_fit);
    let texts: Vec<String> = formulas.iter().map(|&text| text.into()).collect();
    evaluate(&texts, OF_EXPONENTS, &series, false)
}

fn two() -> Vec<Estimates> {
    vec![series("T=2.2", "chi", 2.0), series("b", "|M|", 3.0)]
}

fn half_width(quoted: &Quoted) -> f64 {
    (quoted.interval[1] - quoted.interval[0]) / 2.0
}

#[test]
fn a_function_of_one_estimate_has_the_images_of_its_ends() {
    let nu = &quotes(&["nu = 1 / alpha1"], vec![series("a", "chi", 0.5)], false).quoted[0];
    for (found, exact) in [(nu.value, 2.0), (nu.interval[0], 1.0 / 0.6), (nu.interval[1], 1.0 / 0.4)] {
        assert!((found - exact).abs() < 1e-6, "{found} {exact}");
    }
}

#[test]
fn draws_stay_paired_within_a_fit_and_are_independent_between_fits() {
    let formulas = ["within = constant(chi) - alpha1(T=2.2)", "between = alpha1(\"|M|\") - alpha1(chi)"];
    let (together, apart) = (quotes(&formulas, two(), true).quoted, quotes(&formulas, two(), false).quoted);
    assert!([&together[0], &together[1], &apart[0]].iter().all(|own| half_width(own) < 1e-12));
    // The difference of two uniform numbers is triangular. The sampling error of this is 0.0016.
    let exact = 2.0 * 0.1 / 0.95 * (1.0 - 0.05_f64.sqrt());
    assert!((half_width(&apart[1]) - exact).abs() < 4.0 * 0.0016, "{}", half_width(&apart[1]));
    assert_eq!(quotes(&formulas, two().into_iter().rev().collect(), false).quoted, apart);
}

#[test]
fn a_formula_is_supported_only_if_all_its_parts_are() {
    let formulas = ["a = alpha1 * omega", "b = a + alpha2", "c = 2 * omega", "d = sqrt(alpha1 - 2)"];
    let found = quotes(&formulas, vec![series("s", "chi", 2.0)], false);
    let statuses: Vec<_> = found.quoted.iter().map(|own| own.status).collect();
    assert_eq!(statuses, [Status::Good, Status::Merged, Status::Assumed, Status::Unbounded]);
    assert_eq!(found.warnings[0].message, "d has no finite value in 50% of the posterior.");
}

#[test]
fn a_name_needs_a_subject_unless_the_series_have_it_in_common() {
    let error = |formula| quotes(&[formula], two(), true).error.map(|error| error.to_string());
    assert_eq!(error("x = omega + constant(\"b: |M|\")"), None);
    assert!(error("x = alpha1").unwrap().ends_with("Write one of alpha1(\"T=2.2\"), alpha1(b)"));
    assert!(error("x = alpha1(c)").unwrap().contains("character 5: there is no series or observable `c`"));
}

#[test]
fn a_part_that_the_fit_did_not_give_costs_only_its_formulas() {
    let found = quotes(&["x = alpha3(b)", "y = ln(-omega)", "z = omega"], two(), false);
    assert_eq!((found.quoted.len(), found.warnings.len(), found.error), (1, 2, None));
    assert_eq!(found.warnings[0].message, "x is not quoted, as b has no alpha3.");
}

#[test]
fn what_is_no_result_is_refused_before_any_fit() {
    for (formula, cure) in [
        ("x = alpah1", "Did you mean `alpha1`?"),
        ("x = mean(alpha1)", "there is no result `mean`"),
        ("x = critical_point", "Use one of: alpha1"),
        ("x = alpha1()", "the brackets are empty"),
        ("x = alpha1(a", "never closed"),
    ] {
        let error = parse(&[formula.into()], OF_EXPONENTS).unwrap_err().to_string();
        assert!(error.starts_with("--quote") && error.contains(cure), "{error}");
    }
}
