//! Raw samples of the two-dimensional Ising model: at its critical point for docs/your-data.md, or at the sides and
//! temperatures given for docs/critical.md.
//!
//!     cargo run --release --example wolff [SEED] > ising.dat
//!     cargo run --release --example wolff SEED SIDE,SIDE,... LOWEST_T,HIGHEST_T > scan.dat
//!
//! It stands for a simulation of your own, and uses nothing of scalefit. Each row has the side L of the torus, and
//! the total energy E and magnetisation M; a scan has the temperature T in place of E. The chains start with all spins
//! up, so their first rows are not in equilibrium.

use std::io::{self, BufWriter, Write};
use std::str::FromStr;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

const SIDES: [usize; 9] = [4, 5, 6, 8, 11, 16, 23, 32, 45];
const SAMPLES: usize = 100_000;

/// A scan has this many evenly spaced temperatures, and fewer samples at each.
const TEMPERATURES: u32 = 11;
const SAMPLES_IN_SCAN: usize = 10_000;
/// Clusters are small at high temperatures, so it takes several to change the state.
const CLUSTERS_PER_SAMPLE: usize = 3;

/// The chance 1 − exp(−2/T) that two equal neighbours are joined, at T = 2 / ln(1 + √2).
const CRITICAL_BOND_CHANCE: f64 = 2.0 - std::f64::consts::SQRT_2;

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
    fn flip_cluster(&mut self, bond_chance: f64, random: &mut Xoshiro256PlusPlus) {
        let first = random.random_range(0..self.spins.len());
        let old = self.spins[first];
        self.spins[first] = -old;
        let mut frontier = vec![first];
        while let Some(site) = frontier.pop() {
            for next in self.neighbours[site] {
                if self.spins[next] == old && random.random::<f64>() < bond_chance {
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

fn at_critical_point(random: &mut Xoshiro256PlusPlus, out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "L E M")?;
    for side in SIDES {
        let mut torus = Torus::new(side);
        for _ in 0..SAMPLES {
            writeln!(out, "{side} {} {}", torus.energy(), torus.magnetisation())?;
            torus.flip_cluster(CRITICAL_BOND_CHANCE, random);
        }
    }
    Ok(())
}

fn scan(
    sides: &[usize],
    [low, high]: [f64; 2],
    random: &mut Xoshiro256PlusPlus,
    out: &mut impl Write,
) -> io::Result<()> {
    writeln!(out, "L T M")?;
    for &side in sides {
        for step in 0..TEMPERATURES {
            let temperature = low + (high - low) * f64::from(step) / f64::from(TEMPERATURES - 1);
            let (mut torus, bond_chance) = (Torus::new(side), 1.0 - (-2.0 / temperature).exp());
            for _ in 0..SAMPLES_IN_SCAN {
                writeln!(out, "{side} {temperature:.6} {}", torus.magnetisation())?;
                (0..CLUSTERS_PER_SAMPLE).for_each(|_| torus.flip_cluster(bond_chance, random));
            }
        }
    }
    Ok(())
}

fn numbers<T: FromStr>(list: &str) -> Option<Vec<T>> {
    list.split(',').map(|number| number.parse().ok()).collect()
}

fn main() -> io::Result<()> {
    let usage = || io::Error::other("give [SEED [SIDE,SIDE,... LOWEST_T,HIGHEST_T]]");
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let seed = arguments.first().map_or(Ok(1), |seed| seed.parse()).map_err(|_| usage())?;
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut out = BufWriter::new(io::stdout().lock());
    match &arguments[..] {
        [] | [_] => at_critical_point(&mut random, &mut out)?,
        [_, sides, range] => {
            let sides = numbers(sides).filter(|sides| !sides.contains(&0)).ok_or_else(usage)?;
            let range = numbers(range).and_then(|ends| ends.try_into().ok()).ok_or_else(usage)?;
            scan(&sides, range, &mut random, &mut out)?;
        }
        _ => return Err(usage()),
    }
    out.flush()
}
