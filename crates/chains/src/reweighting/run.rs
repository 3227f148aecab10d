//! The samples at one value of the control parameter.

use super::{Fault, Potential};
use crate::binning::BinningState;
use crate::estimate::Estimate;
use crate::pool::{Pool, Tally};
use crate::record::{Block, Record};

/// One or more chains at one value of the control parameter.
pub struct Run {
    pub(super) control: f64,
    /// How many samples are worth one independent one, for the slowest combination of the terms.
    pub(super) inefficiency: f64,
    pub(super) pool: Pool,
    record: Record,
}

impl Run {
    /// `None` unless the pool has [kept its samples](crate::Sorter::keep_samples), and they have a covariance.
    pub fn new(control: f64, mut pool: Pool) -> Option<Self> {
        let inefficiency = (2.0 * pool.estimate(Clone::clone)?.slowest_time).max(1.0);
        Some(Self { control, inefficiency, record: pool.record.take()?, pool })
    }

    /// Its value of the control parameter.
    pub fn control(&self) -> f64 {
        self.control
    }

    pub(super) fn samples(&self) -> f64 {
        self.pool.samples() as f64
    }

    pub(super) fn blocks(&self) -> &[Block] {
        &self.record.blocks
    }

    /// How much the potential of each sample grows from one value of the control parameter to another.
    pub(super) fn work(&self, potential: Potential, controls: [f64; 2]) -> Result<Vec<f64>, Fault> {
        let mut work = Vec::with_capacity(self.pool.samples() as usize);
        for block in self.blocks() {
            let [from, to] = controls.map(|control| finite(potential, control, block));
            work.extend(to?.iter().zip(from?).map(|(to, from)| to - from));
        }
        Ok(work)
    }

    /// Bins other functions of the samples, chain by chain, as the terms were. `values` gives each function's values
    /// in the block of that number.
    pub(super) fn estimate(&self, values: impl Fn(usize) -> Vec<Vec<f64>>) -> Option<Estimate> {
        let mut chains: Vec<(BinningState, Tally)> =
            (0..self.record.chains).map(|_| Default::default()).collect();
        let (mut pool, mut sample) = (None, Vec::new());
        for (number, block) in self.blocks().iter().enumerate() {
            let values = values(number);
            for (i, &chain) in block.chains.iter().enumerate() {
                sample.clear();
                sample.extend(values.iter().map(|values| values[i]));
                let pool = pool.get_or_insert_with(|| Pool::new(&sample));
                if self.pool.may_take_turns() {
                    pool.push_in_order(&sample);
                }
                let (state, tally) = &mut chains[chain as usize];
                pool.push(&sample, state, tally);
            }
        }
        let (mut pool, mut joined) = (pool?, BinningState::default());
        for (state, tally) in chains {
            pool.end_chain(tally);
            pool.binning.join(&mut joined, &state);
        }
        pool.origin = self.pool.origin;
        pool.estimate(Clone::clone)
    }
}

/// The potentials of a block. They must be small enough for their differences to be squared.
pub(super) fn finite(potential: Potential, control: f64, block: &Block) -> Result<Vec<f64>, Fault> {
    let values = potential(control, &block.terms);
    let is_finite = values.iter().fold(true, |all, value| all & (value.abs() < 1e100));
    if is_finite { Ok(values) } else { Err(Fault::NotFinite { control }) }
}
