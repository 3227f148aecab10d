//! One series reduced to means and their noise, with the place that each size came from.

use nalgebra::DMatrix;
use scalefit_analysis::{Caveat, DataError, Dataset, Parameter, Uncertainty};

use crate::error::{Error, Place, Result, excerpt};
use crate::limits::MAX_CORRELATED_MEANS;
use crate::size::Size;
use crate::table::{Caution, Chain, Table};

pub(crate) struct Summary {
    pub name: String,
    pub place: Place,
    pub observables: Vec<String>,
    pub rows: Vec<SizeRow>,
    pub noise: Noise,
    pub started: Option<u64>,
    /// How many rows of independent runs were pooled with others.
    pub pooled_rows: usize,
    pub chains: Vec<Chain>,
    pub cautions: Vec<Caution>,
    /// What an export says of its model.
    pub description: (Vec<Parameter>, Vec<Caveat>),
}

pub(crate) struct SizeRow {
    pub size: Size,
    pub place: Place,
    pub means: Vec<f64>,
    pub samples: Option<u64>,
}

pub(crate) enum Noise {
    Exact,
    Errors(Vec<Vec<f64>>),
    WithinSizes(Vec<DMatrix<f64>>),
    Full(DMatrix<f64>),
}

impl Summary {
    pub fn new(name: String, place: Place, observables: Vec<String>) -> Self {
        let (rows, chains, cautions, description) = Default::default();
        Self {
            name,
            place,
            observables,
            rows,
            noise: Noise::Exact,
            started: None,
            pooled_rows: 0,
            chains,
            cautions,
            description,
        }
    }

    /// Puts the sizes in ascending order.
    pub fn sort(&mut self) {
        let mut order: Vec<usize> = (0..self.rows.len()).collect();
        order.sort_by_key(|&i| self.rows[i].size);
        self.rows.sort_by_key(|row| row.size);
        let m = self.observables.len();
        match &mut self.noise {
            Noise::Exact => {}
            Noise::Errors(errors) => *errors = order.iter().map(|&i| errors[i].clone()).collect(),
            Noise::WithinSizes(blocks) => *blocks = order.iter().map(|&i| blocks[i].clone()).collect(),
            Noise::Full(matrix) => {
                let old = |index: usize| order[index / m] * m + index % m;
                *matrix = DMatrix::from_fn(matrix.nrows(), matrix.ncols(), |a, b| matrix[(old(a), old(b))]);
            }
        }
    }

    fn describe(&self) -> String {
        let kind = match &self.noise {
            Noise::Exact => "exact values, as there are no errors and one row for each size",
            Noise::Errors(_) => "means with standard errors",
            Noise::WithinSizes(_) if self.chains.iter().any(|size| size.chains > 1) => {
                "raw samples, binned chain by chain"
            }
            Noise::WithinSizes(_) if !self.chains.is_empty() => "raw samples, binned in the order given",
            Noise::WithinSizes(_) => "means with their covariances within each size",
            Noise::Full(_) => "means with their covariances within and between sizes",
        };
        format!("{kind}; {} size{}", self.rows.len(), if self.rows.len() == 1 { "" } else { "s" })
    }

