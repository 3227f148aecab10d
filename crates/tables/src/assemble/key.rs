//! What tells a series from the others in its table.

use scalefit_analysis::Parameter;

use crate::names::parameters_in;

#[derive(PartialEq)]
pub(super) enum Part {
    /// From a column of names.
    Label(String),
    /// From a column of numbers.
    Parameter(Parameter),
}

/// Empty unless columns part the table into series.
#[derive(PartialEq)]
pub(super) struct SeriesKey(pub Vec<Part>);

impl SeriesKey {
    /// As in `coastline T=2.2`.
    pub fn name(&self) -> String {
        let spell = |part: &Part| match part {
            Part::Label(label) => label.clone(),
            Part::Parameter(Parameter { name, value, .. }) => format!("{name}={value}"),
        };
        Vec::from_iter(self.0.iter().map(spell)).join(" ")
    }

    pub fn parameters(&self) -> Vec<Parameter> {
        let of = |part: &Part| match part {
            Part::Label(label) => parameters_in(label),
            Part::Parameter(parameter) => vec![parameter.clone()],
        };
        self.0.iter().flat_map(of).collect()
    }
}
