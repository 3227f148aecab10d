//! Evidence that a column holds the errors of another: the means stray from a smooth curve by about that much.

use super::{Layout, Role, SizeSource};
use crate::error::Result;
use crate::names::{self, position_of_name};
use crate::rows::{Cell, Preview, size_in};
use crate::table::Caution;

/// The median distance of a normal number from its mean is 0.67σ. A few sizes give it only roughly.
const LEAST_SCATTER: f64 = 0.2;
const MOST_SCATTER: f64 = 3.0;

impl Layout {
    /// The first row of each size, in ascending order. Empty if the size is not in a column.
    pub fn first_rows<'a>(&self, preview: &'a Preview) -> Vec<(f64, &'a [Cell])> {
        let SizeSource::Column(column) = self.size else { return Vec::new() };
        let sized = preview.rows.iter().filter_map(|row| Some((size_in(row[column])?, &row[..])));
        let mut rows: Vec<_> = sized.filter(|&(size, _)| size > 0.0).collect();
        rows.sort_by(|first, second| first.0.total_cmp(&second.0));
        rows.dedup_by_key(|row| row.0);
        rows
    }

    /// Whether the first rows are too few for raw samples. Several series may share their sizes.
    pub(super) fn has_a_row_a_size(&self, preview: &Preview) -> bool {
        let sizes = self.first_rows(preview).len();
        let mut cells: Vec<_> = preview
            .rows
            .iter()
            .map(|row| Vec::from_iter(self.columns_with(Role::Size).map(|size| row[size])))
            .collect();
        cells.dedup();
        sizes == preview.rows.len()
            || self.roles.contains(&Role::Series) && sizes > 1 && cells.len() == preview.rows.len()
    }

    /// How far the means lie from a cubic through their neighbours, on logarithmic axes and in units of the
    /// errors: the median over the sizes. `None` with too few sizes to tell.
    fn scatter(&self, preview: &Preview, means: usize, errors: usize) -> Option<f64> {
        const STENCIL: usize = 5;
        let point = |(size, row): (f64, &[Cell])| {
            let (mean, error) = (row[means].ok()?.value, row[errors].ok()?.value);
            (mean != 0.0 && error > 0.0).then(|| (size.ln(), mean.abs().ln(), error / mean.abs()))
        };
        let points: Vec<_> = self.first_rows(preview).into_iter().filter_map(point).collect();
        let divided_difference = |points: &[(f64, f64, f64)]| {
            let weight = |x: f64| {
                1.0 / points.iter().filter(|other| other.0 != x).map(|other| x - other.0).product::<f64>()
            };
            let difference: f64 = points.iter().map(|&(x, y, _)| weight(x) * y).sum();
            let variance: f64 = points.iter().map(|&(x, _, error)| (weight(x) * error).powi(2)).sum();
            difference.abs() / variance.sqrt()
        };
        let mut distances: Vec<f64> = points.windows(STENCIL).map(divided_difference).collect();
        distances.sort_by(f64::total_cmp);
        distances.get(distances.len() / 2).copied().filter(|_| distances.len() > 1)
    }

    /// The spread of many samples would be far larger than the scatter of their means.
    pub(super) fn judge_spreads(&mut self, preview: &Preview, spreads: &[(usize, usize)]) -> Result<()> {
        let mut scatters: Vec<f64> =
            spreads.iter().filter_map(|&(spread, owner)| self.scatter(preview, owner, spread)).collect();
        scatters.sort_by(f64::total_cmp);
        let is_error = scatters.get(scatters.len() / 2).is_some_and(|&scatter| scatter >= LEAST_SCATTER);
        for &(spread, owner) in spreads {
            // Each sample may well have a spread of its own, such as the width of an interface.
            let is_sampled = !self.has_a_row_a_size(preview)
                && !names::is_bare_spread(&self.names[spread])
                && !names::is_surely_spread(&self.names[spread]);
            if is_sampled && !(is_error && self.names.iter().any(|name| names::labels_runs(name))) {
                self.roles[spread] = Role::Observable;
                continue;
            } else if !is_error {
                return Err(self.column(spread).error(
                    "a standard deviation may be that of the samples or that of their mean",
                    format!(
                        "If it is the error of the mean, name it `err` in the file or in --columns; if not, give the \
                         number of independent samples in a column {}_count; if it is an observable, list it in \
                         --observables",
                        self.names[owner]
                    ),
                ));
            }
            self.note_scatter(spread, owner);
        }
        Ok(())
    }

    /// In a table that would pass for exact, every second column or the second half of them may be errors, under
    /// names of their own.
    pub(super) fn find_unnamed_errors(&mut self, preview: &Preview, asked_for: &[String]) {
        let has_fraction =
            |column: usize| preview.cells(column).flatten().any(|number| number.value.fract() != 0.0);
        let columns: Vec<usize> = self
            .columns_with(Role::Observable)
            .filter(|&c| has_fraction(c) && !preview.is_fixed(c))
            .collect();
        let rows = self.first_rows(preview);
        let scatter = |&(mean, error): &(usize, usize)| {
            let is_small = |row: &[Cell]| match (row[mean], row[error]) {
                (Ok(mean), Ok(error)) => (0.0..0.1 * mean.value.abs()).contains(&error.value),
                _ => false,
            };
            let could_be = !self.has_error(mean)
                && !self.has_error(error)
                && position_of_name(asked_for, &self.names[error]).is_none()
                && 2 * rows.iter().filter(|(_, row)| is_small(row)).count() > rows.len();
            could_be.then(|| self.scatter(preview, mean, error)).flatten().map(f64::ln)
        };
        let explains_the_scatter = |pairs: &Vec<(usize, usize)>| {
            let typical =
                pairs.iter().map(scatter).sum::<Option<f64>>().map(|sum| (sum / pairs.len() as f64).exp());
            typical.is_some_and(|typical| (LEAST_SCATTER..MOST_SCATTER).contains(&typical))
        };
        if self.is_unnamed || !columns.len().is_multiple_of(2) || !self.has_a_row_a_size(preview) {
            return;
        }
        let half = columns.len() / 2;
        let alternating = (0..half).map(|k| (columns[2 * k], columns[2 * k + 1])).collect();
        let in_halves = (0..half).map(|k| (columns[k], columns[half + k])).collect();
        for (mean, error) in
            [alternating, in_halves].into_iter().find(explains_the_scatter).unwrap_or_default()
        {
            self.roles[error] = Role::Error(mean);
            self.note_scatter(error, mean);
        }
    }

    fn note_scatter(&mut self, error: usize, owner: usize) {
        let (error, owner) = (&self.names[error], &self.names[owner]);
        let message = format!(
            "{error} is taken as the standard error of {owner}, whose means scatter by about that much. Name it \
             {owner}_err if it is, or list it in --observables if it is not."
        );
        self.cautions.push(Caution::new("column_guessed", message));
    }
}
