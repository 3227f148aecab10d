#![cfg(unix)]

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::Command;
use std::time::Duration;

use rand::{RngExt, SeedableRng};

use crate::desk::{COASTLINE, Desk, ENDLESS, HULL, MODELS};

/// Sets a goal just beyond what runs/c holds, resumes, and compares with an unbroken run.
fn assert_resumes_exactly(desk: &Desk, model: &str) {
    // Items may end out of order, so the samples held can lie an item a thread beyond their count.
    desk.configure(model, desk.most_drawn().unwrap() + 40_000);
    desk.ok("run c.toml");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}

#[test]
fn fifty_kills_at_random_moments_change_no_bit() {
    let mut random = scalefit::Stream::seed_from_u64(1);
    for model in MODELS {
        let desk = Desk::with(model, ENDLESS);
        for kill in 0..50 {
            let before = desk.most_drawn();
            let mut job = desk.start("run c.toml --threads 2 --checkpoint-interval 1ms");
            // However slow the machine, half the kills come after new work; the rest may hit the start.
            if kill % 2 == 1 {
                desk.await_more_than(before.max(Some(0)));
            }
            std::thread::sleep(Duration::from_micros(random.random_range(0..12_000)));
            job.0.kill().unwrap();
            assert_eq!(job.0.wait().unwrap().signal(), Some(9));
            assert!(desk.most_drawn() >= before);
        }
        assert_resumes_exactly(&desk, model);
    }
}

#[test]
fn each_signal_saves_and_stops() {
    for (signal, code) in [("INT", 130), ("TERM", 143), ("USR1", 0)] {
        let desk = Desk::with(HULL, ENDLESS);
        let mut job = desk.start("run c.toml --threads 1");
        desk.await_more_than(None);
        std::thread::sleep(Duration::from_millis(50));
        assert!(
            Command::new("sh")
                .args(["-c", &format!("kill -{signal} {}", job.0.id())])
                .status()
                .unwrap()
                .success()
        );
        let mut log = String::new();
        job.0.stderr.take().unwrap().read_to_string(&mut log).unwrap();
        assert_eq!(job.0.wait().unwrap().code(), Some(code), "{log}");
        let saved = indicatif::HumanCount(desk.most_drawn().unwrap());
        assert!(log.contains(&format!("Stopped at 0%, with {saved} samples")), "{log}");
        assert!(!log.contains(['\r', '\x1b']), "a log holds plain lines");
        assert_resumes_exactly(&desk, HULL);
    }
}

#[test]
fn a_time_limit_leaves_a_run_to_analyse_and_resume() {
    let desk = Desk::with(COASTLINE, ENDLESS);
    let stopped = desk.ok("run c.toml --threads 2 --time-limit 100ms").stderr;
    assert!(
        stopped.contains("Run the same command to resume") && stopped.contains("unfinished"),
        "{stopped}"
    );
    assert_eq!(desk.json("status runs/c")["finished"], false);
    assert_resumes_exactly(&desk, COASTLINE);
}

#[test]
fn a_live_run_can_be_read_but_not_started_twice() {
    let desk = Desk::with(HULL, ENDLESS);
    let job = desk.start("run c.toml --threads 1 --checkpoint-interval 10ms");
    desk.await_more_than(Some(0));
    assert!(desk.ok("status runs/c").stdout.contains("State: running"));
    assert_eq!(desk.json("analyze runs/c")["series"][0]["sizes"], serde_json::json!([4, 8]));
    desk.says(2, "run c.toml", "another process is writing runs/c/run.json");
    drop(job);
    assert!(desk.ok("status runs/c").stdout.contains("State: unfinished"));
}

#[test]
fn a_failed_write_leaves_the_last_good_checkpoint() {
    let desk = Desk::with(HULL, 100);
    desk.ok("run c.toml");
    desk.configure(HULL, 300_000);
    // A quota that the file outgrows as its batches fill acts as a disk that fills during the run.
    let blocks = desk.read("runs/c/run.json").len() / 512 + 2;
    let script = format!("ulimit -f {blocks}; exec \"$0\" run c.toml --checkpoint-interval 1ms");
    let mut shell = Command::new("sh");
    let output = shell
        .current_dir(desk.path(""))
        .args(["-c", &script, env!("CARGO_BIN_EXE_scalefit")])
        .output()
        .unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && log.contains("error: cannot write runs/c/run.json"), "{log}");
    assert!((100..300_000).contains(&desk.most_drawn().unwrap()));
    desk.ok("run c.toml");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}
