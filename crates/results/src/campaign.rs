//! From a campaign to its results.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use scalefit_engine::{Campaign, Event, Outcome, Shard};

use crate::error::Result;
use crate::{Data, ErrorKind, Options, Results, Warning, words};

/// Runs or resumes `campaign` in `folder`, and analyses what that then holds.
///
/// `on_event` hears of the progress, on this thread. Setting `stop` saves the run and gives
/// [`ErrorKind::Interrupted`]. The campaign's own time limit or flag gives the results so far.
pub fn run(
    campaign: Campaign,
    folder: &Path,
    options: &Options,
    stop: &Arc<AtomicBool>,
    on_event: impl FnMut(Event),
) -> Result<Results> {
    let outcome = campaign.also_stop_when(stop.clone()).simulate_in(folder, on_event)?;
    if stop.load(Ordering::SeqCst) {
        return Err(ErrorKind::Interrupted.error(words::outcome(&outcome, folder)));
    }
    Results::of_outcome(outcome, folder, options)
}

impl Results {
    /// Analyses the folder in which a campaign has just run or, if it ran as a shard, that shard alone.
    pub fn of_outcome(outcome: Outcome, folder: &Path, options: &Options) -> Result<Self> {
        let origin = folder.display().to_string();
        let data = if outcome.shard == Shard::WHOLE {
            Data::of_files(&[folder], origin)?
        } else {
            // Were each shard to read the whole folder, a thousand of them would read a million files.
            let message = format!(
                "These are the results of shard {} alone. For all, analyse the folder.",
                outcome.shard
            );
            Data::of_run(outcome.run, vec![Warning::new("one_shard", message)], origin)?
        };
        let mut data = data.with_options(options)?;
        // Saved options that do not suit the samples leave a warning, so that the work still ends with its means.
        if let Err(error) = data.apply_saved_formulas() {
            let warning =
                Warning::new("not_derived", format!("{error} The results are those without formulas."));
            data.series.iter_mut().for_each(|series| series.warnings.push(warning.clone()));
            data.drop_saved_observables();
        }
        data.check(options)?;
        Ok(data.fit())
    }
}
