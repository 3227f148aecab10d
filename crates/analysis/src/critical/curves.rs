//! The selected means as one curve for each observable and size, on the scale on which they are fitted.

use super::curve::{Curve, LEAST_POINTS, Point, Sum};
use super::scatter::{self, Scatter};
use super::{CriticalError, Noise, Options, Scan, span};

/// The most observables in one fit, whose cost grows as the cube of their number.
pub const MAX_FITTED_OBSERVABLES: usize = 6;
/// The most sizes in one fit. More add little, since the corrections are smooth in the size.
const MAX_SIZES: usize = 12;
/// The most curves in one fit, so that each keeps a few nodes.
const MAX_CURVES: usize = 36;
/// A mean has a logarithm with nearly normal noise if it is this many errors from zero.
const CLEAR_OF_ZERO: f64 = 3.0;
/// An observable of one sign is fitted by its logarithm if this share of its means has one.
const LOGARITHM_SHARE: f64 = 0.6;
/// No error counts as less than this share of the larger errors of its curve. A curve saturates far from the critical
/// point, where its errors vanish and the scaling form is at its worst.
const LEAST_RELATIVE_ERROR: f64 = 0.1;
/// Nor as less than this share of the observable's range, which keeps the covariance far from singular.
const LEAST_ERROR: f64 = 2e-6;

/// How an observable's power of the size enters the fit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// It has none. The observable is fitted as it is, scaled to [-1, 1].
    Dimensionless,
    /// The logarithm is fitted, in which the power is linear.
    Logarithm,
    /// The observable has no logarithm. It is fitted as it is, and its power is sampled.
    Signed,
}

#[derive(Clone, Debug)]
pub(super) struct Observable {
    /// Its place in the scan.
    pub index: usize,
    pub name: String,
    pub form: Form,
    pub offset: f64,
    pub unit: f64,
    pub scatter: Scatter,
}

impl Observable {
    /// The fitted value of a mean, and its derivative by the mean.
    fn transform(&self, mean: f64) -> (f64, f64) {
        match self.form {
            Form::Logarithm => ((mean / self.unit).ln(), mean.recip()),
            _ => ((mean - self.offset) / self.unit, self.unit.recip()),
        }
    }

    /// The mean that a fitted value stands for.
    pub fn restore(&self, y: f64) -> f64 {
        match self.form {
            Form::Logarithm => self.unit * y.exp(),
            _ => self.offset + self.unit * y,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) struct Curves<'a> {
    pub scan: &'a Scan,
    pub observables: Vec<Observable>,
    /// By size, and then by observable.
    pub curves: Vec<Curve>,
    /// The sizes that were selected, before any were thinned out.
    pub selected_sizes: usize,
    /// The means that were left out for want of a logarithm.
    pub near_zero: usize,
}

impl<'a> Curves<'a> {
    pub fn new(scan: &'a Scan, options: &Options) -> Result<Self, CriticalError> {
        let chosen = choose_observables(scan, options)?;
        let mut rows = choose_rows(scan, options)?;
        let size_of = |&i: &usize| scan.rows()[i].size;
        let mut sizes: Vec<f64> = rows.iter().map(size_of).collect();
        sizes.dedup();
        let kept = thinned(&sizes, MAX_SIZES.min(MAX_CURVES / chosen.len()));
        rows.retain(|i| kept.contains(&size_of(i)));

        let mut all = Self {
            scan,
            observables: Vec::new(),
            curves: Vec::new(),
            selected_sizes: sizes.len(),
            near_zero: 0,
        };
        for (index, is_dimensionless) in chosen {
            let measured = rows.iter().copied().filter(|&i| !scan.rows()[i].means[index].is_nan());
            all.add(index, is_dimensionless, measured.collect())?;
        }
        all.curves.sort_by(|a, b| a.size.total_cmp(&b.size));
        Ok(all)
    }

