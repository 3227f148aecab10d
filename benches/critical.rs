//! How often the fit of a scan holds the known critical point and exponents, and what it costs.
//!
//! `cargo bench --bench critical -- [--replicas N] [--python PYTHON] [--folder DIR] [PART...]` prints the tables of
//! `docs/critical.md`. The parts are `design`, `precise`, `unseen` and `speed`; the default is all.

mod heap;
#[path = "critical/peers.rs"]
mod peers;
#[path = "critical/score.rs"]
mod score;
#[path = "critical/solved.rs"]
mod solved;
#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;
#[path = "critical/unseen.rs"]
mod unseen;

use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Parser;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::critical::{Noise, Row, Scan};
use score::{Score, known_values, timed_fit};
use solved::{Solved, normal};
use tally::{Tally, header, median};

const DATA: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/data/scans");
/// The continuous transitions on which the rule was designed.
const DESIGN: [&str; 5] = ["site2", "ising2", "ising3", "directed", "graph"];

#[derive(Parser)]
struct Args {
    #[arg(value_parser = ["design", "precise", "unseen", "speed"])]
    parts: Vec<String>,
    /// Of each model.
    #[arg(long, default_value_t = 20)]
    replicas: u64,
    /// The seed of the first replica. The rule was designed with seeds under 1000.
    #[arg(long, default_value_t = 1000)]
    seed: u64,
    /// A Python that has pyfssa, to set it and a polynomial fit beside the design set's first observable.
    #[arg(long)]
    python: Option<PathBuf>,
    /// The tables that `precise` fits whole, in the format of `benches/data/scans`.
    #[arg(long, default_value = DATA)]
    folder: PathBuf,
    /// Only the models or tables whose names contain this.
    #[arg(long, default_value = "")]
    only: String,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let wants = |part: &str| args.parts.is_empty() || args.parts.iter().any(|wanted| wanted == part);
    if wants("design") {
        design(&args)?;
    }
    if wants("precise") {
        precise(&args)?;
    }
    if wants("unseen") {
        let models = unseen::MODELS.iter().filter(|model| model.name.contains(&args.only));
        let sets = models.map(|model| model.replicas(args.seed..args.seed + args.replicas));
        coverage("Unseen", &sets.collect::<Result<Vec<_>>>()?, &[0])?;
    }
    if wants("speed") {
        speed()?;
    }
    Ok(())
}

/// Prints a row for each model's replicas and one for all, and returns each model's half-widths of x_c and 1/ν.
fn coverage(title: &str, sets: &[Vec<Solved>], observables: &[usize]) -> Result<Vec<[f64; 2]>> {
    header(&[&[title][..], &Score::COLUMNS].concat());
    let (mut all, mut widths) = (Score::default(), Vec::new());
    for replicas in sets {
        let mut score = Score::default();
        for replica in replicas {
            let (transition, time) = timed_fit(replica, observables)?;
            score.add(replica, &transition, time);
            all.add(replica, &transition, time);
        }
        println!("| {} | {} |", replicas[0].scan.name(), score.cells(true));
        widths.push([&score.critical_point, &score.inverse_nu].map(Tally::half_width));
    }
    println!("| All | {} |", all.cells(false));
    Ok(widths)
}

fn design(args: &Args) -> Result<()> {
    let replicas = |name: &&str| {
        let table = Solved::read(&Path::new(DATA).join(format!("{name}.csv")))?;
        (args.seed..args.seed + args.replicas).map(|seed| table.replica(seed)).collect()
    };
    let sets = DESIGN.iter().filter(|name| name.contains(&args.only)).map(replicas);
    let sets: Vec<Vec<Solved>> = sets.collect::<Result<_>>()?;
    let own = coverage("First observable", &sets, &[0])?;
    if let Some(python) = &args.python {
        header(&["Peer", "Model", "x_c held", "Width over ours", "1/ν held", "Width over ours", "CPU s"]);
        let mut totals = <[(Score, [f64; 2]); 2]>::default();
        let print = |peer: usize, model: &str, score: &Score, [point, nu]: [f64; 2]| {
            let held = [&score.critical_point, &score.inverse_nu].map(Tally::held);
            let (peer, time) = (peers::NAMES[peer], median(&score.times));
            println!(
                "| {peer} | {model} | {} | {:.2} | {} | {:.2} | {time:.2} |",
                held[0],
                point.exp(),
                held[1],
                nu.exp()
            );
        };
        for (replicas, own) in sets.iter().zip(own) {
            for (peer, score) in peers::scores(python, replicas, totals.each_mut().map(|total| &mut total.0))?
                .iter()
                .enumerate()
            {
                let widths = [&score.critical_point, &score.inverse_nu].map(Tally::half_width);
                let logs = [0, 1].map(|i| (widths[i] / own[i]).ln());
                print(peer, replicas[0].scan.name(), score, logs);
                totals[peer].1 = [0, 1].map(|i| totals[peer].1[i] + logs[i] / sets.len() as f64);
            }
        }
        totals.iter().enumerate().for_each(|(peer, (score, logs))| print(peer, "All", score, *logs));
    }
    coverage("Second observable", &sets, &[1])?;
    coverage("All three", &sets, &[0, 1, 2]).map(drop)
}

