//! Formulas with a part that the fit's own lacks. Where the data prefers one, the fit is in doubt.

use rayon::prelude::*;

use super::expansion::State;
use super::formula::Formula;
use super::noise::NoiseModel;
use super::prior::Prior;
use super::sampling::{Fitted, glance, median};
use crate::{GrowthTest, LogPrefactor, LogarithmTest};

#[derive(Clone, Copy, PartialEq)]
enum Rival {
    Logarithm,
    GrowingTerm,
    /// A first correction below the user's bound.
    SlowerCorrection,
}

/// What the data makes of a rival.
struct Trial {
    rival: Rival,
    log_evidence: f64,
    exponent: f64,
    /// The power of its own part.
    power: f64,
}

impl Rival {
    const ALL: [Self; 3] = [Self::Logarithm, Self::GrowingTerm, Self::SlowerCorrection];

    /// `None` where the formula leaves no room for the rival.
    fn model(self, formula: &Formula) -> Option<(Formula, Prior)> {
        let (formula, sparse) = (formula.clone(), Prior::SPARSE.above(formula.corrections_above));
        match self {
            Self::Logarithm => (formula.log == LogPrefactor::None && formula.leading.is_none())
                .then_some((Formula { log: LogPrefactor::Free, ..formula }, sparse)),
            Self::GrowingTerm => Some((Formula { has_growing_term: true, ..formula }, sparse)),
            Self::SlowerCorrection => {
                let first_omega = [Prior::SPARSE.first_omega[0], sparse.first_omega[0]];
                (first_omega[0] < first_omega[1]).then_some((formula, Prior { first_omega, ..sparse }))
            }
        }
    }

    fn fit(self, noise: &NoiseModel, formula: &Formula, seed: u64) -> Option<Trial> {
        let (formula, prior) = self.model(formula)?;
        let power = |state: &State| match self {
            Self::Logarithm => state.log_power.mean,
            Self::GrowingTerm => -state.hyper.omegas[prior.terms(&formula) + formula.growing_terms() - 2],
            Self::SlowerCorrection => state.hyper.omegas[0],
        };
        let posterior = glance(noise, prior, &formula, seed);
        Some(Trial {
            rival: self,
            log_evidence: posterior.log_evidences[0],
            exponent: posterior.mixture(|state| state.exponent).quantile(0.5),
            power: median(&posterior, power),
        })
    }
}

pub(super) struct Rivals(Vec<Trial>);

impl Rivals {
    pub fn fit(noise: &NoiseModel, formula: &Formula, seed: u64) -> Self {
        Self(Rival::ALL.par_iter().filter_map(|rival| rival.fit(noise, formula, seed)).collect())
    }

    /// A rival's odds over the likelier of the sparse and the dense prior, its α1, and its power.
    fn against(&self, rival: Rival, posterior: &Fitted) -> Option<[f64; 3]> {
        let trial = self.0.iter().find(|trial| trial.rival == rival)?;
        let best = posterior.log_evidences.iter().take(2).copied().fold(f64::MIN, f64::max);
        Some([(trial.log_evidence - best).exp().min(1e100), trial.exponent, trial.power])
    }

    pub fn logarithm(&self, posterior: &Fitted) -> Option<LogarithmTest> {
        self.against(Rival::Logarithm, posterior).map(|[odds, exponent, power]| LogarithmTest {
            odds,
            exponent,
            power,
        })
    }

    pub fn growth(&self, posterior: &Fitted) -> Option<GrowthTest> {
        self.against(Rival::GrowingTerm, posterior).map(|[odds, exponent, power]| GrowthTest {
            odds,
            exponent,
            power,
        })
    }

    pub fn slower_odds(&self, posterior: &Fitted) -> Option<f64> {
        self.against(Rival::SlowerCorrection, posterior).map(|[odds, ..]| odds)
    }
}
