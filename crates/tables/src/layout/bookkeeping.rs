//! Columns that grow with the size, but measure the program or the lattice rather than the system.

use super::{Layout, Role};
use crate::names;
use crate::rows::Preview;
use crate::table::Caution;

impl Layout {
    /// A column with errors was estimated on purpose, and is only pointed out. So is the last one that is left.
    pub(super) fn leave_out_bookkeeping(&mut self, preview: &Preview) {
        const TO_FIT: &str = "To fit it, list it in --observables";
        let columns: Vec<usize> = self.columns_with(Role::Observable).collect();
        let is_measured =
            |column: usize| !preview.is_fixed(column) && preview.whole_numbers(column).is_none();
        let has_measurements = columns.iter().any(|&column| is_measured(column));
        let has_a_row_a_size = self.has_a_row_a_size(preview);
        let verdict = |column: usize| {
            let name = &self.names[column];
            let is_count = has_measurements && has_a_row_a_size && preview.whole_numbers(column).is_some();
            if names::is_diagnostic(name) || is_count && names::is_about_the_run(name) {
                Some(("describes the run", TO_FIT.to_owned()))
            } else if names::is_weight(name) {
                let advice = format!(
                    "The means are not weighted. To weight X, pass --derive 'X_weighted = mean({name} * X) / mean({name})'"
                );
                Some(("a weight", advice))
            } else if is_count && names::describes_the_lattice(name) && self.is_polynomial(column, preview) {
                Some(("follows from the size", TO_FIT.to_owned()))
            } else {
                None
            }
        };
        let verdicts: Vec<_> =
            columns.iter().filter_map(|&column| Some((column, verdict(column)?))).collect();
        for (column, (reason, advice)) in &verdicts {
            let name = &self.names[*column];
            if !self.has_error(*column) && verdicts.len() < columns.len() {
                let message = format!("The column {name} is left out ({reason}). {advice}.");
                self.cautions.push(Caution::new("column_left_out", message));
                self.roles[*column] = Role::Unused(reason);
            } else if names::is_diagnostic(name) && columns.len() > 1 {
                let message = format!(
                    "{name} is fitted, but may describe the run. Choose what to fit with --observables."
                );
                self.cautions.push(Caution::new("column_guessed", message));
            }
        }
        for name in columns
            .iter()
            .map(|&column| &self.names[column])
            .filter(|name| names::is_time(name) && columns.len() > 1)
        {
            let message = format!(
                "{name} is fitted. If it is the time that the program took, choose the others with --observables."
            );
            self.cautions.push(Caution::new("column_guessed", message));
        }
        let is_suspect =
            |&column: &usize| preview.whole_numbers(column).is_some() && self.is_polynomial(column, preview);
        let suspect =
            self.columns_with(Role::Observable).filter(|&column| !self.has_error(column)).find(is_suspect);
        if let Some(column) = suspect.filter(|_| has_measurements && has_a_row_a_size) {
            let message = format!(
                "{} is fitted, but is exactly a polynomial in the size. If it only counts sites or bonds, \
                 choose the others with --observables.",
                self.names[column]
            );
            self.cautions.push(Caution::new("column_guessed", message));
        }
    }

    /// The columns that are left out, but may hold a parameter.
    pub(super) fn find_settings(&mut self, preview: &Preview) {
        let holds_means = self.holds_means();
        let is_setting = |&column: &usize| {
            let name = &self.names[column];
            let is_explained = [Role::Unused("skipped"), Role::Unused("numbers the samples")]
                .contains(&self.roles[column])
                || names::is_index(name)
                || names::is_about_the_run(name)
                || self.has_error(column)
                || preview.is_text(column) && !holds_means;
            matches!(self.roles[column], Role::Unused(_))
                && !is_explained
                && self.is_set_not_measured(column, preview, holds_means)
        };
        self.settings = (0..self.roles.len()).filter(is_setting).collect();
    }

    fn is_set_not_measured(&self, column: usize, preview: &Preview, holds_means: bool) -> bool {
        let mut values: Vec<f64> =
            preview.cells(column).map(|cell| cell.map_or(0.0, |number| number.value)).collect();
        let count = |is_step: fn(&f64, &f64) -> bool| {
            values.windows(2).filter(|pair| is_step(&pair[0], &pair[1])).count()
        };
        let (rises, falls, rows) = (count(f64::lt), count(f64::gt), values.len());
        values.sort_by(f64::total_cmp);
        values.dedup();
        let has_few_values = 2 * values.len() <= rows;
        if names::is_control_parameter(&self.names[column]) && self.names[column] != "t" {
            // Molecular dynamics measures its temperature, which then goes up and down.
            holds_means || has_few_values || 4 * rises.min(falls) < rows
        } else if !holds_means && preview.whole_numbers(column).is_some() {
            // A measured count takes few values too, but not for long stretches.
            8 * (rises + falls) < rows
        } else {
            has_few_values
        }
    }

    /// Whether the column is a polynomial in the size, as counts of sites and bonds are: L², 3L³ or 2L(L − 1).
    fn is_polynomial(&self, column: usize, preview: &Preview) -> bool {
        const HIGHEST_DEGREE: usize = 4;
        let rows = self.first_rows(preview);
        let point = |&(size, row): &(f64, &[crate::rows::Cell])| Some((size, row[column].ok()?.value));
        let Some(points) = rows.iter().map(point).collect::<Option<Vec<_>>>() else { return false };
        let mut differences: Vec<f64> = points.iter().map(|point| point.1).collect();
        (1..=HIGHEST_DEGREE).any(|degree| {
            let slope = |(index, pair): (usize, &[f64])| {
                (pair[1] - pair[0]) / (points[index + degree].0 - points[index].0)
            };
            differences = differences.windows(2).enumerate().map(slope).collect();
            let is_level = |difference: &f64| (difference - differences[0]).abs() < 1e-9 * differences[0];
            differences.len() > 2 && differences.iter().all(is_level)
        })
    }
}
