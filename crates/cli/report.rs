//! Writes the HTML report, and its figures as files.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use scalefit_engine::Run;
use scalefit_report::{Report, Series};

use crate::messages::{command_line, note};
use crate::output::Analysed;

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
    /// Writes whatever was asked for. `run` is the saved run that the results come from, if any.
    pub fn write(&self, results: &[Analysed], run: Option<&Run>) -> Result<()> {
        if self.report.is_none() && self.figures.is_none() {
            return Ok(());
        }
        let report = compose(results, run);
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
pub(crate) fn write_beside_run(folder: &Path, results: &[Analysed], run: &Run) {
    if !results.is_empty()
        && let Err(error) = write_page(&compose(results, Some(run)), &folder.join(FILE_NAME))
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

fn compose(results: &[Analysed], run: Option<&Run>) -> Report {
    let (command, program) = (command_line(), concat!("scalefit ", env!("CARGO_PKG_VERSION")));
    let mut report = Report::new(&results.iter().map(series).collect::<Vec<_>>());
    report = report.fact("Command", &command).fact("Version", program);
    for source in run.into_iter().flat_map(Run::sources) {
        report = report.fact("Seed", &source.seed.to_string());
        if source.command != command || source.program != program {
            report = report.fact(&format!("Simulated by {}", source.program), &source.command);
        }
        report = report.fact("Config", source.config.as_deref().unwrap_or_default());
    }
    report
}

fn series(result: &Analysed) -> Series<'_> {
    let mut series = Series::new(&result.dataset)
        .warnings(result.warnings.iter().map(|warning| &warning.message))
        .notes(result.reading.iter().map(|(label, text)| format!("{label}: {text}")));
    if let Ok(analysis) = &result.analysis {
        series = series.analysed(analysis, &result.options);
    }
    match hurst(result.dataset.name()) {
        Some(hurst) => series.hurst(hurst),
        None => series,
    }
}

/// The H in a name such as `coastline H=0.5`. Exports keep the name, and `--series-by H` makes one like it.
fn hurst(name: &str) -> Option<f64> {
    let (before, value) = name.rsplit_once('=')?;
    let key = before.trim_end().rsplit(' ').next()?;
    let hurst = value.trim().parse().ok()?;
    ((key == "H" || key.eq_ignore_ascii_case("hurst")) && (0.0..=1.0).contains(&hurst)).then_some(hurst)
}
