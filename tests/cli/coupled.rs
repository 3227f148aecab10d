//! Coupled sizes, and the counts that `status` suggests.

use serde_json::{Value, json};

use crate::desk::{COASTLINE, COUPLED, Desk, HULL, ONE_WINDOW};

fn pilot(model: &str, samples: u64) -> Desk {
    let desk = Desk::with(model, samples);
    desk.edit("sizes = ", "sizes = { from = 8, to = 256, per_octave = 1 } # ");
    desk.ok("run c.toml");
    desk
}

#[test]
fn a_size_gets_the_samples_of_the_larger_ones_in_its_chain() {
    let desk = Desk::with(COUPLED, 1);
    desk.edit("coupled = true", &format!("coupled = true{ONE_WINDOW}"));
    desk.edit("samples = 1\nsizes = [4, 16]", "samples = [10, 400, 300, 200, 50]\nsizes = [64, 4, 6, 8, 16]");
    desk.ok("run c.toml");
    let status = &desk.json("status runs/c")["series"][0];
    assert_eq!(status["sizes"], json!([4, 6, 8, 16, 64]));
    assert_eq!(status["drawn"], json!([400, 300, 200, 50, 10]));
    assert_eq!(status["samples"], json!([460, 300, 200, 60, 10]));

    desk.edit("coupled = true", "coupled = false");
    desk.says(2, "run c.toml", "line 7: `model.coupled` does not match");
}

#[test]
fn shards_of_a_coupled_run_merge_and_extend_as_if_never_split() {
    let desk = Desk::with(COUPLED, 40_001);
    desk.edit("[4, 16]", "[4, 8, 16]");
    (0..3).for_each(|shard| drop(desk.ok(&format!("run c.toml --out split --shard {shard}/3"))));
    desk.ok("merge split --out runs/c");
    desk.edit(
        "samples = 40001\nsizes = [4, 8, 16]",
        "samples = [40001, 41000, 40100, 999]\nsizes = [4, 8, 16, 64]",
    );
    desk.says(0, "run c.toml", "Resuming at");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}

#[test]
fn an_export_keeps_the_covariance_between_coupled_sizes() {
    let desk = pilot(COUPLED, 5000);
    desk.ok("export runs/c --out means.json");
    let [saved, exported] =
        ["runs/c", "means.json"].map(|input| desk.json(&format!("analyze {input}"))["series"][0].take());
    assert!(saved["exponents"][0]["value"].is_number());
    assert_eq!(saved["exponents"], exported["exponents"]);
    let data =
        scalefit::datasets(&scalefit::Run::load(&[desk.path("runs/c")]).unwrap().run).unwrap().remove(0);
    assert!(data.covariance((0, 0), (2, 0)) > 0.0 && data.survival().is_none());
}

#[test]
fn suggested_counts_can_be_pasted_into_the_config() {
    for (model, analysis) in [(COASTLINE, ONE_WINDOW), (COUPLED, ""), (HULL, ONE_WINDOW)] {
        let desk = pilot(&format!("{model}{analysis}"), 5000);
        let interval = desk.json("analyze runs/c")["series"][0]["exponents"][0]["interval"].take();
        let wanted = (interval[1].as_f64().unwrap() - interval[0].as_f64().unwrap()) / 2.0 / 1.5;
        let command = format!("status runs/c --precision {wanted}");
        let (printed, advice) = (desk.ok(&command).stdout, desk.json(&command)["series"][0]["advice"].take());
        let lines: Vec<_> = printed.lines().filter(|line| line.contains(" = ")).collect();
        desk.write("c.toml", format!("seed = 1\n{}\n[model]\n{model}{ONE_WINDOW}", lines.join("\n")));
        desk.says(0, "run c.toml", "Resuming at");
        let drawn = desk.json("status runs/c")["series"][0]["drawn"].take();
        let counts = advice["samples"].as_array().unwrap();
        assert_eq!(counts[..], drawn.as_array().unwrap()[..counts.len()]);
        assert!(counts.iter().filter_map(Value::as_u64).max() > Some(2 * 5000), "{printed}");
    }
}

#[test]
fn status_says_why_it_suggests_no_counts() {
    let says = |desk: &Desk, wanted: &str, reason: &str| {
        let printed = desk.ok(&format!("status runs/c --precision {wanted}")).stdout;
        assert!(printed.contains(reason) && !printed.contains("samples = "), "{printed}");
    };
    says(&pilot(COASTLINE, 20), "0.01", "N = 8 has too few samples");
    let desk = pilot(COUPLED, 5000);
    says(&desk, "100", "already");
    says(&desk, "1e-9", "Add larger sizes");
    desk.says(2, "status runs/c --precision 0", "--precision");
}
