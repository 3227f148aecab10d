//! The user's own names, as markup for axes, legends and cards.

use scalefit_analysis::Status;
use scalefit_analysis::critical::{Estimate, Scan};

use crate::figures::legend_of_result;
use crate::markup::symbol;
use crate::number::typeset;
use crate::wording::critical::{Quantity, estimate};

/// The most room for a name, in ems, where a label or a legend holds several.
const SIZE_WIDTH: f64 = 4.5;
const NAME_WIDTH: f64 = 8.0;
/// The same where it is all that an axis says.
pub const AXIS_WIDTH: f64 = 15.0;

pub struct Symbols<'a> {
    pub scan: &'a Scan,
    pub size: String,
    pub control: String,
    pub critical_point: String,
}

impl<'a> Symbols<'a> {
    pub fn of(scan: &'a Scan) -> Self {
        let (size, control) = (symbol(scan.size_name(), SIZE_WIDTH), symbol(scan.control_name(), NAME_WIDTH));
        Self { scan, size, critical_point: format!("{control}_{{c}}"), control }
    }

    pub fn of_quantity(&self, quantity: Quantity) -> String {
        match quantity {
            Quantity::CriticalPoint => self.critical_point.clone(),
            Quantity::InverseNu => "1/*ν*".into(),
            Quantity::Nu => "*ν*".into(),
            Quantity::Power(name) => format!("*a*({})", observable(name)),
            Quantity::CriticalValue(name) => format!("{}_{{c}}", observable(name)),
        }
    }

    /// The entry of a legend for a result.
    pub fn legend(&self, quantity: Quantity, estimate: &Estimate) -> String {
        legend_of_result(&self.of_quantity(quantity), &equals(estimate), estimate.status)
    }
}

pub fn observable(name: &str) -> String {
    symbol(name, NAME_WIDTH)
}

/// The label of an axis that has nothing but a name.
pub fn alone(name: &str) -> String {
    symbol(name, AXIS_WIDTH)
}

/// What follows a symbol: `= 2.2692 ± 0.0004`.
pub fn equals(own: &Estimate) -> String {
    format!("{} {}", if own.status == Status::Unbounded { '≈' } else { '=' }, typeset(&estimate(own)))
}
