//! From scans to their critical points.

use std::sync::Mutex;

use rayon::prelude::*;
use scalefit_analysis::critical::{
    CriticalError, Together, Transition, locate_together, locate_with_progress,
};

use crate::data::ScanData;
use crate::error::Result;
use crate::share::{self, Shared, Sharing};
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
        let Self { series, origin, options, run, warnings, outputs, inputs, given } = self;
        let locating = options.for_locating();
        let shares = Mutex::new(vec![0.0; series.len()]);
        let advance = |index: usize, share: f64| {
            let Ok(mut shares) = shares.lock() else { return };
            shares[index] = share.max(shares[index]);
            progress(shares.iter().sum::<f64>() / shares.len() as f64);
        };
        let first_read = series.first().map(|first| (text::reading(&first.reading), first.warnings.clone()));
        let together = (!options.shared().is_empty()).then(|| locate_all(&series, &options)).transpose();
        let (series, sharing, cause): (Vec<_>, _, _) = match together {
            Ok(Some(Together { joint, alone, agreement, .. })) => {
                let fits = series.into_iter().zip(joint).zip(alone);
                let series = fits.map(|((one, joint), alone)| one.with_fit(Ok(joint), Some(alone)));
                (
                    series.collect(),
                    Some(Sharing { shared: options.shared().into(), p_value: agreement.p_value }),
                    None,
                )
            }
            apart => {
                let fit = |(index, one): (usize, ScanData)| {
                    let transition =
                        locate_with_progress(&one.scan, &locating, &|share| advance(index, share));
                    advance(index, 1.0);
                    one.with_fit(transition, None)
                };
                (series.into_par_iter().enumerate().map(fit).collect(), None, apart.err())
            }
        };
        let unfitted = series.iter().find_map(|one| Some((one.scan.name(), one.transition.as_ref().err()?)));
        let not_shared = cause.map(|cause| share::failure(cause, unfitted));

        let is_refused = series.iter().all(|series| series.transition.is_err());
        let cause = series.first().and_then(|first| first.transition.as_ref().err()).filter(|_| is_refused);
        let refusal = cause.zip(first_read).map(|(cause, (reading, warnings))| {
            let is_option = matches!(cause, CriticalError::BadOption { .. });
            let kind = if is_option { ErrorKind::Options } else { ErrorKind::NoExponents };
            Refusal { error: kind.error(cause).at(&origin), reading, warnings }
        });
        Results { series, run, warnings, refusal, outputs, options, inputs, sharing, quoted: Vec::new() }
            .concluded(&given, not_shared)
    }
}

fn locate_all(series: &[ScanData], options: &Options) -> Result<Together> {
    let scans: Vec<_> = series.iter().map(|one| one.scan.clone()).collect();
    locate_together(&scans, &options.for_locating(), Shared::for_locating(options.shared())?)
        .map_err(|cause| ErrorKind::Options.error(cause))
}

impl ScanData {
    fn with_fit(
        self,
        transition: std::result::Result<Transition, CriticalError>,
        alone: Option<Transition>,
    ) -> ScanResult {
        let Self { scan, reading, chains, mut warnings } = self;
        match &transition {
            Ok(found) => warnings.extend(found.warnings.iter().map(Warning::from)),
            Err(error) => warnings.push(Warning::new("not_analysed", format!("No critical point: {error}."))),
        }
        ScanResult { scan, transition, alone, reading, chains, warnings }
    }
}
