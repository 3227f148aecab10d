//! What several series have in common.

/// The choices of [`analyze_together`](crate::analyze_together). Start from `Share::default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The series have one α1.
    pub leading: bool,
    /// They have the same correction exponents, though a correction may vanish in some.
    pub corrections: bool,
    /// All their observables have one constant, or one limit if α1 is assumed to be 0.
    pub constant: bool,
    /// Each observable is a series of its own. Those of one dataset keep their covariance.
    pub each: bool,
}
