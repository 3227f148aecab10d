//! Which of the processes started together this is.

use anyhow::{Result, ensure};

use super::{Environment, Place};

/// For each MPI launcher, the variables for the rank, the number of ranks, and the ranks on this node.
///
/// They come before Slurm's, since `mpirun` inside a job starts its own daemons with `srun`.
const MPI_LAUNCHERS: [[&str; 3]; 2] = [
    ["OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_LOCAL_SIZE"],
    ["PMI_RANK", "PMI_SIZE", "MPI_LOCALNRANKS"],
];

impl Environment<'_> {
    pub(super) fn rank(&self) -> Result<Option<Place>> {
        // `srun --mpi=pmi2` sets MPICH's first two, which are then passed on with the step's own.
        let is_from_srun = |&&[rank, _, on_node]: &&[&str; 3]| {
            rank == "PMI_RANK"
                && !self.has(on_node)
                && self.has("PMI_JOBID")
                && self.has("SLURM_STEP_NUM_TASKS")
        };
        let launcher = MPI_LAUNCHERS.iter().find(|names| self.has(names[0]) && !is_from_srun(names));
        let (rank, ranks) = if let Some(&[rank, ranks, _]) = launcher {
            (rank, ranks)
        } else if self.step_is_inherited() {
            return Ok(None);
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

    pub(super) fn mpi_ranks_on_node(&self) -> Option<u32> {
        MPI_LAUNCHERS.iter().find_map(|&[.., on_node]| self.hint(on_node))
    }

    pub(super) fn step_tasks_on_node(&self) -> Option<u32> {
        self.stated_tasks_on_node().filter(|_| !self.step_is_inherited())
    }

    /// Whether the variables of a step were only passed on to this process, so that its other tasks do not run us.
    fn step_is_inherited(&self) -> bool {
        self.is_job_submitted_from_step() || self.is_typed_into_step()
    }

    /// `sbatch` passes a step's variables on. Slurm then sets the job's own anew, as for a lone task 0, and the two
    /// sets disagree. `SLURM_NTASKS` is no witness: it may be passed on too, and differs under `srun --preserve-env`.
    fn is_job_submitted_from_step(&self) -> bool {
        let nodes = self.hint("SLURM_STEP_NUM_NODES").zip(self.hint("SLURM_JOB_NUM_NODES"));
        self.text("SLURM_GTIDS").as_deref() == Some("0")
            && (self.stated_tasks_on_node().is_some_and(|tasks| tasks > 1)
                || nodes.is_some_and(|(of_step, of_job)| of_step > of_job))
    }

    /// Of the shells that `srun -n 4 --pty bash` starts, one takes commands. A task itself leads its process group.
    fn is_typed_into_step(&self) -> bool {
        let groups = self.group_on_terminal.zip(self.hint("SLURM_TASK_PID"));
        self.has("SLURM_PTY_PORT") && groups.is_some_and(|(ours, of_task)| ours != of_task)
    }

    /// Slurm writes `2(x3),1` for two tasks on each of three nodes and one on a fourth.
    fn stated_tasks_on_node(&self) -> Option<u32> {
        let mut node = self.hint("SLURM_NODEID")?;
        for run in self.text("SLURM_STEP_TASKS_PER_NODE")?.split(',') {
            let (tasks, nodes) = run.trim_end_matches(')').split_once("(x").unwrap_or((run, "1"));
            match node.checked_sub(nodes.parse().ok()?) {
                Some(beyond) => node = beyond,
                None => return tasks.parse().ok(),
            }
        }
        None
    }
}
