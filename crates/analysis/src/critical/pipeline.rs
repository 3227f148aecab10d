//! From a scan to its result: fit, check, judge and advise.

use rayon::prelude::*;

use super::collapse::{collapse, worst_residual};
use super::curves::{Curves, Form};
use super::fitting::{Fit, Purpose};
use super::landmarks::{self, Survey};
use super::prior::Guide;
use super::status::{self, Diagnostics, Trend};
use super::{
    CriticalError, Estimate, Goodness, LandmarkKind, ObservableEstimate, Options, Refit, RefitKind, Scan,
    Transition, advice, notes, span, window,
};
use crate::{Measured, Status};

/// The draws over which the gain of a further simulation is averaged.
const ADVICE_DRAWS: usize = 5;

/// Finds the critical point of a scan, with ν and each observable's power or critical value.
///
/// A scan without a transition is no error: its result has no critical point, and a warning that says why.
pub fn locate(scan: &Scan, options: &Options) -> Result<Transition, CriticalError> {
    locate_with_progress(scan, options, &|_| {})
}

/// As [`locate`], and tells `progress` from time to time which share of the work is done, from 0 to 1.
pub fn locate_with_progress(
    scan: &Scan,
    options: &Options,
    progress: &(dyn Fn(f64) + Sync),
) -> Result<Transition, CriticalError> {
    options.check()?;
    let all = Curves::new(scan, options)?;
    progress(0.0);
    let guide = Fit::outline(&all, options).guide();
    let fitted = window::critical_region(&all, &guide);
    progress(0.1);
    let fit = Fit::new(&fitted, options, guide, Purpose::Result);
    progress(0.6);

    let survey = Survey::new(&all, fit.critical_point().value);
    let mut found = diagnose(&all, &fitted, &fit, &survey, options);
    let mut predictions = Vec::new();
    if status::absence(&found).is_none() {
        found.refits = refits(&fitted, &found, fit.guide(), options);
        predictions = fit.predictions(ADVICE_DRAWS);
        found.worst_residual = predictions.first().and_then(|own| worst_residual(&fitted, own));
    }
    progress(0.95);

    let verdict = status::judge(&found);
    let mut result = Transition {
        fitted_observables: all.observables.iter().map(|observable| observable.name.clone()).collect(),
        fitted_sizes: all.sizes(),
        crossings: survey.crossings,
        landmarks: survey.landmarks,
        check: verdict.check,
        assumptions: notes::assumptions(options),
        warnings: verdict.reasons,
        ..Transition::default()
    };
    result
        .warnings
        .extend(notes::warnings(&all, if verdict.status.is_some() { found.error_scale } else { 1.0 }));
    if let Some(status) = verdict.status {
        estimate(&mut result, &all, &fit, options, status);
        if let Some(prediction) = predictions.first() {
            result.collapses =
                (0..all.observables.len()).map(|k| collapse(&all, &fitted, k, prediction)).collect();
            let residuals =
                result.collapses.iter().flat_map(|own| &own.points).filter_map(|point| point.residual);
            let chi_squared = prediction.form.prior.has_errors.then(|| residuals.map(|r| r * r).sum());
            result.goodness =
                Some(Goodness { points: fitted.points(), chi_squared, error_scale: found.error_scale });
        }
        result.advice = advice::to_narrow(&fitted, &predictions, options);
        result.refits = found.refits;
    } else {
        result.advice = vec![advice::to_find(&all, found.critical_point.value)];
    }
    progress(1.0);
    Ok(result)
}

