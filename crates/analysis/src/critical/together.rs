//! Several scans of one universality class, each with its own critical point.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::error::CriticalError;
use super::options::Options;
use super::pipeline::locate;
use super::results::{Draw, Estimate, Transition};
use super::scan::Scan;
use crate::fit::{Gaussian, combine};
use crate::status::{Diagnostics, OfShared, Tension, verdict};
use crate::{Agreement, Measured, Status};

/// Each draw of a scan stands for this share of the spread of the common parameters.
const BANDWIDTH: f64 = 0.4;
/// In one draw of this many the first correction vanishes, as in an improved model, and the common ω_1 is any below
/// the scan's own.
const IMPROVED: usize = 5;
/// About this share of an exponent's variance is corrections, and not noise.
const SYSTEMATIC: f64 = 0.5;

/// What the scans of [`locate_together`] have in common. Start from `Share::default()`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// They have one ν.
    pub nu: bool,
    /// Observables of the same name have the same power of the size.
    pub powers: bool,
    /// They have the same first correction exponent, though that correction may vanish in some.
    pub corrections: bool,
}

/// Everything that [`locate_together`] found, with an entry for each scan in both lists.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Together {
    /// The estimates of the common fit. The checks and the collapses are those of the scan alone.
    pub joint: Vec<Transition>,
    /// What each scan gives by itself.
    pub alone: Vec<Transition>,
    /// Whether those agree on what they share.
    pub agreement: Agreement,
}

/// Fits independent scans with what `share` names in common.
pub fn locate_together(scans: &[Scan], options: &Options, share: Share) -> Result<Together, CriticalError> {
    let refuse = |problem: String| CriticalError::BadOption { option: "share", problem };
    if scans.len() < 2 {
        return Err(refuse(
            "needs two scans or more; give several files, or make series with --series-by".into(),
        ));
    }
    if !(share.nu || share.powers || share.corrections) {
        return Err(refuse("names nothing; give any of nu, powers and corrections".into()));
    }
    let alone: Vec<Transition> =
        scans.par_iter().map(|scan| locate(scan, options)).collect::<Result<_, _>>()?;
    if let Some((scan, _)) = scans.iter().zip(&alone).find(|(_, own)| own.draws.is_empty()) {
        return Err(refuse(format!(
            "has the series {:?}, which shows no transition; fit it alone to see why",
            scan.name()
        )));
    }
    let place = |own: &Transition, name: &str| own.powers.iter().position(|power| power.observable == name);
    let names = alone[0].powers.iter().map(|power| &power.observable[..]).filter(|_| share.powers);
    let names: Vec<&str> = names.filter(|name| alone.iter().all(|own| place(own, name).is_some())).collect();
    if share.powers && names.is_empty() {
        return Err(refuse(
            "has powers, but no observable with a power has the same name in every series; rename them"
                .into(),
        ));
    }

    let is_nu_common = share.nu && options.nu.is_none_or(|known| known.error > 0.0);
    let is_omega_common = share.corrections && options.corrections.is_empty();
    let common = |own: &Transition| {
        let powers = names.iter().filter_map(|name| place(own, name)).map(|k| POWERS + k);
        is_omega_common
            .then_some(OMEGA)
            .into_iter()
            .chain(is_nu_common.then_some(LOG_INVERSE_NU))
            .chain(powers)
            .collect::<Vec<_>>()
    };
    let common: Vec<Vec<usize>> = alone.iter().map(common).collect();
    let least_omega = is_omega_common.then(|| options.corrections_above.unwrap_or(0.0));
    let series: Vec<_> =
        alone.iter().zip(&common).map(|(own, common)| components(own, common, least_omega)).collect();
    let draws =
        combine(&series, (common[0].len(), SYSTEMATIC), 4 * alone[0].draws.len(), options.sampler_seed)
            .ok_or_else(|| {
                refuse("has a series whose fit is not finite; fit them apart to see which".into())
            })?;

    let mut joint = alone.clone();
    for (index, (own, common)) in joint.iter_mut().zip(&common).enumerate() {
        let powers = own.powers.len();
        own.draws =
            draws.iter().map(|draw| to_draw(&draw[index].as_slice()[common.len()..], powers)).collect();
    }
    let measured = |estimate: &Estimate| Measured::new(estimate.value, estimate.interval);
    let mut tension = Tension::default();
    if is_nu_common {
        tension.among(&alone.iter().flat_map(|own| &own.inverse_nu).map(measured).collect::<Vec<_>>());
    }
    for name in &names {
        let own = |own: &Transition| Some(measured(&own.powers[place(own, name)?].estimate));
        tension.among(&alone.iter().filter_map(own).collect::<Vec<_>>());
    }
    for (own, joint) in alone.iter().zip(&joint).filter(|_| !is_nu_common && names.is_empty()) {
        let points: Vec<f64> = joint.draws.iter().map(|draw| draw.critical_point).collect();
        own.critical_point
            .inspect(|point| tension.between(&measured(point), Measured::of_draws(&points).value));
    }
    let agreement = tension.agreement();

    let status =
        |own: &Transition| estimates(&mut own.clone()).map(|own| own.status).find(|own| !own.is_trusted());
    // A scan that alone is vague has no check on its own critical point either.
    let status = |own| status(own).map_or(Status::Good, |_| Status::Drifting);
    let statuses: Vec<_> =
        scans.iter().zip(&alone).map(|(scan, own)| (scan.name().to_owned(), status(own))).collect();
    let judged =
        OfShared { p_value: agreement.p_value, alone: &statuses, half_width: 0.0, is_assumed: false };
    let verdict = verdict(&Diagnostics::Shared(judged));
    for own in &mut joint {
        estimate(own, verdict.status);
        own.warnings.extend(verdict.warnings_on("the joint result", &crate::Options::default()));
        own.assumptions.insert(0, assumption(share));
    }
    Ok(Together { joint, alone, agreement })
}

