//! What was assumed, and what was done about the data's flaws. None of it costs a status.

use super::Options;
use super::curves::Curves;
use super::nodes::lacks_correlations;
use super::scatter::Scatter;
use crate::{KnownGap, Warning, WarningCode};

/// A fitted scale of the errors is worth a word from here on.
const NOTABLE_SCALE: f64 = 1.3;

pub(super) fn assumptions(options: &Options) -> Vec<String> {
    let omegas: Vec<String> = options.corrections.iter().map(KnownGap::to_string).collect();
    let all = [
        options.critical_point.map(|point| format!("The critical point is {point}.")),
        options.nu.map(|nu| format!("ν is {nu}.")),
        (!omegas.is_empty())
            .then(|| format!("The corrections begin with ω = {}; later ones are free.", omegas.join(", "))),
        options.corrections_above.map(|bound| format!("The first correction exponent ω exceeds {bound}.")),
    ];
    all.into_iter().flatten().collect()
}

pub(super) fn warnings(curves: &Curves, error_scale: f64) -> Vec<Warning> {
    let (mut all, sizes) = (Vec::new(), curves.sizes());
    let mut warn = |code, message: String| all.push(Warning::new(code, message));
    for caveat in curves.scan.caveats() {
        if !caveat.has_conditions() {
            warn(WarningCode::ModelCaveat, caveat.message.clone());
        } else if caveat.until_size.is_none_or(|size| sizes.iter().all(|&own| own < size)) {
            warn(WarningCode::SmallSizes, caveat.message.clone());
        }
    }
    let named = |is: &dyn Fn(usize) -> bool| {
        let chosen = (0..curves.observables.len()).filter(|&k| is(k));
        let names: Vec<&str> = chosen.map(|k| curves.observables[k].name.as_str()).collect();
        (!names.is_empty()).then(|| names.join(", "))
    };
    if let Some(names) = named(&|k| curves.shares_runs(k)) {
        let message = format!(
            "The curves of {names} are far smoother than their errors, so the points of one size share their runs, as \
             after reweighting, or the errors are too large. The fit takes them as correlated. Their covariance would \
             give a narrower result."
        );
        warn(WarningCode::SharedRuns, message);
    }
    if let Some(names) = named(&|k| curves.observables[k].scatter == Scatter::Measured) {
        let message = format!(
            "There are no errors for {names}, so the scatter about each curve stands in for them. That misses any \
             noise that the points of one size share. Give errors if you have them."
        );
        warn(WarningCode::ExactData, message);
    }
    for observable in &curves.observables {
        if let Scatter::Wider(factor) = observable.scatter {
            let message = format!(
                "{} scatters about its curves {factor:.1} times more than its errors say, and they were widened to \
                 match. Check them for autocorrelation.",
                observable.name
            );
            warn(WarningCode::ErrorScale, message);
        }
    }
    if error_scale > NOTABLE_SCALE {
        warn(
            WarningCode::ErrorScale,
            format!("The fit widened the errors {error_scale:.1} times, to match its residuals."),
        );
    }
    if lacks_correlations(curves) {
        let message = "The correlations between the observables are unknown, so the fit allows for the worst. \
                       Covariances, or raw samples, would give a narrower result.";
        warn(WarningCode::NoCovariance, message.into());
    }
    if curves.selected_sizes > sizes.len() {
        let message = format!(
            "Of {} sizes, {} were fitted, spread evenly in their logarithm. Choose others with --sizes.",
            curves.selected_sizes,
            sizes.len()
        );
        warn(WarningCode::Thinned, message);
    }
    if curves.near_zero > 0 {
        let message =
            format!("{} means are too near zero to have a logarithm, and were left out.", curves.near_zero);
        warn(WarningCode::Thinned, message);
    }
    all
}
