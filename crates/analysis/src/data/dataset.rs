//! The input: means and their uncertainty at a list of sizes.

use nalgebra::DMatrix;

use crate::results::KeptSurvival;
use crate::{Caveat, Parameter};

/// The most observables that a dataset may hold.
pub const MAX_OBSERVABLES: usize = 256;
/// The most sizes that a dataset may hold.
pub const MAX_SIZES: usize = 10_000;

/// How far a correlation matrix may stray from symmetry or positivity: tables round their entries.
const ROUNDING: f64 = 1e-5;

/// What is known about the noise of the means. Index `i` is a size; `k` and `l` are observables.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Uncertainty {
    /// No noise, as in an exact enumeration.
    Exact,
    /// Standard errors of the means, `[i][k]`. The observables are taken as independent.
    Errors(Vec<Vec<f64>>),
    /// Covariances of the means within each size, `[i][k][l]`. The sizes are independent.
    Blocks(Vec<Vec<Vec<f64>>>),
    /// Covariances of all the means. With `m` observables, row `m * i + k` is observable `k` at size `i`.
    Full(Vec<Vec<f64>>),
}

/// Why numbers do not make a [`Dataset`]. Fields named `row` index the sizes and `observable` the names.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages describe the variants")]
pub enum DataError {
    #[error("{what}: expected {expected} entries, found {found}")]
    Shape { what: &'static str, expected: usize, found: usize },
    #[error("there are {found} {what}, and 1 to {limit} are allowed")]
    Count { what: &'static str, found: usize, limit: usize },
    #[error("two observables are named {name:?}; rename one")]
    RepeatedName { observable: usize, name: String },
    #[error("the size {size} is not a positive number; correct or remove it")]
    BadSize { row: usize, size: f64 },
    #[error("the size {size} is not above the one before it; list each size once, in ascending order")]
    SizeOrder { row: usize, size: f64 },
    #[error("the mean of {name} at size {size} is not a finite number; correct it or remove that size")]
    BadMean { row: usize, observable: usize, size: f64, name: String },
    #[error(
        "the error or a covariance of {name} at size {size} is negative or not finite; correct it or remove \
         that size"
    )]
    BadError { row: usize, observable: usize, size: f64, name: String },
    #[error(
        "the covariance at size {size} is not symmetric and positive semi-definite; give covariances of the \
         means (not of single samples), with all their digits"
    )]
    BadCovariance { row: usize, size: f64 },
    #[error(
        "the covariance between sizes is not symmetric and positive semi-definite; give covariances of the \
         means, with all their digits, and with row m*i + k for observable k at size i"
    )]
    BadFullCovariance,
}

/// The means of some observables at ascending sizes, checked to be finite and consistent.
#[derive(Clone, Debug, PartialEq)]
pub struct Dataset {
    name: String,
    observables: Vec<String>,
    sizes: Vec<f64>,
    means: Vec<Vec<f64>>,
    uncertainty: Uncertainty,
    samples: Option<Vec<u64>>,
    started: Option<u64>,
    parameters: Vec<Parameter>,
    caveats: Vec<Caveat>,
    pub(crate) survival: KeptSurvival,
}

impl Dataset {
    /// Checks and joins the parts. `sizes` ascends, and `means[i][k]` is observable `k` at size `i`.
    ///
    /// Whether there is enough to fit is for [`analyze`](crate::analyze) to say.
    pub fn new(
        name: impl Into<String>,
        observables: Vec<String>,
        sizes: Vec<f64>,
        means: Vec<Vec<f64>>,
        uncertainty: Uncertainty,
    ) -> Result<Self, DataError> {
        let name = name.into();
        let (samples, started, parameters, caveats, survival) = Default::default();
        let data = Self {
            name,
            observables,
            sizes,
            means,
            uncertainty,
            samples,
            started,
            parameters,
            caveats,
            survival,
        };
        data.check_shapes()?;
        data.check_values()?;
        data.check_covariances()?;
        Ok(data)
    }

    /// Adds the number of independent samples behind each size, so that thin sizes can be left out.
    pub fn with_samples(mut self, samples: Vec<u64>) -> Result<Self, DataError> {
        expect_length("sample counts", self.sizes.len(), samples.len())?;
        (self.samples, self.survival) = (Some(samples), KeptSurvival::default());
        Ok(self)
    }

