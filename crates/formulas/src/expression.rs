//! A formula of single samples, evaluated for many of them at once.

use crate::arithmetic::{Operator, Real};
use crate::error::{Error, Result};
use crate::graph::{Node, Program, Source, Step};
use crate::parse::{Formulas, Name};

/// A formula without a name, and without means.
#[derive(Clone, Debug)]
pub struct Expression {
    /// Each needs a value.
    pub names: Vec<Name>,
    /// The formula as a message quotes it.
    pub place: String,
    program: Program,
}

/// What a name stands for.
#[derive(Clone, Copy, Debug)]
pub enum Operand<'a> {
    /// One value for all samples.
    Fixed(f64),
    /// A value for each.
    Samples(&'a [f64]),
}

enum Value<'a> {
    Given(Operand<'a>),
    Computed(Vec<f64>),
}

impl Value<'_> {
    fn operand(&self) -> Operand<'_> {
        match self {
            Self::Given(operand) => *operand,
            Self::Computed(values) => Operand::Samples(values),
        }
    }
}

impl Expression {
    /// Messages say that `text` was given to `flag`.
    pub fn parse(flag: &str, text: &str) -> Result<Self> {
        let (Formulas { names, graph, means, .. }, root, place) = Formulas::parse_nameless(flag, text)?;
        if let Some(place) = means.into_values().next() {
            let (cause, cure) = ("a formula of one sample cannot hold a mean", "Use the columns as they are");
            return Err(Error { place, cause: cause.into(), cure: cure.into() });
        }
        let source = |position| match graph.node(position) {
            Node::Input(name) => Source::Argument(name),
            _ => unreachable!("there are no means"),
        };
        Ok(Self { names, place, program: graph.program(&[root], source) })
    }

    /// The value for each of `count` samples. `operand` is asked by the position among the [`names`](Self::names).
    pub fn evaluate<'a>(&self, count: usize, operand: impl Fn(usize) -> Operand<'a>) -> Vec<f64> {
        let mut trace: Vec<Value> = Vec::with_capacity(self.program.steps.len());
        for step in &self.program.steps {
            trace.push(match *step {
                Step::Number(value) => Value::Given(Operand::Fixed(value)),
                Step::Load(Source::Argument(name)) => Value::Given(operand(name)),
                Step::Load(Source::Size) => unreachable!("the size is an operand like any other"),
                Step::Unary(function, x) => {
                    each(trace[x].operand(), Operand::Fixed(0.0), |x, _| x.unary(function))
                }
                Step::Binary(operator, x, y) => {
                    let (x, y) = (trace[x].operand(), trace[y].operand());
                    // A loop for each operator, so that each is vectorised.
                    match operator {
                        Operator::Add => each(x, y, |x, y| x + y),
                        Operator::Subtract => each(x, y, |x, y| x - y),
                        Operator::Multiply => each(x, y, |x, y| x * y),
                        Operator::Divide => each(x, y, |x, y| x / y),
                        Operator::Power => each(x, y, f64::powf),
                    }
                }
            });
        }
        match trace.swap_remove(self.program.results[0]) {
            Value::Computed(values) => values,
            Value::Given(Operand::Samples(values)) => values.to_vec(),
            Value::Given(Operand::Fixed(value)) => vec![value; count],
        }
    }
}

fn each(x: Operand, y: Operand, operation: impl Fn(f64, f64) -> f64) -> Value<'static> {
    Value::Computed(match (x, y) {
        (Operand::Fixed(x), Operand::Fixed(y)) => return Value::Given(Operand::Fixed(operation(x, y))),
        (Operand::Fixed(x), Operand::Samples(y)) => y.iter().map(|&y| operation(x, y)).collect(),
        (Operand::Samples(x), Operand::Fixed(y)) => x.iter().map(|&x| operation(x, y)).collect(),
        (Operand::Samples(x), Operand::Samples(y)) => {
            x.iter().zip(y).map(|(&x, &y)| operation(x, y)).collect()
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn many_samples_get_the_values_of_one() {
        let expression =
            Expression::parse("--reweight", "(E - 2 * h^2) / T + ln(T) * E^T - -abs(E) * E").unwrap();
        let (energies, [h, t]) = ([0.5, 3.0, 7.25], [0.3_f64, 2.2_f64]);
        let operands = [Operand::Samples(&energies), Operand::Fixed(h), Operand::Fixed(t)];
        let plain = energies.map(|e| (e - 2.0 * (h * h)) / t + t.ln() * e.powf(t) + e.abs() * e);
        assert_eq!(expression.evaluate(3, |name| operands[name]), plain);
    }
}
