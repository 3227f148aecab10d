//! The flags that ask for files: the HTML report, its figures, and a LaTeX table.

use std::path::{Path, PathBuf};

use anyhow::Result;
use scalefit_results::{Finding, Results};

use crate::force::Force;
use crate::messages::{command_line, note};

#[derive(clap::Args)]
#[command(next_help_heading = "Files to write", about = None, long_about = None)]
pub(crate) struct ReportArgs {
    /// Write a report with figures: one HTML file that needs no network
    #[arg(long, value_name = "FILE.html", value_parser = file_ending_in(&["html", "htm"]))]
    report: Option<PathBuf>,

    /// Write each figure into this folder as SVG, with its numbers as CSV
    #[arg(long, value_name = "DIR")]
    figures: Option<PathBuf>,

    /// Write the results as a LaTeX table, with their statuses and assumptions
    #[arg(long, value_name = "FILE.tex", value_parser = file_ending_in(&["tex"]))]
    latex: Option<PathBuf>,

    #[command(flatten)]
    force: Force,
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
    pub fn write(&self, results: &Results<impl Finding>, inputs: &[PathBuf]) -> Result<()> {
        let outputs = self.force.outputs(inputs);
        // A table of nothing must not replace an earlier one.
        if let Some(path) = self.latex.as_ref().filter(|_| results.refusal().is_none()) {
            outputs.write_latex(path, &results.latex())?;
            note(format!("Table: {}", path.display()));
        }
        if self.report.is_none() && self.figures.is_none() {
            return Ok(());
        }
        let report = results.report(Some(&command_line()));
        if let Some(path) = &self.report {
            outputs.write_report(path, &report)?;
            note(format!("Report: {}", path.display()));
        }
        if let Some(folder) = &self.figures {
            outputs.write_figures(folder, &report)?;
            note(format!("Figures: {} in {}, as SVG and CSV", report.figures().count(), folder.display()));
        }
        Ok(())
    }
}

/// The samples are safe by now, so a report that cannot be written is only worth a warning.
pub(crate) fn write_beside_run(folder: &Path, results: &Results) {
    if results.series().is_empty() {
        return;
    }
    note(match results.outputs().write_report_of_run(folder, &results.report(Some(&command_line()))) {
        Ok(path) => format!("Report: {}", path.display()),
        Err(error) => {
            format!(
                "warning: {error}. The run is saved; `scalefit analyze --report` writes the report elsewhere."
            )
        }
    });
}
