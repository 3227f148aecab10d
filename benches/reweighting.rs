//! How often a reweighted scan of the two-dimensional Ising model holds the exact answers, beside a plain scan.
//!
//! `cargo bench --bench reweighting -- [--replicas N]` prints a table of `docs/reweighting.md`. Both designs flip the
//! same number of Wolff clusters at each size, in a range that shrinks as 1/L.

mod clock;
#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;

use anyhow::Result;
use clap::Parser;
use clock::cpu_time;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use scalefit_analysis::Status;
use scalefit_analysis::critical::{Options, locate};
use scalefit_tables::{Column, Frame, Input, ReadOptions, read_scans};
use tally::{Tally, header};

const SIDES: [usize; 5] = [8, 12, 16, 24, 32];
const CLUSTERS_A_SIZE: usize = 18_000;
const BURN_IN: usize = 100;
/// The couplings are this plus an offset over L.
const CENTRE: f64 = 0.44;
const REWEIGHTED: &[f64] = &[-0.2, 0.2];
const PLAIN: &[f64] = &[-0.64, -0.48, -0.32, -0.16, 0.0, 0.16, 0.32, 0.48, 0.64];

#[derive(Parser)]
struct Args {
    #[arg(long, default_value_t = 40)]
    replicas: u64,
    /// The seed of the first replica.
    #[arg(long, default_value_t = 1000)]
    seed: u64,
    #[arg(long, hide = true)]
    bench: bool,
}

/// Appends L, K, E and M after each cluster.
fn simulate(side: usize, coupling: f64, clusters: usize, random: &mut Random, columns: &mut [Vec<f64>; 4]) {
    let site = |x: usize, y: usize| y % side * side + x % side;
    let around = |(x, y)| [site(x + 1, y), site(x, y + 1), site(x + side - 1, y), site(x, y + side - 1)];
    let neighbours: Vec<_> = (0..side * side).map(|i| around((i % side, i / side))).collect();
    let (mut spins, mut frontier, bond) = (vec![1; side * side], Vec::new(), -(-2.0 * coupling).exp_m1());
    for done in 0..clusters {
        frontier.push(random.random_range(0..spins.len()));
        let old: i32 = spins[frontier[0]];
        spins[frontier[0]] = -old;
        while let Some(site) = frontier.pop() {
            for next in neighbours[site] {
                if spins[next] == old && random.random::<f64>() < bond {
                    spins[next] = -old;
                    frontier.push(next);
                }
            }
        }
        if done >= BURN_IN {
            let bonds =
                spins.iter().zip(&neighbours).map(|(own, next)| own * (spins[next[0]] + spins[next[1]]));
            let row =
                [side as f64, coupling, f64::from(-bonds.sum::<i32>()), f64::from(spins.iter().sum::<i32>())];
            columns.iter_mut().zip(row).for_each(|(column, value)| column.push(value));
        }
    }
}

fn main() -> Result<()> {
    let args = Args::parse();
    let exact = [(1.0 + 2_f64.sqrt()).ln() / 2.0, 1.0];
    let mut options = Options::default();
    options.dimensionless = vec!["U".into()];
    header(&[
        "Runs a size",
        "K_c held",
        "Half-width",
        "1/ν held",
        "Half-width",
        "Supported",
        "CPU-s before the fit",
    ]);
    for (offsets, reweight) in [(REWEIGHTED, Some("K * E")), (PLAIN, None)] {
        let mut reading = ReadOptions::default();
        (reading.control, reading.reweight) = (Some("K".into()), reweight.map(String::from));
        reading.derive = vec!["U = 1 - mean(M^4) / (3 * mean(M^2)^2)".into()];
        let (mut tallies, mut supported, mut seconds) = (<[Tally; 2]>::default(), 0, 0.0);
        for seed in args.seed..args.seed + args.replicas {
            let (start, mut random, mut columns) =
                (cpu_time(), Random::seed_from_u64(seed), Default::default());
            for (side, offset) in
                SIDES.into_iter().flat_map(|side| offsets.iter().map(move |own| (side, own)))
            {
                let coupling = CENTRE + offset / side as f64;
                simulate(side, coupling, CLUSTERS_A_SIZE / offsets.len(), &mut random, &mut columns);
            }
            let frame =
                Frame::from_columns(["L", "K", "E", "M"].into_iter().zip(columns.map(Column::numbers)));
            let table = read_scans(vec![Input::memory("ising", frame)], &reading)?.remove(0);
            seconds += (cpu_time() - start) / args.replicas as f64;
            let found = locate(&table.scan, &options)?;
            for ((tally, own), exact) in
                tallies.iter_mut().zip([found.critical_point, found.inverse_nu]).zip(exact)
            {
                tally.add_interval(own.map(|own| (own.value, own.interval)), exact);
            }
            supported += usize::from(found.critical_point.is_some_and(|own| own.status == Status::Good));
        }
        let (runs, [point, inverse_nu]) = (offsets.len(), tallies.map(|own| own.coverage()));
        println!("| {runs} | {point} | {inverse_nu} | {supported} of {} | {seconds:.2} |", args.replicas);
    }
    Ok(())
}
