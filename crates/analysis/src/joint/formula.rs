//! Which terms the expansion has, and which of them are known.

use crate::{KnownGap, LogPrefactor, Options};

#[derive(Clone, Debug, Default)]
pub(super) struct Formula {
    /// α1, where it is known.
    pub leading: Option<f64>,
    /// The first correction exponents, where they are known.
    pub corrections: Vec<KnownGap>,
    pub constant: bool,
    pub log: LogPrefactor,
}

impl Formula {
    pub fn new(options: &Options) -> Self {
        let Options { leading, constant, log, .. } = *options;
        Self { leading, corrections: options.corrections.clone(), constant, log }
    }
}
