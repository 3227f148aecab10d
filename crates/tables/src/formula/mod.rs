//! Observables that are formulas in the means of others.
//!
//! [`Formulas`] are parsed without any data. Bound to a table's columns they make a [`Plan`]: which means to
//! take, and what to compute from them. The covariance of the means is carried along the exact slopes.

mod dataset;
mod faults;
mod graph;
mod parse;
mod plan;
mod propagation;
mod tokens;

use std::collections::BTreeMap;

use self::graph::Graph;
use crate::error::{Error, Place, Result, excerpt, printable};
use crate::limits::MAX_FORMULAS;

pub(crate) use self::faults::Faults;
pub(crate) use self::plan::Plan;
pub(crate) use self::propagation::{Doubts, Tangent};

/// The name that the size has in every formula.
const SIZE: &str = "N";

/// Formulas whose grammar is right, but whose names have not met any columns.
///
/// [`read`](crate::read) applies those of [`ReadOptions::derive`](crate::ReadOptions::derive) by itself. This
/// type checks them ahead of time, and applies them to means from elsewhere.
///
/// ```
/// use scalefit_analysis::{Dataset, Uncertainty};
/// use scalefit_tables::{Formulas, ReadOptions};
///
/// let errors = Uncertainty::Errors(vec![vec![8.0]]);
/// let moments = Dataset::new("ising", vec!["M2".into()], vec![8.0], vec![vec![1600.0]], errors)?;
/// let formulas = Formulas::parse(&["m = sqrt(M2) / N"])?;
/// let derived = formulas.apply(&moments, &ReadOptions::default())?.dataset;
/// assert_eq!((derived.means()[0][0], derived.errors().unwrap()[0][0]), (5.0, 0.0125));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Formulas {
    graph: Graph,
    definitions: Vec<Definition>,
    /// The graph's inputs: the names that no formula defines.
    names: Vec<Name>,
    /// Where each mean in the graph is first written.
    means: BTreeMap<usize, Place>,
}

#[derive(Clone, Debug)]
struct Definition {
    name: String,
    text: String,
    root: usize,
}

#[derive(Clone, Debug)]
struct Name {
    text: String,
    /// In quotes, even `"N"` is a column.
    is_quoted: bool,
    place: Place,
}

impl Formulas {
    /// Each text is `NAME = FORMULA`, and may use the names before it.
    pub fn parse(texts: &[impl AsRef<str>]) -> Result<Self> {
        if texts.len() > MAX_FORMULAS {
            let cause = format!("there are {} formulas, over the limit of {MAX_FORMULAS}", texts.len());
            return Err(Place::new("--derive").error(cause, "Give fewer at a time"));
        }
        let mut formulas = Self::default();
        texts.iter().try_for_each(|text| parse::define(&mut formulas, text.as_ref()))?;
        Ok(formulas)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.definitions.is_empty()
    }

    /// The names that may stand for columns.
    pub(crate) fn free_names(&self) -> impl Iterator<Item = &str> {
        self.names.iter().map(|name| name.text.as_str())
    }

    /// A line for each formula, for the account of how the data was read.
    pub(crate) fn describe(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.definitions.iter().map(|definition| ("derived", printable(definition.text.trim())))
    }
}

impl Definition {
    fn place(&self) -> Place {
        place_of(&self.text)
    }
}

fn place_of(formula: &str) -> Place {
    Place::new(format!("--derive '{}'", excerpt(formula)))
}

/// A character of a formula.
#[derive(Clone, Copy)]
struct Spot<'a> {
    text: &'a str,
    offset: usize,
}

impl Spot<'_> {
    fn place(self) -> Place {
        place_of(self.text).at(format_args!("character {}", self.text[..self.offset].chars().count() + 1))
    }

    fn error(self, cause: impl Into<String>, cure: impl Into<String>) -> Error {
        self.place().error(cause, cure)
    }
}
