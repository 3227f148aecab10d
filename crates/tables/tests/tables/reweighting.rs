//! `--reweight`, against the exact enumeration of the 4 × 4 Ising model.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;
use scalefit_tables::{Column, Error, Frame, Input, ReadOptions, ScanTable, read_scans};

use crate::{assert_mentions, deriving, names, normals};

const FORMULAS: [&str; 2] = ["U = 1 - mean(M^4) / (3 * mean(M^2)^2)", "C = (mean(E^2) - E^2) * K^2 / N^2"];

fn energy_and_magnetisation(spins: u16) -> [i32; 2] {
    let right = (spins & 0x7777) << 1 | (spins & 0x8888) >> 3;
    let broken = (spins ^ right).count_ones() + (spins ^ spins.rotate_left(4)).count_ones();
    [2 * broken as i32 - 32, 2 * spins.count_ones() as i32 - 16]
}

/// The chance of each E and M.
fn distribution(coupling: f64) -> Vec<([f64; 2], f64)> {
    static COUNTS: LazyLock<BTreeMap<[i32; 2], f64>> = LazyLock::new(|| {
        let mut counts = BTreeMap::new();
        (0..=u16::MAX).for_each(|spins| *counts.entry(energy_and_magnetisation(spins)).or_default() += 1.0);
        counts
    });
    let weights = COUNTS
        .iter()
        .map(|(state, count)| (state.map(f64::from), count * (-coupling * f64::from(state[0])).exp()));
    let total: f64 = weights.clone().map(|(_, weight)| weight).sum();
    weights.map(|(state, weight)| (state, weight / total)).collect()
}

/// Those of [`FORMULAS`].
fn exact(coupling: f64) -> [f64; 2] {
    let states = distribution(coupling);
    let mean =
        |k: usize, power| states.iter().map(|(state, chance)| state[k].powi(power) * chance).sum::<f64>();
    [
        1.0 - mean(1, 4) / (3.0 * mean(1, 2).powi(2)),
        (mean(0, 2) - mean(0, 1).powi(2)) * coupling * coupling / 16.0,
    ]
}

/// Rows of the coupling, the chain, E and M.
type Rows = Vec<[f64; 4]>;

fn independent(coupling: f64, samples: usize, random: &mut Random) -> Rows {
    let states = distribution(coupling);
    let sums: Vec<f64> = states.iter().scan(0.0, |sum, (_, chance)| Some((*sum += chance, *sum).1)).collect();
    let draw = |_| {
        let share: f64 = random.random();
        let [energy, magnetisation] = states[sums.partition_point(|&sum| sum < share)].0;
        [coupling, 0.0, energy, magnetisation]
    };
    (0..samples).map(draw).collect()
}

/// Three chains that take turns, with one sweep a sample.
fn metropolis(coupling: f64, sweeps: usize, random: &mut Random) -> Rows {
    let (mut rows, mut chains) = (Vec::new(), [0_u16; 3]);
    let chances = [0.0, 4.0, 8.0].map(|rise: f64| (-coupling * rise).exp());
    for _ in 0..sweeps {
        for (chain, spins) in chains.iter_mut().enumerate() {
            for _ in 0..16 {
                let flipped = *spins ^ 1 << random.random_range(0..16);
                let rise = energy_and_magnetisation(flipped)[0] - energy_and_magnetisation(*spins)[0];
                if random.random::<f64>() < chances[rise.max(0) as usize / 4] {
                    *spins = flipped;
                }
            }
            let [energy, magnetisation] = energy_and_magnetisation(*spins).map(f64::from);
            rows.push([coupling, chain as f64, energy, magnetisation]);
        }
    }
    rows
}

fn read(rows: &Rows, options: &ReadOptions) -> Result<ScanTable, Error> {
    let column = |k: usize| Column::numbers(Vec::from_iter(rows.iter().map(|row| row[k])));
    let mut columns = vec![("L".to_string(), Column::numbers(vec![4.0; rows.len()]))];
    columns.extend(names("K,chain,E,M").into_iter().zip((0..4).map(column)));
    Ok(read_scans(vec![Input::memory("samples", Frame::from_columns(columns))], options)?.remove(0))
}

fn reweighting(potential: &str, formulas: &[&str]) -> ReadOptions {
    let mut options = deriving(formulas);
    (options.control, options.reweight) = (Some("K".into()), Some(potential.into()));
    options
}

fn codes(table: &ScanTable) -> Vec<&str> {
    table.cautions.iter().map(|caution| caution.code).collect()
}