    /// `default_name` serves if the file gives the series none.
    pub fn into_table(
        mut self,
        default_name: &str,
        mut reading: Vec<(&'static str, String)>,
    ) -> Result<Table> {
        reading.push(("data", self.describe()));
        if self.pooled_rows > 0 {
            reading
                .push(("pooled", format!("{} rows, as independent runs at their sizes", self.pooled_rows)));
        }
        self.cautions.extend(self.doubts_about_exactness());
        let lists =
            |matrix: &DMatrix<f64>| matrix.row_iter().map(|row| row.iter().copied().collect()).collect();
        let uncertainty = match &self.noise {
            Noise::Exact => Uncertainty::Exact,
            Noise::Errors(errors) => Uncertainty::Errors(errors.clone()),
            Noise::WithinSizes(blocks) => Uncertainty::Blocks(blocks.iter().map(lists).collect()),
            Noise::Full(matrix) => Uncertainty::Full(lists(matrix)),
        };
        let name = if self.name.is_empty() { default_name } else { &self.name };
        let sizes = self.rows.iter().map(|row| row.size.value()).collect();
        let means = self.rows.iter().map(|row| row.means.clone()).collect();
        let mut dataset = Dataset::new(name, self.observables.clone(), sizes, means, uncertainty)
            .map_err(|e| self.locate(e))?;
        if let Some(samples) = self.rows.iter().map(|row| row.samples).collect() {
            dataset = dataset.with_samples(samples).map_err(|error| self.locate(error))?;
        }
        if let Some(started) = self.started {
            self.check_nested(started)?;
            dataset = dataset.with_started(started);
        }
        Ok(Table {
            dataset: dataset.with_parameters(self.description.0).with_caveats(self.description.1),
            origin: self.place.to_string(),
            reading,
            chains: self.chains,
            cautions: self.cautions,
        })
    }

    fn check_nested(&self, started: u64) -> Result<()> {
        let mut before = started;
        for row in &self.rows {
            let Some(reached) = row.samples else { continue };
            if reached > before {
                return Err(row.place.error(
                    format!("{reached} samples reach the size {}, of only {before} before it", row.size),
                    "Correct the counts, or take out samples_started if the sizes do not share their samples",
                ));
            }
            before = reached;
        }
        Ok(())
    }

    /// Errors under a name that is not recognised would be fitted as exact observables.
    fn doubts_about_exactness(&self) -> Option<Caution> {
        let m = self.observables.len();
        let is_small =
            |row: &SizeRow| row.means.chunks(2).all(|pair| (0.0..0.05 * pair[0].abs()).contains(&pair[1]));
        let alternates =
            m.is_multiple_of(2) && 2 * self.rows.iter().filter(|row| is_small(row)).count() > self.rows.len();
        (matches!(self.noise, Noise::Exact) && alternates).then(|| {
            let message = format!(
                "{} is fitted as an exact observable, but is small enough to be the error of {}. If it is one, \
                 name each column of errors `err`, in the file or with --columns.",
                self.observables[1], self.observables[0]
            );
            Caution::new("column_guessed", message)
        })
    }

    fn locate(&self, error: DataError) -> Error {
        const DIGITS: &str = "Give covariances of the means, not of single samples, and print them in full";
        match error {
            DataError::BadCovariance { row, size } => {
                let cause =
                    format!("the covariance at size {size} is not symmetric and positive semi-definite");
                self.rows[row].place.error(cause + &self.impossible_correlation(row), DIGITS)
            }
            DataError::BadFullCovariance => self.place.error(
                "the covariance between sizes is not symmetric and positive semi-definite",
                format!("{DIGITS}; with m observables, row m*i + k is observable k at size i"),
            ),
            DataError::BadError { row, name, size, .. } => self.rows[row].place.error(
                format!("the variance of {} at size {size} is negative or too large to hold", excerpt(&name)),
                "Correct it, or use larger units",
            ),
            DataError::RepeatedName { name, .. } => {
                self.place.error(format!("two observables are named {}", excerpt(&name)), "Rename one")
            }
            other => self.place.error(other.to_string(), "Correct the table"),
        }
    }

    /// Names a pair of observables whose correlation is beyond ±1, if there is one.
    fn impossible_correlation(&self, row: usize) -> String {
        let m = self.observables.len();
        let entry = |k: usize, l: usize| match &self.noise {
            Noise::WithinSizes(blocks) => blocks[row][(k, l)],
            Noise::Full(matrix) => matrix[(row * m + k, row * m + l)],
            _ => 0.0,
        };
        let pairs = (0..m).flat_map(|k| (k + 1..m).map(move |l| (k, l)));
        let mut correlations =
            pairs.map(|(k, l)| (k, l, entry(k, l) / entry(k, k).sqrt() / entry(l, l).sqrt()));
        correlations.find(|(.., correlation)| correlation.abs() > 1.0).map_or(
            String::new(),
            |(k, l, correlation)| {
                format!(
                    ": {} and {} would have a correlation of {correlation:.5}",
                    self.observables[k], self.observables[l]
                )
            },
        )
    }
}

/// Whether two entries are the same number, up to the digits that a table keeps.
pub(crate) fn agree(first: f64, second: f64) -> bool {
    (first - second).abs() <= 1e-5 * first.abs().max(second.abs())
}

/// Refuses a full covariance matrix that is too large to hold.
pub(crate) fn check_order(order: usize, place: &Place) -> Result<()> {
    if order <= MAX_CORRELATED_MEANS {
        return Ok(());
    }
    Err(place.error(
        format!("the covariance joins {order} means, over the limit of {MAX_CORRELATED_MEANS}"),
        "Keep fewer sizes or observables",
    ))
}
