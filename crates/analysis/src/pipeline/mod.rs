//! The steps of an analysis, in order.

mod exponents;
mod series;
mod survival;
mod together;

pub use series::analyze;
pub use together::analyze_together;
