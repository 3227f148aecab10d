//! What each column of a table is for.

mod bookkeeping;
mod chains;
mod course;
mod errors;
mod formulas;
mod observables;
mod scatter;
mod size;

use crate::error::{Place, Result, excerpt, listed};
use crate::file_sizes::FileSize;
use crate::formula::{Formulas, Plan};
use crate::names;
use crate::number::Fault;
use crate::options::ReadOptions;
use crate::rows::Preview;
use crate::size::Size;
use crate::table::Caution;

pub(crate) use self::chains::ChainColumns;
pub(crate) use self::errors::CovarianceColumn;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Observable,
    Size,
    Series,
    /// Tells the chains of raw samples apart.
    Chain,
    Samples,
    Started,
    /// The standard error of the observable in this column.
    Error(usize),
    /// Of the observables in two columns; the second is at another size, if one is given.
    Covariance(usize, usize, Option<Size>),
    /// Has neither a name nor values, as after a separator at the end of each row.
    Blank,
    /// Left out, for this reason.
    Unused(&'static str),
}

/// Where a row's size comes from.
#[derive(Clone, Copy)]
pub(crate) enum SizeSource {
    Column(usize),
    File(Size),
}

pub(crate) struct Layout {
    pub file: Place,
    pub names: Vec<String>,
    /// Whether the names are made up, as there was no header.
    pub is_unnamed: bool,
    pub roles: Vec<Role>,
    pub size: SizeSource,
    /// The columns of the observables that are read.
    pub observables: Vec<usize>,
    /// How the formulas, if there are any, follow from those columns.
    pub plan: Option<Plan>,
    pub chains: ChainColumns,
    /// For each column, whether its cells hold an error beside the value.
    pub inline_errors: Vec<bool>,
    /// Columns of errors that hold the spread of the samples, each with the column of their number.
    pub spreads: Vec<(usize, usize)>,
    /// Columns that are left out, but may hold a parameter.
    pub settings: Vec<usize>,
    pub cautions: Vec<Caution>,
}

impl Layout {
    /// `wanted` names the observables to read, if the user or an earlier file has settled them.
    pub fn new(
        preview: &Preview,
        file_size: Option<FileSize>,
        wanted: Option<&[String]>,
        formulas: &Formulas,
        options: &ReadOptions,
    ) -> Result<Self> {
        let columns = 0..preview.width();
        let made_up = || columns.clone().map(|column| format!("column{}", column + 1)).collect();
        let mut layout = Self {
            file: preview.file.clone(),
            names: preview.names.clone().unwrap_or_else(made_up),
            is_unnamed: preview.names.is_none(),
            roles: vec![Role::Observable; preview.width()],
            size: SizeSource::Column(0),
            observables: Vec::new(),
            plan: None,
            chains: ChainColumns::default(),
            inline_errors: columns.map(|column| preview.has_inline_errors(column)).collect(),
            spreads: Vec::new(),
            settings: Vec::new(),
            cautions: Vec::new(),
        };
        layout.assign_fixed_roles(preview, options)?;
        let asked_for = layout.asked_for(formulas, options);
        let spreads = layout.attach_errors(&asked_for)?;
        layout.find_size(preview, file_size, options)?;
        layout.judge_spreads(preview, &spreads)?;
        layout.find_unnamed_errors(preview, &asked_for);
        layout.find_chains(preview, [&asked_for, wanted.unwrap_or_default()], options)?;
        if formulas.is_empty() {
            layout.choose_observables(preview, wanted, options.observables.is_some())?;
        } else {
            layout.bind(formulas, options)?;
        }
        layout.find_settings(preview);
        layout.check_covariances()?;
        Ok(layout)
    }

    fn assign_fixed_roles(&mut self, preview: &Preview, options: &ReadOptions) -> Result<()> {
        for (column, name) in self.names.iter().enumerate() {
            let is_empty = preview.is_all(column, Fault::Empty);
            self.roles[column] = match name.as_str() {
                "_" => Role::Unused("skipped"),
                _ if is_empty && (self.is_unnamed || names::is_index(name)) => Role::Blank,
                _ if names::is_series(name) => Role::Series,
                _ if names::is_sample_count(name) => Role::Samples,
                _ if names::is_started_count(name) => Role::Started,
                _ => Role::Observable,
            };
        }
        for name in &options.series_columns {
            let column = self.column_named(name, "--series-by")?;
            self.roles[column] = Role::Series;
        }
        Ok(())
    }

