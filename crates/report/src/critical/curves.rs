//! An observable against the control parameter, with a curve for each size.

use scalefit_analysis::critical::{Scan, Transition};

use super::symbols::{Symbols, alone, observable};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point, extent};
use crate::wording::critical::Quantity;
use crate::{Figure, number};

/// More points than this are one blot, and slow a browser.
const MOST_POINTS: usize = 2000;
/// A longer legend would dwarf the frame.
const MOST_KEYS: usize = 16;
/// Heights that span more than this factor get a logarithmic axis.
const WIDEST_LINEAR: f64 = 50.0;

pub fn figure(
    scan: &Scan,
    found: Option<&Transition>,
    name: &str,
    symbols: &Symbols,
    suffix: &str,
) -> Option<Figure> {
    let k = scan.observables().iter().position(|own| own == name)?;
    let points =
        scan.rows().iter().enumerate().map(|(i, row)| {
            (row.size, with_error(row.control, row.means[k], scan.error(i, k).unwrap_or(0.0)))
        });
    let (mut layers, thinning) = by_size(symbols, Mark::JoinedMarkers, points);
    layers.first()?;
    let controls = layers.iter().flat_map(|layer| &layer.points).map(|point| point.x);
    let critical_point = found.and_then(|found| found.critical_point);
    let x = Axis::around(
        &alone(scan.control_name()),
        scan.control_name(),
        controls.chain(critical_point.map(|own| own.value)),
    );
    let y = heights(&alone(name), name, &layers);
    let mut caption = format!("The data as given{}.", bars(scan));
    if let Some(own) = critical_point {
        layers.push(Layer::column(symbols.legend(Quantity::CriticalPoint, &own), own.value, own.interval));
        caption += " The vertical line is the critical point, shaded over its 95% interval.";
    }
    let title = format!("{} against {}", observable(name), symbols.control);
    Some(Figure::new(
        format!("curves{suffix}"),
        title,
        caption + &thinning,
        Plot { x: x.in_powers_of_ten(), y, layers },
    ))
}

pub fn with_error(x: f64, y: f64, error: f64) -> Point {
    Point::with_bar(x, y, (error > 0.0).then_some((y - error, y + error)))
}

/// What a caption says of the bars.
pub fn bars(scan: &Scan) -> &'static str {
    if scan.error(0, 0).is_some() { ", with one standard error" } else { "" }
}

/// A layer for each size that has any of the `points`, and a sentence for the caption if some are left out.
/// A size has the same pen in every figure.
pub fn by_size(
    symbols: &Symbols,
    mark: Mark,
    points: impl Iterator<Item = (f64, Point)>,
) -> (Vec<Layer>, String) {
    let sizes = symbols.scan.sizes();
    let mut curves = vec![Vec::new(); sizes.len()];
    for (size, point) in points.filter(|(_, point)| point.y.is_finite()) {
        curves[sizes.partition_point(|&own| own < size)].push(point);
    }
    let stride = curves.iter().map(Vec::len).sum::<usize>().div_ceil(MOST_POINTS).max(1);
    let layer = |(index, mut curve): (usize, Vec<Point>)| {
        curve.sort_by(|a, b| a.x.total_cmp(&b.x));
        let name = format!("{} = {}", symbols.size, number::size(sizes[index]));
        let layer =
            Layer::new(name, mark, Pen::ranked(index, sizes.len()), curve.into_iter().step_by(stride));
        let has_key = (sizes.len() - 1 - index).is_multiple_of(sizes.len().div_ceil(MOST_KEYS));
        if has_key { layer } else { layer.without_legend() }
    };
    let layers = curves.into_iter().enumerate().map(layer).filter(|layer| !layer.points.is_empty());
    (layers.collect(), if stride > 1 { format!(" One point in {stride} is drawn.") } else { String::new() })
}

/// The upright axis for all the points of `layers`.
pub fn heights(label: &str, column: &str, layers: &[Layer]) -> Axis {
    let all = || layers.iter().flat_map(|layer| &layer.points).flat_map(Point::heights);
    match extent(all()) {
        Some((low, high)) if low > 0.0 && high > WIDEST_LINEAR * low => {
            Axis::logarithmic(label, column, all())
        }
        _ => Axis::around(label, column, all()).in_powers_of_ten(),
    }
}
