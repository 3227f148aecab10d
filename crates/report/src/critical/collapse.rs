//! An observable in scaling coordinates: as it is, less the fit, and less the corrections to scaling.

use scalefit_analysis::critical::{Collapse, CollapsedPoint, Scan};

use super::curves::{bars, by_size, heights, with_error};
use super::symbols::{AXIS_WIDTH, Symbols, observable};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::{Figure, markup, number};

/// The three figures have the same horizontal axis, which holds the fitted points, so that they can be stacked.
pub fn figures(scan: &Scan, collapse: &Collapse, symbols: &Symbols, suffix: &str) -> Vec<Figure> {
    let fitted = || collapse.points.iter().filter(|point| point.corrected.is_some());
    if fitted().next().is_none() {
        return Vec::new();
    }
    let Symbols { size, control, critical_point, .. } = symbols;
    let label = format!("({control} − {critical_point}) {size}^{{1/*ν*}}");
    let x = Axis::around(&label, "scaling_variable", fitted().map(|point| point.x)).in_powers_of_ten();
    let name = observable(&collapse.observable);
    let scaled = match collapse.power {
        0.0 => name.clone(),
        power if power > 0.0 => format!("{name} / {size}^{{{}}}", number::fixed(power, 3)),
        power => format!("{name} {size}^{{{}}}", number::fixed(-power, 3)),
    };
    let layers_of = |point: &dyn Fn(&CollapsedPoint) -> Option<Point>| {
        by_size(symbols, Mark::Markers, fitted().filter_map(|own| Some((own.size, point(own)?))))
    };
    let has_errors = scan.error(0, 0).is_some();
    let at = |own: &CollapsedPoint, y| with_error(own.x, y, if has_errors { own.error } else { 0.0 });
    let left_out = match collapse.points.len() - fitted().count() {
        0 => String::new(),
        count => {
            format!(" Of the {} points, {count} were not fitted and are left out.", collapse.points.len())
        }
    };

    let (layers, thinning) = layers_of(&|own| Some(at(own, own.y)));
    let caption = format!(
        "The data in scaling coordinates{}. Small sizes stand off by their corrections to scaling.{left_out}{thinning}",
        bars(scan)
    );
    let plot = Plot { x: x.clone(), y: heights(&scaled, "scaled", &layers), layers };
    let plain = Figure::new(format!("collapse{suffix}"), format!("The collapse of {name}"), caption, plot);

    let (mut layers, _) = layers_of(&|own| Some(Point::new(own.x, own.residual?)));
    let reach =
        fitted().filter_map(|own| own.residual).fold(3.0, |reach: f64, residual| reach.max(residual.abs()));
    layers.push(Layer::level("±2*σ*", Pen::FIT, &x, 0.0, Some((-2.0, 2.0))));
    let caption = format!(
        "The data less the whole fit, in {}. The points should scatter within the band, with no trend in any \
         size.{thinning}",
        if has_errors { "standard errors" } else { "units of the fitted scatter" }
    );
    let y = Axis::around("residual / *σ*", "residual_in_sigma", [-reach, reach]).in_powers_of_ten();
    let plot = Plot { x: x.clone(), y, layers };
    let residuals =
        Figure::new(format!("collapse-residuals{suffix}"), format!("Residuals of {name}"), caption, plot);

    let (mut layers, _) = layers_of(&|own| Some(at(own, own.corrected?)));
    let label = Some(format!("{scaled}, corrected")).filter(|label| markup::width(label) <= AXIS_WIDTH);
    let y = heights(&label.unwrap_or(scaled), "corrected", &layers);
    let function = collapse.function.iter().map(|own| Point::new(own.x, own.y));
    layers.push(Layer::new("scaling function", Mark::Line, Pen::FIT, function));
    let caption = format!(
        "The same with the fitted corrections taken out, and the scaling function at infinite size. The fit makes \
         these points agree, so this figure is no check of it.{thinning}"
    );
    let title = format!("{name} without its corrections");
    let corrected = Figure::new(format!("collapse-corrected{suffix}"), title, caption, Plot { x, y, layers });
    vec![plain, residuals, corrected]
}
