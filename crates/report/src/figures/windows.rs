//! An exponent against the smallest size fitted.

use scalefit_analysis::{Exponent, WindowFit};

use super::{Figure, is_bounded, result_band, telling_heights};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::summary::symbol;
use crate::wording::{SIGMAS, fails};

pub fn figure(rank: usize, exponent: &Exponent, size: &str) -> Option<Figure> {
    if exponent.windows.len() < 2 {
        return None;
    }
    let point = |window: &WindowFit| {
        let bar = window.sigma.map(|sigma| (window.value - SIGMAS * sigma, window.value + SIGMAS * sigma));
        Point::with_bar(window.min_size, window.value, bar)
    };
    let tested = exponent.windows.iter().any(|window| window.p_value.is_some());
    let (failing, passing): (Vec<_>, Vec<_>) = exponent.windows.iter().partition(|window| fails(window));
    let passing_name = if tested { "passes *χ*^{2} test" } else { "minimum in one window" };
    let mut layers = vec![
        Layer::new(passing_name, Mark::Markers, Pen::nth(0), passing.into_iter().map(point)),
        Layer::new("fails *χ*^{2} test", Mark::OpenMarkers, Pen::nth(1), failing.into_iter().map(point)),
    ];

    let symbol = symbol(rank);
    let sizes = exponent.windows.iter().map(|window| window.min_size);
    let x = Axis::logarithmic(&format!("smallest size fitted, {size}_{{min}}"), "min_size", sizes);
    let result = if is_bounded(exponent) { exponent.interval } else { [exponent.value; 2] };
    let y = Axis::around(&format!("exponent {symbol}"), "exponent", telling_heights(&layers, &result));
    layers.push(result_band(rank, exponent, &x));

    let mut caption = String::from("The position of the minimum as small sizes are dropped");
    caption += if tested { ", with the 95% interval of its noise." } else { "." };
    if is_bounded(exponent) {
        caption += " The band is the final interval; the points should approach it.";
    }
    let title = format!("{symbol} against the window");
    Some(Figure::new(format!("windows-alpha{}", rank + 1), title, caption, Plot { x, y, layers }))
}