    /// Marks the samples as nested: `started` of them set out, and [`samples`](Self::samples) counts those
    /// that reached each size.
    #[must_use]
    pub fn with_started(mut self, started: u64) -> Self {
        (self.started, self.survival) = (Some(started), KeptSurvival::default());
        self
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

    /// The numbers that tell this series from others.
    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// What is known of the system and may not show in the data.
    pub fn caveats(&self) -> &[Caveat] {
        &self.caveats
    }

    /// The series of the observable with this index alone, under a name that tells it from the others.
    pub fn only(&self, k: usize) -> Option<Self> {
        let (observable, n) = (self.observables.get(k)?.clone(), self.sizes.len());
        let column = |rows: &[Vec<f64>]| rows.iter().map(|row| vec![row[k]]).collect();
        let row = |i: usize| (0..n).map(|j| self.covariance((i, k), (j, k))).collect();
        let uncertainty = match &self.uncertainty {
            Uncertainty::Exact => Uncertainty::Exact,
            Uncertainty::Errors(errors) => Uncertainty::Errors(column(errors)),
            Uncertainty::Blocks(blocks) => {
                Uncertainty::Blocks(blocks.iter().map(|block| vec![vec![block[k][k]]]).collect())
            }
            Uncertainty::Full(_) => Uncertainty::Full((0..n).map(row).collect()),
        };
        let name =
            if self.name.is_empty() { observable.clone() } else { format!("{}: {observable}", self.name) };
        Some(Self {
            name,
            observables: vec![observable],
            means: column(&self.means),
            uncertainty,
            ..self.clone()
        })
    }

    /// The same series with other numbers.
    pub(crate) fn with_values(
        &self,
        means: Vec<Vec<f64>>,
        uncertainty: Uncertainty,
    ) -> Result<Self, DataError> {
        let data = Self { means, uncertainty, ..self.clone() };
        data.check_values().map(|()| data)
    }

    /// The name of the series.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The names of the observables.
    pub fn observables(&self) -> &[String] {
        &self.observables
    }

    /// The sizes, ascending.
    pub fn sizes(&self) -> &[f64] {
        &self.sizes
    }

    /// The means, `[size][observable]`.
    pub fn means(&self) -> &[Vec<f64>] {
        &self.means
    }

    /// The uncertainty, as it was given.
    pub fn uncertainty(&self) -> &Uncertainty {
        &self.uncertainty
    }

    /// The number of samples at each size, if known.
    pub fn samples(&self) -> Option<&[u64]> {
        self.samples.as_deref()
    }

    /// The number of nested samples that set out, if the samples are nested.
    pub fn started(&self) -> Option<u64> {
        self.started
    }

    /// The standard errors, `[size][observable]`, or `None` for exact data.
    pub fn errors(&self) -> Option<Vec<Vec<f64>>> {
        let row = |i| (0..self.observables.len()).map(|k| self.error(i, k)).collect();
        (self.uncertainty != Uncertainty::Exact).then(|| (0..self.sizes.len()).map(row).collect())
    }

    /// The covariance of two means, each given as (size index, observable index); 0 where none was given.
    pub fn covariance(&self, (i, k): (usize, usize), (j, l): (usize, usize)) -> f64 {
        let m = self.observables.len();
        match &self.uncertainty {
            Uncertainty::Errors(errors) if (i, k) == (j, l) => errors[i][k] * errors[i][k],
            Uncertainty::Blocks(blocks) if i == j => blocks[i][k][l],
            Uncertainty::Full(matrix) => matrix[m * i + k][m * j + l],
            _ => 0.0,
        }
    }

    /// The covariance in the given units. Stated errors are divided before they are squared, so any scale will do.
    pub(crate) fn covariance_in(&self, a: (usize, usize), b: (usize, usize), units: [f64; 2]) -> f64 {
        match &self.uncertainty {
            Uncertainty::Errors(errors) if a == b => (errors[a.0][a.1] / units[0]).powi(2),
            _ => self.covariance(a, b) / units[0] / units[1],
        }
    }

    /// The standard error of a mean; 0 for exact data.
    pub(crate) fn error(&self, i: usize, k: usize) -> f64 {
        match &self.uncertainty {
            Uncertainty::Errors(errors) => errors[i][k],
            _ => self.covariance((i, k), (i, k)).sqrt(),
        }
    }

    fn check_shapes(&self) -> Result<(), DataError> {
        let (n, m) = (self.sizes.len(), self.observables.len());
        for (what, found, limit) in [("observables", m, MAX_OBSERVABLES), ("sizes", n, MAX_SIZES)] {
            if !(1..=limit).contains(&found) {
                return Err(DataError::Count { what, found, limit });
            }
        }
        expect_table("means", n, m, &self.means)?;
        match &self.uncertainty {
            Uncertainty::Exact => Ok(()),
            Uncertainty::Errors(errors) => expect_table("errors", n, m, errors),
            Uncertainty::Full(matrix) => expect_table("covariance", n * m, n * m, matrix),
            Uncertainty::Blocks(blocks) => {
                expect_length("covariance", n, blocks.len())?;
                blocks.iter().try_for_each(|block| expect_table("covariance", m, m, block))
            }
        }
    }

    fn check_values(&self) -> Result<(), DataError> {
        for (observable, name) in self.observables.iter().enumerate() {
            if self.observables[..observable].contains(name) {
                return Err(DataError::RepeatedName { observable, name: name.clone() });
            }
        }
        for (row, &size) in self.sizes.iter().enumerate() {
            if !(size.is_finite() && size > 0.0) {
                return Err(DataError::BadSize { row, size });
            }
            if row > 0 && size <= self.sizes[row - 1] {
                return Err(DataError::SizeOrder { row, size });
            }
            for (observable, name) in self.observables.iter().enumerate() {
                if !self.means[row][observable].is_finite() {
                    return Err(DataError::BadMean { row, observable, size, name: name.clone() });
                }
                if !self.has_valid_error(row, observable) {
                    return Err(DataError::BadError { row, observable, size, name: name.clone() });
                }
            }
        }
        Ok(())
    }

    fn has_valid_error(&self, i: usize, k: usize) -> bool {
        let finite = |row: &[f64]| row.iter().all(|entry| entry.is_finite());
        (0.0..f64::INFINITY).contains(&self.error(i, k))
            && match &self.uncertainty {
                Uncertainty::Exact => true,
                // The fit squares it in units of the mean.
                Uncertainty::Errors(errors) => errors[i][k] < 1e150 * self.means[i][k].abs().max(1.0),
                Uncertainty::Blocks(blocks) => finite(&blocks[i][k]),
                Uncertainty::Full(matrix) => finite(&matrix[self.observables.len() * i + k]),
            }
    }

    fn check_covariances(&self) -> Result<(), DataError> {
        if matches!(self.uncertainty, Uncertainty::Exact | Uncertainty::Errors(_)) {
            return Ok(());
        }
        for (row, &size) in self.sizes.iter().enumerate() {
            if !is_covariance(self.observables.len(), |k, l| self.covariance((row, k), (row, l))) {
                return Err(DataError::BadCovariance { row, size });
            }
        }
        match &self.uncertainty {
            Uncertainty::Full(matrix) if !is_covariance(matrix.len(), |a, b| matrix[a][b]) => {
                Err(DataError::BadFullCovariance)
            }
            _ => Ok(()),
        }
    }
}

fn expect_length(what: &'static str, expected: usize, found: usize) -> Result<(), DataError> {
    if expected == found { Ok(()) } else { Err(DataError::Shape { what, expected, found }) }
}

fn expect_table(
    what: &'static str,
    rows: usize,
    columns: usize,
    table: &[Vec<f64>],
) -> Result<(), DataError> {
    expect_length(what, rows, table.len())?;
    table.iter().try_for_each(|row| expect_length(what, columns, row.len()))
}

/// Whether a matrix is symmetric and positive semi-definite up to rounding, judged on its correlations.
fn is_covariance(order: usize, entry: impl Fn(usize, usize) -> f64) -> bool {
    let errors: Vec<f64> = (0..order).map(|a| entry(a, a).sqrt()).collect();
    let correlation = DMatrix::from_fn(order, order, |a, b| match entry(a, b) {
        _ if a == b => 1.0 + ROUNDING * order as f64,
        0.0 => 0.0,
        covariance => covariance / errors[a] / errors[b],
    });
    let symmetric = |a: usize| (0..a).all(|b| (correlation[(a, b)] - correlation[(b, a)]).abs() <= ROUNDING);
    (0..order).all(symmetric) && correlation.cholesky().is_some()
}
