//! One JSON object as rows of named cells, also where it nests them as Carlo.jl's results do.

use std::collections::BTreeSet;

use crate::error::{Place, Result, excerpt};
use crate::formats::tree::Json;
use crate::limits::MAX_COLUMNS;
use crate::names::{self, Hints};

/// Keys whose object only groups names that can stand by themselves.
const GROUPS: [&str; 7] =
    ["parameters", "params", "config", "results", "observables", "measurements", "data"];

/// In autocorrelation times. Shorter bins hide over a tenth of the variance. Carlo.jl takes that time from the bins
/// themselves, so it never reports more than about half their length.
const SHORTEST_BIN: f64 = 8.0;

/// Names, each with a value that is not an object.
pub(super) type Record = Vec<(String, Json)>;

/// What flattening has come across.
#[derive(Default)]
pub(super) struct Remarks {
    pub is_carlo: bool,
    /// The names of values that are lists or complex numbers.
    pub unread: BTreeSet<String>,
    /// The observables whose bins Carlo.jl found too short for their autocorrelation time.
    pub underbinned: BTreeSet<String>,
}

impl Remarks {
    pub fn flatten(&mut self, entries: Vec<(String, Json)>) -> Record {
        let has_object =
            |key: &str| entries.iter().any(|(own, value)| own == key && matches!(value, Json::Object(_)));
        let is_carlo =
            has_object("parameters") && has_object("results") && entries.iter().any(|(key, _)| key == "task");
        self.is_carlo |= is_carlo;
        let mut record = Vec::new();
        for (key, value) in entries {
            match value {
                // A task's path differs also between parameters, and so cannot vouch for independent runs.
                _ if is_carlo && ["task", "version"].contains(&key.as_str()) => {}
                Json::Object(members) if GROUPS.contains(&key.as_str()) => {
                    // Carlo.jl times its own sweeps under names that start with _ll_.
                    for (name, value) in members
                        .into_iter()
                        .take(MAX_COLUMNS + 1)
                        .filter(|(name, _)| !name.starts_with("_ll_"))
                    {
                        let is_taken = record.iter().any(|(own, _)| *own == name);
                        self.add(if is_taken { format!("{key}_{name}") } else { name }, value, &mut record);
                    }
                }
                _ => self.add(without_levels(key), value, &mut record),
            }
        }
        record
    }

    fn add(&mut self, name: String, value: Json, record: &mut Record) {
        let name = shortened(name);
        match value {
            _ if record.len() > MAX_COLUMNS => {}
            // Carlo.jl writes many a single number as a list of one.
            Json::Numbers(numbers) if numbers.len() == 1 => {
                record.push((name, Json::from_number(numbers[0])))
            }
            Json::Object(_) if value.entry("rebin_count").is_some() => self.add_binned(name, &value, record),
            Json::Object(members) => {
                for (key, value) in members {
                    self.add(with_statistic(&name, &key), value, record);
                }
            }
            Json::Text(text) => record.push((name, Json::Text(shortened(text)))),
            _ => record.push((name, value)),
        }
    }

    fn add_binned(&mut self, name: String, result: &Json, record: &mut Record) {
        let scalar = |key: &str| match result.entry(key).map(|(_, value)| value) {
            None => Some(Json::Null),
            Some(Json::Numbers(numbers)) if numbers.len() == 1 => Some(Json::from_number(numbers[0])),
            Some(value) => value.as_number().map(Json::from_number),
        };
        let (Some(mean), Some(error)) = (scalar("mean"), scalar("error")) else {
            return note(&mut self.unread, name);
        };
        let number = |key| scalar(key)?.as_number();
        if number("autocorr_time")
            .zip(number("rebin_len"))
            .is_some_and(|(time, length)| SHORTEST_BIN * time > length)
        {
            note(&mut self.underbinned, name.clone());
        }
        let error_name = format!("{name}_error");
        record.extend([(name, mean), (error_name, error)]);
    }

    /// Lists are columns, in which any other value stands in every row; unless those values are the measurements,
    /// and the lists something beside them. Two numbers may be a mean and its error, unless they are the `whole` file.
    pub fn rows(
        &mut self,
        mut record: Record,
        is_whole: bool,
        file: &Place,
    ) -> Result<Box<dyn Iterator<Item = Record>>> {
        let lists = || record.iter().filter_map(|(name, value)| Some((name, value.length()?)));
        let Some((first, length)) = lists().next() else { return Ok(Box::new([record].into_iter())) };
        let scalars = || record.iter().filter_map(|(name, value)| Some((name, value.as_number()?)));
        let measured = scalars().filter(|(name, value)| value.fract() != 0.0 && !Hints::of(name).control);
        let has_errors =
            scalars().any(|(name, _)| names::is_surely_error(name) || names::is_bare_error(name));
        let are_columns =
            !self.is_carlo && !has_errors && (is_whole || length > 2 && measured.count() < lists().count());
        if !are_columns {
            record
                .extract_if(.., |(_, value)| value.length().is_some())
                .for_each(|(name, _)| note(&mut self.unread, name));
            return Ok(Box::new([record].into_iter()));
        }
        if let Some((name, other)) = lists().find(|&(_, other)| other != length) {
            return Err(file.at(excerpt(name)).error(
                format!("the list has {other} entries, but {} has {length}", excerpt(first)),
                "Give lists of one length, with an entry for each size or sample",
            ));
        }
        if let Some((name, _)) =
            record.iter().find(|(_, list)| list.is_list_of_lists() || list.is_list_of_objects())
        {
            return Err(file.at(excerpt(name)).error(
                "the list holds more than single values",
                "Give a list for each column, or an object with `sizes`, `observables`, `means` and `errors`",
            ));
        }
        let row = move |row: usize| {
            let cell = |value: &Json| if value.length().is_some() { value.item(row) } else { value.clone() };
            record.iter().map(|(name, value)| (name.clone(), cell(value))).collect()
        };
        Ok(Box::new((0..length).map(row)))
    }
}

pub(super) fn with_statistic(name: &str, statistic: &str) -> String {
    if statistic.is_empty() || names::is_plain_value(statistic) {
        name.into()
    } else {
        format!("{name}_{statistic}")
    }
}

/// pandas writes a header of two rows as keys like `('A', 'sem')`.
fn without_levels(key: String) -> String {
    let levels = key.strip_prefix("('").and_then(|rest| rest.strip_suffix("')")?.split_once("', '"));
    levels.map(|(name, statistic)| with_statistic(name, statistic)).unwrap_or(key)
}

/// A name or a label is copied into many rows, and none that is meant as one is this long.
fn shortened(text: String) -> String {
    const LONGEST: usize = 1_000;
    if text.len() > LONGEST { text.chars().take(LONGEST).collect() } else { text }
}

/// A message shows only a few names, and a stream may bring any number.
pub(super) fn note(names: &mut BTreeSet<String>, name: String) {
    const MOST: usize = 1_000;
    if names.len() < MOST {
        names.insert(excerpt(&name));
    }
}
