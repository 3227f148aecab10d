//! What reaches stdout and stderr, and what happens when they are closed.

#![cfg(unix)]

use std::process::Stdio;

use scalefit::{Campaign, Model, Samples, Stream};

use crate::desk::{COASTLINE, Desk};

/// Sets the title, rings, rubs out, starts a sequence in 8 bits, and turns the text round.
const HOSTILE: &str = "\x1b]0;x\x07\x08\x7f\u{9b}\u{202e}";

/// A name that also forges a line.
fn name(start: &str) -> String {
    format!("{start}{HOSTILE}\r\nforged")
}

struct Named;

impl Model for Named {
    type Value = u64;

    fn name(&self) -> String {
        name("model")
    }

    fn observables(&self) -> Vec<String> {
        vec![name("a")]
    }

    fn sample(&self, sizes: &[u64], count: u64, _: &mut Stream, samples: &mut Samples<u64>) {
        (0..count).for_each(|sample| samples.push(&[sizes[0] + sample % 2]));
    }
}

#[test]
fn no_control_character_in_a_name_is_printed() {
    let desk = Desk::with(COASTLINE, 100);
    let [table, json, run, config, out] = ["t", "j", "run", "c", "out"].map(name);
    let row =
        |series, n: f64| format!("{series}{HOSTILE},{n},{},{}\n", n.powf(1.5) + n, 2.0 * n.powf(1.5) - n);
    let rows =
        ["x", "y"].map(|series| [4., 8., 16., 32., 64., 128.].map(|n| row(series, n)).concat()).concat();
    desk.write(&table, format!("series,N,A{HOSTILE},B\n{rows}"));
    let series = |start| {
        serde_json::json!({"name": name(start), "observables": [name("a"), "b"], "sizes": [4, 8, 16, 32, 64],
            "means": [[5, 7], [9, 15], [17, 31], [33, 63], [65, 127]], "errors": vec![[0.1, 0.1]; 5]})
    };
    desk.write(&json, serde_json::json!({"series": [series("x"), series("y")]}).to_string());
    desk.write(&config, desk.read("c.toml"));
    desk.write("bad.toml", format!("{} = 1\n", serde_json::json!(name("key"))));
    let campaign = Campaign::new(1).series(Named, &[4, 8, 16, 32], 100).unwrap();
    campaign.simulate_in(desk.path(&run), drop).unwrap();

    let mut lines = vec![
        (0, format!("status {run}")),
        (0, format!("status {run} --json")),
        (0, format!("merge {run} --out {out}")),
        (0, format!("run {config}")),
        (0, format!("draw {config} --pixels 64")),
        (0, format!("init hull --out {out}.toml")),
        (0, format!("analyze {table} --window fixed --report {out}.html --figures {out}")),
        (0, format!("export {table}")),
        (0, format!("export {json}")),
        (2, format!("analyze {table} --observables C")),
        (2, format!("analyze {out}.absent")),
        (2, format!("export {json} --out {table}")),
        (2, format!("analyze {table} --report {out}")),
        (2, format!("run {config} {config}")),
        (2, "run bad.toml".into()),
    ];
    for command in ["analyze --details", "analyze --json --window fixed", "export --json"] {
        lines.extend([&table, &json, &run].map(|input| (0, format!("{command} {input}"))));
    }
    for (code, line) in lines {
        // Without a terminal, clap would strip some sequences by itself.
        let output = desk.command(&line).env("CLICOLOR_FORCE", "1").output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{line:?}: {printed:?}");
        // Only clap's own colours are allowed.
        let printed = printed.replace("\x1b[", "");
        let is_hostile = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
        assert!(!printed.contains(is_hostile) && !printed.contains("\nforged"), "{line:?}: {printed:?}");
    }
    assert_eq!(desk.json(&format!("analyze {run}"))["series"][0]["name"], name("model"));
}

#[test]
fn a_closed_stream_stops_no_command() {
    let desk = Desk::with(&format!("{COASTLINE}\n[analysis]\nmethod = 'paper'"), 100);
    let closed = || Stdio::from(std::io::pipe().unwrap().1);
    for (code, line) in [
        (0, "run c.toml"),
        (0, "export runs/c --out e.csv"),
        (0, "export runs/c --out /dev/stdout"),
        (0, "export runs/c"),
        (0, "analyze runs/c --json --report r.html"),
        (0, "status runs/c"),
        (0, "merge runs/c --out m"),
        (0, "draw c.toml --pixels 64"),
        (0, "init hull"),
        (0, "--help"),
        (2, "analyze absent"),
        (2, "absent"),
    ] {
        let status = desk.command(line).stdout(closed()).stderr(closed()).status().unwrap();
        assert_eq!(status.code(), Some(code), "{line}");
    }
    assert!(["e.csv", "r.html", "runs/c/report.html"].iter().all(|name| !desk.read(name).is_empty()));
}
