//! Reads finite-size data as people and their programs save it, and writes it so that nothing is lost.
//!
//! [`read`] takes text tables in any common dialect, logs, NumPy arrays, JSON, gzip and a [`Frame`] in memory.
//! They may hold means with errors, exact values, or raw samples, which are streamed and binned. Whatever it
//! leaves out or infers, it says. [`read_scans`] takes the same with a control parameter.
//!
//! Inside, `formats` turns bytes into rows, `schema` gives each column a role, and `assemble` makes series of them.
//!
//! ```
//! use scalefit_tables::{Input, ReadOptions, read};
//!
//! let file = "# L  mass       hull\n 16  78.74(1)  38.66 +- 0.01\n 32  243.70(3)  1.0840D+02 +- 0.03\n";
//! let tables = read(vec![Input::stream("clusters.dat", file.as_bytes())], &ReadOptions::default())?;
//! let data = &tables.series[0].dataset;
//! assert_eq!(data.sizes(), [16.0, 32.0]);
//! assert_eq!(data.means()[1], [243.7, 108.4]);
//! assert_eq!(data.errors().unwrap()[1], [0.03, 0.03]);
//! # Ok::<(), scalefit_tables::Error>(())
//! ```

mod assemble;
mod derivation;
mod error;
mod export;
mod formats;
mod limits;
mod names;
mod number;
mod options;
mod point;
mod potential;
mod schema;
mod skip;
mod summary;
mod table;

pub use assemble::{Formulas, read, read_scans};
pub use error::Error;
pub use export::{to_csv, to_json};
pub use formats::{Column, Fingerprint, Frame, Input, decode, fingerprinted};
pub use names::parameters_in;
pub use number::DecimalMark;
pub use options::{ReadOptions, Resampling};
pub use skip::Skip;
pub use table::{Caution, Chain, ScanTable, Table, Tables};
