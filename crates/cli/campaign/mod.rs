//! A campaign from start to exponents: for `scalefit run`, and for a user's own model.

mod flags;
mod progress;
mod signals;
#[cfg(all(test, unix))]
mod tests;

use std::path::Path;

use anyhow::Result;
use scalefit_engine::{Campaign, Outcome, Run, Shard};

pub(crate) use self::flags::RunFlags;
use self::progress::Meter;
use self::signals::Signals;
pub(crate) use self::signals::{Interrupted, survive_file_size_limit};
use crate::messages::{count, duration, note};
use crate::saved::{self, Saved};
use crate::{cluster, output, report};

/// Simulates what `folder` lacks, then analyses and reports what it holds.
pub(crate) fn conduct(campaign: Campaign, folder: &Path, json: bool) -> Result<()> {
    let mut signals = Signals::catch()?;
    let mut meter = Meter::new(folder);
    let campaign = campaign.default_threads(cluster::threads()).also_stop_when(signals.stop_flag());
    let outcome = campaign.simulate_in(folder, |event| meter.show(event));
    drop(meter);
    let interrupted = signals.release();
    let outcome = outcome?;
    sum_up(&outcome, folder);
    if let Some(interrupted) = interrupted {
        return Err(interrupted.into());
    }

    if outcome.shard == Shard::WHOLE {
        let saved = saved::load(&[folder])?;
        let (results, printed) = output::present(saved.series, &saved.analysis, json);
        report::write_beside_run(folder, &results, &saved.run);
        printed?;
    } else if json {
        // Were each shard to read the whole folder, a thousand of them would read a million files.
        let message =
            format!("These are the results of shard {} alone. For all, analyse the folder.", outcome.shard);
        let saved = Saved::new(outcome.run, vec![output::Warning { code: "one_shard", message }])?;
        output::present(saved.series, &saved.analysis, json).1?;
    }
    Ok(())
}

fn sum_up(Outcome { run, shard, finished, progress, .. }: &Outcome, folder: &Path) {
    let (label, folder) = (progress::label(*shard), folder.display());
    let samples = format!("{} samples in {folder} ({})", count(progress.done), time_used(run));
    if !finished {
        let percent = (100.0 * progress.fraction).floor();
        note(format!("{label}Stopped at {percent}%, with {samples}. Run the same command to resume."));
    } else if *shard == Shard::WHOLE {
        note(format!("Finished: {samples}."));
    } else {
        note(format!(
            "{label}Finished: {samples}. For the exponents of all shards: scalefit analyze {folder}"
        ));
    }
}

pub(crate) fn time_used(run: &Run) -> String {
    format!("CPU time {}, wall time {}", duration(run.cpu_time()), duration(run.wall_time()))
}
