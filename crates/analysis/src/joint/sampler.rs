//! Waste-free sequential Monte Carlo (Dau and Chopin, arXiv:2011.02328) over a uniform prior in a cube.
//!
//! The likelihood is switched on by stages. Each stage resamples the last one, runs short Markov chains from
//! there, and keeps every state of them. One seeded stream drives it all, so its result is reproducible.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The share of the states that a stage's reweighting leaves effective.
const EFFECTIVE_SHARE: f64 = 0.4;
/// Real data takes 5 to 30 stages.
const MAX_STAGES: usize = 50;
/// The step lengths adapt until about this share of the moves is accepted.
const ACCEPTED_SHARE: f64 = 0.27;

/// The leaps that are tried after each move. Most are refused at no cost.
const LEAPS: usize = 2;

pub(super) type Random = Xoshiro256PlusPlus;

pub(super) trait Likelihood {
    type Fit;

    fn dimensions(&self) -> usize;

    /// The log-likelihood at a point of the unit cube, and the fit there. `near` is the fit at a point nearby.
    /// A log-likelihood under `hopeless` is refused, so it need not be exact.
    fn at(&mut self, point: &[f64], near: Option<&Self::Fit>, hopeless: f64) -> (f64, Self::Fit);

    /// Proposes a leap from `point` to another mode, and gives its Hastings factor. `None` refuses it at once.
    fn leap(&self, _point: &mut [f64], _random: &mut Random) -> Option<f64> {
        None
    }
}

pub(super) struct State<F> {
    /// The logits of a point of the cube, so that a move meets no wall.
    place: DVector<f64>,
    log_likelihood: f64,
    pub fit: F,
}

pub(super) struct Sampler<L: Likelihood> {
    pub likelihood: L,
    random: Random,
    /// The states of each chain of the present stage. A refused move repeats a state.
    pub chains: Vec<Vec<Arc<State<L::Fit>>>>,
    /// The power of the likelihood that the chains sample.
    power: f64,
    pub log_evidence: f64,
    guide: Guide,
    /// The logarithms of the step lengths of the two kinds of move.
    log_steps: [f64; 2],
}

/// What the moves know of the distribution: a sample of it, and a normal distribution fitted to that.
struct Guide {
    places: Vec<DVector<f64>>,
    mean: DVector<f64>,
    factor: DMatrix<f64>,
}

pub(super) fn normal(random: &mut Random) -> f64 {
    random.sample(rand_distr::StandardNormal)
}

