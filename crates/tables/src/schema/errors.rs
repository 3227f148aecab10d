//! Which observable each column of errors or covariances belongs to.

use std::collections::BTreeSet;

use super::{Column, Reason, Role, Schema};
use crate::error::{Error, Result, listed};
use crate::limits::MAX_OBSERVABLES;
use crate::names::{self, position_of_name};
use crate::point::Size;

/// A column of covariances between two of the observables that are read.
pub(crate) struct CovarianceColumn {
    pub column: usize,
    /// Positions among the schema's observables.
    pub first: usize,
    pub second: usize,
    /// The size of `second`, if it is not the row's own.
    pub other_size: Option<Size>,
}

impl CovarianceColumn {
    /// What it is the covariance of.
    pub fn key(&self) -> (usize, usize, Option<Size>) {
        (self.first, self.second, self.other_size)
    }
}

/// The columns that errors can refer to, under every name that they go by.
#[derive(Default)]
struct Owners {
    names: Vec<String>,
    columns: Vec<usize>,
}

impl Owners {
    fn find(&self, stem: &str) -> Option<usize> {
        position_of_name(&self.names, stem).map(|index| self.columns[index])
    }

    fn find_any(&self, stems: &[String]) -> Option<usize> {
        stems.iter().find_map(|stem| self.find(stem).or_else(|| self.find(&names::core(stem))))
    }

    /// Every way to read `name` as `cov_X_Y` or `cov_X_Y_at_64`.
    fn covariances(&self, name: &str) -> Vec<Role> {
        let sized =
            name.to_ascii_lowercase().replace(' ', "_").rfind("_at_").and_then(|at| {
                Some((&name[..at], Some(Size::new(name[at + "_at_".len()..].parse().ok()?)?)))
            });
        let readings = |name: &str, size| {
            let pair = names::covariance_stem(name).unwrap_or_default();
            let cut =
                |(at, _)| Some(Role::Covariance(self.find(&pair[..at])?, self.find(&pair[at + 1..])?, size));
            pair.match_indices('_').take(MAX_OBSERVABLES).filter_map(cut).collect::<Vec<_>>()
        };
        // Brackets at the end may belong to Y, or hold the unit of the covariance.
        let attempts = sized.into_iter().chain([(name, None)]);
        let mut attempts = attempts
            .flat_map(|(name, size)| [readings(&names::words_with_unit(name), size), readings(name, size)]);
        attempts.find(|roles| !roles.is_empty()).unwrap_or_default()
    }
}

impl Schema {
    /// A column that the user asks for by name is an observable, whatever its name suggests. Returns the standard
    /// deviations that stand in for errors, each with its observable, for the numbers to judge.
    pub(super) fn attach_errors(&mut self, asked_for: &[String]) -> Result<Vec<(usize, usize)>> {
        let mut open = self.open();
        open.retain(|&column| position_of_name(asked_for, &self[column].name).is_none());
        let owners = self.owners();
        for &column in &open {
            let name = &self[column].name;
            let is_covariance = names::covariance_stem(name).is_some() || name.eq_ignore_ascii_case("cov");
            let named = (!is_covariance).then(|| owners.find_any(&names::error_stems(name))).flatten();
            if let Some(owner) =
                named.filter(|&owner| owner != column && !names::is_bare_spread(&self[owner].name))
            {
                self.attach(column, owner)?;
            } else if names::is_bare_error(name) {
                self.attach_by_position(column)?;
            } else if is_covariance {
                let [role] = owners.covariances(name)[..] else {
                    return Err(self.orphan(column, "Name it cov_X_Y, where X and Y name two other columns"));
                };
                self.assign(column, role, Reason::Name);
            } else if names::is_surely_error(name) {
                let cure = "If it is a standard error, name it X_err, where X names another column; if not, skip it \
                            with `_` in --columns";
                return Err(self.orphan(column, cure));
            }
        }
        Ok(open
            .into_iter()
            .filter_map(|column| Some((column, self.judge_doubtful_error(column, &owners)?)))
            .collect())
    }

    fn attach_by_position(&mut self, column: usize) -> Result<()> {
        let is_value = |&value: &usize| column == 0 && names::is_plain_value(&self[value].name);
        match (column.checked_sub(1).map(|before| self[before].role), self.open().into_iter().find(is_value))
        {
            (Some(Role::Observable), _) => return self.attach(column, column - 1),
            (_, Some(value)) => return self.attach(column, value),
            (Some(Role::Unused), _) => self.leave_out(column, Reason::Skipped, None),
            _ => return Err(self.orphan(column, "Put it right after its observable, or name it X_err")),
        }
        Ok(())
    }

