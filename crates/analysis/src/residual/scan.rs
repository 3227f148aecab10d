//! All the local minima of S(d) in one window.
//!
//! The leading minimum can be a million times narrower than the range searched, because the noise of the
//! combination grows as fast as its misfit once d leaves the minimum. With the weights frozen there is no
//! such effect, so a frozen scan says where to look, and S is sampled ever more closely around those places.

use super::window::Window;
use crate::numerics::search::{brackets, grid, minimum, root};
use crate::numerics::statistics::{Z95, p_value};

const GRID_STEP: f64 = 0.1;
const FROZEN_STEP: f64 = 0.02;
/// Below this squared signal-to-noise ratio, a power above the dominant one is taken for noise.
const FAINT: f64 = 400.0;

/// Two minima with no frozen barrier between them are one if the frozen S differs by less than this.
const SAME_WELL: f64 = 100.0;
/// And if they are closer than this: further apart, they are a barely resolved pair.
const TWIN_GAP: f64 = 0.15;

/// A local minimum of S(d).
#[derive(Clone, Debug)]
pub(crate) struct Minimum {
    pub value: f64,
    /// Where the curve is lowest: the value, but for the bias of noisy means.
    pub dip: f64,
    pub s: f64,
    pub dof: usize,
    /// From the curvature, as ΔS = 1; for exact data, from the scatter of the residuals.
    pub sigma: f64,
    /// From ΔS = 3.84. An end where S never rises that far is the end of the table's range.
    pub bounds: [f64; 2],
    /// The 95% interval for noise: the bounds, cut short where S merely levels off.
    pub interval: [f64; 2],
    /// The standard error that the slope of the residuals alone gives.
    pub linear_sigma: f64,
    /// The squared signal-to-noise ratio of the power.
    pub signal: f64,
}

impl Minimum {
    /// Whether N^d ln N fits nearly as well as N^d does, as it does where two exponents meet.
    pub fn is_double(&self) -> bool {
        self.linear_sigma > 2.0 * self.sigma
    }

    pub fn p_value(&self) -> f64 {
        p_value(self.s, self.dof)
    }
}

/// S(d) in one window.
pub(crate) struct Scan<'a> {
    pub window: Window<'a>,
    /// Samples of S by ascending d, with every minimum among them.
    pub points: Vec<[f64; 2]>,
    /// The minima that may be exponents, descending: at most one for each observable.
    pub candidates: Vec<Minimum>,
    /// Every minimum as `[d, S]`, descending.
    pub minima: Vec<[f64; 2]>,
}

impl<'a> Scan<'a> {
    pub fn new(window: Window<'a>) -> Self {
        let mut points = sample(&window);
        let minima: Vec<_> =
            brackets(&points).map(|bracket| minimum(|d| window.s(d), bracket, 1e-4)).collect();
        points.extend(&minima);
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup_by(|a, b| a[0] == b[0]);

        let mut scan = Self { window, points, candidates: Vec::new(), minima: Vec::new() };
        let mut candidates: Vec<Minimum> = minima
            .iter()
            .filter(|point| scan.stands_alone(**point, &minima))
            .map(|&p| scan.measure(p, &minima))
            .collect();
        if let Some(dominant) = candidates.iter().max_by(|a, b| a.signal.total_cmp(&b.signal)).cloned()
            && !scan.window.table.is_exact()
        {
            candidates.retain(|minimum| minimum.value <= dominant.value || minimum.signal > FAINT);
        }
        candidates.sort_by(|a, b| a.s.total_cmp(&b.s));
        candidates.truncate(scan.window.table.columns.len());
        candidates.sort_by(|a, b| b.value.total_cmp(&a.value));
        scan.minima = minima.into_iter().rev().collect();
        scan.candidates = candidates;
        scan
    }

    /// The stretch around a minimum `[d, S]` in which S stays under `level`.
    pub fn stretch_under(&self, [d, s]: [f64; 2], level: f64) -> [f64; 2] {
        // Near a minimum this is linear in d, so the root search ends in a step or two.
        let excess = |height: f64| ((height - s).max(0.0) / (level - s)).sqrt() - 1.0;
        let crossing = |outward: &mut dyn Iterator<Item = &[f64; 2]>| {
            let mut inside = [d, -1.0];
            for &[x, height] in outward {
                if height > level {
                    return Some(root(|d| excess(self.window.s(d)), inside, [x, excess(height)], 1e-3));
                }
                inside = [x, excess(height)];
            }
            None
        };
        let [low, high] = self.window.table.range;
        [
            crossing(&mut self.points.iter().rev().filter(|p| p[0] < d)).unwrap_or(low),
            crossing(&mut self.points.iter().filter(|p| p[0] > d)).unwrap_or(high),
        ]
    }

