//! A model of your own: hulls of ordinary bond percolation, whose exponent is exactly 7/4.
//!
//!     cargo run --release --example bond_percolation
//!
//! This file only walks hulls. Threads, progress, checkpoints, shards, the analysis and the report come
//! from `scalefit`, and so do the flags of `scalefit run`.

use std::process::ExitCode;

use scalefit::rand::Rng;
use scalefit::{Campaign, Model, Samples, Sampling, Stream};

struct BondPercolation;

impl Model for BondPercolation {
    type Value = u64;

    fn name(&self) -> String {
        "bond percolation hull".into()
    }

    /// Three counts along the same curve: they share its exponents, with different amplitudes.
    fn observables(&self) -> Vec<String> {
        ["steps", "loops", "zigzags"].map(String::from).to_vec()
    }

    /// One hull serves every size that it reaches.
    fn sampling(&self) -> Sampling {
        Sampling::Nested
    }

    fn samples_per_item(&self, _size: u64) -> u64 {
        1024
    }

    fn sample(&self, sizes: &[u64], count: u64, stream: &mut Stream, samples: &mut Samples<u64>) {
        let mut bonds = Bonds::new(sizes[sizes.len() - 1] as i64);
        for _ in 0..count {
            samples.push(&walk(sizes, &mut bonds, stream));
            bonds.forget();
        }
    }
}

/// Steps diagonally from bond to bond, turning left at a broken one and right at a present one.
/// Returns the observables at each size reached before the hull closes.
fn walk(sizes: &[u64], bonds: &mut Bonds, stream: &mut Stream) -> Vec<u64> {
    let (mut x, mut y, mut dx, mut dy) = (0_i64, 0_i64, 1, 1);
    let (mut steps, mut loops, mut zigzags, mut turns) = (0, 0, 0, 0_u8);
    let mut observed = Vec::new();
    for &size in sizes {
        while x.abs().max(y.abs()) < size as i64 {
            if steps > 0 {
                let left = bonds.is_broken(x, y, stream);
                (dx, dy) = if left { (-dy, dx) } else { (dy, -dx) };
                if (x, y, dx, dy) == (0, 0, 1, 1) {
                    return observed;
                }
                turns = turns << 1 | u8::from(left);
                loops += u64::from(steps >= 3 && matches!(turns & 0b111, 0b000 | 0b111));
                zigzags += u64::from(steps >= 4 && matches!(turns & 0b1111, 0b0101 | 0b1010));
            }
            (x, y, steps) = (x + dx, y + dy, steps + 1);
        }
        observed.extend([steps, loops, zigzags]);
    }
    observed
}

/// Independent bonds at the critical point p = 1/2, each drawn when a hull first meets it.
struct Bonds {
    radius: i64,
    broken: Vec<Option<bool>>,
    drawn: Vec<usize>,
}

impl Bonds {
    fn new(radius: i64) -> Self {
        Self { radius, broken: vec![None; (4 * radius * radius) as usize], drawn: Vec::new() }
    }

    fn is_broken(&mut self, x: i64, y: i64, stream: &mut Stream) -> bool {
        let index = ((y + self.radius) * 2 * self.radius + x + self.radius) as usize;
        *self.broken[index].get_or_insert_with(|| {
            self.drawn.push(index);
            stream.next_u64() >> 63 == 1
        })
    }

    fn forget(&mut self) {
        self.drawn.drain(..).for_each(|index| self.broken[index] = None);
    }
}

fn main() -> Result<ExitCode, scalefit::Error> {
    let sizes = [6, 8, 12, 16, 24, 32, 48, 64, 96, 128, 192, 256];
    let campaign = Campaign::new(1).series(BondPercolation, &sizes, 500_000)?;
    Ok(scalefit::run_with_flags(campaign, "runs/bond-percolation"))
}
