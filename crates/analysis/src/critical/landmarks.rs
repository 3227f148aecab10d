//! Crossings, peaks and steepest points, from local polynomials alone. They owe nothing to the scaling form, so they
//! can check its fit.

use super::curve::{Curve, Point, Sum};
use super::curves::{Curves, Form};
use super::polynomial::Expansion;
use super::{Crossing, Landmark, LandmarkKind, span};
use crate::numerics::statistics::{PASS, p_value};

/// Sizes closer than this ratio cross at too shallow an angle, so a size is paired with a further one if it can be.
const PAIR_RATIO: f64 = 1.45;
/// The local polynomials are cubics, through at most this many points.
const TERMS: usize = 4;
const MOST_POINTS: usize = 200;
/// A zero is sought between at most this many places.
const PLACES: usize = 48;
/// A zero counts if the function is this many errors from it on both sides.
const CLEAR: f64 = 2.5;
/// A series of peaks or steepest points shows a trend from this many sizes.
const TREND: usize = 3;

/// The cubic through as many points around `x` as it fits.
fn local_fit(curve: &Curve, x: f64) -> (&[Point], Expansion) {
    let count = curve.points.len();
    let middle = curve.points.partition_point(|point| point.x < x);
    let mut length = count.min(MOST_POINTS);
    loop {
        let first = middle.saturating_sub(length / 2).min(count - length);
        let points = &curve.points[first..first + length];
        let expansion = Expansion::new(points.iter().map(|p| [p.x, p.y, p.error]), TERMS);
        let (s, dof) = expansion.misfit(TERMS);
        if length <= TERMS || expansion.terms() < TERMS || p_value(s, dof) > PASS {
            return (points, expansion);
        }
        length = (length * 3 / 4).max(TERMS);
    }
}

/// A weighted sum of some curves' derivatives of one order, as a function of x.
struct Combination<'a> {
    all: &'a Curves<'a>,
    parts: Vec<(&'a Curve, f64)>,
    order: usize,
}

impl Combination<'_> {
    fn derivative(&self, x: f64, order: usize) -> f64 {
        let of =
            |&(curve, factor): &(&Curve, f64)| factor * local_fit(curve, x).1.derivative(TERMS, x, order);
        self.parts.iter().map(of).sum()
    }

    /// The value and its error.
    fn at(&self, x: f64) -> (f64, f64) {
        let sums = self.parts.iter().map(|&(curve, factor)| {
            let (points, expansion) = local_fit(curve, x);
            let weights = expansion.weights(TERMS, x, self.order).into_iter().map(|w| w * factor).collect();
            Sum { curve, points, weights }
        });
        let sums: Vec<Sum> = sums.collect();
        let mut variance: f64 =
            sums.iter().flat_map(|a| sums.iter().map(|b| self.all.covariance(a, b))).sum();
        if self.all.shares_runs(self.parts[0].0.observable) {
            let as_one =
                |sum: &Sum| sum.terms().map(|(point, weight)| weight * point.error).sum::<f64>().powi(2);
            variance = variance.max(sums.iter().map(as_one).sum());
        }
        (sums.iter().map(Sum::value).sum(), variance.max(0.0).sqrt())
    }

    /// Places where all the curves were measured, with the value there in errors.
    fn survey(&self) -> Vec<(f64, f64)> {
        let low = span(self.parts.iter().map(|(curve, _)| curve.range()[0]))[1];
        let high = span(self.parts.iter().map(|(curve, _)| curve.range()[1]))[0];
        let all = self.parts.iter().flat_map(|(curve, _)| &curve.points).map(|point| point.x);
        let mut places: Vec<f64> = all.filter(|x| (low..=high).contains(x)).collect();
        places.sort_by(f64::total_cmp);
        places.dedup();
        let count = places.len().min(PLACES);
        let chosen = (0..count).map(|i| places[i * (places.len() - 1) / (count - 1).max(1)]);
        chosen.map(|x| (x, self.at(x))).map(|(x, (value, error))| (x, value / error)).collect()
    }

    /// Each clear change of sign, as the place, its error, and whether the function falls there.
    fn zeros(&self) -> Vec<(f64, f64, bool)> {
        let mut clear = self.survey();
        clear.retain(|(_, value)| value.abs() > CLEAR);
        let zero = |pair: &[(f64, f64)]| {
            let (mut low, mut high, falls) = (pair[0].0, pair[1].0, pair[0].1 > 0.0);
            let width = high - low;
            for _ in 0..24 {
                let middle = (low + high) / 2.0;
                *(if (self.derivative(middle, self.order) > 0.0) == falls { &mut low } else { &mut high }) =
                    middle;
            }
            let error = self.at(low).1 / self.derivative(low, self.order + 1).abs();
            (low, error.min(width), falls)
        };
        clear.windows(2).filter(|pair| pair[0].1 * pair[1].1 < 0.0).map(zero).collect()
    }
}

/// The index of the size to pair the `i`-th with: the largest that is well below it, or else the smallest.
fn partner(curves: &[&Curve], i: usize) -> Option<usize> {
    (0..i).rev().find(|&j| curves[j].size * PAIR_RATIO <= curves[i].size).or((i > 0).then_some(0))
}

/// What the curves show by themselves.
#[derive(Debug, Default)]
pub(super) struct Survey {
    pub crossings: Vec<Crossing>,
    pub landmarks: Vec<Landmark>,
    /// Whether the smallest and the largest size differ beyond their noise, in some observable.
    pub depends_on_size: bool,
}

