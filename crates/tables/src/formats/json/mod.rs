//! JSON: whole series with their covariances, or a table in any of the shapes that programs give one.

mod record;
mod rows;
mod stream;

use std::io::Read;

use self::record::Remarks;
use self::rows::Source;
use self::stream::Values;
use super::document::{Document, is_series};
use super::rows::Contents;
use super::tree::Json;
use crate::error::{Place, Result, excerpt};
use crate::limits::{MAX_COLUMNS, MAX_SERIES};
use crate::options::ReadOptions;

/// How a JSON file starts.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Start {
    Value,
    ListOfObjects,
}

impl Start {
    /// An object or a list of objects or lists, perhaps in a code fence; not a title in brackets.
    pub fn of(text: &str) -> Option<Self> {
        let body = text.lines().skip_while(|line| line.trim().is_empty() || line.starts_with(['`', '/']));
        let mut marks = body.flat_map(str::chars).filter(|c| !c.is_whitespace());
        match (marks.next()?, marks.next()) {
            ('[', Some('{')) => Some(Self::ListOfObjects),
            ('{', _) | ('[', Some('[')) => Some(Self::Value),
            _ => None,
        }
    }
}

/// `text` is in UTF-8.
pub(crate) fn open<'a>(
    text: Box<dyn Read + 'a>,
    start: Start,
    file: Place,
    options: &ReadOptions,
) -> Result<Contents<'a>> {
    let mut rest = Values::new(text, start == Start::ListOfObjects, file.clone());
    let first = rest.next()?.unwrap_or(Json::Null);
    if is_series(&first) {
        let mut values = vec![first];
        while values.len() <= MAX_SERIES
            && let Some(value) = rest.next()?
        {
            values.push(value);
        }
        let is_single = start == Start::Value && values.len() == 1;
        return Document::new(if is_single { values.remove(0) } else { Json::List(values) }, file)
            .map(Contents::Series);
    }
    let has_names = first.length().is_none();
    let second = rest.next_unless_cut()?;
    let (form, held): (_, Records) = match (start, second) {
        (Start::Value, None) => unfold(first, &file)?,
        (Start::Value, second) => ("JSON Lines", Box::new([first].into_iter().chain(second))),
        (Start::ListOfObjects, second) => ("JSON records", Box::new([first].into_iter().chain(second))),
    };
    rows::open(Source { held, rest, form, has_names }, file, options)
}

/// The shape of a table that is a single object.
const WHOLE: &str = "a JSON object";

type Records = Box<dyn Iterator<Item = Json>>;

/// The rows of a table that is one value, and the name of its shape.
fn unfold(table: Json, file: &Place) -> Result<(&'static str, Records)> {
    let mut entries = match table {
        Json::Object(entries) => entries,
        rows => return Ok(("a JSON list of rows", zip_rows(None, rows, file)?)),
    };
    let position = |entries: &[(String, Json)], is_wanted: &dyn Fn(&str, &Json) -> bool| {
        entries.iter().position(|(key, value)| is_wanted(key, value))
    };
    if let Some(data) = position(&entries, &|key, value| key == "data" && value.is_list_of_lists())
        && let Some(columns) = position(&entries, &|key, _| key == "columns")
    {
        let rows = std::mem::replace(&mut entries[data].1, Json::Null);
        let index = position(&entries, &|key, _| key == "index").map(|index| entries[index].clone());
        let records = zip_rows(Some(&entries[columns].1), rows, file)?.enumerate();
        let label = move |row| index.iter().map(|(key, labels)| (key.clone(), labels.item(row))).collect();
        return Ok((
            "JSON rows under `data`",
            Box::new(records.map(move |(row, record)| prefixed(label(row), record))),
        ));
    }
    if let Some(list) = position(&entries, &|_, value| value.is_list_of_objects())
        && let Json::List(records) = entries.remove(list).1
    {
        entries.retain(|(key, _)| key != "schema");
        let mut entries = Remarks::default().flatten(entries);
        entries.retain(|(_, value)| value.length().is_none());
        return Ok((
            "JSON records",
            Box::new(records.into_iter().map(move |record| prefixed(entries.clone(), record))),
        ));
    }
    let is_numbered = |entries: &[(String, Json)]| {
        !entries.is_empty() && entries.iter().all(|(key, _)| key.parse::<f64>().is_ok())
    };
    let index = |label: String| vec![("index".to_owned(), Json::Text(label))];
    if is_numbered(&entries) && entries.iter().all(|(_, row)| matches!(row, Json::Object(_))) {
        let records = entries.into_iter().map(move |(label, record)| prefixed(index(label), record));
        return Ok(("JSON records under their labels", Box::new(records)));
    }
    if !entries.is_empty() && entries.iter().all(|(_, column)| is_numbered(column.entries())) {
        let labels: Vec<String> = entries[0].1.entries().iter().map(|(label, _)| label.clone()).collect();
        let mut columns =
            vec![("index".to_owned(), Json::List(labels.iter().cloned().map(Json::Text).collect()))];
        for (name, column) in entries {
            if !column.entries().iter().map(|(label, _)| label).eq(&labels) {
                let place = file.at(excerpt(&name));
                return Err(
                    place.error("its labels are not those of the first column", "Give every column the same")
                );
            }
            columns
                .push((name, Json::List(column.entries().iter().map(|(_, value)| value.clone()).collect())));
        }
        entries = columns;
    }
    Ok((WHOLE, Box::new([Json::Object(entries)].into_iter())))
}

/// `record`, after some more entries. Its own outrank those of the same name.
fn prefixed(mut entries: Vec<(String, Json)>, record: Json) -> Json {
    let Json::Object(own) = record else { return record };
    entries.retain(|(key, _)| own.iter().all(|(other, _)| other != key));
    entries.extend(own);
    Json::Object(entries)
}

fn zip_rows(names: Option<&Json>, rows: Json, file: &Place) -> Result<Records> {
    let Json::List(rows) = rows else { return Ok(Box::new(std::iter::empty())) };
    let width = names.or(rows.first()).and_then(Json::length).unwrap_or(0);
    if let Some(odd) = rows.iter().position(|row| row.length() != Some(width) || width > MAX_COLUMNS) {
        return Err(file.at(format_args!("record {}", odd + 1)).error(
            format!("this is not a row like the others, of at most {MAX_COLUMNS} values"),
            "Give one row for each size or sample, with one value for each column",
        ));
    }
    let name = |column: usize| match names.map(|names| names.item(column)) {
        Some(Json::Text(name)) => name,
        Some(levels @ Json::List(_)) => match (levels.item(0), levels.item(1)) {
            (Json::Text(name), Json::Text(statistic)) => record::with_statistic(&name, &statistic),
            _ => String::new(),
        },
        _ => format!("column{}", column + 1),
    };
    let names: Vec<String> = (0..width).map(name).collect();
    let record = move |row: Json| {
        Json::Object(
            names.iter().enumerate().map(|(column, name)| (name.clone(), row.item(column))).collect(),
        )
    };
    Ok(Box::new(rows.into_iter().map(record)))
}