    fn add(
        &mut self,
        index: usize,
        is_dimensionless: bool,
        mut rows: Vec<usize>,
    ) -> Result<(), CriticalError> {
        let scan = self.scan;
        let name = scan.observables()[index].clone();
        let mean = |i: usize| scan.rows()[i].means[index];
        let error = |i: usize| scan.error(i, index).unwrap_or(0.0);
        let [low, high] = span(rows.iter().map(|&i| mean(i)));
        if low == high {
            let problem = format!("{name} is {low} in every row; leave it out with --observables");
            return Err(CriticalError::TooLittle { problem });
        }
        let sign = if high >= -low { 1.0 } else { -1.0 };
        let is_clear = |i: usize, sign: f64| sign * mean(i) > CLEAR_OF_ZERO * error(i);
        let clear = rows.iter().filter(|&&i| is_clear(i, sign)).count();
        let (form, offset, unit) = if is_dimensionless {
            (Form::Dimensionless, low / 2.0 + high / 2.0, high / 2.0 - low / 2.0)
        } else if clear as f64 >= LOGARITHM_SHARE * rows.len() as f64
            && !rows.iter().any(|&i| is_clear(i, -sign))
        {
            self.near_zero += rows.len() - clear;
            rows.retain(|&i| is_clear(i, sign));
            (Form::Logarithm, 0.0, sign * high.max(-low))
        } else {
            let last = rows.iter().rev().find(|&&i| mean(i) != 0.0).map_or(0.0, |&i| scan.rows()[i].size);
            let largest = rows.iter().filter(|&&i| scan.rows()[i].size == last).map(|&i| mean(i).abs());
            (Form::Signed, 0.0, span(largest)[1])
        };
        let mut observable = Observable { index, name, form, offset, unit, scatter: Scatter::AsStated };

        let point = |&row: &usize| {
            let (y, gain) = observable.transform(mean(row));
            let error = error(row) * gain.abs();
            Point { row, x: scan.rows()[row].control, y, error, stated_error: error, gain }
        };
        let curve = |rows: &[usize]| Curve {
            observable: self.observables.len(),
            size: scan.rows()[rows[0]].size,
            points: rows.iter().map(point).collect(),
        };
        let mut curves: Vec<Curve> =
            rows.chunk_by(|&i, &j| scan.rows()[i].size == scan.rows()[j].size).map(curve).collect();
        let shaped = curves.iter().filter(|curve| curve.has_shape()).count();
        if shaped < 2 {
            let problem = format!(
                "the fit needs two sizes, and better three or more, with at least {LEAST_POINTS} values of {} each, and \
                 {} has {shaped}; add sizes or points, or widen the selection",
                scan.control_name(),
                observable.name
            );
            return Err(CriticalError::TooLittle { problem });
        }
        let is_sound = |point: &Point| point.y.abs().max(point.error) < 1e100 && point.gain.is_finite();
        if !curves.iter().flat_map(|curve| &curve.points).all(is_sound) {
            let problem =
                format!("the means and errors of {} span too many decades; rescale it", observable.name);
            return Err(CriticalError::TooLittle { problem });
        }
        observable.scatter = scatter::settle_errors(&mut curves, LEAST_ERROR);
        for curve in &mut curves {
            let mut errors: Vec<f64> = curve.points.iter().map(|point| point.error).collect();
            errors.sort_by(f64::total_cmp);
            let floor = LEAST_RELATIVE_ERROR * errors[errors.len() * 3 / 4];
            curve.points.iter_mut().for_each(|point| point.error = point.error.max(floor));
        }
        self.observables.push(observable);
        self.curves.extend(curves);
        Ok(())
    }

    /// The same observables with other curves.
    pub fn with(&self, curves: impl Iterator<Item = Curve>) -> Self {
        Self { observables: self.observables.clone(), curves: curves.collect(), ..*self }
    }

    /// The curves of one observable that show a shape, by size.
    pub fn of(&self, observable: usize) -> Vec<&Curve> {
        self.curves.iter().filter(|curve| curve.observable == observable && curve.has_shape()).collect()
    }

    pub fn sizes(&self) -> Vec<f64> {
        self.curves.chunk_by(|a, b| a.size == b.size).map(|curves| curves[0].size).collect()
    }

    pub fn points(&self) -> usize {
        self.curves.iter().map(|curve| curve.points.len()).sum()
    }

    /// The largest size that shows a shape, and its range of the control parameter.
    pub fn largest(&self) -> (f64, [f64; 2]) {
        let shaped = || self.curves.iter().filter(|curve| curve.has_shape());
        let size = span(shaped().map(|curve| curve.size))[1];
        (size, span(shaped().filter(|curve| curve.size == size).flat_map(Curve::range)))
    }

    pub fn has_errors(&self) -> bool {
        self.observables.iter().all(|observable| observable.scatter != Scatter::Measured)
    }

    /// Whether the scan says how the points of one size are correlated.
    pub fn has_covariance_along_curves(&self) -> bool {
        matches!(self.scan.noise(), Noise::Sizes(_) | Noise::Full(_))
    }

    /// Whether an observable's points share their runs in a way that the scan does not state.
    pub fn shares_runs(&self, observable: usize) -> bool {
        matches!(self.observables[observable].scatter, Scatter::Smooth(_))
            && !self.has_covariance_along_curves()
    }

