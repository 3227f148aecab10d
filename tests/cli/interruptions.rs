#![cfg(unix)]

use std::io::Read;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Stdio;
use std::time::Duration;

use libc::{SIGHUP, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, c_int};
use rand::{RngExt, SeedableRng};

use crate::desk::{COASTLINE, COUPLED, Desk, ENDLESS, HULL, Job, MODELS};

fn send(signal: c_int, job: &Job) {
    // SAFETY: this takes numbers only, and the job has not been waited for, so the number is still its own.
    assert_eq!(unsafe { libc::kill(job.0.id() as libc::pid_t, signal) }, 0);
}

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
    for model in MODELS.into_iter().chain([COUPLED]) {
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
    for (signal, code) in
        [(SIGINT, 130), (SIGTERM, 143), (SIGHUP, 129), (SIGUSR1, 0), (SIGUSR2, 0), (SIGXCPU, 0)]
    {
        let desk = Desk::with(HULL, ENDLESS);
        let mut command = desk.command("run c.toml --threads 1");
        // SAFETY: the closure makes one system call. It undoes any `nohup` that the tests run under.
        unsafe {
            command.pre_exec(move || {
                libc::signal(signal, libc::SIG_DFL);
                Ok(())
            })
        };
        let mut job = Job(command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap());
        desk.await_more_than(None);
        std::thread::sleep(Duration::from_millis(50));
        send(signal, &job);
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
fn under_nohup_a_hangup_changes_nothing() {
    let desk = Desk::with(HULL, ENDLESS);
    let mut job = desk.start_after("trap '' HUP", "run c.toml --threads 1 --checkpoint-interval 10ms");
    desk.await_more_than(None);
    send(SIGHUP, &job);
    // A stop would save at most three more times: a checkpoint under way, at once, and after its wait.
    (0..4).for_each(|_| desk.await_more_than(desk.most_drawn()));
    send(SIGTERM, &job);
    assert_eq!(job.0.wait().unwrap().code(), Some(143));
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
    let quota = format!("ulimit -f {blocks}");
    let output = desk.command_after(&quota, "run c.toml --checkpoint-interval 1ms").output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.code() == Some(2) && log.contains("error: cannot write runs/c/run.json"), "{log}");
    assert!((100..300_000).contains(&desk.most_drawn().unwrap()));
    desk.ok("run c.toml");
    assert_eq!(desk.estimates("runs/c"), desk.unbroken());
}
