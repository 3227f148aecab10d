//! Figures and self-contained HTML reports for scalefit.
#![allow(dead_code, unused_imports)]
mod font;
mod markup;
mod number;
mod picture;
mod plot;
pub use picture::{Picture, Terrain};
