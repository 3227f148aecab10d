//! `analyze` on users' tables and on saved runs.

use serde_json::{Value, json};

use crate::desk::{COASTLINE, Desk};

/// The reference tables, as coast.csv and hull.json.
pub fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("coast.csv", include_str!("../reference/coastline_h05.csv"));
    desk.write("hull.json", include_str!("../reference/hull.json"));
    desk
}

fn series(desk: &Desk, arguments: &str) -> Value {
    desk.json(&format!("analyze {arguments}"))["series"][0].take()
}

#[track_caller]
fn assert_near(found: &Value, expected: f64, tolerance: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < tolerance, "{found} is not {expected}");
}

fn warns(series: &Value, code: &str) -> bool {
    series["warnings"].as_array().unwrap().iter().any(|warning| warning["code"] == code)
}

/// Two observables made of N^1.5 and N^0.5.
fn terms(size: u32) -> [f64; 2] {
    let (leading, correction) = (f64::from(size).powf(1.5), f64::from(size).sqrt());
    [leading + 2.0 * correction, 0.5 * leading - 3.0 * correction]
}

fn table(header: &str, sizes: impl Iterator<Item = u32>, row: impl Fn(u32, [f64; 2]) -> String) -> String {
    sizes.fold(format!("{header}\n"), |text, size| text + &format!("{size} {}\n", row(size, terms(size))))
}

#[test]
fn means_with_covariances_give_the_reference_minima() {
    let desk = desk();
    for (file, value, s, dof) in [("coast.csv", 1.42031, 8.3, 5), ("hull.json", 1.28031, 10.2, 9)] {
        let series = series(&desk, &format!("{file} --min-size 32 --window fixed"));
        assert_near(&series["exponents"][0]["value"], value, 2e-5);
        assert_near(&series["exponents"][0]["S"], s, 0.06);
        assert_eq!(series["exponents"][0]["dof"], dof);
        assert!(!warns(&series, "no_covariance"));
    }
}

#[test]
fn errors_without_covariances_are_a_warning_only_where_the_interval_suffers() {
    let desk = Desk::new();
    desk.write("t", table("L A B", (3..11).map(|k| 1 << k), |_, [a, b]| format!("{a} +- 0.01 {b} +- 0.01")));
    let series = series(&desk, "t");
    assert_near(&series["exponents"][0]["value"], 1.5, 1e-5);
    assert!(warns(&series, "no_covariance"));
    let printed = desk.ok("analyze t --details");
    assert!(printed.stdout.contains("taken as independent") && !printed.stderr.contains("covariances"));
    desk.says(0, "analyze t --window fixed", "taken as independent");
}

#[test]
fn exact_data_of_one_parity_gives_its_exponent() {
    let desk = Desk::new();
    desk.write("t", table("# N A B", 10..40, |n, [a, b]| format!("{} {b}", a + f64::from(n % 2))));
    let series = series(&desk, "t --sizes even");
    assert_near(&series["exponents"][0]["value"], 1.5, 1e-6);
    assert!(warns(&series, "exact_data") && series["errors"].is_null());
}

#[test]
fn raw_samples_in_one_file_a_size_give_the_exponent_and_their_times() {
    let desk = Desk::new();
    let files = [8, 16, 32, 64, 128, 256].map(|size| {
        // Deviations that cancel, and that change only every 4 or 8 samples.
        let [a, b] = terms(size);
        let sign = |row: u32, period: u32| f64::from(row / period % 2) - 0.5;
        let rows = (0..1024).map(|row| format!("{} {}\n", a + sign(row, 4), b + sign(row, 8)));
        desk.write(&format!("L{size}.dat"), rows.collect::<String>());
        format!("L{size}.dat")
    });
    let arguments = format!("{} --columns A,B", files.join(" "));
    let series = series(&desk, &arguments);
    assert_eq!(series["samples"], json!(vec![1024; 6]));
    assert_eq!(series["autocorrelation"][5]["size"], 256.0);
    assert_near(&series["means"][0][0], terms(8)[0], 1e-12);
    assert!(desk.ok(&format!("analyze {arguments} --details")).stdout.contains("τ of A"));
}

#[test]
fn the_options_choose_what_is_fitted() {
    let desk = desk();
    let fitted = |options: &str, key: &str| -> Vec<Value> {
        series(&desk, &format!("hull.json {options}"))[key].as_array().unwrap().clone()
    };
    assert_eq!(fitted("--observables l3,L1 --min-size 128", "fitted_observables"), ["L3", "L1"]);
    assert_eq!(fitted("--min-size 30 --max-size 128", "fitted_sizes"), [32.0, 46.0, 64.0, 90.0, 128.0]);
    assert_eq!(fitted("--sizes 256,16,32,64,128", "fitted_sizes"), [16.0, 32.0, 64.0, 128.0, 256.0]);
    desk.says(2, "analyze hull.json --sizes 16,17", "size 17");
    desk.says(2, "analyze hull.json --observables L1,L4", "choose among L1, L2, L3");
    desk.says(2, "analyze coast.csv --observables L1,L4", "among L1, L2, L3");
}

