//! Takes the rows of a table without errors to the chains of their sizes.

use std::collections::BTreeMap;

use scalefit_chains::{self as chains, BurnIn, Fate, MAX_CHAINS, Moments, Pool, Runs, Sorter, fingerprint};
use scalefit_formulas::Terms;

use super::row::Row;
use crate::error::{Error, Place, Result, excerpt};
use crate::limits::MAX_HELD_BYTES;
use crate::options::ReadOptions;
use crate::point::Point;
use crate::schema::{Reason, Role, Schema};

/// A parameter takes few values. A column that is left out and takes more was measured.
pub(super) const MOST_SETTINGS: usize = 64;

/// So many rows that are not all zero show that such rows are no samples.
const FEWEST_FILLED: u64 = 16;

/// The rows of one size in a table without errors.
pub(super) struct SampleRows {
    pub first: Place,
    pub second: Option<Place>,
    pub rows: u64,
    pub sorter: Sorter,
    /// Once the sorter is finished, unless it kept nothing.
    pub pool: Option<Pool>,
    /// These take the place of the sorter where the rows are no Markov chains.
    pub moments: Option<Moments>,
    pub runs: Runs,
    pub terms: Terms,
    /// The rows of nothing but zeros that ended their files, as where an array was never filled.
    pub unfilled: u64,
    /// The latest file, and how many of those rows are its own. `None` once such rows have been found among the samples.
    zeros: Option<(usize, u64)>,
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
        let (second, rows, pool, moments, runs, terms, unfilled, repeated_steps, trends, settings) =
            Default::default();
        Self {
            first,
            second,
            rows,
            sorter: Sorter::new(burn_in, ordinal),
            pool,
            moments,
            runs,
            terms,
            unfilled,
            zeros: Some((0, 0)),
            repeated_steps,
            trends,
            settings,
        }
    }

    pub fn skipped(&self) -> u64 {
        self.sorter.census().skipped.iter().sum()
    }

    pub fn samples(&self) -> u64 {
        self.pool.as_ref().map(Pool::samples).or(self.moments.as_ref().map(Moments::samples)).unwrap_or(0)
    }

    pub fn means_and_spreads(&self) -> Option<(Vec<f64>, Vec<f64>)> {
        let of =
            |moments: &Moments| (moments.means(), moments.covariance().diagonal().map(f64::sqrt).data.into());
        self.pool.as_ref().map(|pool| (pool.means(), pool.spreads())).or(self.moments.as_ref().map(of))
    }

    fn note_setting(&mut self, name: &str, number: Option<f64>, value: String) {
        let (latest, all) = self.settings.entry(name.into()).or_default();
        *latest = number;
        all.extend((!all.contains(&value) && all.len() <= MOST_SETTINGS).then_some(value));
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
                self.note_setting(name, number, excerpt(&row.spelling(column)));
            }
        }
    }
}

/// Serves one file.
pub(super) struct SampleReader {
    file: usize,
    are_chains: bool,
    /// Of the chains, or else of the runs.
    labels: Vec<usize>,
    is_label_guessed: bool,
    weight: Option<usize>,
    values: Vec<f64>,
    latest: Option<Point>,
    /// What the sums of runs take, in all files.
    pub held_bytes: u64,
}

impl SampleReader {
    /// `file` must differ from file to file.
    pub fn new(file: usize, schema: &Schema, options: &ReadOptions) -> Self {
        let are_chains = options.independence().is_none();
        let labels: Vec<usize> =
            if are_chains { schema.with_role(Role::Chain).collect() } else { schema.runs.clone() };
        let is_label_guessed = labels.iter().any(|&column| schema[column].reason == Reason::Values);
        let weight = schema.with_role(Role::Weight).next();
        Self {
            file,
            are_chains,
            labels,
            is_label_guessed,
            weight,
            values: Vec::new(),
            latest: None,
            held_bytes: 0,
        }
    }

