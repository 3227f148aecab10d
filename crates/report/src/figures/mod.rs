//! The figures of a report, one kind a module.

mod curves;
mod data;
mod differential;
mod posterior;
mod residuals;
mod scan;
mod sweep;
mod windows;

use scalefit_analysis::{Exponent, Status};

pub use self::curves::{FigureAxis, FigureCurve};
use crate::plot::{Axis, Layer, Mark, Pen, Plot, Point, extent};
use crate::summary::{estimate, symbol};
use crate::{Series, markup};

/// More observables than this cannot be told apart.
const MOST_CURVES: usize = 8;
/// The most room for a name in a legend, in ems.
const NAME_WIDTH: f64 = 17.0;
/// The most that fits in a row of a legend.
const LABEL_WIDTH: f64 = 27.0;

/// One figure of a [`Report`](crate::Report).
#[derive(Clone, Debug)]
pub struct Figure {
    name: String,
    /// As markup, like the caption.
    pub(crate) title: String,
    pub(crate) caption: String,
    plot: Plot,
}

impl Figure {
    pub(crate) fn new(
        name: impl Into<String>,
        title: impl Into<String>,
        mut caption: String,
        plot: Plot,
    ) -> Self {
        if plot.layers.iter().any(|layer| layer.mark == Mark::Hidden && !layer.points.is_empty()) {
            caption += " Points whose error bars are far longer than the axis are only in the CSV.";
        }
        if plot.has_arrowheads() {
            caption += " Arrowheads mark what lies beyond the axis.";
        }
        Self { name: name.into(), title: title.into(), caption, plot }
    }

    /// A stem for file names, unique in its report. It holds only ASCII letters, digits, `-` and `_`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// An SVG file as wide as a journal column, with its fonts.
    pub fn svg(&self) -> String {
        self.plot.svg(&markup::plain(&self.title), true)
    }

    /// The numbers that are plotted, one row a point.
    pub fn csv(&self) -> String {
        self.plot.csv()
    }

    pub(crate) fn inline_svg(&self) -> String {
        self.plot.svg(&markup::plain(&self.title), false)
    }

    pub(crate) fn prefix(&mut self, prefix: &str) {
        self.name = format!("{prefix}-{}", self.name);
    }
}

pub fn of_series(series: &Series) -> Vec<Figure> {
    let mut figures = differential::figures(series);
    figures.extend(data::figure(series));
    if let Some(fit) = series.fit {
        figures.extend(posterior::figure(fit.analysis));
        figures.extend(scan::of_windows(fit, &series.size));
        let exponents = || fit.analysis.exponents.iter().enumerate();
        figures
            .extend(exponents().filter_map(|(rank, exponent)| windows::figure(rank, exponent, &series.size)));
        // The residuals of a correction that is lost in the noise say nothing.
        let telling = exponents().filter(|&(rank, exponent)| rank == 0 || is_bounded(exponent));
        figures.extend(telling.filter_map(|(rank, exponent)| residuals::figure(series, fit, rank, exponent)));
    }
    figures
}

/// The figures that set several series side by side.
pub fn across(series: &[Series]) -> Vec<Figure> {
    sweep::figures(series).into_iter().chain(scan::of_series(series)).collect()
}

fn is_bounded(exponent: &Exponent) -> bool {
    exponent.status != Status::Unbounded
}

/// The result as a horizontal band. One that the data does not support is dashed, and says so.
fn result_band(rank: usize, exponent: &Exponent, x: &Axis) -> Layer {
    let [low, high] = exponent.interval;
    let pen = if exponent.status.is_trusted() { Pen::FIT } else { Pen::GUIDE };
    Layer::level(
        result_label(rank, exponent),
        pen,
        x,
        exponent.value,
        is_bounded(exponent).then_some((low, high)),
    )
}

fn result_label(rank: usize, exponent: &Exponent) -> String {
    legend_of_result(&symbol(rank), &estimate(exponent), exponent.status)
}

/// The symbol, its `estimate` if there is room, and any doubt about it.
pub fn legend_of_result(symbol: &str, estimate: &str, status: Status) -> String {
    let doubt = match status {
        Status::Good => "",
        Status::Assumed => ", assumed",
        _ => ", not supported",
    };
    let label = format!("{symbol} {estimate}{doubt}");
    if markup::width(&label) <= LABEL_WIDTH { label } else { format!("{symbol}{doubt}") }
}

/// The heights that an axis must hold to show `result` and the precise ones among the points of `layers`.
///
/// A few huge error bars would otherwise flatten all the rest. They are still shown if they are near.
pub fn telling_heights(layers: &[Layer], result: &[f64]) -> Vec<f64> {
    let points = || layers.iter().flat_map(|layer| &layer.points);
    let length = |point: &Point| point.bar.map_or(0.0, |(low, high)| high - low);
    let mut lengths: Vec<f64> = points().map(length).collect();
    lengths.sort_by(f64::total_cmp);
    let longest = 6.0 * lengths.get(lengths.len().saturating_sub(1) / 2).unwrap_or(&0.0);
    let best =
        layers.iter().filter_map(|layer| layer.points.iter().min_by(|a, b| length(a).total_cmp(&length(b))));
    let precise = points().filter(|point| length(point) <= longest).chain(best);
    let mut heights: Vec<f64> = precise.flat_map(Point::heights).chain(result.iter().copied()).collect();

    if let Some((low, high)) = extent(heights.iter().copied()) {
        let near = low - (high - low) / 2.0..=high + (high - low) / 2.0;
        heights.extend(points().flat_map(Point::heights).filter(|height| near.contains(height)));
    }
    heights
}
