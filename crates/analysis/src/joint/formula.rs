//! Which terms the expansion has, and which of them are known.

use crate::{KnownGap, LogPrefactor, Options};

#[derive(Clone, Debug, Default)]
pub(super) struct Formula {
    /// α1, where it is known.
    pub leading: Option<f64>,
    /// The first correction exponents, where they are known.
    pub corrections: Vec<KnownGap>,
    /// A lower bound on the first, where none is known.
    pub corrections_above: Option<f64>,
    pub constant: bool,
    pub log: LogPrefactor,
    /// 1/ν, where the data may lie off the critical point.
    pub off_critical: Option<f64>,
    /// Whether a term grows over the leading one, with an unknown power.
    pub has_growing_term: bool,
    /// Whether the user vouches that the sizes share no samples.
    pub independent_sizes: bool,
    /// Where each observable is a series of its own: whether it has its own α1, and its own ω.
    pub has_own_exponents: bool,
    pub has_own_corrections: bool,
    /// Whether all observables have one and the same constant.
    pub has_common_constant: bool,
}

impl Formula {
    pub fn new(options: &Options) -> Self {
        let Options { leading, corrections_above, constant, log, off_critical, independent_sizes, .. } =
            *options;
        Self {
            leading,
            corrections: options.corrections.clone(),
            corrections_above,
            constant,
            log,
            off_critical,

            independent_sizes,
            ..Self::default()
        }
    }

    /// The least that the first correction exponent can be, as far as the user has said.
    pub fn least_omega(&self) -> Option<f64> {
        self.corrections.first().map(|known| known.value).or(self.corrections_above)
    }

    /// Whether the observables tend to limits, or at least have terms that do not depend on the size.
    pub fn has_limits(&self) -> bool {
        self.constant || (self.leading == Some(0.0) && self.log == LogPrefactor::None)
    }

    pub fn growing_terms(&self) -> usize {
        2 * (usize::from(self.off_critical.is_some()) + usize::from(self.has_growing_term))
    }
}
