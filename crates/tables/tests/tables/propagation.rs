//! The errors of formulas, against a jackknife, finite differences and the scatter of independent trials.

use nalgebra::DMatrix;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scalefit_analysis::{Dataset, Uncertainty};
use scalefit_tables::{Formulas, Frame, Input, ReadOptions, Table, read};

use crate::autocorrelation::chain;
use crate::{deriving, names, normals, read_files};

const FORMULAS: [&str; 3] = [
    "chi = (mean(M^2) - mean(abs(M))^2) / N^2",
    "U = 1 - mean(M^4) / (3 * mean(M^2)^2)",
    "slope = E - mean(E * M^2) / mean(M^2)",
];

/// The same three by hand, from the samples `[E, M]` of size 1.
fn by_hand<'a>(samples: impl Iterator<Item = &'a [f64; 2]>) -> [f64; 3] {
    let mut sums = [0.0; 6];
    for &[e, m] in samples {
        let terms = [1.0, e, m.abs(), m * m, m * m * m * m, e * m * m];
        sums = std::array::from_fn(|k| sums[k] + terms[k]);
    }
    let [_, e, m1, m2, m4, em2] = sums.map(|sum| sum / sums[0]);
    [m2 - m1 * m1, 1.0 - m4 / (3.0 * m2 * m2), e - em2 / m2]
}

/// The covariance of those, from leaving out one block at a time.
fn jackknife(samples: &[[f64; 2]], block: usize) -> DMatrix<f64> {
    let without = |start: usize| by_hand(samples[..start].iter().chain(&samples[start + block..]));
    let estimates: Vec<[f64; 3]> = (0..samples.len()).step_by(block).map(without).collect();
    let blocks = estimates.len() as f64;
    let mean = |k: usize| estimates.iter().map(|estimate| estimate[k]).sum::<f64>() / blocks;
    let means = [0, 1, 2].map(mean);
    let product =
        |k: usize, l: usize| estimates.iter().map(|x| (x[k] - means[k]) * (x[l] - means[l])).sum::<f64>();
    DMatrix::from_fn(3, 3, product) * (blocks - 1.0) / blocks
}

fn samples(time: f64, count: usize, seed: u64) -> Vec<[f64; 2]> {
    let (mut order, mut noise) = (chain(time, 2 * seed), chain(time, 2 * seed + 1));
    let sample = |_| {
        let m = 2.0 + order();
        [-10.0 - m * m + noise(), m]
    };
    (0..count).map(sample).collect()
}

fn derived(samples: &[[f64; 2]]) -> Table {
    let mut options = deriving(&FORMULAS);
    options.columns = Some(names("E,M"));
    let frame = Frame::from_rows(samples.as_flattened(), 2).with_size(1.0);
    read(vec![Input::memory("samples", frame)], &options).unwrap().series.remove(0)
}

#[test]
fn values_and_covariances_equal_those_of_a_jackknife() {
    // Independent samples leave only terms of order 1/n. Blocks of a chain have noise: 3.5σ for 128 of them.
    for (time, count, block, tolerance) in
        [(0.5, 3000, 1, 0.01), (8.0, 1 << 16, 512, 3.5 * (2.0_f64 / 128.0).sqrt())]
    {
        let samples = samples(time, count, 1);
        let (table, expected) = (derived(&samples), jackknife(&samples, block));
        assert_eq!(table.chains[0].bin_length == 1, block == 1);
        for (k, value) in by_hand(samples.iter()).into_iter().enumerate() {
            assert!((table.dataset.means()[0][k] / value - 1.0).abs() < 1e-10);
            for l in 0..3 {
                let miss = table.dataset.covariance((0, k), (0, l)) - expected[(k, l)];
                let miss = miss / (expected[(k, k)] * expected[(l, l)]).sqrt();
                assert!(miss.abs() < tolerance, "τ = {time}, entry {k} {l}: {miss}");
            }
        }
    }
}

#[test]
fn errors_on_correlated_chains_are_the_scatter_of_independent_trials() {
    const TRIALS: u64 = 150;
    let trials: Vec<Dataset> = (0..TRIALS).map(|seed| derived(&samples(4.0, 4000, seed)).dataset).collect();
    for k in 0..3 {
        let mean = trials.iter().map(|data| data.means()[0][k]).sum::<f64>() / TRIALS as f64;
        let scatter: f64 = trials.iter().map(|data| (data.means()[0][k] - mean).powi(2)).sum();
        let claimed: f64 = trials.iter().map(|data| data.covariance((0, k), (0, k))).sum();
        assert!(
            (scatter / claimed - 1.0).abs() < 3.5 * (2.0 / TRIALS as f64).sqrt(),
            "{k}: {scatter} for {claimed}"
        );
    }
}

/// The plain twin of a parsed formula. It stays positive, so that every function is defined.
#[derive(Clone, Debug)]
enum Tree {
    /// A, B, the size, or 1.5.
    Leaf(usize),
    Branch(usize, Box<Tree>, Box<Tree>),
}

