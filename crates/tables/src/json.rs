//! Means and their covariance as JSON: one series, or a list of them under `series`.

use nalgebra::DMatrix;
use serde_json::{Map, Value};

use crate::error::{Error, Place, Result, excerpt, listed, printable};
use crate::limits::{MAX_OBSERVABLES, MAX_SERIES, MAX_SIZES};
use crate::size::{Size, whole_number};
use crate::summary::{Noise, SizeRow, Summary, check_order};
use crate::table::Caution;

const COVARIANCE_KEYS: [&str; 3] = ["covariance", "covariances", "cov"];
const ERROR_KEYS: [&str; 3] = ["errors", "error", "err"];

/// The series in `text`, and the analysis options that were exported with them.
pub(crate) fn read(text: &str, file: &Place) -> Result<(Vec<Summary>, Option<Value>)> {
    let unfenced: Vec<&str> =
        text.split('\n').map(|line| if line.starts_with("```") { "" } else { line }).collect();
    let document: Value = serde_json::from_str(&unfenced.join("\n")).map_err(|error| {
        let line = unfenced.get(error.line().wrapping_sub(1)).unwrap_or(&"");
        let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
        if rest.starts_with("NaN") || rest.starts_with("Infinity") {
            let spot = file.line(error.line() as u64).at(format_args!("character {}", error.column()));
            return spot.error("a value is NaN or infinite", "Recompute it, or take out its size");
        }
        file.error(
            format!("this is not valid JSON: {error}"),
            "Correct it there; JSON has double quotes, and no comments or trailing commas",
        )
    })?;
    let root = Node { value: &document, file, path: String::new() };
    let list = if document.is_array() { Some(root.clone()) } else { root.entry(&["series"]) };
    let series = match list {
        Some(list) => list.items(1..=MAX_SERIES, "series")?,
        None => vec![root.clone()],
    };
    let options = root.entry(&["analysis"]).map(|node| node.value.clone());
    Ok((series.iter().map(summarise).collect::<Result<_>>()?, options))
}

fn summarise(series: &Node) -> Result<Summary> {
    let sizes = series.required("sizes")?.items(1..=MAX_SIZES, "sizes")?;
    let (n, per_size) = (sizes.len(), "entries, one for each size");
    let observables = series.required("observables")?.items(1..=MAX_OBSERVABLES, "names")?;
    let observables: Vec<String> = observables.iter().map(Node::text).collect::<Result<_>>()?;
    let m = observables.len();
    let means = series.required("means")?.items(n..=n, per_size)?;
    let samples = series.entry(&["samples"]).map(|node| match node.value {
        Value::Array(_) => node.items(n..=n, per_size)?.iter().map(Node::whole).collect(),
        _ => Ok(vec![node.whole()?; n]),
    });
    let samples: Option<Vec<u64>> = samples.transpose()?;

    let name = series.entry(&["name"]).map(|node| node.text()).transpose()?;
    let mut summary = Summary::new(name.unwrap_or_default(), series.place(), observables);
    for (i, (size, means)) in sizes.iter().zip(&means).enumerate() {
        let (place, size) = (size.place(), size.size()?);
        if summary.rows.iter().any(|row| row.size == size) {
            return Err(place.error(format!("the size {size} is repeated"), "List each size once"));
        }
        let samples = samples.as_ref().map(|counts| counts[i]);
        summary.rows.push(SizeRow { size, place, means: means.numbers(m)?, samples });
    }
    summary.started = series.entry(&["samples_started"]).map(|node| node.whole()).transpose()?;
    summary.description = (series.exported("parameters"), series.exported("caveats"));
    summary.noise = match (series.entry(&COVARIANCE_KEYS), series.entry(&ERROR_KEYS)) {
        (Some(node), _) => covariance(&node, n, m)?,
        (None, Some(node)) => Noise::Errors(
            node.items(n..=n, per_size)?.iter().map(|row| row.errors(m)).collect::<Result<_>>()?,
        ),
        (None, None) => {
            summary.cautions.extend(unread_keys(series));
            Noise::Exact
        }
    };
    summary.sort();
    Ok(summary)
}

