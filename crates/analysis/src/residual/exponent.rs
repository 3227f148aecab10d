//! From the track of a minimum to the exponent that S(d) alone gives.

use super::drift;
use super::tracks::{Choice, Member, Track};
use crate::numerics::statistics::{PASS, critical};
use crate::status::OfMinimum;
use crate::{Exponent, Method, Options, Residual, Status, WindowFit, WindowRule};

/// The exponent in the first window that passes, or in the fixed one, with what will decide its status.
pub(crate) fn estimate(track: &Track, options: &Options) -> (Exponent, OfMinimum) {
    let table = track.members[0].scan.window.table;
    let fixed = options.window == WindowRule::Fixed;
    let (choice, settles) = if table.is_exact() {
        drift::choose(track, fixed)
    } else {
        (first_to_pass(track, options.method), true)
    };

    let main = track.members[choice.main];
    let Member { scan, minimum } = main;
    let interval = choice.interval.map(|end| end.clamp(table.range[0], table.range[1]));
    let half_width = (interval[1] - interval[0]) / 2.0;
    let statistical = if table.is_exact() { 0.0 } else { half_width };
    let fitted = scan.window.fit(minimum.value).coefficients;
    let scale = scan.window.power_at(minimum.value, 1.0);
    let exponent = Exponent {
        value: minimum.value.clamp(interval[0], interval[1]),
        interval,
        status: Status::Good,
        if_fast_corrections: None,
        s: minimum.s,
        dof: minimum.dof,
        statistical,
        systematic: half_width - statistical,
        min_size: scan.window.min_size(),
        delta_s_interval: (!table.is_exact()).then_some(minimum.bounds),
        paper_interval: paper_interval(&main),
        coefficients: fitted.iter().zip(&table.units).map(|(c, unit)| c / unit / scale).collect(),
        residuals: residuals(&main, &fitted),
        windows: track
            .members
            .iter()
            .enumerate()
            .map(|(i, member)| window_fit(member, i == choice.main))
            .collect(),
    };
    let is_open = |[low, high]: [f64; 2]| low <= table.range[0] || high >= table.range[1];
    let diagnostics = OfMinimum {
        has_unreliable_errors: table.has_unreliable_errors,
        best_p_value: exponent.windows.iter().filter_map(|window| window.p_value).reduce(f64::max),
        scatter: (minimum.s / minimum.dof as f64).sqrt(),
        is_open: is_open(interval) || is_open(minimum.interval),
        half_width,
        is_double: minimum.is_double(),
        settles,
        alternates: false,
        reaches_neighbour: false,
    };
    (exponent, diagnostics)
}

/// The paper's rule. If no window passes, the one that comes closest stands in, with its ΔS interval.
fn first_to_pass(track: &Track, method: Method) -> Choice {
    let p_value = |index: &usize| track.members[*index].minimum.p_value();
    let mut indices = 0..track.members.len();
    let closest = indices.clone().max_by(|a, b| p_value(a).total_cmp(&p_value(b))).unwrap_or(0);
    let main = indices.find(|index| p_value(index) >= PASS).unwrap_or(closest);
    let member = &track.members[main];
    let published = if method == Method::Paper { paper_interval(member) } else { None };
    Choice { main, interval: published.unwrap_or(member.minimum.interval) }
}

fn paper_interval(Member { scan, minimum }: &Member) -> Option<[f64; 2]> {
    let level = critical(minimum.dof);
    (!scan.window.table.is_exact() && minimum.s < level)
        .then(|| scan.stretch_under([minimum.dip, minimum.s], level))
}

fn residuals(Member { scan, minimum }: &Member, coefficients: &[f64]) -> Vec<Residual> {
    let table = scan.window.table;
    let residual = |(i, &size): (usize, &f64)| {
        let power = scan.window.power_at(minimum.value, size);
        let combination: f64 = coefficients.iter().zip(&table.columns).map(|(c, column)| c * column[i]).sum();
        let unit = if table.is_exact() { power } else { table.error(coefficients, i) };
        Residual { size, value: (power - combination) / unit, fitted: i >= scan.window.start }
    };
    table.sizes.iter().enumerate().map(residual).collect()
}

fn window_fit(Member { scan, minimum }: &Member, is_main: bool) -> WindowFit {
    let has_errors = !scan.window.table.is_exact();
    WindowFit {
        min_size: scan.window.min_size(),
        value: minimum.value,
        sigma: has_errors.then_some(minimum.sigma),
        s: minimum.s,
        dof: minimum.dof,
        p_value: has_errors.then(|| minimum.p_value()),
        weight: f64::from(is_main),
        n_eff: scan.window.effective.map(|(n_eff, _)| n_eff),
        kappa: scan.window.effective.map(|(_, kappa)| kappa),
    }
}
