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
use scalefit_analysis::{Analysis, ComparisonKind, Method, Options, analyze};
use synthetic::{Family, Trial, ladder};
use tally::{Tally, median};

#[derive(Parser)]
struct Args {
    #[arg(value_parser = ["coverage", "hostile", "exact", "need", "speed"])]
    parts: Vec<String>,
    #[arg(long, default_value_t = 1000)]
    trials: u64,
    /// The rule was designed on the seed 0. The default was fixed before it was first run.
    #[arg(long, default_value_t = 2008)]
    seed: u64,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

impl Args {
    /// Every cell has its own streams, so that no two share their noise.
    fn trials<'a>(&self, cell: usize, family: &'a Family) -> impl Iterator<Item = Trial> + use<'a> {
        let first = (self.seed << 32) + 1_000_000 * cell as u64;
        (first..first + self.trials).map(|seed| family.draw(seed))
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

fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

fn coverage(args: &Args) {
    let (mut corrections, mut errors) = (Vec::new(), Vec::new());
    header(&["Family", "α1 held", "Half-width", "`good`", "`good` but missed", "Paper: held", "Half-width"]);
    for (cell, (name, family)) in families::regular().iter().enumerate() {
        let [mut first, mut second, mut paper_first, mut paper_second] = <[Tally; 4]>::default();
        let [mut plain, mut nonlinear] = <[Tally; 2]>::default();
        for trial in args.trials(cell, family) {
            let (default, paper) = (run(&trial, Method::Default), run(&trial, Method::Paper));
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
    header(&["Family", "α2 held", "Half-width", "`good`", "`good` but missed", "Paper: held", "Half-width"]);
    println!("{}", corrections.join("\n"));
    header(&["Family", "Default", "Paper", "Plain", "Nonlinear", "Plain: held", "Nonlinear: held"]);
    println!("{}", errors.join("\n"));
}

fn leading_only(args: &Args, first_cell: usize, families: &[(&str, Family)]) {
    header(&["Family", "α1 held", "Half-width", "`good`", "`good` but missed"]);
    for (cell, (name, family)) in families.iter().enumerate() {
        let mut tally = Tally::default();
        for trial in args.trials(first_cell + cell, family) {
            tally.add(run(&trial, Method::Default).exponents.first(), trial.exponents[0]);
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
        for (trial, seed) in args.trials(300 + cell, family).zip(0..) {
            let Some(need) = run(&trial, Method::Default).sample_need else { continue };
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
    header(&["Data", "Median time", "Longest of 20"]);
    let dense =
        Family { sizes: ladder(16.0, 4096.0, 60), size_correlation: Some(0.6), ..Family::standard(3.0) };
    for (name, family) in [("15 independent sizes", Family::standard(3.0)), ("60 correlated sizes", dense)] {
        let time = |trial: Trial| {
            let start = Instant::now();
            std::hint::black_box(run(&trial, Method::Default));
            start.elapsed().as_secs_f64()
        };
        let times: Vec<f64> = (0..20).map(|seed| time(family.draw(args.seed + seed))).collect();
        println!("| {name} | {:.3} s | {:.3} s |", median(&times), times.iter().copied().fold(0.0, f64::max));
    }
}
