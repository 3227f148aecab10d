//! Formulas bound to the columns of a table.

use super::graph::{Node, Program, Source};
use super::tokens::spelling;
use super::{Formulas, Name, SIZE};
use crate::error::{Place, Result, excerpt, listed};
use crate::limits::{MAX_FORMULA_MEANS, MAX_SAMPLED_OBSERVABLES};
use crate::names::{self, position_of_name};

/// Which means to take, and how the observables follow from them.
#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// The columns that are read, as positions among those that were offered.
    pub columns: Vec<usize>,
    pub observables: Vec<String>,
    /// From a row of the columns to the terms whose means are taken. `None` if those are the columns.
    terms: Option<Program>,
    /// For each term, where a formula asks for its mean, unless it is a column.
    term_places: Vec<Option<Place>>,
    /// From the means to the observables.
    pub(super) outer: Program,
}

impl Formulas {
    /// The observables are the formulas, unless some formulas and `columns` are `chosen`. `size` names the column
    /// of sizes, which is not among `columns`.
    pub(crate) fn bind(
        &self,
        columns: &[String],
        size: Option<&str>,
        chosen: Option<&[String]>,
    ) -> Result<Plan> {
        let is_taken = |name: &str| columns.iter().any(|column| column == name) || size == Some(name);
        if let Some(namesake) = self.definitions.iter().find(|definition| is_taken(&definition.name)) {
            let cause = format!("{} is already the name of a column", excerpt(&namesake.name));
            return Err(namesake.place().error(cause, "Give the formula another name"));
        }
        let mut graph = self.graph.clone();
        let meanings = self.names.iter().map(|name| self.meaning(name, columns, size));
        let mut meanings: Vec<Option<usize>> = meanings.collect::<Result<_>>()?;

        let defined = self.definitions.iter().map(|definition| definition.name.clone());
        let offered: Vec<String> = defined.chain(columns.iter().cloned()).collect();
        let picks = self.pick(&offered, chosen)?;
        let root = |&pick: &usize| match pick.checked_sub(self.definitions.len()) {
            None => self.definitions[pick].root,
            column => {
                meanings.push(column);
                graph.add(Node::Input(meanings.len() - 1))
            }
        };
        let roots: Vec<usize> = picks.iter().map(root).collect();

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
        let observables = picks.iter().map(|&pick| offered[pick].clone()).collect();
        Plan { columns: read, observables, terms, term_places, outer }.checked()
    }

    /// The column that a name stands for, or `None` for the size. Case counts, since `m = M / N^2` is usual.
    fn meaning(&self, name: &Name, columns: &[String], size: Option<&str>) -> Result<Option<usize>> {
        let text = name.text.as_str();
        let exact = columns.iter().position(|column| column == text);
        let is_size = text == SIZE && !name.is_quoted;
        if is_size && exact.is_some() {
            let cure = size.map_or("Rename the column with --columns".into(), |size| {
                format!("Write {} for the size", spelling(size))
            });
            return Err(name.place.error(
                format!("{SIZE} could be the size or the column {SIZE}"),
                format!("{cure}, or write \"{SIZE}\" in double quotes for the column"),
            ));
        }
        if exact.is_some() || is_size || size.is_some_and(|size| size == text || names::words(size) == text) {
            return Ok(exact);
        }
        let mut without_unit = (0..columns.len()).filter(|&column| names::words(&columns[column]) == text);
        if let (Some(column), None) = (without_unit.next(), without_unit.next()) {
            return Ok(Some(column));
        }
        let cure = if self.definitions.iter().any(|later| later.name == text) {
            "Define it in an earlier formula".into()
        } else if let Some(column) = position_of_name(columns, text) {
            format!("Write {}: letter case counts in a formula", spelling(&columns[column]))
        } else {
            let columns = listed(columns.iter().map(|column| spelling(column)));
            format!("Use {SIZE} for the size, the name of an earlier formula, or one of {columns}")
        };
        Err(name.place.error(format!("there is no observable `{}`", excerpt(text)), cure))
    }

    /// The positions of the observables among the names that are `offered`, which start with the formulas'.
    fn pick(&self, offered: &[String], chosen: Option<&[String]>) -> Result<Vec<usize>> {
        let Some(chosen) = chosen else { return Ok((0..self.definitions.len()).collect()) };
        let flag = Place::new("--observables");
        let mut picks = Vec::new();
        for name in chosen {
            let pick = position_of_name(offered, name).ok_or_else(|| {
                flag.error(
                    format!("there is no observable `{}`", excerpt(name)),
                    format!("Choose among {}", listed(offered)),
                )
            })?;
            if picks.contains(&pick) {
                return Err(flag.error(format!("{} is chosen twice", excerpt(name)), "List it once"));
            }
            picks.push(pick);
        }
        Ok(picks)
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

impl Plan {
    fn checked(self) -> Result<Self> {
        let flag = Place::new("--derive");
        if self.columns.is_empty() {
            return Err(flag.error("no observable depends on the data", "Use a column in a formula"));
        }
        for (what, count, limit) in [
            ("columns", self.columns.len(), MAX_SAMPLED_OBSERVABLES),
            ("means", self.term_places.len(), MAX_FORMULA_MEANS),
            ("observables", self.observables.len(), MAX_SAMPLED_OBSERVABLES),
        ] {
            if count > limit {
                let cause = format!("the formulas take {count} {what}, over the limit of {limit}");
                return Err(flag.error(cause, "Give fewer at a time, or choose some with --observables"));
            }
        }
        Ok(self)
    }

    /// The terms of one sample, whose `row` has a value for each of the plan's columns.
    #[inline]
    pub fn terms<'a>(&self, size: f64, row: &'a [f64], [trace, terms]: &'a mut [Vec<f64>; 2]) -> &'a [f64] {
        let Some(program) = &self.terms else { return row };
        terms.clear();
        terms.extend(program.run(size, row, trace));
        terms
    }

    /// Where a formula asks for the mean of a term.
    pub fn place_of_term(&self, term: usize) -> Option<&Place> {
        self.term_places[term].as_ref()
    }

    /// Refuses a mean of anything but a column, for data from `origin` that has no raw samples.
    pub fn check_without_samples(&self, origin: &Place) -> Result<()> {
        let Some(place) = self.term_places.iter().flatten().next() else { return Ok(()) };
        Err(place.error(
            format!("this mean needs raw samples, and {origin} has one value for each size"),
            "Give the samples, or measure this mean in the simulation and use its column",
        ))
    }
}
