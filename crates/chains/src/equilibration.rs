//! Whether the chains of a size begin out of equilibrium.

use nalgebra::DMatrix;

/// The most blocks that a chain is cut into. Their length doubles when they run out.
const BLOCKS: u64 = 64;

/// How far the start must lie from the rest, as a normal deviate. Dozens of such tests are made on one table.
const PLAIN: f64 = 4.8;

/// The sums of the samples by their position in their chains, so that a fault that all chains share adds up.
#[derive(Default)]
pub(crate) struct Profile {
    /// A block holds 2 to this power of positions.
    doublings: u32,
    counts: Vec<f64>,
    /// The sums of the terms, block after block.
    pub sums: Vec<f64>,
}

/// The mean of one observable in a block, and the number of samples there.
type Block = (f64, f64);

impl Profile {
    #[inline]
    pub fn add(&mut self, position: u64, sample: &[f64]) {
        while position >> self.doublings >= BLOCKS {
            self.doublings += 1;
            self.counts = halved(&self.counts, 1);
            self.sums = halved(&self.sums, sample.len());
        }
        let block = (position >> self.doublings) as usize;
        if block == self.counts.len() {
            self.counts.push(0.0);
            self.sums.resize((block + 1) * sample.len(), 0.0);
        }
        self.counts[block] += 1.0;
        for (sum, value) in self.sums[block * sample.len()..].iter_mut().zip(sample) {
            *sum += value;
        }
    }

    pub fn transient(&self, jacobian: &DMatrix<f64>) -> Option<u64> {
        let sums = jacobian * DMatrix::from_column_slice(jacobian.ncols(), self.counts.len(), &self.sums);
        let lengths = sums.row_iter().filter_map(|sums| {
            transient(
                &sums.iter().zip(&self.counts).map(|(sum, &count)| (sum / count, count)).collect::<Vec<_>>(),
            )
        });
        lengths.max().map(|blocks| (blocks as u64) << self.doublings)
    }
}

/// Adds up neighbouring blocks of `width` numbers.
fn halved(blocks: &[f64], width: usize) -> Vec<f64> {
    blocks
        .chunks(2 * width)
        .flat_map(|pair| (0..width).map(move |k| pair.iter().skip(k).step_by(width).sum()))
        .collect()
}

fn pooled(blocks: &[Block]) -> Block {
    let count: f64 = blocks.iter().map(|(_, count)| count).sum();
    (blocks.iter().map(|(mean, count)| mean * count).sum::<f64>() / count, count)
}

/// The number of blocks before equilibrium. The second half sets the level and the noise, as the start cannot
/// have swollen them there.
fn transient(blocks: &[Block]) -> Option<usize> {
    let (early, late) = blocks.split_at(blocks.len() / 2);
    let (level, late_count) = pooled(late);
    let residual = |&(mean, count): &Block| (mean - level) * count.sqrt();
    let squares: f64 = late.iter().map(|block| residual(block).powi(2)).sum();
    if late.len() < 4 || squares == 0.0 {
        return None;
    }
    let memory = late.windows(2).map(|pair| residual(&pair[0]) * residual(&pair[1])).sum::<f64>() / squares;
    // So few blocks show less memory than they have.
    let memory = (memory + (1.0 + 4.0 * memory) / late.len() as f64).clamp(0.0, 0.9);
    let inefficiency = (1.0 + memory) / (1.0 - memory);
    let variance = squares / (late.len() - 1) as f64;
    // Close to the square of Student's t that is as rare as the normal deviate.
    let freedom = (late.len() - 1) as f64 * (1.0 - memory * memory) / (1.0 + memory * memory);
    let critical = freedom * (PLAIN * PLAIN / freedom).exp_m1();

    let total = pooled(blocks).1;
    let is_off = |length: usize| {
        let (mean, count) = pooled(&early[..length]);
        let noise = variance * (inefficiency.min(length as f64) / count + inefficiency / late_count);
        // A start that moves the mean by under half its error does no harm.
        let matters = ((mean - level) * count / total).powi(2) > 0.25 * variance * inefficiency / total;
        matters && (mean - level).powi(2) > critical * noise
    };
    // A lone outlier is no transient: that lies to one side from the very first block on.
    let side = residual(&early[0]).signum();
    let visible = early.iter().take_while(|block| side * residual(block) > variance.sqrt()).count();
    // The decay goes on below the noise, for about as long again.
    (1..=visible).any(is_off).then_some(2 * visible)
}
