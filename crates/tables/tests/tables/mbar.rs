//! MBAR against its plain twin, and its covariance in the fit of a scan.

use nalgebra::DMatrix;
use scalefit_analysis::critical::{self, Noise, Scan, locate};
use scalefit_chains::reweighting::{Mixture, Run};
use scalefit_chains::{BurnIn, Row, Sorter};

use crate::normals;

/// E and one more term.
type Sample = [f64; 2];

fn run(beta: f64, samples: &[Sample]) -> Run {
    let mut sorter = Sorter::new(BurnIn::None, 0);
    sorter.keep_samples();
    for values in samples {
        let row = Row { values, ..Row::default() };
        sorter.admit(&row);
        sorter.add(&row, values);
    }
    Run::new(beta, sorter.finish().unwrap()).unwrap()
}

fn potential(beta: f64, terms: &[Vec<f64>]) -> Vec<f64> {
    terms[0].iter().map(|energy| beta * energy).collect()
}

/// Iterates the equations as they are printed.
fn plain_means(runs: &[(f64, Vec<Sample>)], target: f64) -> Sample {
    let all = || runs.iter().flat_map(|(_, samples)| samples);
    let weight = |partitions: &[f64], beta: f64, energy: f64| {
        let terms = runs
            .iter()
            .zip(partitions)
            .map(|((own, samples), z)| samples.len() as f64 * (-own * energy).exp() / z);
        (-beta * energy).exp() / terms.sum::<f64>()
    };
    let mut partitions = vec![1.0; runs.len()];
    for _ in 0..200 {
        partitions =
            runs.iter().map(|(beta, _)| all().map(|own| weight(&partitions, *beta, own[0])).sum()).collect();
    }
    let sum = |of: &dyn Fn(&Sample) -> f64| {
        all().map(|own| of(own) * weight(&partitions, target, own[0])).sum::<f64>()
    };
    [0, 1].map(|k| sum(&|own| own[k]) / sum(&|_| 1.0))
}

#[test]
fn the_means_are_those_of_the_plain_equations() {
    for seed in 0..8 {
        let mut normal = normals(seed);
        let mut draw = |k: u64| {
            let (beta, count) = (k as f64 + 0.1 * normal(), 30 + (seed + 3 * k) % 5 * 280);
            let sample = |energy: f64| [energy, energy.sin()];
            (beta, Vec::from_iter((0..count).map(|_| sample(normal() - beta))))
        };
        let samples: Vec<_> = (0..=seed % 4).map(&mut draw).collect();
        let runs: Vec<Run> = samples.iter().map(|(beta, own)| run(*beta, own)).collect();
        let (mixtures, targets) = (Mixture::join(&runs, &potential).unwrap(), [-0.5, 1.7]);
        for (target, means) in targets.into_iter().zip(mixtures[0].at(&targets).unwrap().means()) {
            let plain = plain_means(&samples, target);
            assert!((0..2).all(|k| (means[k] - plain[k]).abs() < 1e-8), "{seed}: {means:?}, {plain:?}");
        }
    }
}

#[test]
fn a_finer_grid_does_not_narrow_the_fit() {
    // The ratio is a function of β L alone, so the critical point is 0 and ν is 1.
    let mut normal = normals(1);
    let sizes = [8.0, 16.0, 32.0, 64.0].map(|size: f64| {
        let mut sample =
            |_| Some(normal()).map(|energy| [size * energy, energy.tanh() + 0.3 * normal()]).unwrap();
        (size, [run(0.0, &Vec::from_iter((0..4000).map(&mut sample)))])
    });
    let widths = |spacing: f64| {
        let (mut rows, mut blocks) = (Vec::new(), Vec::new());
        for (size, runs) in &sizes {
            let mixture = Mixture::join(runs, &potential).unwrap().remove(0);
            let grid = mixture.reach().grid(spacing);
            let reweighted = mixture.at(&grid).unwrap();
            let row = |(&beta, means): (&f64, Vec<f64>)| critical::Row::new(*size, beta, vec![means[1]]);
            rows.extend(grid.iter().zip(reweighted.means()).map(row));
            let covariance =
                reweighted.covariance(&vec![DMatrix::from_row_slice(1, 2, &[0.0, 1.0]); grid.len()]);
            blocks.push(covariance.row_iter().map(|row| row.iter().copied().collect()).collect());
        }
        let scan = Scan::new("ratio", ["L", "beta"], vec!["R".into()], rows, Noise::Sizes(blocks)).unwrap();
        let mut options = critical::Options::default();
        options.dimensionless = vec!["R".into()];
        let found = locate(&scan, &options).unwrap();
        [found.critical_point, found.inverse_nu]
            .map(|own| own.unwrap().interval)
            .map(|[low, high]| high - low)
    };
    // As independent points, nine times as many would give a third of the width.
    let (coarse, fine) = (widths(0.27), widths(0.03));
    assert!((0..2).all(|k| fine[k] > 0.8 * coarse[k]), "{coarse:?}, {fine:?}");
}
