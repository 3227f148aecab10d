//! The few values of each curve that hold all that a smooth function could show of it.
//!
//! The fit's cost is cubic in its points. So each curve is fitted once by a polynomial, of the lowest degree that
//! leaves only noise and one more, and is replaced by that polynomial's values at its Gauss nodes.
//! They are weighted sums of the means, so their covariance is known exactly.

use super::curve::{Curve, Point, Sum};
use super::curves::{Curves, Form};
use super::polynomial::Expansion;
use super::scatter::Scatter;
use super::{Noise, span};
use crate::numerics::statistics::p_value;

/// The most nodes of one curve.
const MAX_TERMS: usize = 40;
/// The first coefficient that is dropped stays under this many errors. It does not bias the nodes.
const DROPPED: f64 = 2.0;
/// The rest must pass the χ² test at this p-value.
const ADEQUATE: f64 = 0.02;
/// The share of an error that is taken as independent of all others. It covers the polynomial's own error, and keeps
/// a covariance that was estimated from few samples from claiming that some combination has no noise.
const NUGGET: f64 = 0.1;
/// The same among several observables, whose correlations are often near 1 and never well known.
const JOINT_NUGGET: f64 = 0.3;
/// Points that share a part of their runs, as by annealing or a common seed, look independent. So unless a covariance
/// says otherwise, the level of each curve is given this many times its own variance again: less for a
/// dimensionless ratio, in which such noise partly cancels. Both were set on the design set.
const LEVEL_OF_RATIO: f64 = 1.0;
const LEVEL: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub observable: usize,
    pub size: f64,
    pub x: f64,
    pub y: f64,
    /// The error that is shared along the curve, with a correlation that is fitted; usually 0.
    pub shared_error: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Nodes {
    /// By observable, and then curve after curve.
    pub nodes: Vec<Node>,
    /// The covariance of each y with itself and the later ones, without the shared errors.
    pub noise: Vec<Vec<f64>>,
}

/// The most nodes that the sampler is given for so many observables.
pub(super) fn budget(observables: usize) -> usize {
    80 + 30 * observables.min(3)
}

/// The expansion of a curve and the number of its terms that matter, unless they are too many.
fn expand(curves: &Curves, curve: &Curve) -> Option<(Expansion, usize)> {
    let tolerance = match curves.observables[curve.observable].scatter {
        Scatter::Smooth(ratio) => ratio + NUGGET,
        _ => 1.0,
    };
    let mut expansion = Expansion::new(curve.points.iter().map(|p| [p.x, p.y, tolerance * p.error]), 3);
    for terms in 3..=MAX_TERMS {
        if !expansion.grow() {
            return Some((expansion, terms));
        }
        let (s, dof) = expansion.misfit(terms);
        if expansion.coefficients[terms].abs() < DROPPED && p_value(s, dof) > ADEQUATE {
            return Some((expansion, terms));
        }
    }
    None
}

/// The number of nodes that the curves need.
pub(super) fn needed(curves: &Curves) -> usize {
    let of = |curve| expand(curves, curve).map_or(usize::from(u16::MAX), |(e, terms)| terms.min(e.terms()));
    curves.curves.iter().map(of).sum()
}

