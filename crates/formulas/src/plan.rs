//! Formulas bound to columns.

use crate::graph::{Node, Program, Source, Step};
use crate::parse::Formulas;

/// Which means to take, and how the outputs follow from them.
#[derive(Clone, Debug)]
pub struct Plan {
    /// The columns that are read.
    pub columns: Vec<usize>,
    /// For each term whose mean is taken, where a formula asks for it, unless it is a column.
    pub term_places: Vec<Option<String>>,
    /// From a row of the columns to the terms. `None` if those are the columns.
    pub(crate) terms: Option<Program>,
    /// The logarithm of the unit of each mean. Empty if all are 1.
    pub(crate) log_units: Vec<f64>,
    /// From the means to the outputs.
    pub(crate) outer: Program,
}

/// Something to compute, by its position.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Output {
    /// One of the definitions.
    Formula(usize),
    /// The mean of a column.
    Column(usize),
}

impl Plan {
    /// The outputs at these `means`. `trace` is room to work in.
    pub fn values(&self, size: f64, means: &[f64], trace: &mut Vec<f64>) -> Vec<f64> {
        self.outer.run(size, means, trace).collect()
    }
}

impl Formulas {
    /// `meanings` has the column for each of the [`names`](Self::names), or `None` for the size.
    pub fn bind(&self, meanings: &[Option<usize>], outputs: &[Output]) -> Plan {
        let (mut graph, mut meanings) = (self.graph.clone(), meanings.to_vec());
        let root = |output: &Output| match *output {
            Output::Formula(position) => self.definitions[position].root,
            Output::Column(column) => {
                meanings.push(Some(column));
                graph.add(Node::Input(meanings.len() - 1))
            }
        };
        let roots: Vec<usize> = outputs.iter().map(root).collect();

        // Outside a mean, a column stands for its mean, so both `E` and `mean(E)` ask for the term `E`.
        let (mut terms, mut term_nodes, mut term_places) = (Vec::new(), Vec::new(), Vec::new());
        let outer = graph.program(&roots, |position| {
            let node = if let Node::Mean(inner) = graph.node(position) { inner } else { position };
            let term = match graph.node(node) {
                Node::Input(name) if let Some(column) = meanings[name] => Term::Column(column),
                Node::Input(_) => return Source::Size,
                _ => Term::Formula(node),
            };
            if !terms.contains(&term) {
                term_nodes.push(node);
                term_places.push(matches!(term, Term::Formula(_)).then(|| self.means[&position].clone()));
            }
            Source::Argument(position_or_push(&mut terms, term))
        });
        let mut read = Vec::new();
        let mut source = |position| match graph.node(position) {
            Node::Input(name) if let Some(column) = meanings[name] => {
                Source::Argument(position_or_push(&mut read, column))
            }
            _ => Source::Size,
        };
        let terms = if term_places.iter().any(Option::is_some) {
            Some(graph.program(&term_nodes, source))
        } else {
            term_nodes.iter().for_each(|&node| _ = source(node));
            None
        };
        Plan { columns: read, terms, log_units: Vec::new(), term_places, outer }
    }
}

impl Plan {
    /// The term that is this column as it stands, if one is.
    pub fn term_of(&self, column: usize) -> Option<usize> {
        let argument = self.columns.iter().position(|&own| own == column)?;
        let Some(Program { steps, results }) = &self.terms else { return Some(argument) };
        results
            .iter()
            .position(|&step| matches!(steps[step], Step::Load(Source::Argument(own)) if own == argument))
    }

    /// The same, after making it a term if it was none. The outputs stay as they are.
    pub fn include(&mut self, column: usize) -> usize {
        self.term_of(column).unwrap_or_else(|| {
            let argument = position_or_push(&mut self.columns, column);
            if let Some(Program { steps, results }) = &mut self.terms {
                results.push(steps.len());
                steps.push(Step::Load(Source::Argument(argument)));
            }
            self.term_places.push(None);
            self.term_places.len() - 1
        })
    }

    /// Whether some term is computed from this column.
    pub fn averages_over(&self, column: usize) -> bool {
        let Some(Program { steps, .. }) = &self.terms else { return false };
        let is_it = |step: usize| matches!(steps[step], Step::Load(Source::Argument(own)) if self.columns[own] == column);
        steps.iter().any(|step| match *step {
            Step::Unary(_, x) => is_it(x),
            Step::Binary(_, x, y) => is_it(x) || is_it(y),
            _ => false,
        })
    }
}

/// What a mean is taken of.
#[derive(Clone, Copy, PartialEq)]
enum Term {
    Column(usize),
    /// By its position in the graph.
    Formula(usize),
}

fn position_or_push<T: PartialEq>(list: &mut Vec<T>, item: T) -> usize {
    list.iter().position(|known| *known == item).unwrap_or_else(|| {
        list.push(item);
        list.len() - 1
    })
}