impl Survey {
    /// Where a function has several zeros, as curves with a hump have, takes the nearest to `guess`.
    pub fn new(all: &Curves, guess: f64) -> Self {
        /// Among some fifty places, noise alone seldom reaches this many errors.
        const DIFFERENT: f64 = 4.0;
        let mut survey = Self::default();
        for (k, observable) in all.observables.iter().enumerate() {
            let curves = all.of(k);
            let last = curves.len() - 1;
            let nearest = |parts: &[(usize, f64)], order: usize, wanted: &dyn Fn(f64, bool) -> bool| {
                let parts = parts.iter().map(|&(i, factor)| (curves[i], factor)).collect();
                let zeros = Combination { all, parts, order }.zeros().into_iter();
                let zeros = zeros.filter(|&(x, _, falls)| wanted(x, falls));
                zeros.min_by(|a, b| (a.0 - guess).abs().total_cmp(&(b.0 - guess).abs()))
            };
            let ends = Combination { all, parts: vec![(curves[0], -1.0), (curves[last], 1.0)], order: 0 };
            let differences = ends.survey();
            survey.depends_on_size |=
                differences.is_empty() || differences.iter().any(|d| d.1.abs() > DIFFERENT);

            if observable.form == Form::Dimensionless {
                let crossing = |(j, i): (usize, usize)| {
                    let (value, error, _) = nearest(&[(j, -1.0), (i, 1.0)], 0, &|_, _| true)?;
                    let sizes = [curves[j].size, curves[i].size];
                    Some(Crossing { observable: observable.name.clone(), sizes, value, error })
                };
                let pairs = (1..=last).filter_map(|i| Some((partner(&curves, i)?, i)));
                let mut found: Vec<Crossing> = pairs.filter_map(crossing).collect();
                if found.is_empty() {
                    found.extend(crossing((0, last)));
                }
                if !found.is_empty() {
                    survey.crossings.extend(found);
                    continue;
                }
            }

            let landmark = |kind, i: usize, (value, error, _)| Landmark {
                observable: observable.name.clone(),
                kind,
                size: curves[i].size,
                value,
                error,
            };
            let series = |kind: LandmarkKind| {
                let of = |i: usize| {
                    let rises = |x| local_fit(curves[i], x).1.derivative(TERMS, x, 1) > 0.0;
                    let zero = match kind {
                        LandmarkKind::Zero => nearest(&[(i, 1.0)], 0, &|_, _| true),
                        LandmarkKind::Peak => nearest(&[(i, 1.0)], 1, &|_, falls| falls),
                        _ => nearest(&[(i, 1.0)], 2, &|x, falls| falls == rises(x)),
                    };
                    Some(landmark(kind, i, zero?))
                };
                Some((0..=last).filter_map(of).collect::<Vec<_>>()).filter(|found| found.len() >= TREND)
            };
            let kinds = [LandmarkKind::Zero, LandmarkKind::Peak, LandmarkKind::Steepest];
            let kinds = &kinds[usize::from(observable.form != Form::Signed)..];
            let marks = kinds.iter().copied().find_map(series).unwrap_or_default();
            // Effective powers cross beside a peak too, so peaks go alone.
            if observable.form == Form::Logarithm
                && marks.first().is_none_or(|mark| mark.kind != LandmarkKind::Peak)
            {
                let pure_power = |[a, b, c]: [usize; 3]| {
                    let [lower, upper] =
                        [(a, b), (b, c)].map(|(j, i)| (curves[i].size / curves[j].size).ln().recip());
                    let zero = nearest(&[(a, lower), (b, -lower - upper), (c, upper)], 0, &|_, _| true)?;
                    Some(landmark(LandmarkKind::PurePower, c, zero))
                };
                let triple = |c: usize| {
                    let b = partner(&curves, c)?.max(1);
                    Some([partner(&curves, b)?, b, c])
                };
                let mut found: Vec<Landmark> = (2..=last).filter_map(triple).filter_map(pure_power).collect();
                if found.is_empty() && last > 2 {
                    found.extend(pure_power([0, last / 2, last]));
                }
                survey.landmarks.extend(found);
            }
            survey.landmarks.extend(marks);
        }
        survey
    }
}

/// An extremum of a dimensionless observable within the scan, such as the dip of a Binder cumulant.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Dip {
    pub observable: String,
    /// How fast it deepens at the largest size, at the least, as a share of the observable's range for each e-fold.
    pub growth: f64,
}

/// The dip or hump that deepens fastest.
pub(super) fn dip(all: &Curves) -> Option<Dip> {
    let extremum = |curve: &Curve, sign: f64| {
        let top =
            curve.points.iter().max_by(|a, b| (sign * a.y - a.error).total_cmp(&(sign * b.y - b.error)))?;
        let stands_over = |end: &Point| sign * (top.y - end.y) > CLEAR * top.error.hypot(end.error);
        (stands_over(curve.points.first()?) && stands_over(curve.points.last()?)).then_some(*top)
    };
    let of = |(k, sign): (usize, f64)| {
        let curves = all.of(k);
        let (large, smaller) = curves.split_last()?;
        let top = extremum(large, sign)?;
        let growth = |small: &&Curve| {
            let before = extremum(small, sign)?;
            let least = sign * (top.y - before.y) - 2.0 * top.error.hypot(before.error);
            Some(least / 2.0 / (large.size / small.size).ln())
        };
        let recent = &smaller[partner(&curves, smaller.len())?..];
        let growth = recent.iter().filter_map(growth).fold(0.0, f64::max);
        Some(Dip { observable: all.observables[k].name.clone(), growth })
    };
    let dimensionless =
        (0..all.observables.len()).filter(|&k| all.observables[k].form == Form::Dimensionless);
    dimensionless
        .flat_map(|k| [(k, 1.0), (k, -1.0)])
        .filter_map(of)
        .max_by(|a, b| a.growth.total_cmp(&b.growth))
}
