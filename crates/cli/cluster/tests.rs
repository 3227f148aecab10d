use super::threads::count_cpus;
use super::*;

/// A `~` in a value stands for a space.
fn within<T>(variables: &str, ask: impl Fn(Environment) -> T) -> T {
    let value = |name: &str| {
        let value_of = |pair: &str| Some(pair.strip_prefix(name)?.strip_prefix('=')?.replace('~', " "));
        variables.split(' ').find_map(value_of)
    };
    let group_on_terminal = value("group_on_terminal").map(|group| group.parse().unwrap());
    ask(Environment { variable: &value, group_on_terminal })
}

fn shard(variables: &str, tasks: u32) -> Result<String> {
    within(variables, |env| env.shard(NonZero::new(tasks))).map(|shard| shard.to_string())
}

fn array(id: u32, min: u32, max: u32, step: u32, count: u32) -> String {
    let variables = [("ID", id), ("MIN", min), ("MAX", max), ("STEP", step), ("COUNT", count)];
    variables.map(|(name, value)| format!("SLURM_ARRAY_TASK_{name}={value} ")).concat() + BATCH
}

const BATCH: &str = "SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=4";
const STEP: &str = "SLURM_PROCID=1 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2";

/// What `srun -n 4 --pty bash` sets, and `sbatch` passes on.
const SHELL: &str = "SLURM_PROCID=0 SLURM_NODEID=0 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=4 SLURM_JOB_ID=6 \
                     SLURM_STEP_TASKS_PER_NODE=4 SLURM_GTIDS=0,1,2,3 SLURM_PTY_PORT=1 SLURM_TASK_PID=50";

#[test]
fn each_launcher_gives_its_shard() {
    for (variables, expected) in [
        (array(0, 0, 9, 1, 10), "0/10"),
        (array(7, 5, 7, 1, 3), "2/3"),
        (array(20, 10, 40, 10, 4), "1/4"),
        (array(2, 0, 4, 1, 3), "1/3"),
        (array(17, 3, 17, 1, 2), "1/2"),
        (array(5, 5, 5, 1, 1), "0/1"),
        (format!("{STEP} {}", array(7, 5, 7, 1, 3)), "5/6"),
        (format!("{STEP} {BATCH}"), "1/2"),
        (BATCH.into(), "0/1"),
        ("SLURM_PROCID=2 SLURM_NTASKS=3".into(), "2/3"),
        (format!("OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 {STEP} {BATCH}"), "5/8"),
        (format!("PMI_RANK=2 PMI_SIZE=3 {STEP} {BATCH}"), "2/3"),
        ("SGE_TASK_ID=7 SGE_TASK_FIRST=3 SGE_TASK_LAST=10 SGE_TASK_STEPSIZE=2".into(), "2/4"),
        ("SGE_TASK_ID=undefined SGE_TASK_FIRST=undefined".into(), "0/1"),
        ("LSB_JOBINDEX=3 LSB_JOBINDEX_END=8 LSB_JOBINDEX_STEP=1 LSB_JOBNAME=a-b[3]".into(), "2/8"),
        ("LSB_JOBINDEX=4 LSB_JOBINDEX_END=8 LSB_JOBINDEX_STEP=2".into(), "1/4"),
        ("LSB_JOBINDEX=6 LSB_JOBINDEX_END=8 LSB_JOBNAME=a[5-8]%2".into(), "1/4"),
        ("LSB_JOBID=9 LSB_JOBINDEX=0 LSB_JOBINDEX_END=0".into(), "0/1"),
        ("PBS_JOBID=9.server".into(), "0/1"),
        ("LSB_JOBINDEX=2 LSB_JOBINDEX_END=2 PMI_RANK=1 PMI_SIZE=3".into(), "4/6"),
    ] {
        assert_eq!(shard(&variables, 0).unwrap(), expected, "{variables}");
    }
}

#[test]
fn a_step_that_was_only_passed_on_makes_no_shards() {
    let submitted = format!("SLURM_GTIDS=0 {SHELL}");
    let spread = format!("SLURM_STEP_TASKS_PER_NODE=1(x4) SLURM_STEP_NUM_NODES=4 {submitted}");
    let pmi = "PMI_RANK=0 PMI_SIZE=4 PMI_JOBID=6.0";
    for (variables, expected) in [
        (format!("{submitted} {}", array(1, 0, 3, 1, 4)), "1/4"),
        (submitted.clone(), "0/1"),
        (format!("{pmi} {submitted}"), "0/1"),
        (format!("SLURM_JOB_NUM_NODES=1 {spread}"), "0/1"),
        (format!("group_on_terminal=51 {SHELL}"), "0/1"),
        // These are real.
        (format!("SLURM_JOB_NUM_NODES=4 {spread}"), "0/4"),
        (format!("group_on_terminal=50 {SHELL}"), "0/4"),
        (format!("{pmi} {SHELL}"), "0/4"),
        (format!("PMI_RANK=1 PMI_SIZE=2 MPI_LOCALNRANKS=2 {pmi} {submitted}"), "1/2"),
    ] {
        assert_eq!(shard(&variables, 0).unwrap(), expected, "{variables}");
    }
}

