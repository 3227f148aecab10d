//! The critical point, ν and the other exponents, from a [`Scan`] across a transition.

mod error;
mod options;
mod results;
mod scan;

pub use error::CriticalError;
pub use options::{Known, Options};
pub use results::{
    Advice, Collapse, CollapsedPoint, Crossing, Draw, Estimate, FunctionPoint, Goodness, Landmark,
    LandmarkKind, ObservableEstimate, Refit, RefitKind, Transition,
};
pub use scan::{MAX_ROWS, Noise, Row, Scan, ScanError};
