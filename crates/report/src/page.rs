//! The report: one HTML page.

use askama::Template;

use crate::markup::{self, Markup};
use crate::summary::Summary;
use crate::tables::{self, Table};
use crate::{Figure, Series, figures, font};

/// The results, figures and data of one or more series.
pub struct Report {
    title: String,
    /// Those that span the series, and stand first.
    tables: Vec<Table>,
    overview: Vec<Figure>,
    sections: Vec<Section>,
    facts: Vec<(Markup, Markup)>,
    /// Whose method the page shows, if not our own.
    credit: Option<Markup>,
}

/// What the page shows of one series.
pub(crate) struct Section {
    id: String,
    name: Markup,
    summary: Summary,
    figures: Vec<Figure>,
    tables: Vec<Table>,
}

impl Section {
    pub fn new(name: &str, summary: Summary, figures: Vec<Figure>, tables: Vec<Table>) -> Self {
        Self { id: markup::slug(name), name: Markup::text(name), summary, figures, tables }
    }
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
        let section = |one: &Series| {
            Section::new(one.data.name(), Summary::of(one), figures::of_series(one), tables::of_series(one))
        };
        let credit = Some(Markup::new("The scan of *S*(*d*) is that of J. Kalda, arXiv:0804.1911."));
        let report = Self::of_sections("Scaling exponents", series.iter().map(section).collect());
        Self { overview: figures::across(series), credit, ..report }
    }

    pub(crate) fn of_sections(subject: &str, mut sections: Vec<Section>) -> Self {
        let count = sections.len();
        for (index, section) in sections.iter_mut().enumerate() {
            section.id = format!("{}-{}", index + 1, section.id);
            if count > 1 {
                section.figures.iter_mut().for_each(|figure| figure.prefix(&section.id));
            }
        }
        let title = match &sections[..] {
            [one] => format!("{subject}: {}", markup::printable(&one.name.plain())),
            _ => format!("{subject} of {count} series"),
        };
        Self { title, tables: Vec::new(), overview: Vec::new(), sections, facts: Vec::new(), credit: None }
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

    /// Adds a table of plain text to the top of the page, for results that span the series.
    #[must_use]
    pub fn table(
        mut self,
        title: &'static str,
        head: &[&str],
        rows: &[Vec<String>],
        note: Option<&str>,
    ) -> Self {
        self.tables.push(Table {
            title,
            notes: note.into_iter().map(Markup::text).collect(),
            head: head.iter().map(|heading| Markup::text(heading)).collect(),
            rows: rows.iter().map(|row| row.iter().map(|cell| Markup::text(cell)).collect()).collect(),
            word_columns: 2,
            open: true,
        });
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