    #[inline]
    pub fn add(&mut self, row: &Row, point: Point, rows: &mut SampleRows) -> Result<()> {
        let Row { cells, schema } = *row;
        if schema.observables.is_empty() {
            return Err(nothing_varies(&schema.file));
        }
        row.sample(&mut self.values)?;
        if !schema.remarks.is_empty() && self.latest.replace(point) != Some(point) {
            schema.remarks.iter().for_each(|(name, value)| rows.note_setting(name, None, value.clone()));
        }
        let label = |hash: u64, &column: &usize| match cells.number(column) {
            Ok(number) => fingerprint(hash, number.value.to_bits()),
            Err(_) => cells.text(column).bytes().fold(hash, |hash, byte| fingerprint(hash, byte.into())),
        };
        let label = (!self.labels.is_empty()).then(|| self.labels.iter().fold(0, label));
        if !self.are_chains {
            return self.add_independent(row, point, label, rows);
        }
        let sample = chains::Row {
            values: &self.values,
            label,
            is_label_guessed: self.is_label_guessed,
            step: schema.clock.and_then(|(column, _)| Some(cells.number(column).ok()?.value)),
            turns: schema.turns,
            source: self.file,
        };
        let is_zero = label.is_none()
            && sample.step.unwrap_or(0.0) == 0.0
            && self.values.iter().all(|&value| value == 0.0);
        let own_zeros = rows.zeros.map(|(file, count)| if file == self.file { count } else { 0 });
        match (own_zeros, is_zero) {
            (None, _) | (Some(0), false) => {}
            (Some(_), true) if rows.rows < FEWEST_FILLED => rows.zeros = None,
            (Some(count), true) => {
                (rows.zeros, rows.unfilled) = (Some((self.file, count + 1)), rows.unfilled + 1);
                return Ok(());
            }
            (Some(count), false) => {
                (rows.zeros, rows.unfilled) = (None, rows.unfilled - count);
                let zeros = vec![0.0; self.values.len()];
                let zero = chains::Row { values: &zeros, step: sample.step.map(|_| 0.0), ..sample };
                (0..count).try_for_each(|_| add_to_chain(row, point, &zero, rows))?;
            }
        }
        add_to_chain(row, point, &sample, rows)
    }

    fn add_independent(
        &mut self,
        row: &Row,
        point: Point,
        label: Option<u64>,
        rows: &mut SampleRows,
    ) -> Result<()> {
        let count = self.weight.map_or(Ok(1.0), |column| row.weight(column))?;
        rows.note(row, &self.values);
        if count == 0.0 {
            return Ok(());
        }
        let terms =
            if evaluate(row, point, &self.values, count, rows)? { &rows.terms.values } else { &self.values };
        rows.moments.get_or_insert_with(|| Moments::new(terms.len())).push(terms, count);
        self.held_bytes += label.map_or(0, |label| rows.runs.push(label, terms, count)) as u64;
        if self.held_bytes > MAX_HELD_BYTES {
            let cause = format!("the runs of --paired-by take over the limit of {MAX_HELD_BYTES} bytes");
            return Err(row
                .cells
                .place()
                .error(cause, "Give the mean of each batch of runs, with the batch as its label"));
        }
        Ok(())
    }
}

#[inline]
fn add_to_chain(row: &Row, point: Point, sample: &chains::Row, rows: &mut SampleRows) -> Result<()> {
    rows.note(row, sample.values);
    match rows.sorter.admit(sample) {
        Fate::Kept if evaluate(row, point, sample.values, 1.0, rows)? => {
            rows.sorter.add(sample, &rows.terms.values)
        }
        Fate::Kept => rows.sorter.add(sample, sample.values),
        Fate::Skipped => {}
        Fate::RepeatedStep => rows.repeated_steps.get_or_insert_with(|| (row.cells.place(), 0)).1 += 1,
        Fate::TooManyChains => {
            let cause =
                format!("this begins one more chain than the limit of {MAX_CHAINS} at a size for --skip");
            return Err(row.cells.place().error(cause, "Drop the start of each chain where you write it"));
        }
    }
    Ok(())
}

/// Finds the terms of the formulas for `count` samples with these `values`, and tells whether there are any.
#[inline]
fn evaluate(row: &Row, point: Point, values: &[f64], count: f64, rows: &mut SampleRows) -> Result<bool> {
    let Some(derivation) = &row.schema.derivation else { return Ok(false) };
    if let Some(factors) = rows.terms.evaluate(&derivation.plan, point.size.value(), values, count) {
        rows.sorter.rescale(&factors);
        rows.runs.rescale(&factors);
        rows.moments.iter_mut().for_each(|moments| moments.rescale(&factors));
    }
    let Some(term) = rows.terms.values.iter().position(|term| !term.is_finite()) else { return Ok(true) };
    let (value, mean) =
        (rows.terms.values[term], derivation.plan.term_places[term].as_deref().unwrap_or_default());
    Err(row.cells.place().error(
        format!("this sample of size {point} gives {value} in the mean at {mean}"),
        "Look there for a division by zero, an overflow, or a root or logarithm of what is not positive; or take that \
         function of the mean, as in ln(mean(X))",
    ))
}

pub(super) fn nothing_varies(place: &Place) -> Error {
    place.error("no column varies", "Give an observable that changes with the size")
}
