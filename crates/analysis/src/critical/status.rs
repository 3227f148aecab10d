//! Diagnostics in, reasons and a status out. Every threshold that can cost a status is here.

use super::landmarks::Dip;
use super::prior::{INVERSE_NU, POWER};
use super::{Refit, span};
use crate::WarningCode::{self, *};
use crate::{Check, Measured, Status, Warning};

/// An interval that ends within this factor of its prior's end is bounded by the prior, and not by the data.
const NEAR_EDGE: f64 = 1.1;
/// Errors that must be scaled by more than this, although they match the scatter along each curve, mean that the
/// curves do not collapse.
const MISFIT_SCALE: f64 = 2.0;
/// No smooth curve leaves a residual of this many times the typical one.
const OUTLIER: f64 = 6.0;
/// Landmarks may lie this many errors from where their trend allows.
const STRAY: f64 = 3.0;
/// Crossings near the critical point as L^-(1/ν + ω), with ω at least this.
const SLOWEST_OMEGA: f64 = 0.3;
/// Other landmarks near it as L^(-1/ν), or with corrections as if 1/ν were this much less.
const SLOWEST_SHIFT: f64 = 0.7;
/// A lone landmark shows no trend, and may lie this share of the largest size's range from the critical point.
const LONE_REACH: f64 = 0.25;
/// A dip that deepens by this share of the observable's range for each e-fold of the size does not scale. Those of
/// continuous transitions settle, and grow by under 0.05.
const DEEPENING: f64 = 0.1;
/// At a first-order transition 1/ν tends to the dimension, so to 2 or more. Continuous ones below their upper critical
/// dimension stay under 1.6; the second number parts the two for an estimate.
const FIRST_ORDER_INVERSE_NU: [f64; 2] = [1.6, 1.8];

/// The crossings of one observable, or its landmarks of one kind.
#[derive(Clone, Debug)]
pub(super) struct Trend {
    /// "the crossings of U".
    pub name: String,
    /// Whether curves of different sizes cross there, which they do only at a transition.
    pub is_crossing: bool,
    /// Whether it tells a transition from a crossover. Any curve that levels off has a steepest point.
    pub marks_transition: bool,
    /// `[size, control, error]`, by ascending size.
    pub places: Vec<[f64; 3]>,
}

