//! What the minima of S(d) say of an exponent of the joint fit.

use super::thresholds::AGREEMENT;
use crate::numerics::statistics::PASS;
use crate::{Check, Exponent, Measured, Status};

/// Whether at least half of the windows that pass the χ² test agree. Exact data has only the interval of its drift.
pub(crate) fn check(
    minimum: Option<&Exponent>,
    Measured { interval: [low, high], .. }: Measured,
    is_exact: bool,
) -> Check {
    let Some(minimum) = minimum else { return Check::Disagrees };
    let reaches = |[from, to]: [f64; 2]| from <= high && low <= to;
    let votes: Vec<bool> = if is_exact {
        Vec::from_iter((minimum.status == Status::Good).then(|| reaches(minimum.interval)))
    } else {
        let passing = minimum.windows.iter().filter(|window| window.p_value.is_some_and(|p| p >= PASS));
        let vote = |value: f64, sigma: f64| reaches([value - AGREEMENT * sigma, value + AGREEMENT * sigma]);
        passing.filter_map(|window| Some(vote(window.value, window.sigma?))).collect()
    };
    match votes.iter().filter(|&&agrees| agrees).count() {
        _ if votes.is_empty() => Check::None,
        agreeing if 2 * agreeing >= votes.len() => Check::Agrees,
        _ => Check::Disagrees,
    }
}
