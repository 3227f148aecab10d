//! Whatever is costly is made once, and kept as files that `scalefit analyze` reads. Delete one to make it anew.
//!
//! | File | Holds |
//! |---|---|
//! | `simulated/MODEL*.json` | The replicas of a model, as they were measured |
//! | `GROUP/index.json` | The list of a group's [`Set`]s |
//! | `GROUP/SET.json` | One series for each replica |
//! | `GROUP/PROGRAM/SET.json` | The [`Fit`]s of a baseline program with that file name, for the first replicas |

use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result};
use rayon::prelude::*;
use scalefit_analysis::Dataset;
use scalefit_tables::{Input, ReadOptions};
use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::score::Fit;

/// A correction exponent above this is fast.
pub const FAST: f64 = 0.7;

/// Independent replicas of one kind of data.
#[derive(Serialize, Deserialize)]
pub struct Set {
    pub name: String,
    /// In the index's folder.
    file: String,
    pub model: String,
    pub form: String,
    pub observables: usize,
    /// The leading correction exponent, where theory gives it.
    omega: Option<f64>,
    /// Whether theory puts that above [`FAST`].
    pub fast: bool,
    /// α1 of each replica, if it has one.
    pub exact: Vec<Option<f64>>,
}

impl Set {
    pub fn new(name: String, model: &str, form: &str, exact: Option<f64>, replicas: &[Dataset]) -> Self {
        Self {
            file: format!("{name}.json"),
            name,
            model: model.into(),
            form: form.into(),
            observables: replicas[0].observables().len(),
            omega: None,
            fast: false,
            exact: vec![exact; replicas.len()],
        }
    }

    pub fn with_omega(self, omega: Option<f64>) -> Self {
        Self { omega, fast: omega.is_some_and(|omega| omega > FAST), ..self }
    }
}

pub struct Cache(pub PathBuf);

impl Cache {
    pub fn simulated(
        &self,
        model: &str,
        simulate: impl FnOnce() -> Result<Vec<Dataset>>,
    ) -> Result<Vec<Dataset>> {
        let path = self.0.join("simulated").join(format!("{model}.json"));
        if !path.exists() {
            eprintln!("Simulating {model}.");
            write_series(&path, &simulate()?)?;
        }
        read_series(&path)
    }

    pub fn index(
        &self,
        group: &str,
        make: impl FnOnce() -> Result<Vec<(Set, Vec<Dataset>)>>,
    ) -> Result<Vec<Set>> {
        let path = self.0.join(group).join("index.json");
        if !path.exists() {
            let mut index = Vec::new();
            for (set, replicas) in make()? {
                write_series(&path.with_file_name(&set.file), &replicas)?;
                index.push(set);
            }
            write(&path, &serde_json::to_string_pretty(&index)?)?;
        }
        read(&path)
    }

    pub fn replicas(&self, group: &str, set: &Set) -> Result<Vec<Dataset>> {
        read_series(&self.0.join(group).join(&set.file))
    }

    /// What `program` makes of `replicas`, which are the set's first, and of any later ones that it has fitted.
    pub fn baseline(&self, program: &Path, group: &str, set: &Set, replicas: &[Dataset]) -> Result<Vec<Fit>> {
        let path = self.0.join(group).join(program.file_name().unwrap_or_default()).join(&set.file);
        let mut fits: Vec<Fit> = if path.exists() { read(&path)? } else { Vec::new() };
        if fits.len() < replicas.len() {
            let missing = replicas[fits.len()..].par_iter().map(|data| fit_with(program, data));
            fits.extend(missing.collect::<Result<Vec<_>>>()?);
            write(&path, &serde_json::to_string(&fits)?)?;
        }
        Ok(fits)
    }
}

fn fit_with(program: &Path, data: &Dataset) -> Result<Fit> {
    let file = tempfile::Builder::new().suffix(".json").tempfile()?;
    std::fs::write(&file, scalefit_tables::to_json(std::slice::from_ref(data), None))?;
    let mut command = Command::new(program);
    command.arg("analyze").arg(file.path()).arg("--json").env("RAYON_NUM_THREADS", "1");
    let output = command.output().with_context(|| format!("cannot run {}", program.display()))?;
    let json: Value = serde_json::from_slice(&output.stdout)
        .with_context(|| String::from_utf8_lossy(&output.stderr).into_owned())?;
    Ok(Fit::from_json(&json["series"][0]))
}

pub fn read_series(path: &Path) -> Result<Vec<Dataset>> {
    let tables = scalefit_tables::read(vec![Input::path(path)], &ReadOptions::default())?;
    Ok(tables.series.into_iter().map(|table| table.dataset).collect())
}

/// Numbers the series, as their names must differ.
fn write_series(path: &Path, replicas: &[Dataset]) -> Result<()> {
    let mut json: Value = serde_json::from_str(&scalefit_tables::to_json(replicas, None))?;
    for (number, series) in json["series"].as_array_mut().into_iter().flatten().enumerate() {
        series["name"] = format!("replica-{number:03}").into();
    }
    write(path, &json.to_string())
}

fn read<T: serde::de::DeserializeOwned>(path: &Path) -> Result<T> {
    serde_json::from_slice(&std::fs::read(path)?).with_context(|| format!("delete {}", path.display()))
}

/// By a rename, so that a run that is cut short leaves no half of a file.
fn write(path: &Path, text: &str) -> Result<()> {
    std::fs::create_dir_all(path.parent().context("the cache has no folder")?)?;
    let unfinished = path.with_extension(format!("{}.part", std::process::id()));
    std::fs::write(&unfinished, text)?;
    Ok(std::fs::rename(unfinished, path)?)
}
