//! What the fit leaves over at each size.

use scalefit_analysis::{Exponent, Residual, Uncertainty};

use super::Figure;
use crate::number;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::series::Fit;
use crate::summary::symbol;

pub fn figure(fit: Fit, rank: usize, exponent: &Exponent) -> Option<Figure> {
    let exact = fit.analysis.exact;
    let (fitted, dropped): (Vec<&Residual>, Vec<_>) =
        exponent.residuals.iter().partition(|residual| residual.fitted);
    let largest = fitted.iter().map(|residual| residual.value.abs()).reduce(f64::max)?;
    // Dropped sizes may be off by thousands; they must not flatten the fitted ones.
    let least = if exact { largest.max(1e-16) } else { largest.max(3.0) };
    let reach =
        dropped.iter().map(|r| r.value.abs()).filter(|&size| size < 4.0 * least).fold(least, f64::max);

    let x = Axis::logarithmic("size *N*", "size", exponent.residuals.iter().map(|residual| residual.size));
    let y = if exact {
        Axis::around("relative residual", "relative_residual", [-reach, reach])
    } else {
        Axis::around("residual / *σ*", "residual_in_sigma", [-reach, reach])
    };
    let points =
        |residuals: Vec<&Residual>| residuals.iter().map(|r| Point::new(r.size, r.value)).collect::<Vec<_>>();
    let zero = match exact {
        true => Layer::level("zero", Pen::FIT, &x, 0.0, None).without_legend(),
        false => Layer::level("±2*σ*", Pen::FIT, &x, 0.0, Some((-2.0, 2.0))),
    };
    let layers = vec![
        Layer::new("fitted", Mark::Markers, Pen::nth(0), points(fitted)),
        Layer::new("below the window", Mark::OpenMarkers, Pen::nth(1), points(dropped)),
        zero,
    ];

    let caption = format!(
        "*N*^{{*d*}} − Σ *C*_{{*k*}}*L*_{{*k*}} at this minimum in its main window, *N* ≥ {}, {}",
        number::whole(exponent.min_size),
        match (exact, matches!(fit.data.uncertainty(), Uncertainty::Full(_))) {
            (true, _) => "relative to *N*^{*d*}. A smooth pattern is the trace of omitted terms.",
            (false, true) => "in standard errors. The sizes are correlated, so neighbours move together.",
            (false, false) =>
                "in standard errors. The fitted ones should scatter within the band, with no trend.",
        }
    );
    let title = format!("Residuals of {}", symbol(rank));
    Some(Figure::new(format!("residuals-alpha{}", rank + 1), title, caption, Plot { x, y, layers }))
}
