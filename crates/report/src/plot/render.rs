//! Draws a plot with plotters.

use std::convert::Infallible;

use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::canvas::Canvas;
use super::geometry::{Position, clipped};
use super::layout::{self, Layout};
use super::{Layer, Mark, Pen, Plot, Point};
use crate::{font, markup};

type Drawn = Result<(), DrawingAreaErrorKind<Infallible>>;
type Area<'a> = DrawingArea<Canvas<'a>, Shift>;
type Pixel = (i32, i32);

const THIN: u32 = 9;
const MARKER_RADIUS: f64 = 33.0;
const DOT_RADIUS: f64 = 16.0;
const DOT_OPACITY: f64 = 0.45;
const BAND_OPACITY: f64 = 0.13;

impl Plot {
    /// An `svg` element. A standalone one carries its fonts and the width of a journal column.
    pub fn svg(&self, title: &str, standalone: bool) -> String {
        let layout = Layout::of(self);
        let (width, height) = (layout::WIDTH, layout.height());
        let mut elements = String::new();
        let canvas = Canvas::new(&mut elements, (width as u32, height as u32));
        self.draw(&canvas.into_drawing_area(), &layout).expect("drawing into a string cannot fail");
        let fonts = if standalone {
            format!("<style>{}</style>\n", font::figure_css(&elements))
        } else {
            String::new()
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"86mm\" height=\"{:.1}mm\" \
             viewBox=\"0 0 {width} {height}\" font-family=\"{}\" stroke-linejoin=\"round\" \
             text-rendering=\"geometricPrecision\">\n<title>{}</title>\n{fonts}{elements}</svg>\n",
            86.0 * f64::from(height) / f64::from(width),
            font::FAMILY,
            markup::escape(title),
        )
    }

    fn draw(&self, root: &Area, layout: &Layout) -> Drawn {
        root.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(root)
            .margin(layout::MARGIN)
            .margin_top(layout.top)
            .margin_right(layout.right)
            .x_label_area_size(layout::X_LABELS_HEIGHT)
            .y_label_area_size(layout.y_labels_width)
            .build_cartesian_2d(layout.x_ticks.clone(), layout.y_ticks.clone())?;
        chart
            .configure_mesh()
            .disable_mesh()
            .set_all_tick_mark_size(layout::TICK)
            .axis_style(BLACK.stroke_width(THIN))
            .label_style(("sans-serif", layout::FONT_SIZE))
            .axis_desc_style(("sans-serif", layout::TITLE_SIZE))
            .x_desc(&self.x.label)
            .y_desc(&self.y.label)
            .draw()?;
        let pixel = |position: Position| chart.backend_coord(&position);
        for &fraction in &layout.x_ticks.minor {
            let (x, y) = pixel((fraction, 0.0));
            root.draw(&PathElement::new([(x, y), (x, y + layout::TICK * 2 / 3)], BLACK.stroke_width(THIN)))?;
        }
        for &fraction in &layout.y_ticks.minor {
            let (x, y) = pixel((0.0, fraction));
            root.draw(&PathElement::new([(x, y), (x - layout::TICK * 2 / 3, y)], BLACK.stroke_width(THIN)))?;
        }
        let top_and_right = [(0.0, 1.0), (1.0, 1.0), (1.0, 0.0)].map(pixel);
        root.draw(&PathElement::new(top_and_right, BLACK.stroke_width(THIN)))?;

        let (bands, others): (Vec<_>, Vec<_>) = self.layers.iter().partition(|layer| layer.mark.is_shaded());
        for layer in bands.into_iter().chain(others) {
            self.draw_layer(root, layer, &pixel)?;
        }
        layout.legend.iter().try_for_each(|&(layer, text, at)| draw_legend_entry(root, layer, text, at))
    }

