//! What Slurm, Open MPI and MPICH tell a process through its environment.

#[cfg(test)]
mod tests;

use std::num::NonZero;

use anyhow::{Result, anyhow, bail, ensure};
use scalefit_engine::Shard;

pub(crate) struct Environment<'a>(&'a dyn Fn(&str) -> Option<String>);

/// For each MPI launcher, the variables for the rank, the number of ranks, and the ranks on this node.
///
/// They come before Slurm's, since `mpirun` inside a job starts its own daemons with `srun`.
const MPI_LAUNCHERS: [[&str; 3]; 2] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"],
    ["PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"],
];

/// An index, and how many there are.
type Place = (u32, u32);

impl Environment<'_> {
    pub fn of_this_process() -> Self {
        Self(&|name| std::env::var(name).ok())
    }

    /// Each task of an array may start several ranks, and then every rank of every task is a shard.
    pub fn shard(&self) -> Result<Shard> {
        let (array, rank) = (self.place_in_array()?, self.rank()?);
        if array.is_none() && rank.is_none() && !self.has("SLURM_JOB_ID") {
            bail!(
                "--shard auto found no Slurm job, Open MPI or MPICH in the environment. Start it with sbatch, srun \
                 or mpirun, or give --shard I/N"
            );
        }
        let ((task, tasks), (rank, ranks)) = (array.unwrap_or((0, 1)), rank.unwrap_or((0, 1)));
        Ok(Shard::new(task.saturating_mul(ranks).saturating_add(rank), tasks.saturating_mul(ranks))?)
    }

    /// The threads to run, if the process may use `usable` CPUs of the `online` that the machine has.
    ///
    /// A launcher that binds no CPUs leaves all of them usable, though they are not all ours.
    pub fn threads(&self, usable: u32, online: u32) -> u32 {
        let hint = |name| self.number(name).ok().flatten();
        let mpi_neighbours = MPI_LAUNCHERS.iter().find_map(|&[.., on_node]| hint(on_node));
        let on_node = hint("SLURM_CPUS_ON_NODE").or(hint("SLURM_CPUS_PER_TASK")).unwrap_or(online);
        let neighbours = mpi_neighbours.or_else(|| self.step_tasks_on_node()).unwrap_or(1);
        let given = match hint("SLURM_CPUS_PER_TASK") {
            Some(per_task) if mpi_neighbours.is_none() => per_task,
            _ => on_node / neighbours.max(1),
        };
        given.min(usable).max(1)
    }

    fn place_in_array(&self) -> Result<Option<Place>> {
        let Some(id) = self.number("SLURM_ARRAY_TASK_ID")? else { return Ok(None) };
        let (min, max) = (self.required("SLURM_ARRAY_TASK_MIN")?, self.required("SLURM_ARRAY_TASK_MAX")?);
        let step = self.number("SLURM_ARRAY_TASK_STEP")?.unwrap_or(1).max(1);
        let count = (max.saturating_sub(min) / step).saturating_add(1);
        ensure!(
            (min..=max).contains(&id)
                && (id - min) % step == 0
                && self.number("SLURM_ARRAY_TASK_COUNT")?.is_none_or(|tasks| tasks == count),
            "--shard auto needs evenly spaced array indices, and those from {min} to {max} have gaps. Submit a \
             range such as --array=0-9, or give --shard $SLURM_ARRAY_TASK_ID/N"
        );
        Ok(Some(((id - min) / step, count)))
    }

    fn rank(&self) -> Result<Option<Place>> {
        let (rank, ranks) =
            if let Some(&[rank, ranks, _]) = MPI_LAUNCHERS.iter().find(|names| self.has(names[0])) {
                (rank, ranks)
            } else if self.has("SLURM_STEP_NUM_TASKS") {
                ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS")
            } else if self.has("SLURM_PROCID") && (self.has("SLURM_STEP_ID") || !self.has("SLURM_JOB_ID")) {
                // A batch script sees these too, yet runs once: it has a job but no step.
                ("SLURM_PROCID", "SLURM_NTASKS")
            } else {
                return Ok(None);
            };
        let place = (self.required(rank)?, self.required(ranks)?);
        ensure!(place.0 < place.1, "{rank} is {}, yet {ranks} is {}. Give --shard I/N", place.0, place.1);
        Ok(Some(place))
    }

    /// Slurm writes `2(x3),1` for two tasks on each of three nodes and one on a fourth.
    fn step_tasks_on_node(&self) -> Option<u32> {
        let mut node = self.number("SLURM_NODEID").ok()??;
        for run in self.0("SLURM_STEP_TASKS_PER_NODE")?.split(',') {
            let (tasks, nodes) = run.trim_end_matches(')').split_once("(x").unwrap_or((run, "1"));
            match node.checked_sub(nodes.parse().ok()?) {
                Some(beyond) => node = beyond,
                None => return tasks.parse().ok(),
            }
        }
        None
    }

    fn has(&self, name: &str) -> bool {
        self.0(name).is_some_and(|value| !value.is_empty())
    }

    fn number(&self, name: &str) -> Result<Option<u32>> {
        let parse = |value: String| {
            value.trim().parse().map_err(|_| anyhow!("{name} is \"{value}\", not a number. Give --shard I/N"))
        };
        self.0(name).filter(|value| !value.is_empty()).map(parse).transpose()
    }

    fn required(&self, name: &str) -> Result<u32> {
        self.number(name)?
            .ok_or_else(|| anyhow!("--shard auto needs {name}, which is not set. Give --shard I/N"))
    }
}

/// One thread for each CPU that this process was given.
pub(crate) fn threads() -> usize {
    let usable = std::thread::available_parallelism().map_or(1, NonZero::get) as u32;
    let listed = std::fs::read_to_string("/sys/devices/system/cpu/online").ok();
    let online = listed.and_then(|list| count_cpus(&list)).unwrap_or(usable);
    Environment::of_this_process().threads(usable, online.max(usable)) as usize
}

/// Counts a Linux list of CPUs such as `0-3,8`.
fn count_cpus(list: &str) -> Option<u32> {
    let count = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(last.parse::<u32>().ok()?.checked_sub(first.parse().ok()?)? + 1)
    };
    list.trim().split(',').map(count).sum()
}
