//! What is believed of the corrections and the noise before the data is seen.
//!
//! Correction μ of an observable is a_μ (ξ / N)^ω_μ of its leading term, with a normal amplitude a_μ of scale s.

use rand::RngExt;
use statrs::function::erf::erf_inv;

use super::noise::{LEAST_FLOOR, NoiseGuess};
use super::points::{Points, Spread};
use super::sampler::Random;
use crate::{LogPrefactor, Options};

/// The most corrections in the expansion.
pub(super) const MAX_TERMS: usize = 10;
/// ω_1 is uniform in this range.
pub(super) const FIRST_GAP: [f64; 2] = [0.15, 2.2];
/// ξ / N_min is log-uniform in this range. Tied to the sizes, it has no unit.
const ONSET: [f64; 2] = [1.0 / 16.0, 1.0];
/// The correlation of one correction's amplitudes in two observables. Like observables have like corrections, so
/// their agreement does not show that the corrections are small.
pub(super) const KINSHIP: f64 = 0.3;
/// ln(N_min / N0) is log-uniform in this range.
const LOG_DEPTH: [f64; 2] = [0.5, 10.0];
/// The loadings are the tanh of a uniform number in this range: most observables rise and fall together.
const LOADING: [f64; 2] = [-2.0, 3.5];
/// The relative scatter of exact data is log-uniform up to this.
const MOST_FLOOR: f64 = 0.1;

/// A prior on the corrections.
#[derive(Clone, Copy, Debug)]
pub(super) struct Prior {
    terms: usize,
    /// Each later gap is uniform in this range.
    later_gap: [f64; 2],
    /// The scale s of the first correction is log-uniform in this range.
    first_strength: [f64; 2],
    /// That of the others, unless it is the same.
    later_strength: Option<[f64; 2]>,
}

/// One set of the numbers that are sampled. Given these, the fit is linear.
#[derive(Clone, Debug)]
pub(super) struct Guess {
    /// ω_1 < ω_2 < …
    pub gaps: [f64; MAX_TERMS],
    /// The logarithm of each correction's typical relative size at the largest size.
    pub log_strengths: [f64; MAX_TERMS],
    /// ln(N_max / N0).
    pub log_depth: f64,
    pub noise: NoiseGuess,
}

impl Guess {
    /// ln of the logarithm at ln(N / N_max) = `log`, over that at the largest size.
    pub fn log_log(&self, log: f64) -> f64 {
        (log / self.log_depth).ln_1p()
    }
}

/// Hands out the coordinates of a point of the unit cube as values of the parameters.
struct Coordinates<F>(F);

impl<F: FnMut() -> f64> Coordinates<F> {
    fn uniform(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.0()
    }

    /// The logarithm of a log-uniform number.
    fn log(&mut self, range: [f64; 2]) -> f64 {
        self.uniform(range.map(f64::ln))
    }

    fn normal(&mut self, mean: f64, error: f64) -> f64 {
        if error == 0.0 { mean } else { mean + error * 2f64.sqrt() * erf_inv(2.0 * self.0() - 1.0) }
    }
}

impl Prior {
    /// Corrections well apart, whose common scale the data may show to be small.
    pub const SPARSE: Self =
        Self { terms: 7, later_gap: [0.15, 1.5], first_strength: [0.1, 2.0], later_strength: None };
    /// Corrections close together and strong, so that they may cancel within the sizes given.
    pub const DENSE: Self = Self {
        terms: 8,
        later_gap: [0.1, 0.8],
        first_strength: [0.2, 2.0],
        later_strength: Some([1.0, 3.0]),
    };

    pub fn terms(&self, options: &Options) -> usize {
        self.terms.max(options.corrections.len() + 4)
    }

    /// The range of the gap between a correction and the term above it.
    pub fn step_range(&self, term: usize) -> [f64; 2] {
        if term == 0 { FIRST_GAP } else { self.later_gap }
    }

    /// Slips a new correction in and drops the last, or the reverse, while the others keep their exponents. A faint
    /// term may or may not lie before one that is plain, and no small move leads from one case to the other.
    /// Returns the Hastings factor.
    pub fn leap(&self, options: &Options, point: &mut [f64], random: &mut Random) -> Option<f64> {
        let known = options.corrections.len();
        let free = &mut point[..self.terms(options) - known];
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

    /// Takes as many coordinates from `next` as there are unknowns, and always the same number.
    pub fn guess(&self, points: &Points, options: &Options, next: impl FnMut() -> f64) -> Guess {
        let mut draw = Coordinates(next);
        let (mut gaps, known) = ([0.0; MAX_TERMS], options.corrections.len());
        // The free gaps come first, where `leap` looks for them.
        let steps: [f64; MAX_TERMS] = std::array::from_fn(|term| {
            if (known..self.terms(options)).contains(&term) {
                draw.uniform(self.step_range(term))
            } else {
                0.0
            }
        });
        let log_onset = points.logs[0] + draw.log(ONSET);
        let first_strength = draw.log(self.first_strength);
        let later_strength = self.later_strength.map_or(first_strength, |range| draw.log(range));
        let mut log_strengths = [0.0; MAX_TERMS];
        for term in 0..self.terms(options) {
            gaps[term] = match options.corrections.get(term) {
                Some(known) => draw.normal(known.value, known.error).abs(),
                None => steps[term] + term.checked_sub(1).map_or(0.0, |above| gaps[above]),
            };
            log_strengths[term] =
                gaps[term] * log_onset + if term == 0 { first_strength } else { later_strength };
        }
        let log_depth = match options.log {
            LogPrefactor::None => f64::INFINITY,
            _ => draw.log(LOG_DEPTH).exp() - points.logs[0],
        };
        let [stray, stray_power] = [(); 2].map(|()| draw.uniform([0.0, 1.0]));
        let floor = if points.spread == Spread::Exact {
            draw.log([LEAST_FLOOR, MOST_FLOOR]).exp()
        } else {
            LEAST_FLOOR
        };
        let unknown = if points.lacks_correlations() { points.observables } else { 0 };
        let loadings = (0..unknown).map(|_| draw.uniform(LOADING).tanh()).collect();
        Guess { gaps, log_strengths, log_depth, noise: NoiseGuess { stray, stray_power, floor, loadings } }
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn leaps_leave_the_prior_as_it_is() {
        const TRIALS: u32 = 100_000;
        let mut random = Random::seed_from_u64(1);
        for prior in [Prior::SPARSE, Prior::DENSE] {
            let (mut sums, mut leaps) = ([0.0; 8], 0);
            for _ in 0..TRIALS {
                let mut point: [f64; 8] = std::array::from_fn(|_| random.random());
                for _ in 0..4 {
                    let mut to = point;
                    if prior
                        .leap(&Options::default(), &mut to, &mut random)
                        .is_some_and(|f| random.random::<f64>() < f)
                    {
                        (point, leaps) = (to, leaps + 1);
                    }
                }
                sums.iter_mut().zip(point).for_each(|(sum, share)| *sum += share - 0.5);
            }
            let sigma = (f64::from(TRIALS) / 12.0).sqrt();
            assert!(leaps > TRIALS / 4 && sums.iter().all(|sum| sum.abs() < 4.0 * sigma), "{sums:?}");
        }
    }
}
