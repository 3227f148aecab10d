//! Kalda's method: means and covariances in, scaling exponents out.
