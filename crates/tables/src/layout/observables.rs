//! Which of the remaining columns are observables, and why the others are not.

use super::{Layout, Role};
use crate::error::{Result, excerpt, listed};
use crate::limits::{MAX_OBSERVABLES, MAX_SAMPLED_OBSERVABLES};
use crate::names::{self, position_of_name};
use crate::number::Fault;
use crate::rows::Preview;
use crate::table::Caution;

impl Layout {
    /// `wanted` comes from the user if `by_user`, and otherwise from the first of several files.
    pub(super) fn choose_observables(
        &mut self,
        preview: &Preview,
        wanted: Option<&[String]>,
        by_user: bool,
    ) -> Result<()> {
        let candidates: Vec<usize> = self.columns_with(Role::Observable).collect();
        if candidates.len() > 2 * MAX_OBSERVABLES && wanted.is_none() {
            return Err(self.too_many(candidates.len(), MAX_OBSERVABLES));
        }
        self.observables = match wanted {
            Some(wanted) => self.find_wanted(&candidates, wanted, by_user)?,
            None => self.leave_out_other_columns(&candidates, preview),
        };
        for column in candidates {
            if self.roles[column] == Role::Observable && !self.observables.contains(&column) {
                self.roles[column] =
                    Role::Unused(if by_user { "not chosen" } else { "not used in the first file" });
            }
        }
        self.check_observables(preview)
    }

    fn find_wanted(&self, candidates: &[usize], wanted: &[String], by_user: bool) -> Result<Vec<usize>> {
        let names: Vec<String> = candidates.iter().map(|&column| self.names[column].clone()).collect();
        let find = |name: &String| {
            let index = position_of_name(&names, name).or(names.iter().position(|namesake| namesake == name));
            index.map(|index| candidates[index]).ok_or_else(|| {
                let is_size = self.columns_with(Role::Size).any(|column| self.names[column] == *name);
                let cure = match by_user {
                    _ if is_size => {
                        "That column is taken as this file's size. Give the file a size column, or give each \
                         file's size with --file-sizes"
                            .into()
                    }
                    true => format!("Choose --observables among {}", listed(&names)),
                    false => {
                        "Give every file the same columns, or choose shared ones with --observables".into()
                    }
                };
                self.file.error(format!("there is no observable `{}`", excerpt(name)), cure)
            })
        };
        wanted.iter().map(find).collect()
    }

    fn leave_out_other_columns(&mut self, candidates: &[usize], preview: &Preview) -> Vec<usize> {
        let without_error: Vec<usize> = candidates.iter().copied().filter(|&c| !self.has_error(c)).collect();
        let others_have_errors = without_error.len() < candidates.len();
        for &column in &without_error {
            let name = &self.names[column];
            let is_lattice = names::describes_the_lattice(name) && preview.whole_numbers(column).is_some();
            let is_statistic = name.rsplit_once('_').is_some_and(|(_, end)| {
                names::is_statistic(end) && !names::is_mean(end) && !names::is_bare_error(end)
            });
            let is_plainly_no_mean = is_lattice
                || is_statistic
                || names::is_about_the_run(name)
                || preview.is_fixed(column) && preview.rows.len() > 1;
            let (reason, advice) = if names::is_index(name) && (column == 0 || !name.is_empty()) {
                ("row labels", None)
            } else if holds_only_bad_numbers(preview, column) {
                // Kept, to be refused with its line and its value.
                continue;
            } else if preview.is_text(column) {
                ("text", Some("If it tells series apart, name it in --series-by; if chains, in --chain-by"))
            } else if others_have_errors && preview.is_all(column, Fault::Empty) {
                ("empty", Some("To fit it, give its values and their errors"))
            } else if others_have_errors && name.to_lowercase().starts_with("corr_") {
                ("a correlation", Some("To use it, multiply it by both errors and name it cov_X_Y"))
            } else if others_have_errors && is_plainly_no_mean {
                ("no error, unlike the others", None)
            } else if others_have_errors {
                ("no error, unlike the others", Some("To fit it, add its error in a column after it"))
            } else if names::is_bookkeeping(name) {
                ("numbers the samples", None)
            } else {
                continue;
            };
            self.roles[column] = Role::Unused(reason);
            if let Some(advice) = advice {
                let message = format!("The column {name} is left out ({reason}). {advice}.");
                self.cautions.push(Caution::new("column_left_out", message));
            }
        }
        self.leave_out_bookkeeping(preview);
        self.columns_with(Role::Observable).collect()
    }

    fn check_observables(&self, preview: &Preview) -> Result<()> {
        let holds_means = self.holds_means();
        let limit = if holds_means { MAX_OBSERVABLES } else { MAX_SAMPLED_OBSERVABLES };
        if self.observables.len() > limit {
            return Err(self.too_many(self.observables.len(), limit));
        }
        for (position, &column) in self.observables.iter().enumerate() {
            let name = &self.names[column];
            let is_namesake = |other: usize| other != column && self.names[other] == *name;
            let (cause, cure) = if name.is_empty() {
                ("the column has no name", "Name it in the header or with --columns")
            } else if self.observables[..position].contains(&column) {
                ("the observable is chosen twice", "List it once in --observables")
            } else if (0..self.names.len()).any(is_namesake) {
                ("another column has the same name", "Give each its own, in the header or with --columns")
            } else if holds_means && !self.has_error(column) && !holds_only_bad_numbers(preview, column) {
                ("it has no error, unlike the others", "Add its error, or leave it out of --observables")
            } else {
                continue;
            };
            return Err(self.column(column).error(cause, cure));
        }
        Ok(())
    }

    fn too_many(&self, count: usize, limit: usize) -> crate::Error {
        self.file.error(
            format!("there are {count} observables, over the limit of {limit}"),
            "Choose a few with --observables; a row must hold one size or one sample",
        )
    }
}

fn holds_only_bad_numbers(preview: &Preview, column: usize) -> bool {
    preview.cells(column).all(|cell| cell.is_err_and(|fault| fault != Fault::Empty && !fault.is_text()))
}
