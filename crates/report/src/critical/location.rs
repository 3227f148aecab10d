//! Where the critical point lies: by each size alone, and by the fit.

use scalefit_analysis::Status;
use scalefit_analysis::critical::{Estimate, LandmarkKind, Transition};

use super::curves::with_error;
use super::symbols::{Symbols, alone, observable};
use crate::Figure;
use crate::figures::telling_heights;
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point};
use crate::wording::critical::Quantity;

/// More curves than this cannot be followed by eye.
const MOST_CURVES: usize = 6;
const MOST_DRAWS: usize = 1000;
/// Draws are shown out to this many half-widths, since a far tail would squeeze the rest.
const REACH: f64 = 2.5;

/// The crossings and the other landmarks, against the size.
pub fn crossings(found: &Transition, symbols: &Symbols) -> Option<Figure> {
    let crossings = found.crossings.iter().map(|own| {
        let size = own.sizes[0].sqrt() * own.sizes[1].sqrt();
        (format!("{}: crossings", observable(&own.observable)), with_error(size, own.value, own.error))
    });
    // Peaks and steepest points lie so much further off that they would flatten the crossings.
    let is_far = |kind| matches!(kind, LandmarkKind::Peak | LandmarkKind::Steepest);
    let landmarks =
        found.landmarks.iter().filter(|own| found.crossings.is_empty() || !is_far(own.kind)).map(|own| {
            let name = format!("{}: {}", observable(&own.observable), own.kind.describe());
            (name, with_error(own.size, own.value, own.error))
        });
    let mut layers: Vec<Layer> = Vec::new();
    for (name, point) in crossings.chain(landmarks) {
        match layers.iter_mut().find(|layer| layer.name == name) {
            Some(layer) => layer.points.push(point),
            None => layers.push(Layer::new(name, Mark::Markers, Pen::nth(layers.len()), [point])),
        }
    }
    layers.first()?;
    layers.truncate(MOST_CURVES);
    let sizes = layers.iter().flat_map(|layer| &layer.points).map(|point| point.x);
    let sizes = sizes.chain(found.fitted_sizes.last().copied());
    let x = Axis::logarithmic(&alone(symbols.scan.size_name()), symbols.scan.size_name(), sizes);
    let result = found.critical_point.filter(|own| own.status != Status::Unbounded);
    let heights = telling_heights(&layers, result.as_ref().map_or(&[], |own| &own.interval));
    let y = Axis::around(&alone(symbols.scan.control_name()), symbols.scan.control_name(), heights)
        .in_powers_of_ten();

    let mut caption = String::from("Read off the curves with no scaling form, with one standard error.");
    if !found.crossings.is_empty() {
        caption += " A crossing stands at the geometric mean of its two sizes.";
    }
    if let Some(own) = result {
        layers.push(band(symbols, Quantity::CriticalPoint, &own, &x));
        caption += " The points should approach the band, which is the fitted critical point at 95%.";
    }
    let title = if found.crossings.is_empty() { "Landmarks against size" } else { "Crossings against size" };
    Some(Figure::new("crossings", title, caption, Plot { x, y, layers }))
}

/// `None` if either is assumed exactly, as the draws then lie on a line.
pub fn posterior(found: &Transition, symbols: &Symbols) -> Option<Figure> {
    let (point, nu) = found.critical_point.zip(found.nu)?;
    if found.draws.is_empty() || point.half_width() == 0.0 || nu.half_width() == 0.0 {
        return None;
    }
    let draws = found.draws.iter().step_by(found.draws.len().div_ceil(MOST_DRAWS));
    let draws = Layer::new(
        "draws",
        Mark::Dots,
        Pen::nth(0),
        draws.map(|own| Point::new(own.critical_point, 1.0 / own.inverse_nu)),
    );
    let axis = |label: &str, column, own: &Estimate, coordinate: fn(&Point) -> f64| {
        let near = draws
            .points
            .iter()
            .map(coordinate)
            .filter(|value| (value - own.value).abs() < REACH * own.half_width());
        Axis::around(label, column, near.chain(own.interval)).in_powers_of_ten()
    };
    let x = axis(&symbols.critical_point, "critical_point", &point, |draw| draw.x);
    let y = axis("*ν*", "nu", &nu, |draw| draw.y);
    let column = Layer::column(symbols.legend(Quantity::CriticalPoint, &point), point.value, point.interval);
    let layers = vec![draws.without_legend(), column, band(symbols, Quantity::Nu, &nu, &x)];
    let caption = "Each dot is a fit that the data allows, and all are equally likely. The bands are the 95% \
                   intervals. Where the cloud slants, knowing one would narrow the other.";
    let title = format!("{} and *ν* together", symbols.critical_point);
    Some(Figure::new("posterior", title, caption.into(), Plot { x, y, layers }))
}

fn band(symbols: &Symbols, quantity: Quantity, own: &Estimate, x: &Axis) -> Layer {
    let pen = if own.status.is_trusted() { Pen::FIT } else { Pen::GUIDE };
    Layer::level(symbols.legend(quantity, own), pen, x, own.value, Some(own.interval.into()))
}
