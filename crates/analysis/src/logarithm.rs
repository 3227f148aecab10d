//! Telling a logarithmic prefactor from corrections that die out.
//!
//! Over a short window N^α (ln N)^p passes for a power, with an exponent that is off by about p / ln N. The
//! evidence is in the wider windows, where the power fails and the logarithm does not.

use crate::linear::dot;
use crate::statistics::{CLEAR_MISFIT, p_value};
use crate::tracks::{Member, Track};

/// The prefactor is (ln N + shift)^p, as the unit of N is arbitrary.
const SHIFTS: [f64; 3] = [0.0, 1.5, -1.0];
/// The powers p from which the search starts: S has several valleys.
const POWERS: [f64; 4] = [0.0, 0.8, 1.6, -0.8];
/// A logarithm to a smaller power than this only mimics the corrections at small sizes.
const MIN_POWER: f64 = 0.12;
/// The gaps to the next term that are tried as its rivals, as shares of the expected one.
const RIVAL_GAPS: [f64; 4] = [0.8, 1.0, 1.25, 1.6];
/// By how much the logarithm must lower S below the best of those rivals.
const DECISIVE: f64 = 8.0;
/// The same for exact data, as a ratio.
const DECISIVE_RATIO: f64 = 1e5;
/// An S of exact data below this may be rounding error.
const ROUNDING: f64 = 1e-20;

/// A fit of N^exponent (ln N + shift)^power.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Logarithm {
    pub exponent: f64,
    pub power: f64,
    s: f64,
}

/// The logarithm that fits a window clearly better than a power with a next term about `gap` below it.
pub(crate) fn detect(track: &Track, gap: f64) -> Option<Logarithm> {
    let exact = track.members[0].scan.window.table.is_exact();
    let fails = |Member { minimum, .. }: &&Member| match exact {
        true => minimum.dof >= 5 && minimum.s > ROUNDING,
        false => minimum.dof >= 3 && minimum.p_value() < 0.01,
    };
    track.members.iter().filter(fails).find_map(|member| {
        let fits = SHIFTS
            .iter()
            .flat_map(|&shift| POWERS.iter().filter_map(move |&power| with_logarithm(member, shift, power)));
        let best = fits.min_by(|a, b| a.s.total_cmp(&b.s))?;
        let bar = if exact { DECISIVE_RATIO * best.s } else { best.s + DECISIVE };
        let fits = exact || p_value(best.s, member.minimum.dof - 1) > CLEAR_MISFIT;
        (fits && RIVAL_GAPS.iter().all(|share| with_next_term(member, share * gap) > bar)).then_some(best)
    })
}

fn with_logarithm(member: &Member, shift: f64, power: f64) -> Option<Logarithm> {
    let window = &member.scan.window;
    let sizes = &window.table.sizes[window.start..];
    let log_logs: Vec<f64> = sizes.iter().map(|size| (size.ln() + shift).ln()).collect();
    let last = sizes.len() - 1;
    let mean_slope = (log_logs[last] - log_logs[0]) / (sizes[last] / sizes[0]).ln();
    if !mean_slope.is_finite() {
        return None;
    }
    let start = [member.minimum.value - power * mean_slope, power];
    let [exponent, power, s] = descend(member, start, |exponent, power| {
        let prefactors = log_logs.iter().map(|log_log| (power * log_log).exp());
        let target: Vec<f64> = window.power(exponent).iter().zip(prefactors).map(|(x, y)| x * y).collect();
        let by_power = target.iter().zip(&log_logs).map(|(x, log_log)| x * log_log).collect();
        [window.derivative(&target), by_power, target]
    });
    // The power that has the same effect without a shift.
    let unshifted = power * (1.0 - shift / (sizes[last / 2].ln() + shift)).powi(2);
    (unshifted.abs() >= MIN_POWER).then_some(Logarithm { exponent, power, s })
}

/// The S of N^d plus a free multiple of a lower power.
fn with_next_term(member: &Member, gap: f64) -> f64 {
    let window = &member.scan.window;
    let next = window.power(member.minimum.value - gap);
    descend(member, [member.minimum.value, 0.0], |exponent, amplitude| {
        let power = window.power(exponent);
        let target = power.iter().zip(&next).map(|(x, y)| x + amplitude * y).collect();
        [window.derivative(&power), next.clone(), target]
    })[2]
}

/// Gauss-Newton steps in the exponent and one more parameter. `model` gives the target's
/// derivatives by the two, then the target. Returns the best exponent, parameter and S on the way.
fn descend(
    Member { scan, minimum }: &Member,
    start: [f64; 2],
    model: impl Fn(f64, f64) -> [Vec<f64>; 3],
) -> [f64; 3] {
    let [mut exponent, mut parameter] = start;
    let mut best = [minimum.value, 0.0, minimum.s];
    for _ in 0..8 {
        let [by_exponent, by_parameter, target] = model(exponent, parameter);
        let mut fit = scan.window.fit_to(&target, 1e-3);
        if fit.s < best[2] {
            best = [exponent, parameter, fit.s];
        }
        fit.basis.push(&by_exponent, &fit.noise);
        fit.basis.push(&by_parameter, &fit.noise);
        let mut residual = fit.noise.whitened(target);
        let &[.., in_exponent, in_parameter] = &fit.basis.solve(&mut residual)[..] else { break };
        let damping = (0.5 / in_parameter.abs()).min(1.0);
        (exponent, parameter) = (exponent - damping * in_exponent, parameter - damping * in_parameter);
        let is_near = parameter.abs() < 4.0 && (exponent - minimum.value).abs() < 0.8;
        if !is_near || fit.s - dot(&residual, &residual) < 1e-3 * fit.s {
            break;
        }
    }
    best
}
