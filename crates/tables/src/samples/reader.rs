//! Takes the rows of a table without errors to the chains of their sizes.

use super::chains::{Cut, Sample, SampleRows};
use super::{fingerprint, nothing_varies};
use crate::error::{Place, Result};
use crate::options::ReadOptions;
use crate::row::Row;
use crate::rows::Rows;
use crate::size::Size;

/// Serves one file.
pub(crate) struct SampleReader {
    file: usize,
    values: Vec<f64>,
    scratch: [Vec<f64>; 2],
}

impl SampleReader {
    /// `file` must differ from file to file.
    pub fn new(file: usize) -> Self {
        Self { file, values: Vec::new(), scratch: Default::default() }
    }

    /// Nothing is added if the row is at fault.
    #[inline]
    pub fn add(&mut self, row: &Row<impl Rows>, size: Size, rows: &mut SampleRows) -> Result<()> {
        let (cells, layout) = (row.cells, row.layout);
        if layout.observables.is_empty() {
            return Err(nothing_varies(&layout.file));
        }
        self.values.clear();
        for &column in &layout.observables {
            self.values.push(row.plain(column)?);
        }
        let label = |hash: u64, &column: &usize| match cells.number(column) {
            Ok(number) => fingerprint(hash, number.value.to_bits()),
            Err(_) => cells.text(column).bytes().fold(hash, |hash, byte| fingerprint(hash, byte.into())),
        };
        let columns = &layout.chains;
        let sample = Sample {
            values: &self.values,
            label: (!columns.labels.is_empty()).then(|| columns.labels.iter().fold(0, label)),
            step: columns.clock.and_then(|column| Some(cells.number(column).ok()?.value)),
            file: self.file,
            columns,
        };
        let (values, scratch) = (&self.values[..], &mut self.scratch);
        let terms = move || {
            // Moving the borrow lets the terms outlive this call.
            let scratch = scratch;
            let Some(plan) = &layout.plan else { return Ok(values) };
            let terms = plan.terms(size.value(), values, scratch);
            match terms.iter().position(|term| !term.is_finite()) {
                None => Ok(terms),
                Some(term) => Err(not_finite(&cells.place(), size, terms[term], plan.place_of_term(term))),
            }
        };
        rows.push(&sample, terms, || cells.place())
    }
}

#[cold]
fn not_finite(row: &Place, size: Size, value: f64, mean: Option<&Place>) -> crate::Error {
    row.error(
        format!("this sample of size {size} gives {value} in the mean at {}", mean.unwrap_or(row)),
        "Look there for a division by zero, an overflow, or a root or logarithm of what is not positive; or take \
         that function of the mean, as in ln(mean(X))",
    )
}

impl SampleRows {
    /// For the size that first comes at `place`, after `ordinal` others. `counted` is the same size from an earlier
    /// reading, which a share for `--skip` needs.
    pub(crate) fn starting_at(
        place: Place,
        ordinal: usize,
        options: &ReadOptions,
        counted: Option<Self>,
    ) -> Self {
        Self::new(place, ordinal, Cut::new(options.skipping(), counted.map(|rows| rows.cut.lengths)))
    }
}
