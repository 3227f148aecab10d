//! Figures and self-contained HTML reports for scalefit.
