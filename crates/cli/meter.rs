//! Progress on stderr: a bar on a terminal, and an occasional line in a log.

use std::sync::Mutex;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::messages::note;

const STEPS: u64 = 1000;

/// The pause between log lines starts at the first of these, and doubles up to the second.
const LOG_PAUSES: [Duration; 2] = [Duration::from_secs(5), Duration::from_secs(600)];

pub(crate) struct Meter {
    /// It starts each line.
    pub label: String,
    /// Hidden where stderr is no terminal.
    bar: ProgressBar,
    /// When the last line was logged, and the pause after it.
    log: Mutex<(Instant, Duration)>,
}

impl Meter {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{wide_bar} {msg}").expect("the template is valid");
        let bar = ProgressBar::new(STEPS).with_style(style);
        Self { label: String::new(), bar, log: Mutex::new((Instant::now(), LOG_PAUSES[0])) }
    }

    pub fn advance(&self, share: f64, line: String) {
        if !self.bar.is_hidden() {
            self.bar.set_position((share * STEPS as f64) as u64);
            self.bar.set_message(line);
        } else if let Ok(mut log) = self.log.lock()
            && log.0.elapsed() >= log.1
        {
            *log = (Instant::now(), LOG_PAUSES[1].min(2 * log.1));
            self.say(line);
        }
    }

    /// A line that stays.
    pub fn say(&self, line: String) {
        self.bar.suspend(|| note(format!("{}{line}", self.label)));
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
