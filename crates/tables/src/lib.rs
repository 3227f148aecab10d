//! Reads and writes tables of finite-size data for scalefit.
