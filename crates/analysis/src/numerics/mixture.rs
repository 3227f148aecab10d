//! Mixtures of normal distributions: what the sampler's states say of one number.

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

    pub fn share_below(self, x: f64) -> f64 {
        let distance = self.mean - x;
        if distance.abs() < 5.0 * self.sigma {
            erfc(distance / self.sigma / 2f64.sqrt()) / 2.0
        } else {
            f64::from(distance <= 0.0)
        }
    }
}

impl Mixture {
    pub fn quantile(&self, share: f64) -> f64 {
        let mean: f64 = self.0.iter().map(|(weight, part)| weight * part.mean).sum();
        let variance =
            self.0.iter().map(|(weight, part)| weight * ((part.mean - mean).powi(2) + part.sigma.powi(2)));
        // By Chebyshev's inequality, at most a hundredth lies further out.
        let reach = 10.0 * variance.sum::<f64>().sqrt();
        if self.0.iter().all(|(_, part)| part.sigma == 0.0 && part.mean == self.0[0].1.mean) {
            return self.0[0].1.mean;
        }
        let excess =
            |x: f64| self.0.iter().map(|(weight, part)| weight * part.share_below(x)).sum::<f64>() - share;
        root(excess, [mean - reach, -share], [mean + reach, 1.0 - share], 1e-4)
    }

    /// The central 95%.
    pub fn interval(&self) -> [f64; 2] {
        [0.025, 0.975].map(|share| self.quantile(share))
    }
}
