//! How often the 95% intervals hold the truth on synthetic data, and how long an analysis takes.
//!
//! `cargo bench --bench calibration -- [--trials N] [--seed N] [PART...]` prints the tables of
//! `docs/calibration.md`. The parts are `coverage`, `hostile`, `exact`, `need` and `speed`; the default is all.

#[path = "calibration/families.rs"]
mod families;
#[path = "../crates/analysis/tests/analysis/synthetic.rs"]
mod synthetic;
#[path = "calibration/tally.rs"]
mod tally;

use std::time::Instant;

use clap::Parser;
use rayon::prelude::*;
use scalefit_analysis::{Analysis, ComparisonKind, Method, Options, analyze};
use synthetic::{Family, Trial, ladder};
use tally::{Tally, header, median};

#[derive(Parser)]
struct Args {
    #[arg(value_parser = ["coverage", "hostile", "exact", "need", "speed"])]
    parts: Vec<String>,
    #[arg(long, default_value_t = 100)]
    trials: u64,
    /// The rule was designed on the seed 0. The default was fixed before it was first run.
    #[arg(long, default_value_t = 2008)]
    seed: u64,
    /// Time only the data whose name holds this.
    #[arg(long)]
    only: Option<String>,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Args {
    /// Every cell has its own streams, so that no two share their noise.
    fn trials(&self, cell: usize, family: &Family) -> Vec<(Trial, Analysis)> {
        let first = (self.seed << 32) + 1_000_000 * cell as u64;
        let trials = (first..first + self.trials).into_par_iter().map(|seed| family.draw(seed));
        trials
            .map(|trial| (run(&trial, Method::Default), trial))
            .map(|(analysis, trial)| (trial, analysis))
            .collect()
    }
}

type Part = fn(&Args);

fn main() {
    let args = Args::parse();
    let parts: [(&str, Part); 5] =
        [("speed", speed), ("coverage", coverage), ("hostile", hostile), ("exact", exact), ("need", need)];
    for (name, part) in parts {
        if args.parts.is_empty() || args.parts.iter().any(|wanted| wanted == name) {
            part(&args);
        }
    }
}

fn run(trial: &Trial, method: Method) -> Analysis {
    let mut options = Options::default();
    options.method = method;
    analyze(&trial.data, &options).expect("synthetic data can be analysed")
}

fn coverage(args: &Args) {
    let (mut corrections, mut errors) = (Vec::new(), Vec::new());
    header(&[
        "Family",
        "α1 held",
        "Half-width",
        "Supported",
        "Supported but missed",
        "Paper: held",
        "Half-width",
    ]);
    for (cell, (name, family)) in families::regular().iter().enumerate() {
        let [mut first, mut second, mut paper_first, mut paper_second] = <[Tally; 4]>::default();
        let [mut plain, mut nonlinear] = <[Tally; 2]>::default();
        for (trial, default) in args.trials(cell, family) {
            let paper = run(&trial, Method::Paper);
            first.add(default.exponents.first(), trial.exponents[0]);
            second.add(default.exponents.get(1), trial.exponents[1]);
            paper_first.add(paper.exponents.first(), trial.exponents[0]);
            paper_second.add(paper.exponents.get(1), trial.exponents[1]);
            for (tally, kind) in
                [(&mut plain, ComparisonKind::PowerLaw), (&mut nonlinear, ComparisonKind::Nonlinear)]
            {
                let fit = default.comparisons.iter().find(|fit| fit.kind == kind && fit.observable == "L1");
                tally.add_estimate(fit.map(|fit| fit.exponent), trial.exponents[0]);
            }
        }
        println!("| {name} | {} | {} | {} |", first.coverage(), first.support(), paper_first.coverage());
        corrections.push(format!(
            "| {name} | {} | {} | {} |",
            second.coverage(),
            second.support(),
            paper_second.coverage()
        ));
        let [default, paper, plain_error, nonlinear_error] =
            [&first, &paper_first, &plain, &nonlinear].map(Tally::rms_error);
        let held = format!("{} | {}", plain.held(), nonlinear.held());
        errors.push(format!("| {name} | {default} | {paper} | {plain_error} | {nonlinear_error} | {held} |"));
    }
    header(&[
        "Family",
        "α2 held",
        "Half-width",
        "Supported",
        "Supported but missed",
        "Paper: held",
        "Half-width",
    ]);
    println!("{}", corrections.join("\n"));
    header(&["Family", "Default", "Paper", "Plain", "Nonlinear", "Plain: held", "Nonlinear: held"]);
    println!("{}", errors.join("\n"));
}

fn leading_only(args: &Args, first_cell: usize, families: &[(&str, Family)]) {
    header(&["Family", "α1 held", "Half-width", "Supported", "Supported but missed"]);
    for (cell, (name, family)) in families.iter().enumerate() {
        let mut tally = Tally::default();
        for (trial, analysis) in args.trials(first_cell + cell, family) {
            tally.add(analysis.exponents.first(), trial.exponents[0]);
        }
        println!("| {name} | {} | {} |", tally.coverage(), tally.support());
    }
}

fn hostile(args: &Args) {
    leading_only(args, 100, &families::hostile());
}

fn exact(args: &Args) {
    leading_only(args, 200, &families::exact());
}

/// Asks what half the interval takes, draws that many samples afresh, and compares.
fn need(args: &Args) {
    header(&["Family", "Factor given", "Median factor", "Median half-width, over the wanted one"]);
    for (cell, (name, family)) in families::regular().iter().enumerate().take(3) {
        let (mut factors, mut ratios) = (Vec::new(), Vec::new());
        for ((trial, analysis), seed) in args.trials(300 + cell, family).into_iter().zip(0..) {
            let Some(need) = analysis.sample_need else { continue };
            let Some(factor) = need.factor else { continue };
            let longer = Family { relative_error: family.relative_error / factor.sqrt(), ..family.clone() };
            let repeated = longer.measure(trial.exponents, trial.amplitudes, !(args.seed << 32) - seed);
            ratios.extend(
                run(&repeated, Method::Default).exponents.first().map(|e| e.half_width() / need.half_width),
            );
            factors.push(factor);
        }
        let given = 100.0 * factors.len() as f64 / args.trials as f64;
        println!("| {name} | {given:.1}% | {:.1} | {:.2} |", median(&factors), median(&ratios));
    }
}

fn speed(args: &Args) {
    header(&["Data", "Trials", "Median time", "Longest"]);
    let correlated = |sizes| Family { sizes, size_correlation: Some(0.6), ..Family::standard(3.0) };
    let most = |family| Family { observables: 12, gaps: vec![[0.3, 0.5]; 12], ..family };
    let every_size = Family { sizes: (4..10_004).map(f64::from).collect(), ..Family::standard(3.0) };
    for (name, family, trials) in [
        ("15 sizes, 3 observables", Family::standard(3.0), 10),
        ("60 correlated sizes, 3 observables", correlated(ladder(16.0, 4096.0, 60)), 3),
        ("100 correlated sizes, 12 observables", most(correlated(ladder(32.0, 8192.0, 100))), 1),
        ("10,000 sizes, 12 observables", most(every_size), 1),
    ]
    .into_iter()
    .filter(|(name, ..)| args.only.as_ref().is_none_or(|wanted| name.contains(wanted)))
    {
        let time = |trial: Trial| {
            let start = Instant::now();
            std::hint::black_box(run(&trial, Method::Default));
            start.elapsed().as_secs_f64()
        };
        let times: Vec<f64> = (0..trials).map(|seed| time(family.draw(args.seed + seed))).collect();
        println!(
            "| {name} | {trials} | {:.2} s | {:.2} s |",
            median(&times),
            times.iter().copied().fold(0.0, f64::max)
        );
    }
}
