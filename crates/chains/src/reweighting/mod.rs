//! Means between and beyond the runs of one system, by the multistate Bennett acceptance ratio (MBAR) of Shirts and
//! Chodera, J. Chem. Phys. 129, 124105. With one run, that is single-histogram reweighting.
//!
//! A sample's weight at the value x of the control parameter is exp(−u(x)) / Σ_k n_k exp(f_k − u(x_k)). The sum is over
//! the runs, and u is the [`Potential`]. Weights are held as logarithms until the largest is taken off.
//!
//! ```
//! use scalefit_chains::reweighting::{Mixture, Run};
//! use scalefit_chains::{BurnIn, Row, Sorter};
//!
//! // Two levels, equally likely at β = 0.
//! let mut sorter = Sorter::new(BurnIn::None, 0);
//! sorter.keep_samples();
//! for values in [[0.0], [1.0], [1.0], [0.0]] {
//!     let row = Row { values: &values, ..Row::default() };
//!     sorter.admit(&row);
//!     sorter.add(&row, &values);
//! }
//! let runs = [Run::new(0.0, sorter.finish().unwrap()).unwrap()];
//! let potential = |beta: f64, terms: &[Vec<f64>]| terms[0].iter().map(|energy| beta * energy).collect();
//! let mixtures = Mixture::join(&runs, &potential).unwrap();
//! let energy = mixtures[0].at(&[3_f64.ln()]).unwrap().means()[0][0];
//! assert!((energy - 0.25).abs() < 1e-15);
//! ```

mod covariance;
mod means;
mod mixture;
mod pair;
mod reach;
mod run;

pub use means::Reweighted;
pub use mixture::Mixture;
pub use reach::{Probe, Reach};
pub use run::Run;

/// Minus the logarithm of the weight of some samples, from the control parameter and the values of each term.
pub type Potential<'a> = &'a dyn Fn(f64, &[Vec<f64>]) -> Vec<f64>;

/// Why runs cannot be reweighted.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// The potential of some sample is not finite.
    NotFinite {
        /// The value of the control parameter.
        control: f64,
    },
    /// Two neighbouring runs do not differ as the potential says that they must.
    Contradicted {
        /// Their values of the control parameter.
        controls: [f64; 2],
        /// By how many standard errors.
        sigmas: f64,
    },
    /// The free energies were not found.
    Unsolved,
}

/// Added in a fixed order that vectorises, so that every CPU gives the same bits.
fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_rest), (right, right_rest)) = (left.as_chunks::<8>(), right.as_chunks::<8>());
    let mut lanes = [0.0; 8];
    for (left, right) in left.iter().zip(right) {
        lanes = std::array::from_fn(|lane| lanes[lane] + left[lane] * right[lane]);
    }
    lanes.iter().sum::<f64>() + left_rest.iter().zip(right_rest).map(|(a, b)| a * b).sum::<f64>()
}

fn add_multiple(sums: &mut [f64], factor: f64, values: &[f64]) {
    sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += factor * value);
}

/// The weight of a sample beside one of weight 1. It is 0 where its square would underflow.
fn relative_weight(logarithm: f64) -> f64 {
    if logarithm < -300.0 { 0.0 } else { logarithm.exp() }
}
