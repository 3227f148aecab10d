//! Writes the HTML report, and its figures as files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use scalefit_report::Report;
use scalefit_results::Results;

use crate::messages::{command_line, note};

/// The report's name in the folder of a run.
pub(crate) const FILE_NAME: &str = "report.html";

#[derive(clap::Args)]
#[command(next_help_heading = "Figures", about = None, long_about = None)]
pub(crate) struct ReportArgs {
    /// Write a report with figures: one HTML file that needs no network
    #[arg(long, value_name = "FILE.html", value_parser = file_ending_in(&["html", "htm"]))]
    report: Option<PathBuf>,

    /// Write each figure into this folder as SVG, with its numbers as CSV
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,
}

/// A parser that insists on the extension, so that a forgotten name cannot make a data file the target.
pub(crate) fn file_ending_in(
    extensions: &'static [&str],
) -> impl Fn(&str) -> Result<PathBuf, String> + Clone {
    move |name| match Path::new(name).extension() {
        Some(given) if extensions.iter().any(|extension| given.eq_ignore_ascii_case(extension)) => {
            Ok(name.into())
        }
        _ => Err(format!("name a file that ends in .{}", extensions[0])),
    }
}

impl ReportArgs {
    /// Writes whatever was asked for.
    pub fn write(&self, results: &Results) -> Result<()> {
        if self.report.is_none() && self.figures.is_none() {
            return Ok(());
        }
        let report = results.report(Some(&command_line()));
        if let Some(path) = &self.report {
            write_page(&report, path).map_err(|error| anyhow!("{error:#}. Choose another --report"))?;
        }
        if let Some(folder) = &self.figures {
            write_figures(&report, folder).map_err(|error| anyhow!("{error:#}. Choose another --figures"))?;
        }
        Ok(())
    }
}

/// The samples are safe by now, so a report that cannot be written is only worth a warning.
pub(crate) fn write_beside_run(folder: &Path, results: &Results) {
    if !results.series().is_empty()
        && let Err(error) = write_page(&results.report(Some(&command_line())), &folder.join(FILE_NAME))
    {
        note(format!(
            "warning: {error:#}. The run is saved; `scalefit analyze --report` writes the report elsewhere."
        ));
    }
}

/// Writes a file, and makes its folder if need be.
pub(crate) fn write_file(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("{} cannot be written", path.display()))
}

fn write_page(report: &Report, path: &Path) -> Result<()> {
    write_file(path, report.html())?;
    note(format!("Report: {}", path.display()));
    Ok(())
}

fn write_figures(report: &Report, folder: &Path) -> Result<()> {
    let path = |name: &str, extension| folder.join(name).with_extension(extension);
    for table in report.figures().map(|figure| path(figure.name(), "csv")) {
        let is_foreign = fs::read(&table).is_ok_and(|old| !old.is_empty() && !old.starts_with(b"curve,"));
        ensure!(!is_foreign, "{} holds other data, which a figure's numbers would replace", table.display());
    }
    for figure in report.figures() {
        write_file(&path(figure.name(), "svg"), figure.svg())?;
        write_file(&path(figure.name(), "csv"), figure.csv())?;
    }
    note(format!("Figures: {} in {}, as SVG and CSV", report.figures().count(), folder.display()));
    Ok(())
}
