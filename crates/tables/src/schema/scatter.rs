//! Evidence that a column holds the errors of another: the means stray from a smooth curve by about that much.

use super::{Reason, Role, Schema};
use crate::error::Result;
use crate::names::{self, position_of_name};

/// The median distance of a normal number from its mean is 0.67σ. A few sizes give it only roughly.
const LEAST_SCATTER: f64 = 0.2;
const MOST_SCATTER: f64 = 3.0;

impl Schema {
    /// Rows through which the means are smooth, each with its abscissa: along the sizes, or along a scan's first size.
    fn curve(&self) -> Vec<(f64, usize)> {
        let Some(control) = self.control else {
            return self.first_rows().into_iter().map(|(size, row)| (size.ln(), row)).collect();
        };
        let rows = self.rows_like(0, false).into_iter();
        let mut rows: Vec<_> = rows.filter_map(|row| Some((self[control].value(row)?, row))).collect();
        rows.sort_by(|first, second| first.0.total_cmp(&second.0));
        rows.dedup_by_key(|row| row.0);
        rows
    }

    /// How far the means lie from a cubic through their neighbours, on logarithmic axes and in units of the
    /// errors: the median over the sizes. `None` with too few sizes to tell.
    fn scatter(&self, means: usize, errors: usize) -> Option<f64> {
        const STENCIL: usize = 5;
        let point = |(x, row): (f64, usize)| {
            let (mean, error) = (self[means].value(row)?, self[errors].value(row)?);
            (mean != 0.0 && error > 0.0).then(|| (x, mean.abs().ln(), error / mean.abs()))
        };
        let points: Vec<_> = self.curve().into_iter().filter_map(point).collect();
        let divided_difference = |points: &[(f64, f64, f64)]| {
            let weight = |x: f64| {
                1.0 / points.iter().filter(|other| other.0 != x).map(|other| x - other.0).product::<f64>()
            };
            let difference: f64 = points.iter().map(|&(x, y, _)| weight(x) * y).sum();
            let variance: f64 = points.iter().map(|&(x, _, error)| (weight(x) * error).powi(2)).sum();
            difference.abs() / variance.sqrt()
        };
        median(points.windows(STENCIL).map(divided_difference).collect()).filter(|_| points.len() > STENCIL)
    }

    /// The spread of many samples would be far larger than the scatter of their means.
    pub(super) fn judge_spreads(&mut self, spreads: &[(usize, usize)]) -> Result<()> {
        let scatters = spreads.iter().filter_map(|&(spread, owner)| self.scatter(owner, spread));
        let is_error = median(scatters.collect()).is_some_and(|scatter| scatter >= LEAST_SCATTER);
        for &(spread, owner) in spreads {
            let name = &self[spread].name;
            // Each sample may well have a spread of its own, such as the width of an interface.
            let is_sampled =
                !self.has_a_row_a_size() && !names::is_bare_spread(name) && !names::is_surely_spread(name);
            if is_sampled && !(is_error && self.columns.iter().any(|column| column.hints.run)) {
                self.assign(spread, Role::Observable, Reason::Values);
            } else if is_error {
                self.guess_error(spread, owner, Reason::Values);
            } else {
                let cure = format!(
                    "If it is the error of the mean, name it `err` in the file or in --columns; if not, give the number of \
                     independent samples in a column {}_count; if it is an observable, list it in --observables",
                    self[owner]
                );
                let cause = "a standard deviation may be that of the samples or that of their mean";
                return Err(self.place(spread).error(cause, cure));
            }
        }
        Ok(())
    }

    /// In a table that would pass for exact, every second column or the second half of them may be errors, under
    /// names of their own.
    pub(super) fn find_unnamed_errors(&mut self, asked_for: &[String]) {
        let (mut columns, rows) = (self.open(), self.curve());
        columns.retain(|&column| self[column].has_fractions() && !self[column].is_fixed());
        if self.is_unnamed || !columns.len().is_multiple_of(2) || !self.has_a_row_a_size() {
            return;
        }
        let scatter = |&(mean, error): &(usize, usize)| {
            let pairs = rows.iter().filter_map(|&(_, row)| self[mean].value(row).zip(self[error].value(row)));
            let could_be = !self.has_error(mean)
                && !self.has_error(error)
                && position_of_name(asked_for, &self[error].name).is_none()
                && 2 * pairs.filter(|(mean, error)| (0.0..0.1 * mean.abs()).contains(error)).count()
                    > rows.len();
            self.scatter(mean, error).filter(|_| could_be).map(f64::ln)
        };
        let explains_the_scatter = |pairs: &Vec<(usize, usize)>| {
            let sum = pairs.iter().map(scatter).sum::<Option<f64>>();
            sum.is_some_and(|sum| (LEAST_SCATTER..MOST_SCATTER).contains(&(sum / pairs.len() as f64).exp()))
        };
        let half = columns.len() / 2;
        let alternating = (0..half).map(|k| (columns[2 * k], columns[2 * k + 1])).collect();
        let in_halves = (0..half).map(|k| (columns[k], columns[half + k])).collect();
        for (mean, error) in
            [alternating, in_halves].into_iter().find(explains_the_scatter).unwrap_or_default()
        {
            self.guess_error(error, mean, Reason::Values);
        }
    }
}

pub(super) fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
