//! Runs saved by earlier releases. These files are never written again: a new format gets new ones.

use std::fs;

use scalefit::Run;

use crate::desk::{Desk, ONE_WINDOW};

#[test]
fn runs_of_every_format_open_and_extend_as_if_never_stopped() {
    for (name, mean, error) in [
        ("1-coastline", 63.9284, 0.16787192356417455),
        ("1-hull", 50.82529149682434, 0.20803413793733463),
        ("2-coastline", 63.9284, 0.16787192356417455),
        ("2-coupled", 23.5188, 0.05302509364494895),
        ("2-hull", 50.82529149682434, 0.20803413793733463),
    ] {
        let desk = Desk::new();
        let fixture = format!("{}/tests/fixtures/format-{name}.json", env!("CARGO_MANIFEST_DIR"));
        fs::create_dir_all(desk.path("runs/c")).unwrap();
        fs::copy(&fixture, desk.path("runs/c/run.json")).unwrap();
        let saved = &desk.estimates("runs/c")[0];
        assert_eq!((saved.means[1][0], saved.error(1, 0)), (mean, error));

        let run = Run::load(&[fixture]).unwrap().run;
        desk.write("c.toml", run.latest_source().unwrap().config.clone().unwrap() + ONE_WINDOW);
        desk.edit("samples = 20000", "samples = 21000");
        desk.says(0, "run c.toml", "Resuming at");
        assert_eq!(desk.estimates("runs/c"), desk.unbroken());
    }
}
