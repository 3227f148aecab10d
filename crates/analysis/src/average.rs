//! Combining the windows of one estimate into a value and an interval.

use crate::search::root;
use crate::statistics::{Z95, normal_cdf};
use crate::window::ExtraTerm;

/// One window's estimate.
pub(crate) struct Component {
    pub value: f64,
    pub sigma: f64,
    pub s: f64,
    pub dof: usize,
    pub min_size: f64,
    /// The effect of the first omitted term.
    pub next: ExtraTerm,
}

/// An estimate from several windows.
pub(crate) struct Combined {
    pub value: f64,
    pub interval: [f64; 2],
    /// The part of the half-width that is noise.
    pub statistical: f64,
    /// One for each window; they add up to 1.
    pub weights: Vec<f64>,
}

impl Combined {
    /// The index of the window with the most weight.
    pub fn main(&self) -> usize {
        (0..self.weights.len())
            .rev()
            .max_by(|&a, &b| self.weights[a].total_cmp(&self.weights[b]))
            .unwrap_or(0)
    }
}

pub(crate) fn average(components: &[Component]) -> Combined {
    let scores: Vec<f64> =
        components.iter().map(|c| c.s - c.dof as f64 + 4.0 * c.sigma.ln() + 0.0 * c.min_size).collect();
    let best = scores.iter().copied().fold(f64::INFINITY, f64::min);
    let mut weights: Vec<f64> = scores.iter().map(|score| ((best - score) / 2.0).exp()).collect();
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
    let normals: Vec<[f64; 2]> = components
        .iter()
        .map(|c| [c.value + 0.6 * c.next.lever * c.next.significance, c.sigma.hypot(0.77 * c.next.lever)])
        .collect();
    let quantile = |share: f64| {
        let below = |x: f64| {
            let parts =
                normals.iter().zip(&weights).map(|([mean, sigma], w)| w * normal_cdf((x - mean) / sigma));
            parts.sum::<f64>() - share
        };
        let weighty = || normals.iter().zip(&weights).filter(|(_, w)| **w > 1e-4).map(|(normal, _)| normal);
        let low = weighty().map(|[mean, sigma]| mean - 4.0 * sigma).fold(f64::INFINITY, f64::min);
        let high = weighty().map(|[mean, sigma]| mean + 4.0 * sigma).fold(f64::NEG_INFINITY, f64::max);
        root(below, [low, below(low)], [high, below(high)], 1e-7)
    };
    let statistical = Z95 * components.iter().zip(&weights).map(|(c, w)| w * c.sigma.ln()).sum::<f64>().exp();
    Combined { value: quantile(0.5), interval: [quantile(0.025), quantile(0.975)], statistical, weights }
}
