//! `scalefit bench`: how fast the simulators are on this machine.

use std::io::{self, Write};
use std::time::Duration;

use scalefit_models::Implementation;
use serde_json::json;

use crate::bench::{Comparison, contests};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// How often the two sides of each comparison take turns
    #[arg(long, default_value_t = 7, value_parser = clap::value_parser!(u32).range(1..=1000))]
    rounds: u32,
    /// About how long one turn lasts
    #[arg(long, default_value = "150ms", value_name = "TIME", value_parser = parse_turn)]
    turn: Duration,
    /// Print JSON instead of a table
    #[arg(long)]
    json: bool,
}

fn parse_turn(text: &str) -> Result<Duration, &'static str> {
    let turn = humantime::parse_duration(text).ok().filter(|turn| *turn <= Duration::from_secs(60));
    turn.ok_or("give a time of at most a minute, such as 150ms or 2s")
}

pub(crate) fn run(args: Args) -> anyhow::Result<()> {
    let backend = Implementation::Fastest.label();
    let mut out = io::stdout().lock();
    if !args.json {
        writeln!(
            out,
            "Time for one sample, with its accumulation. Back end: {backend}. Rounds: {}.\n",
            args.rounds
        )?;
        writeln!(out, "{:<54}{:>10}{:>10}{:>9}  range", "comparison (A / B)", "A", "B", "A / B")?;
    }
    let mut comparisons = Vec::new();
    for contest in contests()? {
        let comparison = contest.measure(args.rounds, args.turn)?;
        if !args.json {
            let Comparison { name, seconds: [a, b], ratio, range: [low, high] } = &comparison;
            writeln!(out, "{name:<54}{:>10}{:>10}{ratio:>9.2}  {low:.2} to {high:.2}", time(*a), time(*b))?;
        }
        comparisons.push(comparison);
    }
    if args.json {
        writeln!(
            out,
            "{:#}",
            json!({ "backend": backend, "rounds": args.rounds, "comparisons": comparisons })
        )?;
    }
    Ok(())
}

fn time(seconds: f64) -> String {
    if seconds < 1e-3 { format!("{:.1} µs", seconds * 1e6) } else { format!("{:.1} ms", seconds * 1e3) }
}
