//! What the data says of the leading exponent and the correction exponent ω together.

use scalefit_analysis::Analysis;

use super::{Figure, result_band};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point, extent};

/// `None` if either is assumed, as the draws then lie on a line.
pub fn figure(analysis: &Analysis) -> Option<Figure> {
    let (fit, leading) = analysis.joint_fit.as_ref().zip(analysis.exponents.first())?;
    if leading.half_width() == 0.0 || fit.first_gap.half_width() == 0.0 {
        return None;
    }
    let (_, widest) = extent(fit.draws.iter().map(|[_, omega]| *omega))?;
    let x = Axis::around("first gap *ω* = *α*_{1} − *α*_{2}", "first_gap", [0.0, widest.max(1.0)]);
    // A far tail would squeeze the rest.
    let near = |exponent: &f64| (exponent - leading.value).abs() < 2.5 * leading.half_width();
    let heights = fit.draws.iter().map(|[exponent, _]| *exponent).filter(near).chain(leading.interval);
    let y = Axis::around("exponent *α*_{1}", "exponent", heights);
    let draws = fit.draws.iter().map(|&[exponent, omega]| Point::new(omega, exponent));
    let layers = vec![Layer::new("draws", Mark::Markers, Pen::nth(0), draws), result_band(0, leading, &x)];
    let caption = format!(
        "Each point is a fit that the data allows, and all are equally likely. {} Where the cloud slants, knowing \
         the gap would narrow the exponent.",
        if fit.first_gap_is_bounded {
            "The data bounds the gap."
        } else {
            "The prior, not the data, bounds the gap."
        }
    );
    Some(Figure::new("first-gap", "*α*_{1} and the first gap", caption, Plot { x, y, layers }))
}
