//! The differential dimensions, which show how far the sizes are from the asymptote.

use super::{Figure, NAME_WIDTH, is_bounded, result_band, telling_heights};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point, extent};
use crate::{Series, markup};

const MOST_CURVES: usize = 8;

pub fn figure(series: &Series) -> Option<Figure> {
    let data = series.data;
    let analysis = series.fit.map(|fit| fit.analysis);
    let sizes = analysis.map_or(data.sizes(), |analysis| &analysis.fitted_sizes);
    let names = analysis.map_or(data.observables(), |analysis| &analysis.fitted_observables);

    let curve = |(index, name): (usize, &String)| {
        let observable = data.observables().iter().position(|candidate| candidate == name)?;
        let points = data.differential_dimensions(observable, sizes).into_iter().map(|step| {
            let (value, error) = (step.slope.value, step.slope.error);
            Point::with_bar(step.size, value, error.map(|error| (value - error, value + error)))
        });
        let mut layer = Layer::new(markup::literal(name), Mark::JoinedMarkers, Pen::nth(index), points);
        layer.legend = Some(markup::shortened(name, NAME_WIDTH));
        (!layer.points.is_empty()).then_some(layer)
    };
    let mut layers: Vec<Layer> = names.iter().take(MOST_CURVES).enumerate().filter_map(curve).collect();
    let points: Vec<Point> = layers.iter().flat_map(|layer| layer.points.clone()).collect();
    let has_errors = points.first()?.bar.is_some();

    let leading =
        analysis.and_then(|analysis| analysis.exponents.first()).filter(|leading| is_bounded(leading));
    let heights = heights(&layers, leading.map_or(&[], |leading| &leading.interval));
    let x =
        Axis::logarithmic("size (*N*_{*i*} *N*_{*i*+1})^{1/2}", "size", points.iter().map(|point| point.x));
    let y = Axis::around("differential dimension", "dimension", heights);
    let hidden = hide_uninformative(&mut layers, &y);
    layers.extend(leading.map(|leading| result_band(0, leading, &x)));

    let mut caption = String::from(
        "The slope ln(*L*_{*i*+1}/*L*_{*i*}) / ln(*N*_{*i*+1}/*N*_{*i*}) of each observable *L* between neighbouring sizes",
    );
    caption += if has_errors { ", with one standard error." } else { "." };
    if leading.is_some() {
        caption += " The curves should approach the band, which is the leading exponent with its interval.";
    }
    if hidden {
        caption += " Points whose error bars are far longer than the axis are only in the CSV.";
    }
    if names.len() > MOST_CURVES {
        caption += &format!(" Only the first {MOST_CURVES} of {} observables are drawn.", names.len());
    }
    Some(Figure::new("differential", "Differential dimensions", caption, Plot { x, y, layers }))
}

/// Lets the smallest sizes run off the axis if they would hide how the others approach their limit.
fn heights(layers: &[Layer], result: &[f64]) -> Vec<f64> {
    let tail =
        |layer: &Layer| Layer { points: layer.points[layer.points.len() / 4..].to_vec(), ..layer.clone() };
    let all = telling_heights(layers, result);
    let large = telling_heights(&layers.iter().map(tail).collect::<Vec<_>>(), result);
    let span = |heights: &[f64]| extent(heights.iter().copied()).map_or(0.0, |(low, high)| high - low);
    if span(&all) > 5.0 * span(&large) { large } else { all }
}

/// Bars that cross the whole frame would bury the curves. Tells whether there were any.
fn hide_uninformative(layers: &mut Vec<Layer>, y: &Axis) -> bool {
    let is_huge =
        |point: &mut Point| point.bar.is_some_and(|(low, high)| high - low > 1.5 * (y.high - y.low));
    let hide = |layer: &mut Layer| {
        Layer::new(&layer.name, Mark::Hidden, layer.pen, layer.points.extract_if(.., is_huge))
            .without_legend()
    };
    let hidden: Vec<Layer> = layers.iter_mut().map(hide).collect();
    let any = hidden.iter().any(|layer| !layer.points.is_empty());
    layers.extend(hidden);
    any
}
