//! How far from its runs a mixture has enough samples, and a grid on that range.
//!
//! Distances are in *widths*. Over one width, the logarithms of a run's weights spread by 1, and a normal distribution
//! of energies keeps 1/e of its effective samples.

use super::{Mixture, Potential, Run, dot};

/// An error is a sum of squared weights, which far fewer samples carry than carry the mean. So it fails first, and is
/// then too small. This many must carry it.
const LEAST_SAMPLES: f64 = 200.0;
/// The same for the samples that carry the mean of any one term.
const LEAST_CARRIERS: f64 = 50.0;
/// The least share of a run's own effective samples, however long it is.
const LEAST_SHARE: f64 = 0.25;
const PROBES_A_WIDTH: f64 = 5.0;
/// To either side of a run.
const MOST_PROBES: i32 = 12;

/// The samples at one value of the control parameter.
#[derive(Clone, Copy, Debug)]
pub struct Probe {
    /// That value.
    pub control: f64,
    /// Kish's effective sample size, with each run's samples discounted for their autocorrelation. 0 where the
    /// potential is not finite.
    pub effective_samples: f64,
    is_enough: bool,
    /// From the first probe, in widths.
    distance: f64,
}

/// Where a mixture can be used.
pub struct Reach {
    /// Ascending.
    pub probes: Vec<Probe>,
    /// Ascending, and each holds a run. A run with too few samples has a range of its own value alone.
    pub ranges: Vec<[f64; 2]>,
}

impl Mixture<'_> {
    /// Probes the effective sample size around and between the runs.
    pub fn reach(&self) -> Reach {
        let mut probes = self.place_probes();
        self.measure(&mut probes);
        let is_run = |probe: &Probe| self.runs.iter().any(|run| run.control == probe.control);
        let stretches =
            probes.chunk_by(|a, b| a.is_enough && b.is_enough).filter(|own| own.iter().any(is_run));
        Reach { ranges: stretches.map(|own| [own[0].control, own[own.len() - 1].control]).collect(), probes }
    }

    fn place_probes(&self) -> Vec<Probe> {
        let mut probes: Vec<Probe> = Vec::new();
        let border = |k: usize| match k {
            0 => self.territory[0],
            _ if k == self.runs.len() => self.territory[1],
            _ => self.runs[k - 1].control.midpoint(self.runs[k].control),
        };
        for (k, run) in self.runs.iter().enumerate() {
            let width = width(run, self.potential);
            let steps = if width.is_finite() { MOST_PROBES } else { 0 };
            let control =
                |i: i32| run.control + if i == 0 { 0.0 } else { f64::from(i) * width / PROBES_A_WIDTH };
            let own = (-steps..=steps).map(control);
            let own = own.filter(|&x| x == run.control || border(k) < x && x < border(k + 1));
            for control in own.chain((k + 1 < self.runs.len()).then(|| border(k + 1))) {
                let distance =
                    probes.last().map_or(0.0, |last| last.distance + (control - last.control) / width);
                probes.push(Probe { control, effective_samples: 0.0, is_enough: false, distance });
            }
        }
        probes.dedup_by_key(|probe| probe.control);
        probes
    }

    fn measure(&self, probes: &mut [Probe]) {
        let peaks = self.peaks(&Vec::from_iter(probes.iter().map(|probe| probe.control)));
        let terms = self.runs[0].blocks()[0].terms.len();
        // The sums of the weighted magnitudes and of their squares, for 1 and for each term.
        let mut sums = vec![vec![[0.0; 2]; terms + 1]; probes.len()];
        let mut of_runs = vec![0.0; probes.len()];
        for (k, run) in self.runs.iter().enumerate() {
            for (number, block) in run.blocks().iter().enumerate() {
                let mut magnitudes = vec![vec![1.0; block.len()]];
                magnitudes
                    .extend(block.terms.iter().map(|values| values.iter().map(|own| own.abs()).collect()));
                let squared = |values: &Vec<f64>| Vec::from_iter(values.iter().map(|own| own * own));
                let squares: Vec<Vec<f64>> = magnitudes.iter().map(squared).collect();
                for (i, probe) in probes.iter().enumerate() {
                    let Ok(peak) = peaks[i] else { continue };
                    let weights = self.weights(k, number, probe.control, peak);
                    let squared_weights = squared(&weights);
                    for (([sum, noise], own), squares) in sums[i].iter_mut().zip(&magnitudes).zip(&squares) {
                        *sum += dot(&weights, own);
                        *noise += dot(&squared_weights, squares) * run.inefficiency;
                    }
                    of_runs[i] += dot(&weights, &magnitudes[0]) * run.samples() / run.inefficiency;
                }
            }
        }
        for ((probe, sums), of_runs) in probes.iter_mut().zip(sums).zip(of_runs).filter(|(_, own)| *own > 0.0)
        {
            let kish = |&[sum, noise]: &[f64; 2]| sum / noise * sum;
            probe.effective_samples = kish(&sums[0]);
            let own = of_runs / sums[0][0];
            // For normal energies, the share that carries the squared weights is the fourth power of this one. Counting
            // them instead would miss just the rare samples whose absence makes an error too small.
            let least_share = (LEAST_SAMPLES / own).sqrt().sqrt().max(LEAST_SHARE);
            probe.is_enough = probe.effective_samples >= least_share * own
                && !sums[1..].iter().any(|term| kish(term) < LEAST_CARRIERS);
        }
    }
}

