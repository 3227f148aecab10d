//! Whether an estimate can be quoted.

use serde::Serialize;

/// Whether the data supports an estimate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The fit passes the χ² test, the data bounds the value, and no check speaks against it.
    Good,
    /// A sum of shared powers does not describe the data.
    Misfit,
    /// The exponent is not separated from the next one.
    Merged,
    /// The data does not bound the value.
    Unbounded,
    /// The value depends on how it is fitted: on the window, on a logarithm or a growing term, or on the method.
    Drifting,
    /// The options gave the value.
    Assumed,
}

impl Status {
    /// Whether other results may rest on the value: the data supports it, or the user vouches for it.
    pub fn is_trusted(self) -> bool {
        matches!(self, Self::Good | Self::Assumed)
    }

    /// The status in plain words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::Good => "supported",
            Self::Misfit => "misfit",
            Self::Merged => "merged with its neighbour",
            Self::Unbounded => "unbounded",
            Self::Drifting => "drifting",
            Self::Assumed => "assumed",
        }
    }
}
