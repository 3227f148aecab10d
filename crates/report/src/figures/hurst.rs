//! The exponents against the Hurst exponent.

use scalefit_analysis::{Exponent, Status};

use super::{Figure, is_bounded};
use crate::Series;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::summary::symbol;

/// The leading exponent on a scale of its own, then all of them.
pub fn figures(series: &[Series]) -> Vec<Figure> {
    let mut sweep: Vec<(f64, &[Exponent])> = series
        .iter()
        .filter_map(|series| Some((series.hurst?, &series.fit?.analysis.exponents[..])))
        .collect();
    sweep.sort_by(|a, b| a.0.total_cmp(&b.0));
    if sweep.iter().all(|(hurst, _)| *hurst == sweep[0].0) {
        return Vec::new();
    }
    let ranks = sweep.iter().map(|(_, exponents)| exponents.len()).max().unwrap_or(0);
    let figure = |name, title, subject: &str, plot| {
        let caption = format!("{subject} of each series, with 95% intervals. Unbounded values are left out.");
        Figure::new(name, title, caption, plot)
    };
    let leading = plot(&sweep, 1, "exponent *α*_{1}");
    let all = plot(&sweep, ranks, "exponent").filter(|_| ranks > 1);
    let leading =
        leading.map(|plot| figure("hurst-alpha1", "*α*_{1} against *H*", "The leading exponent", plot));
    let all = all.map(|plot| figure("hurst", "All exponents against *H*", "The exponents", plot));
    leading.into_iter().chain(all).collect()
}

fn plot(sweep: &[(f64, &[Exponent])], ranks: usize, label: &str) -> Option<Plot> {
    let mut layers = Vec::new();
    for rank in 0..ranks {
        let ranked = sweep.iter().filter_map(|(hurst, exponents)| Some((*hurst, exponents.get(rank)?)));
        let (supported, doubtful): (Vec<_>, Vec<_>) =
            ranked.filter(|(_, e)| is_bounded(e)).partition(|(_, e)| e.status == Status::Good);
        let point = |(hurst, e): (f64, &Exponent)| Point::with_bar(hurst, e.value, Some(e.interval.into()));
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
    let x = Axis::around("Hurst exponent *H*", "hurst", sweep.iter().map(|(hurst, _)| *hurst));
    (!heights.is_empty()).then(|| Plot { x, y: Axis::around(label, "exponent", heights), layers })
}
