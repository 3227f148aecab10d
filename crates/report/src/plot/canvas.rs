//! An SVG back end for plotters. The stock one has no subscripts, and writes an element for every dash.

use std::convert::Infallible;
use std::fmt::Write;

use plotters_backend::text_anchor::{HPos, VPos};
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontTransform,
};

use crate::markup;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// Collects the elements of an SVG. Text is [`markup`].
pub struct Canvas<'a> {
    size: (u32, u32),
    elements: &'a mut String,
    /// The attributes of the last element, if it is a stroke that further strokes can join.
    open_stroke: Option<String>,
}

const PATH_END: &str = "\"/>\n";

impl<'a> Canvas<'a> {
    pub fn new(elements: &'a mut String, size: (u32, u32)) -> Self {
        Self { size, elements, open_stroke: None }
    }

    fn push(&mut self, element: &str) -> Drawn {
        self.open_stroke = None;
        let _ = writeln!(self.elements, "{element}");
        Ok(())
    }
}

fn paint(property: &str, color: BackendColor) -> String {
    let (red, green, blue) = color.rgb;
    let opacity =
        if color.alpha < 1.0 { format!(r#" {property}-opacity="{}""#, color.alpha) } else { String::new() };
    format!(r##"{property}="#{red:02x}{green:02x}{blue:02x}"{opacity}"##)
}

fn stroke(style: &impl BackendStyle) -> String {
    format!(r#"fill="none" {} stroke-width="{}""#, paint("stroke", style.color()), style.stroke_width())
}

/// Path data in relative steps, which are shorter.
fn outline(points: impl IntoIterator<Item = BackendCoord>) -> String {
    let mut data = String::new();
    let mut last: Option<BackendCoord> = None;
    for (x, y) in points {
        let _ = match last.replace((x, y)) {
            None => write!(data, "M{x} {y}"),
            Some((from_x, from_y)) => write!(data, "l{} {}", x - from_x, y - from_y),
        };
    }
    data
}

impl DrawingBackend for Canvas<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, color: BackendColor) -> Drawn {
        self.draw_rect((x, y), (x + 1, y + 1), &color, true)
    }

    fn draw_line<S: BackendStyle>(&mut self, from: BackendCoord, to: BackendCoord, style: &S) -> Drawn {
        self.draw_path([from, to], style)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        from: BackendCoord,
        to: BackendCoord,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let corners = [from, (to.0, from.1), to, (from.0, to.1)];
        if fill {
            self.fill_polygon(corners, style)
        } else {
            self.draw_path(corners.into_iter().chain([from]), style)
        }
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        let attributes = stroke(style);
        if self.open_stroke.as_ref() == Some(&attributes) {
            self.elements.truncate(self.elements.len() - PATH_END.len());
        } else {
            let _ = write!(self.elements, r#"<path {attributes} d=""#);
        }
        let _ = write!(self.elements, "{}{PATH_END}", outline(path));
        self.open_stroke = Some(attributes);
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let attributes = if fill { paint("fill", style.color()) } else { stroke(style) };
        self.push(&format!(r#"<circle cx="{x}" cy="{y}" r="{radius}" {attributes}/>"#))
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.push(&format!(r#"<path {} d="{}z"/>"#, paint("fill", style.color()), outline(corners)))
    }

    fn draw_text<S: BackendTextStyle>(&mut self, text: &str, style: &S, (x, y): BackendCoord) -> Drawn {
        let size = style.size();
        let anchor = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let to_baseline = match style.anchor().v_pos {
            VPos::Top => 0.8,
            VPos::Center => 0.35,
            VPos::Bottom => -0.35,
        };
        let rotation = match style.transform() {
            FontTransform::Rotate270 => format!(r#" transform="rotate(-90 {x} {y})""#),
            _ => String::new(),
        };
        let baseline = y + (to_baseline * size).round() as i32;
        let content = markup::svg(text, size);
        self.push(&format!(
            r#"<text x="{x}" y="{baseline}" font-size="{size}" text-anchor="{anchor}"{rotation}>{content}</text>"#
        ))
    }
}
