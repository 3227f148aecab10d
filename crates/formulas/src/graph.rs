//! Formulas as a list of operations, each on earlier ones.
//!
//! Equal parts are held once. So a formula that uses an earlier one costs a single step more, and neither
//! values nor derivatives need recursion.

use std::collections::HashMap;

use crate::arithmetic::{Function, Operator, Real, Wide};

/// An operation. Its operands are positions in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    /// The bits of an `f64`.
    Number(u64),
    /// A value from outside, by its position among such values.
    Input(usize),
    Mean(usize),
    Unary(Function, usize),
    Binary(Operator, usize, usize),
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Graph {
    nodes: Vec<Node>,
    positions: HashMap<Node, usize>,
}

impl Graph {
    /// The position of `node`, which is added unless it is there.
    pub fn add(&mut self, node: Node) -> usize {
        let node = match node {
            Node::Binary(Operator::Power, base, power)
                if let Some(power) = self.small_whole_number(power) =>
            {
                Node::Unary(Function::Power(power), base)
            }
            other => other,
        };
        *self.positions.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            self.nodes.len() - 1
        })
    }

    fn small_whole_number(&self, position: usize) -> Option<i32> {
        let Node::Number(bits) = self.nodes[position] else { return None };
        (1..=8).find(|&whole| f64::from(whole) == f64::from_bits(bits))
    }

    pub fn node(&self, position: usize) -> Node {
        self.nodes[position]
    }

    /// The positions that `roots` are computed from, ascending. What a mean averages is not among them.
    pub fn parts(&self, roots: &[usize]) -> Vec<usize> {
        let mut is_needed = vec![false; self.nodes.len()];
        roots.iter().for_each(|&root| is_needed[root] = true);
        for position in (0..self.nodes.len()).rev() {
            match self.nodes[position] {
                Node::Unary(_, x) if is_needed[position] => is_needed[x] = true,
                Node::Binary(_, x, y) if is_needed[position] => (is_needed[x], is_needed[y]) = (true, true),
                _ => {}
            }
        }
        (0..self.nodes.len()).filter(|&position| is_needed[position]).collect()
    }

    /// What computes `roots`. `source` says where the input or the mean at a position comes from.
    pub fn program(&self, roots: &[usize], mut source: impl FnMut(usize) -> Source) -> Program {
        let parts = self.parts(roots);
        let moved = |old: usize| parts.partition_point(|&part| part < old);
        let step = |&position: &usize| match self.nodes[position] {
            Node::Number(bits) => Step::Number(f64::from_bits(bits)),
            Node::Input(_) | Node::Mean(_) => Step::Load(source(position)),
            Node::Unary(function, x) => Step::Unary(function, moved(x)),
            Node::Binary(operator, x, y) => Step::Binary(operator, moved(x), moved(y)),
        };
        Program {
            steps: parts.iter().map(step).collect(),
            results: roots.iter().map(|&root| moved(root)).collect(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Source {
    Size,
    Argument(usize),
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Number(f64),
    Load(Source),
    Unary(Function, usize),
    Binary(Operator, usize, usize),
}

/// Some functions of a size and a list of arguments.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub steps: Vec<Step>,
    pub results: Vec<usize>,
}

impl Program {
    pub fn has_exponentials(&self) -> bool {
        let is_exponential =
            |step: &Step| matches!(step, Step::Unary(Function::Exp, _) | Step::Binary(Operator::Power, ..));
        self.steps.iter().any(is_exponential)
    }

    /// Leaves the value of each step in `trace`, and gives those of the functions.
    #[inline]
    pub fn run<'a, R: Real, A: Copy + Into<R>>(
        &'a self,
        size: f64,
        arguments: &[A],
        trace: &'a mut Vec<R>,
    ) -> impl Iterator<Item = R> + use<'a, R, A> {
        trace.resize(self.steps.len(), R::from(0.0));
        for (position, step) in self.steps.iter().enumerate() {
            trace[position] = match *step {
                Step::Number(value) => value.into(),
                Step::Load(Source::Size) => size.into(),
                Step::Load(Source::Argument(index)) => arguments[index].into(),
                Step::Unary(function, x) => trace[x].unary(function),
                Step::Binary(operator, x, y) => trace[x].binary(operator, trace[y]),
            };
        }
        self.results.iter().map(|&result| trace[result])
    }

    /// The derivatives of one function by each of `arguments` arguments, at the point that `trace` was run for.
    pub fn gradient(&self, function: usize, trace: &[Wide], arguments: usize) -> Vec<Wide> {
        let (mut weights, mut gradient) = (vec![Wide::ZERO; self.steps.len()], vec![Wide::ZERO; arguments]);
        weights[self.results[function]] = 1.0.into();
        for (position, step) in self.steps.iter().enumerate().rev() {
            let (weight, value) = (weights[position], trace[position]);
            let add =
                |sum: &mut Wide, derivative: Wide| *sum = sum.binary(Operator::Add, weight * derivative);
            match *step {
                // The steps of other functions may have infinite derivatives.
                _ if weight == Wide::ZERO => {}
                Step::Number(_) | Step::Load(Source::Size) => {}
                Step::Load(Source::Argument(index)) => add(&mut gradient[index], 1.0.into()),
                Step::Unary(function, x) => add(&mut weights[x], function.derivative(trace[x], value)),
                Step::Binary(operator, x, y) => {
                    let [by_x, by_y] = operator.derivatives(trace[x], trace[y], value);
                    add(&mut weights[x], by_x);
                    add(&mut weights[y], by_y);
                }
            }
        }
        gradient
    }
}
