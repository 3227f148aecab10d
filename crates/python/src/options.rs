//! Keywords, which are whatever options the layer declares.

use pyo3::prelude::*;
use scalefit::results::options::{Declaration, Job, Stage};
use scalefit::results::{ErrorKind, Options};
use serde_json::{Map, Value};

use crate::error::{exception, refusal};
use crate::work::guarded;

/// Each option's keyword and help, and the functions that take it.
#[pyfunction]
pub(crate) fn declared_options() -> Vec<(&'static str, &'static str, Vec<&'static str>)> {
    let functions = |option: &Declaration| {
        let (analyze, critical) = (option.serves(Job::Analyze), option.serves(Job::Critical));
        let takes =
            [("analyze", analyze), ("critical", critical), ("run", analyze && option.stage != Stage::Read)];
        takes.into_iter().filter_map(|(function, takes)| takes.then_some(function)).collect()
    };
    Options::DECLARED.iter().map(|option| (option.key, option.help(), functions(option))).collect()
}

/// Reads keywords from a JSON object.
pub(crate) fn read(keywords: &str) -> PyResult<Options> {
    let keywords: Map<String, Value> = serde_json::from_str(keywords).map_err(|cause| {
        refusal(ErrorKind::Options, format!("an option is no plain number, text or list: {cause}"))
    })?;
    let mut options = Options::default();
    guarded(|| keywords.iter().try_for_each(|(key, value)| options.set(key, value)).map_err(exception))?;
    Ok(options)
}
