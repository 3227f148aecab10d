//! Colours, dashes and markers. No curve is told from another by colour alone.

use std::f64::consts::TAU;

use plotters::style::RGBColor;

/// Okabe and Ito's palette for colour-blind readers, less the yellow that vanishes on white.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// They grow lighter all the way, so they keep their order in a grey print.
const RAMP: [[u8; 3]; 5] = [[40, 16, 90], [30, 84, 160], [0, 146, 150], [120, 176, 60], [240, 176, 0]];

/// The colour at `share` of the way from dark to light, which must be under 1.
pub fn ramp(share: f64) -> [u8; 3] {
    let position = share * (RAMP.len() - 1) as f64;
    let (from, to) = (RAMP[position as usize], RAMP[position as usize + 1]);
    [0, 1, 2].map(|c| (f64::from(from[c]) + position.fract() * (f64::from(to[c]) - f64::from(from[c]))) as u8)
}

/// The lengths of a dash and of the gap after it.
const DASHES: [Option<(i32, i32)>; 4] = [None, Some((80, 30)), Some((15, 25)), Some((40, 25))];

const SHAPES: [Shape; 5] = [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond, Shape::Pentagon];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pen {
    pub colour: RGBColor,
    pub width: u32,
    pub dash: Option<(i32, i32)>,
    pub shape: Shape,
}

impl Pen {
    /// For a fitted value.
    pub const FIT: Self = Self { colour: RGBColor(40, 40, 40), width: 10, dash: None, shape: Shape::Circle };
    /// For a threshold or a guide.
    pub const GUIDE: Self = Self { colour: RGBColor(90, 90, 90), dash: Some((50, 40)), ..Self::FIT };

    pub fn nth(index: usize) -> Self {
        Self {
            colour: COLOURS[index % COLOURS.len()],
            width: 15,
            dash: DASHES[index % DASHES.len()],
            shape: SHAPES[index % SHAPES.len()],
        }
    }

    /// For one of `count` ordered curves. Where colours would repeat, they run from dark to light instead.
    pub fn ranked(index: usize, count: usize) -> Self {
        if count <= COLOURS.len() {
            return Self::nth(index);
        }
        let [red, green, blue] = ramp(index as f64 / count as f64);
        Self { colour: RGBColor(red, green, blue), ..Self::nth(index) }
    }

    /// The same colour as a thin threshold line.
    pub fn as_guide(self) -> Self {
        Self { colour: self.colour, width: 7, dash: None, ..Self::GUIDE }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    Pentagon,
}

impl Shape {
    /// The corners of a marker that looks as large as a circle of `radius`. A circle has none.
    pub fn corners(self, (x, y): (i32, i32), radius: f64) -> Vec<(i32, i32)> {
        let (count, turn, scale) = match self {
            Self::Circle => (0, 0.0, 1.0),
            Self::Square => (4, 0.5, 1.25),
            Self::Triangle => (3, 0.0, 1.4),
            Self::Diamond => (4, 0.0, 1.3),
            Self::Pentagon => (5, 0.0, 1.15),
        };
        let corner = |index: i32| {
            let (sin, cos) = (TAU * (f64::from(index) + turn) / f64::from(count)).sin_cos();
            (x + (scale * radius * sin).round() as i32, y - (scale * radius * cos).round() as i32)
        };
        (0..count).map(corner).collect()
    }
}
