//! An exponent against the smallest size fitted.

use scalefit_analysis::{Exponent, WindowFit};

use super::{Figure, is_bounded, precise_heights, result_band};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::summary::symbol;

/// Standard errors in a 95% interval, so that the bars compare with the band.
const SIGMAS: f64 = 1.96;

pub fn figure(rank: usize, exponent: &Exponent) -> Option<Figure> {
    if exponent.windows.len() < 2 {
        return None;
    }
    let point = |window: &WindowFit| {
        let bar = window.sigma.map(|sigma| (window.value - SIGMAS * sigma, window.value + SIGMAS * sigma));
        Point::with_bar(window.min_size, window.value, bar)
    };
    let points: Vec<Point> = exponent.windows.iter().map(point).collect();
    let mut heights = precise_heights(&points);
    if is_bounded(exponent) {
        let reach = 1.5 * exponent.half_width();
        heights.extend([exponent.value - reach, exponent.value + reach]);
    }
    heights.push(exponent.value);

    let symbol = symbol(rank);
    let x =
        Axis::logarithmic("smallest size fitted, *N*_{min}", "min_size", points.iter().map(|point| point.x));
    let y = Axis::around(&format!("exponent {symbol}"), "exponent", heights);
    let tested = exponent.windows.iter().any(|window| window.p_value.is_some());
    let (failing, passing): (Vec<_>, Vec<_>) =
        exponent.windows.iter().partition(|w| w.p_value.is_some_and(|p| p < 0.05));
    let passing_name = if tested { "passes *χ*^{2} test" } else { "one window" };
    let layers = vec![
        Layer::new(passing_name, Mark::Markers, Pen::nth(0), passing.into_iter().map(point)),
        Layer::new("fails *χ*^{2} test", Mark::OpenMarkers, Pen::nth(1), failing.into_iter().map(point)),
        result_band(rank, exponent, &x),
    ];

    let mut caption = String::from("The position of the minimum as small sizes are dropped");
    caption += if tested { ", with the 95% interval of its noise." } else { "." };
    if is_bounded(exponent) {
        caption += " The band is the final interval; the points should settle in it.";
    }
    let title = format!("{symbol} against the window");
    Some(Figure::new(format!("windows-alpha{}", rank + 1), title, caption, Plot { x, y, layers }))
}
