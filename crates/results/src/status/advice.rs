//! The counts that reach a wanted precision soonest, from a short run.

use std::fmt;
use std::time::Duration;

use scalefit_engine::limits::MAX_SAMPLES;
use scalefit_engine::{Sampling, Series};
use serde::Serialize;

use super::forecast;
use crate::SeriesResult;
use crate::words::duration;

/// Fewer samples tell too little of the scatter at a size to plan by.
const FEWEST_SAMPLES: u64 = 100;

/// How to go on with one series. It displays as lines to paste into the config.
#[derive(Debug, Serialize)]
pub(super) struct Advice {
    /// The half-width of α1 that is wanted.
    half_width: f64,
    /// What to expect, or why there are no counts.
    message: String,
    #[serde(flatten)]
    counts: Option<Counts>,
}

#[derive(Debug, Serialize)]
struct Counts {
    sizes: Vec<u64>,
    /// One for each size, or a single one if nested. They include the samples held.
    samples: Vec<u64>,
    /// Besides those used.
    cpu_seconds: f64,
}

impl Advice {
    pub fn new(series: &Series, fitted: Option<&SeriesResult>, half_width: f64) -> Self {
        match counts(series, fitted, half_width) {
            Ok((present, counts)) => {
                let time = duration(Duration::try_from_secs_f64(counts.cpu_seconds).unwrap_or(Duration::MAX));
                let message =
                    format!("From ±{} to about ±{half_width} in {time} more CPU time", two_digits(present));
                Self { half_width, message, counts: Some(counts) }
            }
            Err(reason) => {
                Self { half_width, message: format!("No counts for ±{half_width}: {reason}"), counts: None }
            }
        }
    }
}

/// The present half-width, and the counts for the wanted one.
fn counts(series: &Series, fitted: Option<&SeriesResult>, wanted: f64) -> Result<(f64, Counts), String> {
    let is_thin = |drawn: u64, reached: u64| match series.sampling() {
        Sampling::Nested => drawn < FEWEST_SAMPLES,
        _ => drawn == 0 || reached < FEWEST_SAMPLES,
    };
    if let Some(thin) = series.status().find(|size| is_thin(size.drawn, size.reached)) {
        return Err(format!(
            "N = {} has too few samples to plan by. Draw {FEWEST_SAMPLES} or more",
            thin.size
        ));
    }
    let analysis = match fitted.map(|fitted| &fitted.analysis) {
        Some(Ok(analysis)) if !analysis.exponents.is_empty() => analysis,
        Some(Err(error)) => return Err(error.to_string()),
        None => return Err("the run is not analysed as one series. Remove `each` from its config".into()),
        _ => return Err("the series has no leading exponent yet. Draw more samples, or add sizes".into()),
    };
    let present = analysis.exponents[0].half_width();
    if present <= wanted {
        return Err(format!("the samples held give ±{} already", two_digits(present)));
    }
    let groups = series.groups();
    let cheapest = forecast::cheapest_counts(&groups, &series.estimates(), analysis, present / wanted)
        .filter(|counts| counts.iter().all(|&count| count <= MAX_SAMPLES as f64))
        .ok_or("more samples alone will not give it. Add larger sizes")?;
    let (mut samples, mut cpu_seconds) = (Vec::new(), 0.0);
    for (group, count) in groups.iter().zip(cheapest) {
        let count =
            if count > group.samples as f64 { rounded_up(count.ceil() as u64) } else { group.samples };
        cpu_seconds += (count - group.samples) as f64 * forecast::seconds_each(group);
        samples.push(count);
    }
    Ok((present, Counts { sizes: series.status().map(|size| size.size).collect(), samples, cpu_seconds }))
}

fn two_digits(number: f64) -> f64 {
    format!("{number:.1e}").parse().unwrap_or(number)
}

/// To two digits.
fn rounded_up(count: u64) -> u64 {
    count.next_multiple_of(10_u64.pow(count.ilog10().saturating_sub(1)))
}

impl fmt::Display for Advice {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Some(Counts { sizes, samples, .. }) = &self.counts else {
            return writeln!(out, "{}.", self.message);
        };
        writeln!(out, "{}, with these lines in the config:", self.message)?;
        writeln!(out, "sizes = {sizes:?}")?;
        let spell =
            |count: &u64| [count.to_string(), format!("{count:e}")].into_iter().min_by_key(String::len);
        let counts = samples.iter().filter_map(spell).collect::<Vec<_>>().join(", ");
        if samples.len() == 1 {
            writeln!(out, "samples = {counts}")
        } else {
            writeln!(out, "samples = [{counts}]")
        }
    }
}
