//! The estimates of a series as one list, whichever fit gave them: what formulas, tables and front ends work from.

mod draws;
mod symbol;

use scalefit_analysis::critical::{Draw, Estimate, ObservableEstimate, Transition};
use scalefit_analysis::{Analysis, Measured, Status};
use scalefit_report::rounding::fixed;
use scalefit_report::wording;

pub(crate) use self::draws::{align, central};
pub(crate) use self::symbol::Symbol;
use crate::{ScanResult, SeriesResult};

/// All that was estimated in one series.
#[derive(Clone, Debug, Default)]
pub struct Estimates {
    pub(crate) name: String,
    pub(crate) observables: Vec<String>,
    /// The observables and sizes in words, if there was a fit.
    pub(crate) fitted: Option<String>,
    pub(crate) quantities: Vec<Quantity>,
    /// Beside a shared fit, what the series gives by itself.
    pub(crate) alone: Vec<Quantity>,
    pub(crate) assumptions: Vec<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Quantity {
    pub symbol: Symbol,
    pub value: f64,
    pub interval: [f64; 2],
    pub status: Status,
    /// Empty where there is no posterior.
    pub draws: Vec<f64>,
}

impl Quantity {
    /// The interval of an unbounded value ends where the prior does, so the value stands alone.
    pub fn text(&self) -> String {
        match self.status {
            Status::Unbounded => fixed(self.value, 2),
            _ => wording::in_any_units(self.value, self.interval),
        }
    }
}

impl Estimates {
    pub(crate) fn of_series(result: &SeriesResult) -> Self {
        let (data, analysis) = (&result.dataset, result.analysis.as_ref().ok());
        Self {
            name: data.name().into(),
            observables: analysis.map_or(data.observables(), |own| &own.fitted_observables).into(),
            fitted: analysis.map(wording::fitted),
            quantities: analysis.map(of_analysis).unwrap_or_default(),
            alone: result.alone.as_ref().map(of_analysis).unwrap_or_default(),
            assumptions: analysis.map(assumptions).unwrap_or_default(),
        }
    }

    pub(crate) fn of_scan(result: &ScanResult) -> Self {
        let (scan, found) = (&result.scan, result.transition.as_ref().ok());
        let quantities = |found| of_transition(found, scan.control_name());
        Self {
            name: scan.name().into(),
            observables: found.map_or(scan.observables(), |own| &own.fitted_observables).into(),
            fitted: found
                .map(|own| wording::observables_and_sizes(&own.fitted_observables, &own.fitted_sizes)),
            quantities: found.map(quantities).unwrap_or_default(),
            alone: result.alone.as_ref().map(quantities).unwrap_or_default(),
            assumptions: found.map(|own| own.assumptions.clone()).unwrap_or_default(),
        }
    }

    pub(crate) fn alone_of(&self, joint: &Quantity) -> Option<&Quantity> {
        self.alone.iter().find(|own| own.symbol == joint.symbol)
    }
}

/// An interval that does not allow for omitted terms rests on one more.
fn assumptions(analysis: &Analysis) -> Vec<String> {
    let meaning = (!wording::has_parts(analysis)).then(|| wording::meaning(analysis).to_owned());
    analysis.assumptions.iter().cloned().chain(meaning).collect()
}

fn of_analysis(analysis: &Analysis) -> Vec<Quantity> {
    let fit = analysis.joint_fit.as_ref();
    let drawn = fit.map(|fit| &fit.joint_draws);
    let quantity = |symbol, Measured { value, interval, status, .. }, draws: Option<&Vec<f64>>| {
        Some(Quantity { symbol, value, interval, status: status?, draws: draws.cloned().unwrap_or_default() })
    };
    let exponents = analysis.exponents.iter().enumerate().map(|(rank, exponent)| {
        let mut measured = exponent.measured();
        measured.status = Some(exponent.status);
        quantity(Symbol::Exponent(rank), measured, drawn.and_then(|drawn| drawn.exponents.get(rank)))
    });
    let gap =
        fit.and_then(|fit| quantity(Symbol::FirstGap, fit.first_gap, Some(&fit.joint_draws.first_omega)));
    let constants = analysis.constants.iter().enumerate().map(|(k, own)| {
        let draws = drawn.and_then(|drawn| drawn.constants.get(k));
        quantity(Symbol::Constant(k, own.observable.clone()), own.constant, draws)
    });
    let log_power = analysis
        .log_power
        .and_then(|own| quantity(Symbol::LogPower, own, drawn.map(|drawn| &drawn.log_power)));
    exponents.chain([gap]).chain(constants).chain([log_power]).flatten().collect()
}

fn of_transition(found: &Transition, control: &str) -> Vec<Quantity> {
    let quantity = |symbol, Estimate { value, interval, status, .. }, part: &dyn Fn(&Draw) -> f64| Quantity {
        symbol,
        value,
        interval,
        status,
        draws: found.draws.iter().map(part).collect(),
    };
    let main = [
        found
            .critical_point
            .map(|own| quantity(Symbol::CriticalPoint(control.into()), own, &|at| at.critical_point)),
        found.inverse_nu.map(|own| quantity(Symbol::InverseNu, own, &|at| at.inverse_nu)),
        found.nu.map(|own| quantity(Symbol::Nu, own, &|at| at.inverse_nu.recip())),
    ];
    let power = |(k, own): (usize, &ObservableEstimate)| {
        quantity(Symbol::Power(k, own.observable.clone()), own.estimate, &|at| at.powers[k])
    };
    let critical_value = |(k, own): (usize, &ObservableEstimate)| {
        quantity(Symbol::CriticalValue(k, own.observable.clone()), own.estimate, &|at| at.critical_values[k])
    };
    let powers = found.powers.iter().enumerate().map(power);
    let critical_values = found.critical_values.iter().enumerate().map(critical_value);
    main.into_iter().flatten().chain(powers).chain(critical_values).collect()
}
