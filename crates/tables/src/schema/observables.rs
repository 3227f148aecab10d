//! Which of the remaining columns are observables, and why the others are not.

use std::collections::BTreeSet;

use scalefit_formulas::{Expression, Formulas};

use super::{Column, Reason, Role, Schema};
use crate::derivation::Derivation;
use crate::error::{Error, Result, excerpt, listed};
use crate::limits::{MAX_OBSERVABLES, MAX_SAMPLED_OBSERVABLES};
use crate::names::{self, position_of_name};
use crate::options::ReadOptions;
use crate::potential::Potential;

const NAMESAKE: (&str, &str) =
    ("another column has the same name", "Give each its own, in the header or with --columns");

impl Schema {
    /// The columns that the user means as data, whatever else their names or values suggest. Formulas may name the
    /// size and the errors too, and that does not make those observables.
    pub(super) fn asked_for(
        &self,
        formulas: &Formulas,
        potential: Option<&Expression>,
        options: &ReadOptions,
    ) -> Vec<String> {
        let is_data = |name: &&String| {
            let is_error = || names::is_bare_error(name) || !names::error_stems(name).is_empty();
            let mut all = formulas.names.iter().chain(potential.iter().flat_map(|own| &own.names));
            all.any(|free| free.text == **name || free.text == names::words(name)) && !is_error()
        };
        let used = self.columns.iter().map(|column| &column.name).filter(is_data);
        BTreeSet::from_iter(options.observables.iter().flatten().chain(used)).into_iter().cloned().collect()
    }

    /// With formulas, the columns that they name are read. One without errors, such as a temperature beside the
    /// means, is exact.
    pub(super) fn bind(
        &mut self,
        formulas: &Formulas,
        potential: Option<Expression>,
        chosen: Option<&[String]>,
    ) -> Result<()> {
        let is_offered = |&column: &usize| {
            matches!(
                self[column].role,
                Role::Observable | Role::Series | Role::Control | Role::Condition | Role::Samples
            ) && !self[column].name.is_empty()
        };
        let offered: Vec<usize> = self.all().filter(is_offered).collect();
        let names: Vec<String> = offered.iter().map(|&column| self[column].name.clone()).collect();
        // A formula may take the name that only the paths give to the size.
        let is_free = |name: &String| formulas.definitions.iter().all(|formula| formula.name != *name);
        let size =
            self.size_column().map(|column| self[column].name.clone()).or(self.size_name().filter(is_free));
        let derivation = Derivation::new(formulas, &names, size.as_deref(), chosen);
        let mut derivation = derivation.map_err(|error| error.within(&self.file))?;
        let control = offered.iter().position(|&column| Some(column) == self.control);
        if let Some((expression, control)) = potential.zip(control) {
            let potential =
                Potential::new(expression, &mut derivation.plan, &names, size.as_deref(), control);
            self.potential = Some(potential.map_err(|error| error.within(&self.file))?);
        }
        self.observables = derivation.plan.columns.iter().map(|&position| offered[position]).collect();
        self.derivation = Some(derivation);
        let is_namesake = |&&column: &&usize| {
            self.observables.iter().any(|&read| read != column && self[read].name == self[column].name)
        };
        if let Some(&column) = offered.iter().find(is_namesake) {
            return Err(self.place(column).error(NAMESAKE.0, NAMESAKE.1));
        }
        self.leave_out_unread(offered, "not chosen");
        Ok(())
    }

    /// The columns of the potential are read beside the observables, even where there are no formulas.
    pub(super) fn bind_with_potential(
        &mut self,
        formulas: &Formulas,
        potential: Expression,
        wanted: Option<&[String]>,
        options: &ReadOptions,
    ) -> Result<()> {
        let mut chosen = options.observables.clone();
        if chosen.is_none() && formulas.definitions.is_empty() {
            // The first file may have read a parameter for the potential's sake.
            let is_parameter = |name: &&String| options.keys().any(|key| key.eq_ignore_ascii_case(name));
            let wanted =
                wanted.map(|all| Vec::from_iter(all.iter().filter(|name| !is_parameter(name)).cloned()));
            self.choose_observables(wanted.as_deref(), false)?;
            chosen = Some(self.observable_names());
        }
        self.bind(formulas, Some(potential), chosen.as_deref())
    }

