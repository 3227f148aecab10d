//! The spins of the sizes N, N/4, N/16 and so on, from one walk.
//!
//! Watch a simple random walk only when it reaches an even height other than the last one seen, and halve
//! the heights. That is again a simple random walk, with the same valleys and about a quarter of the steps
//! (Knight's embedding). The height is even after every second step, so each pair of equal spins makes one
//! coarser spin, and the other pairs none.
//!
//! A walk that comes out too short, or ends within a word, goes on with fresh spins. No finer size sees those,
//! so it is as if the finest walk had been drawn further. Saved runs depend on the order of these draws.

use rand::Rng;
use scalefit_engine::Stream;

use super::spin_words;

/// For each byte of spins, the coarser spins that it makes and their number.
static COARSER: [(u8, u8); 256] = {
    let mut table = [(0, 0); 256];
    let mut index = 0;
    while index < 4 * 256 {
        let (byte, pair) = (index / 4, index % 4);
        let (spins, count) = table[byte];
        table[byte] = match byte >> (2 * pair) & 0b11 {
            0b00 => (spins, count + 1),
            0b11 => (spins | 1 << count, count + 1),
            _ => (spins, count),
        };
        index += 1;
    }
    table
};

/// Appends the spins of `profiles` profiles to those of each size. The sizes ascend by powers of 4.
pub(super) fn draw_spins(sizes: &[usize], profiles: u64, stream: &mut Stream, spins: &mut [Vec<u64>]) {
    let mut walk = Vec::new();
    for _ in 0..profiles {
        walk.clear();
        let mut size = sizes[sizes.len() - 1];
        walk.resize_with(spin_words(size), || stream.next_u64());
        for (&wanted, spins) in sizes.iter().zip(&mut *spins).rev() {
            while size > wanted {
                size /= 4;
                coarsen(&mut walk, stream);
                walk.resize_with(walk.len().max(spin_words(size)), || stream.next_u64());
            }
            spins.extend_from_slice(&walk[..spin_words(size)]);
        }
    }
}

/// Replaces a walk by the next coarser one, filled up to whole words.
fn coarsen(walk: &mut Vec<u64>, stream: &mut Stream) {
    let (mut words, mut last_word, mut filled) = (0, 0, 0);
    for place in 0..walk.len() {
        let (mut spins, mut count) = (0, 0);
        for byte in walk[place].to_le_bytes() {
            let (more, added) = COARSER[usize::from(byte)];
            spins |= u64::from(more) << count;
            count += u32::from(added);
        }
        last_word |= spins << filled;
        filled += count;
        if filled >= 64 {
            walk[words] = last_word;
            (words, filled) = (words + 1, filled - 64);
            last_word = spins >> (count - filled);
        }
    }
    walk.truncate(words);
    if filled > 0 {
        walk.push(last_word | stream.next_u64() << filled);
    }
}
