//! Several series in one fit, and what takes results into a paper.

use std::fs::File;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::{Value, json};

use crate::desk::Desk;

/// A power with one correction for each of `exponents`, at 9 sizes from `smallest`, with errors of 0.1%.
fn table(smallest: u64, exponents: &[f64]) -> String {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(smallest);
    let mut text = "L".to_owned()
        + &String::from_iter(["A", "B"].iter().zip(exponents).map(|(name, _)| format!(" {name} err")));
    for size in (0..9).map(|step| (smallest << step) as f64) {
        text += &format!("\n{size}");
        for exponent in exponents {
            let mean = size.powf(*exponent) * (1.0 + 0.5 / size);
            let normal: f64 = (0..12).map(|_| random.random::<f64>() - 0.5).sum();
            text += &format!(" {} {}", mean * (1.0 + 1e-3 * normal), 1e-3 * mean);
        }
    }
    text + "\n"
}

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("lattice4.dat", table(4, &[1.5]));
    desk
}

fn numbers(estimate: &Value) -> [f64; 3] {
    [&estimate["interval"][0], &estimate["value"], &estimate["interval"][1]]
        .map(|number| number.as_f64().unwrap())
}

fn text(desk: &Desk, name: &str) -> String {
    String::from_utf8(desk.read(name)).unwrap()
}

#[test]
fn a_formula_reaches_the_json_the_text_the_report_and_the_table() {
    let desk = desk();
    let found = desk.json("analyze lattice4.dat --quote nu=1/alpha1 --report r.html --latex t.tex");
    let (nu, leading) = (&found["quoted"][0], &found["series"][0]["exponents"][0]);
    assert_eq!((&nu["name"], &nu["status"]), (&json!("nu"), &leading["status"]));
    for (nu, leading) in numbers(nu).into_iter().rev().zip(numbers(leading)) {
        assert!((nu * leading - 1.0).abs() < 1e-7, "{nu} {leading}");
    }
    assert!(text(&desk, "r.html").contains("<td>nu=1/alpha1</td><td>0.66"));
    let table = text(&desk, "t.tex");
    assert!(
        table.contains("$\\nu$ & $0.66") && table.contains("& supported") && table.contains("Assumed: "),
        "{table}"
    );

    let printed = desk.ok("analyze lattice4.dat --quote nu=1/alpha1 --quote x=log_power --latex t.tex");
    assert!(
        printed.stdout.contains("nu=1/alpha1  0.66") && printed.stderr.contains("lattice4 has no log_power")
    );
}

#[test]
fn an_unclear_formula_is_refused_and_costs_no_file() {
    let desk = desk();
    desk.says(2, "analyze lattice4.dat --quote x=nu", "there is no result `nu`");
    desk.write("t.tex", "my paper");
    desk.says(2, "analyze lattice4.dat --window fixed --latex t.tex", "is not an earlier LaTeX table");
    desk.says(
        2,
        "analyze lattice4.dat --window fixed --quote x=alpha1(Z) --latex t.tex --force",
        "Use one of: lattice4, A",
    );
    assert_eq!(text(&desk, "t.tex"), "my paper");
    desk.says(0, "analyze lattice4.dat --window fixed --quote x=alpha1", "has no posterior for alpha1");
}

#[test]
fn the_options_and_the_hash_of_a_file_or_a_stream_are_recorded() {
    // From sha256sum.
    const HASH: &str = "4a7f7dfa058d9d552520f288d5a5e6156913f787d934791de183e1bc218e9813";
    let desk = Desk::new();
    desk.write("t", "N A\n1 2\n2 5\n4 17\n8 65\n16 257\n");
    let found = desk.json("analyze t --window fixed --report r.html");
    assert_eq!(found["inputs"], json!([{"name": "t", "sha256": HASH, "of": "bytes"}]));
    assert_eq!(found["options"], json!({"window": "fixed"}));
    assert!(text(&desk, "r.html").contains(&format!("{HASH}  t")));

    let piped =
        desk.command("analyze - --window fixed --json").stdin(File::open(desk.path("t")).unwrap()).output();
    assert_eq!(serde_json::from_slice::<Value>(&piped.unwrap().stdout).unwrap()["inputs"][0]["sha256"], HASH);
}

#[test]
fn the_figures_use_the_name_of_the_size_and_show_the_fit_on_the_data() {
    let desk = desk();
    desk.ok("analyze lattice4.dat --figures f");
    for figure in ["data", "differential", "residuals-alpha1"] {
        let svg = text(&desk, &format!("f/{figure}.svg"));
        assert!(svg.contains("italic\">L<") && !svg.contains("italic\">N<"), "{figure}");
    }
    let rows = text(&desk, "f/data.csv");
    let fit: Vec<_> = rows.lines().filter_map(|row| row.strip_prefix("A: joint fit,")).collect();
    assert!(fit.len() > 9 && rows.lines().filter(|row| row.starts_with("A,")).count() == 9);
    for row in fit {
        let [size, mean] = [0, 1].map(|at| row.split(',').nth(at).unwrap().parse::<f64>().unwrap());
        assert!((mean / size.powf(1.5) / (1.0 + 0.5 / size) - 1.0).abs() < 4e-3, "{row}");
    }
}

#[test]
fn files_with_their_own_sizes_share_an_exponent_unless_they_disagree() {
    let desk = desk();
    desk.write("lattice6.dat", table(6, &[1.5]));
    desk.write("other.dat", table(8, &[1.6]));
    desk.says(2, "analyze lattice4.dat other.dat", "together with --share");

    let found = desk.json(
        "analyze lattice4.dat lattice6.dat --share leading --quote d=alpha1(lattice4)-alpha1(lattice6)",
    );
    let [first, second] = [0, 1].map(|index| &found["series"][index]);
    assert_eq!(numbers(&first["exponents"][0]), numbers(&second["exponents"][0]));
    assert_eq!((numbers(&found["quoted"][0]), &second["sizes"][0]), ([0.0; 3], &json!(6)));
    assert!(found["agreement"]["p_value"].as_f64().unwrap() > 0.003);
    let by_itself = desk.json("analyze lattice6.dat");
    assert_eq!(numbers(&second["alone"]["exponents"][0]), numbers(&by_itself["series"][0]["exponents"][0]));

    let printed = desk.ok("analyze lattice4.dat other.dat --share leading --report r.html").stdout;
    let row = printed.lines().find(|line| line.starts_with("  other")).unwrap();
    assert!(row.ends_with("supported") && row.matches("supported").count() == 1, "{printed}");
    assert!(printed.contains("gives p < 0.0001") && text(&desk, "r.html").contains("alone (95%)"));
}

#[test]
fn observables_fitted_apart_warn_of_their_covariance_and_one_series_shares_nothing() {
    let desk = desk();
    desk.write("t", table(4, &[1.5, 0.5]));
    let line = "analyze t --each --quote r=alpha1(A)/alpha1(B)";
    desk.says(0, line, "--share corrections keeps their covariance");
    let found = desk.json(&format!("{line} --share corrections"));
    let [low, value, high] = numbers(&found["quoted"][0]);
    assert!((value - 3.0).abs() < 0.75 * (high - low) && high - low < 0.3, "{low} {high}");
    assert!(found["series"][1]["name"] == "t: B" && !found.to_string().contains("quote_needs_covariance"));
    desk.says(2, "analyze lattice4.dat --share leading", "needs two series");
    desk.says(2, "analyze t --each --share nu", "`analyze` takes leading");
    desk.write("short", "L A err\n4 8 0.1\n");
    desk.says(2, "analyze lattice4.dat short --share leading", "error: short: ");
}
