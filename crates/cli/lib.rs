//! Scaling exponents from finite-size Monte-Carlo data. Their intervals come from a joint fit that integrates out
//! the corrections to scaling, and Kalda's method (arXiv:0804.1911) checks them.
//!
//! Implement [`Model`] for your simulator, and you get threads, checkpoints, resuming, shards, progress, the
//! analysis and a report. The saved run also works with `scalefit analyze`, `status`, `merge` and `export`.
//!
//! ```no_run
//! use scalefit::rand::Rng;
//! use scalefit::{Campaign, Model, Samples, Stream};
//!
//! /// How far a random walk gets from its start: at its end, and at most.
//! struct RandomWalk;
//!
//! impl Model for RandomWalk {
//!     type Value = u64;
//!
//!     fn name(&self) -> String {
//!         "random walk".into()
//!     }
//!
//!     fn observables(&self) -> Vec<String> {
//!         vec!["end".into(), "farthest".into()]
//!     }
//!
//!     fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
//!         for _ in 0..count {
//!             let (mut x, mut farthest) = (0i64, 0);
//!             for _ in 0..sizes[0] {
//!                 x += if stream.next_u64() >> 63 == 0 { 1 } else { -1 };
//!                 farthest = x.unsigned_abs().max(farthest);
//!             }
//!             samples.push(&[x.unsigned_abs(), farthest]);
//!         }
//!     }
//! }
//!
//! fn main() -> Result<(), scalefit::Error> {
//!     let campaign = Campaign::new(1).series(RandomWalk, &[16, 32, 64, 128, 256, 512, 1024], 1_000_000)?;
//!     scalefit::run(campaign, "runs/random-walk")
//! }
//! ```
//!
//! To stay in memory and print nothing, pass [`Campaign::simulate`]'s run to [`results::analyze`]. That also
//! takes tables and arrays, and gives the program's text, JSON and report. [`results::critical`] finds the
//! critical point of a scan: in tables, or in a run whose series differ in a [`Parameter`].

// These macros panic when their stream is closed, and pass control characters on.
#![warn(clippy::print_stdout, clippy::print_stderr)]

mod bench;
mod campaign;
mod cluster;
mod commands;
mod force;
#[doc(hidden)]
pub mod hosted;
mod library;
mod messages;
mod meter;
mod options;
mod output;
mod report;

#[doc(hidden)]
pub use commands::main;
pub use library::{Error, datasets, run, run_with_flags};
pub use scalefit_engine::{
    Campaign, Caveat, Estimates, Model, Parameter, Run, Samples, Sampling, Shard, Stream, Value,
};
pub use {
    rand, scalefit_analysis as analysis, scalefit_engine as engine, scalefit_models as models,
    scalefit_results as results,
};
