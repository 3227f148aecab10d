//! Reproducible, resumable Monte-Carlo campaigns over a range of system sizes.
//!
//! A [`Model`] draws samples. A [`Campaign`] gives it random streams and threads, and adds the samples up
//! in a [`Run`], in memory or in a folder that survives a kill. The sums are exact, so the [`Estimates`]
//! are the same to the last bit on any number of threads, shards and restarts.
//!
//! ```
//! use rand::Rng;
//! use scalefit_engine::{Campaign, Model, Samples, Stream};
//!
//! struct RandomWalk;
//!
//! impl Model for RandomWalk {
//!     type Value = i64;
//!
//!     fn name(&self) -> String {
//!         "random walk".into()
//!     }
//!
//!     fn observables(&self) -> Vec<String> {
//!         vec!["distance".into(), "square".into()]
//!     }
//!
//!     fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<i64>) {
//!         for _ in 0..count {
//!             let end: i64 = (0..sizes[0]).map(|_| (stream.next_u64() & 2) as i64 - 1).sum();
//!             samples.push(&[end.abs(), end * end]);
//!         }
//!     }
//! }
//!
//! let run = Campaign::new(1).series(RandomWalk, &[16, 32, 64], 10_000)?.simulate()?;
//! let walk = run.series()[0].estimates();
//! assert!((walk.means[2][1] - 64.0).abs() < 4.0 * walk.error(2, 1));
//! # Ok::<(), scalefit_engine::Error>(())
//! ```

mod campaign;
mod clock;
mod coupled;
mod description;
mod error;
mod estimates;
mod event;
mod exact;
mod groups;
mod holding;
pub mod limits;
mod merge;
mod model;
mod plan;
mod queue;
mod ranges;
mod run;
mod sampler;
mod session;
mod shard;
mod store;
mod streams;
mod sums;
mod tally;
#[cfg(test)]
mod testing;
mod value;
mod workers;

pub use campaign::Campaign;
pub use description::{Caveat, Parameter};
pub use error::Error;
pub use estimates::Estimates;
pub use event::Event;
pub use groups::Group;
pub use model::{Model, Samples, Sampling, Stream};
pub use queue::Progress;
pub use run::{Run, Series, SizeStatus, Source};
pub use session::Outcome;
pub use shard::Shard;
pub use store::{Loaded, Notice, is_saved_run, merge, replace_file, running_shards};
pub use value::Value;