impl<L: Likelihood> Sampler<L> {
    /// Goes from the prior to the posterior with `chains` chains of `length` states a stage.
    pub fn run(mut likelihood: L, seed: u64, chains: usize, length: usize) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let dimensions = likelihood.dimensions();
        let mut draw = |_| {
            let place = DVector::from_fn(dimensions, |_, _| logit(random.random()));
            let (log_likelihood, fit) = likelihood.at(&in_cube(&place), None, f64::MIN);
            Arc::new(State { place, log_likelihood, fit })
        };
        let states: Vec<_> = (0..chains * length).map(&mut draw).collect();
        let guide = Guide::new(states.iter().map(|state| state.place.clone()).collect());
        let log_steps = [-0.5, -0.5];
        let mut sampler = Self {
            likelihood,
            random,
            chains: vec![states],
            power: 0.0,
            log_evidence: 0.0,
            guide,
            log_steps,
        };
        for _ in 0..MAX_STAGES {
            sampler.resample(chains);
            sampler.extend(length - 1);
            if sampler.has_arrived() {
                break;
            }
        }
        sampler
    }

    /// Whether the chains sample the posterior itself.
    pub fn has_arrived(&self) -> bool {
        self.power == 1.0
    }

    /// Raises the power as far as the states allow, and starts new chains from among them.
    fn resample(&mut self, chains: usize) {
        let states = std::mem::take(&mut self.chains).concat();
        let best = states.iter().map(|state| state.log_likelihood).fold(f64::MIN, f64::max);
        let weights =
            |rise: f64| states.iter().map(move |state| (rise * (state.log_likelihood - best)).exp());
        let is_gentle = |rise: f64| {
            let (sum, squares) =
                weights(rise).fold((0.0, 0.0), |(sum, squares), w| (sum + w, squares + w * w));
            sum * sum >= EFFECTIVE_SHARE * states.len() as f64 * squares
        };
        let rest = 1.0 - self.power;
        let rises = std::iter::successors(Some(rest), |rise| Some(rise * 0.8));
        let rise = rises.take(150).find(|&rise| is_gentle(rise)).unwrap_or(1e-15 * rest);
        self.power = if rise == rest { 1.0 } else { self.power + rise };

        let mut total = 0.0;
        let cumulative: Vec<f64> = weights(rise).map(|weight| (total += weight, total).1).collect();
        self.log_evidence += rise * best + (total / states.len() as f64).ln();
        let offset: f64 = self.random.random();
        let pick = |index: usize, count: usize| {
            let mark = (index as f64 + offset) / count as f64 * total;
            &states[cumulative.partition_point(|&sum| sum < mark).min(states.len() - 1)]
        };
        self.guide = Guide::new((0..states.len()).map(|i| pick(i, states.len()).place.clone()).collect());
        self.chains = (0..chains).map(|i| vec![pick(i, chains).clone()]).collect();
    }

    /// Fits the moves to the states so far, which a long run has more of than its last stage had.
    pub fn relearn(&mut self) {
        self.guide = Guide::new(self.chains.iter().flatten().map(|state| state.place.clone()).collect());
    }

    /// The state at `place`, if the Metropolis rule accepts it. `log_factor` is the rest of that rule's ratio.
    fn try_move(
        &mut self,
        from: &State<L::Fit>,
        place: DVector<f64>,
        log_factor: f64,
    ) -> Option<Arc<State<L::Fit>>> {
        let least = from.log_likelihood + (self.random.random::<f64>().ln() - log_factor) / self.power;
        let (log_likelihood, fit) = self.likelihood.at(&in_cube(&place), Some(&from.fit), least);
        (log_likelihood > least).then(|| Arc::new(State { place, log_likelihood, fit }))
    }

    fn leap(&mut self, from: Arc<State<L::Fit>>) -> Arc<State<L::Fit>> {
        let mut point = in_cube(&from.place);
        let Some(factor) = self.likelihood.leap(&mut point, &mut self.random) else { return from };
        let place = DVector::from_iterator(point.len(), point.into_iter().map(logit));
        self.try_move(&from, place, factor.ln()).unwrap_or(from)
    }

    /// Adds `steps` states to every chain.
    pub fn extend(&mut self, steps: usize) {
        for _ in 0..steps {
            let mut surplus = [0.0; 2];
            for chain in 0..self.chains.len() {
                let from = self.chains[chain][self.chains[chain].len() - 1].clone();
                let kind = usize::from(self.random.random::<f64>() < 0.5);
                let step = self.log_steps[kind].exp();
                let (place, log_bias) = match kind {
                    0 => self.guide.autoregressive(&from.place, step, &mut self.random),
                    _ => (self.guide.differential(&from.place, step, &mut self.random), 0.0),
                };
                let log_factor = log_bias + log_prior(&place) - log_prior(&from.place);
                let to = self.try_move(&from, place, log_factor);
                surplus[kind] += f64::from(to.is_some()) - ACCEPTED_SHARE;
                let state = (0..LEAPS).fold(to.unwrap_or(from), |state, _| self.leap(state));
                self.chains[chain].push(state);
            }
            for (log_step, surplus) in self.log_steps.iter_mut().zip(surplus) {
                *log_step = (*log_step + surplus / self.chains.len() as f64).clamp(-6.0, 0.0);
            }
        }
    }
}

fn in_cube(place: &DVector<f64>) -> Vec<f64> {
    place.iter().map(|logit| (1.0 + (-logit.clamp(-30.0, 30.0)).exp()).recip()).collect()
}

