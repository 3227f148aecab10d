//! Waste-free sequential Monte Carlo (Dau and Chopin, arXiv:2011.02328) over a uniform prior in a cube.
//!
//! The likelihood is switched on by stages. Each stage resamples the last one, runs short Markov chains from
//! there, and keeps every state of them. One seeded stream drives it all, so its result is reproducible.

mod cube;
mod proposal;

use std::sync::Arc;

use rand::{RngExt, SeedableRng};

pub(crate) use self::cube::{Coordinates, Random, normal};
use self::cube::{from_logits, logit};
use self::proposal::Proposal;

/// The share of the states that a stage's reweighting leaves effective.
const EFFECTIVE_SHARE: f64 = 0.4;
/// Real data takes 5 to 30 stages.
const MAX_STAGES: usize = 50;
/// The step lengths adapt until about this share of the moves is accepted.
const ACCEPTED_SHARE: f64 = 0.27;
/// The jumps that are tried after each move. Most are refused at no cost.
const JUMPS: usize = 1;

pub(crate) trait Likelihood {
    /// What is kept of a point besides its likelihood.
    type State;

    fn dimensions(&self) -> usize;

    /// The log-likelihood at a point of the unit cube, and its state, if it exceeds `threshold`. A point that is
    /// sure to fall short need not be worked out. `near` is the state of a point nearby.
    fn above(
        &mut self,
        threshold: f64,
        point: &[f64],
        near: Option<&Self::State>,
    ) -> Option<(f64, Self::State)>;

    /// Proposes a jump from `point` to another mode, and gives its Hastings factor. `None` refuses it at once.
    fn jump(&self, _point: &mut [f64], _random: &mut Random) -> Option<f64> {
        None
    }
}

pub(crate) struct Particle<S> {
    /// The logits of a point of the cube, so that a move meets no wall.
    logits: Vec<f64>,
    /// Their density under the prior.
    log_prior: f64,
    log_likelihood: f64,
    pub state: S,
}

/// The particles of a Markov chain. A refused move repeats one.
pub(crate) type Chain<S> = Vec<Arc<Particle<S>>>;

pub(crate) struct Sampler<L: Likelihood> {
    pub likelihood: L,
    random: Random,
    /// The chains of the present stage.
    pub chains: Vec<Chain<L::State>>,
    /// The power of the likelihood that the chains sample.
    inverse_temperature: f64,
    pub log_evidence: f64,
    proposal: Proposal,
    /// The logarithms of the step lengths of the two kinds of move.
    log_steps: [f64; 2],
    /// The point that is being tried, as logits and in the cube.
    logits: Vec<f64>,
    point: Vec<f64>,
}

