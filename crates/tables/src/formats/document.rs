//! Means and their covariance as JSON: one series, or a list of them under `series`.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::RangeInclusive;

use scalefit_analysis::Uncertainty;
use serde_json::Value;

use super::tree::Json;
use crate::error::{Error, Place, Result, excerpt, listed, without_controls};
use crate::limits::{MAX_OBSERVABLES, MAX_SERIES, MAX_SIZES};
use crate::options::ReadOptions;
use crate::point::{Size, whole_number};
use crate::summary::{PointRow, Summary, check_order};
use crate::table::{Caution, PassedOver};

const COVARIANCE_KEYS: [&str; 3] = ["covariance", "covariances", "cov"];
const ERROR_KEYS: [&str; 3] = ["errors", "error", "err"];
/// The most values that are handed on as serde_json's, which take far more memory than ours.
const MOST_OPTIONS: usize = 100_000;
const PER_SIZE: &str = "entries, one for each size";

/// Whether a value is a series or holds some, as opposed to a row or a table.
pub(super) fn is_series(value: &Json) -> bool {
    let has = |key: &str, is_fit: fn(&Json) -> bool| value.entry(key).is_some_and(|(_, value)| is_fit(value));
    has("series", |list| list.is_list_of_objects() || list.length() == Some(0))
        || has("means", Json::is_list_of_lists)
        || has("observables", |names| names.length().is_some())
}

/// The series of one file.
pub(crate) struct Document {
    pub file: Place,
    pub format: &'static str,
    /// The analysis options that were exported with them.
    pub analysis: Option<Value>,
    /// Each with its path.
    series: Vec<(String, Json)>,
}

impl Document {
    pub fn new(mut root: Json, file: Place) -> Result<Self> {
        let node = Node { value: Cow::Borrowed(&root), file: &file, path: String::new() };
        let room = Cell::new(MOST_OPTIONS);
        let analysis = node.entry(&["analysis"]).map(|options| options.value.to_value(&room));
        if room.get() == 0 {
            return Err(file
                .at("analysis")
                .error(format!("there are over {MOST_OPTIONS} values"), "Keep only options here"));
        }
        let list = if root.length().is_some() { Some(node) } else { node.entry(&["series"]) };
        let paths = list.map(|list| list.items(1..=MAX_SERIES, "series")).transpose()?;
        let Some(paths) = paths.map(|nodes| Vec::from_iter(nodes.into_iter().map(|node| node.path))) else {
            return Ok(Self { file, format: "JSON", analysis, series: vec![(String::new(), root)] });
        };
        if let Json::Object(entries) = root {
            let list = entries
                .into_iter()
                .rfind(|(key, value)| key.eq_ignore_ascii_case("series") && value.length().is_some());
            root = list.map_or(Json::Null, |(_, list)| list);
        }
        let items = if let Json::List(items) = root { items } else { vec![root] };
        Ok(Self { file, format: "JSON", analysis, series: paths.into_iter().zip(items).collect() })
    }

    /// One series at a time, so that none is held twice for long.
    pub fn summaries(self, options: &ReadOptions) -> impl Iterator<Item = Result<Summary>> {
        self.series.into_iter().map(move |(path, value)| {
            summarise(&Node { value: Cow::Borrowed(&value), file: &self.file, path }, options)
        })
    }
}

/// A size that is not selected may hold anything, and is left out if it is faulty.
fn summarise(series: &Node, options: &ReadOptions) -> Result<Summary> {
    let sizes = series.required("sizes")?.items(1..=MAX_SIZES, "sizes")?;
    let is_needed = |i: usize| sizes[i].value.as_number().is_none_or(|size| options.selects(size));
    let all: Vec<usize> = (0..sizes.len()).collect();
    summarise_some(series, &sizes, &all).or_else(|error| {
        let (kept, faulty): (Vec<usize>, Vec<usize>) =
            all.iter().partition(|&&i| is_needed(i) || summarise_some(series, &sizes, &[i]).is_ok());
        if kept.is_empty() || faulty.is_empty() {
            return Err(error);
        }
        let mut summary = summarise_some(series, &sizes, &kept)?;
        summary.cautions.extend(PassedOver(Some(error)).into_caution(false)?);
        Ok(summary)
    })
}

