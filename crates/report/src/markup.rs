//! Labels and captions with italics and subscripts: `log_{10}(*S*/dof)`.
//!
//! Whatever the markup says, every character reaches HTML and SVG escaped.

use std::fmt::{self, Write};

use askama::filters::{Escaper, Html, HtmlSafe};
use scalefit_analysis::names;

use crate::font;

/// The size of subscripts and superscripts, in ems.
const SCRIPT_SIZE: f64 = 0.75;

/// The longest part of a file name that is taken from the name of a series.
const SLUG_LENGTH: usize = 40;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
enum Script {
    #[default]
    Normal,
    Sub,
    Super,
}

#[derive(Clone, Debug, Default)]
struct Span {
    text: String,
    italic: bool,
    script: Script,
}

/// Markup for a template, which prints it as HTML.
#[derive(Clone, Debug)]
pub struct Markup(String);

impl Markup {
    pub fn new(markup: impl Into<String>) -> Self {
        Self(markup.into())
    }

    pub fn text(text: &str) -> Self {
        Self(literal(text))
    }

    pub fn plain(&self) -> String {
        plain(&self.0)
    }
}

impl fmt::Display for Markup {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&html(&self.0))
    }
}

impl HtmlSafe for Markup {}

/// Markup that shows `name` as it is.
pub fn literal(name: &str) -> String {
    let mut markup = String::new();
    for character in name.chars() {
        if "\\*_^}".contains(character) {
            markup.push('\\');
        }
        markup.push(character);
    }
    markup
}

/// Markup for `name` in at most `ems`. A long name loses its middle, since related names tend to differ at an end.
pub fn shortened(name: &str, ems: f64) -> String {
    let characters: Vec<char> = name.chars().collect();
    if font::width(name) <= ems {
        return literal(name);
    }
    let keeping = |count: usize| -> String {
        characters[..count].iter().chain(&['…']).chain(&characters[characters.len() - count..]).collect()
    };
    let fitting = (1..characters.len() / 2).map(keeping).take_while(|text| font::width(text) <= ems);
    literal(&fitting.last().unwrap_or_else(|| keeping(0)))
}

/// Markup for a user's symbol in at most `ems`. A single letter is set in italics.
pub fn symbol(name: &str, ems: f64) -> String {
    let name = shortened(name, ems);
    if name.chars().count() == 1 { format!("*{name}*") } else { name }
}

/// A name as a part of a file's name.
pub fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let slug: String =
        words.collect::<Vec<_>>().join("-").replace('.', "_").chars().take(SLUG_LENGTH).collect();
    if slug.is_empty() { "series".to_owned() } else { slug.to_ascii_lowercase() }
}

/// Replaces what XML forbids, and the direction controls that would reorder the text around a name.
pub fn printable(text: &str) -> String {
    names::spell_out(&text.replace("\r\n", "\n"), |c| (!"\n\t".contains(c)).then(|| "\u{fffd}".into()))
}

/// `text` as HTML or XML character data, or as the value of an attribute.
pub fn escape(text: &str) -> String {
    let mut escaped = String::new();
    let _ = Html.write_escaped_str(&mut escaped, &printable(text));
    escaped
}

/// The characters alone.
pub fn plain(markup: &str) -> String {
    spans(markup).into_iter().map(|span| span.text).collect()
}

/// The width in ems.
pub fn width(markup: &str) -> f64 {
    let size = |span: &Span| if span.script == Script::Normal { 1.0 } else { SCRIPT_SIZE };
    spans(markup).iter().map(|span| size(span) * font::width(&span.text)).sum()
}

fn html(markup: &str) -> String {
    let element = |span: Span| {
        let text = escape(&span.text);
        let text = if span.italic { format!("<i>{text}</i>") } else { text };
        match span.script {
            Script::Normal => text,
            Script::Sub => format!("<sub>{text}</sub>"),
            Script::Super => format!("<sup>{text}</sup>"),
        }
    };
    spans(markup).into_iter().map(element).collect()
}

/// The content of an SVG `text` element. It shifts with `dy`, as Firefox has no `baseline-shift`.
pub fn svg(markup: &str, font_size: f64) -> String {
    let mut content = String::new();
    let mut baseline = 0.0;
    for span in spans(markup) {
        let shift = match span.script {
            Script::Normal => 0.0,
            Script::Sub => 0.22,
            Script::Super => -0.38,
        };
        let mut attributes = String::new();
        if shift != baseline {
            let _ = write!(attributes, r#" dy="{:.0}""#, (shift - baseline) * font_size);
            baseline = shift;
        }
        if span.script != Script::Normal {
            let _ = write!(attributes, r#" font-size="{:.0}""#, SCRIPT_SIZE * font_size);
        }
        if span.italic {
            attributes += r#" font-style="italic""#;
        }
        let text = escape(&span.text);
        content += &if attributes.is_empty() { text } else { format!("<tspan{attributes}>{text}</tspan>") };
    }
    content
}

fn spans(markup: &str) -> Vec<Span> {
    let mut spans = Vec::new();
    let mut open = Span::default();
    let mut characters = markup.chars().peekable();
    while let Some(character) = characters.next() {
        let (italic, script) = match character {
            '*' => (!open.italic, open.script),
            '_' if characters.next_if_eq(&'{').is_some() => (open.italic, Script::Sub),
            '^' if characters.next_if_eq(&'{').is_some() => (open.italic, Script::Super),
            '}' => (open.italic, Script::Normal),
            _ => {
                open.text.extend(if character == '\\' { characters.next() } else { Some(character) });
                continue;
            }
        };
        spans.push(std::mem::replace(&mut open, Span { text: String::new(), italic, script }));
    }
    spans.push(open);
    spans.retain(|span| !span.text.is_empty());
    spans
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn markup_becomes_italics_and_scripts() {
        assert_eq!(
            html("*N*_{*i*+1}^{2} < 3"),
            "<i>N</i><sub><i>i</i></sub><sub>+1</sub><sup>2</sup> &#60; 3"
        );
        assert_eq!(
            svg("a_{1}b", 100.0),
            r#"a<tspan dy="22" font-size="75">1</tspan><tspan dy="-22">b</tspan>"#
        );
    }

    #[test]
    fn long_names_keep_both_ends() {
        let short = plain(&shortened("mean_squared_end_to_end_distance_7", 8.0));
        assert!(short.starts_with("mean_") && short.ends_with("nce_7"), "{short}");
        assert!(font::width(&short) <= 8.0);
    }

    #[test]
    fn a_name_cannot_steer_a_file_out_of_its_folder() {
        assert_eq!(slug("coastline H=0.25"), "coastline-h-0_25");
        assert_eq!(slug("../../etc/x"), "__-__-etc-x");
        assert_eq!(slug("海岸"), "series");
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn any_name_stays_text(name in r#"[a-c<>&"'*_^{}\\/\x00\x1b\u{ffff}α語 ]{1,20}"#) {
            let xml = format!("<text>{}</text>", svg(&literal(&name), 100.0));
            let document = roxmltree::Document::parse(&xml).unwrap();
            prop_assert_eq!(document.root_element().children().count(), 1);
            prop_assert_eq!(document.root_element().text().unwrap(), printable(&name));
        }
    }
}
