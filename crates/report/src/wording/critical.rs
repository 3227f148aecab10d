//! The same for the fit of a scan.

use scalefit_analysis::critical::{Estimate, Goodness, Refit, Scan, Transition};
use scalefit_analysis::{Check, Status};

use super::{ends, in_any_units, observables_and_sizes, rounded};
use crate::rounding::{bracketed, significant, size};

/// What an estimate is of.
#[derive(Clone, Copy)]
pub(crate) enum Quantity<'a> {
    CriticalPoint,
    InverseNu,
    Nu,
    Power(&'a str),
    CriticalValue(&'a str),
}

/// Every estimate, the most wanted first.
pub(crate) fn estimates(found: &Transition) -> impl Iterator<Item = (Quantity<'_>, Estimate)> {
    let main = [Quantity::CriticalPoint, Quantity::InverseNu, Quantity::Nu].into_iter();
    let main = main.zip([found.critical_point, found.inverse_nu, found.nu]);
    main.filter_map(|(quantity, estimate)| Some((quantity, estimate?)))
        .chain(found.powers.iter().map(|own| (Quantity::Power(&own.observable), own.estimate)))
        .chain(
            found.critical_values.iter().map(|own| (Quantity::CriticalValue(&own.observable), own.estimate)),
        )
}

/// For each estimate, its name, its value, its status and its interval. The powers follow ν, and the critical values
/// come last.
pub fn rows(scan: &Scan, found: &Transition) -> Vec<[String; 4]> {
    let row = |(quantity, own)| {
        let name = match quantity {
            Quantity::CriticalPoint => format!("{}_c", scan.control_name()),
            Quantity::InverseNu => "1/ν".into(),
            Quantity::Nu => "ν".into(),
            Quantity::Power(observable) => format!("power of {observable}"),
            Quantity::CriticalValue(observable) => format!("critical {observable}"),
        };
        let ends = interval(&own).map_or("-".into(), |ends| ends.join(" to "));
        [name, estimate(&own), own.status.describe().into(), ends]
    };
    estimates(found).map(row).collect()
}

/// The interval of an unbounded value ends where the prior does, so the value stands alone.
pub fn estimate(estimate: &Estimate) -> String {
    match estimate.status {
        Status::Unbounded if estimate.half_width() > 0.0 => rounded(estimate.value, estimate.interval),
        _ => in_any_units(estimate.value, estimate.interval),
    }
}

/// The ends of the interval, unless it says nothing.
pub(crate) fn interval(estimate: &Estimate) -> Option<[String; 2]> {
    ends(estimate.interval, estimate.status)
}

/// `Critical point from U, chi at 5 sizes, 8 to 64`
pub fn title(found: &Transition) -> String {
    let data = observables_and_sizes(&found.fitted_observables, &found.fitted_sizes);
    match found.critical_point {
        Some(_) => format!("Critical point from {data}"),
        None => format!("No critical point was found in {data}"),
    }
}

/// What the intervals cover.
const MEANING: &str = "± is 95%, and covers the noise and the corrections to scaling.";

/// What stands under the estimates: what they mean, what they assume, and what the checks say.
pub fn notes(found: &Transition) -> Vec<String> {
    let meaning = found.critical_point.map(|_| MEANING.to_owned());
    [meaning, assumptions(found), checks(found), goodness(found)].into_iter().flatten().collect()
}

/// The title and the notes as one paragraph, less the assumptions.
pub(crate) fn paragraph(found: &Transition) -> String {
    let sentences = [Some(title(found) + "."), Some(MEANING.into()), checks(found), goodness(found)];
    sentences.into_iter().flatten().collect::<Vec<_>>().join(" ")
}

pub(crate) fn assumptions(found: &Transition) -> Option<String> {
    (!found.assumptions.is_empty()).then(|| format!("Assumed: {}", found.assumptions.join(" ")))
}

fn checks(found: &Transition) -> Option<String> {
    let check = found.check?;
    let witness = match found.landmarks.first() {
        Some(landmark) if found.crossings.is_empty() => landmark.kind.describe(),
        _ => "crossings",
    };
    let mut parts = vec![match check {
        Check::Agrees => format!("the {witness} agree"),
        Check::Disagrees => format!("the {witness} disagree"),
        _ => "nothing independent of the fit checks it".into(),
    }];
    for (agrees, verb) in [(true, "holds"), (false, "moves")] {
        let refits = found.refits.iter().filter(|refit| refit.agrees == agrees);
        let kinds: Vec<_> = refits.map(|refit| refit.kind.describe()).collect();
        parts.extend((!kinds.is_empty()).then(|| format!("the result {verb} {}", kinds.join(" and "))));
    }
    Some(format!("Checks: {}.", parts.join("; ")))
}

fn goodness(found: &Transition) -> Option<String> {
    let Goodness { points, chi_squared, error_scale, .. } = found.goodness.as_ref()?;
    Some(match chi_squared.map(|sum| significant(sum, 3)) {
        Some(sum) if *error_scale >= NOTABLE_SCALE => {
            format!(
                "χ² = {sum} for {points} points, so the errors are scaled by {}.",
                significant(*error_scale, 2)
            )
        }
        Some(sum) => format!("χ² = {sum} for {points} points."),
        None => format!("The {points} points have no errors, so their scatter is fitted."),
    })
}

/// A smaller factor on the errors would round to 1.
const NOTABLE_SCALE: f64 = 1.05;

/// A table of the evidence, for `--details` and for the page.
pub struct Evidence {
    /// What it lists.
    pub title: &'static str,
    /// What its errors are.
    pub errors: &'static str,
    /// The headings of its columns.
    pub head: Vec<String>,
    /// How many of the first columns hold words. The rest hold numbers.
    pub word_columns: usize,
    /// Its cells.
    pub rows: Vec<Vec<String>>,
}

/// The crossings, the other landmarks and the fits of less data, as far as there are any.
pub fn evidence(scan: &Scan, found: &Transition) -> Vec<Evidence> {
    let (size_name, control) = (scan.size_name(), scan.control_name());
    let table = |title, errors, word_columns, head: &[&str], rows| Evidence {
        title,
        errors,
        head: head.iter().map(|&heading| heading.into()).collect(),
        word_columns,
        rows,
    };
    let crossings = found.crossings.iter().map(|own| {
        vec![
            own.observable.clone(),
            size(own.sizes[0]),
            size(own.sizes[1]),
            bracketed(own.value, Some(own.error)),
        ]
    });
    let landmarks = found.landmarks.iter().map(|own| {
        let value = bracketed(own.value, Some(own.error));
        vec![own.observable.clone(), own.kind.describe().into(), size(own.size), value]
    });
    let refit = |own: &Refit| {
        let [point, inverse_nu] = [own.critical_point, own.inverse_nu].map(super::measured);
        vec![
            own.kind.describe().into(),
            if own.agrees { "agrees" } else { "disagrees" }.into(),
            point,
            inverse_nu,
        ]
    };
    let noise = "1σ in brackets, from noise alone";
    let mut tables = vec![
        table(
            "Crossings",
            noise,
            1,
            &["observable", size_name, &format!("next {size_name}"), control],
            crossings.collect(),
        ),
        table("Landmarks", noise, 2, &["observable", "kind", size_name, control], landmarks.collect()),
        table(
            "Fits of less data",
            "± is 95%",
            2,
            &["fit", "verdict", &format!("{control}_c"), "1/ν"],
            found.refits.iter().map(refit).collect(),
        ),
    ];
    tables.retain(|table| !table.rows.is_empty());
    tables
}

/// The first `most` rows of the scan, by size and then by control parameter.
pub fn data(scan: &Scan, most: usize) -> Evidence {
    let (rows, observables) = (scan.rows(), scan.observables());
    let mut order: Vec<usize> = (0..rows.len()).collect();
    order.sort_by(|&i, &j| {
        rows[i].size.total_cmp(&rows[j].size).then(rows[i].control.total_cmp(&rows[j].control))
    });
    let row = |&i: &usize| {
        let mean = |(k, &mean): (usize, &f64)| {
            if mean.is_nan() { String::new() } else { bracketed(mean, scan.error(i, k)) }
        };
        let place = [size(rows[i].size), in_any_units(rows[i].control, [0.0; 2])];
        place.into_iter().chain(rows[i].means.iter().enumerate().map(mean)).collect()
    };
    Evidence {
        title: "Data",
        errors: if scan.error(0, 0).is_some() { super::MEAN_ERRORS } else { "without errors" },
        head: [scan.size_name(), scan.control_name()]
            .map(String::from)
            .into_iter()
            .chain(observables.to_vec())
            .collect(),
        word_columns: 0,
        rows: order.iter().take(most).map(row).collect(),
    }
}
