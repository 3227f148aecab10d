//! Which observable each column of errors or covariances belongs to.

use std::collections::BTreeSet;

use super::{Layout, Role};
use crate::error::{Result, listed};
use crate::limits::MAX_OBSERVABLES;
use crate::names::{self, position_of_name};
use crate::size::Size;
use crate::table::Caution;

/// A column of covariances between two of the observables that are read.
pub(crate) struct CovarianceColumn {
    pub column: usize,
    /// Positions among the layout's observables.
    pub first: usize,
    pub second: usize,
    /// The size of `second`, if it is not the row's own.
    pub other_size: Option<Size>,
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

impl Layout {
    /// A column that the user asks for by name is an observable, whatever its name suggests. Returns the standard
    /// deviations that stand in for errors, each with its observable, for the numbers to judge.
    pub(super) fn attach_errors(&mut self, asked_for: &[String]) -> Result<Vec<(usize, usize)>> {
        let is_open = |&column: &usize| position_of_name(asked_for, &self.names[column]).is_none();
        let open: Vec<usize> = self.columns_with(Role::Observable).filter(is_open).collect();
        let owners = self.owners();
        for &column in &open {
            let name = &self.names[column];
            let is_covariance = names::covariance_stem(name).is_some() || name.eq_ignore_ascii_case("cov");
            let named = (!is_covariance).then(|| owners.find_any(&names::error_stems(name))).flatten();
            if let Some(owner) =
                named.filter(|&owner| owner != column && !names::is_bare_spread(&self.names[owner]))
            {
                self.attach(column, owner)?;
            } else if names::is_bare_error(name) {
                let before = column.checked_sub(1).filter(|&before| self.roles[before] == Role::Observable);
                let value = self
                    .columns_with(Role::Observable)
                    .find(|&value| column == 0 && names::is_plain_value(&self.names[value]));
                match before.or(value) {
                    Some(owner) => self.attach(column, owner)?,
                    None if column > 0 && matches!(self.roles[column - 1], Role::Unused(_)) => {
                        self.roles[column] = Role::Unused("skipped");
                    }
                    None => {
                        return Err(
                            self.orphan(column, "Put it right after its observable, or name it X_err")
                        );
                    }
                }
            } else if is_covariance {
                self.roles[column] = match owners.covariances(name)[..] {
                    [role] => role,
                    _ => {
                        return Err(
                            self.orphan(column, "Name it cov_X_Y, where X and Y name two other columns")
                        );
                    }
                };
            } else if names::is_surely_error(name) {
                return Err(self.orphan(
                    column,
                    "If it is a standard error, name it X_err, where X names another column; if not, skip it \
                     with `_` in --columns",
                ));
            }
        }
        let mut spreads = Vec::new();
        for column in open {
            if self.roles[column] == Role::Observable && !self.has_error(column) {
                spreads.extend(self.judge_doubtful_error(column, &owners).map(|owner| (column, owner)));
            }
        }
        Ok(spreads)
    }

    fn owners(&self) -> Owners {
        let mut owners = Owners::default();
        for column in self.columns_with(Role::Observable) {
            let name = &self.names[column];
            if names::covariance_stem(name).is_none() {
                let aliases =
                    [names::words(name), names::words_with_unit(name), names::core(name)].into_iter();
                for alias in aliases.chain(names::mean_stem(name)).collect::<BTreeSet<_>>() {
                    // `A` goes to the column of that name, before `<A>`.
                    if alias != *name && self.names.contains(&alias) {
                        continue;
                    }
                    owners.names.push(alias);
                    owners.columns.push(column);
                }
            }
        }
        owners
    }

    fn attach(&mut self, column: usize, owner: usize) -> Result<()> {
        if self.inline_errors[owner] || self.roles.contains(&Role::Error(owner)) {
            return Err(self.column(column).error(
                format!("{} already has an error", self.names[owner]),
                "Keep the standard error of the mean, and skip the other with `_` in --columns",
            ));
        }
        self.roles[column] = Role::Error(owner);
        Ok(())
    }

    fn orphan(&self, column: usize, cure: &str) -> crate::Error {
        self.column(column).error("it is not clear which observable this column belongs to", cure)
    }

    /// Returns the observable, if the column is a standard deviation that may or may not be its error.
    fn judge_doubtful_error(&mut self, column: usize, owners: &Owners) -> Option<usize> {
        let name = self.names[column].clone();
        let lacks_error = |&owner: &usize| self.roles[owner] == Role::Observable && !self.has_error(owner);
        let stems = names::spread_stems(&name);
        let is_beside = names::is_bare_spread(&name) || names::is_surely_spread(&name);
        let owner = owners.find_any(&stems).or(column.checked_sub(1).filter(|_| is_beside));
        if let Some(owner) = owner.filter(lacks_error).filter(|&owner| owner != column) {
            let counts = |&other: &usize| match names::count_stem(&self.names[other]) {
                Some(stem) => owners.find(&stem) == Some(owner),
                None => self.names[other].eq_ignore_ascii_case("count"),
            };
            let count = (0..self.names.len()).find(counts);
            self.roles[column] = Role::Error(owner);
            let Some(count) = count else { return Some(owner) };
            self.roles[count] = Role::Samples;
            self.spreads.push((column, count));
            return None;
        }
        let owner = names::likely_error_stem(&name).and_then(|stem| owners.find(&stem));
        if let Some(owner) = owner.filter(lacks_error).filter(|&owner| owner < column) {
            self.roles[column] = Role::Error(owner);
            self.cautions.push(Caution::new(
                "column_guessed",
                format!(
                    "{name} is taken as the standard error of {0}. Name it {0}_err if it is, or list it in \
                     --observables if it is not.",
                    self.names[owner]
                ),
            ));
        }
        None
    }

    pub fn covariances(&self) -> impl Iterator<Item = CovarianceColumn> {
        let position = |owner: usize| self.observables.iter().position(|&column| column == owner);
        self.roles.iter().enumerate().filter_map(move |(column, role)| match *role {
            Role::Covariance(first, second, other_size) => Some(CovarianceColumn {
                column,
                first: position(first)?,
                second: position(second)?,
                other_size,
            }),
            _ => None,
        })
    }

    /// Zero in place of a forgotten covariance would give confident, wrong errors.
    pub(super) fn check_covariances(&self) -> Result<()> {
        let within_size = self.covariances().filter(|entry| entry.other_size.is_none());
        let given: Vec<_> = within_size.map(|c| (c.first.min(c.second), c.first.max(c.second))).collect();
        let names = self.observable_names();
        let pairs =
            (0..names.len()).flat_map(|first| (first + 1..names.len()).map(move |second| (first, second)));
        // A formula may take an exact column beside the means.
        let pairs =
            pairs.filter(|&pair| <[_; 2]>::from(pair).iter().all(|&k| self.has_error(self.observables[k])));
        let (present, missing): (Vec<_>, Vec<_>) = pairs.partition(|pair| given.contains(pair));
        if let Some(entry) = self.covariances().next().filter(|_| !self.holds_means()) {
            return Err(self
                .column(entry.column)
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