    fn column_named(&self, name: &str, flag: &str) -> Result<usize> {
        names::position_of_name(&self.names, name).ok_or_else(|| {
            self.file.error(
                format!("no single column is named `{}`", excerpt(name)),
                format!("Give {flag} one of {}", listed(self.names.iter().filter(|name| !name.is_empty()))),
            )
        })
    }

    pub fn columns_with(&self, role: Role) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.roles.len()).filter(move |&column| self.roles[column] == role)
    }

    /// Whether anything in the table gives the error of the observable in `column`.
    pub fn has_error(&self, column: usize) -> bool {
        let gives_error =
            |role: &Role| [Role::Error(column), Role::Covariance(column, column, None)].contains(role);
        self.inline_errors[column] || self.roles.iter().any(gives_error)
    }

    pub fn holds_means(&self) -> bool {
        self.observables.iter().any(|&column| self.has_error(column))
    }

    pub fn observable_names(&self) -> Vec<String> {
        self.observables.iter().map(|&column| self.names[column].clone()).collect()
    }

    /// Without names, there is no telling means with errors from exact values.
    pub fn needs_names(&self) -> crate::Error {
        self.file.error("there is no header, so it is not clear what the columns hold", self.how_to_name())
    }

    pub fn how_to_name(&self) -> String {
        let width = self.roles.len() - self.columns_with(Role::Blank).count();
        let letters = || ('A'..='K').map(String::from);
        let example = |names: Vec<String>| {
            let size = matches!(self.size, SizeSource::Column(_)).then(|| "N".to_owned());
            format!("--columns {}", Vec::from_iter(size.into_iter().chain(names).take(width)).join(","))
        };
        format!(
            "Name the {width} columns, as in {} for means with errors, or {} for exact values",
            example(letters().flat_map(|name| [name, "err".into()]).collect()),
            example(letters().collect())
        )
    }

    fn column(&self, column: usize) -> Place {
        self.file.column(column, &self.names[column])
    }

    /// The columns in words: a label and what stands under it. A table that was pieced together has no positions
    /// that the user could look up.
    pub fn describe(&self, has_positions: bool) -> Vec<(&'static str, String)> {
        let named = |column: usize| match self.names[column].as_str() {
            name if !has_positions => name.to_owned(),
            name if self.is_unnamed || name.is_empty() || name == "_" => format!("column {}", column + 1),
            name => format!("{name} (column {})", column + 1),
        };
        let observable = |&column: &usize| {
            let (name, position) = (&self.names[column], column + 1);
            match self.columns_with(Role::Error(column)).next() {
                _ if !has_positions => named(column),
                Some(error) if self.spreads.iter().any(|&(spread, _)| spread == error) => {
                    format!("{name} (column {position}, spread of independent samples in {})", error + 1)
                }
                Some(error) => format!("{name} (column {position}, error in {})", error + 1),
                None if self.inline_errors[column] => format!("{name} (column {position}, with its error)"),
                None => named(column),
            }
        };
        let unused = self.roles.iter().enumerate().filter_map(|(column, role)| match role {
            Role::Unused(reason) => Some(format!("{}: {reason}", named(column))),
            _ => None,
        });
        let size = match self.size {
            SizeSource::Column(column) => named(column),
            SizeSource::File(_) => String::new(),
        };
        let lines = [
            ("size", size),
            ("series", listed(self.columns_with(Role::Series).map(named))),
            ("chains", listed(self.chains.labels.iter().copied().map(named))),
            (
                if self.plan.is_some() { "columns" } else { "observables" },
                self.observables.iter().map(observable).collect::<Vec<_>>().join(", "),
            ),
            ("covariances", listed(self.covariances().map(|entry| &self.names[entry.column]))),
            ("samples", listed(self.columns_with(Role::Samples).map(named))),
            ("not used", listed(unused)),
        ];
        lines.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }
}
