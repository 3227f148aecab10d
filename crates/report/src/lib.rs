//! Figures, and a report that shows whether to believe an analysis.
//!
//! The report is one HTML file that needs no network and no system fonts. Each of its figures is also an SVG
//! with its numbers as CSV.
//!
//! ```
//! use scalefit_analysis::{Dataset, Options, Uncertainty, analyze};
//! use scalefit_report::{Report, Series};
//!
//! let sizes: Vec<f64> = (3..12).map(|power| 2f64.powi(power)).collect();
//! let means = sizes.iter().map(|n| vec![n.powf(1.5) + n.sqrt() + 1.0, n.powf(1.5) - 2.0 * n.sqrt()]).collect();
//! let data = Dataset::new("walks", vec!["A".into(), "B".into()], sizes, means, Uncertainty::Exact)?;
//! let options = Options::default();
//! let analysis = analyze(&data, &options)?;
//!
//! let report = Report::new(&[Series::new(&data).analysed(&analysis, &options)]).fact("Seed", "1");
//! assert!(report.html().contains("<svg"));
//! assert!(report.figures().any(|figure| figure.name() == "scan" && figure.csv().starts_with("curve,d,")));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod critical;
mod figures;
mod font;
mod markup;
mod number;
mod page;
mod picture;
mod plot;
#[doc(hidden)]
pub mod rounding;
mod series;
mod summary;
mod tables;
#[cfg(test)]
mod tests;
#[doc(hidden)]
pub mod wording;

pub use critical::ScanSeries;
pub use figures::{Figure, FigureAxis, FigureCurve};
pub use page::Report;
pub use picture::{Picture, Terrain};
pub use series::Series;
