//! Draws of all the estimates of a series together.

use rand::{RngExt, SeedableRng};

/// Draws from the posterior, of equal weight and in no order. Entry i of every list is of one draw, also across the
/// series of one fit. Each list has the median and the 95% interval of its estimate.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Draws {
    /// `[rank][draw]`, for every exponent that is listed.
    pub exponents: Vec<Vec<f64>>,
    /// ω_1.
    pub first_omega: Vec<f64>,
    /// `[observable][draw]`, if there are constants.
    pub constants: Vec<Vec<f64>>,
    /// Empty without a logarithm.
    pub log_power: Vec<f64>,
}

/// The lower end, the median and the upper end of an estimate.
pub(crate) type Quantiles = [f64; 3];

pub(crate) fn quantiles(draws: &[f64]) -> Quantiles {
    let mut sorted = draws.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    [0.025, 0.5, 0.975]
        .map(|share| sorted.get((share * sorted.len() as f64) as usize).copied().unwrap_or(0.0))
}

impl Draws {
    pub(crate) const COUNT: usize = 4000;

    pub(crate) fn empty(exponents: usize, constants: usize) -> Self {
        Self {
            exponents: vec![Vec::new(); exponents],
            constants: vec![Vec::new(); constants],
            ..Self::default()
        }
    }

    /// Adds a draw. One that says nothing of some corrections, as their `omegas` are missing, must come last.
    pub(crate) fn push(
        &mut self,
        leading: f64,
        omegas: &[f64],
        constants: impl Iterator<Item = f64>,
        log_power: f64,
    ) {
        let exponents = [0.0].iter().chain(omegas).map(|omega| leading - omega);
        self.exponents.iter_mut().zip(exponents).for_each(|(list, exponent)| list.push(exponent));
        self.first_omega.extend(omegas.first());
        self.constants.iter_mut().zip(constants).for_each(|(list, constant)| list.push(constant));
        self.log_power.push(log_power);
    }

    /// Keeps the lists of these estimates, stretches each to its quantiles, and shuffles them all alike.
    pub(crate) fn finish(
        &mut self,
        exponents: &[Quantiles],
        first_omega: Quantiles,
        constants: &[Quantiles],
        log_power: Option<Quantiles>,
    ) {
        self.exponents.truncate(exponents.len());
        self.log_power.retain(|_| log_power.is_some());
        let lists = self.exponents.iter_mut().chain([&mut self.first_omega]).chain(&mut self.constants);
        let estimates = exponents.iter().chain([&first_omega]).chain(constants).chain(&log_power);
        for (list, &[low, value, high]) in lists.chain([&mut self.log_power]).zip(estimates) {
            let [from, centre, to] = quantiles(list);
            let stretched = |&draw: &f64| {
                let factor = if draw < centre {
                    (value - low) / (centre - from)
                } else {
                    (high - value) / (to - centre)
                };
                Some(value + factor * (draw - centre)).filter(|draw| draw.is_finite()).unwrap_or(value)
            };
            // A short list is filled up from its start.
            *list = list
                .iter()
                .cycle()
                .map(stretched)
                .chain(std::iter::repeat(value))
                .take(Self::COUNT)
                .collect();
            let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(0);
            (1..Self::COUNT).for_each(|last| list.swap(last, random.random_range(0..=last)));
        }
    }
}
