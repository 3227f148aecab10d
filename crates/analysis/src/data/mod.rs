//! What is fitted: a dataset as it is given, and the table that the options select from it.

mod conditioning;
mod dataset;
mod description;
mod independence;
mod power_part;
mod rows;
mod selection;
mod suspects;
mod table;

pub use dataset::{DataError, Dataset, MAX_OBSERVABLES, MAX_SIZES, Uncertainty};
pub use description::{Caveat, Parameter};
pub(crate) use rows::{Noise, Row, blocks};
pub(crate) use selection::{observables, select};
pub(crate) use suspects::Suspects;
pub(crate) use table::{Table, spread_out};
