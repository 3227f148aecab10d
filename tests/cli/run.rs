use crate::desk::{COASTLINE, Desk, HULL, MODELS};

#[test]
fn init_then_run_works_for_each_model() {
    for model in ["coastline", "hull"] {
        let desk = Desk::new();
        let printed = desk.ok(&format!("init {model}")).stdout;
        assert_eq!(printed.as_bytes(), desk.read(&format!("{model}.toml")));
        desk.says(0, "run --time-limit 1ms", &format!("samples in runs/{model}"));
    }
}

#[test]
fn a_choice_of_configs_is_listed_whole() {
    let desk = Desk::new();
    desk.ok("init coastline");
    desk.ok("init hull");
    desk.says(2, "run", "`scalefit run coastline.toml` or `scalefit run hull.toml`");
}

#[test]
fn init_keeps_an_edited_config() {
    let desk = Desk::new();
    desk.write("hull.toml", "seed = 5");
    desk.says(2, "init hull", "hull.toml exists already");
    assert_eq!(desk.read("hull.toml"), b"seed = 5");
}

#[test]
fn too_few_sizes_still_give_means_and_a_warning() {
    for model in MODELS {
        let desk = Desk::with(model, 500);
        let series = &desk.json("run c.toml")["series"][0];
        assert_eq!(series["means"], serde_json::json!(desk.estimates("runs/c")[0].means));
        assert!(series["warnings"].to_string().contains("too_few_sizes"));
    }
}

#[test]
fn a_size_that_no_hull_reaches_is_left_out_with_a_warning() {
    let desk = Desk::with(HULL, 3);
    desk.edit("[4, 8]", "{ from = 2, to = 16384, per_octave = 1 }");
    let series = &desk.json("run c.toml")["series"][0];
    assert!(series["warnings"].to_string().contains("16384, so these sizes are left out"), "{series}");
    assert!(!series["errors"].to_string().contains("null"));
    let desk = Desk::with(HULL, 1);
    desk.says(0, "run c.toml", "has no size with two samples yet");
    desk.ok("status runs/c");
}

#[test]
fn analyze_repeats_the_run_with_its_latest_options_and_no_new_work() {
    let desk = Desk::with(HULL, 20_000);
    desk.edit("[4, 8]", "{ from = 4, to = 64, per_octave = 2 }");
    let (first, status) = (desk.json("run c.toml"), desk.json("status runs/c"));
    desk.edit("'hull'", "'hull'\n[analysis]\nmin_size = 8\nwindow = 'fixed'");
    let second = desk.json("run c.toml");
    assert_ne!(first, second);
    assert_eq!(second, desk.json("analyze runs/c"));
    assert_eq!(status, desk.json("status runs/c"));
}

#[test]
fn more_samples_sizes_and_hurst_values_extend_a_run() {
    let desk = Desk::with(COASTLINE, 1000);
    desk.ok("run c.toml");
    desk.edit("1000", "20000");
    desk.edit("[4, 8]", "[4, 6, 8]");
    desk.edit("0.5", "[0.25, 0.5]");
    desk.says(0, "run c.toml", "Resuming at 2,000 of 120,000 samples");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());

    let desk = Desk::with(HULL, 5000);
    desk.ok("run c.toml");
    desk.edit("5000", "20000");
    desk.says(0, "run c.toml", "Resuming at 5,000 of 20,000 samples");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}

#[test]
fn a_size_dropped_from_the_config_is_kept_but_no_longer_awaited() {
    let desk = Desk::with(COASTLINE, 100);
    desk.ok("run c.toml");
    desk.edit("samples = 100", "samples = [100, 1e12]");
    desk.says(0, "run c.toml --time-limit 1ms", "unfinished");
    desk.write("c.toml", format!("seed = 1\nsamples = 100\nsizes = [4]\n[model]\n{COASTLINE}"));
    desk.says(0, "run c.toml", "keeps the samples at N = 8");
    assert_eq!(desk.json("status runs/c")["finished"], true);
}

#[test]
fn a_change_that_would_mix_unlike_samples_is_refused_by_its_key() {
    for (from, to, expected) in [
        ("seed = 1", "seed = 2", "c.toml, line 1: `seed` does not match"),
        ("[4, 8]", "[4, 6, 8]", "c.toml, line 3: `sizes` does not match"),
        (HULL, COASTLINE, "c.toml, line 5: `model.name` does not match"),
    ] {
        let desk = Desk::with(HULL, 100);
        desk.ok("run c.toml");
        let saved = desk.read("runs/c/run.json");
        desk.edit(from, to);
        desk.says(2, "run c.toml", expected);
        assert_eq!(desk.read("runs/c/run.json"), saved);
    }
}

#[test]
fn bad_input_is_refused_before_any_work() {
    let desk = Desk::with(COASTLINE, crate::desk::ENDLESS);
    desk.says(2, "run c.toml --out c.toml/below", "cannot write c.toml/below");
    desk.says(2, "run absent.toml", "cannot read the config absent.toml");
    desk.says(2, "run c.toml --threads 0", "--threads");
    desk.says(2, "run c.toml --shard 2/2", "shards count from 0");
    desk.says(2, "run c.toml --shard auto", "found no Slurm job");
    desk.says(2, "run c.toml --time-limit 30", "with its unit");
    desk.says(2, "status .", "holds no saved run");
    desk.says(2, "merge absent --out runs", "cannot read absent");
    desk.edit("0.5", "2");
    desk.says(2, "run c.toml", "c.toml, line 6: `hurst` is 2");
    assert!(!desk.path("runs").exists());
}

#[test]
fn configs_saved_on_windows_give_the_same_run() {
    let desk = Desk::with(COASTLINE, 100);
    let expected = desk.unbroken();
    let text = format!("# Küste\n{}", String::from_utf8(desk.read("c.toml")).unwrap()).replace('\n', "\r\n");
    let marked = format!("\u{feff}{text}");
    for (name, bytes) in [
        ("bom", marked.clone().into_bytes()),
        ("utf-16le", marked.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("utf-16be", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("windows-1252", text.chars().map(|c| c as u8).collect()),
    ] {
        desk.write("c.toml", bytes);
        desk.ok(&format!("run c.toml --out {name}"));
        assert_eq!(desk.estimates(name), expected, "{name}");
    }
}

#[test]
fn small_coastlines_near_a_hurst_exponent_of_zero_come_with_a_warning() {
    let desk = Desk::with("name = 'coastline'\nhurst = [0, 0.5]", 100);
    desk.edit("[4, 8]", "[4, 8, 16, 32, 64]");
    let results = desk.json("run c.toml");
    let is_warned = |index: usize| results["series"][index]["warnings"].to_string().contains("small_sizes");
    assert_eq!([0, 1].map(is_warned), [true, false]);
}

#[test]
fn a_folder_in_place_of_the_config_is_told_how_to_resume() {
    let desk = Desk::with(HULL, 100);
    desk.ok("run c.toml");
    desk.says(2, "run runs/c", "add --out runs/c");
    desk.says(0, "merge runs/c/run.json --out runs/c", "report.html is from before the merge");
}