type Operation = (&'static str, fn(f64, f64) -> f64);

const OPERATIONS: [Operation; 8] = [
    ("(x + y)", |x, y| x + y),
    ("(x * y)", |x, y| x * y),
    ("(x / y)", |x, y| x / y),
    ("(x ^ (1 / (1 + y)))", |x, y| x.powf(1.0 / (1.0 + y))),
    ("sqrt(x^3 + y^2)", |x, y| (x * x * x + y * y).sqrt()),
    ("ln(2 + x / y)", |x, y| (2.0 + x / y).ln()),
    ("EXP(-x / (x + y))", |x, y| (-x / (x + y)).exp()),
    ("abs(-x - y)", |x, y| x + y),
];

impl Tree {
    fn text(&self) -> String {
        match self {
            Self::Leaf(leaf) => ["A", "B", "N", "1.5"][*leaf].into(),
            Self::Branch(operation, x, y) => {
                OPERATIONS[*operation].0.replace('x', &x.text()).replace('y', &y.text())
            }
        }
    }

    fn value(&self, leaves: [f64; 4]) -> f64 {
        match self {
            Self::Leaf(leaf) => leaves[*leaf],
            Self::Branch(operation, x, y) => OPERATIONS[*operation].1(x.value(leaves), y.value(leaves)),
        }
    }
}

fn trees() -> impl Strategy<Value = Tree> {
    (0..4_usize).prop_map(Tree::Leaf).prop_recursive(4, 12, 2, |inner| {
        (0..OPERATIONS.len(), inner.clone(), inner)
            .prop_map(|(operation, x, y)| Tree::Branch(operation, x.into(), y.into()))
    })
}

/// Texts that are mostly close to a formula.
fn scraps() -> impl Strategy<Value = String> {
    let words = [
        "A", "B", "N", "x", "0", "2", "1e308", "1e-320", ".", "e", "+", "-", "*", "/", "^", "(", ")",
        "mean(", "ln(", "sqrt(", "exp(", "abs(", "\"", "=", " ",
    ];
    let word = prop_oneof![30 => proptest::sample::select(words.to_vec()).prop_map(String::from), 1 => any::<char>().prop_map(String::from)];
    let soup = proptest::collection::vec(word.clone(), 0..12).prop_map(|words| words.concat());
    let mutant =
        (trees(), word, any::<prop::sample::Index>(), 0..2_usize).prop_map(|(tree, word, at, cut)| {
            let mut text = format!("mean({})", tree.text().replace("EXP", "exp"));
            let at = at.index(text.len());
            text.replace_range(at..at + cut, &word);
            text
        });
    prop_oneof![soup, mutant]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_formulas_carry_a_covariance_between_sizes_as_finite_differences_do(first in trees(), second in trees(), seed: u64) {
        let (sizes, means, mut normal) = ([2.0, 3.0], [[1.1, 2.3], [0.7, 1.9]], normals(seed));
        let root = DMatrix::from_fn(4, 4, |_, _| 1e-3 * normal());
        let covariance = &root * root.transpose();
        let rows = covariance.row_iter().map(|row| row.iter().copied().collect()).collect();
        let data = Dataset::new("d", names("A,B"), sizes.into(), means.map(Vec::from).into(), Uncertainty::Full(rows)).unwrap();

        let trees = [Tree::Branch(1, Tree::Leaf(0).into(), first.into()), second];
        let texts = [0, 1].map(|k| format!("f{k} = {}", trees[k].text().replace("EXP", "exp")));
        let derived = Formulas::parse(&texts).unwrap().apply(&data, &ReadOptions::default()).unwrap().dataset;
        let value = |row: usize, moved: usize, step: f64| {
            let mean = |k: usize| means[row / 2][k] + if moved == row / 2 * 2 + k { step } else { 0.0 };
            trees[row % 2].value([mean(0), mean(1), sizes[row / 2], 1.5])
        };
        let slopes = DMatrix::from_fn(4, 4, |row, moved| (value(row, moved, 1e-6) - value(row, moved, -1e-6)) / 2e-6);
        let expected = &slopes * covariance * slopes.transpose();
        let scale = |row: usize| expected[(row, row)].sqrt() + 1e-4 * value(row, 0, 0.0);
        for a in 0..4 {
            prop_assert!((derived.means()[a / 2][a % 2] / value(a, 0, 0.0) - 1.0).abs() < 1e-12);
            for b in 0..4 {
                let found = derived.covariance((a / 2, a % 2), (b / 2, b % 2));
                prop_assert!((found - expected[(a, b)]).abs() < 1e-6 * scale(a) * scale(b), "{a} {b}: {found}");
            }
        }
    }

    #[test]
    fn any_text_gives_finite_data_or_a_message(first in scraps(), second in scraps()) {
        for file in ["N A B\n8 1 2\n8 2 0\n8 4 7\n8 5 -6\n8 3 1\n", "N A err B err\n4 1 .1 0 0\n8 2 1 3 1\n"] {
            let (first, second) = (format!("x = {first}"), format!("y={second}"));
            for formulas in [&[&*first][..], &[&*first, &*second]] {
                match read_files(&[("t.dat", file.as_bytes())], &deriving(formulas)) {
                    Ok(series) => prop_assert!(series[0].dataset.errors().unwrap().concat().iter().all(|error| error.is_finite())),
                    Err(error) => {
                        let message = error.to_string();
                        prop_assert!(message.contains("--derive") || message.contains(" size "), "{message}");
                        prop_assert!(!message.contains(char::is_control), "{message}");
                    }
                }
            }
        }
    }
}
