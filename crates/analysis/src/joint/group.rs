//! Series that come from the same samples, as one model: an expansion for each, and one covariance for them all.

use std::sync::Arc;

use super::expansion::{Expansion, State};
use crate::data::Row;
use crate::fit::{Model, Solution};
use crate::numerics::{LeastSquares, Whitener};
use crate::smc::{Coordinates, Random};

/// What they have in common follows from their formula.
#[derive(Clone)]
pub(super) struct Group<'a>(pub Vec<Expansion<'a>>);

impl Model for Group<'_> {
    type State = Vec<State>;

    fn rows(&self) -> &[Row] {
        self.0[0].rows()
    }

    fn columns(&self) -> usize {
        self.0[0].columns()
    }

    fn first_column(&self, row: &Row) -> usize {
        self.0[0].first_column(row)
    }

    fn state(&self, coordinates: &mut Coordinates, near: Option<&Vec<State>>) -> Vec<State> {
        let mut states: Vec<State> = Vec::with_capacity(self.0.len());
        for (index, own) in self.0.iter().enumerate() {
            let hyper = own.prior.draw(
                own.points,
                own.formula,
                coordinates,
                states.first().map(|first| &first.hyper),
            );
            states.push(own.start(hyper, near.map(|near| &near[index])));
        }
        states
    }

    fn whitener(&mut self, states: &Vec<State>) -> Option<Arc<Whitener>> {
        self.0[0].whitener(&states[0])
    }

    fn fill(&mut self, states: &Vec<State>, problem: &mut LeastSquares) -> f64 {
        self.0.iter_mut().zip(states).map(|(own, state)| own.fill(state, problem)).sum()
    }

    fn update(&self, states: &mut Vec<State>, solution: &Solution) -> bool {
        let mut has_converged = true;
        self.0.iter().zip(states).for_each(|(own, state)| has_converged &= own.update(state, solution));
        has_converged
    }

    fn finish(&self, states: &mut Vec<State>, solution: &Solution) -> f64 {
        self.0.iter().zip(states).map(|(own, state)| own.finish(state, solution)).sum()
    }

    fn oversampling(states: &Vec<State>) -> f64 {
        Expansion::oversampling(&states[0])
    }

    fn jump(&self, point: &mut [f64], random: &mut Random) -> Option<f64> {
        self.0[0].jump(point, random)
    }
}
