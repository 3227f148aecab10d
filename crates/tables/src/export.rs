//! Writes datasets so that [`read`], NumPy and pandas get every number back.

use scalefit_analysis::{Caveat, Dataset, Parameter, Uncertainty};
use serde::Serialize;
use serde_json::Value;

use crate::assemble::read;
use crate::error::{Place, Result, without_controls};
use crate::formats::Input;
use crate::limits::MAX_COLUMNS;
use crate::number::is_numeric;
use crate::options::ReadOptions;

#[derive(Serialize)]
struct Document<'a> {
    series: Vec<JsonSeries<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    analysis: Option<&'a Value>,
}

#[derive(Serialize)]
struct JsonSeries<'a> {
    name: &'a str,
    observables: &'a [String],
    sizes: Vec<serde_json::Number>,
    #[serde(skip_serializing_if = "Option::is_none")]
    samples: Option<&'a [u64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    samples_started: Option<u64>,
    means: &'a [Vec<f64>],
    #[serde(skip_serializing_if = "Option::is_none")]
    errors: Option<Vec<Vec<f64>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    covariance: Option<Covariance<'a>>,
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    parameters: &'a [Parameter],
    #[serde(skip_serializing_if = "<[_]>::is_empty")]
    caveats: &'a [Caveat],
}

