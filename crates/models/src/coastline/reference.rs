//! The coastline as defined, cell by cell: the twin that the fast path is tested against.

use rand::Rng;
use scalefit_engine::Stream;

use super::aim::FRACTION_BITS;
use super::spin_words;

/// Appends the spins of `profiles` profiles to those of each size. The sizes ascend by powers of 4.
pub(super) fn draw_coupled_spins(
    sizes: &[usize],
    profiles: u64,
    stream: &mut Stream,
    spins: &mut [Vec<u64>],
) {
    for _ in 0..profiles {
        let (mut size, mut ups) = (sizes[sizes.len() - 1], Vec::new());
        while size >= sizes[0] {
            // The walk goes on, with the low bits of fresh words, until it fills whole words and is long enough.
            while ups.len() % 64 != 0 || ups.len() < size - 1 {
                let word = stream.next_u64();
                ups.extend((0..64 - ups.len() % 64).map(|bit| word >> bit & 1 == 1));
            }
            if let Some(level) = sizes.iter().position(|&wanted| wanted == size) {
                let word = |ups: &[bool]| ups.iter().rev().fold(0, |word, &up| word << 1 | u64::from(up));
                spins[level].extend(ups.chunks(64).take(spin_words(size)).map(word));
            }
            (size, ups) = (size / 4, embedded_walk(&ups));
        }
    }
}

/// The steps of a walk that is watched only when it reaches an even height other than the last one seen.
fn embedded_walk(ups: &[bool]) -> Vec<bool> {
    let (mut height, mut last_seen, mut seen) = (0, 0, Vec::new());
    for &up in ups {
        height += if up { 1 } else { -1 };
        if height % 2 == 0 && height != last_seen {
            seen.push(height > last_seen);
            last_seen = height;
        }
    }
    seen
}

/// The profile that follows the aim function F(j) = Σ_{i<j} s_i kernel[j − i − 1].
pub(super) fn profile(kernel: &[i64], spins: &[u64]) -> Vec<i32> {
    let spins: Vec<i64> =
        (0..kernel.len()).map(|i| if spins[i / 64] >> (i % 64) & 1 == 1 { 1 } else { -1 }).collect();
    let mut heights = vec![0];
    for j in 1..=kernel.len() {
        let aim: i64 = spins[..j].iter().rev().zip(kernel).map(|(spin, weight)| spin * weight).sum();
        let last = heights[j - 1];
        heights.push(if aim > i64::from(last) << FRACTION_BITS { last + 1 } else { last - 1 });
    }
    heights
}

/// What a cell is at the critical level.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// Above the water.
    Land,
    /// At or below the water level, but cut off from the source.
    Lake,
    /// Connected to the source.
    Ocean,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    Unseen,
    Shore,
    Ocean,
}

/// One surface, flooded to the level at which the ocean first touches two opposite sides.
#[derive(Clone, Debug)]
pub struct Flood {
    f: Vec<i32>,
    g: Vec<i32>,
    source: (usize, usize),
    level: i32,
    marks: Vec<Mark>,
    lengths: [u64; 3],
}

impl Flood {
    pub(super) fn new(f: Vec<i32>, g: Vec<i32>) -> Self {
        let size = f.len();
        let rim = (0..size).flat_map(|i| [(i, 0), (i, size - 1), (0, i), (size - 1, i)]);
        let source = rim.min_by_key(|&(x, y)| (f[x] - g[y], y, x)).expect("a square has a rim");
        let level = f[source.0] - g[source.1];
        let mut flood = Self { f, g, source, level, marks: vec![Mark::Unseen; size * size], lengths: [0; 3] };
        flood.raise_until_spanning();
        flood
    }

    /// The side of the square, in cells.
    pub fn size(&self) -> usize {
        self.f.len()
    }

    /// The cell (x, y) at which the water enters: the lowest on the rim.
    pub fn source(&self) -> (usize, usize) {
        self.source
    }

    /// The critical level.
    pub fn level(&self) -> i32 {
        self.level
    }

    /// ψ(x, y) = f(x) − g(y).
    pub fn height(&self, x: usize, y: usize) -> i32 {
        self.f[x] - self.g[y]
    }

    /// What the cell (x, y) is at the critical level.
    pub fn cell(&self, x: usize, y: usize) -> Cell {
        match self.marks[y * self.size() + x] {
            Mark::Ocean => Cell::Ocean,
            _ if self.height(x, y) <= self.level => Cell::Lake,
            _ => Cell::Land,
        }
    }

    /// L1, L2 and L3.
    pub fn lengths(&self) -> [u64; 3] {
        self.lengths
    }

    fn raise_until_spanning(&mut self) {
        let last = self.size() - 1;
        let mut touched = [false; 4];
        let mut rising = vec![self.source];
        let mut edges_below = 0;
        loop {
            // Neighbours differ in height by 1, so the next level drowns the whole shore.
            let mut shore = Vec::new();
            let (mut edges, mut wet_cells) = (0, 0);
            rising.iter().for_each(|&cell| *self.mark(cell) = Mark::Ocean);
            while let Some((x, y)) = rising.pop() {
                for (side, here) in touched.iter_mut().zip([x == 0, x == last, y == 0, y == last]) {
                    *side |= here;
                }
                let dry_neighbours = self.spread_from((x, y), &mut rising, &mut shore);
                edges += dry_neighbours;
                wet_cells += u64::from(dry_neighbours > 0);
            }
            if touched[0] && touched[1] || touched[2] && touched[3] {
                self.lengths = [edges, wet_cells + shore.len() as u64, edges_below];
                return;
            }
            edges_below = edges;
            self.level += 1;
            rising = shore;
        }
    }

    /// Sorts the unseen neighbours of an ocean cell into wet and dry, and counts all its dry ones.
    fn spread_from(
        &mut self,
        (x, y): (usize, usize),
        wet: &mut Vec<(usize, usize)>,
        dry: &mut Vec<(usize, usize)>,
    ) -> u64 {
        let mut dry_neighbours = 0;
        for (x, y) in [(x.wrapping_sub(1), y), (x + 1, y), (x, y.wrapping_sub(1)), (x, y + 1)] {
            if x >= self.size() || y >= self.size() {
                continue;
            }
            let is_dry = self.height(x, y) > self.level;
            dry_neighbours += u64::from(is_dry);
            if *self.mark((x, y)) == Mark::Unseen {
                *self.mark((x, y)) = if is_dry { Mark::Shore } else { Mark::Ocean };
                if is_dry { dry.push((x, y)) } else { wet.push((x, y)) }
            }
        }
        dry_neighbours
    }

    fn mark(&mut self, (x, y): (usize, usize)) -> &mut Mark {
        &mut self.marks[y * self.f.len() + x]
    }
}