/// Where some parameters lie in the list of a draw. The prior of 1/ν is flat in its logarithm.
const LOG_INVERSE_NU: usize = 1;
const OMEGA: usize = 2;
const POWERS: usize = 3;

fn to_list(draw: &Draw) -> Vec<f64> {
    [&[draw.critical_point, draw.inverse_nu.ln(), draw.omega][..], &draw.powers, &draw.critical_values]
        .concat()
}

fn to_draw(list: &[f64], powers: usize) -> Draw {
    let (powers, critical_values) = list[POWERS..].split_at(powers);
    let (powers, critical_values) = (powers.to_vec(), critical_values.to_vec());
    Draw {
        critical_point: list[0],
        inverse_nu: list[LOG_INVERSE_NU].exp(),
        omega: list[OMEGA],
        powers,
        critical_values,
    }
}

/// A smooth posterior with the mean and covariance of the draws: the `common` parameters, and then the whole list.
/// `least_omega` is given if ω is the first common one.
fn components(alone: &Transition, common: &[usize], least_omega: Option<f64>) -> Vec<Gaussian> {
    let column = |draw: &Draw| {
        let list = to_list(draw);
        DVector::from_vec(common.iter().map(|&index| list[index]).chain(list.iter().copied()).collect())
    };
    let mut draws = DMatrix::from_columns(&alone.draws.iter().map(column).collect::<Vec<_>>());
    let centre = draws.column_mean();
    draws.column_iter_mut().for_each(|mut draw| draw -= &centre);
    let kernel = &draws * draws.transpose() * (BANDWIDTH * BANDWIDTH / draws.ncols() as f64);
    let component = |index: usize| {
        let (mut mean, mut covariance) =
            (&centre + draws.column(index) * (1.0 - BANDWIDTH * BANDWIDTH).sqrt(), kernel.clone());
        if let Some(least) = least_omega.filter(|_| index.is_multiple_of(IMPROVED)) {
            covariance[(0, 0)] += (mean[0] - least).powi(2) / 12.0;
            mean[0] = mean[0].midpoint(least);
        }
        Gaussian::new(mean, covariance)
    };
    (0..draws.ncols()).map(component).collect()
}

/// The critical point, 1/ν, ν, the powers and the critical values.
fn estimates(own: &mut Transition) -> impl Iterator<Item = &mut Estimate> {
    let of_observables = own.powers.iter_mut().chain(&mut own.critical_values).map(|own| &mut own.estimate);
    [&mut own.critical_point, &mut own.inverse_nu, &mut own.nu].into_iter().flatten().chain(of_observables)
}

/// Replaces every estimate that is not assumed by that of the draws.
fn estimate(own: &mut Transition, status: Status) {
    let list = |draw: &Draw| {
        [
            &[draw.critical_point, draw.inverse_nu, draw.inverse_nu.recip()][..],
            &draw.powers,
            &draw.critical_values,
        ]
        .concat()
    };
    let lists: Vec<Vec<f64>> = own.draws.iter().map(list).collect();
    for (index, estimate) in estimates(own).enumerate().filter(|(_, own)| own.status != Status::Assumed) {
        let Measured { value, interval, .. } =
            Measured::of_draws(&lists.iter().map(|list| list[index]).collect::<Vec<_>>());
        *estimate = Estimate { value, interval, status };
    }
}

fn assumption(share: Share) -> String {
    let parts =
        [(share.nu, "ν"), (share.powers, "their powers"), (share.corrections, "their first correction")];
    let parts: Vec<&str> = parts.into_iter().filter(|part| part.0).map(|part| part.1).collect();
    format!("The series share {}.", parts.join(" and "))
}
