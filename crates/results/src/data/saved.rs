//! From saved runs to data for the analysis, with a warning for whatever they lack.

use scalefit_analysis::{DataError, Dataset, Uncertainty};
use scalefit_engine::{Estimates, Loaded, Notice, Run, Sampling, Series, Shard, SizeStatus};

use super::SeriesData;
use super::named::{described, with_description};
use crate::error::Result;
use crate::words::count;
use crate::{Error, Warning};

// Whatever a campaign can hold must fit a dataset, whose limit on observables is also that of the tables.
const _: () = assert!(scalefit_engine::limits::MAX_OBSERVABLES <= scalefit_analysis::MAX_OBSERVABLES);

/// The means and covariances of each series of `run`, with its parameters and caveats.
///
/// Sizes with fewer than two samples are left out, and so is a series with no other sizes.
pub fn datasets(run: &Run) -> Result<Vec<Dataset>> {
    run.series().iter().filter_map(|series| dataset(series).transpose()).collect()
}

/// Adds a warning to `shared` for each series that should have samples enough and has not.
pub(crate) fn series_with_samples(run: &Run, shared: &mut Vec<Warning>) -> Result<Vec<SeriesData>> {
    let mut all = Vec::new();
    for series in run.series() {
        match dataset(series)? {
            Some(dataset) => all.push(SeriesData { warnings: sample_warnings(series), ..dataset.into() }),
            None if series.status().all(|size| size.planned == 0) => {}
            None => {
                let message = format!(
                    "\"{}\" has no size with two samples yet, so no means with errors. Draw more samples.",
                    series.name()
                );
                shared.push(Warning::new("no_samples", message));
            }
        }
    }
    Ok(all)
}

fn dataset(series: &Series) -> Result<Option<Dataset>> {
    let in_series = |error| Error::from(error).at(format!("the series \"{}\"", series.name()));
    let describe = |dataset| {
        // Format 1 kept the parameters only in the name.
        let in_name = scalefit_tables::parameters_in(series.name());
        described(with_description(dataset, series.parameters(), series.caveats()), in_name)
    };
    Ok(means(&series.estimates()).map_err(in_series)?.map(describe))
}

/// Nothing, if no size has samples enough.
fn means(estimates: &Estimates) -> std::result::Result<Option<Dataset>, DataError> {
    let (n, m) = (estimates.sizes.len(), estimates.observables.len());
    if n == 0 {
        return Ok(None);
    }
    let matrix = |sizes: std::ops::Range<usize>| {
        let places = || sizes.clone().flat_map(|i| (0..m).map(move |k| (i, k)));
        places().map(|a| places().map(|b| estimates.covariance(a, b)).collect()).collect()
    };
    let uncertainty = match estimates.sampling {
        Sampling::Independent => Uncertainty::Blocks((0..n).map(|i| matrix(i..i + 1)).collect()),
        _ => Uncertainty::Full(matrix(0..n)),
    };
    let Estimates { name, observables, sizes, samples, started, means, .. } = estimates;
    let sizes = sizes.iter().map(|&size| size as f64).collect();
    let dataset = Dataset::new(name, observables.clone(), sizes, means.clone(), uncertainty)?;
    Ok(Some(started.iter().copied().fold(dataset.with_samples(samples.clone())?, Dataset::with_started)))
}

/// The files of a run that are damaged, repeated or missing.
pub fn file_warnings(loaded: &Loaded) -> Vec<Warning> {
    let mut warnings = Vec::new();
    let mut repeats = Vec::new();
    for notice in &loaded.notices {
        match notice {
            Notice::Repeated(_) => repeats.push(notice),
            _ => warnings.push(Warning::new("damaged_file", format!("{notice}."))),
        }
    }
    if let Some(first) = repeats.first() {
        let others = if repeats.len() > 1 {
            format!(" The same goes for {} more.", repeats.len() - 1)
        } else {
            String::new()
        };
        warnings.push(Warning::new("repeated_samples", format!("{first}.{others}")));
    }
    let missing: Vec<_> = loaded.run.missing_shards().collect();
    for split in missing.chunk_by(|a, b| (a.0, a.1.count()) == (b.0, b.1.count())) {
        let (seed, of) = (split[0].0, split[0].1.count());
        let shards = list_shards(split.iter().map(|&(_, shard)| shard));
        let message = format!(
            "Missing shards of {of} (seed {seed}): {shards}. The rest are valid without them; to complete the run, \
             start each with --shard I/{of}."
        );
        warnings.push(Warning::new("missing_shards", message));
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
        warnings.push(Warning::new("unfinished", message));
    }
    let sizes_where = |chosen: fn(&SizeStatus) -> bool| {
        let sizes: Vec<_> = series.status().filter(chosen).map(|size| size.size.to_string()).collect();
        (!sizes.is_empty()).then(|| sizes.join(", "))
    };
    if let Some(sizes) = sizes_where(|size| size.reached < 2 && size.planned > 0) {
        let message = format!(
            "Fewer than two samples reached N = {sizes}, so these sizes are left out. Draw more samples to use them."
        );
        warnings.push(Warning::new("unreached_sizes", message));
    }
    if let Some(sizes) = sizes_where(|size| size.reached >= 2 && size.planned == 0) {
        let message = format!(
            "The run keeps the samples at N = {sizes} that an earlier config asked for, and they are analysed \
             too. To fit without them, select sizes under [analysis], or use a new folder."
        );
        warnings.push(Warning::new("unlisted_sizes", message));
    }
    warnings
}
