//! Scaling exponents from finite-size Monte-Carlo data.

mod commands;

#[doc(hidden)]
pub use commands::main;