/// All that the status rests on, but for the refits and the residuals, which only a transition needs.
fn diagnose(all: &Curves, fitted: &Curves, fit: &Fit, survey: &Survey, options: &Options) -> Diagnostics {
    let crossings = survey.crossings.chunk_by(|a, b| a.observable == b.observable).map(|own| Trend {
        name: format!("crossings of {}", own[0].observable),
        is_crossing: true,
        marks_transition: true,
        places: own.iter().map(|c| [(c.sizes[0] * c.sizes[1]).sqrt(), c.value, c.error]).collect(),
    });
    let landmarks =
        survey.landmarks.chunk_by(|a, b| (&a.observable, a.kind) == (&b.observable, b.kind)).map(|own| {
            Trend {
                name: format!("{} of {}", own[0].kind.describe(), own[0].observable),
                is_crossing: own[0].kind == LandmarkKind::PurePower,
                marks_transition: own[0].kind != LandmarkKind::Steepest,
                places: own.iter().map(|landmark| [landmark.size, landmark.value, landmark.error]).collect(),
            }
        });
    let with_form = |form: Form| (0..all.observables.len()).filter(move |&k| all.observables[k].form == form);
    let names: Vec<String> = all.observables.iter().map(|observable| observable.name.clone()).collect();
    Diagnostics {
        control: all.scan.control_name().into(),
        sizes: (0..all.observables.len()).map(|k| all.of(k).len()).max().unwrap_or(0),
        scanned: fitted.largest().1,
        depends_on_size: survey.depends_on_size,
        dimensionless: with_form(Form::Dimensionless).map(|k| all.observables[k].name.clone()).collect(),
        all_signed: with_form(Form::Signed).count() == all.observables.len(),
        trends: crossings.chain(landmarks).collect(),
        dip: landmarks::dip(all),
        critical_point: fit.critical_point(),
        inverse_nu: fit.inverse_nu(),
        point_is_assumed: options.critical_point.is_some(),
        nu_is_assumed: options.nu.is_some(),
        sampled_powers: with_form(Form::Signed).map(|k| fit.result(k)).collect(),
        refits: Vec::new(),
        error_scale: if all.has_errors() { fit.error_scale() } else { 1.0 },
        worst_residual: None,
        has_unreliable_errors: all.scan.caveats().iter().any(|caveat| caveat.spoils(&names, &all.sizes())),
        converged: fit.has_converged(),
    }
}

fn refits(fitted: &Curves, whole: &Diagnostics, guide: Guide, options: &Options) -> Vec<Refit> {
    let smallest = fitted.curves[0].size;
    let larger = fitted.with(fitted.curves.iter().filter(|curve| curve.size > smallest).cloned());
    let narrower = window::narrower(fitted, &guide);
    let mut parts = vec![(RefitKind::WithoutSmallestSize, larger), (RefitKind::NarrowerWindow, narrower)];
    // A fit of two sizes rests on its prior, and so checks nothing.
    let can_check = |part: &Curves| {
        let [fewest, most] = span((0..part.observables.len()).map(|k| part.of(k).len() as f64));
        part.points() < fitted.points() && fewest >= 2.0 && most >= 3.0
    };
    parts.retain(|(_, part)| can_check(part));
    let refit = |(kind, part): (RefitKind, Curves)| {
        let fit = Fit::new(&part, options, guide, Purpose::Check);
        let (critical_point, inverse_nu) = (fit.critical_point(), fit.inverse_nu());
        let agrees = status::agrees(&critical_point, &whole.critical_point)
            && status::agrees(&inverse_nu, &whole.inverse_nu);
        Refit { kind, critical_point, inverse_nu, agrees }
    };
    parts.into_par_iter().map(refit).collect()
}

fn estimate(result: &mut Transition, all: &Curves, fit: &Fit, options: &Options, status: Status) {
    let with = |Measured { value, interval, .. }, status| Estimate { value, interval, status };
    let or_assumed = |fitted: Measured, known: Option<super::Known>| match known {
        Some(known) if known.error == 0.0 => {
            with(Measured::new(known.value, [known.value; 2]), Status::Assumed)
        }
        Some(_) => with(fitted, Status::Assumed),
        None => with(fitted, status),
    };
    let inverse =
        |value: f64, [low, high]: [f64; 2]| Measured::new(value.recip(), [high.recip(), low.recip()]);
    let inverse_nu = fit.inverse_nu();
    let nu = or_assumed(inverse(inverse_nu.value, inverse_nu.interval), options.nu);
    result.critical_point = Some(or_assumed(fit.critical_point(), options.critical_point));
    result.inverse_nu = Some(with(inverse(nu.value, nu.interval), nu.status));
    result.nu = Some(nu);
    for (k, observable) in all.observables.iter().enumerate() {
        let (own, name) = (fit.result(k), observable.name.clone());
        if observable.form == Form::Dimensionless {
            let own =
                Measured::new(observable.restore(own.value), own.interval.map(|y| observable.restore(y)));
            result.critical_values.push(ObservableEstimate { observable: name, estimate: with(own, status) });
        } else {
            result.powers.push(ObservableEstimate { observable: name, estimate: with(own, status) });
        }
    }
    result.draws = fit.draws(all);
}
