//! The output. Every number in it is finite.

mod analysis;
mod draws;
mod joint;
mod status;
mod survival;
mod together;
mod warning;

pub use analysis::{
    Analysis, Comparison, ComparisonKind, Estimate, Exponent, OtherMinimum, Residual, SampleNeed, WindowFit,
};
pub use draws::Draws;
pub use joint::{
    Check, Constant, FittedSlope, GrowthTest, JointFit, LogarithmTest, Measured, SeparateExponent,
};
pub use status::Status;
pub(crate) use survival::KeptSurvival;
pub use survival::{Survival, SurvivalExponent};
pub use together::{Agreement, Together};
pub(crate) use warning::list_sizes;
pub use warning::{Warning, WarningCode};
