//! Takes the rows of a table without errors to the chains of their sizes.

use std::collections::BTreeMap;

use scalefit_chains::{self as chains, BurnIn, Fate, MAX_CHAINS, Pool, Sorter, fingerprint};

use super::row::Row;
use crate::error::{Error, Place, Result, excerpt};
use crate::point::Point;
use crate::schema::{Reason, Role, Schema};

/// A parameter takes few values. A column that is left out and takes more was measured.
pub(super) const MOST_SETTINGS: usize = 64;

/// The rows of one size in a table without errors.
pub(super) struct SampleRows {
    pub first: Place,
    pub second: Option<Place>,
    pub rows: u64,
    pub sorter: Sorter,
    /// Once the sorter is finished, unless it kept nothing.
    pub pool: Option<Pool>,
    /// Where a step first came again, and how many did.
    pub repeated_steps: Option<(Place, u64)>,
    pub trends: Trends,
    /// The latest number and all values of each column that is left out, but may hold a parameter.
    pub settings: BTreeMap<String, (Option<f64>, Vec<String>)>,
}

/// Which columns ever rise from one row to the next, and which ever fall, as bits.
#[derive(Default)]
pub(super) struct Trends {
    pub rises: u64,
    pub falls: u64,
    pub latest: Vec<f64>,
}

impl SampleRows {
    /// For the size that comes at `first`, after `ordinal` others in any series.
    pub fn new(first: Place, burn_in: BurnIn, ordinal: usize) -> Self {
        let (second, rows, pool, repeated_steps, trends, settings) = Default::default();
        Self {
            first,
            second,
            rows,
            sorter: Sorter::new(burn_in, ordinal),
            pool,
            repeated_steps,
            trends,
            settings,
        }
    }

    pub fn skipped(&self) -> u64 {
        self.sorter.census().skipped.iter().sum()
    }

    #[inline]
    fn note(&mut self, row: &Row, values: &[f64]) {
        self.rows += 1;
        match self.rows {
            1 => self.trends.latest = values.to_vec(),
            2 => self.second = Some(row.cells.place()),
            _ => {}
        }
        for (column, (previous, &value)) in self.trends.latest.iter_mut().zip(values).enumerate() {
            self.trends.rises |= u64::from(value > *previous) << column;
            self.trends.falls |= u64::from(value < *previous) << column;
            *previous = value;
        }
        for &column in &row.schema.settings {
            let (name, number) =
                (&row.schema[column].name, row.cells.number(column).ok().map(|own| own.value));
            let is_news = |(latest, all): &(_, Vec<_>)| {
                (number.is_none() || *latest != number) && all.len() <= MOST_SETTINGS
            };
            if self.settings.get(name).is_none_or(is_news) {
                let ((latest, all), value) =
                    (self.settings.entry(name.clone()).or_default(), excerpt(&row.spelling(column)));
                *latest = number;
                all.extend((!all.contains(&value)).then_some(value));
            }
        }
    }
}

/// Serves one file.
pub(super) struct SampleReader {
    file: usize,
    labels: Vec<usize>,
    is_label_guessed: bool,
    values: Vec<f64>,
    scratch: [Vec<f64>; 2],
}

impl SampleReader {
    /// `file` must differ from file to file.
    pub fn new(file: usize, schema: &Schema) -> Self {
        let labels: Vec<usize> = schema.with_role(Role::Chain).collect();
        let is_label_guessed = labels.iter().any(|&column| schema[column].reason == Reason::Values);
        Self { file, labels, is_label_guessed, values: Vec::new(), scratch: Default::default() }
    }

    #[inline]
    pub fn add(&mut self, row: &Row, point: Point, rows: &mut SampleRows) -> Result<()> {
        let Row { cells, schema } = *row;
        if schema.observables.is_empty() {
            return Err(nothing_varies(&schema.file));
        }
        row.sample(&mut self.values)?;
        rows.note(row, &self.values);
        let label = |hash: u64, &column: &usize| match cells.number(column) {
            Ok(number) => fingerprint(hash, number.value.to_bits()),
            Err(_) => cells.text(column).bytes().fold(hash, |hash, byte| fingerprint(hash, byte.into())),
        };
        let sample = chains::Row {
            values: &self.values,
            label: (!self.labels.is_empty()).then(|| self.labels.iter().fold(0, label)),
            is_label_guessed: self.is_label_guessed,
            step: schema.clock.and_then(|(column, _)| Some(cells.number(column).ok()?.value)),
            turns: schema.turns,
            source: self.file,
        };
        match (rows.sorter.admit(&sample), &schema.derivation) {
            (Fate::Kept, None) => rows.sorter.add(&sample, &self.values),
            (Fate::Kept, Some(derivation)) => {
                let terms = derivation.plan.terms(point.size.value(), &self.values, &mut self.scratch);
                if let Some(term) = terms.iter().position(|term| !term.is_finite()) {
                    let mean = derivation.plan.term_places[term].as_deref().unwrap_or_default();
                    return Err(cells.place().error(
                        format!("this sample of size {point} gives {} in the mean at {mean}", terms[term]),
                        "Look there for a division by zero, an overflow, or a root or logarithm of what is not positive; \
                         or take that function of the mean, as in ln(mean(X))",
                    ));
                }
                rows.sorter.add(&sample, terms);
            }
            (Fate::Skipped, _) => {}
            (Fate::RepeatedStep, _) => rows.repeated_steps.get_or_insert_with(|| (cells.place(), 0)).1 += 1,
            (Fate::TooManyChains, _) => {
                let cause =
                    format!("this begins one more chain than the limit of {MAX_CHAINS} at a size for --skip");
                return Err(cells.place().error(cause, "Drop the start of each chain where you write it"));
            }
        }
        Ok(())
    }
}

pub(super) fn nothing_varies(place: &Place) -> Error {
    place.error("no column varies", "Give an observable that changes with the size")
}
