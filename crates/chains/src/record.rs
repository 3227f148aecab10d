//! The samples of a pool, kept for reweighting.

/// The samples in a block: few enough for the cache, and a power of two, so that bins never straddle two blocks.
pub(crate) const BLOCK: usize = 512;

/// In the order in which they reached the pool.
#[derive(Default)]
pub(crate) struct Record {
    pub blocks: Vec<Block>,
    pub chains: usize,
}

pub(crate) struct Block {
    /// The values of each term.
    pub terms: Vec<Vec<f64>>,
    /// The chain of each sample.
    pub chains: Vec<u32>,
}

impl Block {
    pub fn len(&self) -> usize {
        self.chains.len()
    }
}

impl Record {
    /// A chain gets its number with its first sample.
    pub fn push(&mut self, sample: &[f64], chain: &mut Option<u32>) {
        if self.blocks.last().is_none_or(|block| block.len() == BLOCK) {
            let terms = sample.iter().map(|_| Vec::with_capacity(BLOCK)).collect();
            self.blocks.push(Block { terms, chains: Vec::with_capacity(BLOCK) });
        }
        let last = self.blocks.len() - 1;
        let block = &mut self.blocks[last];
        block.terms.iter_mut().zip(sample).for_each(|(values, &value)| values.push(value));
        block.chains.push(*chain.get_or_insert_with(|| {
            self.chains += 1;
            self.chains as u32 - 1
        }));
    }
}
