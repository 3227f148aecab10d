//! The means themselves on logarithmic axes, with the fit.

use super::{Figure, MOST_CURVES, NAME_WIDTH};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::{Series, markup};

pub fn figure(series: &Series) -> Option<Figure> {
    let (data, analysis) = (series.data, series.fit.map(|fit| fit.analysis));
    let names = analysis.map_or(data.observables(), |analysis| &analysis.fitted_observables);
    let fitted_sizes = analysis.map_or(data.sizes(), |analysis| &analysis.fitted_sizes);
    let curves = analysis.and_then(|analysis| analysis.joint_fit.as_ref()).map_or(&[][..], |fit| &fit.curves);
    let (mut lines, mut markers, mut has_others, mut has_negative) = (Vec::new(), Vec::new(), false, false);
    for (index, name) in names.iter().take(MOST_CURVES).enumerate() {
        let (k, pen) = (data.observables().iter().position(|own| own == name)?, Pen::nth(index));
        let point = |i: usize| {
            let (height, error) = (data.means()[i][k].abs(), data.covariance((i, k), (i, k)).sqrt());
            let bar = (error > 0.0).then(|| ((height - error).max(0.0), height + error));
            Point::with_bar(data.sizes()[i], height, bar)
        };
        let points = (0..data.sizes().len()).map(point).filter(|point| point.y > 0.0);
        let (fitted, others): (Vec<_>, Vec<_>) = points.partition(|point| fitted_sizes.contains(&point.x));
        has_others |= !others.is_empty();
        has_negative |= data.means().iter().any(|means| means[k] <= 0.0);

        let literal = markup::literal(name);
        let mut layer = Layer::new(&literal, Mark::Markers, pen, fitted);
        layer.legend = layer.legend.map(|_| markup::shortened(name, NAME_WIDTH));
        markers.push(layer);
        markers.push(
            Layer::new(format!("{literal}: not fitted"), Mark::OpenMarkers, pen, others).without_legend(),
        );
        let curve = curves.get(index).into_iter().flatten().map(|&[size, mean]| Point::new(size, mean.abs()));
        lines.push(Layer::new(format!("{literal}: joint fit"), Mark::Line, pen, curve).without_legend());
    }
    let points = || markers.iter().flat_map(|layer| &layer.points);
    points().next()?;
    let x = Axis::logarithmic(&format!("size {}", series.size), "size", points().map(|point| point.x));
    let y = Axis::logarithmic(
        if has_negative { "|mean|" } else { "mean" },
        "mean",
        points().map(|point| point.y),
    );

    let mut caption = String::from("The mean of each observable");
    caption += if data.errors().is_some() { ", with one standard error." } else { "." };
    for (is_so, sentence) in [
        (!curves.is_empty(), " The lines are the joint fit, with its corrections.".to_owned()),
        (has_others, " Open markers are not fitted.".into()),
        (has_negative, " Signs are dropped, and zeros left out.".into()),
        (names.len() > MOST_CURVES, format!(" Only the first {MOST_CURVES} observables are drawn.")),
    ] {
        caption += if is_so { &sentence } else { "" };
    }
    lines.extend(markers);
    Some(Figure::new("data", "The data", caption, Plot { x, y, layers: lines }))
}