fn logit(share: f64) -> f64 {
    (share / (1.0 - share)).ln().clamp(-30.0, 30.0)
}

/// The density of the logits of a uniform point.
fn log_prior(place: &DVector<f64>) -> f64 {
    in_cube(place).iter().map(|share| share * (1.0 - share)).product::<f64>().ln()
}

impl Guide {
    fn new(places: Vec<DVector<f64>>) -> Self {
        let (count, dimensions) = (places.len() as f64, places[0].len());
        let mean = places.iter().sum::<DVector<f64>>() / count;
        let mut covariance = DMatrix::identity(dimensions, dimensions) * 1e-8;
        for place in &places {
            let offset = place - &mean;
            covariance.ger(count.recip(), &offset, &offset, 1.0);
        }
        // The states of a stage are few and related, so their covariance is too thin in some directions.
        covariance.set_diagonal(&(covariance.diagonal() * 1.1));
        let factor = covariance.cholesky().map_or(DMatrix::identity(dimensions, dimensions), |c| c.unpack());
        Self { places, mean, factor }
    }

    /// A move that leaves the fitted normal distribution as it is, and the logarithm of its Hastings factor.
    fn autoregressive(&self, from: &DVector<f64>, step: f64, random: &mut Random) -> (DVector<f64>, f64) {
        let mut before = from - &self.mean;
        self.factor.solve_lower_triangular_unchecked_mut(&mut before);
        let after = before.map(|entry| (1.0 - step * step).sqrt() * entry + step * normal(random));
        (&self.mean + &self.factor * &after, (after.norm_squared() - before.norm_squared()) / 2.0)
    }

    /// A move along the difference of two states in a few coordinates, which can cross between modes.
    fn differential(&self, from: &DVector<f64>, step: f64, random: &mut Random) -> DVector<f64> {
        let [a, b] = [(); 2].map(|()| &self.places[random.random_range(0..self.places.len())]);
        let surely = random.random_range(0..from.len());
        let share = if random.random() { 0.15 } else { 0.6 };
        let step = if share < 0.5 { step.sqrt() } else { step };
        DVector::from_fn(from.len(), |j, _| {
            from[j] + if j == surely || random.random::<f64>() < share { step * (a[j] - b[j]) } else { 0.0 }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two narrow peaks, the second with three times the mass of the first, in 2 of 6 dimensions.
    struct Peaks;

    impl Likelihood for Peaks {
        type Fit = f64;

        fn dimensions(&self) -> usize {
            6
        }

        fn at(&mut self, point: &[f64], _: Option<&f64>, _: f64) -> (f64, f64) {
            let peak =
                |x: f64| -((point[0] - x).powi(2) + (point[1] - 0.5).powi(2)) / (2.0 * 0.02f64.powi(2));
            (((peak(0.3).exp() + 3.0 * peak(0.6).exp()).ln()).max(-700.0), point[0])
        }
    }

    #[test]
    fn the_evidence_and_the_weights_of_two_modes_are_right() {
        let runs: Vec<_> = (0..20).map(|seed| Sampler::run(Peaks, seed, 60, 20)).collect();
        let within_4_sigma = |values: Vec<f64>, truth: f64, largest_error: f64| {
            let mean = values.iter().sum::<f64>() / 20.0;
            let error = (values.iter().map(|x| (x - mean).powi(2)).sum::<f64>() / (19.0 * 20.0)).sqrt();
            assert!((mean - truth).abs() < 4.0 * error && error < largest_error, "{mean} ± {error}");
        };
        let evidence = 4.0 * std::f64::consts::TAU * 0.02f64.powi(2);
        within_4_sigma(runs.iter().map(|run| run.log_evidence.exp() / evidence).collect(), 1.0, 0.06);
        let upper =
            |run: &Sampler<Peaks>| run.chains.iter().flatten().filter(|state| state.fit > 0.45).count();
        within_4_sigma(runs.iter().map(|run| upper(run) as f64 / 1200.0).collect(), 0.75, 0.03);
    }
}
