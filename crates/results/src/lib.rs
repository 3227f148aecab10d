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
//! [`Config`] may describe. [`critical`], which is [`Scans::load`] and then [`Scans::locate`], finds a critical point.

mod campaign;
mod config;
mod critical;
mod data;
mod error;
mod estimates;
mod json;
mod latex;
mod listing;
pub mod options;
mod outputs;
mod publication;
mod quote;
mod report;
mod results;
mod series;
mod share;
mod spelling;
mod status;
mod text;
mod warning;
pub mod words;

pub use campaign::run;
pub use config::{BuiltIn, Config, Drawing, DrawingOptions};
pub use critical::{CriticalResults, critical};
pub use data::{Data, ExportFormat, Input, Scans, datasets, file_warnings};
pub use error::{Error, ErrorKind};
pub use options::Options;
pub use outputs::{Export, Outputs};
pub use quote::Quoted;
pub use results::{Finding, Refusal, Results, analyze};
pub use series::{ScanResult, SeriesResult};
pub use share::Shared;
pub use spelling::with_keywords;
pub use status::RunStatus;
pub use warning::{Warning, printable};
pub use {
    scalefit_analysis as analysis, scalefit_engine as engine, scalefit_report as reports,
    scalefit_tables as tables,
};

/// What results say that they were made by.
const PROGRAM: &str = concat!("scalefit ", env!("CARGO_PKG_VERSION"));
