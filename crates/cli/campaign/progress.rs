//! Progress on stderr: a bar on a terminal, and an occasional line in a log.

use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use scalefit_engine::{Event, Shard};
use scalefit_results::words;

use crate::messages::note;

const STEPS: u64 = 1000;

/// The gap between log lines starts at the first of these, and doubles up to the second.
const LOG_GAPS: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(600)];

pub(super) struct Meter<'a> {
    folder: &'a Path,
    label: String,
    /// Hidden where stderr is no terminal.
    bar: ProgressBar,
    logged: Instant,
    log_gap: Duration,
}

/// Tells apart the lines of shards that share one log.
pub(super) fn label(shard: Shard) -> String {
    if shard == Shard::WHOLE { String::new() } else { format!("[shard {shard}] ") }
}

impl<'a> Meter<'a> {
    pub fn new(folder: &'a Path) -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
        let bar = ProgressBar::new(STEPS).with_style(style);
        Self { folder, label: String::new(), bar, logged: Instant::now(), log_gap: LOG_GAPS[0] }
    }

    pub fn show(&mut self, event: Event) {
        match event {
            Event::Started { shard, threads, progress, .. } => {
                self.label = label(shard);
                if let Some(line) = words::start(threads, progress) {
                    self.say(line);
                }
            }
            Event::Progress(progress) if !self.bar.is_hidden() => {
                self.bar.set_position((progress.fraction * STEPS as f64) as u64);
                self.bar.set_message(words::progress(progress));
            }
            Event::Progress(progress) if self.logged.elapsed() >= self.log_gap => {
                (self.logged, self.log_gap) = (Instant::now(), LOG_GAPS[1].min(2 * self.log_gap));
                self.say(words::progress(progress));
            }
            _ if let Some(warning) = words::warning(&event, self.folder) => {
                self.say(format!("warning: {}", warning.message));
            }
            _ => {}
        }
    }

    fn say(&self, line: String) {
        self.bar.suspend(|| note(format!("{}{line}", self.label)));
    }
}

impl Drop for Meter<'_> {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
