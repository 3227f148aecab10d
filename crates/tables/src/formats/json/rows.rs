//! JSON objects as the rows of a table.

use std::borrow::Cow;
use std::collections::{BTreeSet, HashMap, VecDeque};

use super::record::{Record, Remarks, note};
use super::stream::Values;
use crate::error::{Place, Result, listed};
use crate::formats::rows::{Contents, PREVIEW_ROWS, Preview, Rows};
use crate::formats::tree::Json;
use crate::limits::MAX_COLUMNS;
use crate::names;
use crate::number::{self, Cell, DecimalMark, Fault, cell_of};
use crate::options::ReadOptions;
use crate::table::Caution;

/// The objects of a table: some that are in memory, and then the rest of the file.
pub(super) struct Source<'a> {
    pub held: Box<dyn Iterator<Item = Json>>,
    pub rest: Values<'a>,
    pub form: &'static str,
    pub has_names: bool,
}

struct RecordRows<'a> {
    file: Place,
    source: Source<'a>,
    pending: VecDeque<Record>,
    /// The rest of the rows of the latest object, if it holds lists.
    unfolded: Box<dyn Iterator<Item = Record>>,
    keys: Vec<String>,
    columns: HashMap<String, usize>,
    decimal_mark: DecimalMark,
    cells: Vec<Option<Json>>,
    /// How many records have been taken from the source, and how many the cursor has been on.
    taken: u64,
    visited: u64,
    remarks: Remarks,
    late_keys: BTreeSet<String>,
}

pub(super) fn open<'a>(source: Source<'a>, file: Place, options: &ReadOptions) -> Result<Contents<'a>> {
    let (pending, keys, columns, cells, remarks, late_keys) = Default::default();
    let decimal_mark = options.decimal_mark.unwrap_or(DecimalMark::Point);
    let mut rows = RecordRows {
        file: file.clone(),
        source,
        pending,
        unfolded: Box::new(std::iter::empty()),
        keys,
        columns,
        decimal_mark,
        cells,
        taken: 0,
        visited: 0,
        remarks,
        late_keys,
    };
    while rows.pending.len() < PREVIEW_ROWS
        && let Some(record) = rows.take_record()?
    {
        for (key, _) in &record {
            if rows.keys.len() <= MAX_COLUMNS && !rows.columns.contains_key(key) {
                rows.columns.insert(key.clone(), rows.keys.len());
                rows.keys.push(key.clone());
            }
        }
        if !(1..=MAX_COLUMNS).contains(&rows.keys.len()) {
            return Err(file.at(format_args!("record {}", rows.taken)).error(
                format!("a row needs 1 to {MAX_COLUMNS} keys with a single value each"),
                "Give an object for each size or sample, or one with `sizes`, `observables`, `means` and `errors`",
            ));
        }
        rows.pending.push_back(record);
    }
    if rows.pending.is_empty() {
        return Err(file.error("the table is empty", "Give an object for each size or sample"));
    }

    let width = rows.keys.len();
    let names = rows.source.has_names.then(|| rows.keys.iter().map(|key| names::tidy(key)).collect());
    let mut first_rows: Vec<Vec<Cell>> = Vec::new();
    for index in 0..rows.pending.len() {
        rows.spread(rows.pending[index].clone())?;
        first_rows.push((0..width).map(|column| rows.number(column)).collect());
    }
    rows.visited = 0;
    let mut format =
        vec![if rows.remarks.is_carlo { "results of Carlo.jl" } else { rows.source.form }.to_owned()];
    let is_measured =
        |cell: &Cell| cell.is_ok_and(|number| number.value.fract() != 0.0 || number.error.is_some());
    if !rows.remarks.unread.is_empty() && !first_rows.iter().flatten().any(is_measured) {
        return Err(file.error(
            format!("only {} could be observables, and they are lists", listed(&rows.remarks.unread)),
            r#"Write a mean with its error as {"mean": 1.2, "error": 0.1}, or as two keys X and X_err"#,
        ));
    }
    if !rows.remarks.unread.is_empty() {
        format
            .push(format!("not read, as they are not single real numbers: {}", listed(&rows.remarks.unread)));
    }
    Ok(Preview::new(file, names, first_rows, format).renamed(options)?.with_rows(rows))
}