#[test]
fn with_the_number_of_tasks_any_run_of_indices_makes_a_split() {
    for name in ["PBS_ARRAY_INDEX", "PBS_ARRAYID", "SGE_TASK_ID", "SLURM_ARRAY_TASK_ID"] {
        for first in [0, 1, 11] {
            let task = |index| shard(&format!("{name}={index}"), 3).unwrap();
            let mut shards: Vec<_> = (first..first + 3).map(task).collect();
            shards.sort();
            assert_eq!(shards, ["0/3", "1/3", "2/3"]);
        }
    }
    assert_eq!(shard(&array(17, 3, 17, 1, 2), 100).unwrap(), "17/100");
    assert!(shard(BATCH, 3).unwrap_err().to_string().contains("is for a job array"));
}

/// The tasks decide alone, yet must never all start on a split that they do not fill.
#[test]
fn every_slurm_list_fills_its_split_or_has_a_task_refused() {
    for set in 1..1u32 << 10 {
        let ids: Vec<u32> = (0..10).filter(|id| set >> id & 1 == 1).collect();
        let (min, max, count) = (ids[0], ids[ids.len() - 1], ids.len() as u32);
        let shards: Result<Vec<_>> = ids.iter().map(|&id| shard(&array(id, min, max, 1, count), 0)).collect();
        let is_even = ids.windows(3).all(|ids| ids[1] - ids[0] == ids[2] - ids[1]);
        let split = (0..count).map(|index| format!("{index}/{count}")).collect();
        assert_eq!(shards.ok(), is_even.then_some(split), "{ids:?}");
    }
}

#[test]
fn a_doubtful_environment_is_refused() {
    for (variables, expected) in [
        ("", "found no Slurm job"),
        (&array(2, 1, 7, 1, 3), "have gaps"),
        ("PBS_JOBID=9[2].server PBS_ARRAY_INDEX=2", "--shard auto/N"),
        ("LSB_JOBINDEX=2", "needs LSB_JOBINDEX_END"),
        ("LSB_JOBINDEX=2 LSB_JOBINDEX_END=3 LSB_JOBNAME=a[1-3,7]", "have gaps"),
        ("SGE_TASK_ID=2 SGE_TASK_FIRST=1", "needs SGE_TASK_LAST"),
        ("PMI_RANK=2", "needs PMI_SIZE"),
        ("PMI_RANK=2 PMI_SIZE=2", "PMI_RANK is 2, yet PMI_SIZE is 2"),
        ("PMI_RANK=x PMI_SIZE=2", "not a number"),
    ] {
        let message = shard(variables, 0).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn threads_follow_the_cpus_given() {
    let step = "SLURM_CPUS_ON_NODE=12 SLURM_STEP_TASKS_PER_NODE=2(x3),4";
    for (variables, usable, expected) in [
        ("", 64, 64),
        ("", 3, 3),
        ("SLURM_CPUS_PER_TASK=4 SLURM_CPUS_ON_NODE=16", 64, 4),
        ("SLURM_CPUS_PER_TASK=4", 2, 2),
        ("SLURM_CPUS_ON_NODE=16", 64, 16),
        (&format!("{step} SLURM_NODEID=2"), 64, 6),
        (&format!("{step} SLURM_NODEID=3"), 64, 3),
        ("OMPI_COMM_WORLD_LOCAL_SIZE=2", 1, 1),
        ("OMPI_COMM_WORLD_LOCAL_SIZE=8", 32, 8),
        ("MPI_LOCALNRANKS=4 SLURM_CPUS_PER_TASK=8 SLURM_CPUS_ON_NODE=8", 64, 2),
        ("MPI_LOCALNRANKS=100", 64, 1),
        ("SLURM_CPUS_PER_TASK=8 SLURM_CPUS_ON_NODE=2", 64, 2),
        (&format!("SLURM_CPUS_ON_NODE=8 SLURM_GTIDS=0 {SHELL}"), 64, 8),
        ("PBS_JOBID=9 NCPUS=6", 64, 6),
        ("PBS_JOBID=9 PBS_NUM_PPN=8 OMPI_COMM_WORLD_LOCAL_SIZE=2", 64, 4),
        ("SGE_TASK_ID=undefined NSLOTS=1", 64, 1),
        ("SGE_TASK_ID=1 NSLOTS=12 NHOSTS=3", 64, 4),
        ("LSB_MCPU_HOSTS=a~4~b~2~ LSB_DJOB_NUMPROC=6", 64, 4),
        ("LSB_DJOB_NUMPROC=6", 64, 6),
        ("NCPUS=2 NSLOTS=2", 64, 64),
    ] {
        assert_eq!(within(variables, |env| env.threads(usable, 64)), expected, "{variables}");
    }
    assert_eq!(count_cpus("0-3,8\n"), Some(5));
}
