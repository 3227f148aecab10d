//! The one place that writes output files, and decides what they may replace.

mod kind;
mod target;

use std::fs;
use std::path::{Path, PathBuf};

use scalefit_engine::is_saved_run;
use scalefit_report::Report;

use self::kind::Kind;
use self::target::Target;
use crate::error::Result;
use crate::{BuiltIn, Drawing, Error, ErrorKind, Warning};

/// Means and covariances as a file that reads back to the same numbers.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Export {
    /// The contents of the file.
    pub text: String,
    /// What the format has no place for.
    pub warnings: Vec<Warning>,
}

/// Writes files, each whole or not at all, at no cost to the user's data.
///
/// A file may replace an earlier output of its own kind or an empty file, and may go into a pipe or a device. It
/// replaces any other file only by [`force`](Self::force), and never an input or a saved run. A link is followed.
///
/// [`Results::outputs`](crate::Results::outputs) and [`Data::outputs`](crate::Data::outputs) give one that
/// knows their inputs.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Outputs {
    inputs: Vec<PathBuf>,
    force: bool,
}

/// An output, and the option that named it, if one did.
struct File<'a> {
    path: PathBuf,
    kind: Kind<'a>,
    flag: Option<&'static str>,
}

impl Outputs {
    /// The name of the report in the folder of a run.
    pub const REPORT_OF_RUN: &str = "report.html";

    /// Never replaces the file at `path` either, under any of its names.
    pub fn sparing(mut self, path: impl AsRef<Path>) -> Self {
        // The working folder may change before anything is written.
        self.inputs.push(std::path::absolute(&path).unwrap_or_else(|_| path.as_ref().into()));
        self
    }

    /// Sets whether files that are no earlier output may be replaced.
    pub fn force(self, force: bool) -> Self {
        Self { force, ..self }
    }

    /// Refuses what [`Self::write_export`] would refuse, so that nobody waits for a large input in vain.
    pub fn check_export(&self, path: &Path) -> Result<()> {
        self.admit(&File::new(path, Kind::Export, "--out")).map(drop)
    }

    /// Writes means and covariances, in a folder that exists.
    pub fn write_export(&self, path: &Path, export: &Export) -> Result<()> {
        self.write(&[(File::new(path, Kind::Export, "--out"), export.text.as_bytes())])
    }

    /// Writes the config to start from, in a folder that exists. Once edited, it is the user's own file.
    pub fn write_example(&self, path: &Path, model: &BuiltIn) -> Result<()> {
        self.write(&[(File::new(path, Kind::Config(model.example), "--out"), model.example.as_bytes())])
    }

    /// Writes a picture as PNG, and makes its folder if need be.
    pub fn write_drawing(&self, path: &Path, drawing: &Drawing) -> Result<()> {
        let file = File::new(path, Kind::Picture, "--out");
        let png = drawing.picture.png(&drawing.description).map_err(|error| file.failure(error))?;
        self.write(&[(file, png)])
    }

    /// Writes the report's page, and makes its folder if need be.
    pub fn write_report(&self, path: &Path, report: &Report) -> Result<()> {
        self.write_page(path, &report.html())
    }

    /// Writes the text of [`Results::latex`](crate::Results::latex), and makes its folder if need be.
    pub fn write_latex(&self, path: &Path, table: &str) -> Result<()> {
        self.write(&[(File::new(path, Kind::Latex, "--latex"), table)])
    }

    /// The files that are spared.
    #[doc(hidden)]
    pub fn inputs(&self) -> &[PathBuf] {
        &self.inputs
    }

    /// For a report that is already rendered.
    #[doc(hidden)]
    pub fn write_page(&self, path: &Path, html: &str) -> Result<()> {
        self.write(&[(File::new(path, Kind::Report, "--report"), html)])
    }

    /// Writes the report's page into the folder of its run, and returns its path. An error names no option.
    pub fn write_report_of_run(&self, folder: &Path, report: &Report) -> Result<PathBuf> {
        let path = folder.join(Self::REPORT_OF_RUN);
        self.write(&[(File { path: path.clone(), kind: Kind::Report, flag: None }, report.html())])?;
        Ok(path)
    }

    /// Writes each figure as SVG and as CSV, and makes the folder if need be. If one is refused, none is written.
    pub fn write_figures(&self, folder: &Path, report: &Report) -> Result<()> {
        self.write_drawn(
            folder,
            report.figures().map(|figure| [figure.name().into(), figure.svg(), figure.csv()]),
        )
    }

    /// For figures that are already rendered: the name, the SVG and the CSV of each.
    #[doc(hidden)]
    pub fn write_drawn(&self, folder: &Path, figures: impl IntoIterator<Item = [String; 3]>) -> Result<()> {
        let files = figures.into_iter().flat_map(|[name, svg, csv]| {
            let file =
                |extension, kind| File::new(&folder.join(format!("{name}.{extension}")), kind, "--figures");
            [(file("svg", Kind::Figure), svg), (file("csv", Kind::FigureNumbers), csv)]
        });
        self.write(&files.collect::<Vec<_>>())
    }

    fn write(&self, files: &[(File, impl AsRef<[u8]>)]) -> Result<()> {
        // First, since a path such as `new/../data.csv` leads nowhere until its folders are there.
        for (file, _) in files.iter().filter(|(file, _)| file.kind.makes_its_folder()) {
            file.path.parent().map_or(Ok(()), fs::create_dir_all).map_err(|error| file.failure(error))?;
        }
        let targets: Vec<_> = files.iter().map(|(file, _)| self.admit(file)).collect::<Result<_>>()?;
        for ((file, contents), target) in files.iter().zip(targets) {
            target.write(contents.as_ref()).map_err(|error| file.failure(error))?;
        }
        Ok(())
    }

    fn admit(&self, file: &File) -> Result<Target> {
        let target = Target::at(&file.path).map_err(|error| file.failure(error))?;
        if file.path.is_dir() {
            return Err(file.refusal("is a folder", false));
        }
        if is_saved_run(target.path()) {
            return Err(file.refusal("is a saved run's file, or is named like one", false));
        }
        if self.inputs.iter().any(|input| target.is_same_file(input)) {
            return Err(file.refusal("is an input, and no input is ever replaced", false));
        }
        if !self.force && target.holds_data() && !file.kind.recognises(target.path()) {
            return Err(file.refusal(&format!("exists already, and is not {}", file.kind.earlier()), true));
        }
        Ok(target)
    }
}

impl<'a> File<'a> {
    fn new(path: &Path, kind: Kind<'a>, flag: &'static str) -> Self {
        Self { path: path.into(), kind, flag: Some(flag) }
    }

    fn refusal(&self, problem: &str, force_helps: bool) -> Error {
        let or_force = if force_helps { ", or pass --force to replace it" } else { "" };
        let hint = self.flag.map_or(String::new(), |flag| format!(". Choose another {flag}{or_force}"));
        ErrorKind::Output.error(format!("{} {problem}{hint}", self.path.display()))
    }

    fn failure(&self, cause: std::io::Error) -> Error {
        self.refusal(&format!("cannot be written: {cause}"), false)
    }
}
