//! Models that were written after the rule was frozen. Five are exact, with normal noise added; one is simulated.

use std::f64::consts::TAU;

use anyhow::Result;
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::critical::{Noise, Row, Scan};

use crate::solved::{Solved, normal};

/// The values of the control parameter at each size.
const POINTS: u32 = 11;

#[derive(Clone, Copy)]
enum Source {
    /// The mean at a size and a control value, and the relative error of a replica.
    Exact(fn(usize, f64) -> f64, f64),
    /// The share of runs whose threshold lies below the control value. Each run serves every point of its size.
    Threshold(fn(usize, &mut Xoshiro256PlusPlus) -> f64, usize),
}

pub struct Model {
    pub name: &'static str,
    sizes: &'static [usize],
    range: [f64; 2],
    /// The critical point, 1/ν and the observable's power.
    known: [f64; 3],
    source: Source,
}

pub const MODELS: [Model; 6] = [
    Model {
        name: "Quantum Ising chain, L × gap",
        sizes: &[8, 12, 16, 24, 32, 48],
        range: [0.94, 1.08],
        known: [1.0, 1.0, 0.0],
        source: Source::Exact(scaled_gap, 0.003),
    },
    Model {
        name: "Aubry–André localisation",
        sizes: &[13, 21, 34, 55, 89],
        range: [1.9, 2.12],
        known: [2.0, 1.0, 0.0],
        source: Source::Exact(localisation, 0.005),
    },
    Model {
        name: "Toric code, erasures",
        sizes: &[5, 7, 9, 13, 17, 25],
        range: [0.44, 0.55],
        known: [0.5, 0.75, 0.0],
        source: Source::Threshold(erasure_threshold, 10_000),
    },
    Model {
        name: "Three-state Potts strips, ξ/L",
        sizes: &[3, 4, 5, 6, 7, 8],
        range: [0.96, 1.04],
        // ln(1 + √3)
        known: [1.005_052_538_742_381, 1.2, 0.0],
        source: Source::Exact(potts_length, 0.002),
    },
    Model {
        name: "Curie–Weiss, Binder cumulant",
        sizes: &[32, 64, 128, 256, 512, 1024],
        range: [0.92, 1.1],
        known: [1.0, 0.5, 0.0],
        source: Source::Exact(mean_field_cumulant, 0.005),
    },
    Model {
        name: "Branching process, survival",
        sizes: &[8, 16, 32, 64, 128, 256],
        range: [0.985, 1.02],
        known: [1.0, 1.0, -1.0],
        source: Source::Exact(survival, 0.005),
    },
];

impl Model {
    pub fn replicas(&self, seeds: std::ops::Range<u64>) -> Result<Vec<Solved>> {
        let [low, high] = self.range;
        let controls = || (0..POINTS).map(move |i| low + (high - low) * f64::from(i) / f64::from(POINTS - 1));
        let points: Vec<(usize, f64)> =
            self.sizes.iter().flat_map(|&size| controls().map(move |x| (size, x))).collect();
        let exact: Vec<f64> = match self.source {
            Source::Exact(mean, _) => points.iter().map(|&(size, x)| mean(size, x)).collect(),
            Source::Threshold(..) => Vec::new(),
        };
        let replica = |seed: u64| {
            let mut random = Xoshiro256PlusPlus::seed_from_u64(seed ^ low.to_bits());
            let mut measured = Vec::new();
            match self.source {
                Source::Exact(_, error) => {
                    measured.extend(
                        exact.iter().map(|mean| (mean * (1.0 + error * normal(&mut random)), mean * error)),
                    );
                }
                Source::Threshold(draw, runs) => {
                    for &size in self.sizes {
                        let thresholds: Vec<f64> = (0..runs).map(|_| draw(size, &mut random)).collect();
                        let share =
                            |x| thresholds.iter().filter(|&&own| own < x).count() as f64 / runs as f64;
                        measured
                            .extend(controls().map(share).map(|p| (p, (p * (1.0 - p) / runs as f64).sqrt())));
                    }
                }
            }
            let rows =
                points.iter().zip(&measured).map(|(&(size, x), own)| Row::new(size as f64, x, vec![own.0]));
            let noise = Noise::Errors(measured.iter().map(|own| vec![own.1]).collect());
            let scan = Scan::new(self.name, ["L", "x"], vec!["O".into()], rows.collect(), noise)?;
            let [critical_point, inverse_nu, power] = self.known;
            Ok(Solved { scan, critical_point, inverse_nu: Some(inverse_nu), powers: vec![power] })
        };
        seeds.map(replica).collect()
    }
}

/// L times the gap of an open Ising chain in a transverse field, which is twice its least fermion energy.
fn scaled_gap(size: usize, field: f64) -> f64 {
    let couplings = DMatrix::from_fn(size, size, |i, j| if i == j { field } else { f64::from(i + 1 == j) });
    2.0 * size as f64 * couplings.singular_values().min()
}