#[test]
fn one_run_gives_the_exact_means_and_their_exact_covariance() {
    const SAMPLES: usize = 40_000;
    let mut options = reweighting("K * E", &[]);
    options.observables = Some(names("E"));
    let table = read(&independent(0.35, SAMPLES, &mut Random::seed_from_u64(1)), &options).unwrap();
    let (scan, sampled) = (&table.scan, distribution(0.35));
    // Each state's weight times its deviation from the mean.
    let influence = |i: usize| {
        let states = distribution(scan.rows()[i].control);
        let mean: f64 = states.iter().map(|([energy, _], chance)| energy * chance).sum();
        let of =
            |(([energy, _], chance), (_, own)): (&([f64; 2], f64), &(_, f64))| chance / own * (energy - mean);
        (mean, Vec::from_iter(states.iter().zip(&sampled).map(of)))
    };
    assert!(scan.rows().len() > 10 && codes(&table).is_empty(), "{:?}", table.cautions);
    for i in 0..scan.rows().len() {
        let ((mean, first), error) = (influence(i), scan.error(i, 0).unwrap());
        assert!((scan.rows()[i].means[0] - mean).abs() < 3.5 * error);
        for j in 0..=i {
            let products =
                first.iter().zip(influence(j).1).zip(&sampled).map(|((a, b), (_, chance))| a * b * chance);
            let miss = scan.covariance((i, 0), (j, 0)) - products.sum::<f64>() / SAMPLES as f64;
            assert!(miss.abs() < 0.12 * error * scan.error(j, 0).unwrap(), "{i} {j}");
        }
    }
}

#[test]
fn correlated_chains_at_two_couplings_miss_the_exact_formulas_by_their_errors() {
    const REPLICAS: usize = 60;
    let mut options = reweighting("K * E", &FORMULAS);
    options.skip = Some("50".parse().unwrap());
    let mut squares = [[0.0; 4]; 2];
    for seed in 0..REPLICAS {
        let mut random = Random::seed_from_u64(seed as u64);
        let rows =
            [(0.25, 1500), (0.4, 2500)].map(|(coupling, sweeps)| metropolis(coupling, sweeps, &mut random));
        let table = read(&rows.concat(), &options).unwrap();
        let (scan, last) = (&table.scan, table.scan.rows().len() - 1);
        assert!(
            table.chains.iter().all(|own| own.chains == 3) && table.chains[1].slowest_time > 1.0,
            "{:?}",
            table.chains
        );
        for (k, squares) in squares.iter_mut().enumerate() {
            let miss = |i: usize| scan.rows()[i].means[k] - exact(scan.rows()[i].control)[k];
            let covariance = |i: usize, j: usize| scan.covariance((i, k), (j, k));
            // Both ends, the middle, and the step between two neighbours, in which nearly all noise cancels.
            let (i, j) = (last / 2, last / 2 + 1);
            let step =
                (miss(i) - miss(j)).powi(2) / (covariance(i, i) + covariance(j, j) - 2.0 * covariance(i, j));
            let own = [0, i, last].map(|i| miss(i).powi(2) / covariance(i, i)).into_iter().chain([step]);
            squares.iter_mut().zip(own).for_each(|(sum, own)| *sum += own / REPLICAS as f64);
        }
    }
    let sigma = (2.0 / REPLICAS as f64).sqrt();
    assert!(squares.as_flattened().iter().all(|mean| (mean - 1.0).abs() < 3.0 * sigma), "{squares:?}");
}

#[test]
fn weights_far_beyond_the_range_of_floats_change_nothing() {
    let mut random = Random::seed_from_u64(2);
    let rows = [0.3, 0.4].map(|coupling| independent(coupling, 2000, &mut random)).concat();
    let plain = read(&rows, &reweighting("K * E", &FORMULAS)).unwrap().scan;
    for potential in ["K * (E + 1e7)", "(E - 1e7) / (1 / K) + 1e5 * M^2 / N"] {
        let scan = read(&rows, &reweighting(potential, &FORMULAS)).unwrap().scan;
        assert_eq!(scan.rows().len(), plain.rows().len());
        for (i, (row, other)) in scan.rows().iter().zip(plain.rows()).enumerate() {
            let error = plain.error(i, 0).unwrap();
            assert!((row.means[0] - other.means[0]).abs() < 0.01 * error, "{potential}");
            assert!((scan.error(i, 0).unwrap() / error - 1.0).abs() < 0.01, "{potential}");
        }
    }
}

