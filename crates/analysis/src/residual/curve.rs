//! S(d) sampled for a plot.

use serde::Serialize;

use super::scan::Scan;
use super::window::Window;
use crate::data::select;
use crate::numerics::statistics::critical;
use crate::{AnalysisError, Dataset, Options};

/// The even steps across the range, before the curve is refined where it bends.
const STEPS: u32 = 120;
/// A segment is halved while its middle is off the straight line by more than this, in ln S.
const BEND: f64 = 0.02;

/// S(d) in one window, sampled closely enough to show its narrowest minimum.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Curve {
    /// The smallest size in the window.
    pub min_size: f64,
    /// The degrees of freedom of S.
    pub dof: usize,
    /// The critical χ² at 95%, on the scale of S. `None` for exact data.
    pub threshold: Option<f64>,
    /// The points `[d, S]`, by ascending d. S is positive.
    pub points: Vec<[f64; 2]>,
    /// The local minima `[d, S]`, by descending d. They are among the points.
    pub minima: Vec<[f64; 2]>,
}

/// S(d) in the window from `min_size` up, over the range `[low, high]` of d, or else around all its minima.
///
/// The range is cut to the one that [`analyze`](crate::analyze) searches.
pub fn curve(
    data: &Dataset,
    options: &Options,
    min_size: f64,
    range: Option<[f64; 2]>,
) -> Result<Curve, AnalysisError> {
    let table = select(data, options, &mut Vec::new())?;
    let start = table.sizes.partition_point(|&size| size < min_size);
    let (found, observables) = (table.sizes.len() - start, table.columns.len());
    if found < observables + 2 {
        return Err(AnalysisError::TooFewSizes { found, needed: observables + 2, observables, left_out: 0 });
    }
    let scan = Scan::new(Window::new(&table, start));
    let window = &scan.window;
    let around_minima = || Some([scan.candidates.last()?.value - 0.6, scan.candidates.first()?.value + 0.5]);
    let [low, high] = (range.filter(|[low, high]| low < high).or_else(around_minima).unwrap_or(table.range))
        .map(|end| end.clamp(table.range[0], table.range[1]));
    let in_range = |point: &[f64; 2]| (low..=high).contains(&point[0]);

    let even = (0..=STEPS).map(|step| low + (high - low) * f64::from(step) / f64::from(STEPS));
    let mut places: Vec<f64> =
        even.chain(scan.points.iter().copied().filter(in_range).map(|[d, _]| d)).collect();
    places.sort_by(f64::total_cmp);
    places.dedup();
    let mut points: Vec<[f64; 2]> = Vec::new();
    for d in places {
        extend_to(&mut points, window, [d, window.s(d)], 5);
    }
    Ok(Curve {
        min_size: window.min_size(),
        dof: window.dof,
        threshold: (!table.is_exact()).then(|| critical(window.dof)),
        points,
        minima: scan.minima.iter().copied().filter(in_range).collect(),
    })
}

/// Adds `end`, after as many points on the way to it as the curve needs and `halvings` allows.
fn extend_to(points: &mut Vec<[f64; 2]>, window: &Window, end: [f64; 2], halvings: u32) {
    if let Some(&last) = points.last().filter(|_| halvings > 0) {
        let d = (last[0] + end[0]) / 2.0;
        let s = window.s(d);
        if last[0] < d && d < end[0] && (s.ln() - (last[1].ln() + end[1].ln()) / 2.0).abs() > BEND {
            extend_to(points, window, [d, s], halvings - 1);
            return extend_to(points, window, end, halvings - 1);
        }
    }
    points.push(end);
}
