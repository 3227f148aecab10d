//! The input: means and their uncertainty at points of (size, control).

use nalgebra::DMatrix;

use super::Reweighting;
use crate::{Caveat, MAX_OBSERVABLES, Parameter};

/// The most rows that a scan may hold.
pub const MAX_ROWS: usize = 100_000;

/// How far a correlation matrix may stray from symmetry or positivity: tables round their entries.
const ROUNDING: f64 = 1e-5;

/// The means at one size and one value of the control parameter.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row {
    /// The size of the system.
    pub size: f64,
    /// The value of the control parameter.
    pub control: f64,
    /// The mean of each observable; NaN where it was not measured.
    pub means: Vec<f64>,
}

impl Row {
    /// Joins the parts.
    pub fn new(size: f64, control: f64, means: Vec<f64>) -> Self {
        Self { size, control, means }
    }
}

/// What is known of the noise of a scan. Index `i` is a row; `k` and `l` are among the `m` observables. Entries
/// for a mean that was not measured are ignored.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Noise {
    /// No errors were given. The scatter is then fitted, so the data may be noisy or exact.
    Unknown,
    /// Standard errors of the means, `[i][k]`. They may be zero.
    Errors(Vec<Vec<f64>>),
    /// Covariances of the means within each row, `[i][k][l]`. The rows are independent.
    Rows(Vec<Vec<Vec<f64>>>),
    /// A covariance matrix for each size, in ascending order of size. Its row `m * j + k` is observable `k` in the
    /// `j`-th row of that size. The sizes are independent.
    Sizes(Vec<Vec<Vec<f64>>>),
    /// Covariances of all the means. Row `m * i + k` is observable `k` in row `i`.
    Full(Vec<Vec<f64>>),
}

/// Why numbers do not make a [`Scan`]. Fields named `row` index the rows as they were given.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum ScanError {
    #[error("{what}: expected {expected} entries, found {found}")]
    Shape { what: &'static str, expected: usize, found: usize },
    #[error("there are {found} {what}, and a scan may have 1 to {limit}")]
    Count { what: &'static str, found: usize, limit: usize },
    #[error("two observables are named {name:?}; rename one")]
    RepeatedName { name: String },
    #[error("the size {size} is not a positive number; correct or remove it")]
    BadSize { row: usize, size: f64 },
    #[error("the control parameter is {control} at size {size}; correct or remove that row")]
    BadControl { row: usize, size: f64, control: f64 },
    #[error("the mean of {name} at {place} is infinite; correct or remove that row")]
    BadMean { row: usize, name: String, place: String },
    #[error("the error of {name} at {place} is negative or not finite; correct or remove that row")]
    BadError { row: usize, name: String, place: String },
    #[error(
        "the covariance at {place} is not symmetric and positive semi-definite; give covariances of the means \
         (not of single samples), with all their digits"
    )]
    BadCovariance { row: usize, place: String },
}

/// The means of some observables at several sizes and values of a control parameter, checked to be consistent.
///
/// The rows come in any order, each size has a grid of its own, and a point may be measured more than once.
#[derive(Clone, Debug, PartialEq)]
pub struct Scan {
    name: String,
    size_name: String,
    control_name: String,
    observables: Vec<String>,
    rows: Vec<Row>,
    noise: Noise,
    parameters: Vec<Parameter>,
    caveats: Vec<Caveat>,
    reweighting: Vec<Reweighting>,
    sizes: Vec<f64>,
    /// For each row, the index of its size and its rank among the rows of that size.
    places: Vec<(usize, usize)>,
}