impl Nodes {
    /// Compresses the curves. Where they need more than the [`budget`], as they do if the errors are far too
    /// small, the longest are cut short, and what is lost counts as noise.
    pub fn new(curves: &Curves) -> Self {
        let mut ordered: Vec<&Curve> = curves.curves.iter().collect();
        ordered.sort_by_key(|curve| curve.observable);
        let lengths: Vec<usize> =
            ordered.iter().map(|curve| expand(curves, curve).map_or(MAX_TERMS, |(_, terms)| terms)).collect();
        let fits = |most: &usize| {
            lengths.iter().map(|length| length.min(most)).sum::<usize>() <= budget(curves.observables.len())
        };
        let most = (3..=MAX_TERMS).rev().find(fits).unwrap_or(3);

        let count = curves.observables.len();
        let unknown = if lacks_correlations(curves) { count as f64 } else { 1.0 };
        let nugget = if count > 1 { JOINT_NUGGET } else { NUGGET };
        let (mut nodes, mut sums, mut levels, mut widenings) =
            (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (curve, length) in ordered.into_iter().zip(lengths) {
            let terms = (length + usize::from(!curves.shares_runs(curve.observable))).min(most);
            let expansion = Expansion::new(curve.points.iter().map(|p| [p.x, p.y, p.error]), terms);
            let (s, dof) = expansion.misfit(terms);
            let is_cut = length > most || length == MAX_TERMS;
            for (x, weights) in expansion.gauss_nodes(terms) {
                let (sum, error) = (Sum { curve, points: &curve.points, weights }, error_at(curve, x));
                let shared_error =
                    if curves.shares_runs(curve.observable) { error * unknown.sqrt() } else { 0.0 };
                nodes.push(Node {
                    observable: curve.observable,
                    size: curve.size,
                    x,
                    y: sum.value(),
                    shared_error,
                });
                sums.push(sum);
                levels.push(error * level_share(curves, curve.observable, curve.points.len()));
                widenings.push(if is_cut { (s / dof.max(1) as f64).max(1.0) } else { 1.0 });
            }
        }

        let entry = |a: usize, b: usize| {
            let is_alike = nodes[a].observable == nodes[b].observable;
            if nodes[a].shared_error > 0.0 || !(is_alike || unknown == 1.0) {
                return 0.0;
            }
            let own = if a == b { widenings[a] + nugget * nugget } else { 1.0 };
            let level = if is_alike && nodes[a].size == nodes[b].size { levels[a] * levels[b] } else { 0.0 };
            unknown * own * curves.covariance(&sums[a], &sums[b]) + level
        };
        let noise = (0..nodes.len()).map(|a| (a..nodes.len()).map(|b| entry(a, b)).collect()).collect();
        Self { nodes, noise }
    }

    /// At most about `count` of the points as they are, spread evenly along each curve, with errors so large that
    /// only the curves' outline counts. Their fit says where to look.
    pub fn outline(curves: &Curves, count: usize) -> Self {
        const OUTLINE_ERROR: f64 = 0.01;
        let each = (count / curves.curves.len()).max(3);
        let mut all = Self { nodes: Vec::new(), noise: Vec::new() };
        for curve in &curves.curves {
            let [wide, high] =
                [curve.range(), span(curve.points.iter().map(|p| p.y))].map(|[low, high]| high - low);
            let mut length = 0.0;
            let mut last = curve.points[0];
            let lengths = curve.points.iter().map(|point| {
                let rise = ((point.y - last.y).abs() - 2.0 * point.error).max(0.0);
                length +=
                    (point.x - last.x) / wide.max(f64::MIN_POSITIVE) + 2.0 * rise / high.max(OUTLINE_ERROR);
                last = *point;
                length
            });
            let lengths: Vec<f64> = lengths.collect();
            let at = |i: usize| lengths.partition_point(|&own| own < length * (i as f64 + 0.5) / each as f64);
            let mut chosen: Vec<usize> = (0..each).map(at).collect();
            chosen.dedup();
            let node = |Point { x, y, error, .. }: Point| {
                (
                    Node { observable: curve.observable, size: curve.size, x, y, shared_error: 0.0 },
                    error.hypot(OUTLINE_ERROR),
                )
            };
            all.add_curve(&chosen.into_iter().map(|i| node(curve.points[i])).collect::<Vec<_>>(), 0.0);
        }
        all
    }

    /// Adds the nodes of a curve, with their errors and a common noise of `level` times those.
    pub fn add_curve(&mut self, curve: &[(Node, f64)], level: f64) {
        let Some((first, _)) = curve.first() else { return };
        let place = self.nodes.partition_point(|other| other.observable <= first.observable);
        for (a, row) in self.noise[..place].iter_mut().enumerate() {
            row.splice(place - a..place - a, curve.iter().map(|_| 0.0));
        }
        let later = self.nodes.len() - place;
        let row = |a: usize| {
            let own = (a..curve.len()).map(|b| curve[a].1 * curve[b].1 * (f64::from(a == b) + level * level));
            own.chain(std::iter::repeat_n(0.0, later)).collect()
        };
        self.noise.splice(place..place, (0..curve.len()).map(row));
        self.nodes.splice(place..place, curve.iter().map(|(node, _)| *node));
    }
}

/// The noise that is common to a curve of so many points, over the error of each.
pub(super) fn level_share(curves: &Curves, observable: usize, points: usize) -> f64 {
    let level =
        if curves.observables[observable].form == Form::Dimensionless { LEVEL_OF_RATIO } else { LEVEL };
    if curves.has_covariance_along_curves() { 0.0 } else { (level / points as f64).sqrt() }
}

/// Whether there are several observables, and nothing says how they are correlated. They mostly come from the same
/// runs. No correlation of m observables exceeds m times their variances, so that is what they are given.
pub(super) fn lacks_correlations(curves: &Curves) -> bool {
    let count = curves.observables.len();
    let is_unstated = |k: usize| curves.shares_runs(k) || curves.observables[k].scatter == Scatter::Measured;
    count > 1 && (matches!(curves.scan.noise(), Noise::Errors(_)) || (0..count).any(is_unstated))
}

/// The error of the point nearest to `x`.
pub(super) fn error_at(curve: &Curve, x: f64) -> f64 {
    let nearest = curve.points.iter().min_by(|a, b| (a.x - x).abs().total_cmp(&(b.x - x).abs()));
    nearest.map_or(0.0, |point| point.error)
}
