//! From saved runs to data for the analysis, with a warning for whatever they lack.

use std::path::Path;

use anyhow::{Context, Result};
use scalefit_analysis::{DataError, Dataset, Uncertainty};
use scalefit_engine::{Estimates, Loaded, Notice, Run, Sampling, Series, Shard, SizeStatus};

use crate::config;
use crate::messages::{count, note};
use crate::options::AnalysisArgs;
use crate::output::{self, Warning};

pub(crate) struct Saved {
    pub series: Vec<output::Series>,
    /// The options of the latest config.
    pub analysis: AnalysisArgs,
    pub run: Run,
}

pub(crate) fn load(paths: &[impl AsRef<Path>]) -> Result<Saved> {
    let loaded = Run::load(paths)?;
    let warnings = file_warnings(&loaded);
    Saved::new(loaded.run, warnings)
}

impl Saved {
    /// Gives every series the `shared` warnings, and its own.
    pub fn new(run: Run, mut shared: Vec<Warning>) -> Result<Self> {
        let mut all = Vec::new();
        for series in run.series() {
            match dataset(&series.estimates()).with_context(|| format!("the series \"{}\"", series.name()))? {
                Some(dataset) => all.push(output::Series { warnings: sample_warnings(series), ..dataset.into() }),
                None if series.status().all(|size| size.planned == 0) => {}
                None => shared.push(Warning {
                    code: "no_samples",
                    message: format!(
                        "\"{}\" has no size with two samples yet, so no means with errors. Draw more samples.",
                        series.name()
                    ),
                }),
            }
        }
        if all.is_empty() {
            warn(&shared);
        }
        all.iter_mut().for_each(|series| series.warnings = [&shared[..], &series.warnings].concat());
        let config = run.latest_source().and_then(|source| source.config.as_deref());
        let analysis = config.map(config::saved_analysis).transpose()?.unwrap_or_default();
        Ok(Self { series: all, analysis, run })
    }
}

/// Nothing, if no size has samples enough.
pub(crate) fn dataset(estimates: &Estimates) -> Result<Option<Dataset>, DataError> {
    let (n, m) = (estimates.sizes.len(), estimates.observables.len());
    if n == 0 {
        return Ok(None);
    }
    let matrix = |sizes: std::ops::Range<usize>| {
        let places = || sizes.clone().flat_map(|i| (0..m).map(move |k| (i, k)));
        places().map(|a| places().map(|b| estimates.covariance(a, b)).collect()).collect()
    };
    let uncertainty = match estimates.started {
        Some(_) => Uncertainty::Full(matrix(0..n)),
        None => Uncertainty::Blocks((0..n).map(|i| matrix(i..i + 1)).collect()),
    };
    let Estimates { name, observables, sizes, samples, started, means, .. } = estimates;
    let sizes = sizes.iter().map(|&size| size as f64).collect();
    let dataset = Dataset::new(name, observables.clone(), sizes, means.clone(), uncertainty)?;
    Ok(Some(started.iter().copied().fold(dataset.with_samples(samples.clone())?, Dataset::with_started)))
}

pub(crate) fn warn(warnings: &[Warning]) {
    warnings.iter().for_each(|warning| note(format!("warning: {}", warning.message)));
}

/// The files that are damaged, repeated or missing.
pub(crate) fn file_warnings(loaded: &Loaded) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut repeats = Vec::new();
    for notice in &loaded.notices {
        match notice {
            Notice::Repeated(_) => repeats.push(notice),
            _ => warnings.push(Warning { code: "damaged_file", message: format!("{notice}.") }),
        }
    }
    if let Some(first) = repeats.first() {
        let others = if repeats.len() > 1 {
            format!(" The same goes for {} more.", repeats.len() - 1)
        } else {
            String::new()
        };
        warnings.push(Warning { code: "repeated_samples", message: format!("{first}.{others}") });
    }
    let missing: Vec<_> = loaded.run.missing_shards().collect();
    for split in missing.chunk_by(|a, b| (a.0, a.1.count()) == (b.0, b.1.count())) {
        let (seed, of) = (split[0].0, split[0].1.count());
        let shards = list_shards(split.iter().map(|&(_, shard)| shard));
        let message = format!(
            "Missing shards of {of} (seed {seed}): {shards}. The rest are valid without them; to complete the run, \
             start each with --shard I/{of}."
        );
        warnings.push(Warning { code: "missing_shards", message });
    }
    warnings
}

/// The indices of ascending shards: `1, 2, 4-9`.
pub(crate) fn list_shards(shards: impl Iterator<Item = Shard>) -> String {
    let indices: Vec<u32> = shards.map(Shard::index).collect();
    let spell = |run: &[u32]| match run {
        [first, _, _, .., last] => format!("{first}-{last}"),
        _ => run.iter().map(u32::to_string).collect::<Vec<_>>().join(", "),
    };
    indices.chunk_by(|a, b| a + 1 == *b).map(spell).collect::<Vec<_>>().join(", ")
}

/// The sizes that draw samples of their own: of nested ones, the first stands for all.
pub(crate) fn own_samples(series: &Series) -> impl Iterator<Item = SizeStatus> {
    series.status().take(if series.sampling() == Sampling::Nested { 1 } else { usize::MAX })
}

/// The samples drawn of those planned, counting none beyond the plan.
pub(crate) fn completion(series: &Series) -> (u64, u64) {
    own_samples(series).fold((0, 0), |(drawn, planned), size| {
        (size.drawn.min(size.planned).saturating_add(drawn), size.planned.saturating_add(planned))
    })
}

fn sample_warnings(series: &Series) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let (drawn, planned) = completion(series);
    if drawn < planned {
        let message = format!(
            "The run is unfinished, with {} of {} samples. The results hold for those; the command that \
             started it resumes it.",
            count(drawn),
            count(planned)
        );
        warnings.push(Warning { code: "unfinished", message });
    }
    let sizes_where = |chosen: fn(&SizeStatus) -> bool| {
        let sizes: Vec<_> = series.status().filter(chosen).map(|size| size.size.to_string()).collect();
        (!sizes.is_empty()).then(|| sizes.join(", "))
    };
    if let Some(sizes) = sizes_where(|size| size.reached < 2 && size.planned > 0) {
        let message = format!(
            "Fewer than two samples reached N = {sizes}, so these sizes are left out. Draw more samples to use them."
        );
        warnings.push(Warning { code: "unreached_sizes", message });
    }
    if let Some(sizes) = sizes_where(|size| size.reached >= 2 && size.planned == 0) {
        let message = format!(
            "The run keeps the samples at N = {sizes} that an earlier config asked for, and they are analysed \
             too. To fit without them, select sizes under [analysis], or use a new folder."
        );
        warnings.push(Warning { code: "unlisted_sizes", message });
    }
    warnings
}
