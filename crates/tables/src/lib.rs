//! Reads and writes tables of finite-size data for scalefit.

mod encoding;

pub use encoding::decode;
