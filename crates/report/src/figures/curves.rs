//! What a figure shows, as numbers and plain text for other plotting programs.

use super::Figure;
use crate::markup::plain;
use crate::plot::{Axis, Layer, Mark, Point};

/// One coordinate of a [`Figure`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FigureAxis {
    /// Its heading in the CSV.
    pub name: String,
    /// The part that the figure shows.
    pub range: [f64; 2],
    /// Whether its scale is logarithmic.
    pub logarithmic: bool,
}

/// The points that share a name in the CSV of a [`Figure`]. NaN stands for what is blank there.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FigureCurve {
    /// The name, unique in its figure.
    pub name: String,
    /// Where each point is along the first axis.
    pub x: Vec<f64>,
    /// Where it is along the second; NaN for a vertical line.
    pub y: Vec<f64>,
    /// The lower end of its error bar.
    pub low: Vec<f64>,
    /// The upper end.
    pub high: Vec<f64>,
}

impl Figure {
    /// The title, as plain text.
    pub fn title(&self) -> String {
        plain(&self.title)
    }

    /// How to read it, as plain text.
    pub fn caption(&self) -> String {
        plain(&self.caption)
    }

    /// The horizontal axis and the vertical one.
    pub fn axes(&self) -> [FigureAxis; 2] {
        [&self.plot.x, &self.plot.y].map(|Axis { column, low, high, logarithmic, .. }| FigureAxis {
            name: column.clone(),
            range: [*low, *high],
            logarithmic: *logarithmic,
        })
    }

    /// The numbers that are plotted, each curve by ascending x.
    pub fn curves(&self) -> Vec<FigureCurve> {
        let mut named: Vec<(String, Vec<Point>)> = Vec::new();
        for layer in self.plot.layers.iter().filter(|layer| !layer.points.is_empty()) {
            let name = plain(&layer.name);
            match named.iter_mut().find(|(known, _)| *known == name) {
                Some((_, known)) => known.extend(points(layer)),
                None => named.push((name, points(layer).collect())),
            }
        }
        named.into_iter().map(|(name, points)| curve(name, points)).collect()
    }
}

fn points(layer: &Layer) -> impl Iterator<Item = Point> {
    layer
        .points
        .iter()
        .map(|&point| if layer.mark == Mark::Column { Point { y: f64::NAN, ..point } } else { point })
}

fn curve(name: String, mut points: Vec<Point>) -> FigureCurve {
    points.sort_by(|a, b| a.x.total_cmp(&b.x));
    let (x, y) = points.iter().map(|point| (point.x, point.y)).unzip();
    let (low, high) = points.iter().map(|point| point.bar.unwrap_or((f64::NAN, f64::NAN))).unzip();
    FigureCurve { name, x, y, low, high }
}
