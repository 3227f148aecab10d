//! Coupled sizes against independent ones: their figures in `docs/results.md`.
//!
//! `cargo bench --bench coupling -- agreement`, `cost`, or `precision [OPTIONS]`. With none it runs all three.

#[path = "coupling/agreement.rs"]
mod agreement;
#[path = "coupling/precision.rs"]
mod precision;
#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;

use anyhow::Result;
use clap::{Parser, ValueEnum};
use scalefit::models::Coastline;
use scalefit::{Campaign, Model};

const HURSTS: [f64; 3] = [0.25, 0.5, 0.75];

#[derive(Parser)]
struct Args {
    tables: Vec<Table>,
    #[command(flatten)]
    precision: precision::Args,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Table {
    /// The means against independent ones, and their errors against the scatter of repeated runs
    Agreement,
    /// The time of a coupled sample over that of its sizes alone
    Cost,
    /// The CPU time for a given half-width of α1, and how often the interval holds
    Precision,
}

fn main() -> Result<()> {
    let args = Args::parse();
    for table in if args.tables.is_empty() { Table::value_variants() } else { &args.tables } {
        match table {
            Table::Agreement => agreement::print()?,
            Table::Cost => print_cost()?,
            Table::Precision => precision::print(&args.precision)?,
        }
        println!();
    }
    Ok(())
}

/// The two sides take turns, so that a machine's changing load weighs on both alike.
fn print_cost() -> Result<()> {
    const ROUNDS: u64 = 7;
    println!("| H | Chain | Coupled | Its sizes alone | Ratio |\n|---|---|---|---|---|");
    for hurst in HURSTS {
        let model = Coastline::new(hurst)?;
        for levels in [2, 4, 6] {
            let chain: Vec<u64> = (0..levels).map(|level| 16 << (2 * level)).collect();
            let top = chain[levels - 1];
            let item = model.samples_per_item(top);
            let mut times = [const { Vec::new() }; 3];
            for seed in 0..ROUNDS {
                let run = |model, counts: &[u64]| {
                    Campaign::new(seed).threads(1).series_with_counts(model, &chain, counts)?.simulate()
                };
                let counts: Vec<u64> = chain.iter().map(|&size| if size == top { item } else { 1 }).collect();
                let coupled =
                    run(model.clone().coupled(), &counts)?.series()[0].groups()[levels - 1].cpu_time;
                let coupled = 1e6 * coupled.as_secs_f64() / item as f64;
                // Whole work items, so that the small sizes alone pay no more for setting up than in a campaign.
                let counts: Vec<u64> = chain.iter().map(|&size| model.samples_per_item(size)).collect();
                let groups = run(model.clone(), &counts)?.series()[0].groups();
                let alone: f64 = groups
                    .iter()
                    .map(|group| 1e6 * group.cpu_time.as_secs_f64() / group.samples as f64)
                    .sum();
                times
                    .iter_mut()
                    .zip([coupled, alone, coupled / alone])
                    .for_each(|(all, time)| all.push(time));
            }
            let [coupled, alone, ratio] = times.map(|all| tally::median(&all));
            println!("| {hurst} | 16 to {top} | {coupled:.1} µs | {alone:.1} µs | {ratio:.2} |");
        }
    }
    Ok(())
}
