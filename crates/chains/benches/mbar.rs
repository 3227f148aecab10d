//! The Rust side of `benches/beside_pymbar.py`.
//!
//! `mbar FILE BETAS TARGETS` reads energies as raw doubles, the same number for each of the `BETAS`. It prints the
//! reweighted mean energy and its error at each of the `TARGETS`. Both lists have commas.

use std::error::Error;
use std::fs::File;
use std::io::{BufReader, Read};

use nalgebra::DMatrix;
use scalefit_chains::reweighting::{Mixture, Run};
use scalefit_chains::{BurnIn, Row, Sorter};
use scalefit_formulas::{Expression, Operand};

fn main() -> Result<(), Box<dyn Error>> {
    let [_, path, betas, targets] = &Vec::from_iter(std::env::args())[..] else {
        eprintln!("Run this through benches/beside_pymbar.py.");
        return Ok(());
    };
    let list = |text: &str| text.split(',').map(str::parse).collect::<Result<Vec<f64>, _>>();
    let (betas, targets, file) = (list(betas)?, list(targets)?, File::open(path)?);
    let samples = file.metadata()?.len() as usize / size_of::<f64>() / betas.len();
    let (mut file, mut runs) = (BufReader::new(file), Vec::new());
    for beta in betas {
        let mut sorter = Sorter::new(BurnIn::None, runs.len());
        sorter.keep_samples();
        for _ in 0..samples {
            let mut bytes = [0; size_of::<f64>()];
            file.read_exact(&mut bytes)?;
            let row = Row { values: &[f64::from_ne_bytes(bytes)], ..Row::default() };
            sorter.admit(&row);
            sorter.add(&row, row.values);
        }
        runs.push(sorter.finish().and_then(|pool| Run::new(beta, pool)).ok_or("too few samples")?);
    }

    let formula = Expression::parse("--reweight", "beta * E")?;
    let potential = |beta: f64, terms: &[Vec<f64>]| {
        formula.evaluate(terms[0].len(), |name| [Operand::Fixed(beta), Operand::Samples(&terms[0])][name])
    };
    let mixtures = Mixture::join(&runs, &potential).map_err(|fault| format!("{fault:?}"))?;
    let [mixture] = &mixtures[..] else { return Err("the runs do not overlap".into()) };
    let reweighted = mixture.at(&targets).map_err(|fault| format!("{fault:?}"))?;
    let covariance = reweighted.covariance(&vec![DMatrix::identity(1, 1); targets.len()]);
    for (i, means) in reweighted.means().iter().enumerate() {
        println!("{} {}", means[0], covariance[(i, i)].sqrt());
    }
    Ok(())
}
