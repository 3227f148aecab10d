//! Raw samples of the three-dimensional Ising model near its critical point, for docs/reweighting.md.
//!
//!     cargo run --release --example ising3d DIRECTORY [MINUTES] [SEED] [COUPLING]
//!
//! It stands for a simulation of your own, and uses nothing of scalefit. Each side L gets one file, whose rows hold the
//! chain, the total energy E and the magnetisation M. `MINUTES` fixes the number of sweeps, so the samples are the
//! same on any machine. It is about the CPU time with AVX-512 and `RUSTFLAGS='-C target-cpu=native'`.
//!
//! Each bit of a word belongs to another chain, so one pass of bitwise logic makes 512 Metropolis updates.

use std::array::from_fn;
use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

use rand::{Rng, RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

/// Each side, and its share of the time.
const SIDES: [(usize, f64); 8] =
    [(6, 0.001), (8, 0.001), (12, 0.002), (16, 0.006), (24, 0.04), (32, 0.15), (48, 0.33), (64, 0.47)];
const SITES_A_MINUTE: f64 = 6e9;
const MOST_SAMPLES_A_CHAIN: usize = 2_000;
/// In intervals between samples, each of which is about 1.6 times the relaxation time of E and M².
const BURN_IN: usize = 16;
const WORDS: usize = 8;
const CHAINS: usize = 64 * WORDS;

/// One bit for each chain.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Bits([u64; WORDS]);

/// Rows of random bits, of which each chain has exactly the same number set. So a row drawn at random gives every
/// chain a chance that is known exactly, and that defines the coupling.
struct Chances {
    rows: Vec<Bits>,
    coupling: f64,
}

impl Chances {
    /// With a chance as near to exp(−4 `coupling`) as a table that fits in the cache allows.
    fn new(coupling: f64, random: &mut Random) -> Self {
        let set = |rows: usize| ((-4.0 * coupling).exp() * rows as f64).round();
        let reached = |rows: usize| -(set(rows) / rows as f64).ln() / 4.0;
        let miss = |&rows: &usize| (reached(rows) - coupling).abs();
        let count = (256..640).min_by(|a, b| miss(a).total_cmp(&miss(b))).expect("the range is not empty");
        let mut rows = vec![Bits::default(); count];
        for chain in 0..CHAINS {
            let mut left = set(count) as usize;
            for (done, row) in rows.iter_mut().enumerate() {
                if random.random_range(0..count - done) < left {
                    row.0[chain / 64] |= 1 << (chain % 64);
                    left -= 1;
                }
            }
        }
        Self { rows, coupling: reached(count) }
    }

    fn draw(&self, random: &mut Random) -> [&Bits; 3] {
        let mut fraction = random.next_u64();
        from_fn(|_| {
            let product = u128::from(fraction) * self.rows.len() as u128;
            fraction = product as u64;
            &self.rows[(product >> 64) as usize]
        })
    }
}

/// The two bits of a + b + c.
fn add(a: u64, b: u64, c: u64) -> (u64, u64) {
    (a ^ b ^ c, a & b | c & (a ^ b))
}

struct Lattice {
    side: usize,
    spins: Vec<Bits>,
}

impl Lattice {
    /// Calls `visit` with each site and its neighbours, of which the first three lie ahead.
    fn for_each_site(side: usize, mut visit: impl FnMut(usize, [usize; 6])) {
        let ahead = |i: usize| if i + 1 == side { 0 } else { i + 1 };
        let behind = |i: usize| if i == 0 { side - 1 } else { i - 1 };
        let line = |y: usize, z: usize| (z * side + y) * side;
        for (y, z) in (0..side * side).map(|i| (i % side, i / side)) {
            let [own, a, b] = [line(y, z), line(ahead(y), z), line(y, ahead(z))];
            let [c, d] = [line(behind(y), z), line(y, behind(z))];
            for x in 0..side {
                visit(own + x, [own + ahead(x), a + x, b + x, own + behind(x), c + x, d + x]);
            }
        }
    }

    /// A spin with n < 3 opposite neighbours flips if it wins 3 − n chances, and any other always does.
    fn sweep(&mut self, chances: &Chances, random: &mut Random) {
        let spins = &mut self.spins[..];
        Self::for_each_site(self.side, |site, [a, b, c, d, e, f]| {
            let [first, second, third] = chances.draw(random);
            let (own, around) =
                (spins[site], [&spins[a], &spins[b], &spins[c], &spins[d], &spins[e], &spins[f]]);
            spins[site] = Bits(from_fn(|word| {
                let opposite = |i: usize| own.0[word] ^ around[i].0[word];
                let (one, two) = add(opposite(0), opposite(1), opposite(2));
                let (other_one, other_two) = add(opposite(3), opposite(4), opposite(5));
                let (ones, (twos, fours)) = (one ^ other_one, add(two, other_two, one & other_one));
                let wins = first.0[word] & (twos | second.0[word] & (ones | third.0[word]));
                own.0[word] ^ (fours | twos & ones | wins)
            }));
        });
    }

    /// E and M of each chain.
    fn measure(&self) -> [[i32; 2]; CHAINS] {
        let (mut broken, mut down) = (Counter::default(), Counter::default());
        Self::for_each_site(self.side, |site, around| {
            let own = self.spins[site];
            down.add(own);
            for &next in &around[..3] {
                broken.add(Bits(from_fn(|word| own.0[word] ^ self.spins[next].0[word])));
            }
        });
        let sites = self.spins.len() as i32;
        from_fn(|chain| [2 * broken.of(chain) - 3 * sites, sites - 2 * down.of(chain)])
    }
}

/// The binary digits of a count for each chain.
#[derive(Default)]
struct Counter([Bits; 20]);

impl Counter {
    fn add(&mut self, mut carry: Bits) {
        for digit in &mut self.0 {
            (*digit, carry) =
                (Bits(from_fn(|i| digit.0[i] ^ carry.0[i])), Bits(from_fn(|i| digit.0[i] & carry.0[i])));
        }
    }

    fn of(&self, chain: usize) -> i32 {
        self.0
            .iter()
            .rev()
            .fold(0, |count, digit| 2 * count + (digit.0[chain / 64] >> (chain % 64) & 1) as i32)
    }
}

fn write_npy(path: &Path, samples: &[[[i32; 2]; CHAINS]]) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    let header =
        format!("{{'descr': '<i4', 'fortran_order': False, 'shape': ({}, 3)}}", samples.len() * CHAINS);
    out.write_all(b"\x93NUMPY\x01\x00\x76\x00")?;
    writeln!(out, "{header:117}")?;
    for chain in 0..CHAINS {
        for [energy, magnetisation] in samples.iter().map(|sample| sample[chain]) {
            out.write_all([chain as i32, energy, magnetisation].map(i32::to_le_bytes).as_flattened())?;
        }
    }
    out.flush()
}

