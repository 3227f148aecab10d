//! The steps of an analysis, in order.

use crate::exponent::{estimate, gap_to_omitted};
use crate::scan::Scan;
use crate::window::Window;
use crate::{
    Analysis, AnalysisError, Dataset, Exponent, Method, Options, OtherMinimum, Status, WarningCode,
    WindowRule,
};
use crate::{amplitudes, compare, logarithm, need, selection, suspects, tracks, verdict};

/// Windows closer together than this many allow tell nothing new.
const MAX_WINDOWS: usize = 24;
/// The paper drops one size at a time.
const MAX_PAPER_WINDOWS: usize = 100;

/// Finds the exponents that the observables of `data` share.
pub fn analyze(data: &Dataset, options: &Options) -> Result<Analysis, AnalysisError> {
    if let Some(precision) =
        options.precision.filter(|precision| !(precision.is_finite() && *precision > 0.0))
    {
        return Err(AnalysisError::BadPrecision { precision });
    }
    let mut warnings = Vec::new();
    let table = selection::select(data, options, &mut warnings)?;
    suspects::inspect(&table, &mut warnings);

    let m = table.columns.len();
    let fixed = options.window == WindowRule::Fixed;
    let limit = if options.method == Method::Paper { MAX_PAPER_WINDOWS } else { MAX_WINDOWS };
    let mut starts = table.window_starts(m + 1, limit);
    // Exact data needs the narrower windows even then, for its interval.
    if fixed && !table.is_exact() {
        starts.truncate(1);
    }
    let scans: Vec<Scan> = starts.into_iter().map(|start| Scan::new(Window::new(&table, start))).collect();
    let tracks = tracks::follow(&scans, fixed);
    let mut exponents: Vec<Exponent> =
        (0..tracks.len()).map(|rank| estimate(&tracks, rank, options)).collect();
    exponents.sort_by(|a, b| b.value.total_cmp(&a.value));
    // A misfit that is gone by the time the leading exponent fits is an artefact of the small sizes.
    if let Some(from) = exponents.first().map(|leading| leading.min_size) {
        exponents
            .retain(|e| e.status != Status::Misfit || e.windows.iter().any(|window| window.min_size >= from));
    }
    if table.is_exact() && warnings.iter().any(|warning| warning.code == WarningCode::Parity) {
        exponents.iter_mut().for_each(|exponent| exponent.status = Status::Misfit);
    }
    verdict::mark_merged(&mut exponents);
    let gap = (!fixed && !tracks.is_empty()).then(|| gap_to_omitted(&tracks, 0));
    if options.method == Method::Default
        && let Some(found) = gap.and_then(|gap| logarithm::detect(&tracks[0], gap))
    {
        verdict::mark_logarithm(&mut exponents, found, &mut warnings);
    }
    if verdict::weighs_windows(&table, options) {
        verdict::mark_blend(&mut exponents, &table, &mut warnings);
    }
    verdict::advise(&table, &exponents, options, &mut warnings);

    Ok(Analysis {
        method: options.method,
        window: options.window,
        fitted_observables: table.names.clone(),
        fitted_sizes: table.sizes.clone(),
        exact: table.is_exact(),
        other_minima: other_minima(&scans, &exponents),
        amplitudes: amplitudes::amplitudes(&table, &exponents),
        comparisons: compare::comparisons(data, &table, options.window),
        sample_need: exponents
            .first()
            .map(|leading| need::sample_need(leading, table.sizes[0], options.precision, gap)),
        exponents,
        warnings,
    })
}

fn other_minima(scans: &[Scan], exponents: &[Exponent]) -> Vec<OtherMinimum> {
    let is_main =
        |scan: &&Scan| exponents.first().is_some_and(|first| first.min_size == scan.window.min_size());
    let scan = scans.iter().find(is_main).unwrap_or(&scans[0]);
    let (min_size, dof) = (scan.window.min_size(), scan.window.dof);
    let is_exponent = |d: f64| exponents.iter().flat_map(|e| &e.windows).any(|window| window.value == d);
    let others = scan.minima.iter().filter(|[d, _]| !is_exponent(*d));
    others.map(|&[value, s]| OtherMinimum { value, s, dof, min_size }).collect()
}