/// `kept` are the positions among `sizes` that are read.
fn summarise_some(series: &Node, sizes: &[Node], kept: &[usize]) -> Result<Summary> {
    let n = sizes.len();
    let observables = series.required("observables")?.items(1..=MAX_OBSERVABLES, "names")?;
    let observables: Vec<String> = observables.iter().map(Node::text).collect::<Result<_>>()?;
    let m = observables.len();
    let means = series.required("means")?.items(n..=n, PER_SIZE)?;
    let samples = series.entry(&["samples"]).map(|node| match node.value.length() {
        Some(_) => node.items(n..=n, PER_SIZE),
        None => Ok(vec![node; n]),
    });
    let samples = samples.transpose()?;

    let name = series.entry(&["name"]).map(|node| node.text()).transpose()?;
    let mut summary = Summary::new(name.unwrap_or_default(), series.place(), observables);
    let all: Vec<usize> = (0..m).collect();
    for &i in kept {
        let (place, size) = (sizes[i].place(), sizes[i].size()?);
        if summary.rows.iter().any(|row| row.point.size == size) {
            return Err(place.error(format!("the size {size} is repeated"), "List each size once"));
        }
        let samples = samples.as_ref().map(|counts| counts[i].whole()).transpose()?;
        summary.rows.push(PointRow { point: size.into(), place, means: means[i].numbers(m, &all)?, samples });
    }
    let mut kept = kept.to_vec();
    kept.sort_by_key(|&i| sizes[i].size().ok());
    summary.rows.sort_by_key(|row| row.point);
    summary.started = series.entry(&["samples_started"]).map(|node| node.whole()).transpose()?;
    summary.description = (series.exported("parameters"), series.exported("caveats"));
    summary.uncertainty = match (series.entry(&COVARIANCE_KEYS), series.entry(&ERROR_KEYS)) {
        (Some(node), _) if node.value.nested().first().is_some_and(Json::is_list_of_lists) => {
            let blocks = node.items(n..=n, "matrices, one for each size")?;
            let block = |&i: &usize| blocks[i].matrix(m, &all, "rows, one for each observable");
            Uncertainty::Blocks(kept.iter().map(block).collect::<Result<_>>()?)
        }
        (Some(node), _) => {
            check_order(n * m, &node.place())?;
            let picked: Vec<usize> = kept.iter().flat_map(|i| i * m..(i + 1) * m).collect();
            Uncertainty::Full(node.matrix(n * m, &picked, "rows, one for each observable at each size")?)
        }
        (None, Some(node)) => {
            let rows = node.items(n..=n, PER_SIZE)?;
            Uncertainty::Errors(kept.iter().map(|&i| rows[i].errors(m)).collect::<Result<_>>()?)
        }
        (None, None) => {
            summary.cautions.extend(unread_keys(series));
            Uncertainty::Exact
        }
    };
    Ok(summary)
}

/// Errors under a key of the user's own would silently make the data exact.
fn unread_keys(series: &Node) -> Option<Caution> {
    let known = ["name", "sizes", "observables", "means", "samples", "exponents", "warnings"];
    let lists = series.value.entries().iter().filter(|(_, value)| value.is_list_of_lists());
    let keys =
        listed(lists.map(|(key, _)| excerpt(key)).filter(|key| !known.contains(&&*key.to_lowercase())));
    let message = format!(
        "The data is taken as exact, and {keys} is not read. Errors go under `errors` or `covariance`."
    );
    (!keys.is_empty()).then(|| Caution::new("column_left_out", message))
}

/// A value, and the path that leads to it. Only an item of a list of numbers is owned.
#[derive(Clone)]
struct Node<'a> {
    value: Cow<'a, Json>,
    file: &'a Place,
    path: String,
}

