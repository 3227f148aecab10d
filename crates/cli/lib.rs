//! Scaling exponents from finite-size Monte-Carlo data.
