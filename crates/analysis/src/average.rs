//! Combining the windows of one estimate into a value and an interval.
//!
//! An omitted term that χ² cannot yet see already moves an exponent by two or three standard errors, so no
//! choice among plain fits is honest. Each window therefore also fits the next term, and pays for not
//! knowing its amplitude. The constants were chosen on synthetic data; `docs/calibration.md` measures them.

use crate::statistics::Z95;
use crate::window::ExtraTerm;

/// No next term is believed beyond this significance: such a window is outside the linear regime.
const MAX_SIGNIFICANCE: f64 = 4.0;
/// Nor beyond this lever, in standard errors: the term is then mistaken for one that is already fitted.
const MAX_LEVER: f64 = 6.0;

/// How boldly windows are combined.
pub(crate) struct Rule {
    /// The share of the fitted next term that is applied. It is t² / (1 + t²) for a normal prior on the
    /// amplitude that is t standard errors wide.
    trust: f64,
    /// The weight falls as σ to this power. Above 2, short and nearly empty windows cannot swell the variance.
    precision_power: f64,
}

impl Rule {
    pub const LEADING: Self = Self { trust: 0.75, precision_power: 3.5 };
    /// Corrections lie closer to the omitted terms, and are biased more by them.
    pub const CORRECTION: Self = Self { trust: 1.0, precision_power: 2.5 };
}

/// One window's estimate.
pub(crate) struct Component {
    pub value: f64,
    pub sigma: f64,
    pub s: f64,
    pub dof: usize,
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

pub(crate) fn average(components: &[Component], rule: &Rule) -> Combined {
    // S - dof gains nothing, on average, from a size that fits, so the density of sizes does not matter.
    // The misfit along the next term is what biases the value, so it counts a second time.
    let log_weight = |c: &Component| {
        -(c.s - c.dof as f64 + c.next.significance.powi(2)) / 4.0 - rule.precision_power * c.sigma.ln()
    };
    let best = components.iter().map(log_weight).fold(f64::NEG_INFINITY, f64::max);
    let mut weights: Vec<f64> = components.iter().map(|c| (log_weight(c) - best).exp()).collect();
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);

    let mean =
        |of: &dyn Fn(&Component) -> f64| components.iter().zip(&weights).map(|(c, w)| w * of(c)).sum::<f64>();
    let lever = |c: &Component| c.next.lever.clamp(-MAX_LEVER * c.sigma, MAX_LEVER * c.sigma);
    let corrected = |c: &Component| {
        c.value + rule.trust * lever(c) * c.next.significance.clamp(-MAX_SIGNIFICANCE, MAX_SIGNIFICANCE)
    };
    let value = mean(&corrected);
    let noise = mean(&|c| c.sigma.powi(2));
    let omitted = mean(&|c| rule.trust * lever(c).powi(2) + (corrected(c) - value).powi(2));
    let half_width = Z95 * (noise + omitted).sqrt();
    Combined {
        value,
        interval: [value - half_width, value + half_width],
        statistical: Z95 * noise.sqrt(),
        weights,
    }
}
