//! The six sets that the priors were chosen on. `benches/data` holds those that have no simulator here.

use anyhow::Result;
use scalefit::models::{Coastline, Hull};
use scalefit::{Campaign, Model};
use scalefit_analysis::{Dataset, Uncertainty};
use scalefit_tables::{Formulas, Input, ReadOptions};

use crate::Set;

const SIZES: [u64; 15] = [8, 12, 16, 22, 32, 46, 64, 90, 128, 182, 256, 362, 512, 724, 1024];
const FIRST_SEED: u64 = 101;

/// Replicas as they were measured, and the formulas for the observables that are fitted.
pub struct Source {
    pub name: &'static str,
    pub exact: f64,
    pub raw: Vec<Dataset>,
    formulas: &'static [&'static str],
}

pub fn sets(replicas: u64) -> Result<Vec<Source>> {
    let read = |file: &str| -> Result<Vec<Dataset>> {
        let path = format!("{}/benches/data/{file}.json", env!("CARGO_MANIFEST_DIR"));
        let tables = scalefit_tables::read(vec![Input::path(&path)], &ReadOptions::default())?;
        Ok(tables.series.into_iter().map(|table| table.dataset).take(replicas as usize).collect())
    };
    let source = |name, exact, raw, formulas| Source { name, exact, raw, formulas };
    let bubble = (1.0 + (13.0 + 4.0 * 5f64.sqrt()).sqrt()) / 4.0;
    let slopes = &["a = E - absM_E/absM", "b = E - M2_E/M2", "c = 2*M2_E*M4/M2^3 - M4_E/M2^2 - E*M4/M2^2"];
    Ok(vec![
        source(
            "Coastline",
            bubble,
            simulate(Coastline::new(0.5)?, &SIZES[..11], 100_000, FIRST_SEED, replicas)?,
            &[],
        ),
        source(
            "Hull",
            (1.0 + 17f64.sqrt()) / 4.0,
            simulate(Hull::new(), &SIZES, 1_000_000, FIRST_SEED, replicas)?,
            &[],
        ),
        source("Percolation", 91.0 / 48.0, read("percolation")?, &["a = S1", "b = S2", "c = rootQ"]),
        source("Loop-erased walk", 1.25, read("lerw")?, &["a = steps", "b = turns"]),
        source("Ising moments", 3.75, read("ising")?, &["a = M2", "b = absM^2", "c = sqrt(M4)"]),
        source("Ising slopes", 1.0, read("ising")?, slopes),
    ])
}

/// One campaign for each of so many seeds.
pub fn simulate(
    model: impl Model + Clone + Send + 'static,
    sizes: &[u64],
    samples: u64,
    first_seed: u64,
    replicas: u64,
) -> Result<Vec<Dataset>> {
    let one = |seed| {
        Ok(scalefit::datasets(&Campaign::new(seed).series(model.clone(), sizes, samples)?.simulate()?)?
            .remove(0))
    };
    (first_seed..first_seed + replicas).map(one).collect()
}

impl Source {
    fn derived(&self, data: &Dataset) -> Result<Dataset> {
        if self.formulas.is_empty() {
            return Ok(data.clone());
        }
        Ok(Formulas::parse(self.formulas)?.apply(data, &ReadOptions::default())?.dataset)
    }

    pub fn replicas(&self) -> Result<Set> {
        let replicas = self.raw.iter().map(|data| self.derived(data)).collect::<Result<_>>()?;
        Ok(Set { name: self.name, exact: self.exact, replicas })
    }

    /// The average of the means, with the average covariance over the number of replicas.
    pub fn pooled(&self) -> Result<Dataset> {
        let (first, count) = (&self.raw[0], self.raw.len() as f64);
        let (n, m) = (first.sizes().len(), first.observables().len());
        let average = |of: &dyn Fn(&Dataset) -> f64| self.raw.iter().map(of).sum::<f64>() / count;
        let means = (0..n).map(|i| (0..m).map(|k| average(&|data| data.means()[i][k])).collect()).collect();
        let entry =
            |a: usize, b: usize| average(&|data| data.covariance((a / m, a % m), (b / m, b % m))) / count;
        let covariance = (0..n * m).map(|a| (0..n * m).map(|b| entry(a, b)).collect()).collect();
        let (names, sizes) = (first.observables().to_vec(), first.sizes().to_vec());
        self.derived(&Dataset::new(self.name, names, sizes, means, Uncertainty::Full(covariance))?)
    }
}