/// The largest residual.
#[derive(Clone, Debug)]
pub(super) struct Outlier {
    /// "U at L = 8, T = 2".
    pub place: String,
    /// Its size in errors, and that of a typical residual, which is at least 1.
    pub errors: f64,
    pub typical: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Diagnostics {
    pub control: String,
    pub sizes: usize,
    /// The range of the control parameter at the largest size.
    pub scanned: [f64; 2],
    pub depends_on_size: bool,
    /// The names of the dimensionless observables.
    pub dimensionless: Vec<String>,
    /// Whether no observable could show a crossing, since all change sign and have a power.
    pub all_signed: bool,
    pub trends: Vec<Trend>,
    pub dip: Option<Dip>,
    pub critical_point: Measured,
    pub inverse_nu: Measured,
    pub point_is_assumed: bool,
    pub nu_is_assumed: bool,
    /// The powers that were sampled, and so have a prior with ends.
    pub sampled_powers: Vec<Measured>,
    pub refits: Vec<Refit>,
    /// The fitted scale of the errors; 1 where none were given.
    pub error_scale: f64,
    pub worst_residual: Option<Outlier>,
    /// Whether a caveat of the scan distrusts the error of a mean that was fitted.
    pub has_unreliable_errors: bool,
    pub converged: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Verdict {
    /// `None` where there is no transition.
    pub status: Option<Status>,
    /// Whether the crossings and landmarks lead to the critical point.
    pub check: Option<Check>,
    pub reasons: Vec<Warning>,
}

impl Trend {
    /// The range in which these places can end as the size grows.
    fn reach(&self, found: &Diagnostics) -> [f64; 2] {
        let inverse_nu = found.inverse_nu.interval[0];
        let decay = if self.is_crossing { inverse_nu + SLOWEST_OMEGA } else { SLOWEST_SHIFT * inverse_nu };
        let Some((&[size, last, error], earlier)) = self.places.split_last() else { return found.scanned };
        let still_to_go = |&[smaller, before, own_error]: &[f64; 3]| {
            let moved = (last - before).abs() + found.error_scale * error.hypot(own_error);
            moved / ((size / smaller).powf(decay) - 1.0)
        };
        let drift = match earlier {
            [] => LONE_REACH * (found.scanned[1] - found.scanned[0]),
            _ => span(earlier.iter().map(still_to_go))[1],
        };
        [-1.0, 1.0].map(|side| last + side * (drift + STRAY * found.error_scale * error))
    }
}

/// Why the scan shows no transition, if it shows none.
pub(super) fn absence(found: &Diagnostics) -> Option<String> {
    let Diagnostics { control, scanned: [low, high], .. } = found;
    let crosses = found.trends.iter().any(|trend| trend.is_crossing);
    if !found.depends_on_size {
        Some(format!(
            "The curves of the smallest and the largest size agree within their errors, so nothing marks a \
             transition. Add larger sizes or more samples, or scan another range of {control}."
        ))
    } else if found.point_is_assumed {
        None
    } else if !crosses && !found.dimensionless.is_empty() {
        Some(format!(
            "The curves of {} do not cross beyond their errors, so no transition shows from {control} = {low} to \
             {high}. Scan a wider range or add samples; an observable with a power of the size does not belong in \
             --dimensionless.",
            found.dimensionless.join(" and ")
        ))
    } else if !(low..=high).contains(&&found.critical_point.value) {
        let side = if found.critical_point.value < *low { "lower" } else { "higher" };
        Some(format!(
            "The fit finds no critical point from {control} = {low} to {high}, the range of the largest size. If \
             there is one, it lies at {side} {control}; extend the scan there."
        ))
    } else if !crosses && !found.all_signed && found.sizes > 2 && found.trends.is_empty() {
        Some(format!(
            "At no {control} from {low} to {high} do the sizes lie on one power law, with clear bends to either side \
             of it, and the curves have no peak or steepest point. Scan a wider range, or add samples or a \
             dimensionless observable."
        ))
    } else {
        None
    }
}

pub(super) fn judge(found: &Diagnostics) -> Verdict {
    if let Some(why) = absence(found) {
        return Verdict { status: None, check: None, reasons: vec![Warning::new(NoTransition, why)] };
    }
    let Diagnostics { control, critical_point, inverse_nu, scanned, .. } = found;
    let mut faults: Vec<(Status, WarningCode, String)> = Vec::new();

    let deepens = found.dip.as_ref().filter(|dip| dip.growth > DEEPENING);
    let [continuous, first_order] = FIRST_ORDER_INVERSE_NU;
    let is_steep = !found.nu_is_assumed
        && inverse_nu.value > first_order
        && (inverse_nu.interval[0] > continuous || found.dip.is_some());
    if deepens.is_some() || is_steep {
        let dip = found.dip.as_ref().map(|dip| {
            format!(
                "{} has a dip or hump{}",
                dip.observable,
                if deepens.is_some() { " that grows with the size" } else { "" }
            )
        });
        let steep =
            is_steep.then(|| format!("1/ν is about {:.1}, which may be the dimension", inverse_nu.value));
        let signs: Vec<String> = dip.into_iter().chain(steep).collect();
        let message = format!(
            "The transition may be of first order: {}. Such data collapses too, but its exponents are not critical \
             ones. Look for two peaks in the histogram of the energy; if it is continuous, state --nu.",
            signs.join(", and ")
        );
        faults.push((Status::Drifting, FirstOrder, message));
    }

    if found.has_unreliable_errors {
        let message = "The fit rests on errors that cannot be trusted. Mend the data, or leave those sizes out with \
                       --max-size or --sizes.";
        faults.push((Status::Misfit, ErrorScale, message.into()));
    }
    if found.error_scale > MISFIT_SCALE {
        let message = format!(
            "The curves collapse only if their errors are {:.1} times larger, and the intervals assume that they are. \
             Check the errors, leave out small sizes with --min-size, or narrow --range.",
            found.error_scale
        );
        faults.push((Status::Misfit, Misfit, message));
    }
    if let Some(Outlier { place, errors, typical }) = &found.worst_residual
        && *errors > OUTLIER * typical
    {
        let message = format!("{place} lies {errors:.0} errors from the fit. Check that run, or remove it.");
        faults.push((Status::Misfit, SuspectSizes, message));
    }

    let [low, high] = critical_point.interval;
    if !found.point_is_assumed && (low < scanned[0] || high > scanned[1]) {
        let message = format!(
            "The interval of the critical point reaches beyond the range of {control} at the largest size. Extend \
             the scan, or add samples."
        );
        faults.push((Status::Unbounded, Unbounded, message));
    }
    let nu_is_free = inverse_nu.interval[0] < INVERSE_NU[0] * NEAR_EDGE
        || inverse_nu.interval[1] > INVERSE_NU[1] / NEAR_EDGE;
    if !found.nu_is_assumed && nu_is_free {
        let message = format!(
            "The data does not bound 1/ν within {} to {}. Add larger sizes or more points near the transition, or \
             state --nu. An essential singularity, as at a Kosterlitz–Thouless transition, has no ν.",
            INVERSE_NU[0], INVERSE_NU[1]
        );
        faults.push((Status::Unbounded, Unbounded, message));
    }
    if found.sampled_powers.iter().flat_map(|power| power.interval).any(|end| end.abs() > POWER / NEAR_EDGE) {
        let message = format!(
            "The data does not bound a power within ±{POWER}. Divide that observable by a power of the size."
        );
        faults.push((Status::Unbounded, Unbounded, message));
    }

    if found.sizes == 2 {
        let message = "Two sizes show where their curves cross and how much steeper the larger is, but not how either \
                       drifts with the size. So the intervals rest on the prior of the corrections alone, and nothing \
                       checks them. Add a third size.";
        faults.push((Status::Drifting, TwoSizes, message.into()));
    } else if !found.point_is_assumed
        && !found.trends.iter().any(|trend| trend.marks_transition || found.all_signed)
    {
        let message = "Neither curves nor effective powers cross beyond their errors, so nothing but the fit tells a \
                       transition from a crossover. Add samples, or a dimensionless observable.";
        faults.push((Status::Drifting, Unchecked, message.into()));
    }
    for trend in &found.trends {
        let [least, most] = trend.reach(found);
        if most < low || least > high {
            let message = format!(
                "The {} do not lead to the critical point: the last lies at {control} = {:.6}. Look at the raw curves, \
                 and choose the transition with --range.",
                trend.name,
                least / 2.0 + most / 2.0
            );
            faults.push((Status::Drifting, Disagreement, message));
        }
    }
    for refit in found.refits.iter().filter(|refit| !refit.agrees) {
        let message = format!(
            "The fit {} disagrees with the whole, so the corrections to scaling are stronger or slower than it \
             allows. Add larger sizes, or leave data out with --min-size or --range.",
            refit.kind.describe()
        );
        faults.push((Status::Drifting, Drift, message));
    }
    if !found.converged {
        let message = "The sampler did not reach the posterior. Narrow --range, or check the errors.";
        faults.push((Status::Drifting, NotConverged, message.into()));
    }

    let check = match faults.iter().any(|fault| fault.1 == Disagreement) {
        true => Check::Disagrees,
        false if found.trends.is_empty() => Check::None,
        false => Check::Agrees,
    };
    Verdict {
        check: Some(check),
        status: Some(faults.first().map_or(Status::Good, |fault| fault.0)),
        reasons: faults.into_iter().map(|(_, code, message)| Warning::new(code, message)).collect(),
    }
}

/// Whether the fit of a part of the data holds the value from all of it.
pub(super) fn agrees(part: &Measured, whole: &Measured) -> bool {
    (part.interval[0]..=part.interval[1]).contains(&whole.value)
}

#[cfg(test)]
mod tests {
    use super::super::RefitKind;
    use super::*;

    fn healthy() -> Diagnostics {
        let places = vec![[11.0, 2.03, 0.001], [23.0, 2.008, 0.001], [45.0, 2.002, 0.001]];
        Diagnostics {
            control: "T".into(),
            sizes: 4,
            scanned: [1.9, 2.1],
            depends_on_size: true,
            dimensionless: vec!["U".into()],
            all_signed: false,
            trends: vec![Trend {
                name: "crossings of U".into(),
                is_crossing: true,
                marks_transition: true,
                places,
            }],
            dip: None,
            critical_point: Measured::new(2.0, [1.998, 2.002]),
            inverse_nu: Measured::new(1.0, [0.95, 1.05]),
            point_is_assumed: false,
            nu_is_assumed: false,
            sampled_powers: Vec::new(),
            refits: Vec::new(),
            error_scale: 1.0,
            worst_residual: Some(Outlier { place: "U at L = 8, T = 2".into(), errors: 3.0, typical: 1.0 }),
            has_unreliable_errors: false,
            converged: true,
        }
    }

    #[test]
    fn each_fault_costs_the_status_and_names_itself() {
        assert_eq!(
            judge(&healthy()),
            Verdict { status: Some(Status::Good), check: Some(Check::Agrees), reasons: Vec::new() }
        );
        let judged = |change: fn(&mut Diagnostics)| {
            let mut found = healthy();
            change(&mut found);
            let verdict = judge(&found);
            (verdict.status, verdict.reasons.iter().map(|reason| reason.code).collect::<Vec<_>>())
        };
        let [drifting, unbounded, misfit] = [Status::Drifting, Status::Unbounded, Status::Misfit].map(Some);
        assert_eq!(judged(|f| f.trends.clear()), (None, vec![NoTransition]));
        assert_eq!(judged(|f| f.scanned = [2.01, 2.1]), (None, vec![NoTransition]));
        assert_eq!(judged(|f| f.scanned = [1.999, 2.1]), (unbounded, vec![Unbounded]));
        assert_eq!(judged(|f| f.inverse_nu.interval[0] = 0.105), (unbounded, vec![Unbounded]));
        assert_eq!(
            judged(|f| f.critical_point = Measured::new(1.95, [1.94, 1.96])),
            (drifting, vec![Disagreement])
        );
        assert_eq!(judged(|f| f.error_scale = 3.0), (misfit, vec![Misfit]));
        assert_eq!(judged(|f| f.worst_residual.as_mut().unwrap().errors = 9.0), (misfit, vec![SuspectSizes]));
        assert_eq!(
            judged(|f| f.dip = Some(Dip { observable: "U".into(), growth: 0.3 })),
            (drifting, vec![FirstOrder])
        );
        assert_eq!(judged(|f| f.inverse_nu = Measured::new(2.0, [1.9, 2.1])), (drifting, vec![FirstOrder]));
        assert_eq!(judged(|f| f.trends[0].marks_transition = false), (drifting, vec![Unchecked]));
        assert_eq!(judged(|f| f.has_unreliable_errors = true), (misfit, vec![ErrorScale]));
        assert_eq!(judged(|f| f.converged = false), (drifting, vec![NotConverged]));
        let refit_disagrees = |f: &mut Diagnostics| {
            let (critical_point, inverse_nu) = (f.critical_point, f.inverse_nu);
            f.refits.push(Refit {
                kind: RefitKind::NarrowerWindow,
                critical_point,
                inverse_nu,
                agrees: false,
            });
        };
        assert_eq!(judged(refit_disagrees), (drifting, vec![Drift]));
    }
}
