//! The joint fit: every observable at every size as one sum of powers, carried on past the terms that can be seen.
//!
//! ```text
//! L_k(N) = c_k + A_k N^α1 (ln N/N0)^q (1 + Σ_μ a_μk (ξ/N)^ω_μ)
//! ```
//!
//! This is a model of the means ([`expansion`]). Its hyperparameters are the correction exponents ω and the scales
//! ([`prior`]), and what is unknown of the [`noise`]. Formulas with one more part are its [`rivals`].

mod columns;
mod draws;
mod expansion;
mod fast;
mod forecast;
mod formula;
mod found;
mod group;
mod noise;
mod outlier;
mod points;
mod preparation;
mod prior;
mod rivals;
mod sampling;
mod separate;
mod shared;
mod start;

use self::forecast::Forecast;
use self::formula::Formula;
pub(crate) use self::found::{Found, Term};
use self::noise::NoiseModel;
use self::preparation::prepare;
use self::rivals::Rivals;
use self::sampling::{Rigour, sample};
pub(crate) use self::shared::{Members, shared_draws};
use crate::data::Table;
use crate::status::OfFit;
use crate::{Options, Warning};

pub(crate) fn fit(table: &Table, options: &Options, warnings: &mut Vec<Warning>) -> Found {
    let (formula, seed) = (Formula::new(options), options.sampler_seed);
    let separate = separate::separate_exponents(table, &formula, seed);
    let points = prepare(table, &Vec::from_iter(0..table.columns.len()), &formula, warnings);
    let noise = NoiseModel::new(&points);
    let rigour = if separate.is_empty() { Rigour::Full } else { Rigour::Rough };
    let (posterior, rivals) =
        rayon::join(|| sample(&noise, &formula, seed, rigour), || Rivals::fit(&noise, &formula, seed));
    let mut found = Found::new(table, &points, &posterior, &rivals, (&formula, seed));
    found.if_fast =
        fast::if_fast(&noise, &posterior, &formula, seed).map(|(own, odds)| (found.widen(own), odds));
    if !table.is_exact() {
        found.forecast = Forecast::new(&points, &posterior);
        found.outlier = outlier::find(&points, &formula).filter(|_| separate.is_empty());
    }
    found.diagnostics.separate = separate;
    found
}

/// α1 of a single observable, with all that decides its status.
pub(crate) fn judge_leading(table: &Table) -> OfFit {
    let formula = Formula::default();
    let points = prepare(table, &[0], &formula, &mut Vec::new());
    let noise = NoiseModel::new(&points);
    let (posterior, rivals) =
        rayon::join(|| sample(&noise, &formula, 0, Rigour::Full), || Rivals::fit(&noise, &formula, 0));
    Found::new(table, &points, &posterior, &rivals, (&formula, 0)).diagnostics
}
