//! How often the 95% interval holds the exact exponent, over independent replicas of real simulations.
//!
//! `cargo bench --bench coverage -- [--replicas N] [--against BINARY] [PART...]` prints those tables of
//! `docs/calibration.md`. The parts are `design`, `unseen`, `walks` and `seeds`; the default is all.

#[path = "coverage/design.rs"]
mod design;
#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;
#[path = "coverage/unseen/mod.rs"]
mod unseen;
#[path = "coverage/walks.rs"]
mod walks;

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use clap::Parser;
use rayon::prelude::*;
use scalefit_analysis::{Dataset, Exponent, Method, Options, analyze};
use tally::{Tally, header, median};

#[derive(Parser)]
struct Args {
    #[arg(value_parser = ["design", "unseen", "walks", "seeds"])]
    parts: Vec<String>,
    /// At most this many of each set.
    #[arg(long, default_value_t = 50)]
    replicas: u64,
    /// Another build of scalefit, whose intervals to set beside these.
    #[arg(long)]
    against: Option<PathBuf>,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

/// Independent replicas of one simulation.
struct Set {
    name: &'static str,
    exact: f64,
    replicas: Vec<Dataset>,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let wants = |part: &str| args.parts.is_empty() || args.parts.iter().any(|wanted| wanted == part);
    if wants("unseen") {
        coverage(&unseen::sets(args.replicas)?, args.against.as_deref())?;
    }
    if wants("design") || wants("seeds") {
        let sets = design::sets(args.replicas)?;
        if wants("design") {
            coverage(
                &sets.iter().map(design::Source::replicas).collect::<Result<Vec<_>>>()?,
                args.against.as_deref(),
            )?;
            pooled(&sets)?;
            survival(&sets[1]);
        }
        if wants("seeds") {
            seeds(&sets)?;
        }
    }
    if wants("walks") {
        header(&["Set", "Held", "Half-width", "Supported", "Supported but missed"]);
        for set in walks::sets(args.replicas)? {
            let tally = tally(&set, |data| leading(data, &Options::default()));
            println!("| {} | {} | {} |", set.name, tally.coverage(), tally.support());
        }
    }
    Ok(())
}

fn leading(data: &Dataset, options: &Options) -> Option<Exponent> {
    analyze(data, options).ok()?.exponents.into_iter().next()
}

fn tally(set: &Set, fit: impl Fn(&Dataset) -> Option<Exponent> + Send + Sync) -> Tally {
    let mut tally = Tally::default();
    for exponent in set.replicas.par_iter().map(fit).collect::<Vec<_>>() {
        tally.add(exponent.as_ref(), set.exact);
    }
    tally
}

fn coverage(sets: &[Set], against: Option<&Path>) -> Result<()> {
    let scores = ["Held", "Half-width", "Supported", "Supported but missed"];
    let mut paper = Options::default();
    paper.method = Method::Paper;
    let other = if against.is_some() { &["Other: held", "Half-width"][..] } else { &[] };
    header(&[&["Set"][..], &scores, &["Paper: held", "Half-width"], other].concat());
    let (mut all, mut gains) = (Tally::default(), Vec::new());
    for set in sets {
        let own = tally(set, |data| leading(data, &Options::default()));
        let published = tally(set, |data| leading(data, &paper));
        print!("| {} | {} | {} | {} |", set.name, own.coverage(), own.support(), published.coverage());
        if let Some(binary) = against {
            let other = by_another_build(binary, set)?;
            gains.push((other.half_width() / own.half_width()).ln());
            print!(" {} |", other.coverage());
        }
        println!();
        all.absorb(own);
    }
    println!("| All | {} | | {} | | |", all.held(), all.support());
    if against.is_some() {
        let gain = (gains.iter().sum::<f64>() / gains.len() as f64).exp();
        println!("\nThe other's half-widths are {gain:.2} times these, in geometric mean.");
    }

    header(&[&["Set, first observable alone"][..], &scores].concat());
    let mut all = Tally::default();
    for set in sets {
        let own = tally(set, |data| leading(&data.only(0)?, &Options::default()));
        println!("| {} | {} | {} |", set.name, own.coverage(), own.support());
        all.absorb(own);
    }
    println!("| All | {} | | {} |", all.held(), all.support());
    Ok(())
}

fn by_another_build(binary: &Path, set: &Set) -> Result<Tally> {
    let file = tempfile::Builder::new().suffix(".json").tempfile()?;
    let mut tally = Tally::default();
    for data in &set.replicas {
        std::fs::write(&file, scalefit_tables::to_json(std::slice::from_ref(data), None))?;
        let output = Command::new(binary).arg("analyze").arg(file.path()).arg("--json").output()?;
        let json: serde_json::Value = serde_json::from_slice(&output.stdout)
            .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
        let leading = &json["series"][0]["exponents"][0];
        let interval = serde_json::from_value(leading["interval"].clone()).ok();
        tally.add_interval(leading["value"].as_f64().zip(interval), set.exact);
    }
    Ok(tally)
}

/// All the replicas of a set as one, where the noise is small enough to show a bias.
fn pooled(sources: &[design::Source]) -> Result<()> {
    header(&["Set, pooled", "Exact", "95% interval", "Status"]);
    for source in sources {
        let Exponent { interval: [low, high], status, .. } =
            leading(&source.pooled()?, &Options::default()).context("no fit")?;
        println!("| {} | {:.5} | {low:.5} to {high:.5} | {} |", source.name, source.exact, status.describe());
    }
    Ok(())
}

fn survival(hulls: &design::Source) {
    let mut tally = Tally::default();
    for gamma in hulls.raw.par_iter().map(|data| data.survival()?.gamma).collect::<Vec<_>>() {
        tally.add_interval(gamma.map(|gamma| (gamma.value, gamma.interval)), (5.0 - 17f64.sqrt()) / 4.0);
    }
    header(&["Exponent", "Held", "Half-width"]);
    println!("| Hull γ | {} |", tally.coverage());
}

/// How far the ends of an interval move with the sampler's seed.
fn seeds(sources: &[design::Source]) -> Result<()> {
    header(&["Set", "Median move of an end, over the half-width", "Largest", "Under a tenth"]);
    let mut other = Options::default();
    other.sampler_seed = 1;
    for source in sources {
        let moves = |data: &Dataset| {
            let (a, b) = (leading(data, &Options::default())?, leading(data, &other)?);
            Some([0, 1].map(|end| (a.interval[end] - b.interval[end]).abs() / a.half_width()))
        };
        let moves: Vec<f64> =
            source.replicas()?.replicas.par_iter().take(10).filter_map(moves).flatten().collect();
        let (largest, small) =
            (moves.iter().copied().fold(0.0, f64::max), moves.iter().filter(|&&x| x < 0.1).count());
        println!("| {} | {:.3} | {largest:.3} | {small} of {} |", source.name, median(&moves), moves.len());
    }
    Ok(())
}
