//! From inputs and options to results, as text, JSON or a report: all that a front end of scalefit needs.
//!
//! Nothing here prints, reads the environment or touches a signal. Messages name options as flags, and
//! [`with_keywords`] respells them.
//!
//! ```
//! use scalefit_results::{Input, Options, analyze};
//!
//! let row = |n: f64| format!("{n},{},{}\n", n.powf(1.5) + 3.0 * n, 2.0 * n.powf(1.5) - n);
//! let table = "N,A,B\n".to_owned() + &[4., 8., 16., 32., 64., 128., 256.].map(row).concat();
//! let mut options = Options::default();
//! options.min_size = Some(8.0);
//!
//! let results = analyze([Input::stream("table", table.as_bytes())], &options)?;
//! assert!((results.series()[0].exponents()[0].value - 1.5).abs() < 1e-4);
//! assert!(results.text().contains("α1") && results.json().contains("\"exponents\""));
//! assert!(results.report(None).html().contains("<svg"));
//! # Ok::<(), scalefit_results::Error>(())
//! ```
//!
//! [`analyze`] is [`Data::load`] and then [`Data::analyze`]. [`run`] first simulates a campaign, which a
//! [`Config`] may describe.

mod builtin;
mod campaign;
mod config;
mod data;
mod derived;
mod drawing;
mod error;
mod input;
mod json;
mod named;
pub mod options;
mod outputs;
mod printable;
mod report;
mod results;
mod saved;
mod selected;
mod spelling;
mod text;
mod warning;
pub mod words;

pub use builtin::BuiltIn;
pub use campaign::run;
pub use config::Config;
pub use data::{Data, Export, ExportFormat};
pub use drawing::{Drawing, DrawingOptions};
pub use error::{Error, ErrorKind};
pub use input::Input;
pub use options::Options;
pub use outputs::Outputs;
pub use printable::printable;
pub use results::{Refusal, Results, SeriesResult, analyze};
pub use saved::{RunStatus, datasets, file_warnings};
pub use spelling::with_keywords;
pub use warning::Warning;
pub use {
    scalefit_analysis as analysis, scalefit_engine as engine, scalefit_report as reports,
    scalefit_tables as tables,
};

/// What results say that they were made by.
const PROGRAM: &str = concat!("scalefit ", env!("CARGO_PKG_VERSION"));
