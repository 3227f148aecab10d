//! What the fit leaves over at each size.

use scalefit_analysis::{Exponent, Residual, Uncertainty};

use super::Figure;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::series::Fit;
use crate::summary::symbol;
use crate::{Series, number};

/// A longer row of arrowheads would only squeeze the fitted sizes into a corner.
const MOST_ARROWHEADS: usize = 5;

pub fn figure(series: &Series, fit: Fit, rank: usize, exponent: &Exponent) -> Option<Figure> {
    let (exact, size, observable) = (fit.analysis.exact, &series.size, series.observable());
    let (fitted, dropped): (Vec<&Residual>, Vec<_>) = exponent.residuals.iter().partition(|r| r.fitted);
    let largest = fitted.iter().map(|residual| residual.value.abs()).reduce(f64::max)?;
    // Dropped sizes may be off by thousands; they must not flatten the fitted ones.
    let least = largest.max(if exact { 1e-16 } else { 3.0 });
    let near = dropped.iter().map(|residual| residual.value.abs()).filter(|&value| value < 3.0 * least);
    let reach = near.fold(least, f64::max);

    let cut = dropped.iter().rev().filter(|r| r.value.abs() > reach).nth(MOST_ARROWHEADS).map(|r| r.size);
    let sizes = exponent.residuals.iter().map(|residual| residual.size).filter(|&size| Some(size) > cut);
    let x = Axis::logarithmic(&format!("size {size}"), "size", sizes);
    let (y, zero) = if exact {
        let y = Axis::around("relative residual", "relative_residual", [-reach, reach]).in_powers_of_ten();
        (y, Layer::level("zero", Pen::FIT, &x, 0.0, None).without_legend())
    } else {
        let y = Axis::around("residual / *σ*", "residual_in_sigma", [-reach, reach]);
        (y, Layer::level("±2*σ*", Pen::FIT, &x, 0.0, Some((-2.0, 2.0))))
    };
    let point = |residual: &Residual| Point::new(residual.size, residual.value);
    let layers = vec![
        Layer::new("fitted", Mark::Markers, Pen::nth(0), fitted.into_iter().map(point)),
        Layer::new("below the window", Mark::OpenMarkers, Pen::nth(1), dropped.into_iter().map(point)),
        zero,
    ];

    let mut caption = format!(
        "{size}^{{*d*}} − Σ *C*_{{*k*}} {observable}_{{*k*}} at this minimum in its main window, {size} ≥ {}, ",
        number::size(exponent.min_size)
    );
    caption += match fit.data.uncertainty() {
        _ if exact => "relative to the first term. A smooth pattern is the trace of omitted terms.",
        Uncertainty::Full(_) => "in standard errors. The sizes are correlated, so neighbours move together.",
        _ => "in standard errors. The fitted ones should scatter within the band, with no trend.",
    };
    if cut.is_some() {
        caption += " The smallest sizes are only in the CSV.";
    }
    let title = format!("Residuals of {}", symbol(rank));
    Some(Figure::new(format!("residuals-alpha{}", rank + 1), title, caption, Plot { x, y, layers }))
}
