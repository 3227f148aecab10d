//! Campaigns. No signal handler is installed: Python's own run between two pieces of news from the engine.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use pyo3::prelude::*;
use scalefit::engine::{Campaign, Event, Outcome, Shard};
use scalefit::hosted;
use scalefit::results::{self as layer, Config, ErrorKind, printable, words};

use crate::error::{exception, refusal, warning_arguments};
use crate::results::Results;
use crate::{options, work};

/// A config's path, or a name for its contents and those as JSON.
#[derive(FromPyObject)]
pub(crate) enum ConfigSource {
    Path(PathBuf),
    Json(String, String),
}

/// The flags of `scalefit run` as text, and the call to record in the run.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    out: PathBuf,
    threads: Option<usize>,
    time_limit: Option<String>,
    checkpoint_interval: Option<String>,
    shard: Option<String>,
    command: String,
}

/// Runs or resumes a campaign, and analyses it. If `listener` or a signal handler raises, the run is saved first.
#[pyfunction]
pub(crate) fn run(
    py: Python<'_>,
    config: ConfigSource,
    settings: Settings,
    keywords: &str,
    listener: Py<PyAny>,
) -> PyResult<Results> {
    let options = options::read(keywords)?;
    let (campaign, config) = work::guarded(|| {
        let config = config.read()?;
        if let Some(warning) = config.warning() {
            listener.call_method1(py, "warn", warning_arguments(&warning))?;
        }
        Ok((settings.applied_to(config.campaign().map_err(exception)?)?, config))
    })?;
    let outcome = py.detach(|| work::guarded(|| simulate(&config, campaign, &settings.out, &listener)))?;

    let (folder, is_whole) = (settings.out.clone(), outcome.shard == Shard::WHOLE);
    let (results, report) = work::interruptible(py, move || {
        let results = layer::Results::of_outcome(outcome, &folder, &options).map_err(exception)?;
        let report =
            (is_whole && !results.series().is_empty()).then(|| results.report(Some(&settings.command)));
        Ok((results, report))
    })?;
    let write = |report| results.outputs().write_report_of_run(&settings.out, report);
    if let Some(Err(error)) = py.detach(|| work::guarded(|| Ok(report.as_ref().map(write))))? {
        let message =
            format!("{error}. The run is saved; `result.report(path)` writes the report elsewhere.");
        listener.call_method1(py, "warn", (message, "run_folder"))?;
    }
    Ok(results.into())
}

fn simulate(config: &Config, campaign: Campaign, folder: &Path, listener: &Py<PyAny>) -> PyResult<Outcome> {
    let (stop, mut raised) = (Arc::new(AtomicBool::new(false)), None);
    let outcome = campaign.also_stop_when(stop.clone()).simulate_in(folder, |event| {
        if raised.is_none() {
            raised = Python::attach(|py| tell(listener.bind(py), &event, folder)).err();
            stop.store(raised.is_some(), Ordering::SeqCst);
        }
    });
    // A run that could not be saved is graver news than the interruption.
    let outcome = outcome.map_err(|error| exception(config.locate(error.into())))?;
    let ending = printable(&words::outcome(&outcome, folder));
    let told = Python::attach(|py| listener.call_method1(py, "end", (ending, outcome.progress.fraction)));
    raised.map_or(told.map(|_| outcome), Err)
}

fn tell(listener: &Bound<'_, PyAny>, event: &Event, folder: &Path) -> PyResult<()> {
    listener.py().check_signals()?;
    match *event {
        Event::Started { threads, progress, .. } if let Some(line) = words::start(threads, progress) => {
            listener.call_method1("start", (line, progress.fraction)).map(drop)
        }
        Event::Progress(progress) => {
            listener.call_method1("advance", (words::progress(progress), progress.fraction)).map(drop)
        }
        _ if let Some(warning) = words::warning(event, folder) => {
            listener.call_method1("warn", warning_arguments(&warning)).map(drop)
        }
        _ => Ok(()),
    }
}

impl ConfigSource {
    fn read(&self) -> PyResult<Config> {
        let config = match self {
            Self::Path(path) => Config::read(path),
            // A run keeps its config as TOML, which the command must be able to read.
            Self::Json(name, json) => {
                let unlike_toml = |cause: &dyn std::fmt::Display| {
                    let hint = "Give a dict of numbers, text, lists and dicts, with no None in a list";
                    refusal(ErrorKind::Config, format!("{name} cannot be written as TOML: {cause}. {hint}"))
                };
                let value: serde_json::Value = serde_json::from_str(json).map_err(|e| unlike_toml(&e))?;
                Config::parse(name, &toml::to_string(&value).map_err(|e| unlike_toml(&e))?)
            }
        };
        config.map_err(exception)
    }
}

impl Settings {
    fn applied_to(&self, campaign: Campaign) -> PyResult<Campaign> {
        let mut campaign =
            campaign.command(&self.command).threads(self.threads.unwrap_or_else(hosted::threads));
        if let Some(limit) = parsed("time_limit", &self.time_limit, hosted::duration)? {
            campaign = campaign.time_limit(limit);
        }
        if let Some(interval) = parsed("checkpoint_interval", &self.checkpoint_interval, hosted::duration)? {
            campaign = campaign.checkpoint_interval(interval);
        }
        if let Some(shard) = parsed("shard", &self.shard, hosted::shard)? {
            campaign = campaign.shard(shard);
        }
        Ok(campaign)
    }
}

fn parsed<T>(key: &str, text: &Option<String>, parse: fn(&str) -> Result<T, String>) -> PyResult<Option<T>> {
    let refuse = |cause| refusal(ErrorKind::Options, format!("`{key}`: {cause}"));
    text.as_deref().map(parse).transpose().map_err(refuse)
}
