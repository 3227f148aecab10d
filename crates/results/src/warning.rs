//! The one kind of warning that front ends see, whichever crate raised it.

use serde::Serialize;

/// Spells out every control character, line ends included, as in `\u{1b}` or `\n`.
pub fn printable(text: &str) -> String {
    scalefit_analysis::names::printable(text)
}

/// Something to know before trusting a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Warning {
    /// The kind, for scripts.
    pub code: &'static str,
    /// The cause and the cure, for people.
    pub message: String,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self { code, message: printable(&message.into()) }
    }

    /// The warnings of named series as one list. What all of them have stands once; any other names its series.
    pub(crate) fn gather<'a>(series: impl Iterator<Item = (&'a str, &'a [Self])> + Clone) -> Vec<Self> {
        let mut all = Vec::new();
        for (index, (name, warnings)) in series.clone().enumerate() {
            for warning in warnings {
                if !series.clone().all(|(_, others)| others.contains(warning)) {
                    all.push(Self::new(warning.code, format!("{name}: {}", warning.message)));
                } else if index == 0 {
                    all.push(warning.clone());
                }
            }
        }
        all
    }
}

impl From<scalefit_tables::Caution> for Warning {
    fn from(caution: scalefit_tables::Caution) -> Self {
        Self::new(caution.code, caution.message)
    }
}

impl From<&scalefit_analysis::Warning> for Warning {
    fn from(warning: &scalefit_analysis::Warning) -> Self {
        Self::new(warning.code.as_str(), &warning.message)
    }
}
