//! Formulas in the means of samples.
//!
//! [`Formulas`] are parsed without any data. Bound to columns they make a [`Plan`]: which means to take, and what
//! to compute from them. Its [`Linearisation`] propagates their covariance by the exact Jacobian.
//!
//! ```
//! use nalgebra::DMatrix;
//! use scalefit_formulas::{Formulas, Output};
//!
//! let formulas = Formulas::parse("--derive", &["m = sqrt(M2) / N"])?;
//! let plan = formulas.bind(&[Some(0), None], &[Output::Formula(0)]);
//! let covariance = DMatrix::from_element(1, 1, 64.0);
//! let linear = plan.linearise(8.0, &[1600.0], &covariance);
//! assert_eq!((linear.values[0], linear.propagate(&covariance)[0].sqrt()), (5.0, 0.0125));
//! # Ok::<(), scalefit_formulas::Error>(())
//! ```

mod arithmetic;
mod error;
mod expression;
mod graph;
pub mod message;
mod parse;
mod plan;
mod propagation;
mod terms;
mod tokens;

pub use error::Error;
pub use expression::{Expression, Operand};
pub use parse::{Definition, Formulas, Name, SIZE};
pub use plan::{Output, Plan};
pub use propagation::{Doubt, Linearisation};
pub use terms::Terms;
pub use tokens::spelling;
