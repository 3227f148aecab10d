//! What each column of a table is for, and why. It is inferred from the first rows, and all later rows obey it.

mod bookkeeping;
mod chains;
mod column;
pub(crate) mod control;
mod describe;
mod errors;
mod observables;
pub(crate) mod paths;
mod pattern;
mod sampling;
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
use crate::potential::Potential;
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
    pub control: Option<usize>,
    /// The columns of the observables that are read.
    pub observables: Vec<usize>,
    /// How the formulas, if there are any, follow from those columns.
    pub derivation: Option<Derivation>,
    /// Comes with a derivation, whose terms it uses.
    pub potential: Option<Potential>,
    /// The column that counts the steps of raw samples, and why it is taken to.
    pub clock: Option<(usize, Reason)>,
    pub turns: Turns,
    /// The columns that name the run of a row. The size may be among them.
    pub runs: Vec<usize>,
    /// Whether the rows seem to be averages of all the samples so far.
    pub has_running_averages: bool,
    /// The parameters that remarks above the data state, and no column does.
    pub remarks: Vec<(String, String)>,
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
        let mut schema = Self::by_options(preview, options)?;
        let potential = options.potential()?;
        let asked_for = schema.asked_for(formulas, potential.as_ref(), options);
        if schema.has_role(Role::Trials) {
            schema.find_size(file_size, options)?;
        } else if options.independence().is_some() {
            schema.attach_errors(&asked_for).map(|spreads| schema.leave_out_errors(&spreads))?;
            schema.find_size(file_size, options)?;
            schema.leave_out_resample_numbers(options);
        } else {
            let spreads = schema.attach_errors(&asked_for)?;
            schema.find_size(file_size, options)?;
            schema.judge_spreads(&spreads)?;
            schema.find_unnamed_errors(&asked_for);
            schema.refuse_other_than_samples(&asked_for)?;
            schema.find_chains([&asked_for, wanted.unwrap_or_default()], options)?;
        }
        if let Some(potential) = potential.filter(|_| !schema.holds_means()) {
            schema.bind_with_potential(formulas, potential, wanted, options)?;
        } else if formulas.definitions.is_empty() {
            schema.choose_observables(wanted, options.observables.is_some())?;
        } else {
            schema.bind(formulas, None, options.observables.as_deref())?;
        }
        schema.find_settings(preview);
        if options.independence().is_none() && !schema.holds_means() {
            schema.doubt_samples();
        }
        schema.check_covariances()?;
        Ok(schema)
    }

    /// With the roles that need no look at the numbers.
    fn by_options(preview: &Preview, options: &ReadOptions) -> Result<Self> {
        let own = preview.width() - preview.added.len();
        let column = |at: usize| {
            let added = at.checked_sub(own).map(|at| &preview.added[at]);
            let name = added.map(|(name, _)| name).or_else(|| Some(&preview.names.as_ref()?[at])).cloned();
            let cells = preview.rows.iter().map(|row| row[at]).collect();
            let column = Column::new(name.unwrap_or_else(|| format!("column{}", at + 1)), cells);
            Column { source: added.map(|&(_, source)| source), ..column }
        };
        let (control, observables, derivation, clock, turns, settings, cautions) = Default::default();
        let mut schema = Self {
            file: preview.file.clone(),
            columns: (0..preview.width()).map(column).collect(),
            is_unnamed: preview.names.is_none(),
            size: SizeSource::Column(0),
            control,
            observables,
            derivation,
            potential: None,
            clock,
            runs: Vec::new(),
            has_running_averages: false,
            remarks: Vec::new(),
            turns,
            settings,
            cautions,
        };
        schema.assign_fixed_roles(options).map(|()| schema)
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
        let is_size = |column: &Column| {
            options.size_column.as_ref().map_or(column.hints.size, |size| *size == column.name)
        };
        for (name, _) in options.equations() {
            let column = self.column_named(name, "--where")?;
            match self[column].role {
                Role::Observable if !is_size(&self[column]) => {
                    self.assign(column, Role::Condition, Reason::Option)
                }
                Role::Condition => self.assign(column, Role::Series, Reason::Option),
                _ => {}
            }
        }
        let series = options.series_columns.iter().map(|name| (name, "--series-by", Role::Series));
        let control = options.control.iter().map(|name| (name, "--control", Role::Control));
        let trials = options.trials.iter().map(|name| (name, "--trials", Role::Trials));
        let weights = options.weights.iter().map(|name| (name, "--weights", Role::Weight));
        for (name, flag, role) in series.chain(control).chain(trials).chain(weights) {
            let column = self.column_named(name, flag)?;
            let is_taken = self[column].reason == Reason::Option
                && !options.equations().any(|(own, _)| own == name)
                || options.size_column.as_ref() == Some(name);
            if is_taken && role != Role::Series {
                return Err(self
                    .place(column)
                    .error("the column has another use", format!("Give {flag} another")));
            }
            self.assign(column, role, Reason::Option);
        }
        for name in &options.run_columns {
            let column = self.column_named(name, "--paired-by")?;
            if self[column].role == Role::Observable && !is_size(&self[column]) {
                self.assign(column, Role::Run, Reason::Option);
            }
            self.runs.push(column);
        }
        let control = self.with_role(Role::Control).next();
        self.control = control;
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
        self.has_role(Role::Trials) || self.observables.iter().any(|&column| self.has_error(column))
    }

    pub fn observable_names(&self) -> Vec<String> {
        self.observables.iter().map(|&column| self[column].name.clone()).collect()
    }

    pub fn size_column(&self) -> Option<usize> {
        if let SizeSource::Column(column) = self.size { Some(column) } else { None }
    }

    /// What the user calls the size.
    pub fn size_name(&self) -> Option<String> {
        match self.size {
            SizeSource::Column(at) => {
                (!self.is_unnamed || self[at].source.is_some()).then(|| self[at].name.clone())
            }
            SizeSource::File(size) => paths::size_name(&self.file.to_string(), size),
        }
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

    /// The rows that have the series and the size of `row`, and if `at_its_point`, its control parameter too.
    pub fn rows_like(&self, row: usize, at_its_point: bool) -> Vec<usize> {
        let keys = self
            .with_role(Role::Series)
            .chain(self.size_column())
            .chain(self.control.filter(|_| at_its_point));
        let keys: Vec<&Column> = keys.map(|key| &self[key]).collect();
        (0..self.rows()).filter(|&other| keys.iter().all(|key| key.cells[other] == key.cells[row])).collect()
    }

    /// Whether the first rows are too few for raw samples. Several series may share their sizes.
    fn has_a_row_a_size(&self) -> bool {
        if self.control.is_some() {
            return (0..self.rows()).all(|row| self.rows_like(row, true).len() == 1);
        }
        let sizes = self.first_rows().len();
        let always_moves = |column: usize| self[column].cells.windows(2).all(|pair| pair[0] != pair[1]);
        sizes == self.rows()
            || self.has_role(Role::Series) && sizes > 1 && self.size_column().is_some_and(always_moves)
    }

    fn place(&self, column: usize) -> Place {
        self.file.column(column, &self[column].name)
    }
}
