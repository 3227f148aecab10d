//! What was found in every series, and the forms in which to show them.

use rayon::prelude::*;
use scalefit_analysis::{self as analysis, Analysis, AnalysisError, Together, analyze_together, names};
use scalefit_engine::Run;
use scalefit_report::Report;
use scalefit_report::wording::is_in_verdict;
use scalefit_tables::Fingerprint;
use serde_json::{Map, Value};

use crate::data::SeriesData;
use crate::error::Result;
use crate::estimates::Estimates;
use crate::options::Job;
use crate::quote::{self, Quoted};
use crate::share::{self, Shared, Sharing};
use crate::warning::gather;
use crate::{
    Data, Error, ErrorKind, Input, Options, Outputs, ScanResult, SeriesResult, Warning, json, report, text,
};

/// What an analysis found in each series: its exponents or, in [`CriticalResults`](crate::CriticalResults), its
/// critical point.
#[derive(Clone, Debug)]
pub struct Results<S = SeriesResult> {
    pub(crate) series: Vec<S>,
    pub(crate) run: Option<Run>,
    /// Those that have no series to go with.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) refusal: Option<Refusal>,
    pub(crate) outputs: Outputs,
    /// Those given and, where they are silent, those that a run was saved with.
    pub(crate) options: Options,
    pub(crate) inputs: Vec<Fingerprint>,
    pub(crate) sharing: Option<Sharing>,
    pub(crate) quoted: Vec<Quoted>,
}

