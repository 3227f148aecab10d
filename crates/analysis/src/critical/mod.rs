//! The critical point, ν and the other exponents, from a [`Scan`] across a transition.
//!
//! [`locate`] fits the scaling form with its corrections integrated out, and needs no starting values. It checks the
//! fit against the crossings of the curves, and against fits of less data.
//!
//! ```
//! use scalefit_analysis::critical::{Noise, Options, Row, Scan, locate};
//!
//! // A ratio with a critical point at 2, ν = 1, and a correction that moves its crossings.
//! let ratio = |size: f64, t: f64| ((t - 2.0) * size).tanh() + 0.2 / size;
//! let grid = |size: f64| (0..9).map(move |i| (size, 1.96 + 0.01 * f64::from(i)));
//! let points = [8.0, 16.0, 32.0].into_iter().flat_map(grid);
//! let rows: Vec<Row> = points.map(|(size, t)| Row::new(size, t, vec![ratio(size, t)])).collect();
//! let noise = Noise::Errors(vec![vec![0.002]; rows.len()]);
//! let scan = Scan::new("example", ["L", "T"], vec!["R".into()], rows, noise)?;
//!
//! let mut options = Options::default();
//! options.dimensionless = vec!["R".into()];
//! let [low, high] = locate(&scan, &options)?.critical_point.ok_or("no transition")?.interval;
//! assert!(low < 2.0 && 2.0 < high && high - low < 0.01);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod advice;
mod collapse;
mod curve;
mod curves;
mod error;
mod fitting;
mod kernel;
mod landmarks;
mod model;
mod nodes;
mod notes;
mod options;
mod pipeline;
mod polynomial;
mod prior;
mod results;
mod reweighting;
mod scan;
mod scatter;
mod status;
mod together;
mod window;

pub use curves::MAX_FITTED_OBSERVABLES;
pub use error::CriticalError;
pub use options::{Known, Options};
pub use pipeline::{locate, locate_with_progress};
pub use results::{
    Advice, Collapse, CollapsedPoint, Crossing, Draw, Estimate, FunctionPoint, Goodness, Landmark,
    LandmarkKind, ObservableEstimate, Refit, RefitKind, Transition,
};
pub use reweighting::Reweighting;
pub use scan::{MAX_ROWS, Noise, Row, Scan, ScanError};
pub use together::{Share, Together, locate_together};

/// The least and the greatest of some numbers; infinite and reversed if there are none.
fn span(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values
        .into_iter()
        .fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)])
}
