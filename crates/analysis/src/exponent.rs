//! From the track of a minimum to the exponent that is reported.

use crate::average::{Combined, Component, Rule, average};
use crate::statistics::{CLEAR_MISFIT, PASS, Z95, critical};
use crate::tracks::{Member, Track};
use crate::{Exponent, Method, Options, Residual, Status, WindowFit, WindowRule, drift, verdict};

/// The assumed distance between neighbouring exponents.
const TYPICAL_GAP: f64 = 0.65;
/// The same, at the close end of what is usual.
const CLOSE_GAP: f64 = 0.5;
/// A minimum with a larger standard error than this does not pin its term down.
const SHARP: f64 = 0.3;

/// How far below the track of this rank the first omitted term is taken to lie. If the exponents that are
/// seen lie much closer together than is typical, so will the next one.
pub(crate) fn gap_to_omitted(tracks: &[Track], rank: usize) -> f64 {
    let m = tracks[0].members[0].scan.window.table.columns.len();
    let value = |rank: usize| tracks[rank].best().minimum.value;
    let spacing = if tracks.len() == m { (value(0) - value(m - 1)) / (m - 1) as f64 } else { TYPICAL_GAP };
    let typical = TYPICAL_GAP * (m - rank) as f64;
    if spacing < 0.75 * TYPICAL_GAP { value(rank) - value(m - 1) + spacing.max(0.3) } else { typical }
}

/// The places where the first omitted term is tried. An observable whose own term is lost in the noise
/// cancels nothing, so with fewer sharp minima than observables the omitted term may lie much closer.
fn gaps_to_try(tracks: &[Track], rank: usize) -> Vec<f64> {
    let m = tracks[0].members[0].scan.window.table.columns.len();
    let pins_down = |member: &Member| member.minimum.sigma < SHARP && member.minimum.p_value() > CLEAR_MISFIT;
    let is_sharp = |track: &&Track| track.members.iter().any(pins_down);
    let below = tracks[rank + 1..].iter().filter(is_sharp).count();
    let closer = (rank + 1 + below < m).then_some(CLOSE_GAP * (below + 1) as f64);
    std::iter::once(gap_to_omitted(tracks, rank)).chain(closer).collect()
}

/// The exponent of the track of this rank.
pub(crate) fn estimate(tracks: &[Track], rank: usize, options: &Options) -> Exponent {
    let track = &tracks[rank];
    let table = track.members[0].scan.window.table;
    let fixed = options.window == WindowRule::Fixed;
    let mut settles = true;
    let combined = if table.is_exact() {
        let combined;
        (combined, settles) = drift::combine(track, fixed);
        combined
    } else if options.method == Method::Paper {
        first_to_pass(track)
    } else if fixed {
        one_window(track, 0, track.members[0].minimum.interval)
    } else {
        let gaps = gaps_to_try(tracks, rank);
        let components: Vec<Component> =
            track.members.iter().map(|member| component(member, &gaps)).collect();
        average(&components, if rank == 0 { &Rule::LEADING } else { &Rule::CORRECTION })
    };

    let main = track.members[combined.main()];
    let Member { scan, minimum } = main;
    let interval = combined.interval.map(|end| end.clamp(table.range[0], table.range[1]));
    let half_width = (interval[1] - interval[0]) / 2.0;
    let statistical = combined.statistical.min(half_width);
    let fitted = scan.window.fit(minimum.value).coefficients;
    let scale = scan.window.power_at(minimum.value, 1.0);
    let mut exponent = Exponent {
        value: combined.value.clamp(interval[0], interval[1]),
        interval,
        status: Status::Good,
        s: minimum.s,
        dof: minimum.dof,
        statistical,
        systematic: (half_width.powi(2) - statistical.powi(2)).max(0.0).sqrt(),
        min_size: scan.window.min_size(),
        delta_s_interval: (!table.is_exact()).then_some(minimum.bounds),
        paper_interval: paper_interval(&main),
        coefficients: fitted.iter().zip(&table.units).map(|(c, unit)| finite(c / unit / scale)).collect(),
        residuals: residuals(&main, &fitted),
        windows: track
            .members
            .iter()
            .zip(&combined.weights)
            .map(|(m, &weight)| window_fit(m, weight))
            .collect(),
    };
    exponent.status = verdict::status(&exponent, &main, settles, options);
    if exponent.status == Status::Unbounded {
        exponent.value = minimum.value.clamp(interval[0], interval[1]);
    }
    exponent
}

