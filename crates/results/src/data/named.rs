//! The description of a series that brings none: from a table, or from a run of format 1.

use scalefit_analysis::{Caveat, Dataset, Parameter};
use scalefit_engine::{self as engine, Model};
use scalefit_models::Coastline;

/// Leaves a dataset that has parameters as it is.
pub(crate) fn described(dataset: Dataset, parameters: Vec<Parameter>) -> Dataset {
    if !dataset.parameters().is_empty() {
        return dataset;
    }
    let coastline = match &parameters[..] {
        [hurst] if dataset.name().starts_with("coastline H=") && dataset.caveats().is_empty() => {
            Coastline::new(hurst.value).ok()
        }
        _ => None,
    };
    match coastline {
        Some(model) => with_description(dataset, &model.parameters(), &model.caveats()),
        None => dataset.with_parameters(parameters),
    }
}

/// Hands what a model says to the analysis, which knows no model.
pub(super) fn with_description(
    dataset: Dataset,
    parameters: &[engine::Parameter],
    caveats: &[engine::Caveat],
) -> Dataset {
    let parameter = |own: &engine::Parameter| Parameter::new(&own.name, own.value, own.meaning.clone());
    let caveat = |own: &engine::Caveat| {
        Caveat::new(&own.message, own.until_size.map(|size| size as f64), own.until_gap)
    };
    dataset
        .with_parameters(parameters.iter().map(parameter).collect())
        .with_caveats(caveats.iter().map(caveat).collect())
}