impl Node<'_> {
    fn place(&self) -> Place {
        if self.path.is_empty() { self.file.clone() } else { self.file.at(self.path.trim_start_matches('.')) }
    }

    fn mismatch(&self, expected: &str, cure: &str) -> Error {
        const VALUES_SHOWN: usize = 50;
        let shown = self.value.to_value(&Cell::new(VALUES_SHOWN)).to_string();
        self.place().error(format!("`{}` is not {expected}", excerpt(&shown)), cure)
    }

    /// The value under the first of `keys` that has one, in any letter case.
    fn entry(&self, keys: &[&str]) -> Option<Self> {
        let Cow::Borrowed(object) = self.value else { return None };
        let (key, value) = keys.iter().find_map(|key| object.entry(key))?;
        Some(Self { value: Cow::Borrowed(value), file: self.file, path: format!("{}.{key}", self.path) })
    }

    /// A list as `export` writes it. Other programs may use the key for something else, which is no fault.
    fn exported<T: serde::de::DeserializeOwned>(&self, key: &str) -> Vec<T> {
        let value = self.entry(&[key]).map(|node| node.value.to_value(&Cell::new(MOST_OPTIONS)));
        value.and_then(|value| serde_json::from_value(value).ok()).unwrap_or_default()
    }

    fn required(&self, key: &str) -> Result<Self> {
        self.entry(&[key]).ok_or_else(|| {
            self.place().error(
                format!("the key `{key}` is missing"),
                "Give an object with `sizes`, `observables`, `means`, and `covariance` or `errors`",
            )
        })
    }

    fn length(&self, count: RangeInclusive<usize>, what: &str) -> Result<usize> {
        let cure = || match (count.start(), count.end()) {
            (least, most) if least == most => format!("Give a list of {least} {what}"),
            (least, most) => format!("Give a list of {least} to {most} {what}"),
        };
        match self.value.length().ok_or_else(|| self.mismatch("a list", &cure()))? {
            length if count.contains(&length) => Ok(length),
            length => Err(self.place().error(format!("the list has {length} entries"), cure())),
        }
    }

    fn item(&self, index: usize) -> Self {
        let value = match self.value {
            Cow::Borrowed(Json::List(items)) => Cow::Borrowed(&items[index]),
            _ => Cow::Owned(self.value.item(index)),
        };
        Self { value, file: self.file, path: format!("{}[{index}]", self.path) }
    }

    fn items(&self, count: RangeInclusive<usize>, what: &str) -> Result<Vec<Self>> {
        Ok((0..self.length(count, what)?).map(|index| self.item(index)).collect())
    }

    fn number(&self) -> Result<f64> {
        let cure = match *self.value {
            Json::Null => "Recompute it, or take out its size; NaN and infinity are read as null",
            _ => "Write a plain number, without quotes",
        };
        self.value.as_number().ok_or_else(|| self.mismatch("a number", cure))
    }

    /// The `picked` entries of a list of `count` numbers.
    fn numbers(&self, count: usize, picked: &[usize]) -> Result<Vec<f64>> {
        self.length(count..=count, "numbers")?;
        let number = |&index: &usize| match &*self.value {
            Json::Numbers(numbers) if numbers[index].is_finite() => Ok(numbers[index]),
            _ => self.item(index).number(),
        };
        picked.iter().map(number).collect()
    }

    /// The `picked` rows and columns of a square matrix.
    fn matrix(&self, order: usize, picked: &[usize], what: &str) -> Result<Vec<Vec<f64>>> {
        self.length(order..=order, what)?;
        picked.iter().map(|&row| self.item(row).numbers(order, picked)).collect()
    }

    fn errors(&self, count: usize) -> Result<Vec<f64>> {
        let error = |node: &Self| match node.number()? {
            error if error < 0.0 => {
                Err(node.place().error("the error is negative", "Give the standard error of the mean"))
            }
            error => Ok(error),
        };
        self.items(count..=count, "numbers")?.iter().map(error).collect()
    }

    fn size(&self) -> Result<Size> {
        Size::new(self.number()?).ok_or_else(|| self.mismatch("a positive size", "Correct it"))
    }

    fn whole(&self) -> Result<u64> {
        whole_number(self.number()?).ok_or_else(|| self.mismatch("a positive whole number", "Correct it"))
    }

    fn text(&self) -> Result<String> {
        match &*self.value {
            Json::Text(text) => Ok(without_controls(text)),
            _ => Err(self.mismatch("a name", "Put it in double quotes")),
        }
    }
}