#[test]
fn standard_input_is_read_like_a_file() {
    let desk = desk();
    let output =
        crate::scalefit().args(["analyze", "-", "--json"]).write_stdin(desk.read("coast.csv")).unwrap();
    let piped: Value = serde_json::from_slice(&output.stdout).unwrap();
    assert_eq!(piped["series"][0]["exponents"], series(&desk, "coast.csv")["exponents"]);
}

#[test]
fn how_the_columns_were_understood_is_always_printed() {
    let (desk, understood) = (desk(), "L2 (column 4, error in 5)");
    assert!(desk.ok("analyze coast.csv").stdout.contains(understood));
    desk.says(0, "analyze coast.csv --json", understood);
    desk.says(2, "analyze coast.csv --min-size 512", understood);
}

#[test]
fn tables_that_cannot_give_an_exponent_exit_2_with_the_cure() {
    let desk = Desk::new();
    let sizes = || (3..11).map(|k| 1 << k);
    let cases = [
        (table("N A B", sizes().take(3), |_, [a, b]| format!("{a} {b}")), "at least 4 sizes"),
        (table("N A", sizes().take(2), |_, [a, _]| format!("{a}")), "at least 3 sizes"),
        (table("N A B C", sizes(), |_, [a, b]| format!("{a} {b} {}", a - 2.0 * b)), "linearly dependent"),
        (table("N A B", sizes(), |_, [a, _]| format!("{a} nan")), "line 2, column 3 (B)"),
    ];
    for (file, cause) in cases {
        desk.write("t.dat", file);
        let printed = desk.exits(2, "analyze t.dat --json");
        assert!(
            printed.stderr.contains("error: t.dat") && printed.stderr.contains(cause),
            "{}",
            printed.stderr
        );
        assert_eq!(printed.stdout, "");
    }
    desk.says(2, "analyze absent.dat", "absent.dat: cannot be read");
}

#[test]
fn a_saved_run_brings_its_own_options_and_flags_override_them() {
    let desk = Desk::with(&format!("{COASTLINE}\n[analysis]\nmin_size = 6\nwindow = 'fixed'"), 2000);
    desk.edit("[4, 8]", "[4, 6, 8, 12, 16, 24]");
    assert_eq!(desk.json("run c.toml")["series"][0], series(&desk, "runs/c"));
    let overridden = series(&desk, "runs/c --min-size 4");
    assert_eq!(series(&desk, "runs/c")["fitted_sizes"][0], 6.0);
    assert_eq!((&overridden["fitted_sizes"][0], &overridden["window"]), (&json!(4.0), &json!("fixed")));
}

#[test]
fn a_run_with_too_few_sizes_shows_its_means() {
    let desk = Desk::with(COASTLINE, 100);
    desk.ok("run c.toml");
    let series = series(&desk, "runs/c");
    assert_eq!(series["exponents"], json!([]));
    assert!(warns(&series, "too_few_sizes"));
    assert!(desk.ok("analyze runs/c").stdout.contains("Means (standard errors in brackets)"));
}

#[test]
fn observables_that_differ_are_pointed_to_each_which_fits_them_one_by_one() {
    let desk = Desk::new();
    let row =
        |n: u32, _| format!("{} +- 1e-5 {} +- 1e-3", f64::from(n).powf(-0.125), f64::from(n).powf(1.75));
    desk.write("t", table("L m chi", (2..9).map(|k| 1 << k), row));
    let together = series(&desk, "t");
    assert!(warns(&together, "mixed_exponents") && together["exponents"][0]["status"] == "misfit");
    let each = desk.json("analyze t --each --observables chi,m");
    for (series, (name, exponent)) in
        each["series"].as_array().unwrap().iter().zip([("chi", 1.75), ("m", -0.125)])
    {
        assert!(series["observables"][0] == name && series["notes"].to_string().contains("one_observable"));
        assert_near(&series["exponents"][0]["value"], exponent, 1e-3);
    }
}

#[test]
fn assumptions_and_the_limit_stand_in_the_text_the_json_and_the_report() {
    let desk = Desk::new();
    desk.write(
        "t",
        table("L p", 3..20, |n, _| format!("{}", 0.59 - 0.3 * f64::from(n).powi(-4) + f64::from(n).powi(-6))),
    );
    assert!(warns(&series(&desk, "t"), "near_constant"));
    let flags = "t --constant --leading -4 --corrections 2";
    let limit = &series(&desk, flags)["constants"][0];
    assert_near(&limit["value"], 0.59, 1e-10);
    assert!(limit["observable"] == "p" && limit["interval"][0].as_f64() < limit["interval"][1].as_f64());
    assert_eq!(limit["status"], "good");
    let printed = desk.ok(&format!("analyze {flags} --report r.html")).stdout;
    let page = std::fs::read_to_string(desk.path("r.html")).unwrap();
    for words in ["α1 is exactly -4.", "correction lies 2 below", "The constant of p"] {
        assert!(printed.contains(words) && page.contains(words), "{words}");
    }
}

#[test]
fn a_correction_that_the_windows_contradict_is_not_supported() {
    let desk = Desk::new();
    desk.write("run.json", include_str!("../fixtures/hull-with-drifting-correction.json"));
    let hull = series(&desk, "run.json --corrections >0.7");
    assert!(hull["exponents"][0]["status"] == "good" && hull["exponents"][1]["status"] == "drifting");
    assert!(hull["notes"].to_string().contains("disagreement"));
}
