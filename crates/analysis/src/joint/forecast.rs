//! How the interval of α1 narrows with more samples.
//!
//! The standard error of α1 does not depend on the means, so it is known before they are measured.

use super::expansion::{Expansion, State};
use super::noise::NoiseModel;
use super::points::Points;
use super::sampling::Fitted;
use crate::fit::Marginal;

/// The multiples of the samples for which the interval is foreseen are the powers of 4 up to this one.
const QUADRUPLINGS: i32 = 10;
const STATES: usize = 24;

/// The standard error of α1 with 1, 4, 16, … times the samples.
#[derive(Default)]
pub(crate) struct Forecast(Vec<f64>);

impl Forecast {
    pub(super) fn new(points: &Points, posterior: &Fitted) -> Self {
        let mut states = Vec::new();
        posterior.revisit(STATES, |likelihood, state| states.push((likelihood.model.clone(), state.clone())));
        let error = |quadruplings: i32| {
            let mut finer = points.clone();
            finer.inflate(0.25f64.powi(quadruplings));
            let noise = NoiseModel::new(&finer);
            let log_error = |(model, state): &(Expansion, State)| {
                let mut likelihood = Marginal::new(Expansion::new(&noise, model.prior, model.formula));
                let solved = likelihood.linearise(state).zip(model.columns.exponent);
                solved
                    .map_or(state.exponent, |(solution, column)| solution.problem.marginal(column))
                    .sigma
                    .ln()
            };
            (states.iter().map(log_error).sum::<f64>() / states.len() as f64).exp()
        };
        Self((0..=QUADRUPLINGS).map(error).collect())
    }

    /// The share of the half-width that remains with `factor` times the samples.
    pub fn narrowing(&self, factor: f64) -> f64 {
        let place = factor.log(4.0).clamp(0.0, f64::from(QUADRUPLINGS) - 1e-9);
        let [below, above] = [0, 1].map(|next| self.0[place as usize + next]);
        below * (above / below).powf(place.fract()) / self.0[0]
    }
}
