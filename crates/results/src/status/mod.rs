//! How far a run has come.

mod advice;
mod forecast;

use std::fmt;
use std::path::Path;
use std::time::Duration;

use scalefit_analysis::names::{printable, printable_json};
use scalefit_engine::{Estimates, Loaded, Run, Sampling, Series, Shard, SizeStatus, running_shards};
use serde_json::json;

use self::advice::Advice;
use crate::data::saved::{completion, file_warnings, list_shards, own_samples};
use crate::error::Result;
use crate::words::{count, duration, time_used};
use crate::{Data, ErrorKind, Warning};

/// The state of a saved run. It displays as the text for people.
#[derive(Debug)]
pub struct RunStatus {
    loaded: Loaded,
    running: Vec<Shard>,
    /// For each series, if it was asked for.
    advice: Vec<Advice>,
}

impl RunStatus {
    /// Takes run folders and saved files together. It is safe while a campaign is writing them.
    pub fn load(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let running = paths.iter().flat_map(|folder| running_shards(folder.as_ref())).collect();
        Ok(Self { loaded: Run::load(paths)?, running, advice: Vec::new() })
    }

    /// Adds the counts with which the leading exponent of each series reaches this 95% half-width soonest.
    ///
    /// It analyses the run, with the options that it was saved with.
    pub fn with_advice(self, half_width: f64) -> Result<Self> {
        if !(half_width > 0.0 && half_width.is_finite()) {
            let problem = format!("--precision is {half_width}. Give a positive half-width, such as 0.001");
            return Err(ErrorKind::Options.error(problem));
        }
        let results = Data::of_run(self.loaded.run.clone(), Vec::new(), "the run".into())?.analyze()?;
        let advise = |series: &Series| {
            let fitted = results.series().iter().find(|fitted| fitted.dataset.name() == series.name());
            Advice::new(series, fitted, half_width)
        };
        Ok(Self { advice: self.loaded.run.series().iter().map(advise).collect(), ..self })
    }

    /// Whether every sample that is planned is drawn.
    pub fn is_finished(&self) -> bool {
        self.loaded.run.series().iter().map(completion).all(|(drawn, planned)| drawn == planned)
    }

    /// The files that are damaged, repeated or missing.
    pub fn warnings(&self) -> Vec<Warning> {
        file_warnings(&self.loaded)
    }

    /// The state for scripts, warnings included.
    pub fn json(&self) -> String {
        let run = &self.loaded.run;
        let mut series: Vec<_> = run.series().iter().map(series_json).collect();
        series.iter_mut().zip(&self.advice).for_each(|(series, advice)| series["advice"] = json!(advice));
        let status = json!({
            "finished": self.is_finished(),
            "running_shards": self.running.iter().map(Shard::to_string).collect::<Vec<_>>(),
            "missing_shards": run.missing_shards().map(|(_, shard)| shard.to_string()).collect::<Vec<_>>(),
            "files": self.loaded.files,
            "seeds": run.sources().map(|source| source.seed).collect::<Vec<_>>(),
            "cpu_seconds": run.cpu_time().as_secs_f64(),
            "wall_seconds": run.wall_time().as_secs_f64(),
            "series": series,
            "warnings": self.warnings(),
        });
        printable_json(&format!("{status:#}\n"))
    }
}

