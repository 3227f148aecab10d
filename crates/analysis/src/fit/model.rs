//! What a model of the means tells the marginal likelihood.

use std::sync::Arc;

use crate::data::Row;
use crate::numerics::{LeastSquares, Whitener};
use crate::smc::{Coordinates, Random};

/// The linear problem of one state, solved.
pub(crate) struct Solution<'a> {
    pub problem: &'a LeastSquares,
    /// The likeliest coefficient of each column.
    pub coefficients: &'a [f64],
    /// The least sum of squares of the whitened residuals and priors.
    pub chi_square: f64,
}

/// Means as a sum of columns, plus noise. A model that is not quite linear in some coefficients gives the
/// derivatives by them as columns, and is iterated.
pub(crate) trait Model: Clone + Send + Sync {
    /// The hyperparameters, and what the model keeps of the fit for them.
    type State: Clone + Send + Sync;

    fn rows(&self) -> &[Row];

    fn columns(&self) -> usize;

    /// The column before which a row is zero. Zeros cost nothing if the first rows have the most.
    fn first_column(&self, _row: &Row) -> usize {
        0
    }

    /// Draws the hyperparameters, always from the same number of coordinates. An iteration may start from `near`.
    fn state(&self, coordinates: &mut Coordinates, near: Option<&Self::State>) -> Self::State;

    /// The covariance of the rows about the sum of the columns, or `None` if that is not positive definite.
    fn whitener(&mut self, state: &Self::State) -> Option<Arc<Whitener>>;

    /// Writes the rows of the data and of the priors into a cleared problem. Returns the logarithm of the
    /// determinant of those priors' rows, plus that of any factor by which the data was scaled.
    fn fill(&mut self, state: &Self::State, problem: &mut LeastSquares) -> f64;

    /// Takes in a solution, and tells whether another iteration would change nothing that matters.
    fn update(&self, state: &mut Self::State, solution: &Solution) -> bool;

    /// Takes in the last solution. Returns the logarithm of any prior on it that is not normal, which is at most 0.
    fn finish(&self, _state: &mut Self::State, _solution: &Solution) -> f64 {
        0.0
    }

    /// How much more often than its posterior says a state is to be sampled. It is weighed down again by as much.
    fn oversampling(_state: &Self::State) -> f64 {
        1.0
    }

    /// See [`Likelihood::jump`](crate::smc::Likelihood::jump).
    fn jump(&self, _point: &mut [f64], _random: &mut Random) -> Option<f64> {
        None
    }
}
