//! File systems that refuse things, and folders that are shared with other users.

#![cfg(all(target_os = "linux", target_env = "gnu"))]

use std::fs::{self, File, Permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::sync::LazyLock;

use crate::desk::{Desk, ENDLESS, HULL};

/// faults.c, built by the compiler that links Rust.
static FAULTS: LazyLock<String> = LazyLock::new(|| {
    let library = format!("{}/faults.so", env!("CARGO_TARGET_TMPDIR"));
    let source = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cli/faults.c");
    assert!(
        Command::new("cc")
            .args(["-shared", "-fPIC", "-o", &library, source, "-ldl"])
            .status()
            .unwrap()
            .success()
    );
    library
});

/// Makes the modes of files bind the command even if it is root's.
fn bound_by_modes(command: &mut Command) -> &mut Command {
    let bind_root = || {
        // CAP_DAC_OVERRIDE and CAP_DAC_READ_SEARCH. Other users cannot drop them, and need not.
        for capability in [1 as libc::c_ulong, 2] {
            // SAFETY: this takes numbers only.
            unsafe { libc::prctl(libc::PR_CAPBSET_DROP, capability) };
        }
        Ok(())
    };
    // SAFETY: the closure only makes system calls.
    unsafe { command.pre_exec(bind_root) }
}

/// The exit code and stderr, on a file system with this fault.
fn run_with(desk: &Desk, fault: &str, line: &str) -> (i32, String) {
    let output =
        bound_by_modes(desk.command(line).env("LD_PRELOAD", &*FAULTS).env("FAULT", fault)).output().unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    assert!(fault.is_empty() || log.contains(&format!("fault: {fault}")), "{fault} did not strike: {log}");
    (output.status.code().unwrap(), log)
}

fn set_mode(desk: &Desk, name: &str, mode: u32) {
    fs::set_permissions(desk.path(name), Permissions::from_mode(mode)).unwrap();
}

fn mode(desk: &Desk, name: &str) -> u32 {
    desk.path(name).metadata().unwrap().mode() & 0o777
}

/// A lock file that the run may use only as far as `mode` says, as if it were another user's.
fn leave_lock(desk: &Desk, mode: u32) -> File {
    fs::create_dir_all(desk.path("runs/c")).unwrap();
    let file = File::create(desk.path("runs/c/.run.lock")).unwrap();
    set_mode(desk, "runs/c/.run.lock", mode);
    file
}

#[test]
fn refusals_that_cost_nothing_stop_nothing() {
    for fault in ["folder-fsync", "fsync", "fchmod", "fchown", "no-locks"] {
        let desk = Desk::with(HULL, 1000);
        for line in ["run c.toml", "merge runs/c --out runs/c"] {
            let (code, log) = run_with(&desk, fault, line);
            assert_eq!(code, 0, "{log}");
            assert!(fault == "no-locks" || !log.contains("cannot write"), "{log}");
        }
        assert_eq!(desk.estimates("runs/c"), desk.unbroken());
    }
}

#[test]
fn a_saved_run_keeps_its_mode() {
    let desk = Desk::with(HULL, 100);
    desk.ok("run c.toml");
    for (fault, kept, samples) in [("", 0o666, 200), ("fchmod", 0o600, 300)] {
        set_mode(&desk, "runs/c/run.json", kept);
        desk.configure(HULL, samples);
        assert_eq!(run_with(&desk, fault, "run c.toml").0, 0);
        assert_eq!((mode(&desk, "runs/c/run.json"), desk.most_drawn()), (kept, Some(samples)));
    }
}

#[test]
fn a_folder_that_cannot_take_checkpoints_is_found_before_the_work() {
    for (fault, cause) in [("replace", "made but not replaced"), ("late-quota", "quota")] {
        let desk = Desk::with(HULL, ENDLESS);
        let (code, log) = run_with(&desk, fault, "run c.toml --time-limit 1s");
        let error = log.lines().last().unwrap();
        assert!(code == 2 && error.contains(cause) && !log.contains("Drawing"), "{log}");
        let names = fs::read_dir(desk.path("runs/c")).unwrap().map(|entry| entry.unwrap().file_name());
        assert_eq!(names.filter(|name| name != "run.json").count(), 0);
    }
}

#[test]
fn an_output_is_written_wherever_its_file_can_be() {
    let desk = Desk::with(HULL, 1000);
    desk.ok("run c.toml");
    let (csv, json) = (desk.ok("export runs/c").stdout, desk.ok("export runs/c --json").stdout);
    fs::create_dir(desk.path("out")).unwrap();
    desk.write("out/e", &json);
    for (fault, folder_mode, format, expected) in [
        ("fchmod", 0o755, "csv", &csv),
        ("replace", 0o755, "json", &json),
        ("", 0o555, "csv", &csv),
        ("", 0o555, "json", &json),
    ] {
        set_mode(&desk, "out", folder_mode);
        assert_eq!(run_with(&desk, fault, &format!("export runs/c --out out/e --format {format}")).0, 0);
        assert_eq!(desk.read("out/e"), expected.as_bytes());
    }

    // In the closed folder the file is overwritten in place, so a write that fails must be undone.
    let mut limited = desk.command_after("ulimit -f 1", "analyze runs/c --report out/r.html --force");
    set_mode(&desk, "out", 0o755);
    desk.write("out/r.html", "short");
    set_mode(&desk, "out", 0o555);
    let log = String::from_utf8(bound_by_modes(&mut limited).output().unwrap().stderr).unwrap();
    assert!(log.contains("too large") && desk.read("out/r.html") == b"short", "{log}");

    set_mode(&desk, "out", 0o755);
    set_mode(&desk, "out/e", 0o444);
    let (code, log) = run_with(&desk, "", "export runs/c --out out/e --force");
    assert!(code == 2 && desk.read("out/e") == json.as_bytes(), "{log}");
}

#[test]
fn another_users_lock_blocks_a_folder_only_while_it_is_held() {
    for fault in ["", "nfs-locks"] {
        let desk = Desk::with(HULL, 1000);
        let lock = leave_lock(&desk, 0o444);
        lock.lock().unwrap();
        let (code, log) = run_with(&desk, fault, "run c.toml");
        assert!(code == 2 && log.contains("another process is writing"), "{log}");
        lock.unlock().unwrap();
        let (code, log) = run_with(&desk, fault, "run c.toml");
        assert!(code == 0 && !log.contains(".run.lock") && !log.contains("no locks"), "{log}");
        assert_eq!(desk.most_drawn(), Some(1000));
    }
}

#[test]
fn a_lock_that_cannot_be_read_is_named_and_passed() {
    let desk = Desk::with(HULL, 1000);
    leave_lock(&desk, 0o000);
    let (code, log) = run_with(&desk, "", "run c.toml");
    assert!(code == 0 && log.contains("runs/c/.run.lock belongs to another user"), "{log}");
}

#[test]
fn our_lock_can_be_read_by_all_whatever_the_umask() {
    let desk = Desk::with(HULL, ENDLESS);
    let _job = desk.start_after("umask 077", "run c.toml --threads 1");
    desk.await_more_than(None);
    assert_eq!([".run.lock", "run.json"].map(|name| mode(&desk, &format!("runs/c/{name}"))), [0o644, 0o600]);
}
