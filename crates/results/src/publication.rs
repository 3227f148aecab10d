//! What takes results into a paper: formulas of them, their table, and where they came from.

use scalefit_tables::Fingerprint;
use serde_json::{Map, Value, json};

use crate::estimates::{Estimates, align};
use crate::listing::{self, Listing};
use crate::{Error, Finding, Options, PROGRAM, Quoted, Refusal, Results, Warning, latex, quote};

impl<S: Finding> Results<S> {
    /// The values of [`Options::quote`](crate::Options::quote). A warning tells of any that has none.
    pub fn quoted(&self) -> &[Quoted] {
        &self.quoted
    }

    /// After a fit with [`Options::share`](crate::Options::share), the p-value of the test that the series agree.
    pub fn agreement(&self) -> Option<f64> {
        self.sharing.as_ref().map(|sharing| sharing.p_value)
    }

    /// The inputs, each with its hash.
    pub fn inputs(&self) -> &[Fingerprint] {
        &self.inputs
    }

    /// A LaTeX table of the estimates, with their statuses and assumptions. It needs no package.
    pub fn latex(&self) -> String {
        let sharing = self.sharing.as_ref().map(|sharing| sharing.describe());
        latex::render(&self.estimates(), &self.quoted, sharing.as_deref(), &self.facts())
    }

    /// The draws of each estimate that has any, after the keys that lead to it in the JSON.
    #[doc(hidden)]
    pub fn draws(&self) -> Vec<(String, Vec<f64>)> {
        let of_series = self.aligned().into_iter().enumerate().flat_map(|(index, one)| {
            one.quantities
                .into_iter()
                .map(move |own| (format!("series/{index}/{}", own.symbol.path()), own.draws))
        });
        let quoted =
            self.quoted.iter().enumerate().map(|(index, own)| (format!("quoted/{index}"), own.draws.clone()));
        of_series.chain(quoted).filter(|(_, draws)| draws.len() > 1).collect()
    }

    /// The last step of a fit. A failure to share, or an unclear formula, is a refusal if the option was `given`. If a
    /// run was saved with it, it is only a warning.
    pub(crate) fn concluded(mut self, given: &Options, not_shared: Option<(Error, Warning)>) -> Self {
        let refusal = |error| Refusal { error, reading: String::new(), warnings: Vec::new() };
        if let Some((error, warning)) = not_shared.filter(|_| self.refusal.is_none()) {
            self.series.iter_mut().for_each(|series| series.warn(std::slice::from_ref(&warning)));
            self.refusal =
                given.share.is_some().then(|| Refusal { reading: self.reading(), ..refusal(error) });
        }
        let Some(texts) = self.options.quote.as_ref().filter(|_| self.refusal.is_none()) else { return self };
        let hide_covariance = self.options.each == Some(true) && self.sharing.is_none();
        let quotes = quote::evaluate(texts, S::RESULTS, &self.aligned(), hide_covariance);
        self.series.iter_mut().for_each(|series| series.warn(&quotes.warnings));
        Self {
            quoted: quotes.quoted,
            refusal: quotes.error.filter(|_| given.quote.is_some()).map(refusal),
            ..self
        }
    }

    fn estimates(&self) -> Vec<Estimates> {
        self.series.iter().map(S::ESTIMATES).collect()
    }

    fn aligned(&self) -> Vec<Estimates> {
        let mut estimates = self.estimates();
        align(&mut estimates, self.sharing.is_some());
        estimates
    }

    pub(crate) fn listings(&self) -> [Option<Listing>; 2] {
        let shared = self.sharing.as_ref().map(|sharing| listing::of_sharing(sharing, &self.estimates()));
        [shared, listing::of_quotes(&self.quoted)]
    }

    /// What the JSON has beside its series.
    pub(crate) fn top_level(&self) -> Map<String, Value> {
        let entries = [
            ("options", Some(self.options.to_json())),
            ("inputs", Some(json!(self.inputs))),
            ("agreement", self.agreement().map(|p_value| json!({"p_value": p_value}))),
            ("quoted", self.options.quote.as_ref().map(|_| json!(self.quoted))),
        ];
        entries.into_iter().filter_map(|(key, value)| Some((key.into(), value?))).collect()
    }

    /// What it takes to repeat the analysis: labels, each with its text.
    pub(crate) fn facts(&self) -> [(&'static str, String); 3] {
        let line = |input: &Fingerprint| {
            let of = if input.of == "bytes" { String::new() } else { format!(" (its {})", input.of) };
            format!(
                "{}  {}{of}\n",
                input.sha256.as_deref().unwrap_or("unknown"),
                crate::printable(&input.name)
            )
        };
        [
            ("Version", PROGRAM.into()),
            ("Options", self.options.to_json().to_string()),
            ("SHA-256", self.inputs.iter().map(line).collect()),
        ]
    }
}