impl RecordRows<'_> {
    fn take_record(&mut self) -> Result<Option<Record>> {
        loop {
            if let Some(record) = self.unfolded.next() {
                return Ok(Some(record));
            }
            let value = match self.source.held.next() {
                Some(value) => Some(value),
                None if self.source.rest.is_cut => None,
                None => {
                    if self.pending.is_empty() {
                        self.source.rest.forget();
                    }
                    self.source.rest.next_unless_cut()?
                }
            };
            let Some(value) = value else { return Ok(None) };
            self.taken += 1;
            let Json::Object(entries) = value else {
                let place = self.file.at(format_args!("record {}", self.taken));
                return Err(place.error(
                    "this is not an object like the first",
                    "Give an object for each size or sample",
                ));
            };
            let record = self.remarks.flatten(entries);
            if record.iter().all(|(_, value)| value.length().is_none()) {
                return Ok(Some(record));
            }
            self.unfolded = self.remarks.rows(record, self.source.form == super::WHOLE, &self.file)?;
        }
    }

    /// Makes `record` the current row.
    fn spread(&mut self, record: Record) -> Result<()> {
        self.visited += 1;
        self.cells.clear();
        self.cells.resize(self.keys.len(), None);
        for (position, (key, value)) in record.into_iter().enumerate() {
            let is_in_place = self.keys.get(position) == Some(&key);
            match if is_in_place { Some(position) } else { self.columns.get(&key).copied() } {
                Some(column) if self.cells[column].is_some() => {
                    return Err(self
                        .place()
                        .column(column, &key)
                        .error("two values have this name", "Rename one"));
                }
                Some(column) => self.cells[column] = Some(value),
                None => note(&mut self.late_keys, key),
            }
        }
        Ok(())
    }
}

impl Rows for RecordRows<'_> {
    fn advance(&mut self) -> Result<bool> {
        match self.pending.pop_front().map_or_else(|| self.take_record(), |record| Ok(Some(record)))? {
            Some(record) => self.spread(record).map(|()| true),
            None => Ok(false),
        }
    }

    fn place(&self) -> Place {
        self.file.at(format_args!("record {}", self.visited))
    }

    fn number(&self, column: usize) -> Cell {
        match self.cells[column].as_ref().ok_or(Fault::Empty)? {
            Json::Text(text) => number::parse(text.trim(), self.decimal_mark),
            Json::Bool(truth) => cell_of(f64::from(*truth)),
            other => cell_of(other.as_number().unwrap_or(f64::NAN)),
        }
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        match &self.cells[column] {
            None => "".into(),
            Some(Json::Text(text)) => text.trim().into(),
            Some(Json::Bool(truth)) => truth.to_string().into(),
            Some(Json::Number(number)) => number.to_string().into(),
            Some(_) => "null".into(),
        }
    }

    fn cautions(&self) -> Vec<Caution> {
        let (file, mut cautions) = (&self.file, Vec::new());
        if self.source.rest.is_cut {
            let message = format!(
                "{file} breaks off after record {}, and is read up to there. Check that the run finished.",
                self.taken
            );
            cautions.push(Caution::new("lines_left_out", message));
        }
        if !self.late_keys.is_empty() {
            let keys = listed(&self.late_keys);
            let message = format!(
                "{file}: {keys} is not read, as none of the first {PREVIEW_ROWS} records has it. Give \
                 every record the same keys."
            );
            cautions.push(Caution::new("column_left_out", message));
        }
        if !self.remarks.underbinned.is_empty() {
            let names = listed(&self.remarks.underbinned);
            let message = format!(
                "{file}: the bins of {names} are only a few autocorrelation times long, so the errors \
                 may be too small. Run for more sweeps."
            );
            cautions.push(Caution::new("series_too_short", message));
        }
        cautions
    }
}
