//! The results as text and as JSON.

use serde_json::json;

use crate::analyze::desk;
use crate::desk::{Desk, HULL};

/// The words of the first line that starts with `start`.
#[track_caller]
fn line(text: &str, start: &str) -> String {
    let line = text.lines().find(|line| line.trim_start().starts_with(start));
    line.unwrap_or_else(|| panic!("no `{start}` in\n{text}")).split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn json_has_the_fixed_keys() {
    let desk = desk();
    let series = desk.json("analyze coast.csv")["series"][0].take();
    assert_eq!((&series["name"], &series["observables"]), (&json!("coast"), &json!(["L1", "L2", "L3"])));
    assert_eq!(series["sizes"][0].as_u64(), Some(16));
    let file = String::from_utf8(desk.read("coast.csv")).unwrap();
    let row: Vec<f64> = line(&file, "16,").split(',').map(|cell| cell.parse().unwrap()).collect();
    assert_eq!(series["means"][0], json!([row[1], row[3], row[5]]));
    assert_eq!(series["errors"][0], json!([row[2], row[4], row[6]]));
    assert!(series["warnings"].is_array() && series.get("samples").is_some());

    let exponents = series["exponents"].as_array().unwrap();
    assert!(exponents.len() > 1 && exponents.is_sorted_by(|a, b| a["value"].as_f64() > b["value"].as_f64()));
    let leading = &exponents[0];
    assert!(
        [&leading["interval"][0], &leading["value"], &leading["interval"][1]]
            .map(|n| n.as_f64().unwrap())
            .is_sorted()
    );
    assert!(leading["status"] == "good" && leading["S"].is_f64() && leading["dof"].is_u64());
}

#[test]
fn text_shows_the_reference_minima_with_what_stands_beside_them() {
    let desk = desk();
    let text = desk.ok("analyze coast.csv --min-size 32 --window fixed --precision 0.001 --details").stdout;
    assert!(line(&text, "α1").starts_with("α1 1.4203 ± 0.002") && line(&text, "α1").contains("supported"));
    assert!(line(&text, "32 ").starts_with("32 1.4203(14) 8.3/5 0.974(24) 2.3/5 0.198(13) 9.2/5"));
    assert!(line(&text, "Precision").contains("0.001"));
    let order =
        ["Exponents", "Fit windows", "plain power law", "last differential", "nonlinear", "Amplitudes"];
    assert!(order.map(|heading| text.find(heading).expect(heading)).is_sorted());

    let text = desk.ok("analyze hull.json --min-size 32 --window fixed --details").stdout;
    assert!(line(&text, "Minima").contains("no exponents: 1.340 (S/dof = 369/9)"), "{text}");
}

#[test]
fn a_healthy_fit_takes_twenty_lines_and_gets_no_warning() {
    let desk = desk();
    let table = String::from_utf8(desk.read("coast.csv")).unwrap();
    let without_covariances =
        table.lines().map(|row| row.split(',').take(7).collect::<Vec<_>>().join(",") + "\n");
    desk.write("errors.csv", without_covariances.collect::<String>());
    for arguments in ["coast.csv", "hull.json", "errors.csv", "hull.json --observables L1"] {
        let printed = desk.ok(&format!("analyze {arguments}"));
        let text = printed.stdout;
        assert!(text.lines().count() <= 20 && printed.stderr.is_empty(), "{text}{}", printed.stderr);
        assert!(line(&text, "α1").contains("supported") && line(&text, "Assumed").contains("critical"));
        assert!(line(&text, "Joint fit").contains("S(d)"), "{text}");
    }
}

#[test]
fn text_fits_100_columns() {
    let desk = desk();
    for arguments in
        ["coast.csv --details", "hull.json", "hull.json --method paper --details", "coast.csv hull.json"]
    {
        let text = desk.ok(&format!("analyze {arguments}")).stdout;
        assert!(text.lines().all(|line| line.chars().count() <= 100), "{text}");
    }
}

#[test]
fn a_hull_run_shows_the_share_that_reaches_each_size() {
    let desk = Desk::with(HULL, 5000);
    desk.edit("[4, 8]", "[4, 8, 16, 32, 64, 128]");
    let series = desk.json("run c.toml")["series"][0].take();
    let share = series["samples"][0].as_f64().unwrap() / 5000.0;
    assert_eq!(series["survival"]["shares"][0], share);
    let gamma = &series["survival"]["gamma"]["value"];
    assert!(series["survival"]["gamma"]["status"].is_string());
    let text = desk.ok("analyze runs/c --details").stdout;
    assert!(line(&text, "share").starts_with(&format!("share {share:.3}")), "{text}");
    let shown: f64 =
        line(&text, "The share").split("γ = ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((shown - gamma.as_f64().unwrap()).abs() <= 0.005);
}
