//! The exponent γ with which nested samples die out.

use crate::data::{Noise, Table};
use crate::status::{Diagnostics, verdict};
use crate::{Dataset, Survival, SurvivalExponent, Uncertainty, joint};

/// Sizes are skipped until this many samples stop between them, so that the count is nearly normal.
const MIN_STOPPED: u64 = 25;

impl Dataset {
    /// The survival of nested samples, or `None` unless both the samples and the number started are known.
    pub fn survival(&self) -> Option<Survival> {
        let started = self.started().filter(|&started| started > 0)?;
        let samples = self.samples()?;
        let shares = samples.iter().map(|&reached| reached as f64 / started as f64).collect();
        // Not `get_or_init`: the fit runs on a pool of threads, which may turn to another caller while it waits.
        if self.survival.0.get().is_none() {
            _ = self.survival.0.set(gamma(self.sizes(), samples, started));
        }
        Some(Survival { shares, gamma: self.survival.0.get()?.clone() })
    }
}

/// The joint fit of the shares. A sample that reaches one size has reached all before it, which gives their
/// covariance.
fn gamma(sizes: &[f64], reached: &[u64], started: u64) -> Option<SurvivalExponent> {
    let mut before = started;
    let mut is_informative = |&i: &usize| {
        let keep = reached[i] >= MIN_STOPPED && before.saturating_sub(reached[i]) >= MIN_STOPPED;
        before = if keep { reached[i] } else { before };
        keep
    };
    let rows: Vec<usize> = (0..sizes.len()).filter(&mut is_informative).collect();
    if rows.len() < 3 {
        return None;
    }
    let shares: Vec<f64> = rows.iter().map(|&i| reached[i] as f64 / started as f64).collect();
    let row = |a: &f64| shares.iter().map(|b| a.min(*b) * (1.0 - a.max(*b)) / started as f64).collect();
    let covariance = Uncertainty::Full(shares.iter().map(row).collect());
    let (sizes, means) =
        (rows.iter().map(|&i| sizes[i]).collect(), shares.iter().map(|&share| vec![share]).collect());
    let data = Dataset::new("", vec!["share".into()], sizes, means, covariance).ok()?;
    let table = Table::new(&data, &Vec::from_iter(0..rows.len()), &[0], Noise::Full);
    let fit = joint::judge_leading(&table);
    let [low, high] = fit.leading.interval;
    let status = verdict(&Diagnostics::Leading(&fit)).status;
    (fit.unconverged_share < 0.5).then_some(SurvivalExponent {
        value: -fit.leading.value,
        interval: [-high, -low],
        status,
    })
}