/// Infinite if the weights of a run do not spread.
fn width(run: &Run, potential: Potential) -> f64 {
    let step = 1e-6 * if run.control == 0.0 { 1.0 } else { run.control.abs() };
    let Ok(work) = run.work(potential, [run.control - step, run.control + step]) else {
        return f64::INFINITY;
    };
    let mean = work.iter().map(|own| own - work[0]).sum::<f64>() / run.samples();
    let variance = work.iter().map(|own| (own - work[0] - mean).powi(2)).sum::<f64>() / run.samples();
    2.0 * step / variance.sqrt()
}

impl Reach {
    /// Cuts the ranges down to what lies between `low` and `high`.
    pub fn confine(&mut self, [low, high]: [f64; 2]) {
        self.ranges.retain_mut(|[start, end]| {
            (*start, *end) = (start.max(low), end.min(high));
            start <= end
        });
    }

    /// The length of all ranges, in widths.
    pub fn length(&self) -> f64 {
        self.ranges.iter().map(|&[start, end]| self.distance(end) - self.distance(start)).sum()
    }

    /// Values of the control parameter that span the ranges, at most `spacing` widths apart.
    pub fn grid(&self, spacing: f64) -> Vec<f64> {
        let of_range = |&[start, end]: &[f64; 2]| {
            let (first, length) = (self.distance(start), self.distance(end) - self.distance(start));
            let steps = if start < end { ((length / spacing).ceil() as usize).max(1) } else { 0 };
            let control = move |i: usize| match i {
                0 => start,
                _ if i == steps => end,
                _ => self
                    .interpolate(first + length * i as f64 / steps as f64, |own| [own.distance, own.control]),
            };
            (0..=steps).map(control)
        };
        self.ranges.iter().flat_map(of_range).collect()
    }

    fn distance(&self, control: f64) -> f64 {
        self.interpolate(control, |probe| [probe.control, probe.distance])
    }

    fn interpolate(&self, x: f64, point: fn(&Probe) -> [f64; 2]) -> f64 {
        let after = self.probes.partition_point(|probe| point(probe)[0] < x).min(self.probes.len() - 1);
        let [[x0, y0], [x1, y1]] = [after.saturating_sub(1), after].map(|i| point(&self.probes[i]));
        if x1 > x0 { y0 + (y1 - y0) * (x - x0) / (x1 - x0) } else { y1 }
    }
}
