//! Scaling exponents from finite-size Monte-Carlo data.

mod commands;
mod inputs;
mod options;
mod output;

#[doc(hidden)]
pub use commands::main;
