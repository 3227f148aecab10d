//! The noise of the points: their covariance, and what is unknown about it.

use std::sync::{Arc, OnceLock};

use super::points::Points;
use crate::data::{Noise, Row, blocks};
use crate::numerics::{Blocks, Whitener, exp_in_place};
use crate::smc::Coordinates;

/// The model discrepancy: small sizes may depart from any sum of powers, by a share ε (N_min / N)^p of the leading
/// term, up to the whole. These are the values of p.
const DISCREPANCY_POWERS: [f64; 3] = [3.0, 6.0, 12.0];
/// ε is at least this, and at most what spoils this share of the range of ln N.
const LEAST_DISCREPANCY: f64 = 1e-7;
const MOST_SPOILED: f64 = 0.3;
/// ε has this many values, so that a given covariance is factored once for each.
const DISCREPANCY_STEPS: usize = 24;
/// The nugget of exact data is log-uniform in this range. No sum of a few powers is trusted to more digits.
const NUGGET: [f64; 2] = [1e-10, 0.1];
/// The errors are as stated with this probability, and else too small by a factor that is log-uniform up to this.
const ERRORS_ARE_RIGHT: f64 = 0.9;
const MOST_ERROR_SCALE: f64 = 1000.0;
/// The loadings are the tanh of a uniform number in this range: most observables rise and fall together.
const LOADING: [f64; 2] = [-2.0, 3.5];

#[derive(Clone, Debug)]
pub(super) struct NoiseParameters {
    /// Where ε and p lie in their ranges, from 0 to 1.
    pub discrepancy: f64,
    pub discrepancy_power: f64,
    /// A relative error at every size: all the noise that exact data has.
    pub nugget: f64,
    /// The logarithm of a factor on all the noise. Without it, scatter beyond the errors is taken for structure.
    pub log_scale: f64,
    /// Where only errors are given, observables k and l are correlated by the product of their loadings.
    pub loadings: Vec<f64>,
}

impl NoiseParameters {
    /// The errors as they are given, with no correlation that is not.
    pub fn least(observables: usize) -> Self {
        Self {
            discrepancy: 0.0,
            discrepancy_power: 0.0,
            nugget: NUGGET[0],
            log_scale: 0.0,
            loadings: vec![0.0; observables],
        }
    }

    pub fn draw(points: &Points, draw: &mut Coordinates) -> Self {
        let (discrepancy, discrepancy_power) = (draw.share(), draw.share());
        let (nugget, log_scale) = match points.noise {
            Noise::Exact => (draw.log(NUGGET).exp(), 0.0),
            _ => (
                NUGGET[0],
                MOST_ERROR_SCALE.ln() * (draw.share() - ERRORS_ARE_RIGHT).max(0.0) / (1.0 - ERRORS_ARE_RIGHT),
            ),
        };
        let unknown = if points.lacks_correlations() { points.observables } else { 0 };
        let loadings = (0..unknown).map(|_| draw.uniform(LOADING).tanh()).collect();
        Self { discrepancy, discrepancy_power, nugget, log_scale, loadings }
    }

    /// The indices of p and of ε.
    fn cell(&self) -> (usize, usize) {
        let index = |share: f64, count: usize| ((share * count as f64) as usize).min(count - 1);
        (index(self.discrepancy_power, DISCREPANCY_POWERS.len()), index(self.discrepancy, DISCREPANCY_STEPS))
    }
}

pub(super) struct NoiseModel<'a> {
    pub points: &'a Points,
    pub rows: Vec<Row>,
    blocks: Blocks,
    factored: [[OnceLock<Option<Arc<Whitener>>>; DISCREPANCY_STEPS]; DISCREPANCY_POWERS.len()],
}

impl<'a> NoiseModel<'a> {
    pub fn new(points: &'a Points) -> Self {
        let rows = points.rows();
        Self {
            points,
            blocks: blocks(&rows, !points.has_correlated_sizes()),
            rows,
            factored: Default::default(),
        }
    }

    /// Whether each state has a covariance of its own.
    fn varies(&self) -> bool {
        self.points.noise == Noise::Exact || self.points.lacks_correlations()
    }

    /// `None` if the covariance is not positive definite. One that varies is factored in `room`.
    pub fn whitener(
        &self,
        noise: &NoiseParameters,
        room: &mut Option<Arc<Whitener>>,
    ) -> Option<Arc<Whitener>> {
        let room = room.get_or_insert_with(|| Arc::new(Whitener::new(self.blocks.clone())));
        if self.varies() {
            return self.factor(noise, Arc::make_mut(room)).then(|| room.clone());
        }
        let (power, step) = noise.cell();
        let factor = || self.factor(noise, Arc::make_mut(room)).then(|| Arc::new(Whitener::clone(room)));
        self.factored[power][step].get_or_init(factor).clone()
    }

    /// The discrepancy at each point, over the leading term.
    fn discrepancies(&self, noise: &NoiseParameters) -> Vec<f64> {
        let (power, step) = noise.cell();
        let (logs, power) = (&self.points.logs, DISCREPANCY_POWERS[power]);
        let (least, most) = (LEAST_DISCREPANCY.ln(), -MOST_SPOILED * power * logs[0]);
        let first = least + (most - least) * step as f64 / (DISCREPANCY_STEPS - 1) as f64;
        let mut shares: Vec<f64> =
            logs.iter().map(|log| (first - power * (log - logs[0])).min(0.0)).collect();
        exp_in_place(&mut shares);
        shares
    }

    fn factor(&self, noise: &NoiseParameters, whitener: &mut Whitener) -> bool {
        let (points, discrepancies) = (self.points, self.discrepancies(noise));
        let place =
            |row: usize| (row - self.rows[row].observable * points.logs.len(), self.rows[row].observable);
        whitener.factor(|rows, entries| {
            let own = place(rows[0]);
            for (entry, &other) in entries.iter_mut().zip(rows) {
                *entry = points.covariance(own, place(other), &noise.loadings);
            }
            let (share, power) = (discrepancies[own.0], points.rough_power[rows[0]]);
            let rounding = 4.0 * f64::EPSILON * points.means[rows[0]];
            entries[0] += (share * share + noise.nugget * noise.nugget) * power * power + rounding * rounding;
        })
    }
}
