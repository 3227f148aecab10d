//! The exponents against the parameter in which the series differ.

use scalefit_analysis::{Exponent, Parameter, Status};

use super::{Figure, NAME_WIDTH, is_bounded};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::series::HURST;
use crate::summary::symbol;
use crate::{Series, markup};

/// The one parameter that varies among the series that have it.
///
/// Were there two, points that differ in both would pass for a curve.
pub struct Sweep<'a>(&'a Parameter);

impl<'a> Sweep<'a> {
    pub fn of(series: &'a [Series]) -> Option<Self> {
        let all = || series.iter().flat_map(|series| &series.parameters);
        let mut varying =
            all().filter(|one| all().any(|other| is_alike(one, other) && other.value != one.value));
        let first = varying.next()?;
        // Nor do the exponents of different observables, fitted each by itself, lie on one curve.
        let mut alone =
            series.iter().map(|series| series.data.observables()).filter(|names| names.len() == 1);
        if alone.next().is_some_and(|name| alone.any(|other| other != name)) {
            return None;
        }
        varying.all(|other| is_alike(first, other)).then_some(Self(first))
    }

    fn value_in(&self, series: &Series) -> Option<f64> {
        series.parameters.iter().find(|own| is_alike(own, self.0)).map(|own| own.value)
    }

    /// `H = 0.5`, as markup, unless another series has the same value.
    pub fn legend(&self, one: &Series, all: &[Series]) -> Option<String> {
        let value = self.value_in(one)?;
        let is_alone = all.iter().filter(|other| self.value_in(other) == Some(value)).count() == 1;
        is_alone.then(|| format!("{} = {value}", self.symbol()))
    }

    fn symbol(&self) -> String {
        markup::symbol(&self.0.name, NAME_WIDTH / 2.0)
    }

    /// Scripts know the figures of the Hurst exponent by these names.
    fn file_and_column(&self) -> (&str, &str) {
        let is_hurst = self.0.meaning.as_deref() == Some(HURST) || self.0.name.eq_ignore_ascii_case("hurst");
        if is_hurst { ("hurst", "hurst") } else { ("sweep", &self.0.name) }
    }

    fn axis(&self, values: impl IntoIterator<Item = f64>) -> Axis {
        let meaning = self.0.meaning.as_ref().map(|meaning| markup::shortened(meaning, NAME_WIDTH) + " ");
        Axis::around(&(meaning.unwrap_or_default() + &self.symbol()), self.file_and_column().1, values)
    }
}

fn is_alike(a: &Parameter, b: &Parameter) -> bool {
    (&a.name, &a.meaning) == (&b.name, &b.meaning)
}

/// The leading exponent on a scale of its own, then all of them.
pub fn figures(series: &[Series]) -> Vec<Figure> {
    let Some(sweep) = Sweep::of(series) else { return Vec::new() };
    let mut fits: Vec<(f64, &[Exponent])> = series
        .iter()
        .filter_map(|series| Some((sweep.value_in(series)?, &series.fit?.analysis.exponents[..])))
        .collect();
    fits.sort_by(|a, b| a.0.total_cmp(&b.0));
    if fits.iter().all(|(value, _)| *value == fits[0].0) {
        return Vec::new();
    }
    let ranks = fits.iter().map(|(_, exponents)| exponents.len()).max().unwrap_or(0);
    let figure = |suffix: &str, title: &str, subject: &str, plot| {
        let caption = format!("{subject} of each series, with 95% intervals. Unbounded values are left out.");
        let name = sweep.file_and_column().0.to_owned() + suffix;
        Figure::new(name, format!("{title} against {}", sweep.symbol()), caption, plot)
    };
    let leading = plot(&sweep, &fits, 1, "exponent *α*_{1}");
    let all = plot(&sweep, &fits, ranks, "exponent").filter(|_| ranks > 1);
    let leading = leading.map(|plot| figure("-alpha1", "*α*_{1}", "The leading exponent", plot));
    let all = all.map(|plot| figure("", "All exponents", "The exponents", plot));
    leading.into_iter().chain(all).collect()
}

fn plot(sweep: &Sweep, fits: &[(f64, &[Exponent])], ranks: usize, label: &str) -> Option<Plot> {
    let mut layers = Vec::new();
    for rank in 0..ranks {
        let ranked = fits.iter().filter_map(|(value, exponents)| Some((*value, exponents.get(rank)?)));
        let (supported, doubtful): (Vec<_>, Vec<_>) =
            ranked.filter(|(_, e)| is_bounded(e)).partition(|(_, e)| e.status == Status::Good);
        let point = |(value, e): (f64, &Exponent)| Point::with_bar(value, e.value, Some(e.interval.into()));
        let (symbol, pen) = (symbol(rank), Pen::nth(rank));
        if supported.len() + doubtful.len() > 0 {
            layers.push(Layer::key(&symbol, Mark::Markers, pen));
        }
        let doubt = format!("{symbol}, not supported");
        layers.push(
            Layer::new(doubt, Mark::OpenMarkers, pen, doubtful.into_iter().map(point)).without_legend(),
        );
        layers
            .push(Layer::new(symbol, Mark::Markers, pen, supported.into_iter().map(point)).without_legend());
    }
    if layers.iter().any(|layer| layer.mark == Mark::OpenMarkers && !layer.points.is_empty()) {
        layers.push(Layer::key("open: not supported", Mark::OpenMarkers, Pen::GUIDE));
    }

    let heights: Vec<f64> = layers.iter().flat_map(|layer| &layer.points).flat_map(Point::heights).collect();
    let x = sweep.axis(fits.iter().map(|(value, _)| *value));
    (!heights.is_empty()).then(|| Plot { x, y: Axis::around(label, "exponent", heights), layers })
}
