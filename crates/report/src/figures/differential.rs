//! The differential dimensions, which show how far the sizes are from the asymptote.

use super::{Figure, NAME_WIDTH, is_bounded, result_band, telling_heights};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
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
    let heights = telling_heights(&layers, leading.map_or(&[], |leading| &leading.interval));
    let x =
        Axis::logarithmic("size (*N*_{*i*} *N*_{*i*+1})^{1/2}", "size", points.iter().map(|point| point.x));
    let y = Axis::around("differential dimension", "dimension", heights);
    layers.extend(leading.map(|leading| result_band(0, leading, &x)));

    let mut caption = String::from(
        "The slope ln(*L*_{*i*+1}/*L*_{*i*}) / ln(*N*_{*i*+1}/*N*_{*i*}) of each observable *L* between neighbouring sizes",
    );
    caption += if has_errors { ", with one standard error." } else { "." };
    if leading.is_some() {
        caption += " The curves should approach the band, which is the leading exponent with its interval.";
    }
    if names.len() > MOST_CURVES {
        caption += &format!(" Only the first {MOST_CURVES} of {} observables are drawn.", names.len());
    }
    Some(Figure::new("differential", "Differential dimensions", caption, Plot { x, y, layers }))
}
