//! What is believed of the corrections and the noise before the data is seen.
//!
//! Correction μ of an observable is a_μ (ξ / N)^ω_μ of its leading term, with a normal amplitude a_μ of scale s.

use std::f64::consts::LN_2;

use rand::RngExt;

use super::formula::Formula;
use super::noise::NoiseParameters;
use super::points::Points;
use crate::LogPrefactor;
use crate::smc::{Coordinates, Random};

/// A correction is fast if its exponent exceeds this.
pub(super) const FAST: f64 = 0.7;
/// The most terms beside the leading one: ten corrections and four that grow.
pub(super) const MAX_TERMS: usize = 14;
/// The correlation of one correction's amplitudes in two observables. Like observables have like corrections, so
/// their agreement does not show that the corrections are small.
pub(super) const AMPLITUDE_CORRELATION: f64 = 0.3;
/// ln(N_min / N0) is log-uniform in this range.
const LOG_DEPTH: [f64; 2] = [0.5, 10.0];
/// A function of b (N / N_max)^y has its first two orders, as large as an exponential's. Unless y is known, it is
/// uniform in this range.
const GROWTH_POWER: [f64; 2] = [0.5, 2.0];
/// The scale of b is log-uniform in this range. The evidence favours the smallest scale that it is offered: a rival
/// with a lower end would fit any data as well as no term does, and a slight offset would go unpaid.
const GROWTH_STRENGTH: [f64; 2] = [0.1, 1.0];

/// A prior on the corrections.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prior {
    pub terms: usize,
    /// Whether its corrections stand for those that the data does not show.
    pub is_slow: bool,
    /// ω_1 is uniform in this range.
    pub first_omega: [f64; 2],
    /// ξ / N_min is log-uniform in this range. Tied to the sizes, it has no unit.
    pub onset: [f64; 2],
    /// Each later step ω_μ − ω_(μ−1) is uniform in this range.
    pub later_step: [f64; 2],
    /// The scale s of the first correction is log-uniform in this range.
    pub first_strength: [f64; 2],
    /// That of the others, unless it is the same.
    pub later_strength: Option<[f64; 2]>,
}

/// One set of the numbers that are sampled. Given these, the fit is linear.
#[derive(Clone, Debug)]
pub(super) struct Hyperparameters {
    /// ω_1 < ω_2 < …, and then −y and −2y for each function that grows.
    pub omegas: [f64; MAX_TERMS],
    /// The logarithm of each correction's typical relative size at the largest size.
    pub log_strengths: [f64; MAX_TERMS],
    /// ln(N_max / N0).
    pub log_depth: f64,
    pub noise: NoiseParameters,
}

impl Hyperparameters {
    /// ln of the logarithm at ln(N / N_max) = `log`, over that at the largest size.
    pub fn log_log(&self, log: f64) -> f64 {
        (log / self.log_depth).ln_1p()
    }
}

impl Prior {
    /// Corrections well apart, whose common scale the data may show to be small.
    pub const SPARSE: Self = Self {
        terms: 7,
        is_slow: false,
        first_omega: [0.15, 2.2],
        onset: [1.0 / 16.0, 1.0],
        later_step: [0.15, 1.5],
        first_strength: [0.1, 2.0],
        later_strength: None,
    };
    /// Corrections close together and strong, so that they may cancel within the sizes given.
    pub const DENSE: Self = Self {
        terms: 8,
        later_step: [0.1, 0.8],
        first_strength: [0.2, 2.0],
        later_strength: Some([1.0, 3.0]),
        ..Self::SPARSE
    };
    /// Slow corrections that are still large at the smallest size. They can hold the local slope still, away from α1.
    pub const SLOW: Self = Self {
        terms: 6,
        first_omega: [0.2, 0.4],
        onset: [0.5, 1.0],
        later_step: [0.1, 0.4],
        first_strength: [0.25, 0.6],
        is_slow: true,
        later_strength: None,
    };

    /// The same with ω_1 above `least`. A range that this would leave too short moves up.
    pub fn above(self, least: Option<f64>) -> Self {
        let [low, high] = self.first_omega;
        let least = least.unwrap_or(low).max(low);
        Self { first_omega: [least, high.max(least + (high - low).min(1.0))], ..self }
    }

    pub fn terms(&self, formula: &Formula) -> usize {
        self.terms.max(formula.corrections.len() + 4)
    }

    /// The range of the step from the term above a correction down to it.
    pub fn step_range(&self, term: usize) -> [f64; 2] {
        if term == 0 { self.first_omega } else { self.later_step }
    }

