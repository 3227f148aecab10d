//! A campaign from start to exponents: for `scalefit run`, and for a user's own model.

mod flags;
mod progress;
mod signals;
#[cfg(all(test, unix))]
mod tests;

use std::path::Path;

use anyhow::Result;
use scalefit_engine::{Campaign, Shard};
use scalefit_results::{Options, Results, words};

pub(crate) use self::flags::{RunFlags, duration, shard};
use self::progress::Meter;
use self::signals::Signals;
pub(crate) use self::signals::{Interrupted, survive_file_size_limit};
use crate::messages::note;
use crate::output::{self, Format};
use crate::{cluster, report};

/// Simulates what `folder` lacks, then analyses and reports what it holds.
pub(crate) fn conduct(campaign: Campaign, folder: &Path, json: bool) -> Result<()> {
    let mut signals = Signals::catch()?;
    let mut meter = Meter::new(folder);
    let campaign = campaign.default_threads(cluster::threads()).also_stop_when(signals.stop_flag());
    let outcome = campaign.simulate_in(folder, |event| meter.show(event));
    drop(meter);
    let interrupted = signals.release();
    let outcome = outcome?;
    note(progress::label(outcome.shard) + &words::outcome(&outcome, folder));
    if let Some(interrupted) = interrupted {
        return Err(interrupted.into());
    }

    let is_whole = outcome.shard == Shard::WHOLE;
    if is_whole || json {
        let results = Results::of_outcome(outcome, folder, &Options::default())?;
        let printed = output::print(&results, if json { Format::Json } else { Format::Text });
        if is_whole {
            report::write_beside_run(folder, &results);
        }
        printed?;
    }
    Ok(())
}
