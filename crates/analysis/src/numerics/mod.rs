//! Linear algebra, searches and distributions. Nothing here knows of sizes or exponents.

mod gram_schmidt;
mod householder;
mod mixture;
pub(crate) mod search;
pub(crate) mod statistics;
mod vector;
mod whitener;

pub(crate) use gram_schmidt::GramSchmidt;
pub(crate) use householder::LeastSquares;
pub(crate) use mixture::{Mixture, Normal};
#[cfg(test)]
pub(crate) use vector::levels;
pub(crate) use vector::{dot, exp_in_place};
pub(crate) use whitener::{Blocks, Whitener};