impl fmt::Display for RunStatus {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let (run, running, finished) = (&self.loaded.run, &self.running, self.is_finished());
        let state = match running[..] {
            [] if finished => "finished".into(),
            [] => "unfinished; the command that started it resumes it".into(),
            [Shard::WHOLE] => "running; these figures are from its last checkpoint".into(),
            [first, ..] => {
                format!("running shards {} of {}", list_shards(running.iter().copied()), first.count())
            }
        };
        writeln!(out, "State: {state}")?;
        let seeds: Vec<_> = run.sources().map(|source| source.seed.to_string()).collect();
        writeln!(out, "Seeds: {}\nFiles: {}", seeds.join(", "), self.loaded.files)?;
        if run.missing_shards().next().is_some() {
            writeln!(out, "Missing shards: {}", list_shards(run.missing_shards().map(|(_, shard)| shard)))?;
        }
        writeln!(out, "Used:  {}", time_used(run))?;
        if !finished && let Some(time) = run.series().iter().map(cpu_time_left).sum::<Option<f64>>() {
            let time = Duration::try_from_secs_f64(time).unwrap_or(Duration::MAX);
            writeln!(out, "Left:  CPU time {}", duration(time))?;
        }
        for (at, series) in run.series().iter().enumerate() {
            write_series(out, series)?;
            self.advice.get(at).map_or(Ok(()), |advice| write!(out, "\n{advice}"))?;
        }
        if run.sources().count() > 1 && !self.advice.is_empty() {
            writeln!(out, "\nThe counts are for all seeds together. Take off what the other seeds hold.")?;
        }
        Ok(())
    }
}

/// In seconds, if every size has been timed.
fn cpu_time_left(series: &Series) -> Option<f64> {
    let left = |size: SizeStatus| {
        let samples = size.planned.saturating_sub(size.drawn) as f64;
        (size.drawn > 0).then(|| size.cpu_time.as_secs_f64() * samples / size.drawn as f64)
    };
    own_samples(series).map(left).sum()
}

fn errors_at(estimates: &Estimates, size: u64) -> Option<Vec<f64>> {
    let at = estimates.sizes.binary_search(&size).ok()?;
    Some((0..estimates.observables.len()).map(|observable| estimates.error(at, observable)).collect())
}

fn write_series(out: &mut fmt::Formatter, series: &Series) -> fmt::Result {
    let (direct, jackknife) = (series.estimates(), series.jackknife());
    let nested = series.sampling() == Sampling::Nested;
    let (drawn, planned) = completion(series);
    let percent = |part: u64, whole: u64| (100.0 * part as f64 / whole.max(1) as f64).floor();
    writeln!(
        out,
        "\n{}: {} of {} samples ({}%)",
        printable(series.name()),
        count(drawn),
        count(planned),
        percent(drawn, planned)
    )?;
    let (of, cost) = if nested { ("started", "share") } else { ("planned", "CPU time") };
    let stopping = |cell: &str| match series.sampling() {
        Sampling::Coupled => format!(" {cell:>17}"),
        _ => String::new(),
    };
    let own = stopping("stop here");
    writeln!(out, "{:>9} {:>17}{own} {of:>17} {cost:>12}   jackknife / direct error", "N", "samples")?;
    for SizeStatus { size, planned, drawn, reached, cpu_time, .. } in series.status() {
        let (of, cost) = match nested {
            true => (drawn, format!("{:.4}", reached as f64 / drawn.max(1) as f64)),
            false => (planned, duration(cpu_time)),
        };
        let errors = errors_at(&jackknife, size)
            .into_iter()
            .flatten()
            .zip(errors_at(&direct, size).unwrap_or_default());
        let ratio = |(jackknife, direct): (f64, f64)| {
            if direct > 0.0 { format!(" {:5.2}", jackknife / direct) } else { "     -".into() }
        };
        writeln!(
            out,
            "{size:>9} {:>17}{} {:>17} {cost:>12} {}",
            count(reached),
            stopping(&count(drawn)),
            count(of),
            errors.map(ratio).collect::<String>()
        )?;
    }
    Ok(())
}

fn series_json(series: &Series) -> serde_json::Value {
    let (direct, jackknife) = (series.estimates(), series.jackknife());
    let column =
        |value: &dyn Fn(SizeStatus) -> serde_json::Value| series.status().map(value).collect::<Vec<_>>();
    json!({
        "name": series.name(),
        "observables": direct.observables,
        "sizes": column(&|size| size.size.into()),
        "planned": column(&|size| size.planned.into()),
        "drawn": column(&|size| size.drawn.into()),
        "samples": column(&|size| size.reached.into()),
        "cpu_seconds": column(&|size| size.cpu_time.as_secs_f64().into()),
        "errors": column(&|size| errors_at(&direct, size.size).into()),
        "jackknife_errors": column(&|size| errors_at(&jackknife, size.size).into()),
    })
}
