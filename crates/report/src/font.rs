//! The embedded fonts, and the width of text set in them.

use std::sync::LazyLock;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use ttf_parser::Face;

/// Drawing programs ignore embedded fonts. These stand-ins have the same widths, so the layout holds.
pub const FAMILY: &str =
    "'Scalefit Sans','Scalefit Extended',Arimo,'Liberation Sans',Arial,Helvetica,sans-serif";

const REGULAR: &[u8] = include_bytes!("../fonts/regular.ttf");
const EXTENDED: &[u8] = include_bytes!("../fonts/extended.ttf");
const ITALIC: &[u8] = include_bytes!("../fonts/italic.ttf");
const BOLD: &[u8] = include_bytes!("../fonts/bold.ttf");
const MONO: &[u8] = include_bytes!("../fonts/mono.ttf");

static FACES: LazyLock<[Face<'static>; 2]> = LazyLock::new(|| {
    [REGULAR, EXTENDED].map(|file| Face::parse(file, 0).expect("the embedded fonts are valid"))
});

/// The width of `text` in ems. A character that is left to the reader's own fonts counts as a wide one.
pub fn width(text: &str) -> f64 {
    let advance = |character| {
        FACES.iter().find_map(|face| {
            let advance = face.glyph_hor_advance(face.glyph_index(character)?)?;
            Some(f64::from(advance) / f64::from(face.units_per_em()))
        })
    };
    text.chars().map(|character| advance(character).unwrap_or(1.1)).sum()
}

/// The `@font-face` rules for a figure that holds `text`.
pub fn figure_css(text: &str) -> String {
    let [regular, extended] = &*FACES;
    let mut css = rule("Sans", "", REGULAR) + &rule("Sans", "font-style:italic;", ITALIC);
    if text.chars().any(|c| regular.glyph_index(c).is_none() && extended.glyph_index(c).is_some()) {
        css += &rule("Extended", "", EXTENDED);
    }
    css
}

/// The rules that a page needs on top of [`figure_css`].
pub fn page_css() -> String {
    rule("Sans", "font-weight:bold;", BOLD) + &rule("Mono", "", MONO)
}

fn rule(family: &str, descriptors: &str, file: &[u8]) -> String {
    let file = STANDARD.encode(file);
    format!(
        "@font-face{{font-family:'Scalefit {family}';{descriptors}src:url(data:font/ttf;base64,{file})}}\n"
    )
}

#[cfg(test)]
pub fn has_glyph(character: char) -> bool {
    FACES.iter().any(|face| face.glyph_index(character).is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn widths_are_those_of_arial() {
        assert_eq!(width("10"), 2.0 * 1139.0 / 2048.0);
    }

    #[test]
    fn accented_and_cyrillic_letters_are_embedded_only_where_they_are_used() {
        assert!(!figure_css("χ² ± √α").contains("Extended"));
        assert!(figure_css("Länge").contains("Extended"));
        assert!(figure_css("длина").contains("Extended"));
    }
}
