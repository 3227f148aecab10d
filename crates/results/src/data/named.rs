//! The parameters and caveats of a series that comes with a name alone: from a table, or from a run of format 1.

use scalefit_analysis::{Caveat, Dataset, Parameter};
use scalefit_engine::{self as engine, Model};
use scalefit_models::Coastline;

/// Leaves a dataset that has parameters or caveats as it is. `columns` gave the name, if any did.
pub(crate) fn described(dataset: Dataset, columns: &[String]) -> Dataset {
    if !(dataset.parameters().is_empty() && dataset.caveats().is_empty()) {
        return dataset;
    }
    let parameters = parameters(dataset.name(), columns);
    let coastline = match &parameters[..] {
        [hurst] if dataset.name().starts_with("coastline H=") => Coastline::new(hurst.value).ok(),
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

/// Each `KEY=NUMBER` in `name`. A key is one word, unless it is among `columns`. What it means is not guessed.
fn parameters(name: &str, columns: &[String]) -> Vec<Parameter> {
    let parameter = |(at, _)| {
        let (before, after): (&str, &str) = (name[..at].trim_end(), name[at + 1..].trim_start());
        let value: f64 = after.split([' ', ',', ';', ')']).next()?.parse().ok()?;
        let spelled_here = |column: &String| {
            let end = before.get(before.len().checked_sub(column.len())?..)?;
            end.eq_ignore_ascii_case(column).then_some(end)
        };
        let column = columns.iter().filter_map(spelled_here).max_by_key(|column| column.len());
        let key = column.or_else(|| before.rsplit([' ', ',', ';', '(']).next())?;
        (value.is_finite() && !key.is_empty()).then(|| Parameter::new(key, value, None))
    };
    name.match_indices('=').filter_map(parameter).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_gives_symbols_and_values_but_no_meanings() {
        let found = |name, columns: &[String]| parameters(name, columns);
        let plain = |name, value| Parameter::new(name, value, None);
        assert_eq!(found("Ising field H=0.1", &[]), [plain("H", 0.1)]);
        assert_eq!(found("Potts (q = 3, β=1e-2) lattice=square", &[]), [plain("q", 3.0), plain("β", 0.01)]);
        assert_eq!(found("Temp (K)=2.5", &["temp (k)".into()]), [plain("Temp (K)", 2.5)]);
        assert_eq!(found("=1 a=nan b=", &[]), []);
    }
}
