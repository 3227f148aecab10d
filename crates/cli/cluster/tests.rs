use super::*;

fn within<T>(variables: &str, ask: impl Fn(Environment) -> T) -> T {
    let value = |name: &str| {
        variables.split(' ').find_map(|pair| Some(pair.strip_prefix(name)?.strip_prefix('=')?.into()))
    };
    ask(Environment(&value))
}

fn array(id: u32, min: u32, max: u32, step: u32, count: u32) -> String {
    let variables = [("ID", id), ("MIN", min), ("MAX", max), ("STEP", step), ("COUNT", count)];
    variables.map(|(name, value)| format!("SLURM_ARRAY_TASK_{name}={value} ")).concat() + BATCH
}

const BATCH: &str = "SLURM_JOB_ID=7 SLURM_PROCID=0 SLURM_NTASKS=4";
const STEP: &str = "SLURM_PROCID=1 SLURM_STEP_ID=0 SLURM_STEP_NUM_TASKS=2";

#[test]
fn each_launcher_gives_its_shard() {
    for (variables, expected) in [
        (array(0, 0, 9, 1, 10), "0/10"),
        (array(7, 5, 7, 1, 3), "2/3"),
        (array(20, 10, 40, 10, 4), "1/4"),
        (format!("{STEP} {}", array(7, 5, 7, 1, 3)), "5/6"),
        (format!("{STEP} {BATCH}"), "1/2"),
        (BATCH.into(), "0/1"),
        ("SLURM_PROCID=2 SLURM_NTASKS=3".into(), "2/3"),
        (format!("OMPI_COMM_WORLD_RANK=5 OMPI_COMM_WORLD_SIZE=8 {STEP} {BATCH}"), "5/8"),
        (format!("PMI_RANK=2 PMI_SIZE=3 {STEP} {BATCH}"), "2/3"),
    ] {
        assert_eq!(within(&variables, |env| env.shard()).unwrap().to_string(), expected, "{variables}");
    }
}

#[test]
fn a_doubtful_environment_is_refused() {
    for (variables, expected) in [
        ("", "found no Slurm job"),
        (&array(2, 1, 7, 1, 3), "have gaps"),
        ("PMI_RANK=2", "needs PMI_SIZE"),
        ("PMI_RANK=2 PMI_SIZE=2", "PMI_RANK is 2, yet PMI_SIZE is 2"),
        ("PMI_RANK=x PMI_SIZE=2", "not a number"),
    ] {
        let message = within(variables, |env| env.shard()).unwrap_err().to_string();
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
    ] {
        assert_eq!(within(variables, |env| env.threads(usable, 64)), expected, "{variables}");
    }
    assert_eq!(count_cpus("0-3,8\n"), Some(5));
}
