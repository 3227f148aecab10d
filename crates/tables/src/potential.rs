//! The formula of `--reweight`, bound to the terms that are kept of each sample.

use scalefit_formulas::{Expression, Formulas, Operand, Plan, spelling};

use crate::derivation::meaning;
use crate::error::{Place, Result};

pub(crate) const FLAG: &str = "--reweight";

/// Minus the logarithm of a sample's weight.
pub(crate) struct Potential {
    expression: Expression,
    /// For each of its names.
    sources: Vec<Source>,
    /// The term that is the control parameter, if the formulas use it.
    pub control_term: Option<usize>,
}

#[derive(Clone, Copy, PartialEq)]
enum Source {
    Size,
    Control,
    Term(usize),
}

impl Potential {
    /// Adds the columns that `expression` needs to the terms of `plan`. `control` is a position among `columns`.
    pub fn new(
        expression: Expression,
        plan: &mut Plan,
        columns: &[String],
        size: Option<&str>,
        control: usize,
    ) -> Result<Self> {
        let (place, name) = (Place::new(&expression.place), spelling(&columns[control]));
        if plan.averages_over(control) {
            return Err(Place::new("--derive").error(
                format!("a mean holds {name}, which {FLAG} changes after the samples are read"),
                format!("Take it out of the mean, as in mean(E^2) / {name}^2"),
            ));
        }
        let source = |name| {
            Ok(match meaning(&Formulas::default(), name, columns, size)? {
                None => Source::Size,
                Some(column) if column == control => Source::Control,
                Some(column) => Source::Term(plan.include(column)),
            })
        };
        let sources: Vec<Source> = expression.names.iter().map(source).collect::<Result<_>>()?;
        if !sources.contains(&Source::Control) || !sources.iter().any(|own| matches!(own, Source::Term(_))) {
            return Err(place.error(
                format!("it must depend on the control parameter {name}, and on a column of the samples"),
                "Give minus the logarithm of a sample's weight, such as 'beta * E' or 'E / T' with the total energy E",
            ));
        }
        Ok(Self { expression, sources, control_term: plan.term_of(control) })
    }

    pub fn place(&self) -> Place {
        Place::new(&self.expression.place)
    }

    /// For the samples with these values of each term.
    pub fn at(&self, size: f64, control: f64, terms: &[Vec<f64>]) -> Vec<f64> {
        self.expression.evaluate(terms[0].len(), |name| match self.sources[name] {
            Source::Size => Operand::Fixed(size),
            Source::Control => Operand::Fixed(control),
            Source::Term(term) => Operand::Samples(&terms[term]),
        })
    }
}
