//! Scores of estimates against the truth, as cells of a Markdown table.

use scalefit_analysis::{Estimate, Exponent, Status};

/// A trial that gives no estimate counts as a miss.
#[derive(Default)]
pub struct Tally {
    trials: usize,
    held: usize,
    good: usize,
    good_but_missed: usize,
    half_widths: Vec<f64>,
    errors: Vec<f64>,
}

impl Tally {
    pub fn add(&mut self, exponent: Option<&Exponent>, truth: f64) {
        let held = self.add_interval(exponent.map(|exponent| (exponent.value, exponent.interval)), truth);
        let good = exponent.is_some_and(|exponent| exponent.status == Status::Good);
        self.good += usize::from(good);
        self.good_but_missed += usize::from(good && !held);
    }

    pub fn add_estimate(&mut self, estimate: Option<Estimate>, truth: f64) {
        let interval = |e: Estimate| (e.value, [-1.96, 1.96].map(|z| e.value + z * e.error.unwrap_or(0.0)));
        self.add_interval(estimate.map(interval), truth);
    }

    pub fn add_interval(&mut self, estimate: Option<(f64, [f64; 2])>, truth: f64) -> bool {
        self.trials += 1;
        let Some((value, [low, high])) = estimate else { return false };
        let held = (low..=high).contains(&truth);
        self.held += usize::from(held);
        self.half_widths.push((high - low) / 2.0);
        self.errors.push(value - truth);
        held
    }

    pub fn half_width(&self) -> f64 {
        median(&self.half_widths)
    }

    pub fn held(&self) -> String {
        self.share(self.held)
    }

    /// The share of intervals that held the truth, and their median half-width.
    pub fn coverage(&self) -> String {
        format!("{} | {}", self.held(), two_digits(self.half_width()))
    }

    /// The shares of all trials that were `good`, and that were `good` yet missed.
    pub fn support(&self) -> String {
        format!("{} | {}", self.share(self.good), self.share(self.good_but_missed))
    }

    pub fn rms_error(&self) -> String {
        two_digits(
            (self.errors.iter().map(|error| error * error).sum::<f64>() / self.errors.len() as f64).sqrt(),
        )
    }

    fn share(&self, count: usize) -> String {
        format!("{:.1}%", 100.0 * count as f64 / self.trials as f64)
    }
}

pub fn header(columns: &[&str]) {
    println!("\n| {} |\n|{}", columns.join(" | "), "---|".repeat(columns.len()));
}

pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted.get(sorted.len() / 2).copied().unwrap_or(f64::NAN)
}

pub fn two_digits(x: f64) -> String {
    format!("{x:.*}", (1.0 - x.log10().floor()).clamp(0.0, 15.0) as usize)
}
