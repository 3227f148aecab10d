//! Scans whose answers are known, and noisy replicas of them.

use std::path::Path;

use anyhow::{Context, Result};
use nalgebra::{DMatrix, DVector};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::critical::{Noise, Options, Row, Scan};

/// A replica adds noise of this many errors of its table.
const ADDED_NOISE: f64 = 3.0;

#[derive(Clone)]
pub struct Solved {
    pub scan: Scan,
    pub critical_point: f64,
    pub inverse_nu: Option<f64>,
    /// Each observable's power of the size. Those with 0 are dimensionless.
    pub powers: Vec<f64>,
}

/// The numbers that follow `key`, wherever it stands in `text`.
fn numbers_after(text: &str, key: &str) -> Vec<f64> {
    let number = |word: &str| word.trim_end_matches([',', ';', '.']).parse::<f64>().ok();
    text.split(key).skip(1).flat_map(|rest| rest.split_whitespace().map_while(number)).collect()
}

impl Solved {
    /// Reads a CSV table of the size, the control parameter, and observables with optional `_err` and `cov_`
    /// columns. Its comments say `critical point X`, `1/nu Y` and `powers of L A, B` or `power of L A`.
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).with_context(|| path.display().to_string())?;
        let (comments, lines): (Vec<&str>, Vec<&str>) = text.lines().partition(|line| line.starts_with('#'));
        let comments = comments.join("\n");
        let names: Vec<&str> = lines[0].split(',').collect();
        let parse = |line: &&str| line.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>();
        let table = lines[1..].iter().map(parse).collect::<Result<Vec<_>, _>>()?;
        let column = |name: String| names.iter().position(|own| *own == name);
        let is_mean = |&c: &usize| !(names[c].ends_with("_err") || names[c].starts_with("cov_"));
        let means: Vec<usize> = (2..names.len()).filter(is_mean).collect();
        let covariance = |row: &[f64], a: usize, b: usize| match a == b {
            true => Some(row[column(format!("{}_err", names[a]))?].powi(2)),
            false => Some(row[column(format!("cov_{}_{}", names[a.min(b)], names[a.max(b)]))?]),
        };
        let block = |row: &Vec<f64>| {
            means.iter().map(|&a| means.iter().map(|&b| covariance(row, a, b)).collect()).collect()
        };
        let errors = |row: &Vec<f64>| means.iter().map(|&a| covariance(row, a, a).map(f64::sqrt)).collect();
        let noise = (table.iter().map(block).collect::<Option<_>>().map(Noise::Rows))
            .or_else(|| table.iter().map(errors).collect::<Option<_>>().map(Noise::Errors))
            .unwrap_or(Noise::Unknown);
        let rows = table.iter().map(|row| Row::new(row[0], row[1], means.iter().map(|&c| row[c]).collect()));
        let observables = means.iter().map(|&c| names[c].into()).collect();
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            scan: Scan::new(name, [names[0], names[1]], observables, rows.collect(), noise)?,
            critical_point: *numbers_after(&comments, "critical point ")
                .first()
                .context("no critical point")?,
            inverse_nu: numbers_after(&comments, "1/nu ").first().copied(),
            powers: [numbers_after(&comments, "powers of L "), numbers_after(&comments, "power of L ")]
                .concat(),
        })
    }

    /// The options that fit these observables.
    pub fn options(&self, observables: &[usize]) -> Options {
        let name = |&k: &usize| self.scan.observables()[k].clone();
        let mut options = Options::default();
        options.observables = Some(observables.iter().map(name).collect());
        options.dimensionless = observables.iter().filter(|&&k| self.powers[k] == 0.0).map(name).collect();
        options
    }

    /// The table with more noise, of the same correlations, and errors to match.
    pub fn replica(&self, seed: u64) -> Result<Self> {
        let (scan, count) = (&self.scan, self.scan.observables().len());
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed ^ self.critical_point.to_bits());
        let (mut rows, mut blocks) = (scan.rows().to_vec(), Vec::new());
        for (i, row) in rows.iter_mut().enumerate() {
            let covariance = DMatrix::from_fn(count, count, |k, l| scan.covariance((i, k), (i, l)));
            let factor = covariance.clone().cholesky().context("a singular covariance")?.unpack();
            let noise = factor * DVector::from_fn(count, |_, _| ADDED_NOISE * normal(&mut random));
            row.means.iter_mut().zip(&noise).for_each(|(mean, noise)| *mean += noise);
            let widened = covariance * (1.0 + ADDED_NOISE * ADDED_NOISE);
            blocks.push(widened.row_iter().map(|row| row.iter().copied().collect()).collect());
        }
        let axes = [scan.size_name(), scan.control_name()];
        let scan = Scan::new(scan.name(), axes, scan.observables().to_vec(), rows, Noise::Rows(blocks))?;
        Ok(Self { scan, ..self.clone() })
    }
}

pub fn normal(random: &mut impl RngExt) -> f64 {
    random.sample(rand_distr::StandardNormal)
}
