//! What each column of a table is for, and why. It is inferred from the first rows, and all later rows obey it.

mod bookkeeping;
mod chains;
mod column;
mod describe;
mod errors;
mod observables;
pub(crate) mod paths;
mod pattern;
mod scatter;
mod size;

use std::ops::Index;

use scalefit_chains::Turns;
use scalefit_formulas::Formulas;

use self::paths::FileSize;
use crate::derivation::Derivation;
use crate::error::{Place, Result, excerpt, listed};
use crate::formats::Preview;
use crate::names::position_of_name;
use crate::number::size_in;
use crate::options::ReadOptions;
use crate::point::Size;
use crate::table::Caution;

pub(crate) use self::column::{Column, Reason, Role};
pub(crate) use self::errors::CovarianceColumn;

/// Where a row's size comes from.
#[derive(Clone, Copy)]
pub(crate) enum SizeSource {
    Column(usize),
    File(Size),
}

pub(crate) struct Schema {
    pub file: Place,
    pub columns: Vec<Column>,
    /// Whether the names are made up, as there was no header.
    pub is_unnamed: bool,
    pub size: SizeSource,
    /// The columns of the observables that are read.
    pub observables: Vec<usize>,
    /// How the formulas, if there are any, follow from those columns.
    pub derivation: Option<Derivation>,
    /// The column that counts the steps of raw samples, and why it is taken to.
    pub clock: Option<(usize, Reason)>,
    pub turns: Turns,
    /// Columns that are left out, but may hold a parameter.
    pub settings: Vec<usize>,
    pub cautions: Vec<Caution>,
}

impl Index<usize> for Schema {
    type Output = Column;

    fn index(&self, column: usize) -> &Column {
        &self.columns[column]
    }
}

impl Schema {
    /// `wanted` names the observables to read, if the user or an earlier file has settled them.
    pub fn infer(
        preview: &Preview,
        file_size: Option<FileSize>,
        wanted: Option<&[String]>,
        formulas: &Formulas,
        options: &ReadOptions,
    ) -> Result<Self> {
        let column = |at: usize| {
            let name =
                preview.names.as_ref().map_or_else(|| format!("column{}", at + 1), |names| names[at].clone());
            Column::new(name, preview.rows.iter().map(|row| row[at]).collect())
        };
        let (file, columns) = (preview.file.clone(), (0..preview.width()).map(column).collect());
        let (is_unnamed, size) = (preview.names.is_none(), SizeSource::Column(0));
        let (observables, derivation, clock, turns, settings, cautions) = Default::default();
        let mut schema = Self {
            file,
            columns,
            is_unnamed,
            size,
            observables,
            derivation,
            clock,
            turns,
            settings,
            cautions,
        };

        schema.assign_fixed_roles(options)?;
        let asked_for = schema.asked_for(formulas, options);
        let spreads = schema.attach_errors(&asked_for)?;
        schema.find_size(file_size, options)?;
        schema.judge_spreads(&spreads)?;
        schema.find_unnamed_errors(&asked_for);
        schema.find_chains([&asked_for, wanted.unwrap_or_default()], options)?;
        if formulas.definitions.is_empty() {
            schema.choose_observables(wanted, options.observables.is_some())?;
        } else {
            schema.bind(formulas, options)?;
        }
        schema.find_settings();
        schema.check_covariances()?;
        Ok(schema)
    }

    fn assign_fixed_roles(&mut self, options: &ReadOptions) -> Result<()> {
        for column in &mut self.columns {
            (column.role, column.reason) = match column.hints {
                _ if column.name == "_" => (Role::Unused, Reason::Skipped),
                hints if column.is_empty() && (self.is_unnamed || hints.index) => {
                    (Role::Blank, Reason::Values)
                }
                hints if hints.series => (Role::Series, Reason::Name),
                hints if hints.samples => (Role::Samples, Reason::Name),
                hints if hints.started => (Role::Started, Reason::Name),
                _ => continue,
            };
        }
        for name in &options.series_columns {
            self.assign(self.column_named(name, "--series-by")?, Role::Series, Reason::Option);
        }
        Ok(())
    }

    fn assign(&mut self, column: usize, role: Role, reason: Reason) {
        (self.columns[column].role, self.columns[column].reason) = (role, reason);
    }

    /// Tells the user of a guess.
    fn doubt(&mut self, message: String) {
        self.cautions.push(Caution::guess(message));
    }

    /// The user hears of it if there is `advice`.
    fn leave_out(&mut self, column: usize, reason: Reason, advice: Option<&str>) {
        self.assign(column, Role::Unused, reason);
        let message =
            advice.map(|advice| format!("The column {} is left out ({reason}). {advice}.", self[column]));
        self.cautions.extend(message.map(|message| Caution::new("column_left_out", message)));
    }

    fn column_named(&self, name: &str, flag: &str) -> Result<usize> {
        position_of_name(&self.columns, name).ok_or_else(|| {
            let names = listed(self.columns.iter().filter(|column| !column.name.is_empty()));
            self.file.error(
                format!("no single column is named `{}`", excerpt(name)),
                format!("Give {flag} one of {names}"),
            )
        })
    }

    pub fn all(&self) -> std::ops::Range<usize> {
        0..self.columns.len()
    }

    pub fn with_role(&self, role: Role) -> impl Iterator<Item = usize> {
        self.all().filter(move |&column| self[column].role == role)
    }

    /// The columns that have no other role so far.
    fn open(&self) -> Vec<usize> {
        self.with_role(Role::Observable).collect()
    }

    pub fn has_role(&self, role: Role) -> bool {
        self.with_role(role).next().is_some()
    }

    /// Whether anything in the table gives the error of the observable in `column`.
    pub fn has_error(&self, column: usize) -> bool {
        self[column].has_inline_errors
            || self.has_role(Role::Error(column))
            || self.has_role(Role::Covariance(column, column, None))
    }

    fn any_errors(&self) -> bool {
        self.with_role(Role::Observable).any(|column| self.has_error(column))
    }

    pub fn holds_means(&self) -> bool {
        self.observables.iter().any(|&column| self.has_error(column))
    }

    pub fn observable_names(&self) -> Vec<String> {
        self.observables.iter().map(|&column| self[column].name.clone()).collect()
    }

    pub fn size_column(&self) -> Option<usize> {
        if let SizeSource::Column(column) = self.size { Some(column) } else { None }
    }

    /// How many rows it was inferred from.
    pub fn rows(&self) -> usize {
        self[0].cells.len()
    }

    /// Each size with its first row, in ascending order. Empty if the size is not in a column.
    pub fn first_rows(&self) -> Vec<(f64, usize)> {
        let cells = self.size_column().into_iter().flat_map(|column| &self[column].cells);
        let mut rows: Vec<_> =
            cells.zip(0..).filter_map(|(&cell, row)| Some((size_in(cell)?, row))).collect();
        rows.retain(|&(size, _)| size > 0.0);
        rows.sort_by(|first, second| first.0.total_cmp(&second.0));
        rows.dedup_by_key(|row| row.0);
        rows
    }

    /// Whether the first rows are too few for raw samples. Several series may share their sizes.
    fn has_a_row_a_size(&self) -> bool {
        let sizes = self.first_rows().len();
        let always_moves = |column: usize| self[column].cells.windows(2).all(|pair| pair[0] != pair[1]);
        sizes == self.rows()
            || self.has_role(Role::Series) && sizes > 1 && self.size_column().is_some_and(always_moves)
    }

    fn place(&self, column: usize) -> Place {
        self.file.column(column, &self[column].name)
    }
}
