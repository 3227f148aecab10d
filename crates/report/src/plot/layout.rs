//! Where things go, from the measured widths of the labels. The legend stands above the frame, so it hides nothing.
//!
//! Plotters takes whole coordinates, so a unit here is a tenth of a pixel.

use super::axis::Ticks;
use super::{Layer, Plot};
use crate::markup;

/// One journal column of 86 mm, in which the text comes out at about 8 points.
pub const WIDTH: i32 = 4000;
pub const FRAME_HEIGHT: i32 = 2400;
pub const FONT_SIZE: f64 = 130.0;
pub const TITLE_SIZE: f64 = 140.0;
pub const TICK: i32 = 35;
pub const MARGIN: i32 = 40;
pub const X_LABELS_HEIGHT: i32 = 440;
/// The length of the sample line in the legend.
pub const KEY: i32 = 230;
pub const KEY_GAP: i32 = 50;
const LEGEND_ROW: i32 = 185;
const LEGEND_GAP: i32 = 140;
const Y_TITLE_WIDTH: i32 = 230;

pub struct Layout<'a> {
    pub x_ticks: Ticks,
    pub y_ticks: Ticks,
    pub y_labels_width: i32,
    pub right: i32,
    pub top: i32,
    /// Each entry with the left end of its key.
    pub legend: Vec<(&'a Layer, &'a str, (i32, i32))>,
}

fn text_width(label: &str) -> i32 {
    (markup::width(label) * FONT_SIZE).ceil() as i32
}

impl<'a> Layout<'a> {
    pub fn of(plot: &'a Plot) -> Self {
        let mut y_ticks = plot.y.ticks(|_| 2.2 * FONT_SIZE / f64::from(FRAME_HEIGHT));
        let widest = y_ticks.major.iter().map(|tick| text_width(&tick.1)).max().unwrap_or(0);
        let y_labels_width = Y_TITLE_WIDTH + widest + 2 * TICK;

        // The last label may overhang the frame, which then shrinks; the gap between labels has room for that.
        let length = f64::from(WIDTH - 2 * MARGIN - y_labels_width);
        let x_ticks = plot.x.ticks(|label| (f64::from(text_width(label)) + 1.4 * FONT_SIZE) / length);
        let overhang = x_ticks
            .major
            .last()
            .map_or(0, |(at, label)| text_width(label) / 2 - ((1.0 - at) * 0.9 * length) as i32);
        let right = MARGIN + overhang.max(MARGIN);

        // Where the first labels of both axes would meet at the corner, the upright axis gives way.
        let reaches_left =
            |(at, label): &(f64, String)| f64::from(text_width(label) / 2 - TICK) > at * 0.9 * length;
        if x_ticks.major.first().is_some_and(reaches_left)
            && let [(at, _), _, _, ..] = y_ticks.major[..]
            && at * f64::from(FRAME_HEIGHT) < FONT_SIZE / 2.0
        {
            y_ticks.major.remove(0);
        }

        let legend = legend(plot, MARGIN + y_labels_width);
        let top =
            legend.last().map_or(MARGIN + LEGEND_ROW / 3, |(_, _, (_, y))| y + LEGEND_ROW / 2 + 2 * MARGIN);
        Self { x_ticks, y_ticks, y_labels_width, right, top, legend }
    }

    pub fn height(&self) -> i32 {
        self.top + FRAME_HEIGHT + X_LABELS_HEIGHT + MARGIN
    }
}

/// Fills rows from the frame's left edge, or from further left if an entry needs it.
fn legend(plot: &Plot, frame_left: i32) -> Vec<(&Layer, &str, (i32, i32))> {
    let entries: Vec<_> =
        plot.layers.iter().filter_map(|layer| Some((layer, layer.legend.as_deref()?))).collect();
    let width = |text: &str| KEY + KEY_GAP + text_width(text);
    let widest = entries.iter().map(|entry| width(entry.1)).max().unwrap_or(0);
    let left = frame_left.min(WIDTH - MARGIN - widest).max(MARGIN);
    let (mut x, mut y) = (left, MARGIN + LEGEND_ROW / 2);
    let place = |(layer, text)| {
        if x > left && x + width(text) > WIDTH - MARGIN {
            (x, y) = (left, y + LEGEND_ROW);
        }
        let placed = (layer, text, (x, y));
        x += width(text) + LEGEND_GAP;
        placed
    };
    entries.into_iter().map(place).collect()
}