    /// Slips a new correction in and drops the last, or the reverse, while the others keep their exponents. A faint
    /// term may or may not lie before one that is plain, and no small move leads from one case to the other.
    /// Returns the Hastings factor.
    pub fn birth_or_death(&self, formula: &Formula, point: &mut [f64], random: &mut Random) -> Option<f64> {
        let known = formula.corrections.len();
        let free = &mut point[..self.terms(formula) - known];
        // The first corrections matter most.
        let place = (3.0 * random.random::<f64>().powi(2)) as usize;
        let [own, next] = [0, 1].map(|later| self.step_range(known + place + later));
        let step = |[low, high]: [f64; 2], share: f64| low + (high - low) * share;
        let share = |[low, high]: [f64; 2], step: f64| {
            (low..high).contains(&step).then(|| (step - low) / (high - low))
        };
        let stretch = (own[1] - own[0]) / (next[1] - next[0]);
        let fresh = random.random();
        if random.random() {
            let rest = share(next, step(own, free[place]) - step(own, fresh))?;
            free[place..].rotate_right(1);
            (free[place], free[place + 1]) = (fresh, rest);
            Some(stretch)
        } else {
            let joined = share(own, step(own, free[place]) + step(next, free[place + 1]))?;
            (free[place], free[place + 1]) = (fresh, joined);
            free[place..].rotate_left(1);
            Some(stretch.recip())
        }
    }

    /// `first` belongs to another observable of the same points, which has the same noise, and maybe the same ω.
    pub fn draw(
        &self,
        points: &Points,
        formula: &Formula,
        draw: &mut Coordinates,
        first: Option<&Hyperparameters>,
    ) -> Hyperparameters {
        let common = first.filter(|_| !formula.has_own_corrections);
        let (mut omegas, known) = ([0.0; MAX_TERMS], formula.corrections.len());
        // The free steps come first, where `birth_or_death` looks for them.
        let steps: [f64; MAX_TERMS] = std::array::from_fn(|term| {
            if common.is_none() && (known..self.terms(formula)).contains(&term) {
                draw.uniform(self.step_range(term))
            } else {
                0.0
            }
        });
        let log_onset = points.logs[0] + draw.log(self.onset);
        let first_strength = draw.log(self.first_strength);
        let later_strength = self.later_strength.map_or(first_strength, |range| draw.log(range));
        let mut log_strengths = [0.0; MAX_TERMS];
        for term in 0..self.terms(formula) {
            omegas[term] = match (common, formula.corrections.get(term)) {
                (Some(common), _) => common.omegas[term],
                (_, Some(known)) => draw.normal(known.value, known.error).abs(),
                _ => steps[term] + term.checked_sub(1).map_or(0.0, |above| omegas[above]),
            };
            log_strengths[term] =
                omegas[term] * log_onset + if term == 0 { first_strength } else { later_strength };
        }
        let mut next = self.terms(formula);
        let mut grow = |power: f64, log_strength: f64| {
            omegas[next..][..2].copy_from_slice(&[-power, -2.0 * power]);
            log_strengths[next..][..2].copy_from_slice(&[log_strength, 2.0 * log_strength - LN_2]);
            next += 2;
        };
        if let Some(power) = formula.off_critical {
            grow(power, draw.log(GROWTH_STRENGTH));
        }
        if formula.has_growing_term {
            grow(draw.uniform(GROWTH_POWER), draw.log(GROWTH_STRENGTH));
        }
        let log_depth = match formula.log {
            LogPrefactor::None => f64::INFINITY,
            _ => draw.log(LOG_DEPTH).exp() - points.logs[0],
        };
        let noise = first.map_or_else(|| NoiseParameters::draw(points, draw), |first| first.noise.clone());
        Hyperparameters { omegas, log_strengths, log_depth, noise }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn births_and_deaths_leave_the_prior_as_it_is() {
        const TRIALS: u32 = 40_000;
        let mut random = Random::seed_from_u64(1);
        for prior in [Prior::SPARSE, Prior::DENSE, Prior::SLOW] {
            let (mut sums, mut jumps) = ([0.0; 8], 0);
            for _ in 0..TRIALS {
                let mut point: [f64; 8] = std::array::from_fn(|_| random.random());
                for _ in 0..12 {
                    let mut to = point;
                    if prior
                        .birth_or_death(&Formula::default(), &mut to, &mut random)
                        .is_some_and(|f| random.random::<f64>() < f)
                    {
                        (point, jumps) = (to, jumps + 1);
                    }
                }
                sums.iter_mut().zip(point).for_each(|(sum, share)| *sum += share - 0.5);
            }
            let sigma = (f64::from(TRIALS) / 12.0).sqrt();
            assert!(jumps > TRIALS / 4 && sums.iter().all(|sum| sum.abs() < 4.0 * sigma), "{sums:?}");
        }
    }
}
