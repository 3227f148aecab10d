//! The share of nested samples that reach each size, and its exponent.

use serde::Serialize;

use crate::Dataset;
use crate::average::{Component, Rule, average};
use crate::table::spread_out;
use crate::window::ExtraTerm;

/// Sizes are pooled until this many samples stop between them, so that the count is nearly normal.
const MIN_STOPPED: u64 = 25;

/// How nested samples die out: the share that reaches N falls as N^-γ.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Survival {
    /// The share of the started samples that reached each size of the dataset.
    pub shares: Vec<f64>,
    /// The exponent γ. `None` with too few sizes, or if no sample stops early.
    pub gamma: Option<SurvivalExponent>,
}

/// The exponent γ of [`Survival`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SurvivalExponent {
    /// The best estimate.
    pub value: f64,
    /// The 95% interval, which allows for noise and for corrections to scaling.
    pub interval: [f64; 2],
}

impl Dataset {
    /// The survival of nested samples, or `None` unless both the samples and the number started are known.
    pub fn survival(&self) -> Option<Survival> {
        let started = self.started().filter(|&started| started > 0)?;
        let samples = self.samples()?;
        let shares = samples.iter().map(|&reached| reached as f64 / started as f64).collect();
        Some(Survival { shares, gamma: gamma(&steps(self.sizes(), samples)) })
    }
}

/// The local exponent between two sizes. Given those that reached the first, the samples that reach the
/// second are binomial, so the steps are independent although the shares are not.
struct Step {
    from: f64,
    slope: f64,
    weight: f64,
    /// The slope that a correction 1/N to the logarithm of the share would add.
    correction: f64,
}

fn steps(sizes: &[f64], reached: &[u64]) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut i = 0;
    for j in 1..sizes.len() {
        if reached[j] >= MIN_STOPPED && reached[i].saturating_sub(reached[j]) >= MIN_STOPPED {
            let (before, after, span) = (reached[i] as f64, reached[j] as f64, (sizes[j] / sizes[i]).ln());
            steps.push(Step {
                from: sizes[i],
                slope: (before / after).ln() / span,
                weight: span * span * before * after / (before - after),
                correction: (sizes[i].recip() - sizes[j].recip()) / span,
            });
            i = j;
        }
    }
    steps
}

/// The mean slope in each window, combined by the same rule as the exponents.
fn gamma(steps: &[Step]) -> Option<SurvivalExponent> {
    let starts: Vec<f64> = steps[..steps.len().checked_sub(1)?].iter().map(|step| step.from).collect();
    let windows: Vec<Component> =
        spread_out(&starts, 24).into_iter().map(|i| mean_slope(&steps[i..])).collect();
    let combined = (!windows.is_empty()).then(|| average(&windows, &Rule::LEADING))?;
    let (mut value, mut half_width) = (combined.value, (combined.interval[1] - combined.interval[0]) / 2.0);
    // If the correction is still plain in the main window, the result is an extrapolation, and no better
    // known than the distance that it has gone.
    let main = &windows[combined.main()];
    if main.next.significance.abs() > 3.0 {
        let shift = main.next.lever * main.next.significance;
        (value, half_width) = (main.value + shift, half_width.hypot(shift));
    }
    (value + half_width)
        .is_finite()
        .then_some(SurvivalExponent { value, interval: [value - half_width, value + half_width] })
}

fn mean_slope(steps: &[Step]) -> Component {
    let sum = |term: &dyn Fn(&Step) -> f64| steps.iter().map(|step| step.weight * term(step)).sum::<f64>();
    let total = sum(&|_| 1.0);
    let (value, correction) = (sum(&|step| step.slope) / total, sum(&|step| step.correction) / total);
    let length = sum(&|step| (step.correction - correction).powi(2)).sqrt();
    let overlap = sum(&|step| (step.correction - correction) * (step.slope - value));
    Component {
        value,
        sigma: total.sqrt().recip(),
        s: sum(&|step| (step.slope - value).powi(2)),
        dof: steps.len() - 1,
        next: ExtraTerm { significance: overlap / length, lever: -correction / length },
    }
}