impl Scan {
    /// Checks and joins the parts. `axes` has the user's names for the size and the control parameter.
    ///
    /// Whether there is enough to fit is for [`locate`](super::locate) to say.
    pub fn new(
        name: impl Into<String>,
        axes: [&str; 2],
        observables: Vec<String>,
        rows: Vec<Row>,
        noise: Noise,
    ) -> Result<Self, ScanError> {
        let counts = [("observables", observables.len(), MAX_OBSERVABLES), ("rows", rows.len(), MAX_ROWS)];
        for (what, found, limit) in counts {
            if !(1..=limit).contains(&found) {
                return Err(ScanError::Count { what, found, limit });
            }
        }
        if let Some(k) = (0..observables.len()).find(|&k| observables[..k].contains(&observables[k])) {
            return Err(ScanError::RepeatedName { name: observables[k].clone() });
        }
        for (row, &Row { size, control, ref means }) in rows.iter().enumerate() {
            expect_length("means", observables.len(), means.len())?;
            if !(size.is_finite() && size > 0.0) {
                return Err(ScanError::BadSize { row, size });
            }
            if !control.is_finite() {
                return Err(ScanError::BadControl { row, size, control });
            }
        }
        let mut sizes: Vec<f64> = rows.iter().map(|row| row.size).collect();
        sizes.sort_by(f64::total_cmp);
        sizes.dedup();
        let mut counts = vec![0; sizes.len()];
        let place = |row: &Row| {
            let size = sizes.partition_point(|&size| size < row.size);
            counts[size] += 1;
            (size, counts[size] - 1)
        };
        let places = rows.iter().map(place).collect();
        let [size_name, control_name] = axes.map(String::from);
        let (name, parameters, caveats) = (name.into(), Vec::new(), Vec::new());
        let scan = Self {
            name,
            size_name,
            control_name,
            observables,
            rows,
            noise,
            parameters,
            caveats,
            reweighting: Vec::new(),
            sizes,
            places,
        };
        scan.check_noise_shape(&counts)?;
        scan.check_values()?;
        scan.check_covariances()?;
        Ok(scan)
    }

    /// Sets the numbers that tell this series from others.
    #[must_use]
    pub fn with_parameters(self, parameters: Vec<Parameter>) -> Self {
        Self { parameters, ..self }
    }

    /// Sets what is known of the system and may not show in the data.
    #[must_use]
    pub fn with_caveats(self, caveats: Vec<Caveat>) -> Self {
        Self { caveats, ..self }
    }

    /// Sets how the rows were reweighted from runs.
    #[must_use]
    pub fn with_reweighting(self, reweighting: Vec<Reweighting>) -> Self {
        Self { reweighting, ..self }
    }

    /// How each size was reweighted, if it was.
    pub fn reweighting(&self) -> &[Reweighting] {
        &self.reweighting
    }

    /// The name of the series.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The user's name for the size.
    pub fn size_name(&self) -> &str {
        &self.size_name
    }

    /// The user's name for the control parameter.
    pub fn control_name(&self) -> &str {
        &self.control_name
    }

    /// The names of the observables.
    pub fn observables(&self) -> &[String] {
        &self.observables
    }

    /// The rows, as they were given.
    pub fn rows(&self) -> &[Row] {
        &self.rows
    }

    /// The distinct sizes, ascending.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The noise, as it was given.
    pub fn noise(&self) -> &Noise {
        &self.noise
    }

    /// The numbers that tell this series from others.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// What is known of the system and may not show in the data.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The standard error of observable `k` in row `i`, if errors were given.
    pub fn error(&self, i: usize, k: usize) -> Option<f64> {
        match &self.noise {
            Noise::Unknown => None,
            Noise::Errors(errors) => Some(errors[i][k]),
            _ => Some(self.covariance((i, k), (i, k)).sqrt()),
        }
    }

