//! From scans to their critical points.

use std::sync::Mutex;

use rayon::prelude::*;
use scalefit_analysis::critical::{CriticalError, locate_with_progress};

use crate::data::ScanData;
use crate::error::Result;
use crate::{ErrorKind, Input, Options, Refusal, Results, ScanResult, Scans, Warning, text};

/// The critical point of every scan.
pub type CriticalResults = Results<ScanResult>;

/// Reads scans across a critical point, and fits them. A [`Results::refusal`] becomes the error.
///
/// ```no_run
/// use scalefit_results::{Input, Options, critical};
///
/// let mut options = Options::default();
/// options.dimensionless = Some(vec!["U".into()]);
/// let results = critical([Input::path("scan.csv")], &options)?;
/// if let Ok(found) = &results.series()[0].transition {
///     println!("{:?} {:?}", found.critical_point, found.nu);
/// }
/// # Ok::<(), scalefit_results::Error>(())
/// ```
pub fn critical<'a>(
    inputs: impl IntoIterator<Item = Input<'a>>,
    options: &Options,
) -> Result<CriticalResults> {
    Scans::load(inputs, options)?.locate(|_| {}).unless_refused()
}

impl Scans {
    /// Fits every scan. `progress` hears, on any thread, what share of all the work is done.
    ///
    /// A scan that cannot be fitted gets a warning, as its curves are still worth showing.
    pub fn locate(self, progress: impl Fn(f64) + Sync) -> CriticalResults {
        let Self { series, origin, options, run, warnings, outputs } = self;
        let locating = options.for_locating();
        let shares = Mutex::new(vec![0.0; series.len()]);
        let advance = |index: usize, share: f64| {
            let Ok(mut shares) = shares.lock() else { return };
            shares[index] = share.max(shares[index]);
            progress(shares.iter().sum::<f64>() / shares.len() as f64);
        };
        let first_read = series.first().map(|first| (text::reading(&first.reading), first.warnings.clone()));
        let fit = |(index, ScanData { scan, reading, chains, mut warnings })| {
            let transition = locate_with_progress(&scan, &locating, &|share| advance(index, share));
            advance(index, 1.0);
            match &transition {
                Ok(found) => warnings.extend(found.warnings.iter().map(Warning::from)),
                Err(error) => {
                    warnings.push(Warning::new("not_analysed", format!("No critical point: {error}.")))
                }
            }
            ScanResult { scan, transition, reading, chains, warnings }
        };
        let series: Vec<_> = series.into_par_iter().enumerate().map(fit).collect();

        let is_refused = series.iter().all(|series| series.transition.is_err());
        let cause = series.first().and_then(|first| first.transition.as_ref().err()).filter(|_| is_refused);
        let refusal = cause.zip(first_read).map(|(cause, (reading, warnings))| {
            let is_option = matches!(cause, CriticalError::BadOption { .. });
            let kind = if is_option { ErrorKind::Options } else { ErrorKind::NoExponents };
            Refusal { error: kind.error(cause).at(&origin), reading, warnings }
        });
        Results { series, run, warnings, refusal, outputs }
    }
}
