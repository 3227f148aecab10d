//! Several series in one fit: coverage, the gain in width, the test of agreement, and the time.
//!
//! `cargo bench --bench sharing`, or with some of `lattices`, `ising` and `time` after `--`.

#[path = "sharing/percolation.rs"]
mod percolation;

use std::time::Instant;

use anyhow::Result;
use percolation::{CUBIC_BONDS, SQUARE_BONDS, TRIANGULAR_SITES};
use rayon::prelude::*;
use scalefit_analysis::{Analysis, Dataset, Options, Share, Status, Together, analyze_together};
use scalefit_tables::{Input, ReadOptions, read};

const REPLICAS: u64 = 40;
const FIRST_SEED: u64 = 2008;
const PERCOLATION: f64 = 91.0 / 48.0;

/// Each with its exact exponent.
const ISING: [(&str, f64); 4] = [
    ("chi = M2 / N^2", 1.75),
    ("M2_slope = E - M2_E/M2", 1.0),
    ("binder_slope = 2*M2_E*M4/M2^3 - M4_E/M2^2 - E*M4/M2^2", 1.0),
    ("binder = M4 / M2^2", 0.0),
];

fn main() -> Result<()> {
    let parts: Vec<String> = std::env::args().skip(1).filter(|part| !part.starts_with('-')).collect();
    let wants = |part: &str| parts.is_empty() || parts.iter().any(|own| own == part);
    println!(
        "| Series | Held | Supported | Best half-width alone, over the joint one | Agreement rejected |\n|---|---|---|---|---|"
    );
    if wants("lattices") {
        lattices()?;
    }
    if wants("ising") {
        ising()?;
    }
    if wants("time") {
        time()?;
    }
    Ok(())
}

fn share(choose: impl FnOnce(&mut Share)) -> Share {
    let mut share = Share::default();
    choose(&mut share);
    share
}

fn fit_all(replicas: &[Vec<Dataset>], share: Share) -> Result<Vec<Together>> {
    replicas.par_iter().map(|series| Ok(analyze_together(series, &Options::default(), share)?)).collect()
}

/// A row for the first of the `series`, beside the best of them alone.
fn print(name: &str, fits: &[Together], series: &[usize], exact: f64) {
    let count = |holds: &dyn Fn(&Together) -> bool| {
        format!("{}/{}", fits.iter().filter(|fit| holds(fit)).count(), fits.len())
    };
    let log_width = |of: &dyn Fn(&Together) -> &Analysis| {
        fits.iter().map(|fit| of(fit).exponents[0].half_width().ln()).sum::<f64>() / fits.len() as f64
    };
    let best = series.iter().map(|&own| log_width(&|fit| &fit.alone[own])).fold(f64::MAX, f64::min);
    let leading = |fit: &Together| fit.joint[series[0]].exponents[0].clone();
    println!(
        "| {name} | {} | {} | {:.2} | {} |",
        count(&|fit| (leading(fit).interval[0]..=leading(fit).interval[1]).contains(&exact)),
        count(&|fit| leading(fit).status == Status::Good),
        (best - log_width(&|fit| &fit.joint[series[0]])).exp(),
        count(&|fit| fit.agreement.p_value < 0.05),
    );
}

fn lattices() -> Result<()> {
    let replica = |index: u64| {
        let lattices =
            [SQUARE_BONDS, TRIANGULAR_SITES, CUBIC_BONDS].into_iter().zip(FIRST_SEED + 3 * index..);
        lattices.map(|(lattice, seed)| lattice.simulate(seed)).collect()
    };
    let replicas: Vec<Vec<Dataset>> = (0..REPLICAS).into_par_iter().map(replica).collect();
    let with = |other: usize| {
        replicas.iter().map(|all| vec![all[0].clone(), all[other].clone()]).collect::<Vec<_>>()
    };
    let (leading, both) = (
        share(|share| share.leading = true),
        share(|share| (share.leading, share.corrections) = (true, true)),
    );
    print("Two lattices, sharing α1", &fit_all(&with(1), leading)?, &[0, 1], PERCOLATION);
    print("The same, and the corrections", &fit_all(&with(1), both)?, &[0, 1], PERCOLATION);
    print("2D against 3D", &fit_all(&with(2), leading)?, &[0, 1], PERCOLATION);
    Ok(())
}

fn ising() -> Result<()> {
    let mut options = ReadOptions::default();
    options.derive = ISING.iter().map(|(formula, _)| formula.to_string()).collect();
    let tables = read(vec![Input::stream("ising.json", &include_bytes!("data/ising.json")[..])], &options)?;
    let replicas: Vec<Vec<Dataset>> = tables.series.into_iter().map(|table| vec![table.dataset]).collect();
    let fits = fit_all(&replicas, share(|share| (share.each, share.corrections) = (true, true)))?;
    for (series, (name, (_, exact))) in replicas[0][0].observables().iter().zip(ISING).enumerate() {
        print(&format!("Ising, sharing the corrections: {name}"), &fits, &[series], exact);
    }
    Ok(())
}

/// On one thread.
fn time() -> Result<()> {
    let series: Vec<Dataset> =
        (0..20).into_par_iter().map(|index| SQUARE_BONDS.simulate(FIRST_SEED + 1000 + index)).collect();
    let (pool, both) = (
        rayon::ThreadPoolBuilder::new().num_threads(1).build()?,
        share(|share| (share.leading, share.corrections) = (true, true)),
    );
    println!("\n| Series | Seconds a series | α1 |\n|---|---|---|");
    for count in [2, 5, 10, 20] {
        let start = Instant::now();
        let fit = pool.install(|| analyze_together(&series[..count], &Options::default(), both))?;
        let [low, high] = fit.joint[0].exponents[0].interval;
        println!("| {count} | {:.2} | {low:.4} to {high:.4} |", start.elapsed().as_secs_f64() / count as f64);
    }
    Ok(())
}