    fn measure(&self, [value, s]: [f64; 2], minima: &[[f64; 2]]) -> Minimum {
        let unit = if self.window.table.is_exact() { s / self.window.dof as f64 } else { 1.0 };
        let level = s + Z95 * Z95 * unit;
        let bounds = self.stretch_under([value, s], level);
        let linear = self.window.linearise(value, self.window.fit(value));
        let [near, far] = [f64::min, f64::max].map(|pick| pick(value - bounds[0], bounds[1] - value) / Z95);
        let step = 0.2 * near.min(linear.sigma);
        let bend = (self.window.s(value - step) + self.window.s(value + step) - 2.0 * s) / unit;
        let sigma = if bend > 0.0 { (step * (2.0 / bend).sqrt()).min(far) } else { far }.max(1e-14);
        // Where some combination of the observables is pure noise, S levels off at every d, as a faint term
        // of any power could hide there. That says nothing against a power that is plainly seen.
        let reach = if linear.signal > FAINT { 1.5 * Z95 * linear.sigma.max(sigma) } else { f64::INFINITY };
        // A spike, where the noise of the combination happens to be least, can cut one well in two.
        let is_beyond_spike =
            |other: &&[f64; 2]| other[1] < level && (other[0] - value).abs() < reach.min(TWIN_GAP);
        let stretches = minima.iter().filter(is_beyond_spike).filter(|other| other[0] != value);
        let [low, high] = stretches
            .map(|&other| self.stretch_under(other, level))
            .fold(bounds, |a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Minimum {
            value,
            dip: value,
            s,
            dof: self.window.dof,
            sigma,
            bounds,
            interval: [low.max(value - reach), high.min(value + reach)],
            linear_sigma: linear.sigma,
            signal: linear.signal,
        }
    }

    /// Whether a minimum is still there when the weights are frozen. One that is not owes its dip to the
    /// changing noise: it slides into a deeper neighbour, shares a well with one, or leaves the range.
    fn stands_alone(&self, [d, s]: [f64; 2], minima: &[[f64; 2]]) -> bool {
        let fit = self.window.fit(d);
        let at = |x: f64| [x, fit.frozen_misfit(self.window.power(x))];
        let gap =
            minima.iter().map(|other| (other[0] - d).abs()).filter(|&gap| gap > 0.0).fold(1.0, f64::min);
        let step = (gap / 8.0).min(FROZEN_STEP);
        let step = if at(d + step)[1] < at(d - step)[1] { step } else { -step };
        let [low, high] = self.window.table.range;
        let start = at(d);
        let mut landing = start;
        for stride in 1.. {
            // Beside a very close neighbour the step is tiny, and only doubling it gets anywhere.
            let growth = f64::from(stride).sqrt() * 2f64.powi((stride - 100).max(0));
            let next = at(landing[0] + step * growth);
            if !(low..high).contains(&next[0]) {
                return false;
            }
            if next[1] >= landing[1] {
                break;
            }
            landing = next;
        }
        let shares_well = |x: f64| {
            let way: Vec<f64> =
                (0..=8).map(|i| at(landing[0] + (x - landing[0]) * f64::from(i) / 8.0)[1]).collect();
            let rise = s * (way[8] - way[0]) / start[1];
            !self.window.table.is_exact()
                && way[1..].is_sorted()
                && rise < SAME_WELL
                && (x - d).abs() < TWIN_GAP
        };
        let mut deeper = minima.iter().filter(|other| other[1] < s);
        !deeper.any(|&[x, _]| (x - landing[0]).abs() < (d - landing[0]).abs() || shares_well(x))
    }
}

/// S on a coarse grid, and on a ladder of distances around each place where a minimum is expected.
fn sample(window: &Window) -> Vec<[f64; 2]> {
    let range = window.table.range;
    let mut places: Vec<f64> = grid(range, GRID_STEP).collect();
    for (seed, sigma) in seeds(window) {
        places.push(seed);
        let distances = std::iter::successors(Some(sigma.max(1e-13)), |distance| Some(distance * 3.0));
        places.extend(distances.take_while(|&x| x < GRID_STEP).flat_map(|x| [seed - x, seed + x]));
    }
    places.retain(|d| (range[0]..=range[1]).contains(d));
    places.sort_by(f64::total_cmp);
    places.dedup();
    let mut points: Vec<[f64; 2]> =
        places.into_iter().map(|d| [d, window.fit_to(&window.power(d), 1e-3).s]).collect();
    // The rough values can show dips that are not there, so those at each dip are replaced by full ones.
    let mut settled = vec![false; points.len()];
    while let Some(dip) = (2..points.len())
        .map(|end| end - 2..=end)
        .find(|dip| settled[dip.clone()].contains(&false) && brackets(&points[dip.clone()]).next().is_some())
    {
        for i in dip {
            if !std::mem::replace(&mut settled[i], true) {
                points[i][1] = window.s(points[i][0]);
            }
        }
    }
    points
}

/// The minima of the frozen scan, each moved to where its own weights put it, with its rough width.
fn seeds(window: &Window) -> Vec<(f64, f64)> {
    let fit = window.fit(window.table.slope);
    let misfit = |d: f64| fit.frozen_misfit(window.power(d));
    let frozen: Vec<[f64; 2]> = grid(window.table.range, FROZEN_STEP).map(|d| [d, misfit(d)]).collect();
    let polish = |bracket| {
        let (mut d, mut sigma) = (minimum(misfit, bracket, 1e-6)[0], GRID_STEP);
        for _ in 0..6 {
            let linear = window.linearise(d, window.fit_to(&window.power(d), 1e-3));
            if !linear.step.is_finite() || linear.step.abs() > GRID_STEP {
                break;
            }
            (d, sigma) = (d + linear.step, linear.sigma);
            if linear.step.abs() < 0.1 * sigma {
                break;
            }
        }
        // A double root has no width to first order, yet may hide two minima.
        (d, sigma.min(FROZEN_STEP / 4.0))
    };
    brackets(&frozen).map(polish).collect()
}