    fn owners(&self) -> Owners {
        let mut owners = Owners::default();
        for column in self.open() {
            let name = &self[column].name;
            let aliases = [names::words(name), names::words_with_unit(name), names::core(name)];
            for alias in BTreeSet::from_iter(aliases.into_iter().chain(names::mean_stem(name))) {
                // `A` goes to the column of that name, before `<A>`.
                let is_taken = alias != *name && self.columns.iter().any(|other| other.name == alias);
                if !is_taken && names::covariance_stem(name).is_none() {
                    owners.names.push(alias);
                    owners.columns.push(column);
                }
            }
        }
        owners
    }

    fn attach(&mut self, column: usize, owner: usize) -> Result<()> {
        if self[owner].has_inline_errors || self.has_role(Role::Error(owner)) {
            return Err(self.place(column).error(
                format!("{} already has an error", self[owner]),
                "Keep the standard error of the mean, and skip the other with `_` in --columns",
            ));
        }
        self.assign(column, Role::Error(owner), Reason::Name);
        Ok(())
    }

    fn orphan(&self, column: usize, cure: &str) -> Error {
        self.place(column).error("it is not clear which observable this column belongs to", cure)
    }

    /// Returns the observable, if the column is a standard deviation that may or may not be its error.
    fn judge_doubtful_error(&mut self, column: usize, owners: &Owners) -> Option<usize> {
        let name = &self[column].name;
        let lacks_error = |&owner: &usize| self[owner].role == Role::Observable && !self.has_error(owner);
        Some(column).filter(lacks_error)?;
        let is_beside = names::is_bare_spread(name) || names::is_surely_spread(name);
        let owner =
            owners.find_any(&names::spread_stems(name)).or(column.checked_sub(1).filter(|_| is_beside));
        if let Some(owner) = owner.filter(lacks_error).filter(|&owner| owner != column) {
            let count = self.columns.iter().position(|Column { name, .. }| match names::count_stem(name) {
                Some(stem) => owners.find(&stem) == Some(owner),
                None => name.eq_ignore_ascii_case("count"),
            });
            self.assign(column, Role::Error(owner), Reason::Name);
            let Some(count) = count else { return Some(owner) };
            self.assign(count, Role::Samples, Reason::Name);
            self.columns[column].count = Some(count);
            return None;
        }
        let owner = owners
            .find(&names::likely_error_stem(name)?)
            .filter(lacks_error)
            .filter(|&owner| owner < column)?;
        self.guess_error(column, owner, Reason::Name);
        None
    }

    pub(super) fn guess_error(&mut self, column: usize, owner: usize, reason: Reason) {
        self.assign(column, Role::Error(owner), reason);
        let (error, owner) = (&self[column], &self[owner]);
        let evidence = if reason == Reason::Values { ", whose means scatter by about that much" } else { "" };
        self.doubt(format!(
            "{error} is taken as the standard error of {owner}{evidence}. Name it {owner}_err if it is, or list it in \
             --observables if it is not."
        ));
    }

    pub fn covariances(&self) -> impl Iterator<Item = CovarianceColumn> {
        let position = |owner: usize| self.observables.iter().position(|&column| column == owner);
        self.all().filter_map(move |column| {
            let Role::Covariance(first, second, other_size) = self[column].role else { return None };
            Some(CovarianceColumn { column, first: position(first)?, second: position(second)?, other_size })
        })
    }

    /// Zero in place of a forgotten covariance would give confident, wrong errors.
    pub(super) fn check_covariances(&self) -> Result<()> {
        let within_size = self.covariances().filter(|entry| entry.other_size.is_none());
        let given: Vec<_> = within_size.map(|c| (c.first.min(c.second), c.first.max(c.second))).collect();
        let names = self.observable_names();
        // A formula may take an exact column beside the means.
        let noisy: Vec<usize> = (0..names.len()).filter(|&k| self.has_error(self.observables[k])).collect();
        let pairs = noisy.iter().flat_map(|&k| noisy.iter().filter(move |&&l| l > k).map(move |&l| (k, l)));
        let (present, missing): (Vec<_>, Vec<_>) = pairs.partition(|pair| given.contains(pair));
        if let Some(entry) = self.covariances().next().filter(|_| !self.holds_means()) {
            return Err(self
                .place(entry.column)
                .error("there are covariances but no errors", "Add a column X_err for each observable X"));
        }
        if missing.is_empty() || present.is_empty() {
            return Ok(());
        }
        let missing =
            listed(missing.iter().map(|&(first, second)| format!("cov_{}_{}", names[first], names[second])));
        Err(self.file.error(
            format!("some covariances are given, but not {missing}"),
            "Add a column for every pair (of zeros, if the two come from separate runs), or choose \
             --observables that have them all",
        ))
    }
}
