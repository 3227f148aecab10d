//! The exponents against the Hurst exponent.

use scalefit_analysis::{Exponent, Status};

use super::{Figure, is_bounded};
use crate::Series;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::summary::symbol;

pub fn figure(series: &[Series]) -> Option<Figure> {
    let mut sweep: Vec<(f64, &[Exponent])> = series
        .iter()
        .filter_map(|series| Some((series.hurst?, &series.fit?.analysis.exponents[..])))
        .collect();
    sweep.sort_by(|a, b| a.0.total_cmp(&b.0));
    if sweep.first()?.0 == sweep.last()?.0 {
        return None;
    }

    let mut layers = Vec::new();
    let mut doubts = false;
    for rank in 0..sweep.iter().map(|(_, exponents)| exponents.len()).max()? {
        let points = |supported: bool| {
            let ranked =
                sweep.iter().filter_map(move |(hurst, exponents)| Some((*hurst, exponents.get(rank)?)));
            ranked
                .filter(move |(_, exponent)| {
                    is_bounded(exponent) && (exponent.status == Status::Good) == supported
                })
                .map(|(hurst, exponent)| {
                    Point::with_bar(hurst, exponent.value, Some(exponent.interval.into()))
                })
        };
        let (symbol, pen) = (symbol(rank), Pen::nth(rank));
        if points(true).chain(points(false)).next().is_some() {
            layers.push(Layer::key(&symbol, Mark::Markers, pen));
        }
        doubts |= points(false).next().is_some();
        let doubtful = Layer::new(format!("{symbol}, not supported"), Mark::OpenMarkers, pen, points(false));
        layers.extend(
            [doubtful, Layer::new(symbol, Mark::Markers, pen, points(true))].map(Layer::without_legend),
        );
    }
    if doubts {
        layers.push(Layer::key("not supported", Mark::OpenMarkers, Pen::GUIDE));
    }

    let heights: Vec<f64> = layers.iter().flat_map(|layer| &layer.points).flat_map(Point::heights).collect();
    heights.first()?;
    let x = Axis::around("Hurst exponent *H*", "hurst", sweep.iter().map(|(hurst, _)| *hurst));
    let y = Axis::around("exponent", "exponent", heights);
    let caption = "The exponents of each series in descending order, with their 95% intervals. Unbounded ones are left out.";
    Some(Figure::new("hurst", "Exponents against *H*", caption.to_owned(), Plot { x, y, layers }))
}