    /// `wanted` comes from the user if `by_user`, and otherwise from the first of several files.
    pub(super) fn choose_observables(&mut self, wanted: Option<&[String]>, by_user: bool) -> Result<()> {
        let candidates = self.open();
        self.observables = match wanted {
            Some(wanted) => {
                wanted.iter().map(|name| self.find(name, &candidates, by_user)).collect::<Result<_>>()?
            }
            None if candidates.len() > 2 * MAX_OBSERVABLES => {
                return Err(self.too_many(candidates.len(), MAX_OBSERVABLES));
            }
            None => self.leave_out_other_columns(&candidates),
        };
        self.leave_out_unread(candidates, if by_user { "not chosen" } else { "not used in the first file" });
        self.check_observables()
    }

    fn leave_out_unread(&mut self, candidates: Vec<usize>, reason: &'static str) {
        for column in candidates {
            if self[column].role == Role::Observable && !self.observables.contains(&column) {
                self.leave_out(column, Reason::Other(reason), None);
            }
        }
    }

    fn find(&self, name: &str, candidates: &[usize], by_user: bool) -> Result<usize> {
        let columns: Vec<&Column> = candidates.iter().map(|&column| &self[column]).collect();
        if let Some(index) =
            position_of_name(&columns, name).or(columns.iter().position(|own| own.name == name))
        {
            return Ok(candidates[index]);
        }
        let cure = if self.size_column().is_some_and(|column| self[column].name == name) {
            "That column is taken as this file's size. Give the file a size column, or give each file's size with \
             --file-sizes"
        } else if by_user {
            &format!("Choose --observables among {}", listed(columns))
        } else {
            "Give every file the same columns, or choose shared ones with --observables"
        };
        Err(self.file.error(format!("there is no observable `{}`", excerpt(name)), cure))
    }

    fn leave_out_other_columns(&mut self, candidates: &[usize]) -> Vec<usize> {
        let without_error: Vec<usize> = candidates.iter().copied().filter(|&c| !self.has_error(c)).collect();
        let others_have_errors = without_error.len() < candidates.len();
        for at in without_error {
            let column @ Column { name, hints, .. } = &self[at];
            let is_statistic = name.rsplit_once('_').is_some_and(|(_, end)| {
                names::is_statistic(end) && !names::is_mean(end) && !names::is_bare_error(end)
            });
            let may_be_a_mean = !(hints.lattice && column.is_whole()
                || is_statistic
                || hints.about_run
                || column.is_fixed() && self.rows() > 1);
            let (reason, advice) = if hints.index && (at == 0 || !name.is_empty()) {
                ("row labels", None)
            } else if column.holds_only_bad_numbers() {
                // Kept, to be refused with its line and its value.
                continue;
            } else if column.is_text() {
                ("text", Some("If it tells series apart, name it in --series-by; if chains, in --chain-by"))
            } else if !others_have_errors {
                if hints.bookkeeping {
                    self.leave_out(at, Reason::NumbersSamples, None);
                }
                continue;
            } else if column.is_empty() {
                ("empty", Some("To fit it, give its values and their errors"))
            } else if name.to_lowercase().starts_with("corr_") {
                ("a correlation", Some("To use it, multiply it by both errors and name it cov_X_Y"))
            } else {
                (
                    "no error, unlike the others",
                    may_be_a_mean.then_some("To fit it, add its error in a column after it"),
                )
            };
            self.leave_out(at, Reason::Other(reason), advice);
        }
        if self.has_role(Role::Trials) {
            self.leave_out_all_but_counts();
        }
        self.leave_out_bookkeeping();
        self.open()
    }

    fn check_observables(&self) -> Result<()> {
        let holds_means = self.holds_means();
        let limit = if holds_means { MAX_OBSERVABLES } else { MAX_SAMPLED_OBSERVABLES };
        if self.observables.len() > limit {
            return Err(self.too_many(self.observables.len(), limit));
        }
        for (position, &column) in self.observables.iter().enumerate() {
            let (cause, cure) = if self[column].name.is_empty() {
                ("the column has no name", "Name it in the header or with --columns")
            } else if self.observables[..position].contains(&column) {
                ("the observable is chosen twice", "List it once in --observables")
            } else if self.all().any(|other| other != column && self[other].name == self[column].name) {
                NAMESAKE
            } else if holds_means
                && !self.has_role(Role::Trials)
                && !self.has_error(column)
                && !self[column].holds_only_bad_numbers()
            {
                ("it has no error, unlike the others", "Add its error, or leave it out of --observables")
            } else {
                continue;
            };
            return Err(self.place(column).error(cause, cure));
        }
        Ok(())
    }

    fn too_many(&self, count: usize, limit: usize) -> Error {
        self.file.error(
            format!("there are {count} observables, over the limit of {limit}"),
            "Choose a few with --observables; a row must hold one size or one sample",
        )
    }
}
