//! The report: one HTML page.

use askama::Template;

use crate::markup::{self, Markup};
use crate::summary::Summary;
use crate::tables::{self, Table};
use crate::{Figure, Series, figures, font};

/// The longest part of a file name that is taken from the name of a series.
const SLUG_LENGTH: usize = 40;

/// The results, figures and data of one or more series.
pub struct Report {
    title: String,
    overview: Vec<Figure>,
    sections: Vec<Section>,
    facts: Vec<(Markup, Markup)>,
}

struct Section {
    id: String,
    name: Markup,
    summary: Summary,
    figures: Vec<Figure>,
    tables: Vec<Table>,
}

#[derive(Template)]
#[template(path = "report.html")]
struct Page<'a> {
    report: &'a Report,
    figure_fonts: &'a str,
    page_fonts: &'a str,
    family: &'a str,
}

impl Report {
    /// Makes the figures and tables of every series.
    pub fn new(series: &[Series]) -> Self {
        let mut sections: Vec<Section> = Vec::new();
        for (index, one) in series.iter().enumerate() {
            let id = format!("{}-{}", index + 1, slug(one.data.name()));
            let named = |figure: Figure| if series.len() > 1 { figure.prefixed(&id) } else { figure };
            let figures = figures::of_series(one).into_iter().map(named).collect();
            let (summary, tables) = (Summary::of(one), tables::of_series(one));
            sections.push(Section { name: Markup::text(one.data.name()), id, summary, figures, tables });
        }
        let title = match series {
            [one] => format!("Scaling exponents: {}", markup::printable(one.data.name())),
            _ => format!("Scaling exponents of {} series", series.len()),
        };
        Self { title, overview: figures::across(series), sections, facts: Vec::new() }
    }

    /// Adds something that it takes to reproduce the result, such as a seed, a command or the text of a config.
    ///
    /// A blank `text` adds nothing.
    #[must_use]
    pub fn fact(mut self, label: &str, text: &str) -> Self {
        if !text.trim().is_empty() {
            self.facts.push((Markup::text(label), Markup::text(text.trim_end())));
        }
        self
    }

    /// Every figure, in the order of the page.
    pub fn figures(&self) -> impl Iterator<Item = &Figure> {
        self.overview.iter().chain(self.sections.iter().flat_map(|section| &section.figures))
    }

    /// The page, with everything that it needs inside it.
    pub fn html(&self) -> String {
        // The fonts depend on the letters that the page turns out to hold.
        const FONTS: &str = "<!-- fonts -->";
        let page =
            Page { report: self, figure_fonts: FONTS, page_fonts: &font::page_css(), family: font::FAMILY };
        let html = page.render().expect("writing to a string cannot fail");
        html.replacen(FONTS, &font::figure_css(&html), 1)
    }
}

fn slug(name: &str) -> String {
    let words = name.split(|c: char| !c.is_ascii_alphanumeric() && c != '.').filter(|word| !word.is_empty());
    let slug: String =
        words.collect::<Vec<_>>().join("-").replace('.', "_").chars().take(SLUG_LENGTH).collect();
    if slug.is_empty() { "series".to_owned() } else { slug.to_ascii_lowercase() }
}

#[cfg(test)]
mod tests {
    use super::slug;

    #[test]
    fn a_name_cannot_steer_a_file_out_of_its_folder() {
        assert_eq!(slug("coastline H=0.25"), "coastline-h-0_25");
        assert_eq!(slug("../../etc/x"), "__-__-etc-x");
        assert_eq!(slug("海岸"), "series");
    }
}
