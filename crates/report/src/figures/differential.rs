//! The differential dimensions, which show how far the sizes are from the asymptote.

use std::borrow::Cow;

use scalefit_analysis::{Dataset, Exponent, FittedSlope};

use super::{Figure, MOST_CURVES, NAME_WIDTH, is_bounded, result_band, telling_heights};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::{Series, markup};

/// How much a second figure must magnify the large sizes to be worth its place.
const LEAST_ZOOM: f64 = 5.0;

/// All sizes, and the larger ones alone if the smallest hide how they approach their limit.
pub fn figures(series: &Series) -> Vec<Figure> {
    let analysis = series.fit.map(|fit| fit.analysis);
    let data =
        &*analysis.map_or(Cow::Borrowed(series.data), |analysis| analysis.without_constants(series.data));
    let fitted = analysis.and_then(|analysis| analysis.joint_fit.as_ref()).map_or(&[][..], |fit| &fit.slopes);
    let sizes = analysis.map_or(data.sizes(), |analysis| &analysis.fitted_sizes);
    let names = analysis.map_or(data.observables(), |analysis| &analysis.fitted_observables);
    let leading = analysis.and_then(|analysis| analysis.exponents.first()).filter(|e| is_bounded(e));
    let mark = if fitted.is_empty() { Mark::JoinedMarkers } else { Mark::Markers };
    let plot_of = |sizes: &[f64]| {
        let curves = names.iter().take(MOST_CURVES).enumerate();
        let curves =
            curves.filter_map(|(index, name)| curve(data, name, sizes, mark, Pen::nth(index))).collect();
        let fits = names.iter().zip(fitted).take(MOST_CURVES).enumerate();
        plot(
            curves,
            fits.map(|(index, (name, slopes))| band(name, slopes, sizes[0], Pen::nth(index))).collect(),
            leading,
            &series.size,
        )
    };
    let Some(whole) = plot_of(sizes) else { return Vec::new() };

    let ratio = |symbol: &str| format!("ln({symbol}_{{*i*+1}}/{symbol}_{{*i*}})");
    let mut caption = format!(
        "The slope {} / {} of each observable {} between neighbouring sizes",
        ratio(series.observable()),
        ratio(&series.size),
        series.observable()
    );
    caption += if data.errors().is_some() { ", with one standard error." } else { "." };
    if analysis.is_some_and(|analysis| !analysis.constants.is_empty()) {
        caption += " The fitted constants are subtracted.";
    }
    if !fitted.is_empty() {
        caption += " The coloured bands are the joint fit at 95%, carried on beyond the data.";
    }
    if leading.is_some() {
        caption +=
            " The curves should approach the grey band, which is the leading exponent with its interval.";
    }
    if names.len() > MOST_CURVES {
        caption += &format!(" Only the first {MOST_CURVES} of {} observables are drawn.", names.len());
    }

    let span = |plot: &Plot| plot.y.high - plot.y.low;
    let zoom = plot_of(&sizes[sizes.len() / 3..]).filter(|zoom| LEAST_ZOOM * span(zoom) < span(&whole));
    let zoom = zoom.map(|zoom| {
        Figure::new("differential-zoom", "The larger sizes", "The same slopes on a finer scale.".into(), zoom)
    });
    [Figure::new("differential", "Differential dimensions", caption, whole)].into_iter().chain(zoom).collect()
}

fn curve(data: &Dataset, name: &str, sizes: &[f64], mark: Mark, pen: Pen) -> Option<Layer> {
    let observable = data.observables().iter().position(|candidate| candidate == name)?;
    let points = data.differential_dimensions(observable, sizes).into_iter().map(|step| {
        let (value, error) = (step.slope.value, step.slope.error);
        Point::with_bar(step.size, value, error.map(|error| (value - error, value + error)))
    });
    let mut layer = Layer::new(markup::literal(name), mark, pen, points);
    layer.legend = Some(markup::shortened(name, NAME_WIDTH));
    (!layer.points.is_empty()).then_some(layer)
}

fn band(name: &str, slopes: &[FittedSlope], from: f64, pen: Pen) -> Layer {
    let point = |at: &FittedSlope| Point::with_bar(at.size, at.slope.value, Some(at.slope.interval.into()));
    let points = slopes.iter().filter(|at| at.size >= from).map(point);
    Layer::new(format!("{}: joint fit", markup::literal(name)), Mark::Band, pen.as_guide(), points)
        .without_legend()
}

fn plot(mut layers: Vec<Layer>, fits: Vec<Layer>, leading: Option<&Exponent>, size: &str) -> Option<Plot> {
    layers.first()?;
    let sizes = layers.iter().chain(&fits).flat_map(|layer| &layer.points).map(|point| point.x);
    let x = Axis::logarithmic(&format!("size ({size}_{{*i*}} {size}_{{*i*+1}})^{{1/2}}"), "size", sizes);
    let heights = telling_heights(&layers, leading.map_or(&[], |leading| &leading.interval));
    let y = Axis::around("differential dimension", "dimension", heights);

    // Bars that cross the whole frame would bury the curves.
    let is_huge =
        |point: &mut Point| point.bar.is_some_and(|(low, high)| high - low > 1.5 * (y.high - y.low));
    let hide = |layer: &mut Layer| {
        Layer::new(&layer.name, Mark::Hidden, layer.pen, layer.points.extract_if(.., is_huge))
            .without_legend()
    };
    let hidden: Vec<Layer> = layers.iter_mut().map(hide).collect();
    layers.extend(hidden.into_iter().chain(fits).chain(leading.map(|leading| result_band(0, leading, &x))));
    Some(Plot { x, y, layers })
}
