//! Columns that measure the program or the lattice rather than the system, and those that were set.

use super::{Column, Reason, Role, Schema};
use crate::formats::Preview;
use crate::names::{Hints, is_setting, position_of_name};

impl Schema {
    /// A column with errors was estimated on purpose, and is only pointed out. So is the last one that is left.
    pub(super) fn leave_out_bookkeeping(&mut self) {
        const TO_FIT: &str = "To fit it, list it in --observables";
        let columns = self.open();
        let has_measurements =
            columns.iter().any(|&column| !self[column].is_fixed() && !self[column].is_whole());
        let may_count = has_measurements && self.has_a_row_a_size();
        let verdict = |&column: &usize| {
            let Column { name, hints, .. } = &self[column];
            let is_count = may_count && self[column].is_whole();
            if hints.diagnostic || is_count && hints.about_run {
                Some((column, "describes the run", TO_FIT.to_owned()))
            } else if hints.weight {
                let formula = format!("X_weighted = mean({name} * X) / mean({name})");
                Some((
                    column,
                    "a weight",
                    format!("The means are not weighted. To weight X, pass --derive '{formula}'"),
                ))
            } else {
                (is_count && hints.lattice && self.is_polynomial(column))
                    .then(|| (column, "follows from the size", TO_FIT.into()))
            }
        };
        let verdicts: Vec<_> = columns.iter().filter_map(verdict).collect();
        for &(column, reason, ref advice) in &verdicts {
            let name = &self[column];
            if !self.has_error(column) && verdicts.len() < columns.len() {
                self.leave_out(column, Reason::Other(reason), Some(advice));
            } else if name.hints.diagnostic && columns.len() > 1 {
                self.doubt(format!(
                    "{name} is fitted, but may describe the run. Choose what to fit with --observables."
                ));
            }
        }
        for &column in &columns {
            if self[column].hints.time && columns.len() > 1 {
                self.doubt(format!(
                    "{} is fitted. If it is the time that the program took, choose the others with --observables.",
                    self[column]
                ));
            }
        }
        let is_suspect = |&column: &usize| {
            !self.has_error(column) && self[column].is_whole() && self.is_polynomial(column)
        };
        if let Some(column) = self.open().into_iter().find(is_suspect).filter(|_| may_count) {
            self.doubt(format!(
                "{} is fitted, but is exactly a polynomial in the size. If it only counts sites or bonds, choose the \
                 others with --observables.",
                self[column]
            ));
        }
    }

    /// Beside counts out of trials there is often their rate, and what follows from the size.
    pub(super) fn leave_out_all_but_counts(&mut self) {
        let groups: Vec<Vec<usize>> = (0..self.rows()).map(|row| self.rows_like(row, false)).collect();
        let stays = |column: &Column| {
            groups.iter().any(|rows| rows.len() > 2)
                && groups.iter().zip(&column.cells).all(|(rows, cell)| column.cells[rows[0]] == *cell)
        };
        let is_count = |column: &Column| !(column.has_fractions() || column.hints.about_run || stays(column));
        let (counts, others): (Vec<usize>, Vec<usize>) =
            self.open().into_iter().partition(|&at| is_count(&self[at]));
        for column in others.into_iter().filter(|_| !counts.is_empty()) {
            self.leave_out(
                column,
                Reason::Other("no count of the trials"),
                Some("To fit it, list it in --observables"),
            );
        }
    }

    pub(super) fn find_settings(&mut self, preview: &Preview) {
        let is_stated = |name: &str| {
            is_setting(name) && Hints::of(name).control && position_of_name(&self.columns, name).is_none()
        };
        let remarks = preview.remarks.iter().filter(|(name, _)| is_stated(name));
        self.remarks = remarks.map(|(name, value)| (name.clone(), value.to_string())).collect();
        let holds_means = self.holds_means();
        let may_be_set = |&at: &usize| {
            let column = &self[at];
            let is_explained = [Reason::Skipped, Reason::NumbersSamples].contains(&column.reason)
                || column.hints.index
                || column.hints.about_run
                || self.has_error(at)
                || column.is_text() && !holds_means;
            !is_explained && is_set_not_measured(column, holds_means)
        };
        self.settings = self.with_role(Role::Unused).filter(may_be_set).collect();
    }

    /// Whether the column is a polynomial in the size, as counts of sites and bonds are: L², 3L³ or 2L(L − 1).
    fn is_polynomial(&self, column: usize) -> bool {
        const HIGHEST_DEGREE: usize = 4;
        let rows = self.first_rows();
        let values: Option<Vec<f64>> = rows.iter().map(|&(_, row)| self[column].value(row)).collect();
        let mut differences = values.unwrap_or_default();
        (1..=HIGHEST_DEGREE).any(|degree| {
            let slope =
                |(at, pair): (usize, &[f64])| (pair[1] - pair[0]) / (rows[at + degree].0 - rows[at].0);
            differences = differences.windows(2).enumerate().map(slope).collect();
            let is_level = |difference: &f64| (difference - differences[0]).abs() < 1e-9 * differences[0];
            differences.len() > 2 && differences.iter().all(is_level)
        })
    }
}

pub(super) fn is_set_not_measured(column: &Column, holds_means: bool) -> bool {
    let rows = column.cells.len();
    let mut values: Vec<f64> = (0..rows).map(|row| column.value(row).unwrap_or(0.0)).collect();
    let [rises, falls] = [f64::lt, f64::gt]
        .map(|is_step| values.windows(2).filter(|pair| is_step(&pair[0], &pair[1])).count());
    values.sort_by(f64::total_cmp);
    values.dedup();
    let has_few_values = 2 * values.len() <= rows;
    if column.hints.control && column.name != "t" {
        // Molecular dynamics measures its temperature, which then goes up and down.
        holds_means || has_few_values || 4 * rises.min(falls) < rows
    } else if !holds_means && column.is_whole() {
        // A measured count takes few values too, but not for long stretches.
        8 * (rises + falls) < rows
    } else {
        has_few_values
    }
}
