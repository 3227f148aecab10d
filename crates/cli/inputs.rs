//! The inputs of `analyze` and `export`: saved runs, tables, or standard input.

use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::ValueEnum;
use scalefit_engine::{Run, is_saved_run};
use scalefit_tables::{DecimalMark, Input, ReadOptions};

use crate::options::{AnalysisArgs, name};
use crate::output::Series;
use crate::saved::{self, Saved};

/// What a table may leave unsaid.
#[derive(Default, clap::Args)]
#[command(next_help_heading = "How to read tables", about = None, long_about = None)]
pub(crate) struct TableArgs {
    /// Name the columns, in place of a header: `err` is the error of the one before, `_` is skipped
    #[arg(long, value_name = "N,A,err,...", value_delimiter = ',', value_parser = name)]
    columns: Option<Vec<String>>,

    /// The column of sizes [default: the one named N, L or size, or else the first]
    #[arg(long, value_name = "NAME", conflicts_with = "file_sizes")]
    size_column: Option<String>,

    /// The size of each file, with one file a size [default: from the files' names]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    file_sizes: Option<Vec<f64>>,

    /// Analyse one series for each value of these columns, such as a temperature
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = name)]
    series_by: Vec<String>,

    /// The decimal mark [default: as the numbers show]
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,

    /// The encoding of the text, such as windows-1251 [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Decimal {
    Point,
    Comma,
}

impl TableArgs {
    fn to_options(&self, observables: Option<&[String]>) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.observables = observables.map(<[_]>::to_vec);
        options.columns.clone_from(&self.columns);
        options.size_column.clone_from(&self.size_column);
        options.file_sizes.clone_from(&self.file_sizes);
        options.series_columns.clone_from(&self.series_by);
        options.encoding.clone_from(&self.encoding);
        options.decimal_mark = self.decimal.map(|mark| match mark {
            Decimal::Point => DecimalMark::Point,
            Decimal::Comma => DecimalMark::Comma,
        });
        options
    }
}

pub(crate) struct Loaded {
    pub series: Vec<Series>,
    /// The options that a run was saved or exported with.
    pub analysis: AnalysisArgs,
    /// The inputs, as messages name them.
    pub origin: String,
    /// The saved run, unless the inputs are tables.
    pub run: Option<Run>,
}

/// Of a table, only the `observables` are read, if any are named.
pub(crate) fn load(paths: &[PathBuf], args: &TableArgs, observables: Option<&[String]>) -> Result<Loaded> {
    if let Some(first) = paths.iter().find(|path| is_saved_run(path)) {
        let origin = first.display().to_string();
        if let Some(table) = paths.iter().find(|path| !is_saved_run(path) && path.is_file()) {
            bail!("{origin} is a saved run and {} is not. Analyse them one at a time", table.display());
        }
        let Saved { series, analysis, run } = saved::load(paths)?;
        return Ok(Loaded { series, analysis, origin, run: Some(run) });
    }
    let input = |path: &PathBuf| match path == Path::new("-") {
        true => Input::stream("stdin", io::stdin()),
        false => Input::path(path),
    };
    let tables = scalefit_tables::read(paths.iter().map(input).collect(), &args.to_options(observables))?;
    let origin = tables.series.first().map(|table| table.origin.clone()).unwrap_or_default();
    let analysis = tables.analysis.map(serde_json::from_value).transpose();
    let analysis =
        analysis.with_context(|| format!("{origin}: the options under `analysis` need correcting"))?;
    let series = tables.series.into_iter().map(Series::from).collect();
    Ok(Loaded { series, analysis: analysis.unwrap_or_default(), origin, run: None })
}
