//! The interval of S(d) alone for exact data, from how a minimum moves as the window narrows.
//!
//! If the bias falls as N^-ω, what remains of it is the drift per unit of ln N, divided by ω.

use super::tracks::{Choice, Member, Track};
use crate::numerics::statistics::Z95;

/// The margin on the remaining bias. With it, the bias from a logarithmic prefactor is just covered.
const MARGIN: f64 = 2.0;
/// A drift that dies more slowly than N^-SLOW may as well be logarithmic.
const SLOW: f64 = 0.7;

/// Takes the window with the least uncertainty, or the widest one if it is `fixed`. Also tells whether the
/// drift dies out quickly enough to trust.
pub(crate) fn choose(track: &Track, fixed: bool) -> (Choice, bool) {
    let members = &track.members;
    let decay = decay(members);
    let systematic = |index: usize| {
        let rate = rate_near(members, index).unwrap_or(1.0);
        MARGIN * rate / decay.unwrap_or(SLOW).clamp(0.2, 1.0)
    };
    let scatter = |index: usize| Z95 * members[index].minimum.sigma + 1e-12;
    let half_width = |index: usize| systematic(index).hypot(scatter(index));
    let candidates = 0..if fixed { 1 } else { members.len() };
    let main = candidates.min_by(|&a, &b| half_width(a).total_cmp(&half_width(b))).unwrap_or(0);
    let value = members[main].minimum.value;
    let choice = Choice { main, interval: [value - half_width(main), value + half_width(main)] };
    (choice, members.len() > 1 && decay.is_none_or(|decay| decay >= SLOW))
}

/// ln N at the middle of a member's window, up to a constant.
fn position(member: &Member) -> f64 {
    member.scan.window.min_size().ln() / 2.0
}

fn rate(a: &Member, b: &Member) -> f64 {
    (b.minimum.value - a.minimum.value) / (position(b) - position(a))
}

/// The fastest drift between one window and those that start at half its smallest size or above. A
/// narrower window counts only as far as it differs by more than its own scatter.
fn rate_near(members: &[Member], index: usize) -> Option<f64> {
    let own = &members[index];
    let reach = position(own) - 2f64.ln() / 2.0;
    let wider = (0..index).filter(|&j| j + 2 >= index || position(&members[j]) >= reach);
    let narrower = members[index + 1..].iter().enumerate().map(|(beyond, other)| {
        let scatter = if beyond == 0 { 0.0 } else { Z95 * other.minimum.sigma };
        (rate(own, other).abs() - scatter / (position(other) - position(own))).max(0.0)
    });
    wider.map(|j| rate(&members[j], own).abs()).chain(narrower).reduce(f64::max)
}

/// The ω with which the drift dies out over the narrower half of the windows, if the drift is steady.
fn decay(members: &[Member]) -> Option<f64> {
    let last = members.len().checked_sub(1).filter(|&last| last >= 2)?;
    let stride = (last / 4).max(1);
    let [a, b, c] = [2 * stride, stride, 0].map(|back| &members[last - back]);
    let ratio = rate(a, b) / rate(b, c);
    let moved = (c.minimum.value - a.minimum.value).abs();
    let is_steady = ratio > 0.0 && moved > (3.0 * c.minimum.sigma).max(1e-9);
    is_steady.then(|| 2.0 * ratio.ln() / (position(c) - position(a)))
}