/// What [`Results`] can hold of a series: a [`SeriesResult`] or a [`ScanResult`]. It is not for other types.
pub trait Finding: Sized {
    /// Its name, how it was read, and its warnings.
    #[doc(hidden)]
    fn origin(&self) -> (&str, &[(&'static str, String)], &[Warning]);
    #[doc(hidden)]
    const TEXT: fn(&[Self], bool) -> String;
    #[doc(hidden)]
    const JSON: fn(&[Self], Map<String, Value>) -> String;
    #[doc(hidden)]
    const REPORT: fn(&[Self]) -> Report;
    #[doc(hidden)]
    const ESTIMATES: fn(&Self) -> Estimates;
    /// The names of its results in a formula.
    #[doc(hidden)]
    const RESULTS: &[&str];
    #[doc(hidden)]
    fn warn(&mut self, warnings: &[Warning]);
}

impl Finding for SeriesResult {
    fn origin(&self) -> (&str, &[(&'static str, String)], &[Warning]) {
        (self.dataset.name(), &self.reading, &self.warnings)
    }
    const TEXT: fn(&[Self], bool) -> String = text::render;
    const JSON: fn(&[Self], Map<String, Value>) -> String = json::render;
    const REPORT: fn(&[Self]) -> Report = report::compose;
    const ESTIMATES: fn(&Self) -> Estimates = Estimates::of_series;
    const RESULTS: &[&str] = quote::OF_EXPONENTS;
    fn warn(&mut self, warnings: &[Warning]) {
        self.warnings.extend_from_slice(warnings);
    }
}

impl Finding for ScanResult {
    fn origin(&self) -> (&str, &[(&'static str, String)], &[Warning]) {
        (self.scan.name(), &self.reading, &self.warnings)
    }
    const TEXT: fn(&[Self], bool) -> String = text::render_scans;
    const JSON: fn(&[Self], Map<String, Value>) -> String = json::render_scans;
    const REPORT: fn(&[Self]) -> Report = report::compose_scans;
    const ESTIMATES: fn(&Self) -> Estimates = Estimates::of_scan;
    const RESULTS: &[&str] = quote::OF_SCANS;
    fn warn(&mut self, warnings: &[Warning]) {
        self.warnings.extend_from_slice(warnings);
    }
}

/// Why nothing could be fitted. The cause often lies in how the columns were understood, so that comes with it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Refusal {
    /// The cause and the cure, for the first series.
    pub error: Error,
    /// How its columns were understood, as lines of text.
    pub reading: String,
    /// The warnings from reading it.
    pub warnings: Vec<Warning>,
}

/// Reads and fits the inputs. A [`Results::refusal`] becomes the error.
pub fn analyze<'a>(inputs: impl IntoIterator<Item = Input<'a>>, options: &Options) -> Result<Results> {
    Data::load(inputs, options)?.analyze()?.unless_refused()
}

impl Data {
    /// Fits every series, with the options given and, where they are silent, those that a run was saved with.
    ///
    /// A series that cannot be fitted gets a warning, as its means are still worth showing.
    pub fn analyze(mut self) -> Result<Results> {
        self.given.check_job(Job::Analyze)?;
        self.given.check_quotes(quote::OF_EXPONENTS)?;
        Shared::for_fitting(self.given.shared(), false)?;
        self.apply_saved_formulas()?;
        self.check(&self.given.or(&self.saved))?;
        Ok(self.fit())
    }

    pub(crate) fn check(&self, options: &Options) -> Result<()> {
        self.datasets().try_for_each(|data| options.check(data.observables())).map_err(|e| e.at(&self.origin))
    }

    pub(crate) fn fit(self) -> Results {
        let options = self.given.or(&self.saved);
        let first_read =
            self.series.first().map(|first| (text::reading(&first.reading), first.warnings.clone()));
        let mut fitting = options.for_fitting();
        let together = (!options.shared().is_empty()).then(|| self.fit_together(&options)).transpose();
        let mut series = self.series;
        if options.each == Some(true) {
            let chosen = fitting.observables.take();
            series = series.iter().flat_map(|series| series.each(chosen.as_deref())).collect();
        }
        let (series, sharing, cause): (Vec<_>, _, _) = match together {
            Ok(Some(Together { joint, alone, agreement, .. })) => {
                let fits = series.into_iter().zip(joint).zip(alone);
                let series = fits.map(|((one, joint), alone)| one.with_fit(&fitting, Ok(joint), Some(alone)));
                (
                    series.collect(),
                    Some(Sharing { shared: options.shared().into(), p_value: agreement.p_value }),
                    None,
                )
            }
            apart => {
                let fit = |one: SeriesData| {
                    let analysis = analysis::analyze(&one.dataset, &fitting);
                    one.with_fit(&fitting, analysis, None)
                };
                (series.into_par_iter().map(fit).collect(), None, apart.err())
            }
        };
        let unfitted = series.iter().find_map(|one| Some((one.dataset.name(), one.analysis.as_ref().err()?)));
        let not_shared = cause.map(|cause| share::failure(cause, unfitted));

        // A run that is still too small is no fault of the user's; a table or a selection that is, is.
        let must_give_exponents = self.run.is_none() || self.given.selects();
        let is_refused = must_give_exponents && series.iter().all(|series| series.analysis.is_err());
        let cause = series.first().and_then(|first| first.analysis.as_ref().err()).filter(|_| is_refused);
        let refusal = cause.zip(first_read).map(|(cause, (reading, warnings))| Refusal {
            error: ErrorKind::NoExponents.error(cause).at(&self.origin),
            reading,
            warnings,
        });
        let Self { run, warnings, outputs, inputs, given, .. } = self;
        Results { series, run, warnings, refusal, outputs, options, inputs, sharing, quoted: Vec::new() }
            .concluded(&given, not_shared)
    }

    /// The datasets go in whole, so that their observables keep their covariance.
    fn fit_together(&self, options: &Options) -> Result<Together> {
        let share = Shared::for_fitting(options.shared(), options.each == Some(true))?;
        let datasets: Vec<_> = self.datasets().cloned().collect();
        analyze_together(&datasets, &options.for_fitting(), share)
            .map_err(|cause| ErrorKind::Options.error(cause))
    }
}

impl SeriesData {
    /// One series for each observable, or for each of the `chosen` ones.
    fn each(&self, chosen: Option<&[String]>) -> Vec<Self> {
        let known = self.dataset.observables();
        let alone = |name: &String| {
            let k = names::position(known, name)?;
            let mut chains = self.chains.clone();
            chains.iter_mut().for_each(|chain| chain.times = Vec::from_iter(chain.times.get(k).copied()));
            Some(Self {
                dataset: self.dataset.only(k)?,
                size_name: self.size_name.clone(),
                reading: self.reading.clone(),
                chains,
                warnings: self.warnings.clone(),
            })
        };
        chosen.unwrap_or(known).iter().filter_map(alone).collect()
    }

    fn with_fit(
        self,
        options: &analysis::Options,
        analysis: std::result::Result<Analysis, AnalysisError>,
        alone: Option<Analysis>,
    ) -> SeriesResult {
        let Self { dataset, size_name, reading, chains, mut warnings } = self;
        match &analysis {
            Ok(analysis) => {
                let pressing = analysis.warnings.iter().filter(|warning| !is_in_verdict(analysis, warning));
                warnings.extend(pressing.map(Warning::from));
            }
            Err(error) => {
                let too_few = matches!(error, AnalysisError::TooFewSizes { .. });
                let code = if too_few { "too_few_sizes" } else { "not_analysed" };
                warnings.push(Warning::new(code, format!("No exponents: {error}.")));
            }
        }
        SeriesResult {
            dataset,
            size_name,
            options: options.clone(),
            analysis,
            alone,
            reading,
            chains,
            warnings,
        }
    }
}

impl<S: Finding> Results<S> {
    pub(crate) fn unless_refused(self) -> Result<Self> {
        match self.refusal {
            Some(refusal) => Err(refusal.error),
            None => Ok(self),
        }
    }

    /// The series, in the order of the inputs.
    pub fn series(&self) -> &[S] {
        &self.series
    }

    /// The run that the data came from, unless it came from tables.
    pub fn run(&self) -> Option<&Run> {
        self.run.as_ref()
    }

    /// Why no series has a fit, where tables or a selection should have given one. The report is still of use.
    pub fn refusal(&self) -> Option<&Refusal> {
        self.refusal.as_ref()
    }

    /// The results for people, 100 columns wide. The warnings are not in it.
    pub fn text(&self) -> String {
        text::between(self.listings(), S::TEXT(&self.series, false))
    }

    /// The same with all the evidence, and the means.
    pub fn details(&self) -> String {
        text::between(self.listings(), S::TEXT(&self.series, true))
    }

    /// The results for scripts, warnings included.
    pub fn json(&self) -> String {
        S::JSON(&self.series, self.top_level())
    }

    /// How the columns of tables were understood, as the text says it.
    pub fn reading(&self) -> String {
        text::readings(self.series.iter().map(|series| series.origin().1))
    }

    /// Every warning. One that all the series have stands once; any other starts with the name of its series.
    pub fn warnings(&self) -> Vec<Warning> {
        let series = self.series.iter().map(S::origin).map(|(name, _, warnings)| (name, warnings));
        [self.warnings.clone(), gather(series)].concat()
    }

    /// The way to write the report and the figures without replacing the files that were read.
    pub fn outputs(&self) -> Outputs {
        self.outputs.clone()
    }

    /// The page and its figures. It quotes `command` as the way to repeat the analysis.
    pub fn report(&self, command: Option<&str>) -> Report {
        let report =
            self.listings().into_iter().flatten().fold(S::REPORT(&self.series), report::with_listing);
        report::with_facts(report, self.run.as_ref(), command.unwrap_or_default(), &self.facts())
    }
}
