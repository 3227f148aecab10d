//! One sitting of a campaign: start the threads, watch the clock, save.

use std::num::NonZero;
use std::path::Path;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use crate::limits::MAX_THREADS;
use crate::plan::Plan;
use crate::run::Record;
use crate::store::Folder;
use crate::workers::{State, Workers};
use crate::{Campaign, Error, Event, Progress, Run, Shard, clock};

/// How often the stop flag and the clocks are looked at.
const TICK: Duration = Duration::from_millis(50);

/// Checkpoints start this close, so that a new run can soon be looked at, and spread out to the interval.
const FIRST_CHECKPOINT: Duration = Duration::from_secs(1);

/// How long a stop waits for the items under way. Slower ones are drawn again on resuming.
const GRACE: Duration = Duration::from_millis(500);

/// How a sitting ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// What this shard's own file holds. [`Run::load`] gives the whole folder.
    pub run: Run,
    /// The share that was drawn.
    pub shard: Shard,
    /// Whether the shard has all its samples, or was stopped.
    pub finished: bool,
    /// How far the shard has come.
    pub progress: Progress,
}

impl Campaign {
    /// Draws the samples in memory, saving nothing.
    pub fn simulate(&self) -> Result<Run, Error> {
        let threads = self.check()?;
        Ok(self.sit(self.plan_afresh(), threads, Instant::now(), &|_| Ok(()), &mut |_| {})?.run)
    }

    /// Draws the samples that `folder` lacks, and saves them there at intervals and at the end.
    ///
    /// Nothing is drawn if the folder is unwritable, in use, damaged or holds unlike samples.
    pub fn simulate_in(
        &self,
        folder: impl AsRef<Path>,
        mut tell: impl FnMut(Event),
    ) -> Result<Outcome, Error> {
        let start = Instant::now();
        let threads = self.check()?;
        let folder = Folder::new(folder.as_ref());
        let mut file = folder.take(self.shard)?;
        if let Some(warning) = file.warning.take() {
            tell(warning);
        }
        let plan = self.plan_in(&folder)?;
        let progress = plan.queue.progress(Duration::ZERO);
        let finished = progress.done == progress.total;
        if plan.changed || !finished {
            file.save_before_work(&plan.record)?;
        }
        tell(Event::Started { shard: self.shard, threads, progress });
        if finished {
            return Ok(Outcome { run: Run(plan.record), shard: self.shard, finished, progress });
        }
        self.sit(plan, threads, start, &|record| file.save(record), &mut tell)
    }

    /// Returns the number of threads.
    fn check(&self) -> Result<usize, Error> {
        let threads =
            self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, NonZero::get));
        if self.samplers.is_empty() {
            Err(Error::invalid("series", "is empty. Add a model to the campaign"))
        } else if !(1..=MAX_THREADS).contains(&threads) {
            Err(Error::invalid("threads", format!("is {threads}. Use 1 to {MAX_THREADS}")))
        } else {
            Ok(threads)
        }
    }

    fn is_asked_to_stop(&self) -> bool {
        self.other_stops.iter().chain([&self.stop]).any(|flag| flag.load(Ordering::Relaxed))
    }

    fn sit(
        &self,
        Plan { record, tasks, queue, .. }: Plan,
        threads: usize,
        start: Instant,
        save: &dyn Fn(&Record) -> Result<(), Error>,
        tell: &mut dyn FnMut(Event),
    ) -> Result<Outcome, Error> {
        let state = State { record, queue, stopping: false, failure: None };
        let workers = Workers::start(threads, self.source.seed, self.shard, tasks, state)?;
        let snapshot = || {
            let state = workers.state();
            let mut record = state.record.clone();
            record.wall_microseconds =
                record.wall_microseconds.saturating_add(clock::microseconds(start.elapsed()));
            (record, state.queue.progress(start.elapsed()))
        };

        let mut saved = Instant::now();
        let mut gap = FIRST_CHECKPOINT.min(self.checkpoint_interval);
        let mut saved_on_stopping = None;
        while !workers.end_within(TICK.min(self.checkpoint_interval)) {
            if self.is_asked_to_stop() || start.elapsed() >= self.time_limit {
                workers.state().stopping = true;
                // A kill may follow sooner than the items under way end: Open MPI's comes after 0.25 s.
                let (record, progress) = snapshot();
                let stopped = Instant::now();
                saved_on_stopping = save(&record).is_ok().then_some((record, progress.done));
                workers.end_within(GRACE.saturating_sub(stopped.elapsed()));
                break;
            }
            if saved.elapsed() >= gap {
                save(&snapshot().0).unwrap_or_else(|error| tell(Event::CheckpointFailed(error)));
                (saved, gap) = (Instant::now(), gap.saturating_mul(2).min(self.checkpoint_interval));
            }
            let progress = workers.state().queue.progress(start.elapsed());
            tell(Event::Progress(progress));
        }

        let (record, progress) = snapshot();
        let record = match saved_on_stopping {
            Some((saved, done)) if done == progress.done => saved,
            _ => save(&record).map(|()| record)?,
        };
        let failure = workers.state().failure.take();
        failure.map_or(
            Ok(Outcome {
                run: Run(record),
                shard: self.shard,
                finished: progress.done == progress.total,
                progress,
            }),
            Err,
        )
    }
}
