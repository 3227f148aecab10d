//! The half-width of α1 for a given CPU time. Each kind of campaign gets the counts that `status` suggests for it.

use anyhow::{Context, Result};
use scalefit::analysis::{Exponent, Options, analyze};
use scalefit::models::Coastline;
use scalefit::results::RunStatus;
use scalefit::{Campaign, Model, Run};
use serde_json::Value;

use crate::tally::{Tally, median};

/// Independent campaigns get the time of a coupled one, and so many times that.
const LONGER: f64 = 4.0;
/// The time grows as this power of the precision at the most, where noise and not the sizes is the limit.
const STEEPEST: f64 = 6.0;
/// The pilot's seed. The campaigns' follow it.
const SEED: u64 = 1600;
/// About the CPU time of a sample, over its size.
const SECONDS_PER_SITE: f64 = 3e-8;

#[derive(clap::Args)]
#[group(skip)]
pub struct Args {
    #[arg(long, default_value_t = 0.5)]
    hurst: f64,
    /// The CPU time of one coupled campaign
    #[arg(long, default_value_t = 0.4)]
    seconds: f64,
    #[arg(long, default_value_t = 50)]
    campaigns: u64,
    /// The sizes are the powers of two from 16 to this
    #[arg(long, default_value_t = 2048)]
    largest: u64,
}

/// Campaigns that differ only in their seeds.
struct Kind {
    model: Coastline,
    counts: Vec<u64>,
    tally: Tally,
    times: Vec<f64>,
    widths: Vec<f64>,
}

pub fn print(args: &Args) -> Result<()> {
    let model = Coastline::new(args.hurst)?;
    let sizes: Vec<u64> = (4..=args.largest.ilog2()).map(|power| 1 << power).collect();
    let exact = (args.hurst == 0.5).then(|| (1.0 + (13.0 + 4.0 * 5f64.sqrt()).sqrt()) / 4.0);
    println!(
        "| H | Sizes | Campaigns | CPU time | Half-width | Held | RMS error |\n|---|---|---|---|---|---|---|"
    );
    let mut kinds = Vec::new();
    for (model, factor) in [(model.clone().coupled(), 1.0), (model.clone(), 1.0), (model, LONGER)] {
        let counts = suggested_counts(&model, &sizes, factor * args.seconds)?;
        kinds.push(Kind { model, counts, tally: Tally::default(), times: Vec::new(), widths: Vec::new() });
    }
    // The kinds take turns, so that a machine's changing load weighs on all alike.
    for seed in SEED + 1..=SEED + args.campaigns {
        for Kind { model, counts, tally, times, widths } in &mut kinds {
            let run = Campaign::new(seed)
                .threads(1)
                .series_with_counts(model.clone(), &sizes, counts)?
                .simulate()?;
            let found = leading(&run)?;
            times.push(run.cpu_time().as_secs_f64());
            widths.push(found.half_width());
            exact.into_iter().for_each(|exact| tally.add(Some(&found), exact));
        }
    }
    let mut rows = Vec::new();
    for Kind { model, tally, times, widths, .. } in &kinds {
        let (time, width) = (times.iter().sum::<f64>() / times.len() as f64, median(widths));
        let score = exact.map_or("|".into(), |_| format!("{} | {}", tally.held(), tally.rms_error()));
        let Args { hurst, largest, campaigns, .. } = args;
        println!(
            "| {hurst} | {:?}, to {largest} | {campaigns} | {time:.2} s | {width:.5} | {score} |",
            model.sampling()
        );
        rows.push((time, width));
    }
    let [coupled, short, long] = rows[..] else { unreachable!("there are three kinds") };
    let power = (long.0 / short.0).ln() / (short.1 / long.1).ln();
    if !(0.0..STEEPEST).contains(&power) {
        println!("\nThe half-width hardly falls with the time, so no ratio of times can be given.");
        return Ok(());
    }
    let ratio = long.0 * (long.1 / coupled.1).powf(power) / coupled.0;
    println!(
        "\nFor the same half-width, independent sizes take {ratio:.1} times as long (time ∝ half-width^−{power:.1})."
    );
    Ok(())
}

fn leading(run: &Run) -> Result<Exponent> {
    let analysis = analyze(&scalefit::datasets(run)?[0], &Options::default())?;
    analysis.exponents.into_iter().next().context("a campaign gave no exponent")
}

/// From a pilot of a tenth of the time, scaled to take `seconds`.
fn suggested_counts(model: &Coastline, sizes: &[u64], seconds: f64) -> Result<Vec<u64>> {
    let each = seconds / 10.0 / sizes.len() as f64 / SECONDS_PER_SITE;
    let pilot: Vec<u64> = sizes.iter().map(|&size| ((each / (size + 40) as f64) as u64).max(200)).collect();
    let folder = tempfile::tempdir()?;
    let campaign = Campaign::new(SEED).threads(1).series_with_counts(model.clone(), sizes, &pilot)?;
    let run = campaign.simulate_in(&folder, drop)?.run;
    let used = run.cpu_time().as_secs_f64();
    let wanted = leading(&run)?.half_width() * (used / seconds).min(0.5).powf(0.4);
    let status: Value = serde_json::from_str(&RunStatus::load(&[&folder])?.with_advice(wanted)?.json())?;
    let advice = &status["series"][0]["advice"];
    let counts: Vec<u64> =
        serde_json::from_value(advice["samples"].clone()).context(advice["message"].clone())?;
    let scale = seconds / (used + advice["cpu_seconds"].as_f64().context("no time")?);
    Ok(counts.iter().map(|&count| ((count as f64 * scale) as u64).max(200)).collect())
}
