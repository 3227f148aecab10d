//! The output. Every number in it is finite.

mod analysis;
mod joint;
mod survival;
mod warning;

pub use analysis::{
    Analysis, Comparison, ComparisonKind, Estimate, Exponent, OtherMinimum, Residual, SampleNeed, Status,
    WindowFit,
};
pub use joint::{Check, Constant, FittedSlope, JointFit, LogarithmTest, Measured, SeparateExponent};
pub(crate) use survival::KeptSurvival;
pub use survival::{Survival, SurvivalExponent};
pub(crate) use warning::list_sizes;
pub use warning::{Warning, WarningCode};
