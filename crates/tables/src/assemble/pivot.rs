//! Sets values that come one quantity at a time side by side, in memory.
//!
//! Rows go together if they agree in the size, the series and the run. The k-th value of each quantity among
//! them makes the k-th row.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap};

use crate::error::{Place, Result, listed};
use crate::formats::{PREVIEW_ROWS, Preview, Rows};
use crate::limits::{MAX_HELD_BYTES, MAX_OBSERVABLES};
use crate::names;
use crate::number::{Cell, Fault, Number, cell_of, size_in};
use crate::schema::{Column, Role, Schema, SizeSource};
use crate::table::Caution;

/// Where the name of a quantity comes from.
pub(super) enum Naming {
    Column(usize),
    Fixed(String),
}

/// A column of values in some file.
type Quantity = (Naming, usize);

/// A cell: a plain number, or an index into the cells that need more room.
#[derive(Clone, Copy)]
enum Held {
    Plain(f64),
    Other(usize),
}

/// Rows that agree in their keys.
struct Group {
    /// Of the first two rows.
    places: Vec<Place>,
    columns: Vec<Vec<Held>>,
    length: usize,
}

#[derive(Default)]
pub(super) struct Pivot {
    names: Vec<String>,
    /// The first columns come from whichever quantity is first to reach a row; of these, some are keys.
    shared: usize,
    keys: Vec<usize>,
    groups: Vec<Group>,
    group_of: HashMap<String, usize>,
    /// With a place, if the cell was meant as a value and is none.
    others: Vec<(Cell, String, Option<Place>)>,
    labels: HashMap<String, usize>,
    bytes: u64,
    cautions: Vec<Caution>,
    /// The columns that a row must have, and the sizes of the rows that lacked one.
    needed: Vec<usize>,
    lacking: BTreeSet<(usize, String)>,
    /// The group of the current row, and how many of its rows the cursor has been on.
    cursor: (usize, usize),
}

impl Pivot {
    /// Takes in one file. The first settles the shared columns.
    pub fn add(&mut self, rows: &mut dyn Rows, schema: &Schema, quantities: &[Quantity]) -> Result<()> {
        let parts: Vec<_> = quantities.iter().map(|&(_, column)| parts(schema, column)).collect();
        if self.names.is_empty() {
            self.share(schema, quantities, &parts);
        }
        let shared = self.find_shared(schema)?;
        let (mut key, mut targets) = (String::new(), HashMap::<String, Vec<usize>>::new());
        while rows.advance()? {
            let size = match schema.size {
                SizeSource::Column(column) => {
                    size_in(rows.number(column)).map_or_else(|| self.hold(rows, column, true), Held::Plain)
                }
                SizeSource::File(size) => Held::Plain(size.value()),
            };
            let others = shared.iter().map(|column| column.map(|column| self.hold(rows, column, false)));
            let cells: Vec<Option<Held>> = [Some(size)].into_iter().chain(others).collect();
            key.clear();
            key.extend(self.keys.iter().flat_map(|&column| [self.spell(cells[column]), "\n".into()]));
            let group = self.group(&key);
            for ((naming, _), parts) in quantities.iter().zip(&parts) {
                let name = match naming {
                    Naming::Column(column) => names::label(&rows.text(*column)),
                    Naming::Fixed(name) => name.clone(),
                };
                if !targets.contains_key(&name) {
                    targets.insert(name.clone(), self.columns_for(&name, parts, rows)?);
                }
                for (&target, &(_, column)) in targets[&name].iter().zip(parts) {
                    let cell = self.hold(rows, column, true);
                    self.push(group, target, cell, &cells, rows)?;
                }
            }
        }
        self.cautions.extend(rows.cautions());
        Ok(())
    }

