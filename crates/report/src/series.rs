//! What a report is told about one series.

use scalefit_analysis::{Analysis, Curve, Dataset, Options, Parameter, curve};

use crate::wording::is_in_verdict;

use crate::markup;

/// The most room for the name of the size, in ems.
const SIZE_WIDTH: f64 = 6.0;

pub(crate) const HURST: &str = "Hurst exponent";

/// One dataset, with what was found in it.
#[derive(Clone, Debug)]
pub struct Series<'a> {
    pub(crate) data: &'a Dataset,
    pub(crate) fit: Option<Fit<'a>>,
    /// The symbol of the size, as markup.
    pub(crate) size: String,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
}

/// An analysis, and what it takes to trace its S(d).
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fit<'a> {
    pub data: &'a Dataset,
    pub analysis: &'a Analysis,
    pub options: &'a Options,
}

impl Fit<'_> {
    /// S(d) as the analysis scanned it, in the window from `min_size` up.
    pub fn curve(&self, min_size: f64, range: Option<[f64; 2]>) -> Option<Curve> {
        curve(&self.analysis.power_part(self.data), self.options, min_size, range).ok()
    }
}

impl<'a> Series<'a> {
    /// A series with no analysis, as when it has too few sizes.
    pub fn new(data: &'a Dataset) -> Self {
        Self {
            data,
            fit: None,
            size: "*N*".into(),
            parameters: data.parameters().to_vec(),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// Adds the analysis that `options` gave, with its warnings.
    #[must_use]
    pub fn analysed(self, analysis: &'a Analysis, options: &'a Options) -> Self {
        let fit = Some(Fit { data: self.data, analysis, options });
        let warnings = analysis.warnings.iter().filter(|warning| !is_in_verdict(analysis, warning));
        Self { fit, ..self }.warnings(warnings.map(|warning| &warning.message))
    }

    /// Places the series in a sweep over the Hurst exponent, in place of the parameters of its dataset.
    #[must_use]
    pub fn hurst(self, hurst: f64) -> Self {
        Self { parameters: vec![Parameter::new("H", hurst, Some(HURST.into()))], ..self }
    }

    /// Calls the size by this name, in place of N.
    #[must_use]
    pub fn size_name(self, name: &str) -> Self {
        // The labels have that word already.
        if name.eq_ignore_ascii_case("size") {
            self
        } else {
            Self { size: markup::symbol(name, SIZE_WIDTH), ..self }
        }
    }

    /// The symbol of any observable, which is L unless that is the size.
    pub(crate) fn observable(&self) -> &'static str {
        if self.size == "*L*" { "*O*" } else { "*L*" }
    }

    /// Adds warnings, which stand beside the exponents. Each is shown once.
    #[must_use]
    pub fn warnings(mut self, warnings: impl IntoIterator<Item = impl Into<String>>) -> Self {
        add_distinct(&mut self.warnings, warnings);
        self
    }

    /// Adds notes on how the data was read, which stand beside the data.
    #[must_use]
    pub fn notes(mut self, notes: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.notes.extend(notes.into_iter().map(Into::into));
        self
    }
}

pub(crate) fn add_distinct(known: &mut Vec<String>, texts: impl IntoIterator<Item = impl Into<String>>) {
    for text in texts.into_iter().map(Into::into) {
        if !known.contains(&text) {
            known.push(text);
        }
    }
}