fn main() -> Result<(), Box<dyn Error>> {
    let argument = |position: usize, default: &str| std::env::args().nth(position).unwrap_or(default.into());
    let (directory, minutes) = (argument(1, "ising3d"), argument(2, "8").parse::<f64>()?);
    let mut random = Random::seed_from_u64(argument(3, "1").parse()?);
    let chances = Chances::new(argument(4, "0.2217").parse()?, &mut random);
    fs::create_dir_all(&directory)?;
    for (side, share) in SIDES {
        let (sites, interval) = (side.pow(3), side * side / 8);
        let intervals = (minutes * share * SITES_A_MINUTE) as usize / (sites * interval);
        if intervals < 2 * BURN_IN {
            eprintln!("L = {side} is left out, as it needs more time");
            continue;
        }
        let spins = (0..sites).map(|_| Bits(from_fn(|_| random.next_u64()))).collect();
        let (mut lattice, mut samples) = (Lattice { side, spins }, Vec::new());
        for done in 0..intervals.min(BURN_IN + MOST_SAMPLES_A_CHAIN) {
            (0..interval).for_each(|_| lattice.sweep(&chances, &mut random));
            samples.extend((done >= BURN_IN).then(|| lattice.measure()));
        }
        write_npy(&Path::new(&directory).join(format!("L{side}_K{:.10}.npy", chances.coupling)), &samples)?;
    }
    Ok(())
}
