//! How many CPUs this process was given.

use std::num::NonZero;

use super::Environment;

/// One thread for each CPU that this process was given.
pub(crate) fn threads() -> usize {
    let usable = std::thread::available_parallelism().map_or(1, NonZero::get) as u32;
    let listed = std::fs::read_to_string("/sys/devices/system/cpu/online").ok();
    let online = listed.and_then(|list| count_cpus(&list)).unwrap_or(usable);
    Environment::of_this_process().threads(usable, online.max(usable)) as usize
}

impl Environment<'_> {
    /// The threads to run, if the process may use `usable` CPUs of the `online` that the machine has.
    ///
    /// A launcher that binds no CPUs leaves all of them usable, though they are not all ours.
    pub(super) fn threads(&self, usable: u32, online: u32) -> u32 {
        let on_node = self.job_cpus_on_node().unwrap_or(online);
        let given = match (self.mpi_ranks_on_node(), self.hint("SLURM_CPUS_PER_TASK")) {
            (Some(ranks), _) => on_node / ranks.max(1),
            // It may have been passed on from a larger job, which submitted this one.
            (None, Some(per_task)) => per_task.min(on_node),
            (None, None) => on_node / self.step_tasks_on_node().unwrap_or(1).max(1),
        };
        given.min(usable).max(1)
    }

    fn job_cpus_on_node(&self) -> Option<u32> {
        let slurm = self.hint("SLURM_CPUS_ON_NODE").or(self.hint("SLURM_CPUS_PER_TASK"));
        // Names as plain as NCPUS and NSLOTS count only inside a job of their scheduler.
        let pbs = self.hint("NCPUS").or(self.hint("PBS_NUM_PPN")).filter(|_| self.has("PBS_JOBID"));
        let slots = self.hint("NSLOTS").filter(|_| self.has("SGE_TASK_ID"));
        let grid_engine = slots.map(|slots| slots / self.hint("NHOSTS").unwrap_or(1).max(1));
        // A list such as `a 4 b 2`, which starts with the host that runs the job's script.
        let first_host =
            self.text("LSB_MCPU_HOSTS").and_then(|list| list.split_whitespace().nth(1)?.parse().ok());
        slurm.or(pbs).or(grid_engine).or(first_host).or(self.hint("LSB_DJOB_NUMPROC"))
    }
}

/// Counts a Linux list of CPUs such as `0-3,8`.
pub(super) fn count_cpus(list: &str) -> Option<u32> {
    let count = |range: &str| {
        let (first, last) = range.split_once('-').unwrap_or((range, range));
        Some(last.parse::<u32>().ok()?.checked_sub(first.parse().ok()?)? + 1)
    };
    list.trim().split(',').map(count).sum()
}
