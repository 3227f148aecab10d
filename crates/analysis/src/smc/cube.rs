//! The unit cube, on which every prior is uniform.

use rand::RngExt;
use statrs::function::erf::erf_inv;

use crate::numerics::exp_in_place;

/// No point comes closer to a wall than this logit, so that its logarithm and normal quantile are finite.
const FARTHEST: f64 = 30.0;

pub(crate) type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) fn normal(random: &mut Random) -> f64 {
    random.sample(rand_distr::StandardNormal)
}

/// Hands out the coordinates of a point as values of hyperparameters, each by its prior. Past the point's end they
/// are 1/2, so an empty point gives the middle of every prior, and counts the dimensions.
pub(crate) struct Coordinates<'a> {
    point: &'a [f64],
    pub taken: usize,
}

impl<'a> Coordinates<'a> {
    pub fn new(point: &'a [f64]) -> Self {
        Self { point, taken: 0 }
    }

    /// A number from 0 to 1.
    pub fn share(&mut self) -> f64 {
        self.taken += 1;
        self.point.get(self.taken - 1).copied().unwrap_or(0.5)
    }

    pub fn uniform(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.share()
    }

    /// The logarithm of a log-uniform number.
    #[inline]
    pub fn log(&mut self, [low, high]: [f64; 2]) -> f64 {
        self.uniform([low.ln(), high.ln()])
    }

    /// With an error of zero, this takes no coordinate.
    pub fn normal(&mut self, mean: f64, error: f64) -> f64 {
        if error == 0.0 { mean } else { mean + error * 2f64.sqrt() * erf_inv(2.0 * self.share() - 1.0) }
    }
}

pub(super) fn logit(share: f64) -> f64 {
    (share / (1.0 - share)).ln().clamp(-FARTHEST, FARTHEST)
}

pub(super) fn to_point(logits: &[f64], point: &mut [f64]) {
    point.iter_mut().zip(logits).for_each(|(share, logit)| *share = -logit.clamp(-FARTHEST, FARTHEST));
    exp_in_place(point);
    point.iter_mut().for_each(|share| *share = (1.0 + *share).recip());
}

/// As [`to_point`], and returns the logarithm of the density that a uniform point gives its logits.
pub(super) fn from_logits(logits: &[f64], point: &mut [f64]) -> f64 {
    to_point(logits, point);
    point.iter().map(|share| share * (1.0 - share)).product::<f64>().ln()
}
