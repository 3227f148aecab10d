//! How often the 95% interval holds the exact exponent, over independent short campaigns of the real models.
//!
//! `cargo bench --bench coverage -- [--campaigns N] [--seed N]` prints that table of `docs/calibration.md`.

#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;

use clap::Parser;
use scalefit::Campaign;
use scalefit::models::{Coastline, Hull};
use scalefit_analysis::{Method, Options, analyze};
use tally::Tally;

#[derive(Parser)]
struct Args {
    #[arg(long, default_value_t = 50)]
    campaigns: u64,
    /// The seed of the first campaign; the others follow it. The default was fixed before it was first run.
    #[arg(long, default_value_t = 2008)]
    seed: u64,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

const COASTLINE_SIZES: [u64; 9] = [8, 12, 16, 24, 32, 48, 64, 96, 128];
const COASTLINE_SAMPLES: u64 = 50_000;
const WIDE_SIZES: [u64; 9] = [16, 32, 64, 128, 256, 512, 1024, 2048, 4096];
const WIDE_SAMPLES: u64 = 20_000;
const HULL_SIZES: [u64; 15] = [8, 12, 16, 22, 32, 46, 64, 90, 128, 182, 256, 362, 512, 724, 1024];
const HULL_SAMPLES: u64 = 200_000;

fn main() -> anyhow::Result<()> {
    let args = Args::parse();
    println!(
        "| Exponent | Held | Half-width | RMS error | `good` | `good` but missed | Paper: held | Half-width |"
    );
    println!("|---|---|---|---|---|---|---|---|");
    let root_17 = 17f64.sqrt();
    let bubble = (1.0 + (13.0 + 4.0 * 5f64.sqrt()).sqrt()) / 4.0;
    for (name, hurst, exact, sizes, samples) in [
        ("Coastline α1, H = 0.5", 0.5, bubble, COASTLINE_SIZES, COASTLINE_SAMPLES),
        ("Coastline α1, H = 0", 0.0, 91.0 / 48.0, COASTLINE_SIZES, COASTLINE_SAMPLES),
        ("The same, to N = 4096", 0.0, 91.0 / 48.0, WIDE_SIZES, WIDE_SAMPLES),
    ] {
        measure(&args, name, exact, None, |seed| {
            Ok(Campaign::new(seed).series(Coastline::new(hurst)?, &sizes, samples)?)
        })?;
    }
    measure(&args, "Hull α1", (1.0 + root_17) / 4.0, Some((5.0 - root_17) / 4.0), |seed| {
        Ok(Campaign::new(seed).series(Hull::new(), &HULL_SIZES, HULL_SAMPLES)?)
    })
}

fn measure(
    args: &Args,
    name: &str,
    exact: f64,
    exact_gamma: Option<f64>,
    campaign: impl Fn(u64) -> anyhow::Result<Campaign>,
) -> anyhow::Result<()> {
    let [mut default, mut paper, mut gamma] = <[Tally; 3]>::default();
    for seed in args.seed..args.seed + args.campaigns {
        let data = scalefit::datasets(&campaign(seed)?.simulate()?)?.remove(0);
        for (tally, method) in [(&mut default, Method::Default), (&mut paper, Method::Paper)] {
            let mut options = Options::default();
            options.method = method;
            tally.add(analyze(&data, &options)?.exponents.first(), exact);
        }
        if let Some(exact) = exact_gamma {
            let found = data.survival().and_then(|survival| survival.gamma);
            gamma.add_interval(found.map(|gamma| (gamma.value, gamma.interval)), exact);
        }
    }
    println!(
        "| {name} | {} | {} | {} | {} |",
        default.coverage(),
        default.rms_error(),
        default.support(),
        paper.coverage()
    );
    if exact_gamma.is_some() {
        println!("| Hull γ | {} | {} | | | | |", gamma.coverage(), gamma.rms_error());
    }
    Ok(())
}
