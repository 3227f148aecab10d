//! How every front end speaks of the progress of a campaign or a fit.

use std::path::Path;
use std::time::Duration;

use scalefit_engine::{Event, Outcome, Progress, Run, Shard};

use crate::Warning;

/// `1,234,567`
pub fn count(count: u64) -> String {
    match count {
        ..1000 => count.to_string(),
        _ => format!("{},{:03}", self::count(count / 1000), count % 1000),
    }
}

/// To the two largest units.
pub fn duration(time: Duration) -> String {
    match time.as_secs() {
        ..60 => format!("{:.1} s", time.as_secs_f64()),
        seconds @ ..3600 => format!("{} min {} s", seconds / 60, seconds % 60),
        seconds @ ..172_800 => format!("{} h {} min", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} d {} h", seconds / 86_400, seconds / 3600 % 24),
    }
}

/// What a campaign sets out to do, unless it has all its samples.
pub fn start(threads: usize, Progress { done, total, .. }: Progress) -> Option<String> {
    let threads = if threads == 1 { "1 thread".into() } else { format!("{threads} threads") };
    match done {
        _ if done == total => None,
        0 => Some(format!("Drawing {} samples on {threads}.", count(total))),
        _ => Some(format!("Resuming at {} of {} samples on {threads}.", count(done), count(total))),
    }
}

/// What has gone wrong, if `event` is bad news from a campaign in `folder`.
pub fn warning(event: &Event, folder: &Path) -> Option<Warning> {
    let message = match event {
        Event::CheckpointFailed(error) => format!("{error}. The run goes on, and will retry."),
        Event::NoLocks => format!(
            "the file system of {} has no locks. Take care to start each shard only once.",
            folder.display()
        ),
        Event::ForeignLock(path) => format!(
            "{} belongs to another user, and cannot be locked. Take care that they are not running the same \
             shard; if they are not, remove it.",
            path.display()
        ),
        _ => return None,
    };
    Some(Warning::new("run_folder", message))
}

/// `40% done, 1,200 samples, 3.0 s left`
pub fn progress(Progress { done, fraction, remaining, .. }: Progress) -> String {
    let remaining = remaining.map_or("timing the sizes".into(), |time| format!("{} left", duration(time)));
    format!("{}% done, {} samples, {remaining}", (100.0 * fraction).floor(), count(done))
}

/// A fit that ends sooner shows no progress.
pub const PATIENCE: Duration = Duration::from_secs(2);

/// `Fitting: 40% done`
pub fn fitting(share: f64) -> String {
    format!("Fitting: {}% done", (100.0 * share).floor())
}

/// How a campaign in `folder` ended, and what to do next.
pub fn outcome(Outcome { run, shard, finished, progress, .. }: &Outcome, folder: &Path) -> String {
    let folder = folder.display();
    let samples = format!("{} samples in {folder} ({})", count(progress.done), time_used(run));
    if !finished {
        let percent = (100.0 * progress.fraction).floor();
        format!("Stopped at {percent}%, with {samples}. Run the same command to resume.")
    } else if *shard == Shard::WHOLE {
        format!("Finished: {samples}.")
    } else {
        format!("Finished: {samples}. For the exponents of all shards: scalefit analyze {folder}")
    }
}

pub(crate) fn time_used(run: &Run) -> String {
    format!("CPU time {}, wall time {}", duration(run.cpu_time()), duration(run.wall_time()))
}

#[test]
fn counts_have_their_digits_in_threes() {
    assert_eq!([0, 999, 1000, 12_003_040].map(count), ["0", "999", "1,000", "12,003,040"]);
}
