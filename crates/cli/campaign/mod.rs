//! A campaign from start to exponents: for `scalefit run`, and for a user's own model.

mod flags;
mod signals;
#[cfg(all(test, unix))]
mod tests;

use std::path::Path;

use anyhow::Result;
use scalefit_engine::{Campaign, Event, Shard};
use scalefit_results::{Options, Results, words};

pub(crate) use self::flags::{RunFlags, duration, shard};
use self::signals::Signals;
pub(crate) use self::signals::{Interrupted, survive_file_size_limit};
use crate::messages::note;
use crate::meter::Meter;
use crate::output::{self, Format};
use crate::{cluster, report};

/// Simulates what `folder` lacks, then analyses and reports what it holds.
pub(crate) fn conduct(campaign: Campaign, folder: &Path, json: bool) -> Result<()> {
    let mut signals = Signals::catch()?;
    let mut meter = Meter::new();
    let campaign = campaign.default_threads(cluster::threads()).also_stop_when(signals.stop_flag());
    let outcome = campaign.simulate_in(folder, |event| show(&mut meter, event, folder));
    drop(meter);
    let interrupted = signals.release();
    let outcome = outcome?;
    note(label(outcome.shard) + &words::outcome(&outcome, folder));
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

/// Tells apart the lines of shards that share one log.
fn label(shard: Shard) -> String {
    if shard == Shard::WHOLE { String::new() } else { format!("[shard {shard}] ") }
}

fn show(meter: &mut Meter, event: Event, folder: &Path) {
    match event {
        Event::Started { shard, threads, progress, .. } => {
            meter.label = label(shard);
            if let Some(line) = words::start(threads, progress) {
                meter.say(line);
            }
        }
        Event::Progress(progress) => meter.advance(progress.fraction, words::progress(progress)),
        _ if let Some(warning) = words::warning(&event, folder) => {
            meter.say(format!("warning: {}", warning.message))
        }
        _ => {}
    }
}
