//! Columns that stand side by side, but belong under each other: one for each size, or one for each chain.

use std::borrow::Cow;

use super::rows::{PREVIEW_ROWS, Preview, Rows, Sheet};
use crate::error::{Place, Result};
use crate::number::{Cell, Fault, cell_of};
use crate::table::Caution;

/// A number that tells it from the others, and its columns.
pub(crate) type Layer = (f64, Vec<usize>);

impl Sheet<'_> {
    /// Makes a row of each layer of each row: the layer's number, and then its columns. A layer is passed over where its
    /// last cell is empty, as in a column that is shorter than the others.
    pub fn stacked(self, names: Vec<String>, layers: Vec<Layer>, remark: &str) -> Self {
        let Self { preview, rows } = self;
        let cells = preview.rows.iter().flat_map(|row| {
            let layers = layers
                .iter()
                .map(|(key, columns)| [cell_of(*key)].into_iter().chain(columns.iter().map(|&at| row[at])));
            layers.map(Vec::from_iter).filter(|cells| cells.last() != Some(&Err(Fault::Empty)))
        });
        // Rows enough of each layer to show what they are.
        let cells: Vec<_> = cells.take(PREVIEW_ROWS * layers.len().min(8)).collect();
        if cells.is_empty() {
            return Self { preview, rows };
        }
        let format = preview.format.iter().cloned().chain([remark.into()]).collect();
        let preview = Preview { names: Some(names), rows: cells, format, ..preview };
        Self { preview, rows: Box::new(Stacked { inner: rows, current: layers.len() - 1, layers }) }
    }
}

struct Stacked<'a> {
    inner: Box<dyn Rows + 'a>,
    layers: Vec<Layer>,
    current: usize,
}

impl Rows for Stacked<'_> {
    fn advance(&mut self) -> Result<bool> {
        loop {
            self.current = (self.current + 1) % self.layers.len();
            if self.current == 0 && !self.inner.advance()? {
                return Ok(false);
            } else if self.number(self.layers[0].1.len()) != Err(Fault::Empty) {
                return Ok(true);
            }
        }
    }

    fn follow(&mut self, names: Vec<String>) {
        self.inner.follow(names);
    }

    fn remark(&self, name: &str) -> Option<f64> {
        self.inner.remark(name)
    }

    fn place(&self) -> Place {
        self.inner.place()
    }

    fn number(&self, column: usize) -> Cell {
        let (key, columns) = &self.layers[self.current];
        column.checked_sub(1).map_or(cell_of(*key), |at| self.inner.number(columns[at]))
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        let (key, columns) = &self.layers[self.current];
        column.checked_sub(1).map_or_else(|| key.to_string().into(), |at| self.inner.text(columns[at]))
    }

    fn cautions(&self) -> Vec<Caution> {
        self.inner.cautions()
    }
}
