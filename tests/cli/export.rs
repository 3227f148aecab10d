//! `export`, and `analyze` on what it writes.

use serde_json::Value;

use crate::desk::{COASTLINE, Desk, HULL, ONE_WINDOW};

fn finished_run(model: &str) -> Desk {
    let desk = Desk::with(&format!("{model}{ONE_WINDOW}"), 3000);
    desk.edit("[4, 8]", "[4, 6, 8, 12, 16, 24]");
    desk.ok("run c.toml");
    desk
}

/// Every result, without the notes on how a table was read.
fn results(desk: &Desk, input: &str) -> Vec<Value> {
    let mut series =
        desk.json(&format!("analyze {input} --window fixed"))["series"].as_array().unwrap().clone();
    for series in &mut series {
        series.as_object_mut().unwrap().remove("reading");
    }
    series
}

#[test]
fn an_export_of_a_hull_or_a_sweep_gives_the_same_results_as_its_run() {
    for (model, series) in [(HULL, 1), ("name = 'coastline'\nhurst = [0, 0.5]", 2)] {
        let desk = finished_run(model);
        let expected = results(&desk, "runs/c");
        assert_eq!(expected.len(), series);
        assert!(expected[0]["fitted_sizes"].is_array());
        for file in ["e.csv", "e.json"] {
            desk.ok(&format!("export runs/c --out {file}"));
            assert_eq!(results(&desk, file), expected, "{model} as {file}");
        }
        assert_eq!(desk.ok("export runs/c").stdout.as_bytes(), desk.read("e.csv"));
        assert_eq!(desk.ok("export runs/c --json").stdout.as_bytes(), desk.read("e.json"));
    }
}

#[test]
fn json_keeps_the_analysis_options_and_csv_says_that_it_cannot() {
    let desk = finished_run(COASTLINE);
    desk.edit("[analysis]", "[analysis]\nmethod = 'paper'");
    desk.ok("run c.toml");
    desk.ok("export runs/c --out e.json");
    assert_eq!(results(&desk, "e.json")[0]["method"], "paper");
    desk.says(0, "export runs/c", "analysis options");
}

#[test]
fn an_export_never_replaces_its_input() {
    let desk = finished_run(COASTLINE);
    desk.ok("export runs/c --out e.csv");
    desk.says(2, "export e.csv --out ./e.csv", "another --out");
    desk.says(2, "export runs/c --out runs/c/run.json", "a saved run");
    desk.says(2, "export runs/c --out absent/e.csv", "cannot be written");
    desk.ok("analyze runs/c");
}

#[test]
fn an_export_holds_what_is_selected_and_gives_the_results_of_that_selection() {
    let desk = finished_run(HULL);
    let selection = "--observables L3,L1 --min-size 6 --sizes even";
    desk.ok(&format!("export runs/c {selection} --out e.json"));
    let (exported, selected) =
        (&results(&desk, "e.json")[0], &results(&desk, &format!("runs/c {selection}"))[0]);
    assert_eq!(exported["observables"], serde_json::json!(["L3", "L1"]));
    assert_eq!(exported["sizes"].as_array().unwrap().len(), 5);
    assert_eq!(exported["exponents"], selected["exponents"]);
    desk.says(2, "export runs/c --min-size 99", "no size");
    desk.says(2, "export runs/c --observables L4", "choose among L1, L2, L3");
}

#[test]
fn an_export_takes_the_flags_that_the_reader_advises() {
    let desk = Desk::new();
    desk.write("t.csv", "L,A,err,B,err\n8,10,3,1,1\n8,12,4,nan,1\n0,0,0,0,0\n");
    desk.says(2, "export t.csv", "--observables");
    desk.says(2, "export t.csv --observables A --min-size 8", "--pool");
    let exported = desk.ok("export t.csv --observables A --min-size 8 --pool").stdout;
    assert_eq!(exported, "series,N,A,A_err\nt,8,11.0,2.5\n");
}
