//! The exponents that S(d) alone gives, from all its windows.

use rayon::prelude::*;

use super::exponent::estimate;
use super::scan::Scan;
use super::tracks;
use super::window::Window;
use crate::data::Table;
use crate::status::{Diagnostics, Verdict, verdict};
use crate::{Exponent, Method, Options, OtherMinimum, WindowRule};

/// The paper drops one size at a time.
const MAX_PAPER_WINDOWS: usize = 100;

#[derive(Default)]
pub(crate) struct Minima {
    /// Descending, each with the verdict that its status comes from.
    pub exponents: Vec<Exponent>,
    pub verdicts: Vec<Verdict>,
    pub others: Vec<OtherMinimum>,
}

impl Minima {
    /// `alternates` tells whether odd and even sizes follow different curves.
    pub fn find(table: &Table, options: &Options, alternates: bool) -> Self {
        let scans = scans(table, options);
        let tracks = tracks::follow(&scans, options.window == WindowRule::Fixed);
        let mut found: Vec<_> = tracks.iter().map(|track| estimate(track, options)).collect();
        found.sort_by(|a, b| b.0.value.total_cmp(&a.0.value));
        // A misfit that is gone by the time the leading exponent fits is an artefact of the small sizes.
        if let Some(from) = found.first().map(|(leading, _)| leading.min_size) {
            found.retain(|(e, own)| own.fits() || e.windows.iter().any(|window| window.min_size >= from));
        }
        let (mut exponents, mut diagnostics): (Vec<_>, Vec<_>) = found.into_iter().unzip();
        for (upper, pair) in exponents.array_windows().enumerate() {
            for (own, reaches) in diagnostics[upper..].iter_mut().zip(reach_each_other(pair)) {
                own.reaches_neighbour |= reaches;
            }
        }
        diagnostics.iter_mut().for_each(|own| own.alternates = alternates);
        let verdicts: Vec<_> =
            diagnostics.into_iter().map(|own| verdict(&Diagnostics::Minimum(own))).collect();
        exponents.iter_mut().zip(&verdicts).for_each(|(exponent, verdict)| exponent.status = verdict.status);
        Self { others: other_minima(&scans, &exponents), exponents, verdicts }
    }
}

fn scans<'a>(table: &'a Table, options: &Options) -> Vec<Scan<'a>> {
    let limit = if options.method == Method::Paper { MAX_PAPER_WINDOWS } else { table.most_windows() };
    let mut starts = table.window_starts(table.columns.len() + 1, limit);
    // Exact data needs the narrower windows even then, for its interval.
    if options.window == WindowRule::Fixed && !table.is_exact() {
        starts.truncate(1);
    }
    let scan = |start| {
        let mut scan = Scan::new(Window::new(table, start));
        if options.method == Method::Default {
            scan.remove_attenuation();
        }
        scan
    };
    starts.into_par_iter().map(scan).collect()
}

/// For each of two neighbours, whether its interval holds the other, or both reach past their middle.
fn reach_each_other([upper, lower]: &[Exponent; 2]) -> [bool; 2] {
    let distance = upper.value - lower.value;
    let reaches = [upper.value - upper.interval[0], lower.interval[1] - lower.value];
    let both_halfway = reaches.iter().all(|&reach| reach > distance / 2.0);
    reaches.map(|reach| both_halfway || reach > distance)
}

fn other_minima(scans: &[Scan], exponents: &[Exponent]) -> Vec<OtherMinimum> {
    let is_main =
        |scan: &&Scan| exponents.first().is_some_and(|first| first.min_size == scan.window.min_size());
    let scan = scans.iter().find(is_main).unwrap_or(&scans[0]);
    let (min_size, dof) = (scan.window.min_size(), scan.window.dof);
    let is_reported = |d: f64| exponents.iter().flat_map(|e| &e.windows).any(|window| window.value == d);
    let is_exponent =
        |d: f64| scan.candidates.iter().any(|minimum| minimum.dip == d && is_reported(minimum.value));
    let others = scan.minima.iter().filter(|[d, _]| !is_exponent(*d));
    others.map(|&[value, s]| OtherMinimum { value, s, dof, min_size }).collect()
}