/// Each table of a folder as it is, with each observable and with all.
fn precise(args: &Args) -> Result<()> {
    header(&[
        "Table",
        "Observables",
        "Estimates, and the known value of each that missed",
        "Status",
        "Warnings",
        "CPU s",
    ]);
    let mut paths = args.folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<Result<Vec<_>>>()?;
    paths.retain(|path| path.file_name().is_some_and(|name| name.to_string_lossy().contains(&args.only)));
    paths.sort();
    for path in paths {
        let table = Solved::read(&path)?;
        let all: Vec<usize> = (0..table.powers.len()).collect();
        for observables in all.chunks(1).chain((all.len() > 1).then_some(&all[..])) {
            let (transition, time) = timed_fit(&table, observables)?;
            let estimates =
                known_values(&table, &transition).into_iter().filter_map(|(name, estimate, exact)| {
                    let (estimate, [low, high]) = (estimate?, estimate?.interval);
                    let digits = (1.0 - estimate.half_width().log10().floor()).clamp(0.0, 12.0) as usize;
                    let miss =
                        if (low..=high).contains(&exact) { String::new() } else { format!(" (**{exact}**)") };
                    Some(format!(
                        "{name} {:.digits$} ± {:.digits$}{miss}",
                        estimate.value,
                        estimate.half_width()
                    ))
                });
            println!(
                "| {} | {} | {} | {} | {} | {time:.2} |",
                table.scan.name(),
                transition.fitted_observables.join(", "),
                estimates.collect::<Vec<_>>().join("; "),
                transition.critical_point.map_or("no transition", |point| point.status.describe()),
                transition
                    .warnings
                    .iter()
                    .map(|warning| warning.code.as_str())
                    .collect::<Vec<_>>()
                    .join(", "),
            );
        }
    }
    Ok(())
}

/// Time and memory against the rows, on six sizes of a scaling form with a correction.
fn speed() -> Result<()> {
    header(&["Rows", "Observables", "CPU s", "Peak MB"]);
    for (count, observables) in [(90, 1), (90, 3), (600, 1), (600, 3), (6000, 1), (60_000, 1)] {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let (mut rows, mut blocks) = (Vec::new(), Vec::new());
        for (size, i) in
            [8f64, 12.0, 16.0, 24.0, 32.0, 48.0].into_iter().flat_map(|l| (0..count / 6).map(move |i| (l, i)))
        {
            let control = 0.95 + 0.1 * f64::from(i) / f64::from(count / 6 - 1);
            let step = ((control - 1.0) * size).tanh() + 0.3 / size;
            let exact = [0.5 + 0.3 * step, size.powf(1.75) * step.exp(), size.powf(-0.125) * (2.0 + step)];
            let (errors, common) = (exact.map(|mean| 0.003 * mean), normal(&mut random));
            let mean = |k: usize| exact[k] + errors[k] * (0.8 * common + 0.6 * normal(&mut random));
            rows.push(Row::new(size, control, (0..3).map(mean).collect()));
            let covariance = |k: usize, l: usize| errors[k] * errors[l] * if k == l { 1.0 } else { 0.64 };
            blocks.push((0..3).map(|k| (0..3).map(|l| covariance(k, l)).collect()).collect());
        }
        let scan =
            Scan::new("", ["L", "x"], ["U", "chi", "m"].map(String::from).into(), rows, Noise::Rows(blocks))?;
        let solved =
            Solved { scan, critical_point: 1.0, inverse_nu: Some(1.0), powers: vec![0.0, 1.75, -0.125] };
        let mut time = Ok(0.0);
        let peak = heap::peak_of(|| time = timed_fit(&solved, &[0, 1, 2][..observables]).map(|fit| fit.1));
        println!("| {count} | {observables} | {:.2} | {:.1} |", time?, peak as f64 / 1e6);
    }
    Ok(())
}
