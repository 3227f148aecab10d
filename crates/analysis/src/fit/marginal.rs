//! The likelihood of a model's hyperparameters, with its coefficients integrated out.

use super::model::{Model, Solution};
use crate::numerics::{LeastSquares, Whitener};
use crate::smc::{Coordinates, Likelihood, Random};

const MAX_ITERATIONS: usize = 10;
/// What an iteration that has not converged loses in log-likelihood.
const UNCONVERGED: f64 = 10.0;
/// What further iterations may still gain. The first mostly overstates the likelihood, as a long step along a
/// derivative lends the fit a term that the model lacks.
const LATER_GAIN: f64 = 2.0;
/// The log-likelihood of a state that cannot be fitted. It is finite, so that a sampler can start from such states.
const IMPOSSIBLE: f64 = -1e30;

pub(crate) struct Marginal<M> {
    pub model: M,
    problem: LeastSquares,
    coefficients: Vec<f64>,
    chi_square: f64,
}

impl<M: Model> Marginal<M> {
    pub fn new(model: M) -> Self {
        let problem =
            LeastSquares::new(model.columns(), model.rows().iter().map(|row| model.first_column(row)));
        Self { coefficients: vec![0.0; model.columns()], model, problem, chi_square: 0.0 }
    }

    /// The problem that was solved last.
    pub fn solution(&self) -> Solution<'_> {
        Solution { problem: &self.problem, coefficients: &self.coefficients, chi_square: self.chi_square }
    }

    /// Iterates from `state`, and returns the logarithm of the marginal likelihood.
    pub fn solve(&mut self, state: &mut M::State) -> f64 {
        self.solve_unless_below(IMPOSSIBLE, state)
    }

    /// The problem as linearised at `state`, which stays as it is.
    pub fn linearise(&mut self, state: &M::State) -> Option<Solution<'_>> {
        let noise = self.model.whitener(state)?;
        self.reduce(state, &noise);
        Some(self.solution())
    }

    fn solve_unless_below(&mut self, threshold: f64, state: &mut M::State) -> f64 {
        let Some(noise) = self.model.whitener(state) else { return IMPOSSIBLE };
        let (mut log_likelihood, mut has_converged) = (IMPOSSIBLE, false);
        for _ in 0..MAX_ITERATIONS {
            log_likelihood = self.reduce(state, &noise);
            has_converged = self.model.update(state, &self.solution());
            if has_converged || log_likelihood + M::oversampling(state).ln() + LATER_GAIN < threshold {
                break;
            }
        }
        log_likelihood +=
            self.model.finish(state, &self.solution()) - if has_converged { 0.0 } else { UNCONVERGED };
        if log_likelihood.is_finite() { log_likelihood } else { IMPOSSIBLE }
    }

    fn reduce(&mut self, state: &M::State, noise: &Whitener) -> f64 {
        self.problem.clear();
        let log_prior = self.model.fill(state, &mut self.problem);
        self.chi_square = self.problem.reduce(noise);
        self.problem.solve(&mut self.coefficients, || 0.0);
        log_prior - noise.log_determinant - self.problem.log_determinant() - self.chi_square / 2.0
    }

    /// The log-likelihood and the state at a point, exact if it exceeds `threshold`.
    pub fn at(&mut self, point: &[f64], near: Option<&M::State>, threshold: f64) -> (f64, M::State) {
        let mut state = self.model.state(&mut Coordinates::new(point), near);
        let log_likelihood = self.solve_unless_below(threshold, &mut state);
        if log_likelihood == IMPOSSIBLE {
            // No number that has overflowed may be handed on to a neighbour.
            state = self.model.state(&mut Coordinates::new(point), None);
        }
        (log_likelihood, state)
    }
}

impl<M: Model> Likelihood for Marginal<M> {
    type State = M::State;

    fn dimensions(&self) -> usize {
        let mut coordinates = Coordinates::new(&[]);
        self.model.state(&mut coordinates, None);
        coordinates.taken
    }

    fn above(&mut self, threshold: f64, point: &[f64], near: Option<&M::State>) -> Option<(f64, M::State)> {
        let (log_likelihood, state) = self.at(point, near, threshold);
        let log_target = log_likelihood + M::oversampling(&state).ln();
        (log_target > threshold).then_some((log_target, state))
    }

    fn jump(&self, point: &mut [f64], random: &mut Random) -> Option<f64> {
        self.model.jump(point, random)
    }
}
