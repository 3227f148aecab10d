//! The usual methods, which are shown beside the result.

mod amplitudes;
mod compare;
mod differential;

pub(crate) use amplitudes::amplitudes;
pub(crate) use compare::comparisons;
pub use differential::DifferentialDimension;
