//! A formula may fail at a size that will not be fitted, such as a logarithm at the smallest.

use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::size::Size;
use crate::table::Caution;

/// The faults that were passed over in one series.
pub(crate) struct Faults<'a> {
    options: &'a ReadOptions,
    first: Option<Error>,
}

impl<'a> Faults<'a> {
    pub fn new(options: &'a ReadOptions) -> Self {
        Self { options, first: None }
    }

    /// `None` in place of a fault, unless `size` is selected.
    pub fn unless_selected<T>(&mut self, size: Size, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(fault) if !self.options.selects(size.value()) => {
                self.first.get_or_insert(fault);
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// With no `sizes_left`, the fault is a refusal after all.
    pub fn into_caution(self, sizes_left: usize) -> Result<Option<Caution>> {
        match self.first {
            Some(fault) if sizes_left == 0 => Err(fault),
            fault => Ok(fault.as_ref().map(Caution::outside_selection)),
        }
    }
}
