//! The rows that `--where` picks, with a column for each parameter that only a remark or the file's path gives.

use std::borrow::Cow;
use std::collections::VecDeque;

use scalefit_analysis::Parameter;

use crate::error::{Error, Place, Result, excerpt};
use crate::formats::{PREVIEW_ROWS, Preview, Rows, Sheet};
use crate::names::{label, position_of_name};
use crate::number::{Cell, cell_of, parse_with_either_mark, size_in};
use crate::options::ReadOptions;
use crate::schema::paths::{bare_fraction, value_in};
use crate::table::Caution;

/// Numbers agree if they would in single precision, as a grid from `linspace` is off in its last digits.
const TOLERANCE: f64 = 1.2e-7;

/// One name, and the values that it may have.
#[derive(Clone)]
struct Condition {
    name: String,
    labels: Vec<String>,
    numbers: Vec<f64>,
}

impl Condition {
    fn admits(&self, value: f64) -> bool {
        self.numbers.iter().any(|wanted| (value - wanted).abs() <= TOLERANCE * wanted.abs())
    }
}

/// Serves all the files of one command.
pub(super) struct Selection {
    conditions: Vec<Condition>,
    /// The closest that a row came that was turned down: its distance, and its value in words.
    nearest: Option<(f64, String)>,
    /// Whether the control parameter was taken from a number without a name.
    pub guess: Option<Caution>,
}

impl Selection {
    pub fn new(options: &ReadOptions) -> Result<Self> {
        if let Some(odd) =
            options.conditions.iter().find(|own| !own.contains('=') || own.contains(['<', '>', '!']))
        {
            let cause = format!("`{}` is not a name, `=` and a value", excerpt(odd));
            return Err(Place::new("--where").error(cause, "Write it like T=2.269"));
        }
        let mut conditions: Vec<Condition> = Vec::new();
        for (name, value) in options.equations() {
            let at = conditions.iter().position(|own| own.name == name).unwrap_or_else(|| {
                conditions.push(Condition { name: name.into(), labels: Vec::new(), numbers: Vec::new() });
                conditions.len() - 1
            });
            conditions[at].labels.push(value.into());
            conditions[at].numbers.extend(size_in(parse_with_either_mark(value)));
        }
        Ok(Self { conditions, nearest: None, guess: None })
    }

    /// The numbers that all the rows that are picked have in common.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        let single = self.conditions.iter().filter(|own| own.labels.len() == 1);
        single.filter_map(|own| Some(Parameter::new(&own.name, *own.numbers.first()?, None)))
    }

    /// For a series that is stored whole.
    pub fn admits(&mut self, parameters: &[Parameter], place: &Place) -> Result<bool> {
        for condition in &self.conditions {
            let Some(own) = parameters.iter().find(|own| own.name.eq_ignore_ascii_case(&condition.name))
            else {
                let cause = format!("the series has no parameter `{}`", excerpt(&condition.name));
                return Err(place.error(cause, "Leave it out of --where"));
            };
            if !condition.admits(own.value) {
                note_miss(&mut self.nearest, condition, Some(own.value), || own.value.to_string());
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn nothing_picked(&self, options: &ReadOptions) -> Error {
        let cure = self
            .nearest
            .as_ref()
            .map(|(_, nearest)| format!("Give a value that is there, such as {nearest}"));
        let cause = format!("no row has {}", excerpt(&options.conditions.join(" and ")));
        Place::new("--where").error(cause, cure.unwrap_or("Give a value that is there".into()))
    }

    /// `None` if no row is picked.
    pub fn apply<'a>(&mut self, mut sheet: Sheet<'a>, options: &ReadOptions) -> Result<Option<Sheet<'a>>> {
        let width = sheet.preview.width();
        let mut names = sheet
            .preview
            .names
            .clone()
            .unwrap_or_else(|| (1..=width).map(|at| format!("column{at}")).collect());
        let mut added = Vec::new();
        for name in options.keys().chain(options.size_column.as_deref()).chain(options.trials.as_deref()) {
            if !names.iter().any(|own| own.to_lowercase() == name.to_lowercase())
                && let Some((value, source)) = self.outside(name, &sheet.preview, options)
            {
                names.push(name.into());
                sheet.preview.added.push((name.into(), source));
                added.push(value);
            }
        }
        // A name that is missing is for the schema to refuse.
        let placed =
            self.conditions.iter().map(|own| Some((position_of_name(&names, &own.name)?, own.clone())));
        let conditions: Vec<_> = placed.collect::<Option<_>>().unwrap_or_default();
        if added.is_empty() && conditions.is_empty() {
            return Ok(Some(sheet));
        }
        sheet.rows.follow(names[width..].into());
        let (ahead, held, nearest) = (VecDeque::new(), None, self.nearest.take());
        let mut rows =
            Selected { inner: sheet.rows, width, added, conditions, ahead, held, has_ended: false, nearest };
        while rows.ahead.len() < PREVIEW_ROWS && rows.seek()? {
            let cells = (0..names.len()).map(|at| (rows.number(at), rows.text(at).into())).collect();
            rows.ahead.push_back((rows.place(), cells));
        }
        self.nearest = rows.nearest.take();
        sheet.preview.rows =
            rows.ahead.iter().map(|(_, cells)| cells.iter().map(|cell| cell.0).collect()).collect();
        Ok((!rows.ahead.is_empty()).then(|| Sheet { preview: sheet.preview, rows: Box::new(rows) }))
    }

    /// The value of a name that no column has, and its source.
    fn outside(
        &mut self,
        name: &str,
        preview: &Preview,
        options: &ReadOptions,
    ) -> Option<(Added, &'static str)> {
        const PATH: &str = "from each file's path";
        let remarked: Vec<&String> = preview.remarks.iter().map(|(name, _)| name).collect();
        let path = preview.file.to_string();
        if options.trials.as_deref() == Some(name)
            && let Ok(trials) = name.parse()
        {
            Some((Added::Constant(trials), "in every row"))
        } else if let Some(at) = position_of_name(&remarked, name) {
            Some((Added::Remark(remarked[at].clone()), "from remarks"))
        } else if let Some(value) = value_in(&path, name) {
            Some((Added::Constant(value), PATH))
        } else {
            let value = bare_fraction(&path).filter(|_| options.control.as_deref() == Some(name))?;
            let message = format!(
                "{name} is taken to be {value} in {path}, and so on. If it is not, give it a column."
            );
            self.guess.get_or_insert(Caution::guess(message));
            Some((Added::Constant(value), PATH))
        }
    }
}

