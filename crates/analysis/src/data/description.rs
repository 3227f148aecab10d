//! What is known of a series besides its numbers.

use serde::{Deserialize, Serialize};

use crate::{Analysis, Status};

/// A number that tells a series from others, such as its temperature.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its symbol, such as `T`.
    pub name: String,
    /// Its value.
    pub value: f64,
    /// What it is in words, such as `temperature`.
    pub meaning: Option<String>,
}

impl Parameter {
    /// Joins the parts.
    pub fn new(name: impl Into<String>, value: f64, meaning: Option<String>) -> Self {
        Self { name: name.into(), value, meaning }
    }
}

/// Something that is known of a system and that its data may not show.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Caveat {
    /// The cause and the cure.
    pub message: String,
    /// The condition that the fit reaches this size.
    pub until_size: Option<f64>,
    /// The condition that the fit bounds a second exponent less than this below the first.
    pub until_gap: Option<f64>,
    /// Means whose errors cannot be trusted, by observable and size. No fit of one of them is supported.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unreliable: Vec<(String, f64)>,
}

impl Caveat {
    /// Joins the parts.
    pub fn new(message: impl Into<String>, until_size: Option<f64>, until_gap: Option<f64>) -> Self {
        Self { message: message.into(), until_size, until_gap, unreliable: Vec::new() }
    }

    /// Whether a fit of these observables and sizes has one of the unreliable means.
    pub(crate) fn spoils(&self, observables: &[String], sizes: &[f64]) -> bool {
        self.unreliable
            .iter()
            .any(|(observable, size)| observables.contains(observable) && sizes.contains(size))
    }

    /// Whether better data can lift it.
    pub fn has_conditions(&self) -> bool {
        self.until_size.or(self.until_gap).is_some()
    }

    /// Whether it has no condition, or `analysis` fails one.
    pub fn applies_to(&self, analysis: &Analysis) -> bool {
        let reaches = |size| analysis.fitted_sizes.last().is_some_and(|&largest| largest >= size);
        let parts = |gap| {
            matches!(&analysis.exponents[..], [first, second, ..]
                if second.status != Status::Unbounded && first.value - second.value < gap)
        };
        !(self.has_conditions() && self.until_size.is_none_or(reaches) && self.until_gap.is_none_or(parts))
    }
}
