//! The CPU time of `scalefit analyze`, beside that of another build.
//!
//! `cargo bench --bench fit_speed -- --baseline PROGRAM`. The two take turns on one thread, so a busy machine slows
//! both alike.

#[allow(dead_code, reason = "shared with the tests")]
#[path = "../crates/analysis/tests/analysis/synthetic.rs"]
mod synthetic;

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::Parser;
use scalefit_analysis::{Dataset, Uncertainty};
use synthetic::Family;

#[derive(Parser)]
struct Args {
    /// The build to compare with.
    #[arg(long)]
    baseline: PathBuf,
    /// The build to measure.
    #[arg(long, default_value = env!("CARGO_BIN_EXE_scalefit"))]
    program: PathBuf,
    /// Fits of each case, on fresh noise where it is synthetic.
    #[arg(long, default_value_t = 3)]
    trials: u64,
    /// Only the cases whose names hold this.
    #[arg(long, default_value = "")]
    only: String,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

/// Draws the data from a seed. The saved campaign has none.
type Draw = Option<fn(u64) -> Dataset>;

const CASES: [(&str, Draw); 4] = [
    ("15 sizes, 3 observables, covariances", Some(|seed| Family::standard(3.0).draw(seed).data)),
    ("15 sizes, 3 observables, errors only", Some(errors_only)),
    ("results/hull", None),
    ("15 sizes, 12 observables", Some(twelve)),
];

fn errors_only(seed: u64) -> Dataset {
    let data = Family::standard(3.0).draw(seed).data;
    let errors = Uncertainty::Errors(data.errors().expect("the family has noise"));
    Dataset::new(
        data.name(),
        data.observables().to_vec(),
        data.sizes().to_vec(),
        data.means().to_vec(),
        errors,
    )
    .expect("the family is valid")
}

fn twelve(seed: u64) -> Dataset {
    Family { observables: 12, gaps: vec![[0.3, 0.5]; 12], ..Family::standard(3.0) }.draw(seed).data
}

fn main() -> Result<()> {
    let args = Args::parse();
    let folder = tempfile::tempdir()?;
    println!("| Data | CPU time | Baseline | Ratio |\n|---|---|---|---|");
    for (name, draw) in CASES.into_iter().filter(|(name, _)| name.contains(&args.only)) {
        let (mut own, mut baseline) = (0.0, 0.0);
        for seed in 2008..2008 + args.trials {
            let mut input = Path::new(env!("CARGO_MANIFEST_DIR")).join(name);
            if let Some(draw) = draw {
                input = folder.path().join("data.json");
                std::fs::write(&input, scalefit_tables::to_json(&[draw(seed)], None))?;
            }
            own += cpu_time(&args.program, &input)? / args.trials as f64;
            baseline += cpu_time(&args.baseline, &input)? / args.trials as f64;
        }
        println!("| {name} | {own:.2} s | {baseline:.2} s | {:.2} |", own / baseline);
    }
    Ok(())
}

fn cpu_time(program: &Path, input: &Path) -> Result<f64> {
    let before = cpu_time_of_children();
    let mut command = Command::new(program);
    command.arg("analyze").arg(input).arg("--json").env("RAYON_NUM_THREADS", "1").stdout(Stdio::null());
    let output = command.output().with_context(|| format!("cannot run {}", program.display()))?;
    ensure!(output.status.success(), "{}: {}", program.display(), String::from_utf8_lossy(&output.stderr));
    Ok(cpu_time_of_children() - before)
}

fn cpu_time_of_children() -> f64 {
    // SAFETY: `rusage` holds only integers, so zeros are valid, and `getrusage` writes only into it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    };
    [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + 1e-6 * time.tv_usec as f64).sum()
}
