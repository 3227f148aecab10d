//! Mixtures of normal distributions: what the sampler's states say of one number.

use std::f64::consts::SQRT_2;
use std::sync::LazyLock;

use statrs::function::erf::erfc;

use super::search::root;

/// A normal distribution.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Normal {
    pub mean: f64,
    pub sigma: f64,
}

/// Each part with its weight. The weights add up to 1.
pub(crate) struct Mixture(pub Vec<(f64, Normal)>);

impl Normal {
    pub fn exactly(mean: f64) -> Self {
        Self { mean, sigma: 0.0 }
    }

    /// To 1e-7, by interpolation: quantiles of mixtures ask for it millions of times.
    pub fn share_below(self, x: f64) -> f64 {
        const REACH: f64 = 6.0;
        const STEPS_PER_SIGMA: f64 = 512.0;
        static SHARES: LazyLock<Vec<f64>> = LazyLock::new(|| {
            let share = |step: u32| erfc((REACH - f64::from(step) / STEPS_PER_SIGMA) / SQRT_2) / 2.0;
            (0..=(2.0 * REACH * STEPS_PER_SIGMA) as u32 + 1).map(share).collect()
        });
        let distance = x - self.mean;
        if distance.abs() < REACH * self.sigma {
            let place = (distance / self.sigma + REACH) * STEPS_PER_SIGMA;
            let step = place as u32;
            let [below, above] = [0, 1].map(|next| SHARES[step as usize + next]);
            below + (above - below) * (place - f64::from(step))
        } else {
            f64::from(distance >= 0.0)
        }
    }
}

impl Mixture {
    pub fn quantile(&self, share: f64) -> f64 {
        if self.0.iter().all(|(_, part)| part.sigma == 0.0) {
            return self.quantile_of_points(share);
        }
        let mean: f64 = self.0.iter().map(|(weight, part)| weight * part.mean).sum();
        let variance =
            self.0.iter().map(|(weight, part)| weight * ((part.mean - mean).powi(2) + part.sigma.powi(2)));
        // By Chebyshev's inequality, at most a hundredth lies further out.
        let reach = 10.0 * variance.sum::<f64>().sqrt();
        // On the scale of logits the distribution is nearly straight, so a few steps find the root.
        let logit = |share: f64| ((share + 1e-9) / (1.0 + 1e-9 - share)).ln();
        let below = |x: f64| self.0.iter().map(|(weight, part)| weight * part.share_below(x)).sum::<f64>();
        let [low, high] = [0.0, 1.0].map(|end| logit(end) - logit(share));
        root(|x| logit(below(x)) - logit(share), [mean - reach, low], [mean + reach, high], 1e-3)
    }

    /// By halving the points about a median, which takes a time in proportion to their number.
    fn quantile_of_points(&self, mut share: f64) -> f64 {
        let mut points: Vec<[f64; 2]> = self.0.iter().map(|(weight, part)| [*weight, part.mean]).collect();
        let mut rest = &mut points[..];
        while rest.len() > 1 {
            rest.select_nth_unstable_by(rest.len() / 2, |a, b| a[1].total_cmp(&b[1]));
            let (lower, upper) = rest.split_at_mut(rest.len() / 2);
            let weight: f64 = lower.iter().map(|point| point[0]).sum();
            (rest, share) = if share <= weight { (lower, share) } else { (upper, share - weight) };
        }
        rest[0][1]
    }

    /// The central 95%.
    pub fn interval(&self) -> [f64; 2] {
        [0.025, 0.975].map(|share| self.quantile(share))
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn quantiles_agree_with_the_plain_distribution() {
        let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
        for (count, width) in (1..60).flat_map(|count| [0.0, 0.01, 3.0].map(|width| (count, width))) {
            let mut part = |_| Normal { mean: random.random(), sigma: width * random.random::<f64>() };
            let weight = |i: u32| f64::from(2 * i + 1) / f64::from(count * count);
            let mixture = Mixture((0..count).map(|i| (weight(i), part(i))).collect());
            let below = |x: f64| {
                let own = |(weight, part): &(f64, Normal)| {
                    weight * erfc((part.mean - x) / part.sigma / SQRT_2) / 2.0
                };
                mixture.0.iter().map(own).sum::<f64>()
            };
            for share in [0.025, 0.5, 0.975] {
                let (x, slack) = (mixture.quantile(share), 2e-3 * share * (1.0 - share));
                assert!(below(x - 1e-12) <= share + slack && share - slack <= below(x + 1e-12));
            }
        }
    }
}
