//! What a model tells about a series besides its samples. It is saved with them, for the analysis.

use serde::{Deserialize, Serialize};

/// A number that sets a series apart from the others of its model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Parameter {
    /// Its symbol, such as `T`.
    pub name: String,
    /// Its value, which must be finite.
    pub value: f64,
    /// What it is in words, such as `temperature`, for the axis of a figure.
    pub meaning: Option<String>,
}

impl Parameter {
    /// A parameter that figures label with its symbol alone.
    pub fn new(name: impl Into<String>, value: f64) -> Self {
        Self { name: name.into(), value, meaning: None }
    }

    /// Says what it is in words.
    #[must_use]
    pub fn meaning(self, meaning: impl Into<String>) -> Self {
        Self { meaning: Some(meaning.into()), ..self }
    }
}

/// Something that is known of a model and that its data may not show, to be printed beside its exponents.
///
/// One with no condition is always shown. Otherwise it is shown until the fit meets every condition.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Caveat {
    /// The cause and the cure, in whole sentences.
    pub message: String,
    /// The condition that the fit reaches this size.
    pub until_size: Option<u64>,
    /// The condition that the fit bounds a second exponent less than this below the first.
    pub until_gap: Option<f64>,
}

impl Caveat {
    /// A caveat with no condition.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), until_size: None, until_gap: None }
    }

    /// Keeps it until the fit reaches `size`.
    #[must_use]
    pub fn until_size(self, size: u64) -> Self {
        Self { until_size: Some(size), ..self }
    }

    /// Keeps it until the fit bounds a second exponent less than `gap` below the first.
    #[must_use]
    pub fn until_gap(self, gap: f64) -> Self {
        Self { until_gap: Some(gap), ..self }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Description {
    pub parameters: Vec<Parameter>,
    pub caveats: Vec<Caveat>,
}

impl Description {
    /// JSON has no place for other numbers, so they would leave a file that cannot be read back.
    pub fn is_finite(&self) -> bool {
        let gaps = self.caveats.iter().filter_map(|caveat| caveat.until_gap);
        self.parameters.iter().map(|parameter| parameter.value).chain(gaps).all(f64::is_finite)
    }
}
