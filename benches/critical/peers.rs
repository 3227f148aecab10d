//! Other methods on the same replicas, by `peers.py`.

use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;
use serde_json::json;

use crate::score::Score;
use crate::solved::Solved;

pub const NAMES: [&str; 2] = ["pyfssa", "Polynomial, one correction"];

#[derive(Deserialize)]
struct Outcome {
    /// The critical point, its error, 1/ν and its error.
    found: Option<[f64; 4]>,
    time: f64,
}

/// Each peer's score on the first observable. Its interval is two errors either way. Adds to `totals` too.
pub fn scores(python: &Path, replicas: &[Solved], mut totals: [&mut Score; 2]) -> Result<[Score; 2]> {
    let describe = |Solved { scan, critical_point, inverse_nu, powers }: &Solved| {
        let rows = scan.rows().iter().enumerate();
        let rows: Vec<_> =
            rows.map(|(i, row)| json!([row.size, row.control, row.means[0], scan.error(i, 0)])).collect();
        json!({ "rows": rows, "critical_point": critical_point, "inverse_nu": inverse_nu, "power": powers[0] })
    };
    let mut child = Command::new(python)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/critical/peers.py"))
        .envs([("OMP_NUM_THREADS", "1"), ("OPENBLAS_NUM_THREADS", "1")])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .with_context(|| python.display().to_string())?;
    serde_json::to_writer(
        child.stdin.take().context("no pipe")?,
        &replicas.iter().map(describe).collect::<Vec<_>>(),
    )?;
    let output = child.wait_with_output()?;
    ensure!(output.status.success(), "peers.py failed");
    let mut scores = <[Score; 2]>::default();
    for (outcomes, solved) in
        serde_json::from_slice::<Vec<[Outcome; 2]>>(&output.stdout)?.iter().zip(replicas)
    {
        for (score, Outcome { found, time }) in
            scores.iter_mut().zip(outcomes).chain(totals.iter_mut().map(|total| &mut **total).zip(outcomes))
        {
            let estimate = |at: usize| found.map(|n| (n[at], [-2.0, 2.0].map(|z| n[at] + z * n[at + 1])));
            score.critical_point.add_interval(estimate(0), solved.critical_point);
            score.inverse_nu.add_interval(estimate(2), solved.inverse_nu.context("no 1/ν")?);
            score.times.push(*time);
        }
    }
    Ok(scores)
}
