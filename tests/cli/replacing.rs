//! What an output may replace, and that it is written whole or not at all.

#![cfg(unix)]

use std::fs::{self, File};
use std::os::unix::fs::{FileTypeExt, symlink};
use std::process::Command;

use crate::desk::{COASTLINE, Desk, HULL};

/// Each command that writes, a file that it writes, and a user's file that looks somewhat like that one.
const WRITERS: [(&str, &str, &str); 8] = [
    ("export t.csv --out e.csv", "e.csv", "series,N,A\na,4,1.5\na,4,2.5\n"),
    ("export t.csv --out f.csv", "f.csv", "series,N,A,A_err\na,4,1.50,0.01\n"),
    ("export t.csv --out e.json", "e.json", r#"{"series": [{"name": "a", "observables": ["A"]}]}"#),
    ("analyze t.csv --window fixed --report r.html", "r.html", "<!DOCTYPE html>\n<title>scalefit</title>"),
    (
        "analyze t.csv --window fixed --figures figures",
        FIGURE,
        r#"<svg xmlns="http://www.w3.org/2000/svg"/>"#,
    ),
    ("analyze t.csv --window fixed --figures numbers", NUMBERS, "curve,N,A\n1,4,2\n"),
    ("draw c.toml --pixels 64", "c.png", "\u{89}PNG"),
    ("init hull", "hull.toml", "seed = 7\n"),
];
const FIGURE: &str = "figures/differential.svg";
const NUMBERS: &str = "numbers/differential.csv";

fn desk() -> Desk {
    let desk = Desk::with(HULL, 1000);
    let row = |n: f64| format!("{n},{},{}\n", n.powf(1.5) + 3.0 * n, 2.0 * n.powf(1.5) - n);
    desk.write("t.csv", "N,A,B\n".to_owned() + &[4., 8., 16., 32., 64., 128., 256.].map(row).concat());
    ["figures", "numbers"].into_iter().for_each(|folder| fs::create_dir(desk.path(folder)).unwrap());
    desk
}

fn names_in(desk: &Desk, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(desk.path(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn a_users_file_goes_only_by_force_but_an_earlier_output_or_an_empty_file_at_once() {
    let desk = desk();
    for (line, name, own) in WRITERS {
        desk.write(name, own);
        let refusal = desk.exits(2, line).stderr;
        assert!(
            refusal.contains(&format!("{name} exists already")) && refusal.contains("--force"),
            "{refusal}"
        );
        assert_eq!(desk.read(name), own.as_bytes());
        if let Some((folder, _)) = name.split_once('/') {
            assert_eq!(names_in(&desk, folder).len(), 1, "no other figure is written either");
        }
        desk.ok(&format!("{line} --force"));
        assert_ne!(desk.read(name), own.as_bytes());
        desk.ok(line);
        let output = desk.read(name);
        desk.write(name, "");
        desk.ok(line);
        assert_eq!(desk.read(name), output);
    }
}

#[test]
fn an_export_of_any_kind_of_errors_can_be_repeated() {
    let desk = desk();
    desk.ok("run c.toml --out nested");
    desk.configure(COASTLINE, 100);
    desk.ok("run c.toml --out apart");
    desk.write("errors.csv", "N,\"a,b\",err\n4,1e-30,1e-32\n8.5,2e30,1\n");
    for input in ["nested", "apart", "errors.csv", "t.csv", "nested"] {
        for format in ["csv", "json", "csv"] {
            desk.ok(&format!("export {input} --out e --format {format}"));
        }
    }
}

#[test]
fn a_forgotten_name_costs_no_samples() {
    let desk = Desk::new();
    let samples = "E,M\n1.5,2.0\n2.5,1.0\n3.5,4.0\n";
    ["L4.csv", "L8.csv", "L16.csv"].into_iter().for_each(|name| desk.write(name, samples));
    desk.says(2, "export --out L4.csv L8.csv L16.csv", "L4.csv exists already, and is not an earlier export");
    assert_eq!(desk.read("L4.csv"), samples.as_bytes());
}

#[test]
fn no_input_is_replaced_under_any_name_even_by_force() {
    let desk = desk();
    desk.ok("export t.csv --out e.csv");
    fs::hard_link(desk.path("e.csv"), desk.path("hard.html")).unwrap();
    fs::hard_link(desk.path("e.csv"), desk.path(NUMBERS)).unwrap();
    symlink("e.csv", desk.path("soft.html")).unwrap();
    symlink("c.toml", desk.path("c.png")).unwrap();
    let before = ["e.csv", "c.toml"].map(|name| desk.read(name));
    for line in [
        "export e.csv --out hard.html",
        "export soft.html --out e.csv",
        "export - --out e.csv",
        "analyze - --report soft.html",
        "analyze hard.html --report hard.html",
        "analyze e.csv --report soft.html",
        "analyze e.csv --report new/../soft.html",
        "analyze e.csv --figures numbers",
        "draw c.toml",
    ] {
        let stdin = File::open(desk.path("e.csv")).unwrap();
        let output = desk
            .command(&format!("{line} --force").replace("analyze", "analyze --window fixed"))
            .stdin(stdin)
            .output()
            .unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && log.contains("is an input"), "{line}: {log}");
        assert_eq!(["e.csv", "c.toml"].map(|name| desk.read(name)), before);
    }
}

#[test]
fn no_saved_run_is_replaced_even_by_force() {
    let desk = desk();
    desk.ok("run c.toml");
    let saved = desk.read("runs/c/run.json");
    symlink("runs/c/run.json", desk.path("link.html")).unwrap();
    for line in
        ["analyze runs/c --report link.html", "export t.csv --out link.html", "init hull --out link.html"]
    {
        desk.says(2, &format!("{line} --force"), "a saved run");
    }
    assert_eq!(desk.read("runs/c/run.json"), saved);
}

#[test]
fn run_and_merge_keep_a_users_files_in_their_folder() {
    let desk = desk();
    desk.ok("run c.toml");
    desk.says(0, "run c.toml", "Report: runs/c/report.html");
    desk.write("runs/c/report.html", "my notes");
    desk.write("runs/c/.run.json.backup", "my copy");
    desk.says(0, "run c.toml", "warning: runs/c/report.html exists already");
    desk.write("figures/run.json", "{}");
    desk.says(2, "merge runs/c --out figures", "figures/run.json");
    let kept =
        ["runs/c/report.html", "runs/c/.run.json.backup", "figures/run.json"].map(|name| desk.read(name));
    assert_eq!(kept, ["my notes", "my copy", "{}"].map(str::as_bytes));
}

#[test]
fn a_file_size_limit_leaves_the_earlier_output_whole() {
    let desk = desk();
    desk.ok("run c.toml");
    for (line, name) in WRITERS
        .map(|(line, name, _)| (line, name))
        .into_iter()
        .chain([("merge runs/c --out m", "m/run.json")])
    {
        desk.ok(line);
        let before = desk.read(name);
        let output = desk.command_after("ulimit -f 0", line).output().unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && log.contains("too large"), "{line}: {log}");
        assert_eq!(desk.read(name), before);
    }
    let names = ["", "figures", "m"].map(|folder| names_in(&desk, folder)).concat();
    assert!(!names.iter().any(|name| name.starts_with('.')), "{names:?}");
}

#[test]
fn links_pipes_and_devices_are_written_through() {
    let desk = desk();
    let export = desk.ok("export t.csv").stdout;
    assert_eq!(desk.ok("export t.csv --out /dev/stdout").stdout, export);

    symlink("../e.csv", desk.path("figures/link.csv")).unwrap();
    (0..2).for_each(|_| drop(desk.ok("export t.csv --out figures/link.csv")));
    assert!(desk.path("figures/link.csv").is_symlink() && desk.read("e.csv") == export.as_bytes());

    desk.write("log", "so far\n");
    assert!(
        desk.command_after("exec >>log", "export t.csv --out /dev/stdout").output().unwrap().status.success()
    );
    assert_eq!(desk.read("log"), format!("so far\n{export}").as_bytes());

    let pipe = desk.path("pipe");
    assert!(Command::new("mkfifo").arg(&pipe).status().unwrap().success());
    let reader = std::thread::spawn(move || fs::read_to_string(pipe).unwrap());
    desk.ok("export t.csv --out pipe");
    assert!(desk.path("pipe").metadata().unwrap().file_type().is_fifo());
    assert_eq!(reader.join().unwrap(), export);

    // Last, as a program that replaced pipes would replace this too.
    desk.ok("export t.csv --out /dev/null");
}