/// One matrix over all sizes and observables, or a list of matrices, one for each size.
fn covariance(node: &Node, n: usize, m: usize) -> Result<Noise> {
    let matrix = |node: &Node, order: usize, what: &str| {
        let rows = node.items(order..=order, what)?;
        let rows = rows.iter().map(|row| row.numbers(order)).collect::<Result<Vec<_>>>()?;
        Ok(DMatrix::from_fn(order, order, |row, column| rows[row][column]))
    };
    if node.value[0][0].is_array() {
        let blocks = node.items(n..=n, "matrices, one for each size")?;
        let blocks = blocks.iter().map(|block| matrix(block, m, "rows, one for each observable"));
        return blocks.collect::<Result<_>>().map(Noise::WithinSizes);
    }
    check_order(n * m, &node.place())?;
    matrix(node, n * m, "rows, one for each observable at each size").map(Noise::Full)
}

/// Errors under a key of the user's own would silently make the data exact.
fn unread_keys(series: &Node) -> Option<Caution> {
    let known = ["name", "sizes", "observables", "means", "samples", "exponents", "warnings"];
    let lists = series.value.as_object()?.iter().filter(|(_, value)| value[0].is_array());
    let keys =
        listed(lists.map(|(key, _)| excerpt(key)).filter(|key| !known.contains(&&*key.to_lowercase())));
    let message = format!(
        "The data is taken as exact, and {keys} is not read. Errors go under `errors` or `covariance`."
    );
    (!keys.is_empty()).then(|| Caution::new("column_left_out", message))
}

/// A value, and the path that leads to it.
#[derive(Clone)]
struct Node<'a> {
    value: &'a Value,
    file: &'a Place,
    path: String,
}

impl Node<'_> {
    fn place(&self) -> Place {
        if self.path.is_empty() { self.file.clone() } else { self.file.at(self.path.trim_start_matches('.')) }
    }

    fn mismatch(&self, expected: &str, cure: &str) -> Error {
        self.place().error(format!("`{}` is not {expected}", excerpt(&self.value.to_string())), cure)
    }

    /// The value under the first of `keys` that has one, in any letter case.
    fn entry(&self, keys: &[&str]) -> Option<Self> {
        let object: &Map<_, _> = self.value.as_object()?;
        let find =
            |key: &&str| object.iter().find(|(own, value)| own.eq_ignore_ascii_case(key) && !value.is_null());
        let (key, value) = keys.iter().find_map(find)?;
        Some(Self { value, file: self.file, path: format!("{}.{key}", self.path) })
    }

    /// A list as `export` writes it. Other programs may use the key for something else, which is no fault.
    fn exported<T: serde::de::DeserializeOwned>(&self, key: &str) -> Vec<T> {
        self.entry(&[key])
            .and_then(|node| serde::Deserialize::deserialize(node.value).ok())
            .unwrap_or_default()
    }

    fn required(&self, key: &str) -> Result<Self> {
        self.entry(&[key]).ok_or_else(|| {
            self.place().error(
                format!("the key `{key}` is missing"),
                "Give an object with `sizes`, `observables`, `means`, and `covariance` or `errors`",
            )
        })
    }

    fn items(&self, count: std::ops::RangeInclusive<usize>, what: &str) -> Result<Vec<Self>> {
        let cure = || match (count.start(), count.end()) {
            (least, most) if least == most => format!("Give a list of {least} {what}"),
            (least, most) => format!("Give a list of {least} to {most} {what}"),
        };
        let items = self.value.as_array().ok_or_else(|| self.mismatch("a list", &cure()))?;
        if !count.contains(&items.len()) {
            return Err(self.place().error(format!("the list has {} entries", items.len()), cure()));
        }
        let node = |(index, value)| Self { value, file: self.file, path: format!("{}[{index}]", self.path) };
        Ok(items.iter().enumerate().map(node).collect())
    }

    fn number(&self) -> Result<f64> {
        let cure = match self.value {
            Value::Null => "Recompute it, or take out its size; many programs write NaN as null",
            _ => "Write a plain number, without quotes",
        };
        self.value.as_f64().ok_or_else(|| self.mismatch("a number", cure))
    }

    fn numbers(&self, count: usize) -> Result<Vec<f64>> {
        self.items(count..=count, "numbers")?.iter().map(Self::number).collect()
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
        self.value.as_str().map(printable).ok_or_else(|| self.mismatch("a name", "Put it in double quotes"))
    }
}
