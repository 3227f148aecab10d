//! Formulas as a list of operations, each on earlier ones.
//!
//! Equal parts are held once. So a formula that uses an earlier one costs a single step more, and neither
//! values nor derivatives need recursion.

use std::collections::HashMap;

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Negate,
    Sqrt,
    Abs,
    Ln,
    Exp,
    /// A small whole power, which takes a few multiplications.
    Power(i32),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

impl Function {
    #[inline]
    fn value(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::Sqrt => x.sqrt(),
            Self::Abs => x.abs(),
            Self::Ln => x.ln(),
            Self::Exp => x.exp(),
            Self::Power(2) => x * x,
            Self::Power(power) => x.powi(power),
        }
    }

    fn derivative(self, x: f64, value: f64) -> f64 {
        match self {
            Self::Negate => -1.0,
            Self::Sqrt => 0.5 / value,
            Self::Abs => x.signum(),
            Self::Ln => 1.0 / x,
            Self::Exp => value,
            Self::Power(power) => f64::from(power) * x.powi(power - 1),
        }
    }
}

impl Operator {
    #[inline]
    fn value(self, x: f64, y: f64) -> f64 {
        match self {
            Self::Add => x + y,
            Self::Subtract => x - y,
            Self::Multiply => x * y,
            Self::Divide => x / y,
            Self::Power => x.powf(y),
        }
    }

    fn derivatives(self, x: f64, y: f64, value: f64) -> [f64; 2] {
        match self {
            Self::Add => [1.0, 1.0],
            Self::Subtract => [1.0, -1.0],
            Self::Multiply => [y, x],
            Self::Divide => [1.0 / y, -value / y],
            Self::Power => {
                let by_base = if y == 0.0 { 0.0 } else { y * x.powf(y - 1.0) };
                [by_base, if value == 0.0 { 0.0 } else { value * x.ln() }]
            }
        }
    }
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
enum Step {
    Number(f64),
    Load(Source),
    Unary(Function, usize),
    Binary(Operator, usize, usize),
}

/// Some functions of a size and a list of arguments.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    steps: Vec<Step>,
    results: Vec<usize>,
}

impl Program {
    /// Leaves the value of each step in `trace`, and gives those of the functions.
    #[inline]
    pub fn run<'a>(
        &'a self,
        size: f64,
        arguments: &[f64],
        trace: &'a mut Vec<f64>,
    ) -> impl Iterator<Item = f64> + use<'a> {
        trace.resize(self.steps.len(), 0.0);
        for (position, step) in self.steps.iter().enumerate() {
            trace[position] = match *step {
                Step::Number(value) => value,
                Step::Load(Source::Size) => size,
                Step::Load(Source::Argument(index)) => arguments[index],
                Step::Unary(function, x) => function.value(trace[x]),
                Step::Binary(operator, x, y) => operator.value(trace[x], trace[y]),
            };
        }
        self.results.iter().map(|&result| trace[result])
    }

    /// The derivatives of one function by each of `arguments` arguments, at the point that `trace` was run for.
    pub fn gradient(&self, function: usize, trace: &[f64], arguments: usize) -> Vec<f64> {
        let (mut weights, mut gradient) = (vec![0.0; self.steps.len()], vec![0.0; arguments]);
        weights[self.results[function]] = 1.0;
        for (position, step) in self.steps.iter().enumerate().rev() {
            let (weight, value) = (weights[position], trace[position]);
            match *step {
                // The steps of other functions may have infinite derivatives.
                _ if weight == 0.0 => {}
                Step::Number(_) | Step::Load(Source::Size) => {}
                Step::Load(Source::Argument(index)) => gradient[index] += weight,
                Step::Unary(function, x) => weights[x] += weight * function.derivative(trace[x], value),
                Step::Binary(operator, x, y) => {
                    let [by_x, by_y] = operator.derivatives(trace[x], trace[y], value);
                    weights[x] += weight * by_x;
                    weights[y] += weight * by_y;
                }
            }
        }
        gradient
    }
}
