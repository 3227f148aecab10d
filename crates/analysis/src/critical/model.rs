//! The scaling form as a [`Model`] of the nodes, and what its fit predicts elsewhere.

use std::ops::Range;
use std::sync::Arc;

use fearless_simd::Level;

use super::curves::{Form, MAX_FITTED_OBSERVABLES};
use super::kernel::Kernel;
use super::nodes::{Node, Nodes};
use super::prior::{Hyperparameters, Prior};
use crate::data::Row;
use crate::fit::{Marginal, Model, Solution};
use crate::numerics::{Blocks, LeastSquares, Normal, Whitener, dot};
use crate::smc::Coordinates;

/// This share of each prior variance is added to it, which is well above the rounding of the factorisation.
const JITTER: f64 = 1e-13;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub at: Hyperparameters,
    /// Each observable's power, or its critical value on the fitted scale.
    pub results: [Normal; MAX_FITTED_OBSERVABLES],
}

#[derive(Clone)]
pub(super) struct ScalingForm {
    pub prior: Arc<Prior>,
    pub data: Arc<Nodes>,
    rows: Arc<[Row]>,
    /// The nodes of each observable, and its first column.
    parts: Vec<(Range<usize>, usize)>,
    columns: usize,
    kernel: Kernel,
    whitener: Arc<Whitener>,
    level: Level,
}

impl ScalingForm {
    pub fn new(prior: Prior, data: Nodes) -> Self {
        let first = |k: usize| data.nodes.partition_point(|node| node.observable < k);
        let (mut parts, mut columns) = (Vec::new(), 0);
        for (k, &form) in prior.forms.iter().enumerate() {
            parts.push((first(k)..first(k + 1), columns));
            columns += if form == Form::Logarithm { 2 } else { 1 };
        }
        let is_apart = |nodes: &Range<usize>| {
            nodes.clone().all(|a| data.noise[a][nodes.end - a..].iter().all(|&c| c == 0.0))
        };
        let blocks: Blocks = match parts.iter().all(|(nodes, _)| is_apart(nodes)) {
            true => parts.iter().map(|(nodes, _)| nodes.clone().collect()).collect(),
            false => Arc::new([(0..data.nodes.len()).collect()]),
        };
        let row =
            |node: &Node| Row { series: 0, size: node.size, control: node.x, observable: node.observable };
        Self {
            rows: data.nodes.iter().map(row).collect(),
            prior: Arc::new(prior),
            data: Arc::new(data),
            parts,
            columns,
            kernel: Kernel::default(),
            whitener: Arc::new(Whitener::new(blocks)),
            level: Level::new(),
        }
    }

    /// The column whose coefficient is an observable's power or critical value, unless its power is sampled.
    pub fn result_column(&self, observable: usize) -> Option<usize> {
        match self.prior.forms[observable] {
            Form::Dimensionless => Some(self.parts[observable].1),
            Form::Logarithm => Some(self.parts[observable].1 + 1),
            Form::Signed => None,
        }
    }

    /// Writes a node's entries in the linear columns, into a row of zeros.
    pub fn write_columns(&self, at: &Hyperparameters, node: &Node, row: &mut [f64]) {
        let (first, size) = (self.parts[node.observable].1, node.size / self.prior.largest_size);
        match self.prior.forms[node.observable] {
            Form::Dimensionless => row[first] = 1.0,
            Form::Logarithm => (row[first], row[first + 1]) = (1.0, size.ln()),
            Form::Signed => row[first] = size.powf(at.shapes[node.observable].power),
        }
    }
}

impl Model for ScalingForm {
    type State = State;

    fn rows(&self) -> &[Row] {
        &self.rows
    }

    fn columns(&self) -> usize {
        self.columns
    }

    fn state(&self, coordinates: &mut Coordinates, _near: Option<&State>) -> State {
        State { at: self.prior.at(coordinates), results: Default::default() }
    }

