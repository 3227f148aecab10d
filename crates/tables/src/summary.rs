//! One series reduced to means and their noise, with the place that each size came from.

use nalgebra::DMatrix;
use scalefit_analysis::critical::{Reweighting, Row};
use scalefit_analysis::{Caveat, DataError, Dataset, Parameter, Uncertainty};

use crate::error::{Error, Place, Result, excerpt};
use crate::limits::MAX_CORRELATED_MEANS;
use crate::names::parameters_in;
use crate::point::Point;
use crate::table::{Caution, Chain, Reading, Table};

pub(crate) struct Summary {
    pub name: String,
    pub parameters: Vec<Parameter>,
    pub place: Place,
    pub observables: Vec<String>,
    pub rows: Vec<PointRow>,
    pub uncertainty: Uncertainty,
    pub started: Option<u64>,
    /// What the rows were, if neither means nor chains.
    pub kind: Option<String>,
    pub reading: Reading,
    pub chains: Vec<Chain>,
    pub reweighted: Option<Reweighted>,
    pub cautions: Vec<Caution>,
    /// What an export says of its model.
    pub description: (Vec<Parameter>, Vec<Caveat>),
}

/// What a scan holds in place of the means of its runs.
#[derive(Default)]
pub(crate) struct Reweighted {
    pub rows: Vec<Row>,
    /// One for each size that has rows.
    pub covariances: Vec<Vec<Vec<f64>>>,
    pub sizes: Vec<Reweighting>,
}

pub(crate) struct PointRow {
    pub point: Point,
    pub place: Place,
    pub means: Vec<f64>,
    pub samples: Option<u64>,
}

impl Summary {
    pub fn new(name: String, place: Place, observables: Vec<String>) -> Self {
        let (parameters, rows, started, reading, chains, cautions, description) = Default::default();
        let uncertainty = Uncertainty::Exact;
        Self {
            name,
            parameters,
            place,
            observables,
            rows,
            uncertainty,
            started,
            kind: None,
            reweighted: None,
            reading,
            chains,
            cautions,
            description,
        }
    }

    /// Of two means, each given as (row, observable).
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize)) -> f64 {
        let m = self.observables.len();
        match &self.uncertainty {
            Uncertainty::Errors(errors) if (i, k) == (j, l) => errors[i][k] * errors[i][k],
            Uncertainty::Blocks(blocks) if i == j => blocks[i][k][l],
            Uncertainty::Full(matrix) => matrix[m * i + k][m * j + l],
            _ => 0.0,
        }
    }

    pub fn is_scan(&self) -> bool {
        self.rows.first().is_some_and(|row| row.point.control.is_some())
    }

    fn describe(&self) -> String {
        let kind = match &self.uncertainty {
            _ if let Some(kind) = &self.kind => kind,
            Uncertainty::Exact if self.is_scan() => "means without errors",
            Uncertainty::Exact => "exact values, as there are no errors and one row for each size",
            Uncertainty::Errors(_) => "means with standard errors",
            Uncertainty::Blocks(_) if self.chains.iter().any(|size| size.chains > 1) => {
                "raw samples, binned chain by chain"
            }
            Uncertainty::Blocks(_) if !self.chains.is_empty() => "raw samples, binned in the order given",
            Uncertainty::Blocks(_) if self.is_scan() => "means with their covariances at each point",
            Uncertainty::Blocks(_) => "means with their covariances within each size",
            _ => "means with their covariances within and between sizes",
        };
        let sizes = self.rows.chunk_by(|one, other| one.point.size == other.point.size).count();
        let points = if self.is_scan() { format!("{} points at ", self.rows.len()) } else { String::new() };
        format!("{kind}; {points}{sizes} size{}", if sizes == 1 { "" } else { "s" })
    }

    /// Names the series, and puts the account of their files before its own.
    pub fn conclude(&mut self, default_name: &str, files: Reading) {
        self.reading = [files, vec![("data", self.describe())], self.reading.clone()].concat();
        self.cautions.extend(self.doubts_about_exactness());
        if self.name.is_empty() {
            self.name = default_name.into();
        }
        if self.parameters.is_empty() {
            self.parameters = parameters_in(&self.name);
        }
    }

    pub fn into_table(self) -> Result<Table> {
        let (dataset, origin) = (self.dataset()?, self.place.to_string());
        let Self { parameters, reading, chains, cautions, .. } = self;
        Ok(Table { dataset, size_name: None, parameters, origin, reading, chains, cautions })
    }

    pub fn dataset(&self) -> Result<Dataset> {
        let sizes = self.rows.iter().map(|row| row.point.size.value()).collect();
        let means = self.rows.iter().map(|row| row.means.clone()).collect();
        let dataset =
            Dataset::new(&self.name, self.observables.clone(), sizes, means, self.uncertainty.clone());
        let mut dataset = dataset.map_err(|error| self.locate(error))?;
        if let Some(samples) = self.rows.iter().map(|row| row.samples).collect() {
            dataset = dataset.with_samples(samples).map_err(|error| self.locate(error))?;
        }
        if let Some(started) = self.started {
            self.check_nested(started)?;
            dataset = dataset.with_started(started);
        }
        let (parameters, caveats) = self.description.clone();
        Ok(dataset.with_parameters(parameters).with_caveats(caveats))
    }

    fn check_nested(&self, started: u64) -> Result<()> {
        let mut before = started;
        for row in &self.rows {
            let Some(reached) = row.samples else { continue };
            if reached > before {
                return Err(row.place.error(
                    format!("{reached} samples reach the size {}, of only {before} before it", row.point),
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
            |row: &PointRow| row.means.chunks(2).all(|pair| (0.0..0.05 * pair[0].abs()).contains(&pair[1]));
        let alternates =
            m.is_multiple_of(2) && 2 * self.rows.iter().filter(|row| is_small(row)).count() > self.rows.len();
        (matches!(self.uncertainty, Uncertainty::Exact) && alternates).then(|| {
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
        let entry = |k: usize, l: usize| self.covariance((row, k), (row, l));
        let mut pairs = (0..m).flat_map(|k| (k + 1..m).map(move |l| (k, l)));
        let remark = pairs.find_map(|(k, l)| {
            let correlation = entry(k, l) / entry(k, k).sqrt() / entry(l, l).sqrt();
            let (first, second) = (&self.observables[k], &self.observables[l]);
            (correlation.abs() > 1.0)
                .then(|| format!(": {first} and {second} would have a correlation of {correlation:.5}"))
        });
        remark.unwrap_or_default()
    }
}

pub(crate) fn lists(matrix: &DMatrix<f64>) -> Vec<Vec<f64>> {
    matrix.row_iter().map(|row| row.iter().copied().collect()).collect()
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
