//! What to fit, and how.

mod assumptions;
mod checks;
mod choices;
mod share;

pub use assumptions::{KnownGap, LogPrefactor};
pub use choices::{Method, Options, SizeFilter, WindowRule};
pub use share::Share;