    fn whitener(&mut self, State { at, .. }: &State) -> Option<Arc<Whitener>> {
        let Nodes { nodes, noise } = &*self.data;
        self.kernel.set(&self.prior, at, nodes.iter());
        let scale = at.error_scale * at.error_scale;
        let is_positive = Arc::make_mut(&mut self.whitener).factor(|rows, entries| {
            let (i, node) = (rows[0], &nodes[rows[0]]);
            self.kernel.covariances(self.level, i, i..self.parts[node.observable].0.end, entries);
            entries[0] +=
                JITTER * entries[0] + self.prior.discrepancy(at, node.observable, node.size).powi(2);
            entries.iter_mut().zip(&noise[i]).for_each(|(entry, noise)| *entry += scale * noise);
            if node.shared_error > 0.0 {
                let curve = nodes[i..]
                    .iter()
                    .take_while(|other| (other.observable, other.size) == (node.observable, node.size));
                for ((entry, other), place) in entries.iter_mut().zip(curve).zip(&self.kernel.places[i..]) {
                    let distance = (place - self.kernel.places[i]) / at.shared_length;
                    let correlation = (1.0 - at.unshared) * (-distance * distance).exp();
                    *entry += scale * node.shared_error * other.shared_error * correlation;
                }
                entries[0] += scale * at.unshared * node.shared_error * node.shared_error;
            }
        });
        is_positive.then(|| self.whitener.clone())
    }

    fn fill(&mut self, state: &State, problem: &mut LeastSquares) -> f64 {
        for (i, node) in self.data.nodes.iter().enumerate() {
            let row = problem.data_row(i);
            self.write_columns(&state.at, node, row);
            row[self.columns] = node.y;
        }
        // A column that depends on a sampled power needs a proper prior; the observable is scaled to about 1.
        for (&(_, column), _) in
            self.parts.iter().zip(&self.prior.forms).filter(|(_, form)| **form == Form::Signed)
        {
            problem.prior_row(column)[column] = 1.0;
        }
        state.at.log_weight
    }

    fn update(&self, state: &mut State, solution: &Solution) -> bool {
        for k in 0..self.parts.len() {
            let sampled = Normal::exactly(state.at.shapes[k].power);
            state.results[k] =
                self.result_column(k).map_or(sampled, |column| solution.problem.marginal(column));
        }
        true
    }
}

/// The likeliest scaling functions for one set of hyperparameters.
pub(super) struct Prediction {
    pub form: ScalingForm,
    pub state: State,
    coefficients: Vec<f64>,
    /// The residuals from the columns, times the inverse of the covariance.
    weights: Vec<f64>,
}

impl Prediction {
    pub fn new(form: &ScalingForm, mut state: State) -> Option<Self> {
        let mut marginal = Marginal::new(form.clone());
        let whitener = marginal.model.whitener(&state)?;
        marginal.solve(&mut state);
        let coefficients = marginal.solution().coefficients.to_vec();
        let mut prediction = Self { form: form.clone(), state, coefficients, weights: Vec::new() };
        let nodes = &form.data.nodes;
        let residuals =
            whitener.whitened(nodes.iter().map(|node| node.y - prediction.columns(node)).collect());
        let unit = |i: usize| (0..nodes.len()).map(|j| f64::from(i == j)).collect();
        prediction.weights = (0..nodes.len()).map(|i| dot(&whitener.whitened(unit(i)), &residuals)).collect();
        prediction.weights.iter().all(|weight| weight.is_finite()).then_some(prediction)
    }

    fn columns(&self, node: &Node) -> f64 {
        let mut row = vec![0.0; self.coefficients.len()];
        self.form.write_columns(&self.state.at, node, &mut row);
        dot(&row, &self.coefficients)
    }

    /// The fit at each point: with its corrections, and without.
    pub fn at(&self, points: &[Node]) -> Vec<[f64; 2]> {
        let (nodes, mut kernel) = (&self.form.data.nodes, Kernel::default());
        kernel.set(&self.form.prior, &self.state.at, nodes.iter().chain(points));
        let mut entries = vec![0.0; nodes.len()];
        let predict = |(i, point): (usize, &Node)| {
            let (others, columns) = (&self.form.parts[point.observable].0, self.columns(point));
            [false, true].map(|is_leading| {
                if is_leading {
                    kernel.keep_leading_term(nodes.len() + i);
                }
                kernel.covariances(self.form.level, nodes.len() + i, others.clone(), &mut entries);
                columns + dot(&entries, &self.weights[others.clone()])
            })
        };
        points.iter().enumerate().map(predict).collect()
    }
}
