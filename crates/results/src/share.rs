//! Several series in one fit.

use std::fmt::Display;

use scalefit_analysis::{self as analysis, critical};
use scalefit_report::rounding::significant;

use crate::error::{Error, ErrorKind, Result};
use crate::estimates::Symbol;
use crate::warning::Warning;

/// What the series of one fit can have in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Shared {
    /// The leading exponent, α1.
    Leading,
    /// The correction exponents.
    Corrections,
    /// The constant term.
    Constant,
    /// ν, among scans.
    Nu,
    /// Among scans, the powers of the observables that have the same name.
    Powers,
}

impl Shared {
    pub(crate) fn for_fitting(shared: &[Self], each: bool) -> Result<analysis::Share> {
        let mut share = analysis::Share::default();
        let parts = [Self::Leading, Self::Corrections, Self::Constant];
        [share.leading, share.corrections, share.constant] =
            Self::among(shared, parts, "`analyze` takes leading, corrections and constant")?;
        share.each = each;
        Ok(share)
    }

    pub(crate) fn for_locating(shared: &[Self]) -> Result<critical::Share> {
        let mut share = critical::Share::default();
        let parts = [Self::Nu, Self::Powers, Self::Corrections];
        [share.nu, share.powers, share.corrections] =
            Self::among(shared, parts, "`critical` takes nu, powers and corrections")?;
        Ok(share)
    }

    fn among(shared: &[Self], parts: [Self; 3], choices: &str) -> Result<[bool; 3]> {
        if shared.iter().any(|own| !parts.contains(own)) {
            return Err(ErrorKind::Options.error(format!("--share: {choices}. Leave out the rest")));
        }
        Ok(parts.map(|part| shared.contains(&part)))
    }
}

/// What was in common, and whether the series bear that out.
#[derive(Clone, Debug)]
pub(crate) struct Sharing {
    pub shared: Vec<Shared>,
    pub p_value: f64,
}

impl Sharing {
    /// Whether an estimate is worth setting beside that of its series alone.
    pub fn bears_on(&self, symbol: &Symbol) -> bool {
        match symbol {
            Symbol::FirstGap => self.shared.contains(&Shared::Corrections),
            Symbol::Exponent(1..) | Symbol::InverseNu => false,
            _ => true,
        }
    }

    pub fn describe(&self) -> String {
        let chance = match self.p_value {
            ..1e-4 => "< 0.0001".into(),
            chance => format!("= {}", significant(chance, 2)),
        };
        format!("The test that the series agree gives p {chance}.")
    }
}

/// Why there is no shared fit, as an error and as a warning. `unfitted` is the first series that cannot be fitted
/// even alone, with its cause.
pub(crate) fn failure(cause: Error, unfitted: Option<(&str, &impl Display)>) -> (Error, Warning) {
    let error = unfitted.map_or(cause, |(name, cause)| ErrorKind::NoExponents.error(cause).at(name));
    let warning = Warning::new("not_shared", format!("The series are fitted apart: {error}."));
    (error, warning)
}
