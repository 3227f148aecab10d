//! The output. Every number in it is finite.

use serde::Serialize;

use crate::{Check, Status, Warning};

/// Everything that [`locate`](super::locate) found.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Transition {
    /// The observables fitted.
    pub fitted_observables: Vec<String>,
    /// The sizes fitted, ascending.
    pub fitted_sizes: Vec<f64>,
    /// The critical point. It and the exponents are `None` where no transition is found; a warning says why.
    pub critical_point: Option<Estimate>,
    /// 1/ν.
    pub inverse_nu: Option<Estimate>,
    /// ν.
    pub nu: Option<Estimate>,
    /// The power of the size at the critical point, for each observable that is not dimensionless.
    pub powers: Vec<ObservableEstimate>,
    /// The value at the critical point and infinite size, for each dimensionless observable.
    pub critical_values: Vec<ObservableEstimate>,
    /// Where the curves of successive sizes cross, for each dimensionless observable. The scaling form enters only to
    /// choose among several crossings of one pair.
    pub crossings: Vec<Crossing>,
    /// What stands in for the crossings of an observable that has none.
    pub landmarks: Vec<Landmark>,
    /// Whether the crossings and landmarks lead to the critical point. `None` where no transition is found.
    pub check: Option<Check>,
    /// The same fit of less data.
    pub refits: Vec<Refit>,
    /// How well the scaling form describes the data.
    pub goodness: Option<Goodness>,
    /// What to simulate next, the most useful first.
    pub advice: Vec<Advice>,
    /// What the options assume, a sentence each.
    pub assumptions: Vec<String>,
    /// The caveats.
    pub warnings: Vec<Warning>,
    /// The collapse of each fitted observable; empty where no transition is found.
    #[serde(skip)]
    pub collapses: Vec<Collapse>,
    /// Draws from the posterior; empty where no transition is found.
    #[serde(skip)]
    pub draws: Vec<Draw>,
}

/// A fitted number.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The posterior's median.
    pub value: f64,
    /// The 95% interval, which allows for corrections to scaling.
    pub interval: [f64; 2],
    /// Whether the data supports the value.
    pub status: Status,
}

impl Estimate {
    /// Half the width of the interval.
    pub fn half_width(&self) -> f64 {
        (self.interval[1] - self.interval[0]) / 2.0
    }
}

/// A fitted number that belongs to one observable.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ObservableEstimate {
    /// The observable's name.
    pub observable: String,
    /// The number.
    #[serde(flatten)]
    pub estimate: Estimate,
}

/// Where the curves of two sizes cross.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Crossing {
    /// The observable's name.
    pub observable: String,
    /// The smaller and the larger size.
    pub sizes: [f64; 2],
    /// The control parameter there.
    pub value: f64,
    /// Its standard error, from noise alone.
    pub error: f64,
}

/// A point that can be told on the curve of one size, and that moves to the critical point as the size grows.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Landmark {
    /// The observable's name.
    pub observable: String,
    /// What marks the point.
    pub kind: LandmarkKind,
    /// The size.
    pub size: f64,
    /// The control parameter there.
    pub value: f64,
    /// Its standard error, from noise alone.
    pub error: f64,
}

/// The kinds of [`Landmark`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LandmarkKind {
    /// This size and two smaller ones lie on one power law there: their effective powers cross.
    PurePower,
    /// The curve changes sign there.
    Zero,
    /// The curve is highest there.
    Peak,
    /// The curve is steepest there.
    Steepest,
}

impl LandmarkKind {
    /// The points of this kind, in plain words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::PurePower => "crossings of effective powers",
            Self::Zero => "zeros",
            Self::Peak => "peaks",
            Self::Steepest => "steepest points",
        }
    }
}

/// The fit of a part of the data.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Refit {
    /// What was left out.
    pub kind: RefitKind,
    /// The critical point, as a median and a 95% interval.
    pub critical_point: crate::Measured,
    /// 1/ν, likewise.
    pub inverse_nu: crate::Measured,
    /// Whether both agree with the whole fit.
    pub agrees: bool,
}

/// The kinds of [`Refit`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RefitKind {
    /// The smallest size was left out.
    WithoutSmallestSize,
    /// The points furthest from the critical point were left out.
    NarrowerWindow,
}

impl RefitKind {
    /// The kind in plain words.
    pub fn describe(self) -> &'static str {
        match self {
            Self::WithoutSmallestSize => "without the smallest size",
            Self::NarrowerWindow => "in a narrower window",
        }
    }
}

/// How well the scaling form, with its corrections, describes the data.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Goodness {
    /// The number of means fitted. Those far from the critical point may be left out.
    pub points: usize,
    /// The sum of their squared [residuals](CollapsedPoint::residual). `None` where no errors were given.
    pub chi_squared: Option<f64>,
    /// The factor by which the fit scaled the stated errors.
    pub error_scale: f64,
}

/// A simulation that would narrow the result, or find the transition.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Advice {
    /// The sizes to simulate.
    pub sizes: Vec<f64>,
    /// The range of the control parameter to cover.
    pub range: [f64; 2],
    /// The advice and what it would gain, as a sentence.
    pub message: String,
}

/// One observable in scaling coordinates: y = O / L^power against x = (control − critical point) L^(1/ν).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Collapse {
    /// The observable's name.
    pub observable: String,
    /// The power of the size that is divided out; 0 for a dimensionless observable.
    pub power: f64,
    /// The points, by size and then by control parameter.
    pub points: Vec<CollapsedPoint>,
    /// The scaling function at infinite size, by ascending x, across the fitted points.
    pub function: Vec<FunctionPoint>,
}

/// One mean in scaling coordinates.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct CollapsedPoint {
    /// The index into [`Scan::rows`](super::Scan::rows).
    pub row: usize,
    /// The size.
    pub size: f64,
    /// (control − critical point) L^(1/ν).
    pub x: f64,
    /// O / L^power.
    pub y: f64,
    /// The standard error of y: the stated one, or else the fitted scatter.
    pub error: f64,
    /// y with the fitted corrections taken out. `None` for a point that was not fitted.
    pub corrected: Option<f64>,
    /// y less the whole fit, in errors. Those include the fit's floor under tiny errors, and its own error at small
    /// sizes. `None` for a point that was not fitted.
    pub residual: Option<f64>,
}

/// The scaling function at one x.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FunctionPoint {
    /// The scaling variable.
    pub x: f64,
    /// The function's value.
    pub y: f64,
}

/// One draw of all the estimates together. Draws have equal weights.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Draw {
    /// The critical point.
    pub critical_point: f64,
    /// 1/ν.
    pub inverse_nu: f64,
    /// The first correction exponent, which the data seldom bounds.
    pub omega: f64,
    /// The powers, in the order of [`Transition::powers`].
    pub powers: Vec<f64>,
    /// The critical values, in the order of [`Transition::critical_values`].
    pub critical_values: Vec<f64>,
}
