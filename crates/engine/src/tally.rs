//! The accumulator of the samples that stop at one size, or of all those of a nested series.

use serde::{Deserialize, Serialize};

use crate::Sampling;
use crate::exact::{Exact, add_each};
use crate::holding::Holding;
use crate::sums::{ItemSums, Shape, Sums};

/// Work item `i` goes to batch `i % BATCHES`.
const BATCHES: usize = 64;

/// A share of the samples, for the jackknife. Both lists are empty until it gets any.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub reached: Vec<u64>,
    /// The sum of each observable at each size.
    pub values: Vec<Exact>,
}

impl Batch {
    fn of(sums: &Sums) -> Self {
        let values = (0..sums.reached.len()).flat_map(|size| sums.at_size(size)).cloned().collect();
        Self { reached: sums.reached.clone(), values }
    }

    fn add(&mut self, other: &Self) {
        if self.reached.is_empty() {
            self.clone_from(other);
        } else {
            add_each(&mut self.reached, &other.reached);
            add_each(&mut self.values, &other.values);
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub sizes: Vec<u64>,
    pub samples_per_item: u64,
    pub cpu_microseconds: u64,
    /// By ascending seed.
    pub holdings: Vec<Holding>,
    pub sums: Sums,
    /// Those of the odd-numbered samples, if the sampling is coupled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub odd_sums: Option<Sums>,
    pub batches: Vec<Batch>,
}

impl Tally {
    pub fn empty(sizes: &[u64], samples_per_item: u64, shape: Shape) -> Self {
        Self {
            sizes: sizes.to_vec(),
            samples_per_item,
            cpu_microseconds: 0,
            holdings: Vec::new(),
            sums: Sums::empty(shape),
            odd_sums: (shape.sampling == Sampling::Coupled).then(|| Sums::empty(shape)),
            batches: vec![Batch::default(); BATCHES],
        }
    }

    /// The largest size, which tells a tally from the others of its series.
    pub fn top(&self) -> u64 {
        self.sizes[self.sizes.len() - 1]
    }

    pub fn holding(&self, seed: u64) -> Option<&Holding> {
        self.holdings.iter().find(|holding| holding.seed == seed)
    }

    pub fn holding_mut(&mut self, seed: u64) -> &mut Holding {
        let at = self.holdings.binary_search_by_key(&seed, |holding| holding.seed).unwrap_or_else(|at| {
            self.holdings.insert(at, Holding::new(seed));
            at
        });
        &mut self.holdings[at]
    }

    pub fn add_item(&mut self, item: u64, sums: &ItemSums) {
        self.add_sums(&sums.all, &sums.odd);
        self.batches[(item % BATCHES as u64) as usize].add(&Batch::of(&sums.all));
    }

    fn add_sums(&mut self, all: &Sums, odd: &Option<Sums>) {
        self.sums.add(all);
        self.odd_sums.iter_mut().zip(odd).for_each(|(ours, theirs)| ours.add(theirs));
    }

    /// Adds a tally of the same kind, with which this one shares no sample.
    pub fn add(&mut self, other: &Self) {
        self.cpu_microseconds = self.cpu_microseconds.saturating_add(other.cpu_microseconds);
        self.add_sums(&other.sums, &other.odd_sums);
        self.batches.iter_mut().zip(&other.batches).for_each(|(ours, theirs)| ours.add(theirs));
        other.holdings.iter().for_each(|theirs| self.holding_mut(theirs.seed).unite(theirs));
    }

    pub fn overlaps(&self, other: &Self) -> bool {
        let overlaps =
            |theirs: &Holding| Some(self.holding(theirs.seed)?.overlaps(theirs, self.samples_per_item));
        other.holdings.iter().any(|theirs| overlaps(theirs) == Some(true))
    }

    pub fn includes(&self, other: &Self) -> bool {
        other.holdings.iter().all(|theirs| {
            self.holding(theirs.seed)
                .unwrap_or(&Holding::new(theirs.seed))
                .includes(theirs, self.samples_per_item)
        })
    }

    /// Whether the parts of a loaded tally fit each other, as all other code takes for granted.
    pub fn is_valid(&self, shape: Shape) -> bool {
        let fits = |batch: &Batch| match batch.reached.len() {
            0 => batch.values.is_empty(),
            sizes => sizes == shape.sizes && batch.values.len() == shape.width(),
        };
        let in_batches = |size| {
            self.batches
                .iter()
                .filter_map(|batch| batch.reached.get(size))
                .copied()
                .fold(0, u64::saturating_add)
        };
        let held = self.holdings.iter().map(|holding| holding.count(self.samples_per_item));
        let halves_fit = match (&self.odd_sums, shape.sampling == Sampling::Coupled) {
            (Some(odd), true) => {
                odd.has_shape(shape)
                    && odd.drawn <= self.sums.drawn
                    && self.sums.reached.last() == Some(&self.sums.drawn)
            }
            (odd, coupled) => odd.is_none() && !coupled,
        };
        self.samples_per_item > 0
            && halves_fit
            && self.sizes.is_sorted_by(|a, b| a < b)
            && self.sums.has_shape(shape)
            && self.sums.reached.is_sorted_by(|a, b| a >= b)
            && self.sums.reached.first().is_some_and(|&most| most <= self.sums.drawn)
            && self.batches.len() == BATCHES
            && self.batches.iter().all(fits)
            && self.sums.reached.iter().copied().eq((0..shape.sizes).map(in_batches))
            && self.holdings.is_sorted_by(|a, b| a.seed < b.seed)
            && self.holdings.iter().all(Holding::is_valid)
            && held.fold(0, u64::saturating_add) == self.sums.drawn
    }
}
