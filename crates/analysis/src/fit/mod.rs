//! The Bayesian fit of any [`Model`] of the means.
//!
//! Given its hyperparameters, a model is linear with normal noise and normal or flat priors, so its coefficients are
//! integrated out ([`Marginal`]). The hyperparameters are sampled ([`Posterior`]), so an interval pays for exactly
//! what the data leaves unknown.

mod consensus;
mod marginal;
mod model;
mod posterior;

pub(crate) use consensus::{Gaussian, combine};
pub(crate) use marginal::Marginal;
pub(crate) use model::{Model, Solution};
pub(crate) use posterior::{Effort, Posterior};