/// Energies with a spread of 100, so that a width is 0.01.
fn normal_runs(couplings: &[f64], samples: usize) -> Rows {
    let mut normal = normals(3);
    let each = couplings.iter().flat_map(|&coupling| std::iter::repeat_n(coupling, samples));
    each.map(|coupling| [coupling, 0.0, 100.0 * normal() - 1e4 * coupling, normal()]).collect()
}

#[test]
fn runs_that_do_not_overlap_are_named_and_leave_a_gap() {
    let table = read(&normal_runs(&[0.3, 0.32, 0.37, 0.9], 3000), &reweighting("K * E", &[])).unwrap();
    assert_eq!(codes(&table), ["runs_do_not_overlap"]);
    assert_mentions(&table.cautions[0].message, &["4 between 0.32 and 0.37", "4 between 0.37 and 0.9"]);
    let ranges = &table.scan.reweighting()[0].ranges;
    assert_eq!(ranges.len(), 3);
    for (range, runs) in ranges.iter().zip([[0.3, 0.32], [0.37; 2], [0.9; 2]]) {
        // Half of these 3000 samples must be left, as they are at √ln 2 widths.
        assert!(
            (runs[0] - range[0] - 0.008).abs() < 0.003 && (range[1] - runs[1] - 0.008).abs() < 0.003,
            "{range:?}"
        );
    }
    for (i, row) in table.scan.rows().iter().enumerate() {
        assert!(ranges.iter().any(|&[low, high]| (low..=high).contains(&row.control)));
        assert!((row.means[0] + 1e4 * row.control).abs() < 4.0 * table.scan.error(i, 0).unwrap());
    }
}

#[test]
fn a_short_run_keeps_only_its_own_mean() {
    let rows = normal_runs(&[0.3], 60);
    let table = read(&rows, &reweighting("K * E", &[])).unwrap();
    assert!(codes(&table).contains(&"few_effective_samples"));
    let mut options = reweighting("", &[]);
    options.reweight = None;
    let (scan, plain) = (table.scan, read(&rows, &options).unwrap().scan);
    assert_eq!((scan.rows().len(), scan.rows()[0].control), (1, 0.3));
    assert!((scan.rows()[0].means[0] - plain.rows()[0].means[0]).abs() < 1e-9);
    assert!((scan.error(0, 0).unwrap() / plain.error(0, 0).unwrap() - 1.0).abs() < 1e-9);
}

#[test]
fn the_grid_lies_within_the_range_that_is_asked_for() {
    let (rows, mut options) = (normal_runs(&[0.3], 1000), reweighting("K * E", &[]));
    options.range = Some([0.301, 0.302]);
    let scan = read(&rows, &options).unwrap().scan;
    let controls: Vec<f64> = scan.rows().iter().map(|row| row.control).collect();
    assert!(controls.len() > 10 && controls.is_sorted());
    assert_eq!([controls[0], controls[controls.len() - 1]], [0.301, 0.302]);
    options.range = Some([0.4, 0.5]);
    assert_mentions(&read(&rows, &options).unwrap_err().to_string(), &["--range", "run at 0.3"]);
}

#[test]
fn a_potential_that_cannot_be_right_is_refused() {
    let rows = normal_runs(&[0.3, 0.31], 2000);
    let cases: [(&str, &[&str], &str); 11] = [
        ("-K * E", &[], "contradict"),
        ("K * E / N^2", &[], "contradict"),
        ("K * E * N^2", &[], "contradict"),
        ("E / K", &[], "contradict"),
        ("K * ln(E)", &[], "not finite"),
        ("0.3 * E", &[], "must depend on the control parameter K"),
        ("K * N", &[], "a column of the samples"),
        ("beta * E", &[], "no observable `beta`"),
        ("K * mean(E)", &[], "cannot hold a mean"),
        ("u = K * E", &[], "has no name"),
        ("K * E", &["x = mean(K * E)"], "out of the mean"),
    ];
    for (potential, formulas, cause) in cases {
        let error = read(&rows, &reweighting(potential, formulas)).expect_err(potential);
        assert_mentions(&error.to_string(), &["--reweight", cause]);
    }
    let means = Input::stream("t.dat", "L K E\n4 0.3 1.0(1)\n4 0.4 2.0(1)\n".as_bytes());
    let error = read_scans(vec![means], &reweighting("K * E", &[])).unwrap_err();
    assert_mentions(&error.to_string(), &["t.dat", "no raw samples for --reweight"]);
}
