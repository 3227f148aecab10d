//! A plot as data. Its SVG and its CSV are made from the same layers, so they cannot disagree.

mod axis;
mod canvas;
mod geometry;
mod layout;
mod render;
mod style;

pub use axis::{Axis, extent};
pub use geometry::thinned;
pub use style::{Pen, ramp};

use crate::markup;

#[derive(Clone, Debug)]
pub struct Plot {
    pub x: Axis,
    pub y: Axis,
    /// Bottom first.
    pub layers: Vec<Layer>,
}

#[derive(Clone, Debug)]
pub struct Layer {
    /// As markup. It names the rows of the CSV.
    pub name: String,
    /// What the legend says, as markup, if anything.
    pub legend: Option<String>,
    pub mark: Mark,
    pub pen: Pen,
    pub points: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mark {
    Line,
    Markers,
    OpenMarkers,
    JoinedMarkers,
    /// Small translucent markers, for a cloud.
    Dots,
    /// A line, over the shaded bars of its points.
    Band,
    /// A vertical line at the second of three points, shaded from the first to the third.
    Column,
    /// Only in the CSV.
    Hidden,
}

impl Mark {
    fn has_markers(self) -> bool {
        matches!(self, Self::Markers | Self::OpenMarkers | Self::JoinedMarkers | Self::Dots)
    }

    fn is_shaded(self) -> bool {
        matches!(self, Self::Band | Self::Column)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
    /// The ends of the error bar, which may be infinite.
    pub bar: Option<(f64, f64)>,
}

impl Point {
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, bar: None }
    }

    pub fn with_bar(x: f64, y: f64, bar: Option<(f64, f64)>) -> Self {
        Self { x, y, bar }
    }

    /// The value and the ends of its bar.
    pub fn heights(&self) -> [f64; 3] {
        let (low, high) = self.bar.unwrap_or((self.y, self.y));
        [low, self.y, high]
    }
}

impl Layer {
    pub fn new(
        name: impl Into<String>,
        mark: Mark,
        pen: Pen,
        points: impl IntoIterator<Item = Point>,
    ) -> Self {
        let name = name.into();
        let points: Vec<_> =
            points.into_iter().filter(|point| point.x.is_finite() && point.y.is_finite()).collect();
        Self { legend: (!points.is_empty()).then(|| name.clone()), name, mark, pen, points }
    }

    /// An entry of the legend that stands for several layers.
    pub fn key(text: &str, mark: Mark, pen: Pen) -> Self {
        Self { legend: Some(text.to_owned()), ..Self::new(text, mark, pen, []) }
    }

    /// A vertical line, shaded over `interval`.
    pub fn column(name: impl Into<String>, x: f64, [low, high]: [f64; 2]) -> Self {
        Self::new(name, Mark::Column, Pen::FIT, [low, x, high].map(|x| Point::new(x, 0.0)))
    }

    /// A horizontal line across the whole of `x`, shaded over `interval`.
    pub fn level(name: impl Into<String>, pen: Pen, x: &Axis, y: f64, interval: Option<(f64, f64)>) -> Self {
        let mark = if interval.is_some() { Mark::Band } else { Mark::Line };
        Self::new(name, mark, pen, [x.low, x.high].map(|x| Point::with_bar(x, y, interval)))
    }

    pub fn without_legend(self) -> Self {
        Self { legend: None, ..self }
    }
}

impl Plot {
    /// Whether a marker or an error bar lies beyond the axes, and so is drawn as an arrowhead.
    pub fn has_arrowheads(&self) -> bool {
        let marked = self.layers.iter().filter(|layer| layer.mark.has_markers());
        let mut heights = marked.flat_map(|layer| self.across(layer)).flat_map(Point::heights);
        heights.any(|y| y < self.y.low || y > self.y.high)
    }

    /// The points of `layer` that lie within the x axis.
    fn across<'a>(&'a self, layer: &'a Layer) -> impl Iterator<Item = &'a Point> {
        layer.points.iter().filter(|point| (self.x.low..=self.x.high).contains(&point.x))
    }

    /// One row a point, also for those beyond the axes.
    pub fn csv(&self) -> String {
        let (x, y) = (&spreadsheet_text(&self.x.column), &self.y.column);
        let header = ["curve", x, y, &format!("{y}_low"), &format!("{y}_high")].map(String::from);
        let rows = self.layers.iter().flat_map(|layer| {
            let name = spreadsheet_text(&markup::plain(&layer.name));
            layer.points.iter().map(move |point| {
                let [low, high] = point.bar.map(|(low, high)| [cell(low), cell(high)]).unwrap_or_default();
                let y = if layer.mark == Mark::Column { String::new() } else { cell(point.y) };
                [name.clone(), cell(point.x), y, low, high]
            })
        });
        let mut writer = csv::Writer::from_writer(Vec::new());
        for row in std::iter::once(header).chain(rows) {
            writer.write_record(row).expect("equal rows fit in memory");
        }
        String::from_utf8_lossy(&writer.into_inner().expect("memory needs no flushing")).into_owned()
    }
}

/// Twelve digits resolve the narrowest minimum.
fn cell(value: f64) -> String {
    let rounded: f64 = format!("{value:.11e}").parse().unwrap_or(value);
    format!("{rounded:?}").trim_end_matches(".0").to_owned()
}

/// Keeps a spreadsheet from running a name as a formula.
fn spreadsheet_text(name: &str) -> String {
    let name = markup::printable(name);
    if name.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{name}") } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_csv_holds_every_point_and_no_formula() {
        let points = [Point::with_bar(16.0, 0.1 + 0.2, Some((0.25, f64::INFINITY))), Point::new(32.0, 1e-30)];
        let plot = Plot {
            x: Axis::between("", "size", 10.0, 40.0),
            y: Axis::between("", "d", 0.0, 1.0),
            layers: vec![Layer::new(markup::literal("=SUM(A1,x_2)"), Mark::Markers, Pen::nth(0), points)],
        };
        let rows = [
            "curve,size,d,d_low,d_high",
            "\"'=SUM(A1,x_2)\",16,0.3,0.25,inf",
            "\"'=SUM(A1,x_2)\",32,1e-30,,",
        ];
        assert_eq!(plot.csv().lines().collect::<Vec<_>>(), rows);
        assert!(plot.has_arrowheads());
    }
}
