//! Which task of a job array this is.

use std::num::NonZero;

use anyhow::{Context, Result, bail, ensure};

use super::{Environment, Place};

#[derive(Clone, Copy)]
enum Scheduler {
    Slurm,
    GridEngine,
    Lsf,
    Pbs,
}

/// The variables that hold a task's index. Slurm is first, as it may set the others for scripts written for them.
const INDICES: [(&str, Scheduler); 5] = [
    ("SLURM_ARRAY_TASK_ID", Scheduler::Slurm),
    ("SGE_TASK_ID", Scheduler::GridEngine),
    ("LSB_JOBINDEX", Scheduler::Lsf),
    ("PBS_ARRAY_INDEX", Scheduler::Pbs),
    ("PBS_ARRAYID", Scheduler::Pbs),
];

/// Evenly spaced indices. The steps need not land on `last`.
struct Indices {
    first: u32,
    last: u32,
    step: u32,
}

impl Indices {
    fn place_of(&self, index: u32) -> Option<Place> {
        let (first, step) = (self.first, self.step.max(1));
        ((first..=self.last).contains(&index) && (index - first).is_multiple_of(step))
            .then(|| ((index - first) / step, ((self.last - first) / step).saturating_add(1)))
    }
}

impl Environment<'_> {
    pub(super) fn place_in_array(&self, tasks: Option<NonZero<u32>>) -> Result<Option<Place>> {
        let Some((index, scheduler)) = self.array_index()? else {
            ensure!(
                tasks.is_none(),
                "--shard auto/N is for a job array, and there is none in the environment. Submit one, or give \
                 --shard auto or --shard I/N"
            );
            return Ok(None);
        };
        if let Some(tasks) = tasks {
            // Any N indices in a row then make up the split, whether they start at 0 or at 1.
            return Ok(Some((index % tasks, tasks.get())));
        }
        let indices = match scheduler {
            Scheduler::Slurm => self.slurm_indices()?,
            Scheduler::GridEngine => Some(self.grid_engine_indices()?),
            Scheduler::Lsf => self.lsf_indices(index)?,
            Scheduler::Pbs => bail!(
                "PBS tells a task its index, but not how many tasks there are. Give their number N too: \
                 --shard auto/N"
            ),
        };
        let place = indices.and_then(|indices| indices.place_of(index)).with_context(|| {
            format!(
                "--shard auto needs evenly spaced array indices, and those around {index} have gaps. Submit a range \
                 such as 1-10; or, to draw some shards of N, give --shard auto/N"
            )
        })?;
        Ok(Some(place))
    }

    fn array_index(&self) -> Result<Option<(u32, Scheduler)>> {
        for (name, scheduler) in INDICES {
            match (scheduler, self.text(name).as_deref()) {
                // So these two mark a job that is no array.
                (Scheduler::GridEngine, Some("undefined")) | (Scheduler::Lsf, Some("0")) | (_, None) => {}
                _ => return Ok(Some((self.required(name)?, scheduler))),
            }
        }
        Ok(None)
    }

    /// For a list such as 0,2,4 Slurm reports a step of 1, so the step is taken from the count.
    ///
    /// An uneven list may have the ends and the count of an even one. Then some index is off the steps, and is refused.
    fn slurm_indices(&self) -> Result<Option<Indices>> {
        let (first, last) = (self.required("SLURM_ARRAY_TASK_MIN")?, self.required("SLURM_ARRAY_TASK_MAX")?);
        let span = last.saturating_sub(first);
        let stated = self.number("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1).max(1);
        let step = match self.number("SLURM_ARRAY_TASK_COUNT")?.map(|count| count.saturating_sub(1)) {
            Some(gaps) if gaps != span / stated => span.checked_div(gaps).filter(|step| step * gaps == span),
            _ => Some(stated),
        };
        Ok(step.map(|step| Indices { first, last, step }))
    }

    fn grid_engine_indices(&self) -> Result<Indices> {
        Ok(Indices {
            first: self.required("SGE_TASK_FIRST")?,
            last: self.required("SGE_TASK_LAST")?,
            step: self.number("SGE_TASK_STEPSIZE")?.unwrap_or(1),
        })
    }

    /// No variable holds the first index. The job's name may, as in `name[5-8]`; or else it is the lowest possible.
    fn lsf_indices(&self, index: u32) -> Result<Option<Indices>> {
        let last = self.number("LSB_JOBINDEX_END")?.context(
            "--shard auto needs LSB_JOBINDEX_END, which is not set. Give the number of tasks N: --shard auto/N",
        )?;
        let step = self.number("LSB_JOBINDEX_STEP")?.unwrap_or(1).max(1);
        let name = self.text("LSB_JOBNAME").unwrap_or_default();
        let list = name.rsplit_once('[').map_or("", |(_, list)| list);
        let named = list.split_once('-').and_then(|(first, _)| first.trim().parse().ok());
        let first = named.unwrap_or(index.saturating_sub(1) % step + 1);
        Ok((!list.contains(',')).then_some(Indices { first, last, step }))
    }
}