    /// The covariance of two means, each given as (row, observable); 0 where none was given.
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize)) -> f64 {
        let m = self.observables.len();
        let [(size, a), (other_size, b)] = [self.places[i], self.places[j]];
        match &self.noise {
            Noise::Errors(errors) if (i, k) == (j, l) => errors[i][k] * errors[i][k],
            Noise::Rows(blocks) if i == j => blocks[i][k][l],
            Noise::Sizes(blocks) if size == other_size => blocks[size][m * a + k][m * b + l],
            Noise::Full(matrix) => matrix[m * i + k][m * j + l],
            _ => 0.0,
        }
    }

    /// "L = 8, T = 2.2".
    pub(super) fn place(&self, i: usize) -> String {
        format!(
            "{} = {}, {} = {}",
            self.size_name, self.rows[i].size, self.control_name, self.rows[i].control
        )
    }

    /// The (row, observable) of each mean that was measured in these rows.
    fn measured(&self, rows: impl Iterator<Item = usize>) -> Vec<(usize, usize)> {
        let all = rows.flat_map(|i| (0..self.observables.len()).map(move |k| (i, k)));
        all.filter(|&(i, k)| !self.rows[i].means[k].is_nan()).collect()
    }

    fn check_noise_shape(&self, rows_of_size: &[usize]) -> Result<(), ScanError> {
        let (n, m) = (self.rows.len(), self.observables.len());
        let table = |what, rows, columns, table: &[Vec<f64>]| {
            expect_length(what, rows, table.len())?;
            table.iter().try_for_each(|row| expect_length(what, columns, row.len()))
        };
        match &self.noise {
            Noise::Unknown => Ok(()),
            Noise::Errors(errors) => table("errors", n, m, errors),
            Noise::Rows(blocks) => {
                expect_length("covariance", n, blocks.len())?;
                blocks.iter().try_for_each(|block| table("covariance", m, m, block))
            }
            Noise::Sizes(blocks) => {
                expect_length("covariance", self.sizes.len(), blocks.len())?;
                blocks
                    .iter()
                    .zip(rows_of_size)
                    .try_for_each(|(block, n)| table("covariance", n * m, n * m, block))
            }
            Noise::Full(matrix) => table("covariance", n * m, n * m, matrix),
        }
    }

    fn check_values(&self) -> Result<(), ScanError> {
        for (row, k) in self.measured(0..self.rows.len()) {
            let name = || self.observables[k].clone();
            if self.rows[row].means[k].is_infinite() {
                return Err(ScanError::BadMean { row, name: name(), place: self.place(row) });
            }
            if self.error(row, k).is_some_and(|error| !(error >= 0.0 && (error * error).is_finite())) {
                return Err(ScanError::BadError { row, name: name(), place: self.place(row) });
            }
        }
        Ok(())
    }

    fn check_covariances(&self) -> Result<(), ScanError> {
        let all = || 0..self.rows.len();
        let check = |means: Vec<(usize, usize)>, place: &dyn Fn(usize) -> String| match means.first() {
            Some(&(row, _)) if !self.is_covariance(&means) => {
                Err(ScanError::BadCovariance { row, place: place(row) })
            }
            _ => Ok(()),
        };
        match &self.noise {
            Noise::Unknown | Noise::Errors(_) => Ok(()),
            Noise::Rows(_) => all().try_for_each(|i| check(self.measured(i..=i), &|i| self.place(i))),
            Noise::Sizes(_) => (0..self.sizes.len()).try_for_each(|size| {
                let means = self.measured(all().filter(|&i| self.places[i].0 == size));
                check(means, &|i| format!("{} = {}", self.size_name, self.rows[i].size))
            }),
            Noise::Full(_) => check(self.measured(all()), &|_| "the points of the scan".into()),
        }
    }

    /// Whether the matrix of these means is symmetric and positive semi-definite up to rounding.
    fn is_covariance(&self, means: &[(usize, usize)]) -> bool {
        let order = means.len();
        let errors: Vec<f64> = means.iter().map(|&mean| self.covariance(mean, mean).sqrt()).collect();
        let correlation = DMatrix::from_fn(order, order, |a, b| match self.covariance(means[a], means[b]) {
            _ if a == b => 1.0 + ROUNDING * order as f64,
            0.0 => 0.0,
            covariance => covariance / errors[a] / errors[b],
        });
        let symmetric =
            |a: usize| (0..a).all(|b| (correlation[(a, b)] - correlation[(b, a)]).abs() <= ROUNDING);
        (0..order).all(symmetric) && correlation.cholesky().is_some()
    }
}

fn expect_length(what: &'static str, expected: usize, found: usize) -> Result<(), ScanError> {
    if expected == found { Ok(()) } else { Err(ScanError::Shape { what, expected, found }) }
}