fn component(member: &Member, gaps: &[f64]) -> Component {
    let Member { scan, minimum } = member;
    let window = &scan.window;
    let linear = window.linearise(minimum.value, window.fit(minimum.value));
    let terms = gaps.iter().map(|gap| linear.with_term(window.power(minimum.value - gap)));
    let mut next = terms.max_by(|a, b| a.lever.abs().total_cmp(&b.lever.abs())).unwrap_or_default();
    let longer_side = (minimum.value - minimum.interval[0]).max(minimum.interval[1] - minimum.value);
    let sigma = minimum.sigma.max(linear.sigma.min(longer_side / Z95));
    // The first order overstates the lever as much as the error, and without limit at a double root.
    next.lever *= (sigma / linear.sigma).min(1.0);
    if minimum.is_double() {
        next.significance = 0.0;
    }
    Component { value: minimum.value, sigma, s: minimum.s, dof: minimum.dof, next }
}

/// The paper's rule. If no window passes, the one that comes closest stands in, with its ΔS interval.
fn first_to_pass(track: &Track) -> Combined {
    let p_value = |index: &usize| track.members[*index].minimum.p_value();
    let mut indices = 0..track.members.len();
    let closest = indices.clone().max_by(|a, b| p_value(a).total_cmp(&p_value(b))).unwrap_or(0);
    let index = indices.find(|index| p_value(index) >= PASS).unwrap_or(closest);
    let member = &track.members[index];
    one_window(track, index, paper_interval(member).unwrap_or(member.minimum.interval))
}

fn one_window(track: &Track, index: usize, interval: [f64; 2]) -> Combined {
    Combined {
        value: track.members[index].minimum.value,
        interval,
        statistical: (interval[1] - interval[0]) / 2.0,
        weights: (0..track.members.len()).map(|other| f64::from(other == index)).collect(),
    }
}

fn paper_interval(Member { scan, minimum }: &Member) -> Option<[f64; 2]> {
    let level = critical(minimum.dof);
    (!scan.window.table.is_exact() && minimum.s < level)
        .then(|| scan.stretch_under([minimum.value, minimum.s], level))
}

fn residuals(Member { scan, minimum }: &Member, coefficients: &[f64]) -> Vec<Residual> {
    let table = scan.window.table;
    let residual = |(i, &size): (usize, &f64)| {
        let power = scan.window.power_at(minimum.value, size);
        let combination: f64 = coefficients.iter().zip(&table.columns).map(|(c, column)| c * column[i]).sum();
        let unit = if table.is_exact() { power } else { table.error(coefficients, i) };
        Residual { size, value: finite((power - combination) / unit), fitted: i >= scan.window.start }
    };
    table.sizes.iter().enumerate().map(residual).collect()
}

fn window_fit(Member { scan, minimum }: &Member, weight: f64) -> WindowFit {
    let has_errors = !scan.window.table.is_exact();
    WindowFit {
        min_size: scan.window.min_size(),
        value: minimum.value,
        sigma: has_errors.then_some(minimum.sigma),
        s: minimum.s,
        dof: minimum.dof,
        p_value: has_errors.then(|| minimum.p_value()),
        weight,
        n_eff: scan.window.effective.map(|(n_eff, _)| n_eff),
        kappa: scan.window.effective.map(|(_, kappa)| kappa),
    }
}

/// Data in extreme units can overflow a derived number, and JSON has no infinity.
fn finite(x: f64) -> f64 {
    if x.is_nan() { 0.0 } else { x.clamp(f64::MIN, f64::MAX) }
}
