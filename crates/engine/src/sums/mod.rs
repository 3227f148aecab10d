//! The exact sums of a set of samples, and the choice of the fastest way to form them.

mod blocked;
mod columns;
mod narrow;
mod plain;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::exact::{Exact, add_each};
use crate::{Samples, Sampling, Value};

/// What one sample may hold. Value `size * observables + k` is observable `k` at that size.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub sizes: usize,
    pub observables: usize,
    pub sampling: Sampling,
}

impl Shape {
    pub fn width(self) -> usize {
        self.sizes * self.observables
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Sums {
    pub drawn: u64,
    /// How many samples reached each size.
    pub reached: Vec<u64>,
    /// For each size: the sum of every value up to that size, over the samples that reached it.
    pub values: Vec<Vec<Exact>>,
    /// The sums of products of two values, over the samples that have both: a lower triangle, by rows.
    pub products: Vec<Exact>,
}

/// What one work item adds to a tally.
pub(crate) struct ItemSums {
    pub all: Sums,
    /// Those of the odd-numbered samples, if the sampling is coupled.
    pub odd: Option<Sums>,
}

impl ItemSums {
    /// `first` is the number of the first sample.
    pub fn of<V: Value>(samples: &Samples<V>, shape: Shape, first: u64) -> Result<Self, String> {
        let all = Sums::of(samples, shape)?;
        let odd = (shape.sampling == Sampling::Coupled).then(|| {
            let mut odd = Samples::default();
            samples
                .iter()
                .skip(usize::from(first.is_multiple_of(2)))
                .step_by(2)
                .for_each(|sample| odd.push(sample));
            Sums::of(&odd, shape)
        });
        Ok(Self { all, odd: odd.transpose()? })
    }
}

/// Where row `row` of a lower triangle starts.
pub(crate) fn triangle(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Sums {
    pub fn empty(shape: Shape) -> Self {
        Self {
            drawn: 0,
            reached: vec![0; shape.sizes],
            values: (1..=shape.sizes)
                .map(|reach| vec![Exact::default(); reach * shape.observables])
                .collect(),
            products: vec![Exact::default(); triangle(shape.width())],
        }
    }

    /// Sums `samples`, or says how they break the model's contract.
    pub fn of<V: Value>(samples: &Samples<V>, shape: Shape) -> Result<Self, String> {
        if !samples.values().iter().all(V::is_finite) {
            return Err("pushed NaN or an infinity. Every observable must be finite".into());
        }
        let bits = magnitude_bits(samples);
        let mut sums = Self::empty(shape);
        sums.drawn = samples.len() as u64;
        if shape.sizes == 1 && samples.all_have_length(shape.width()) && narrow::add(&mut sums, samples, bits)
        {
            return Ok(sums);
        }
        let groups = group_by_reach(samples, shape)?;
        if V::INTEGER && bits <= blocked::MAX_BITS {
            blocked::add(&mut sums, &groups, bits, fearless_simd::Level::new());
        } else if bits <= columns::MAX_BITS {
            columns::add(&mut sums, &groups);
        } else {
            plain::add(&mut sums, &groups);
        }
        Ok(sums)
    }

    pub fn add(&mut self, other: &Self) {
        self.drawn += other.drawn;
        add_each(&mut self.reached, &other.reached);
        self.values.iter_mut().zip(&other.values).for_each(|(ours, theirs)| add_each(ours, theirs));
        add_each(&mut self.products, &other.products);
    }

    /// The sum of each observable at one size.
    pub fn at_size(&self, size: usize) -> &[Exact] {
        &self.values[size][size * self.values[0].len()..]
    }

    pub fn has_shape(&self, shape: Shape) -> bool {
        self.reached.len() == shape.sizes
            && self.values.iter().map(Vec::len).eq((1..=shape.sizes).map(|reach| reach * shape.observables))
            && self.products.len() == triangle(shape.width())
    }

    /// Turns counts and values of the samples that ended at each size into those of all that reached it.
    fn include_longer_samples(&mut self) {
        for size in (1..self.reached.len()).rev() {
            self.reached[size - 1] += self.reached[size];
            let (smaller, larger) = self.values.split_at_mut(size);
            add_each(&mut smaller[size - 1], &larger[0]);
        }
    }
}

/// Every mantissa is below two to this power.
fn magnitude_bits<V: Value>(samples: &Samples<V>) -> u32 {
    u64::BITS - samples.values().iter().fold(0, |bits, value| bits | value.magnitude()).leading_zeros()
}

/// For each size, the samples that ended there.
type Groups<'a, V> = [Vec<&'a [V]>];

fn group_by_reach<V: Value>(samples: &Samples<V>, shape: Shape) -> Result<Vec<Vec<&[V]>>, String> {
    let mut groups = vec![Vec::new(); shape.sizes];
    for sample in samples.iter().filter(|sample| !sample.is_empty() || shape.sampling != Sampling::Nested) {
        let (reach, spare) = (sample.len() / shape.observables, sample.len() % shape.observables);
        if shape.sampling == Sampling::Coupled && sample.len() != shape.width() {
            return Err(format!(
                "pushed a sample of {} values. A coupled sample has its {} observables at each of these {} sizes",
                sample.len(),
                shape.observables,
                shape.sizes
            ));
        }
        if spare != 0 || !(1..=shape.sizes).contains(&reach) {
            return Err(format!(
                "pushed a sample of {} values. Push its {} observables once for each size reached, of {}",
                sample.len(),
                shape.observables,
                shape.sizes
            ));
        }
        groups[reach - 1].push(sample);
    }
    Ok(groups)
}
