//! Fast simulators of oceanic coastlines and 1+1D percolation hulls, the two models of
//! J. Kalda, [arXiv:0804.1911](https://arxiv.org/abs/0804.1911).
//!
//! Each has a plain reference beside its fast path, and every [`Implementation`] turns the same random
//! stream into the same samples.
//!
//! ```
//! use rand::SeedableRng;
//! use scalefit_engine::{Model, Samples, Stream};
//! use scalefit_models::{Coastline, Implementation};
//!
//! let draw = |model: Coastline| {
//!     let mut samples = Samples::default();
//!     model.sample(&[64], 10, &mut Stream::seed_from_u64(1), &mut samples);
//!     samples.iter().map(<[u64]>::to_vec).collect::<Vec<_>>()
//! };
//! let reference = Coastline::new(0.5)?.using(Implementation::Reference);
//! assert_eq!(draw(Coastline::new(0.5)?), draw(reference));
//! # Ok::<(), scalefit_models::HurstOutOfRange>(())
//! ```

mod coastline;
mod hull;
mod implementation;
mod lanes;
#[cfg(test)]
mod testing;

pub use coastline::{Cell, Coastline, Flood, HurstOutOfRange};
pub use hull::Hull;
pub use implementation::Implementation;

/// Both models measure three lengths.
fn observable_names() -> Vec<String> {
    ["L1", "L2", "L3"].map(String::from).to_vec()
}