#[derive(Serialize)]
#[serde(untagged)]
enum Covariance<'a> {
    Blocks(&'a [Vec<Vec<f64>>]),
    Full(&'a [Vec<f64>]),
}

/// The datasets as JSON, with the options of their analysis if there are any.
pub fn to_json(datasets: &[Dataset], analysis: Option<&Value>) -> String {
    let size = |&size: &f64| match size.fract() == 0.0 && size < 1e15 {
        true => Some((size as u64).into()),
        false => serde_json::Number::from_f64(size),
    };
    let series = datasets.iter().map(|data| JsonSeries {
        name: data.name(),
        observables: data.observables(),
        sizes: data.sizes().iter().filter_map(size).collect(),
        samples: data.samples(),
        samples_started: data.started(),
        means: data.means(),
        errors: data.errors(),
        covariance: match data.uncertainty() {
            Uncertainty::Blocks(blocks) => Some(Covariance::Blocks(blocks)),
            Uncertainty::Full(matrix) => Some(Covariance::Full(matrix)),
            _ => None,
        },
        parameters: data.parameters(),
        caveats: data.caveats(),
    });
    let document = Document { series: series.collect(), analysis };
    serde_json::to_string(&document).expect("names and finite numbers are valid JSON") + "\n"
}

/// The datasets as CSV, with one row for each size of each series.
///
/// Fails where one table cannot hold them all, or a name would be read back as something else.
pub fn to_csv(datasets: &[Dataset]) -> Result<String> {
    let unfit = |cause: String| Place::new("the CSV export").error(cause, "Export JSON instead");
    let Some(first) = datasets.first() else { return Ok(String::new()) };
    let form = |data: &Dataset| (data.observables().to_vec(), std::mem::discriminant(data.uncertainty()));
    if datasets.iter().any(|data| form(data) != form(first)) {
        return Err(unfit("the series differ in their observables or their kind of errors".into()));
    }
    let columns = columns(datasets).ok_or_else(|| unfit(format!("it needs over {MAX_COLUMNS} columns")))?;

    let mut writer = csv::WriterBuilder::new().comment(Some(b'#')).from_writer(Vec::new());
    let mut write =
        |cells: Vec<String>| writer.write_record(cells).expect("memory takes rows of equal length");
    write(columns.iter().map(|column| as_text(&column.name(first.observables()))).collect());
    for data in datasets {
        let errors = data.errors().unwrap_or_default();
        for row in 0..data.sizes().len() {
            write(columns.iter().map(|column| column.cell(data, &errors, row)).collect());
        }
    }
    let bytes = writer.into_inner().expect("memory takes every byte");

    // An observable may be named `err` or `samples`; only reading it back is sure to show the clash.
    let options = ReadOptions { observables: Some(first.observables().to_vec()), ..ReadOptions::default() };
    let back = read(vec![Input::stream("it", &bytes[..])], &options);
    let back = back.map_err(|error| unfit(format!("it would not read back ({error})")))?.series;
    if back.len() != datasets.len() || back.iter().zip(datasets).any(|(a, b)| a.dataset.means() != b.means())
    {
        return Err(unfit("its series would not read back apart, as their names are alike".into()));
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}

enum CsvColumn {
    Series,
    Size,
    Samples,
    Started,
    Mean(usize),
    Error(usize),
    /// Of two observables; the second is at another size, if one is given.
    Covariance(usize, usize, Option<f64>),
}

/// `None` if there would be too many.
fn columns(datasets: &[Dataset]) -> Option<Vec<CsvColumn>> {
    let (m, uncertainty) = (datasets[0].observables().len(), datasets[0].uncertainty());
    let mut columns = vec![CsvColumn::Series, CsvColumn::Size];
    columns.extend(datasets.iter().any(|data| data.samples().is_some()).then_some(CsvColumn::Samples));
    columns.extend(datasets.iter().any(|data| data.started().is_some()).then_some(CsvColumn::Started));
    for k in 0..m {
        columns.push(CsvColumn::Mean(k));
        columns.extend((*uncertainty != Uncertainty::Exact).then_some(CsvColumn::Error(k)));
    }
    let pairs = || (0..m).flat_map(|k| (0..m).map(move |l| (k, l)));
    if matches!(uncertainty, Uncertainty::Blocks(_) | Uncertainty::Full(_)) {
        // The variances too: the square of an error differs from them in the last digit.
        columns.extend(pairs().filter(|(k, l)| k <= l).map(|(k, l)| CsvColumn::Covariance(k, l, None)));
    }
    if matches!(uncertainty, Uncertainty::Full(_)) {
        let mut sizes: Vec<f64> = datasets.iter().flat_map(Dataset::sizes).copied().collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let between = sizes
            .into_iter()
            .flat_map(|size| pairs().map(move |(k, l)| CsvColumn::Covariance(k, l, Some(size))));
        columns.extend(between.take(MAX_COLUMNS));
    }
    (columns.len() <= MAX_COLUMNS).then_some(columns)
}

impl CsvColumn {
    fn name(&self, observables: &[String]) -> String {
        match *self {
            Self::Series => "series".into(),
            Self::Size => "N".into(),
            Self::Samples => "samples".into(),
            Self::Started => "samples_started".into(),
            Self::Mean(k) => observables[k].clone(),
            Self::Error(k) => format!("{}_err", observables[k]),
            Self::Covariance(k, l, None) => format!("cov_{}_{}", observables[k], observables[l]),
            Self::Covariance(k, l, Some(size)) => {
                format!("cov_{}_{}_at_{size}", observables[k], observables[l])
            }
        }
    }

    fn cell(&self, data: &Dataset, errors: &[Vec<f64>], row: usize) -> String {
        // `{:?}` gives the shortest digits that read back as the same number, with an exponent where needed.
        match *self {
            Self::Series => as_text(data.name()),
            Self::Size => data.sizes()[row].to_string(),
            Self::Samples => data.samples().map_or(String::new(), |samples| samples[row].to_string()),
            Self::Started => data.started().map_or(String::new(), |started| started.to_string()),
            Self::Mean(k) => format!("{:?}", data.means()[row][k]),
            Self::Error(k) => format!("{:?}", errors[row][k]),
            Self::Covariance(k, l, size) => {
                let other = size.map_or(Some(row), |size| data.sizes().iter().position(|&own| own == size));
                format!("{:?}", other.map_or(0.0, |other| data.covariance((row, k), (other, l))))
            }
        }
    }
}

/// Puts `'` before a name that a spreadsheet would run as a formula, or a reader take for a number or a comment.
fn as_text(name: &str) -> String {
    let name = without_controls(name);
    let is_plain = name.starts_with(char::is_alphabetic) && !is_numeric(&name);
    if is_plain { name } else { format!("'{name}") }
}
