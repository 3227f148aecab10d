//! Tells an earlier output from a user's own file, by its contents alone.
//!
//! Each mark is one that every release has written. In doubt, a file is the user's.

use std::collections::HashSet;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use crate::latex;

/// Enough to reach the marks behind a long title.
const HEAD_BYTES: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    Export,
    Report,
    Figure,
    FigureNumbers,
    Picture,
    Latex,
    /// With its text.
    Config(&'a str),
}

impl Kind<'_> {
    pub fn earlier(self) -> &'static str {
        match self {
            Self::Export => "an earlier export",
            Self::Report => "an earlier report",
            Self::Figure => "an earlier figure",
            Self::FigureNumbers => "the numbers of an earlier figure",
            Self::Picture => "an earlier picture of a sample",
            Self::Latex => "an earlier LaTeX table",
            Self::Config(_) => "the unedited config",
        }
    }

    pub fn makes_its_folder(self) -> bool {
        !matches!(self, Self::Export | Self::Config(_))
    }

    pub fn recognises(self, path: &Path) -> bool {
        let mut head = Vec::new();
        if File::open(path).and_then(|file| file.take(HEAD_BYTES).read_to_end(&mut head)).is_err() {
            return false;
        }
        let head = String::from_utf8_lossy(&head);
        match self {
            Self::Export if head.starts_with("series,N,") => is_exported_table(path) == Some(true),
            Self::Export => {
                head.starts_with(r#"{"series":[]"#)
                    || head.starts_with(r#"{"series":[{"name":""#) && head.contains(r#","observables":["#)
            }
            Self::Report => {
                head.starts_with("<!DOCTYPE html>") && head.contains(r#"<style id="figure-fonts">"#)
            }
            Self::Figure => {
                head.starts_with(r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" width="86mm""#)
            }
            Self::FigureNumbers => {
                csv::Reader::from_reader(head.as_bytes()).headers().is_ok_and(is_figure_header)
            }
            Self::Picture => head.split_once("iTXtDescription\0").is_some_and(|(before, description)| {
                before.contains("PNG") && description.contains(", N = ") && description.contains(", seed ")
            }),
            // A user may have built a paper around it.
            Self::Latex => head.starts_with(latex::MARK) && !head.contains("\n\\documentclass"),
            Self::Config(text) => head == text,
        }
    }
}

fn is_figure_header(header: &csv::StringRecord) -> bool {
    let ["curve", _, y, low, high] = header.iter().collect::<Vec<_>>()[..] else { return false };
    [low.strip_suffix("_low"), high.strip_suffix("_high")] == [Some(y); 2]
}

/// Users' tables may start with the same two columns. An export has one row a size, and spells numbers one way.
fn is_exported_table(path: &Path) -> Option<bool> {
    let mut reader = csv::Reader::from_path(path).ok()?;
    let header = reader.headers().ok()?.clone();
    let is_ours = |(column, cell): (&str, &str)| {
        let is_count =
            ["samples", "samples_started"].contains(&column) && cell.bytes().all(|c| c.is_ascii_digit());
        is_count || cell.parse::<f64>().is_ok_and(|number| format!("{number:?}") == cell)
    };
    let mut sizes = HashSet::new();
    for row in reader.records() {
        let row = row.ok()?;
        if !sizes.insert([row[0].to_owned(), row[1].to_owned()])
            || !header.iter().zip(&row).skip(2).all(is_ours)
        {
            return Some(false);
        }
    }
    Some(true)
}
