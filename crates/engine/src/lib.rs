//! Reproducible, resumable Monte-Carlo campaigns over a range of system sizes.

mod model;

pub use model::{Model, Samples, Sampling, Stream};
