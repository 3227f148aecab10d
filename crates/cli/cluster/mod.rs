//! What schedulers and MPI launchers tell a process through its environment.

mod array;
mod rank;
#[cfg(test)]
mod tests;
mod threads;

use std::num::NonZero;

use anyhow::{Result, anyhow, bail};
use scalefit_engine::Shard;

pub(crate) use self::threads::threads;

pub(crate) struct Environment<'a> {
    variable: &'a dyn Fn(&str) -> Option<String>,
    /// If this process has a terminal, its process group. A shell gives each command typed there its own.
    group_on_terminal: Option<u32>,
}

/// An index, and how many there are.
type Place = (u32, u32);

/// Slurm, PBS, Grid Engine and LSF each set one of these in every job.
const JOB_MARKS: [&str; 4] = ["SLURM_JOB_ID", "PBS_JOBID", "SGE_TASK_ID", "LSB_JOBID"];

impl Environment<'_> {
    pub fn of_this_process() -> Self {
        Self { variable: &|name| std::env::var(name).ok(), group_on_terminal: group_on_terminal() }
    }

    /// Each task of an array may start several ranks, and then every rank of every task is a shard.
    ///
    /// `tasks` is the length of the array, if the user gave it.
    pub fn shard(&self, tasks: Option<NonZero<u32>>) -> Result<Shard> {
        let (array, rank) = (self.place_in_array(tasks)?, self.rank()?);
        if array.is_none() && rank.is_none() && !JOB_MARKS.iter().any(|name| self.has(name)) {
            bail!(
                "--shard auto found no Slurm job, nor PBS, Grid Engine, LSF, Open MPI or MPICH in the environment. \
                 Start it with sbatch, srun, qsub, bsub or mpirun, or give --shard I/N"
            );
        }
        let ((task, tasks), (rank, ranks)) = (array.unwrap_or((0, 1)), rank.unwrap_or((0, 1)));
        Ok(Shard::new(task.saturating_mul(ranks).saturating_add(rank), tasks.saturating_mul(ranks))?)
    }

    fn text(&self, name: &str) -> Option<String> {
        (self.variable)(name).filter(|value| !value.is_empty())
    }

    fn has(&self, name: &str) -> bool {
        self.text(name).is_some()
    }

    fn number(&self, name: &str) -> Result<Option<u32>> {
        let parse = |value: String| {
            value.trim().parse().map_err(|_| anyhow!("{name} is \"{value}\", not a number. Give --shard I/N"))
        };
        self.text(name).map(parse).transpose()
    }

    /// A number that can be done without.
    fn hint(&self, name: &str) -> Option<u32> {
        self.number(name).ok().flatten()
    }

    fn required(&self, name: &str) -> Result<u32> {
        self.number(name)?
            .ok_or_else(|| anyhow!("--shard auto needs {name}, which is not set. Give --shard I/N"))
    }
}

#[cfg(unix)]
fn group_on_terminal() -> Option<u32> {
    // SAFETY: this has no arguments and cannot fail.
    std::fs::File::open("/dev/tty").is_ok().then(|| unsafe { libc::getpgrp() } as u32)
}

#[cfg(not(unix))]
fn group_on_terminal() -> Option<u32> {
    None
}
