//! The forms in which a model's replicas are fitted.

use std::ops::Range;

use anyhow::Result;
use scalefit_analysis::{Dataset, Uncertainty};
use scalefit_tables::{Formulas, ReadOptions};

use crate::cache::Set;
use crate::simulation::Source;

pub const FORMS: [&str; 4] = ["all", "no_largest", "no_smallest", "pooled"];
/// The most replicas in a set.
pub const REPLICAS: usize = 24;
const POOL: usize = 6;
/// The sizes that are left out at one end.
const TRIM: usize = 2;

/// Each observable alone, in every form.
pub fn alone(sources: &[Source]) -> Result<Vec<(Set, Vec<Dataset>)>> {
    let mut sets = Vec::new();
    for source in sources {
        for form in FORMS {
            let replicas = in_form(source, form)?;
            for (k, observable) in replicas[0].observables().iter().enumerate() {
                let own: Vec<Dataset> = replicas.iter().filter_map(|data| data.only(k)).collect();
                sets.push(of_source(format!("{}.{observable}.{form}", source.name), source, form, own));
            }
        }
    }
    Ok(sets)
}

/// Each model that has several observables, with all of them and all sizes.
pub fn together(sources: &[Source]) -> Result<Vec<(Set, Vec<Dataset>)>> {
    let set = |source: &Source| Ok(of_source(source.name.into(), source, "all", in_form(source, "all")?));
    let mut sets: Vec<(Set, _)> = sources.iter().map(set).collect::<Result<_>>()?;
    sets.retain(|(set, _)| set.observables > 1);
    Ok(sets)
}

fn of_source(name: String, source: &Source, form: &str, replicas: Vec<Dataset>) -> (Set, Vec<Dataset>) {
    let set = Set::new(name, source.name, form, Some(source.exact), &replicas);
    (set.with_omega(source.omega), replicas)
}

pub fn in_form(source: &Source, form: &str) -> Result<Vec<Dataset>> {
    let count = source.replicas[0].sizes().len();
    let (pool, sizes) = match form {
        "no_largest" => (1, 0..count - TRIM),
        "no_smallest" => (1, TRIM..count),
        "pooled" => (POOL, 0..count),
        _ => (1, 0..count),
    };
    let replica = |runs| {
        let data = combine(runs, sizes.clone(), 1.0)?;
        if source.formulas.is_empty() {
            return Ok(data);
        }
        Ok(Formulas::parse(source.formulas)?.apply(&data, &ReadOptions::default())?.dataset)
    };
    source.replicas.chunks_exact(pool).take(REPLICAS).map(replica).collect()
}

/// The average of independent runs at some of their sizes, with its errors multiplied by `error_factor`.
pub fn combine(runs: &[Dataset], sizes: Range<usize>, error_factor: f64) -> Result<Dataset> {
    let (first, m) = (&runs[0], runs[0].observables().len());
    let average = |of: &dyn Fn(&Dataset) -> f64| runs.iter().map(of).sum::<f64>() / runs.len() as f64;
    let means = sizes.clone().map(|i| (0..m).map(|k| average(&|run| run.means()[i][k])).collect()).collect();
    let scale = error_factor.powi(2) / runs.len() as f64;
    let matrix = |sizes: Range<usize>| -> Vec<Vec<f64>> {
        let rows = || sizes.clone().flat_map(|i| (0..m).map(move |k| (i, k)));
        rows().map(|a| rows().map(|b| scale * average(&|run| run.covariance(a, b))).collect()).collect()
    };
    let uncertainty = match first.uncertainty() {
        Uncertainty::Full(_) => Uncertainty::Full(matrix(sizes.clone())),
        _ => Uncertainty::Blocks(sizes.clone().map(|i| matrix(i..i + 1)).collect()),
    };
    let (names, kept) = (first.observables().to_vec(), first.sizes()[sizes.clone()].to_vec());
    let mut data = Dataset::new(first.name(), names, kept, means, uncertainty)?;
    let samples = sizes.map(|i| runs.iter().map(|run| Some(run.samples()?[i])).sum()).collect();
    if let Some(samples) = samples {
        data = data.with_samples(samples)?;
    }
    if let Some(started) = runs.iter().map(Dataset::started).sum() {
        data = data.with_started(started);
    }
    Ok(data.with_caveats(first.caveats().to_vec()))
}
