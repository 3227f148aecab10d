//! Rows without errors that are no plain samples: histograms, resampled means, running averages, and runs that serve
//! every size. Taken as chains, each would give errors that are far off.

use std::collections::BTreeMap;

use super::pattern::Pattern;
use super::{Column, Reason, Role, Schema};
use crate::error::Result;
use crate::names::{Counter, position_of_name};
use crate::number::size_in;
use crate::options::ReadOptions;
use crate::table::Caution;

impl Schema {
    /// The scatter between independent rows gives their errors. A standard deviation may be measured in its own right.
    pub(super) fn leave_out_errors(&mut self, spreads: &[(usize, usize)]) {
        for column in self.all() {
            if spreads.iter().any(|&(spread, _)| spread == column) {
                self.assign(column, Role::Observable, Reason::Values);
            } else if matches!(self[column].role, Role::Error(_) | Role::Covariance(..)) {
                self.leave_out(
                    column,
                    Reason::Skipped,
                    Some("The errors come from the scatter between the rows"),
                );
            }
        }
    }

    pub(super) fn leave_out_resample_numbers(&mut self, options: &ReadOptions) {
        for column in self.open().into_iter().filter(|_| options.resampled.is_some()) {
            if self[column].is_whole() && (self[column].hints.resampling || self.pattern(column).is_even()) {
                self.leave_out(column, Reason::NumbersSamples, None);
            }
        }
    }

    fn pattern(&self, column: usize) -> Pattern {
        Pattern(self.rows_like(0, true).into_iter().filter_map(|row| self[column].value(row)).collect())
    }

    pub(super) fn refuse_other_than_samples(&mut self, asked_for: &[String]) -> Result<()> {
        let open = self.open();
        if self.any_errors() || self.rows_like(0, true).len() < 3 {
            return Ok(());
        }
        let rises = |column: usize| self.pattern(column).steps().all(|step| step > 0.0);
        if let Some(&column) =
            open.iter().find(|&&at| self[at].hints.resampling && self[at].is_whole() && rises(at))
        {
            return Err(self.place(column).error(
                "the rows seem to be resampled means, which scatter far less than samples",
                "Pass --resampled jackknife or --resampled bootstrap. If they are samples, skip this column with `_` in --columns",
            ));
        }
        let is_value = |&&at: &&usize| {
            let Column { hints, name, .. } = &self[at];
            let counts =
                hints.counter.is_some() || hints.about_run || hints.index || hints.control || name == "t";
            !counts && !hints.frequency && !self[at].is_text() && rises(at)
        };
        let counts = open.iter().find(|&&at| self[at].hints.frequency && self[at].is_whole());
        let Some((&counts, &values)) = counts.zip(open.iter().find(is_value)) else { return Ok(()) };
        let (cause, name) =
            (format!("the rows seem to be a histogram of {}", self[values]), &self[counts].name);
        if position_of_name(asked_for, name).or(position_of_name(asked_for, &self[values].name)).is_none() {
            let cure = format!("Pass --weights {name}. If {name} is to be fitted, list it in --observables");
            return Err(self.place(counts).error(cause, cure));
        }
        self.doubt(format!("Each row is taken as one sample, but {cause}. If so, pass --weights {name}."));
        Ok(())
    }

    pub(super) fn doubt_samples(&mut self) {
        let mut observables = self.observables.iter().map(|&column| &self[column]);
        if let Some(name) =
            observables.find(|column| column.hints.resampling).filter(|_| !self.has_a_row_a_size())
        {
            self.doubt(format!(
                "{name} is taken as raw samples. If its rows are resampled means, pass --resampled."
            ));
        }
        let names =
            self.observables.iter().filter(|&&at| self.pattern(at).is_running_average()).map(|&at| &self[at]);
        if let Some(name) = Vec::from_iter(names).first() {
            let message = format!(
                "{name} seems to hold running averages, as its steps shrink in proportion to the number of rows. Their errors \
                 are far too small, and skipping or running longer does not help. Give the samples, or the mean of each block."
            );
            self.cautions.push(Caution::new("running_averages", message));
            self.has_running_averages = true;
        }
        let is_label = |column: &Column| {
            column.hints.run || matches!(column.hints.counter, Some(Counter::Chains | Counter::Runs))
        };
        if let Some(name) = self.columns.iter().find(|column| is_label(column) && self.links_sizes(column)) {
            self.doubt(format!(
                "Rows with the same {name} are alike from one size to the next, but the sizes are taken as independent. If \
                 they are from one run, pass --paired-by {name}."
            ));
        }
    }

    /// Whether rows with one label stay on the same side of the median from size to size, far more often than not.
    fn links_sizes(&self, label: &Column) -> bool {
        let (Some(size), Some(&observable)) = (self.size_column(), self.observables.first()) else {
            return false;
        };
        let mut sizes = BTreeMap::<u64, BTreeMap<u64, f64>>::new();
        for row in 0..self.rows() {
            let cells = size_in(self[size].cells[row]).zip(label.value(row)).zip(self[observable].value(row));
            let Some(((size, label), value)) = cells else { return false };
            if sizes.entry(size.to_bits()).or_default().insert(label.to_bits(), value).is_some() {
                return false;
            }
        }
        for runs in sizes.values_mut() {
            let median = super::scatter::median(runs.values().copied().collect()).unwrap_or_default();
            runs.values_mut()
                .for_each(|value| *value = f64::from(*value > median) - f64::from(*value < median));
        }
        let pairs = sizes.values().zip(sizes.values().skip(1));
        let products = pairs
            .flat_map(|(one, next)| one.iter().filter_map(|(label, side)| Some(side * next.get(label)?)));
        let (sum, count) =
            products.fold((0.0, 0.0), |(sum, count), product| (sum + product, count + product.abs()));
        sum > 4.5 * f64::sqrt(count)
    }
}