    fn share(&mut self, schema: &Schema, quantities: &[Quantity], parts: &[Vec<(&str, usize)>]) {
        let size = schema.size_name().filter(|_| schema.size_column().or(schema.control).is_some());
        self.names.push(size.unwrap_or("size".into()));
        self.keys.push(0);
        for (column, Column { name, hints, role, source, .. }) in schema.columns.iter().enumerate() {
            let is_own = parts.iter().flatten().any(|&(_, own)| own == column)
                || quantities
                    .iter()
                    .any(|(naming, _)| matches!(naming, Naming::Column(own) if *own == column));
            let is_key = matches!(role, Role::Series | Role::Chain | Role::Run | Role::Control);
            let is_shared = is_key
                || matches!(
                    role,
                    Role::Samples
                        | Role::Weight
                        | Role::Trials
                        | Role::Condition
                        | Role::Observable
                        | Role::Unused
                );
            if is_shared && !is_own && (!schema.is_unnamed || source.is_some()) && !hints.index && name != "_"
            {
                self.keys.extend((is_key || hints.run).then_some(self.names.len()));
                self.names.push(name.clone());
            }
        }
        self.shared = self.names.len();
    }

    /// The file's own columns for the shared ones after the size.
    fn find_shared(&mut self, schema: &Schema) -> Result<Vec<Option<usize>>> {
        if schema.covariances().next().is_some() {
            let message = format!(
                "The covariances in {} are left out, as the other files' observables have none. To use them, give all the \
                 observables in one table.",
                schema.file
            );
            self.cautions.push(Caution::new("column_left_out", message));
        }
        let find = |shared: usize| {
            let name = &self.names[shared];
            let column = names::position_of_name(&schema.columns, name);
            if column.is_none() && self.keys.contains(&shared) {
                let cause =
                    format!("there is no column {name}, so its rows cannot be matched with the first file's");
                return Err(schema.file.error(cause, "Give every file that column"));
            }
            Ok(column)
        };
        (1..self.shared).map(find).collect()
    }

    fn columns_for(&mut self, name: &str, parts: &[(&str, usize)], rows: &dyn Rows) -> Result<Vec<usize>> {
        if name.is_empty() || self.names.len() > self.shared + 3 * MAX_OBSERVABLES {
            return Err(rows.place().error(
                format!("each row must name one of at most {MAX_OBSERVABLES} quantities"),
                "Name it, or skip the column of names with `_` in --columns",
            ));
        }
        let column = |(suffix, _): &(&str, usize)| {
            let name = format!("{name}{suffix}");
            (self.shared..self.names.len()).find(|&column| self.names[column] == name).unwrap_or_else(|| {
                self.names.push(name);
                self.names.len() - 1
            })
        };
        Ok(parts.iter().map(column).collect())
    }

    fn group(&mut self, key: &str) -> usize {
        const GROUP_BYTES: usize = 256;
        self.group_of.get(key).copied().unwrap_or_else(|| {
            self.bytes += (GROUP_BYTES + key.len()) as u64;
            self.groups.push(Group { places: Vec::new(), columns: Vec::new(), length: 0 });
            *self.group_of.entry(key.into()).or_insert(self.groups.len() - 1)
        })
    }

    fn hold(&mut self, rows: &dyn Rows, column: usize, is_value: bool) -> Held {
        const OTHER_BYTES: usize = 256;
        let cell = rows.number(column);
        if let Ok(Number { value, error: None }) = cell {
            return Held::Plain(value);
        }
        let text = rows.text(column);
        if let Some(&known) = self.labels.get(&*text).filter(|_| !is_value) {
            return Held::Other(known);
        }
        if !is_value {
            self.labels.insert(text.to_string(), self.others.len());
        }
        self.bytes += (OTHER_BYTES + 2 * text.len()) as u64;
        self.others.push((cell, text.into(), (is_value && cell.is_err()).then(|| rows.place())));
        Held::Other(self.others.len() - 1)
    }