/// Resta's |⟨exp(2πi x/L)⟩|² in the ground state of a ring of Fibonacci length, averaged over the potential's phase.
fn localisation(size: usize, strength: f64) -> f64 {
    const PHASES: u32 = 8;
    let (length, waves) = (size as f64, (size as f64 * (5f64.sqrt() - 1.0) / 2.0).round());
    let at_phase = |step: u32| {
        let phase = (f64::from(step) + 0.5) / f64::from(2 * PHASES);
        let hamiltonian = DMatrix::from_fn(size, size, |i, j| match i.abs_diff(j) {
            0 => strength * (TAU * (waves * i as f64 + phase) / length).cos(),
            apart => -f64::from(apart == 1 || apart == size - 1),
        });
        let eigen = hamiltonian.symmetric_eigen();
        let ground = eigen.eigenvectors.column(eigen.eigenvalues.imin());
        let mean = |of: fn(f64) -> f64| {
            (0..size).map(|i| ground[i].powi(2) * of(TAU * i as f64 / length)).sum::<f64>()
        };
        mean(f64::cos).powi(2) + mean(f64::sin).powi(2)
    };
    (0..PHASES).map(at_phase).sum::<f64>() / f64::from(PHASES)
}

/// The erasure rate at which the erased qubits of a toric code first hold a logical Z: a loop with an odd winding.
fn erasure_threshold(size: usize, random: &mut Xoshiro256PlusPlus) -> f64 {
    let mut edges: Vec<(f64, usize)> = (0..2 * size * size).map(|edge| (random.random(), edge)).collect();
    edges.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    // Each site's parent, and the parity with which the path to it crosses either seam of the torus.
    let mut parents: Vec<(usize, u8)> = (0..size * size).map(|site| (site, 0)).collect();
    fn root(parents: &mut [(usize, u8)], site: usize) -> (usize, u8) {
        let (parent, parity) = parents[site];
        if parent != site {
            let (top, rest) = root(parents, parent);
            parents[site] = (top, parity ^ rest);
        }
        parents[site]
    }
    for (rate, edge) in edges {
        let (site, x, y) = (edge / 2, edge / 2 % size, edge / 2 / size);
        let (other, seam) = match edge % 2 {
            0 => (y * size + (x + 1) % size, u8::from(x + 1 == size)),
            _ => ((y + 1) % size * size + x, 2 * u8::from(y + 1 == size)),
        };
        let [(a, first), (b, second)] = [site, other].map(|site| root(&mut parents, site));
        match first ^ second ^ seam {
            parity if a != b => parents[a] = (b, parity),
            0 => {}
            _ => return rate,
        }
    }
    1.0
}

/// ξ/L of a periodic strip, from the largest eigenvalues of its transfer matrix with and without a charge.
fn potts_length(width: usize, coupling: f64) -> f64 {
    let strides: Vec<usize> = (0..width as u32).map(|site| 3usize.pow(site)).collect();
    let spin = |state: usize, site: usize| state / strides[site % width] % 3;
    let states = 0..3 * strides[width - 1];
    let alike = |state| (0..width).filter(|&site| spin(state, site) == spin(state, site + 1)).count();
    let weights: Vec<f64> = states.clone().map(|state| (coupling * alike(state) as f64).exp()).collect();
    let largest = |start: [f64; 3]| {
        let mut vector: Vec<f64> =
            states.clone().map(|state| (0..width).map(|site| start[spin(state, site)]).sum()).collect();
        let mut length = 0.0;
        for _ in 0..60 {
            for &stride in &strides {
                for first in states.clone().step_by(3 * stride).flat_map(|block| block..block + stride) {
                    let three = [first, first + stride, first + 2 * stride];
                    let sum: f64 = three.iter().map(|&state| vector[state]).sum();
                    three.iter().for_each(|&state| vector[state] = sum + coupling.exp_m1() * vector[state]);
                }
            }
            vector.iter_mut().zip(&weights).for_each(|(entry, weight)| *entry *= weight);
            length = vector.iter().map(|entry| entry * entry).sum::<f64>().sqrt();
            vector.iter_mut().for_each(|entry| *entry /= length);
        }
        length
    };
    (width as f64 * (largest([1.0; 3]) / largest([1.0, -1.0, 0.0])).ln()).recip()
}

/// The Binder cumulant of spins that all interact.
fn mean_field_cumulant(spins: usize, beta: f64) -> f64 {
    let (count, mut moments) = (spins as f64, [0.0; 3]);
    let mut log_ways = -count * 2f64.ln();
    for up in (0..=spins).map(|up| up as f64) {
        let square = (2.0 * up - count).powi(2);
        let weight = (log_ways + beta * square / (2.0 * count)).exp();
        moments = [moments[0] + weight, moments[1] + weight * square, moments[2] + weight * square * square];
        log_ways += ((count - up) / (up + 1.0)).ln();
    }
    1.0 - moments[2] * moments[0] / (3.0 * moments[1] * moments[1])
}

/// The chance that a line with Poisson offspring lasts so many generations. Its first correction has a logarithm.
fn survival(generations: usize, offspring: f64) -> f64 {
    (0..generations).fold(1.0, |alive: f64, _| -(-offspring * alive).exp_m1())
}