    fn draw_layer(&self, root: &Area, layer: &Layer, pixel: &dyn Fn(Position) -> Pixel) -> Drawn {
        let position = |x, y| (self.x.fraction(x), self.y.fraction(y));
        let clamped = |(x, y): Position| pixel((x.clamp(0.0, 1.0), y.clamp(0.0, 1.0)));
        if let (Mark::Column, [low, middle, high]) = (layer.mark, &layer.points[..]) {
            let at = |point: &Point, y| clamped((self.x.fraction(point.x), y));
            root.draw(&Rectangle::new(
                [at(low, 1.0), at(high, 0.0)],
                layer.pen.colour.mix(BAND_OPACITY).filled(),
            ))?;
            return draw_line(root, vec![at(middle, 0.0), at(middle, 1.0)], layer.pen);
        }
        if layer.mark == Mark::Band {
            let edge = |end: usize| {
                layer.points.iter().map(move |point| clamped(position(point.x, point.heights()[end])))
            };
            let corners: Vec<_> = edge(0).chain(edge(2).rev()).collect();
            root.draw(&Polygon::new(corners, layer.pen.colour.mix(BAND_OPACITY)))?;
        }
        let line: Vec<_> = layer.points.iter().map(|point| position(point.x, point.y)).collect();
        if let Some(pen) = line_pen(layer) {
            for piece in clipped(&line) {
                draw_line(root, piece.into_iter().map(pixel).collect(), pen)?;
            }
        }
        if !layer.mark.has_markers() {
            return Ok(());
        }

        let most_markers =
            self.layers.iter().filter(|l| l.mark.has_markers()).map(|l| self.across(l).count()).max();
        let radius = MARKER_RADIUS * (18.0 / most_markers.unwrap_or(1) as f64).sqrt().clamp(0.6, 1.0);
        let stroke = layer.pen.colour.stroke_width(THIN);
        let in_frame = |fraction: f64| (0.0..=1.0).contains(&fraction);
        for point in self.across(layer) {
            let [low, _, high] = point.heights().map(|y| position(point.x, y));
            root.draw(&PathElement::new([clamped(low), clamped(high)], stroke))?;
            for end in [low, high] {
                let (x, y) = clamped(end);
                let (half, inwards) = ((0.8 * radius) as i32, if end.1 > 1.0 { 1 } else { -1 });
                if !in_frame(end.1) {
                    let barbs = y + inwards * 2 * half;
                    root.draw(&PathElement::new([(x - half, barbs), (x, y), (x + half, barbs)], stroke))?;
                } else if point.bar.is_some() {
                    root.draw(&PathElement::new([(x - half, y), (x + half, y)], stroke))?;
                }
            }
        }
        let mut visible = line.into_iter().filter(|&(x, y)| in_frame(x) && in_frame(y));
        visible.try_for_each(|position| draw_marker(root, layer, pixel(position), radius))
    }
}

fn line_pen(layer: &Layer) -> Option<Pen> {
    match layer.mark {
        Mark::Line | Mark::Band | Mark::Column => Some(layer.pen),
        Mark::JoinedMarkers => Some(Pen { width: THIN, dash: None, ..layer.pen }),
        Mark::Markers | Mark::OpenMarkers | Mark::Dots | Mark::Hidden => None,
    }
}

fn draw_line(root: &Area, line: Vec<Pixel>, pen: Pen) -> Drawn {
    let style = pen.colour.stroke_width(pen.width);
    match pen.dash {
        Some((dash, gap)) => root.draw(&DashedPathElement::new(line, dash, gap, style)),
        None => root.draw(&PathElement::new(line, style)),
    }
}

fn draw_marker(root: &Area, layer: &Layer, at: Pixel, radius: f64) -> Drawn {
    if layer.mark == Mark::Dots {
        return root.draw(&Circle::new(at, DOT_RADIUS, layer.pen.colour.mix(DOT_OPACITY).filled()));
    }
    let fill = |radius: f64, colour: RGBColor| match layer.pen.shape.corners(at, radius) {
        corners if corners.is_empty() => root.draw(&Circle::new(at, radius, colour.filled())),
        corners => root.draw(&Polygon::new(corners, colour)),
    };
    fill(radius, layer.pen.colour)?;
    if layer.mark == Mark::OpenMarkers { fill(0.65 * radius, WHITE) } else { Ok(()) }
}

fn draw_legend_entry(root: &Area, layer: &Layer, text: &str, (x, y): Pixel) -> Drawn {
    let end = x + layout::KEY;
    if layer.mark.is_shaded() {
        root.draw(&Rectangle::new(
            [(x, y - 50), (end, y + 50)],
            layer.pen.colour.mix(BAND_OPACITY).filled(),
        ))?;
    }
    if let Some(pen) = line_pen(layer) {
        draw_line(root, vec![(x, y), (end, y)], pen)?;
    }
    if layer.mark.has_markers() {
        draw_marker(root, layer, ((x + end) / 2, y), MARKER_RADIUS)?;
    }
    let style = TextStyle::from(("sans-serif", layout::FONT_SIZE)).pos(Pos::new(HPos::Left, VPos::Center));
    root.draw_text(text, &style, (end + layout::KEY_GAP, y))
}
