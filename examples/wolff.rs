//! Raw samples of the two-dimensional Ising model at its critical point, for docs/your-data.md.
//!
//!     cargo run --release --example wolff [SEED] > ising.dat
//!
//! It stands for a simulation of your own, and uses nothing of scalefit. Each row has the side L of the torus, and
//! the total energy E and magnetisation M. The chains start with all spins up, so their first rows are not in
//! equilibrium.

use std::io::{self, BufWriter, Write};

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SIDES: [usize; 9] = [4, 5, 6, 8, 11, 16, 23, 32, 45];
const SAMPLES: usize = 100_000;

/// The chance 1 − exp(−2/T) that two equal neighbours are joined, at T = 2 / ln(1 + √2).
const BOND_CHANCE: f64 = 2.0 - std::f64::consts::SQRT_2;

struct Torus {
    spins: Vec<i32>,
    /// Right, below, left and above.
    neighbours: Vec<[usize; 4]>,
}

impl Torus {
    fn new(side: usize) -> Self {
        let site = |x: usize, y: usize| y % side * side + x % side;
        let around = |(x, y)| [site(x + 1, y), site(x, y + 1), site(x + side - 1, y), site(x, y + side - 1)];
        let neighbours = (0..side * side).map(|site| around((site % side, site / side))).collect();
        Self { spins: vec![1; side * side], neighbours }
    }

    /// Wolff's update: grows a cluster from a random site, and flips each spin as it joins.
    fn flip_cluster(&mut self, random: &mut Xoshiro256PlusPlus) {
        let first = random.random_range(0..self.spins.len());
        let old = self.spins[first];
        self.spins[first] = -old;
        let mut frontier = vec![first];
        while let Some(site) = frontier.pop() {
            for next in self.neighbours[site] {
                if self.spins[next] == old && random.random::<f64>() < BOND_CHANCE {
                    self.spins[next] = -old;
                    frontier.push(next);
                }
            }
        }
    }

    fn energy(&self) -> i32 {
        let bonds = |(spin, [right, below, ..]): (&i32, &[usize; 4])| {
            spin * (self.spins[*right] + self.spins[*below])
        };
        -self.spins.iter().zip(&self.neighbours).map(bonds).sum::<i32>()
    }

    fn magnetisation(&self) -> i32 {
        self.spins.iter().sum()
    }
}

fn main() -> io::Result<()> {
    let seed = std::env::args().nth(1).map_or(Ok(1), |seed| seed.parse()).map_err(io::Error::other)?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut out = BufWriter::new(io::stdout().lock());
    writeln!(out, "L E M")?;
    for side in SIDES {
        let mut torus = Torus::new(side);
        for _ in 0..SAMPLES {
            writeln!(out, "{side} {} {}", torus.energy(), torus.magnetisation())?;
            torus.flip_cluster(&mut random);
        }
    }
    out.flush()
}
