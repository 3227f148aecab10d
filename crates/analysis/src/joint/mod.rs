//! The joint fit: every observable at every size as one sum of powers, carried on past the terms that can be seen.
//!
//! ```text
//! L_k(N) = c_k + A_k N^α1 (ln N/N0)^q (1 + Σ_μ a_μk (ξ/N)^ω_μ)
//! ```
//!
//! This is a model of the means ([`expansion`]). Its hyperparameters are the correction exponents ω and the scales
//! ([`prior`]), and what is unknown of the [`noise`].

mod draws;
mod expansion;
mod forecast;
mod formula;
mod found;
mod noise;
mod points;
mod preparation;
mod prior;
mod sampling;
mod separate;
mod start;

use self::expansion::State;
use self::formula::Formula;
pub(crate) use self::found::{Found, Term};
use self::noise::NoiseModel;
use self::preparation::prepare;
use self::prior::Prior;
use self::sampling::{PRIORS, full_effort, measure, sample};
use crate::data::Table;
use crate::fit::Effort;
use crate::numerics::Normal;
use crate::{LogPrefactor, LogarithmTest, Measured, Options, Warning};

pub(crate) fn fit(table: &Table, options: &Options, warnings: &mut Vec<Warning>) -> Found {
    let (formula, seed) = (Formula::new(options), options.sampler_seed);
    let separate = separate::separate_exponents(table, &formula, seed);
    let points = prepare(table, &Vec::from_iter(0..table.columns.len()), &formula, warnings);
    let noise = NoiseModel::new(&points);
    let effort = if separate.is_empty() { full_effort(&noise, &formula) } else { Effort::LIGHT };
    let (posterior, with_logarithm) = rayon::join(
        || sample(&noise, &PRIORS, &formula, seed, effort),
        || with_logarithm(&noise, &formula, seed),
    );
    let logarithm = with_logarithm.map(|(log_evidence, exponent, power)| LogarithmTest {
        odds: (log_evidence - posterior.log_evidence()).exp().min(1e100),
        exponent,
        power,
    });
    Found::new(table, &points, &posterior, (&formula, seed), separate, logarithm)
}

/// α1 alone, without the checks. `None` if no sum of powers comes near the data.
pub(crate) fn leading_exponent(table: &Table) -> Option<Measured> {
    let formula = Formula::default();
    let points = prepare(table, &[0], &formula, &mut Vec::new());
    let noise = NoiseModel::new(&points);
    let posterior = sample(&noise, &PRIORS, &formula, 0, full_effort(&noise, &formula));
    (posterior.mean(|state| f64::from(state.has_converged)) > 0.5)
        .then(|| measure(&posterior, |state| state.exponent))
}

/// The log-evidence for a free logarithm, with the α1 and q that it gives.
fn with_logarithm(noise: &NoiseModel, formula: &Formula, seed: u64) -> Option<(f64, f64, f64)> {
    if formula.log != LogPrefactor::None || formula.leading.is_some() {
        return None;
    }
    let formula = Formula { log: LogPrefactor::Free, ..formula.clone() };
    let posterior = sample(noise, &[Prior::SPARSE], &formula, seed, Effort::LIGHT);
    let median = |of: fn(&State) -> Normal| posterior.mixture(of).quantile(0.5);
    Some((posterior.log_evidence(), median(|state| state.exponent), median(|state| state.log_power)))
}