    fn push(
        &mut self,
        group: usize,
        column: usize,
        cell: Held,
        shared: &[Option<Held>],
        rows: &dyn Rows,
    ) -> Result<()> {
        let group = &mut self.groups[group];
        let more_columns = (column + 1).saturating_sub(group.columns.len());
        group.columns.extend(std::iter::repeat_n(Vec::new(), more_columns));
        group.columns[column].push(cell);
        let is_new_row = group.columns[column].len() > group.length;
        if is_new_row {
            group.length += 1;
            group.places.extend((group.length <= 2).then(|| rows.place()));
            for (cells, cell) in group.columns.iter_mut().zip(shared) {
                cells.extend(cell.filter(|_| cells.len() + 1 == group.length));
            }
        }
        self.bytes +=
            (size_of::<Held>() * (1 + 6 * more_columns + usize::from(is_new_row) * shared.len())) as u64;
        if self.bytes > MAX_HELD_BYTES {
            return Err(rows.place().error(
                format!("setting the quantities side by side takes over the limit of {MAX_HELD_BYTES} bytes"),
                "Give a table with a column for each observable, which is streamed",
            ));
        }
        Ok(())
    }

    fn spell(&self, cell: Option<Held>) -> Cow<'_, str> {
        match cell {
            Some(Held::Plain(value)) => value.to_string().into(),
            Some(Held::Other(index)) => self.others[index].1.as_str().into(),
            None => "".into(),
        }
    }

    fn held(&self, column: usize) -> Option<Held> {
        self.groups[self.cursor.0].columns.get(column)?.get(self.cursor.1 - 1).copied()
    }

    pub fn preview(&mut self, file: Place, format: Vec<String>) -> Result<Preview> {
        let mut rows = Vec::new();
        while rows.len() < PREVIEW_ROWS && self.advance()? {
            rows.push((0..self.names.len()).map(|column| self.number(column)).collect());
        }
        self.cursor = (0, 0);
        if rows.is_empty() {
            return Err(
                file.error("there is no whole row", "Give a table with one row for each size or sample")
            );
        }
        Ok(Preview::new(file, Some(self.names.clone()), rows, format))
    }
}

/// The columns that belong to the values in `column`, each with the ending of its new name.
fn parts(schema: &Schema, column: usize) -> Vec<(&'static str, usize)> {
    let errors = schema.with_role(Role::Error(column)).flat_map(|error| match schema[error].count {
        Some(count) => vec![("_std", error), ("_count", count)],
        None => vec![("_err", error)],
    });
    [("", column)].into_iter().chain(errors).collect()
}

impl Rows for Pivot {
    fn need(&mut self, columns: &[usize]) {
        self.needed = columns.into();
    }

    fn advance(&mut self) -> Result<bool> {
        while let Some(group) = self.groups.get(self.cursor.0) {
            if self.cursor.1 == group.length {
                self.cursor = (self.cursor.0 + 1, 0);
                continue;
            }
            self.cursor.1 += 1;
            let Some(&lacking) = self.needed.iter().find(|&&column| self.held(column).is_none()) else {
                return Ok(true);
            };
            self.lacking.insert((lacking, self.text(0).into()));
        }
        Ok(false)
    }

    fn place(&self) -> Place {
        let fault = |column: usize| match self.held(column)? {
            Held::Other(index) => self.others[index].2.clone(),
            Held::Plain(_) => None,
        };
        let places = &self.groups[self.cursor.0].places;
        let used = self.needed.iter().copied().chain(0..self.names.len());
        used.filter_map(fault)
            .next()
            .or(places.get(self.cursor.1 - 1).cloned())
            .unwrap_or_else(|| places[0].at(format_args!("sample {} from there", self.cursor.1)))
    }

    fn number(&self, column: usize) -> Cell {
        match self.held(column).ok_or(Fault::Empty)? {
            Held::Plain(value) => cell_of(value),
            Held::Other(index) => self.others[index].0,
        }
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        self.spell(self.held(column))
    }

    fn cautions(&self) -> Vec<Caution> {
        let lacking = listed(
            self.lacking.iter().map(|(column, size)| format!("{} at size {size}", self.names[*column])),
        );
        let message = format!(
            "Rows are left out for want of {lacking}. Give every quantity at every size, and as many samples of each, or \
             choose --observables that have them."
        );
        let own = (!self.lacking.is_empty()).then(|| Caution::new("lines_left_out", message));
        self.cautions.iter().cloned().chain(own).collect()
    }
}
