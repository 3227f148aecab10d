//! `--derive` and `--skip` on each kind of input, in configs and in exports.

use serde_json::Value;

use crate::desk::{COASTLINE, Desk, HULL, ONE_WINDOW};

const FLAGS: &str = "--derive a=L1/N --derive b=(L2+L3)/N";
const KEY: &str = "[analysis]\nderive = ['a = L1 / N', 'b = (L2 + L3) / N']";

fn campaign(model: &str) -> Desk {
    let desk = Desk::with(model, 2000);
    desk.edit("[4, 8]", "[4, 6, 8, 12, 16, 24]");
    desk
}

fn fitted(results: &Value) -> [Value; 3] {
    ["observables", "means", "exponents"].map(|key| results["series"][0][key].clone())
}

#[test]
fn a_run_its_config_and_its_exports_give_the_same_derived_results() {
    for model in [COASTLINE, HULL] {
        let desk = campaign(&format!("{model}{ONE_WINDOW}"));
        let analysed = |input: String| fitted(&desk.json(&format!("analyze {input} --window fixed")));
        let measured = desk.json("run c.toml")["series"][0].clone();
        let derived = desk.json(&format!("analyze runs/c {FLAGS}"));
        let expected = fitted(&derived);
        assert_eq!(expected[0], serde_json::json!(["a", "b"]));
        assert_eq!(expected[1][0][0].as_f64(), measured["means"][0][0].as_f64().map(|mean| mean / 4.0));
        assert!(expected[2][0]["value"].is_f64());
        assert_eq!(derived["series"][0]["parameters"], measured["parameters"]);

        for format in ["csv", "json"] {
            desk.ok(&format!("export runs/c --out measured.{format}"));
            assert_eq!(analysed(format!("measured.{format} {FLAGS}")), expected);
            desk.ok(&format!("export runs/c {FLAGS} --out derived.{format}"));
            assert_eq!(analysed(format!("derived.{format}")), expected);
        }

        desk.edit("[analysis]", KEY);
        assert_eq!(fitted(&desk.json("run c.toml")), expected);
        assert_eq!(fitted(&desk.json("analyze runs/c")), expected);
        for flags in ["", FLAGS] {
            desk.ok(format!("export runs/c --out saved.json {flags}").trim_end());
            assert_eq!(fitted(&desk.json("analyze saved.json")), expected);
        }
        let observables = |flags: &str| fitted(&desk.json(&format!("analyze runs/c {flags}")))[0].to_string();
        assert_eq!(observables("--derive x=L1*N --derive y=L2*N"), r#"["x","y"]"#);
        assert_eq!(observables("--observables L1,L2"), r#"["L1","L2"]"#);
    }
}

#[test]
fn a_bad_formula_in_a_config_stops_the_run_before_it_starts_and_a_bad_value_costs_no_means() {
    for (formula, cause) in
        [("x = L1 +", "character 9"), ("x = L4", "one of L1, L2, L3"), ("x = mean(L1^2)", "raw samples")]
    {
        let desk = campaign(HULL);
        desk.edit("[model]", &format!("[analysis]\nderive = ['{formula}']\n[model]"));
        desk.says(2, "run c.toml", cause);
        assert!(!desk.path("runs").exists());
    }
    let desk = campaign(HULL);
    desk.edit("[model]", "[analysis]\nderive = ['x = L1 / (N - 4)', 'y = L2']\n[model]");
    desk.says(0, "run c.toml", "x is inf at size 4");
    desk.says(2, "analyze runs/c", "x is inf at size 4");
    assert_eq!(desk.json("analyze runs/c --min-size 6")["series"][0]["sizes"][0], 6.0);
    desk.says(2, "analyze runs/c --skip 10", "no raw samples");
}

#[test]
fn a_share_is_skipped_from_each_chain_of_a_file_or_a_pipe() {
    let desk = Desk::new();
    let rows: String =
        (0..200).map(|row| format!("8 {} {}\n", row % 2, if row < 20 { 99 } else { row % 3 })).collect();
    desk.write("t.dat", format!("L copy M\n{rows}"));
    for input in ["t.dat", "-"] {
        let mut export =
            desk.command(&format!("export {input} --json --chain-by copy --skip 10% --derive m=mean(M^2)"));
        let output = export.stdin(std::fs::File::open(desk.path("t.dat")).unwrap()).output().unwrap();
        let series = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["series"][0];
        assert_eq!(series["samples"][0], 180);
        assert!((series["means"][0][0].as_f64().unwrap() - 5.0 / 3.0).abs() < 1e-12);
    }
    desk.says(2, "analyze t.dat --skip 100%", "Write it like 1000 or 10%");
}
