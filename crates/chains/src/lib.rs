//! Means and covariances of Markov chains, in memory that does not grow with their length.
//!
//! A [`Sorter`] takes the rows of one system as they come. It tells the chains apart, drops their burn-in and
//! whatever comes twice, and bins the rest in a [`Pool`], which gives an [`Estimate`]. Independent rows need only
//! their [`Moments`], and their [`Runs`] if those serve several systems.
//!
//! ```
//! use scalefit_chains::{BurnIn, Fate, Row, Sorter};
//!
//! let mut sorter = Sorter::new(BurnIn::Samples(1), 0);
//! for values in [[9.0], [1.0], [2.0], [6.0]] {
//!     let row = Row { values: &values, ..Row::default() };
//!     if sorter.admit(&row) == Fate::Kept {
//!         sorter.add(&row, &values);
//!     }
//! }
//! let pool = sorter.finish().unwrap();
//! assert_eq!(pool.means(), [3.0]);
//! assert_eq!(pool.estimate(Clone::clone).unwrap().covariance[0], 7.0 / 3.0);
//! ```

mod binning;
mod clock;
mod copies;
mod equilibration;
mod estimate;
mod fingerprint;
mod independent;
mod pool;
mod record;
pub mod reweighting;
mod sorting;

pub use estimate::Estimate;
pub use fingerprint::fingerprint;
pub use independent::{Moments, Runs, covariance_between};
pub use pool::Pool;
pub use sorting::{BurnIn, Census, Fate, MAX_CHAINS, Row, Sorter, Turns};
