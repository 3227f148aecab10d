//! What to fit, and how.

mod assumptions;
mod checks;
mod choices;

pub use assumptions::{KnownGap, LogPrefactor};
pub use choices::{Method, Options, SizeFilter, WindowRule};
