//! What a simulator must provide.

use crate::{Caveat, Parameter, Value};

/// The random numbers of one work item.
pub type Stream = rand_xoshiro::Xoshiro256PlusPlus;

/// How the sizes of a campaign relate to its samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sampling {
    /// Each size draws its own samples.
    Independent,
    /// One sample grows through the sizes in ascending order, and may stop early.
    Nested,
    /// One sample serves a size and all smaller ones of its [chain](Model::chain_of), each with its exact
    /// distribution. A campaign says beforehand how many samples stop at each size.
    ///
    /// The more alike a sample is at its sizes, the better the ratios between their means are known.
    Coupled,
}

/// A simulator. The engine owns its random numbers, statistics, threads and files.
pub trait Model: Sync {
    /// The type of the observables: `u64`, `i64` or `f64`.
    type Value: Value;

    /// Names the series, with every parameter that changes the samples: `"coastline H=0.5"`.
    ///
    /// The name selects the random streams and guards saved runs against unlike samples.
    fn name(&self) -> String;

    /// The names of the observables, in the order that [`Model::sample`] records them.
    fn observables(&self) -> Vec<String>;

    /// The numbers that set this series apart. Series that differ in one get a figure of their exponents
    /// against it.
    fn parameters(&self) -> Vec<Parameter> {
        Vec::new()
    }

    /// What a reader of this series' exponents should know, and the data may not show.
    fn caveats(&self) -> Vec<Caveat> {
        Vec::new()
    }

    /// Whether one sample serves one size or many.
    fn sampling(&self) -> Sampling {
        Sampling::Independent
    }

    /// If the sampling is coupled: a label that is equal for the sizes that one sample can serve together.
    ///
    /// By default all sizes form one chain.
    fn chain_of(&self, _size: u64) -> u64 {
        0
    }

    /// How many samples share one random stream, when `size` is the largest size that they serve.
    ///
    /// A campaign stops only between work items, so one should take well under a second. The number
    /// decides which samples a seed gives, so it must depend on nothing but `size` and the name.
    fn samples_per_item(&self, size: u64) -> u64 {
        ((1 << 20) / size.saturating_mul(size).max(1)).clamp(1, 4096)
    }

    /// Draws `count` samples and pushes each one: in the order drawn if the sampling is coupled, else in any.
    ///
    /// `sizes` ascends, and holds a single size if the sampling is independent. Drawing `a` samples and
    /// then `b` from one stream must give the same samples as drawing `a + b`: extending a run relies on it.
    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<Self::Value>);
}

/// The samples of one work item.
#[derive(Clone, Debug, Default)]
pub struct Samples<V> {
    values: Vec<V>,
    ends: Vec<usize>,
}

impl<V: Copy> Samples<V> {
    /// Records one sample: every observable at the first size, then at the next, as far as it reached.
    ///
    /// A nested sample that reached no size is an empty slice. A coupled one reaches every size.
    #[inline]
    pub fn push(&mut self, sample: &[V]) {
        self.values.extend_from_slice(sample);
        self.ends.push(self.values.len());
    }

    /// The samples, in the order pushed.
    pub fn iter(&self) -> impl Iterator<Item = &[V]> {
        let starts = std::iter::once(0).chain(self.ends.iter().copied());
        starts.zip(&self.ends).map(|(start, &end)| &self.values[start..end])
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(crate) fn values(&self) -> &[V] {
        &self.values
    }

    pub(crate) fn all_have_length(&self, length: usize) -> bool {
        self.ends.iter().zip(1..).fold(0, |misfit, (&end, count)| misfit | (end ^ (count * length))) == 0
    }

    pub(crate) fn clear(&mut self) {
        self.values.clear();
        self.ends.clear();
    }
}