    /// The covariance of two sums, by the stated correlations.
    pub fn covariance(&self, a: &Sum, b: &Sum) -> f64 {
        let [k, l] = [a, b].map(|sum| &self.observables[sum.curve.observable]);
        let widening = k.scatter.widening() * l.scatter.widening();
        let of_points = |p: &Point, q: &Point| match (p.row, k.index) == (q.row, l.index) {
            true => p.error * p.error,
            false => self.scan.covariance((p.row, k.index), (q.row, l.index)) * p.gain * q.gain * widening,
        };
        let with_all = |p: &Point| b.terms().map(|(q, weight)| weight * of_points(p, q)).sum::<f64>();
        let with_own_row = |p: &Point| {
            let place = b.points.binary_search_by(|q| q.x.total_cmp(&p.x).then(q.row.cmp(&p.row)));
            place.map_or(0.0, |j| b.weights[j] * of_points(p, &b.points[j]))
        };
        match self.scan.noise() {
            Noise::Full(_) => a.terms().map(|(p, weight)| weight * with_all(p)).sum(),
            _ if a.curve.size != b.curve.size => 0.0,
            Noise::Sizes(_) => a.terms().map(|(p, weight)| weight * with_all(p)).sum(),
            _ => a.terms().map(|(p, weight)| weight * with_own_row(p)).sum(),
        }
    }
}

/// The index of each observable to fit, and whether it is dimensionless.
fn choose_observables(scan: &Scan, options: &Options) -> Result<Vec<(usize, bool)>, CriticalError> {
    let names = scan.observables();
    let find = |option: &'static str, wanted: &[String]| {
        let mut found = Vec::new();
        for name in wanted {
            let problem = match crate::names::position(names, name) {
                None => format!("names {name:?}, which is no observable; choose among {}", names.join(", ")),
                Some(index) if found.contains(&index) => format!("names {name:?} twice; name each one once"),
                Some(index) => {
                    found.push(index);
                    continue;
                }
            };
            return Err(CriticalError::BadOption { option, problem });
        }
        Ok(found)
    };
    let dimensionless = find("dimensionless", &options.dimensionless)?;
    let chosen = match &options.observables {
        Some(wanted) => find("observables", wanted)?,
        None => (0..names.len()).collect(),
    };
    match chosen.len() {
        0 => Err(CriticalError::BadOption { option: "observables", problem: "is empty; name one".into() }),
        1..=MAX_FITTED_OBSERVABLES => {
            Ok(chosen.into_iter().map(|k| (k, dimensionless.contains(&k))).collect())
        }
        found => Err(CriticalError::TooMuch {
            what: "observables",
            found,
            limit: MAX_FITTED_OBSERVABLES,
            cure: "choose one to three with --observables",
        }),
    }
}

/// The selected rows, by size and then by control parameter.
fn choose_rows(scan: &Scan, options: &Options) -> Result<Vec<usize>, CriticalError> {
    if let crate::SizeFilter::List(list) = &options.sizes
        && let Some(size) = list.iter().find(|size| !scan.sizes().contains(size))
    {
        let problem = format!("lists {size}, which is not in the data; list only sizes that were measured");
        return Err(CriticalError::BadOption { option: "sizes", problem });
    }
    let sizes = crate::Options {
        min_size: options.min_size,
        max_size: options.max_size,
        sizes: options.sizes.clone(),
        ..Default::default()
    };
    let all = scan.rows();
    let in_range =
        |i: &usize| options.range.is_none_or(|[low, high]| (low..=high).contains(&all[*i].control));
    let mut rows: Vec<usize> = (0..all.len()).filter(in_range).collect();
    if rows.is_empty() {
        let [low, high] = span(all.iter().map(|row| row.control));
        let problem = format!("holds no row; {} runs from {low} to {high}", scan.control_name());
        return Err(CriticalError::BadOption { option: "range", problem });
    }
    rows.retain(|&i| sizes.selects(all[i].size));
    rows.sort_by(|&i, &j| {
        all[i].size.total_cmp(&all[j].size).then(all[i].control.total_cmp(&all[j].control))
    });
    Ok(rows)
}

/// At most `most` of the ascending sizes, with both ends, as evenly spread in ln L as they allow.
fn thinned(sizes: &[f64], most: usize) -> Vec<f64> {
    if sizes.len() <= most {
        return sizes.to_vec();
    }
    let mut kept = vec![sizes[0], sizes[sizes.len() - 1]];
    while kept.len() < most {
        let distance = |size: f64| span(kept.iter().map(|kept| (size / kept).max(kept / size)))[0];
        kept.extend(sizes.iter().copied().max_by(|&a, &b| distance(a).total_cmp(&distance(b))));
    }
    kept
}
