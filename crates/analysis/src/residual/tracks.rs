//! Following each minimum from one window to the next.

use super::scan::{Minimum, Scan};
use crate::numerics::statistics::CLEAR_MISFIT;

/// A minimum that has moved more than this share of the way to a vanished neighbour is a blend of the two.
const MERGER: f64 = 0.15;
/// The widest interval that a power above the dominant one may have.
const VAGUE: f64 = 0.6;
/// A power further than this below the slope of the observables is not the one that makes them grow.
const BELOW_SLOPE: f64 = 0.5;

/// One minimum in one window.
#[derive(Clone, Copy)]
pub(crate) struct Member<'a> {
    pub scan: &'a Scan<'a>,
    pub minimum: &'a Minimum,
}

impl Member<'_> {
    /// Akaike's criterion, with each dropped size counted as a parameter: lower is better.
    fn score(&self) -> f64 {
        let Minimum { s, dof, .. } = *self.minimum;
        if self.scan.window.table.is_exact() { self.minimum.sigma } else { s - 2.0 * dof as f64 }
    }
}

/// The same minimum in several windows, widest first.
pub(crate) struct Track<'a> {
    pub members: Vec<Member<'a>>,
}

impl<'a> Track<'a> {
    /// The most trustworthy member. New windows are matched to it, as the last one may be mostly noise.
    pub fn best(&self) -> Member<'a> {
        *self.members.iter().min_by(|a, b| a.score().total_cmp(&b.score())).expect("a track has a member")
    }

    /// The largest squared signal-to-noise ratio of its power in any window.
    pub fn signal(&self) -> f64 {
        self.members.iter().map(|member| member.minimum.signal).fold(0.0, f64::max)
    }

    /// Whether it vanished without ever fitting. Such a blend must not claim the minima of later windows.
    fn has_ended_before(&self, scan: &Scan) -> bool {
        let is_absent = self.members.last().is_some_and(|last| last.scan.window.start < scan.window.start);
        is_absent && !scan.window.table.is_exact() && self.best().minimum.p_value() < CLEAR_MISFIT
    }

    fn shares_a_window_with(&self, other: &Self) -> bool {
        self.members.iter().any(|a| other.members.iter().any(|b| a.scan.window.start == b.scan.window.start))
    }
}

/// The tracks that stand for exponents, descending: at most one for each observable. If the window is
/// `fixed`, they are those of the widest one.
pub(crate) fn follow<'a>(scans: &'a [Scan<'a>], fixed: bool) -> Vec<Track<'a>> {
    let mut tracks: Vec<Track> = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    for scan in scans {
        let old: Vec<f64> = open.iter().map(|&track| tracks[track].best().minimum.value).collect();
        let new: Vec<f64> = scan.candidates.iter().map(|minimum| minimum.value).collect();
        for (index, minimum) in scan.candidates.iter().enumerate() {
            let member = Member { scan, minimum };
            match partner(index, &new, &old)
                .filter(|_| !(minimum.is_double() && is_between(index, &new, &old, 0.0)))
            {
                Some(partner) => tracks[open[partner]].members.push(member),
                None => {
                    open.push(tracks.len());
                    tracks.push(Track { members: vec![member] });
                }
            }
        }
        open.retain(|&track| !tracks[track].has_ended_before(scan));
    }
    tracks.retain(|track| !fixed || track.members[0].scan.window.start == 0);
    // Two tracks that never meet in a window may be one exponent twice, or a pair and its merger.
    tracks.sort_by(|a, b| a.best().score().total_cmp(&b.best().score()));
    let mut chosen: Vec<Track> = Vec::new();
    for track in tracks {
        if chosen.iter().all(|other| other.shares_a_window_with(&track)) {
            chosen.push(track);
        }
    }
    // A power above the dominant one needs better evidence than a broad or fleeting dip.
    let could_lead = |track: &&Track| track.best().minimum.value > scans[0].window.table.slope - BELOW_SLOPE;
    let strongest = chosen.iter().filter(could_lead).max_by(|a, b| a.signal().total_cmp(&b.signal()));
    if let Some(dominant) = strongest.map(|track| track.best().minimum) {
        chosen.retain(|track| {
            let Minimum { value, bounds, interval: [low, high], .. } = *track.best().minimum;
            let is_fleeting = bounds[0] < dominant.value && track.members.len() < 3;
            value <= dominant.value || !(is_fleeting || high - low > VAGUE)
        });
    }
    chosen.truncate(scans[0].window.table.columns.len());
    chosen.sort_by(|a, b| b.best().minimum.value.total_cmp(&a.best().minimum.value));
    chosen
}

/// The old position that `new[index]` continues: each is the other's nearest, and neither is a merger.
fn partner(index: usize, new: &[f64], old: &[f64]) -> Option<usize> {
    let partner = nearest(new[index], old)?;
    let is_merger = is_between(index, new, old, MERGER) || is_between(partner, old, new, MERGER);
    (nearest(old[partner], new) == Some(index) && !is_merger).then_some(partner)
}

/// Whether `own[index]` lies between two of `others` that both have it as their nearest, and further from
/// each than the share `margin` of their distance.
fn is_between(index: usize, own: &[f64], others: &[f64], margin: f64) -> bool {
    let x = own[index];
    let suitors = || others.iter().copied().filter(|&other| nearest(other, own) == Some(index));
    let above = suitors().filter(|&other| other >= x).reduce(f64::min);
    let below = suitors().filter(|&other| other < x).reduce(f64::max);
    above.zip(below).is_some_and(|(above, below)| (above - x).min(x - below) > margin * (above - below))
}

fn nearest(x: f64, among: &[f64]) -> Option<usize> {
    (0..among.len()).min_by(|&a, &b| (among[a] - x).abs().total_cmp(&(among[b] - x).abs()))
}

/// The window of a track that speaks for it, and the interval there.
pub(crate) struct Choice {
    pub main: usize,
    pub interval: [f64; 2],
}
#[cfg(test)]
mod tests {
    use super::partner;

    #[test]
    fn a_minimum_that_splits_continues_as_neither_half() {
        let (one, two) = ([1.77, 0.66], [1.89, 1.54, 0.65]);
        assert_eq!([0, 1, 2].map(|index| partner(index, &two, &one)), [None, None, Some(1)]);
        assert_eq!([0, 1].map(|index| partner(index, &one, &two)), [None, Some(2)]);
    }

    #[test]
    fn a_minimum_outlives_its_neighbour() {
        assert_eq!(partner(0, &[1.41], &[1.42, 0.97]), Some(0));
    }
}