fn note_miss(
    nearest: &mut Option<(f64, String)>,
    condition: &Condition,
    value: Option<f64>,
    text: impl Fn() -> String,
) {
    let distance =
        value.zip(condition.numbers.first()).map_or(f64::MAX, |(value, wanted)| (value - wanted).abs());
    if nearest.as_ref().is_none_or(|(least, _)| distance < *least) {
        *nearest = Some((distance, format!("{}={}", condition.name, excerpt(&text()))));
    }
}

enum Added {
    Constant(f64),
    /// It may change from one block of rows to the next.
    Remark(String),
}

/// A row that was read ahead for the preview.
type Held = (Place, Vec<(Cell, String)>);

struct Selected<'a> {
    inner: Box<dyn Rows + 'a>,
    /// Of `inner`.
    width: usize,
    added: Vec<Added>,
    conditions: Vec<(usize, Condition)>,
    ahead: VecDeque<Held>,
    /// The current row, unless `inner` is on it.
    held: Option<Held>,
    has_ended: bool,
    nearest: Option<(f64, String)>,
}

impl Selected<'_> {
    /// Moves `inner` to the next row that meets the conditions.
    fn seek(&mut self) -> Result<bool> {
        while !self.has_ended && self.inner.advance()? {
            let fails = |(column, condition): &&(usize, Condition)| match size_in(self.number(*column)) {
                Some(value) => !condition.admits(value),
                None => !condition.labels.contains(&label(&self.text(*column))),
            };
            let Some((column, condition)) = self.conditions.iter().find(fails) else { return Ok(true) };
            let mut nearest = self.nearest.take();
            note_miss(&mut nearest, condition, size_in(self.number(*column)), || self.text(*column).into());
            self.nearest = nearest;
        }
        self.has_ended = true;
        Ok(false)
    }
}

impl Rows for Selected<'_> {
    fn advance(&mut self) -> Result<bool> {
        self.held = self.ahead.pop_front();
        Ok(self.held.is_some() || self.seek()?)
    }

    fn place(&self) -> Place {
        self.held.as_ref().map_or_else(|| self.inner.place(), |(place, _)| place.clone())
    }

    fn number(&self, column: usize) -> Cell {
        match (&self.held, column.checked_sub(self.width).map(|at| &self.added[at])) {
            (Some((_, cells)), _) => cells[column].0,
            (None, None) => self.inner.number(column),
            (None, Some(Added::Constant(value))) => cell_of(*value),
            (None, Some(Added::Remark(name))) => cell_of(self.inner.remark(name).unwrap_or(f64::NAN)),
        }
    }

    fn text(&self, column: usize) -> Cow<'_, str> {
        match &self.held {
            Some((_, cells)) => cells[column].1.as_str().into(),
            None if column < self.width => self.inner.text(column),
            None => self.number(column).map_or(String::new(), |number| number.value.to_string()).into(),
        }
    }

    fn cautions(&self) -> Vec<Caution> {
        self.inner.cautions()
    }
}