impl<L: Likelihood> Sampler<L> {
    /// Goes from the prior to the posterior with `chains` chains of `length` states a stage.
    pub fn run(mut likelihood: L, seed: u64, chains: usize, length: usize) -> Self {
        let mut random = Random::seed_from_u64(seed);
        let mut point = vec![0.0; likelihood.dimensions()];
        let mut draw = |_| {
            let logits: Vec<f64> = point.iter().map(|_| logit(random.random())).collect();
            let log_prior = from_logits(&logits, &mut point);
            let (log_likelihood, state) = likelihood.above(f64::MIN, &point, None)?;
            Some(Arc::new(Particle { logits, log_prior, log_likelihood, state }))
        };
        let mut sampler = Self {
            chains: vec![(0..chains * length).filter_map(&mut draw).collect()],
            likelihood,
            random,
            inverse_temperature: 0.0,
            log_evidence: 0.0,
            proposal: Proposal::default(),
            log_steps: [-0.5; 2],
            logits: point.clone(),
            point,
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
        self.inverse_temperature == 1.0
    }

    /// Cools as far as the particles allow, and starts new chains from among them.
    fn resample(&mut self, chains: usize) {
        let particles = std::mem::take(&mut self.chains).concat();
        let best = particles.iter().map(|particle| particle.log_likelihood).fold(f64::MIN, f64::max);
        let weights = |step: f64| {
            let mut weights: Vec<f64> =
                particles.iter().map(|own| step * (own.log_likelihood - best)).collect();
            crate::numerics::exp_in_place(&mut weights);
            weights
        };
        let is_gentle = |step: f64| {
            let (sum, squares) =
                weights(step).iter().fold((0.0, 0.0), |(sum, squares), w| (sum + w, squares + w * w));
            sum * sum >= EFFECTIVE_SHARE * particles.len() as f64 * squares
        };
        let rest = 1.0 - self.inverse_temperature;
        let steps: Vec<f64> = std::iter::successors(Some(rest), |step| Some(step * 0.8)).take(150).collect();
        let step =
            steps.get(steps.partition_point(|&step| !is_gentle(step))).copied().unwrap_or(1e-15 * rest);
        self.inverse_temperature = if step == rest { 1.0 } else { self.inverse_temperature + step };

        let mut total = 0.0;
        let cumulative: Vec<f64> =
            weights(step).into_iter().map(|weight| (total += weight, total).1).collect();
        self.log_evidence += step * best + (total / particles.len() as f64).ln();
        let offset: f64 = self.random.random();
        let pick = |index: usize, count: usize| {
            let mark = (index as f64 + offset) / count as f64 * total;
            &particles[cumulative.partition_point(|&sum| sum < mark).min(particles.len() - 1)]
        };
        self.proposal = Proposal::new((0..particles.len()).map(|i| &pick(i, particles.len()).logits[..]));
        self.chains = (0..chains).map(|i| vec![pick(i, chains).clone()]).collect();
    }

    /// Fits the moves to the particles so far, which a long run has more of than its last stage had.
    pub fn adapt(&mut self) {
        self.proposal = Proposal::new(self.chains.iter().flatten().map(|particle| &particle.logits[..]));
    }

    /// The particle at `self.logits`, if the Metropolis rule accepts it. `log_factor` gives the rest of that rule's
    /// ratio, from the logarithm of the ratio of the priors.
    fn try_move(
        &mut self,
        from: &Particle<L::State>,
        log_factor: impl Fn(f64) -> f64,
    ) -> Option<Arc<Particle<L::State>>> {
        let log_prior = from_logits(&self.logits, &mut self.point);
        let allowance = self.random.random::<f64>().ln() - log_factor(log_prior - from.log_prior);
        let threshold = from.log_likelihood + allowance / self.inverse_temperature;
        let (log_likelihood, state) = self.likelihood.above(threshold, &self.point, Some(&from.state))?;
        Some(Arc::new(Particle { logits: self.logits.clone(), log_prior, log_likelihood, state }))
    }

    fn jump(&mut self, from: Arc<Particle<L::State>>) -> Arc<Particle<L::State>> {
        cube::to_point(&from.logits, &mut self.point);
        let Some(factor) = self.likelihood.jump(&mut self.point, &mut self.random) else { return from };
        self.logits.iter_mut().zip(&self.point).for_each(|(to, &share)| *to = logit(share));
        self.try_move(&from, |_| factor.ln()).unwrap_or(from)
    }

    /// Adds `steps` particles to every chain.
    pub fn extend(&mut self, steps: usize) {
        for _ in 0..steps {
            let (mut surplus, lengths) = ([0.0; 2], self.log_steps.map(f64::exp));
            for chain in 0..self.chains.len() {
                let from = self.chains[chain][self.chains[chain].len() - 1].clone();
                let kind = usize::from(self.random.random::<f64>() < 0.5);
                let propose = [Proposal::autoregressive, Proposal::differential][kind];
                self.logits.copy_from_slice(&from.logits);
                let log_hastings =
                    propose(&mut self.proposal, &mut self.logits, lengths[kind], &mut self.random);
                let to = self.try_move(&from, |log_priors| log_hastings + log_priors);
                surplus[kind] += f64::from(to.is_some()) - ACCEPTED_SHARE;
                let particle = (0..JUMPS).fold(to.unwrap_or(from), |particle, _| self.jump(particle));
                self.chains[chain].push(particle);
            }
            for (log_step, surplus) in self.log_steps.iter_mut().zip(surplus) {
                *log_step = (*log_step + surplus / self.chains.len() as f64).clamp(-6.0, 0.0);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Two narrow peaks, the second with three times the mass of the first, in 2 of 6 dimensions.
    struct Peaks;

    impl Likelihood for Peaks {
        type State = f64;

        fn dimensions(&self) -> usize {
            6
        }

        fn above(&mut self, threshold: f64, point: &[f64], _: Option<&f64>) -> Option<(f64, f64)> {
            let peak =
                |x: f64| -((point[0] - x).powi(2) + (point[1] - 0.5).powi(2)) / (2.0 * 0.02f64.powi(2));
            let height = (peak(0.3).exp() + 3.0 * peak(0.6).exp()).ln().max(-700.0);
            (height > threshold).then_some((height, point[0]))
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
        let upper = |run: &Sampler<Peaks>| run.chains.iter().flatten().filter(|own| own.state > 0.45).count();
        within_4_sigma(runs.iter().map(|run| upper(run) as f64 / 1200.0).collect(), 0.75, 0.03);
    }
}
