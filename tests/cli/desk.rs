//! A scratch folder in which to run campaigns.

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use scalefit::{Estimates, Run};
use serde_json::Value;
use tempfile::TempDir;

pub const COASTLINE: &str = "name = 'coastline'\nhurst = 0.5";
pub const COUPLED: &str = "name = 'coastline'\nhurst = 0.5\ncoupled = true";
pub const HULL: &str = "name = 'hull'";
pub const MODELS: [&str; 2] = [COASTLINE, HULL];

/// The end of a config whose analysis is not what is tested. One window costs a hundredth of the joint fit.
pub const ONE_WINDOW: &str = "\n[analysis]\nwindow = 'fixed'\n";

/// More samples than any test can finish.
pub const ENDLESS: u64 = 1_000_000_000_000;

pub struct Desk(TempDir);

/// What a command printed.
pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

/// A campaign in the background, which is killed if its test fails.
pub struct Job(pub Child);

impl Drop for Job {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

impl Desk {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn with(model: &str, samples: u64) -> Self {
        let desk = Self::new();
        desk.configure(model, samples);
        desk
    }

    /// Writes c.toml, whose run goes to runs/c.
    pub fn configure(&self, model: &str, samples: u64) {
        let large = if model == COUPLED { 16 } else { 8 };
        self.write(
            "c.toml",
            format!("seed = 1\nsamples = {samples}\nsizes = [4, {large}]\n[model]\n{model}\n"),
        );
    }

    pub fn edit(&self, from: &str, to: &str) {
        let text = String::from_utf8(self.read("c.toml")).unwrap();
        assert!(text.contains(from), "{from}");
        self.write("c.toml", text.replace(from, to));
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    /// Words such as `A=1` at the start of `line` set the environment, which is otherwise empty.
    pub fn command(&self, line: &str) -> Command {
        let variables: Vec<_> = line.split(' ').map_while(|word| word.split_once('=')).collect();
        let mut command = Command::new(env!("CARGO_BIN_EXE_scalefit"));
        command.current_dir(&self.0).args(line.split(' ').skip(variables.len())).env_clear().envs(variables);
        command
    }

    #[track_caller]
    pub fn exits(&self, code: i32, line: &str) -> Printed {
        let output = self.command(line).output().unwrap();
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(code), "{line}: {stderr}");
        Printed { stdout, stderr }
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> Printed {
        self.exits(0, line)
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(&format!("{line} --json")).stdout).unwrap()
    }

    /// The command exits with `code`, and its stderr holds `expected`.
    #[track_caller]
    pub fn says(&self, code: i32, line: &str, expected: &str) {
        let stderr = self.exits(code, line).stderr;
        assert!(stderr.contains(expected), "{line}: {stderr}");
    }

    pub fn start(&self, line: &str) -> Job {
        Job(self.command(line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// The command `line`, run by a shell that has first run `setup`.
    #[cfg(unix)]
    pub fn command_after(&self, setup: &str, line: &str) -> Command {
        let mut shell = Command::new("sh");
        let script = format!("{setup}; exec \"$0\" {line}");
        shell.current_dir(&self.0).args(["-c", &script, env!("CARGO_BIN_EXE_scalefit")]).env_clear();
        shell
    }

    #[cfg(unix)]
    pub fn start_after(&self, setup: &str, line: &str) -> Job {
        Job(self.command_after(setup, line).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap())
    }

    /// The means and covariances saved in a file or folder.
    pub fn estimates(&self, name: &str) -> Vec<Estimates> {
        Run::load(&[self.path(name)]).unwrap().run.series().iter().map(|series| series.estimates()).collect()
    }

    /// Those of c.toml, run in one go on one thread.
    pub fn unbroken(&self) -> Vec<Estimates> {
        let _ = fs::remove_dir_all(self.path("unbroken"));
        self.ok("run c.toml --out unbroken --threads 1");
        self.estimates("unbroken")
    }

    /// The most samples that any size has in runs/c, if that is there yet.
    pub fn most_drawn(&self) -> Option<u64> {
        let run = Run::load(&[self.path("runs/c")]).ok()?.run;
        run.series().iter().flat_map(|series| series.status()).map(|size| size.drawn).max()
    }

    pub fn await_more_than(&self, drawn: Option<u64>) {
        let start = Instant::now();
        while self.most_drawn() <= drawn {
            assert!(start.elapsed() < Duration::from_secs(60), "no checkpoint came");
            std::thread::sleep(Duration::from_millis(5));
        }
    }
}
