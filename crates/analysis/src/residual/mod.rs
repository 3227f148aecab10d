//! Kalda's residual S(d): its windows of sizes, and the minima that run through them.

mod attenuation;
mod curve;
mod drift;
mod exponent;
mod minima;
mod scan;
mod tracks;
mod window;

pub use curve::{Curve, curve};
pub(crate) use minima::Minima;
pub(crate) use window::Window;
