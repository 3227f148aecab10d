//! Inputs reduced to means and covariances, with what is known about where they came from.

mod derived;
mod input;
mod named;
pub(crate) mod saved;
mod scans;
mod selected;

use std::path::Path;

use scalefit_analysis::names::{printable_json, printable_lines};
use scalefit_analysis::{Dataset, SizeFilter};
use scalefit_engine::{Run, is_saved_run};
use scalefit_tables::{Chain, Fingerprint, Table, fingerprinted};

use self::derived::derived;
pub use self::input::Input;
use self::input::Source;
pub use self::saved::{datasets, file_warnings};
pub(crate) use self::scans::ScanData;
pub use self::scans::Scans;
use self::selected::selected;
use crate::error::Result;
use crate::warning::gather;
use crate::{ErrorKind, Export, Options, Outputs, Warning, config, text};

/// The series of some inputs, ready to be analysed or exported.
#[derive(Clone, Debug, Default)]
pub struct Data {
    pub(crate) series: Vec<SeriesData>,
    /// The inputs, as messages name them.
    pub(crate) origin: String,
    /// The options that it was loaded with.
    pub(crate) given: Options,
    /// The options that a run was saved or exported with.
    pub(crate) saved: Options,
    /// The run, unless the inputs are tables.
    pub(crate) run: Option<Run>,
    /// Those that have no series to go with.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) outputs: Outputs,
    pub(crate) inputs: Vec<Fingerprint>,
}

#[derive(Clone, Debug)]
pub(crate) struct SeriesData {
    pub dataset: Dataset,
    pub size_name: Option<String>,
    /// How a table's columns were understood: labels, each with its text.
    pub reading: Vec<(&'static str, String)>,
    /// The autocorrelation of raw samples.
    pub chains: Vec<Chain>,
    pub warnings: Vec<Warning>,
}

/// The formats of [`Data::export`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// One row for each size of each series.
    Csv,
    /// It also keeps the options of the analysis.
    Json,
}

impl Data {
    /// Reads the inputs, and keeps the options for [`Data::analyze`].
    pub fn load<'a>(inputs: impl IntoIterator<Item = Input<'a>>, options: &Options) -> Result<Self> {
        let sources: Vec<Source> = inputs.into_iter().map(|input| input.0).collect();
        let outputs = sources.iter().filter_map(Source::path).fold(Outputs::default(), Outputs::sparing);
        let first_run = sources.iter().find_map(|source| match source {
            Source::Path(path) if is_saved_run(path) => Some(path.display().to_string()),
            _ => None,
        });
        let data = match (first_run, &sources[..]) {
            (_, []) => return Err(ErrorKind::Input.error("there is no input. Name a table or a saved run")),
            (_, [Source::Run(run)]) => Self::of_run(run.clone(), Vec::new(), "the run".into())?,
            (Some(origin), _) => Self::of_saved_runs(&sources, origin)?,
            (None, _) => Self::of_tables(sources, options)?,
        };
        Self { outputs, ..data }.with_options(options)
    }

    /// The last step for data from any source.
    pub(crate) fn with_options(mut self, options: &Options) -> Result<Self> {
        if self.run.is_some() {
            self.series = derived(&self.series, options)?;
        }
        if options.derive.is_some() {
            self.drop_saved_observables();
        }
        Ok(Self { given: options.clone(), ..self })
    }

    fn of_saved_runs(sources: &[Source], origin: String) -> Result<Self> {
        let unlike = |other: &dyn std::fmt::Display| {
            ErrorKind::Input
                .error(format!("{origin} is a saved run and {other} is not. Analyse them one at a time"))
        };
        let mut paths = Vec::new();
        for source in sources {
            match source {
                Source::Path(path) if path.is_file() && !is_saved_run(path) => {
                    return Err(unlike(&path.display()));
                }
                Source::Path(path) => paths.push(path.as_path()),
                _ => return Err(unlike(&"another input")),
            }
        }
        Self::of_files(&paths, origin)
    }

    pub(crate) fn of_files(paths: &[&Path], origin: String) -> Result<Self> {
        let loaded = Run::load(paths)?;
        let warnings = saved::file_warnings(&loaded);
        Self::of_run(loaded.run, warnings, origin)
    }

    /// Gives every series the `shared` warnings, and its own.
    pub(crate) fn of_run(run: Run, mut shared: Vec<Warning>, origin: String) -> Result<Self> {
        let mut series = saved::series_with_samples(&run, &mut shared)?;
        series.iter_mut().for_each(|series| series.warnings = [&shared[..], &series.warnings].concat());
        let warnings = if series.is_empty() { shared } else { Vec::new() };
        let config = run.latest_source().and_then(|source| source.config.as_deref());
        let saved = config.map(config::saved_options).transpose()?.unwrap_or_default();
        let inputs = vec![fingerprint("the run", series.iter().map(|series| &series.dataset))];
        Ok(Self { series, origin, inputs, saved, run: Some(run), warnings, ..Self::default() })
    }

    fn of_tables(sources: Vec<Source>, options: &Options) -> Result<Self> {
        let (mut files, mut datasets) = (Vec::new(), Vec::new());
        for source in sources {
            match source {
                Source::Path(path) => files.push(scalefit_tables::Input::path(path)),
                Source::Table(table) => files.push(table),
                Source::Dataset(dataset) => datasets.push(dataset),
                Source::Scan(scan) => {
                    let problem = format!(
                        "{} is a scan. Pass it to `critical`, with no saved run or dataset",
                        scan.name()
                    );
                    return Err(ErrorKind::Input.error(problem));
                }
                Source::Run(_) => {
                    return Err(
                        ErrorKind::Input.error("a run in memory joins no other input. Analyse it alone")
                    );
                }
            }
        }
        let reading = options.for_reading()?;
        let (tables, mut inputs) = fingerprinted(files, |files| scalefit_tables::read(files, &reading))?;
        inputs.extend(datasets.iter().map(|data| fingerprint(data.name(), [data])));
        let origin = tables.series.first().map(|table| table.origin.as_str());
        let origin = origin.or(datasets.first().map(Dataset::name)).unwrap_or_default().to_owned();
        let saved = tables.analysis.as_ref().map(Options::from_saved).transpose();
        let saved = saved
            .map_err(|error| error.at(format!("{origin}: the options under `analysis` need correcting")))?;
        let read = tables.series.into_iter().map(SeriesData::of_table);
        let in_memory: Vec<_> = datasets.into_iter().map(SeriesData::from).collect();
        let series = read.chain(derived(&in_memory, options)?).collect();
        Ok(Self { series, origin, inputs, saved: saved.unwrap_or_default(), ..Self::default() })
    }

    /// The means and covariances of each series.
    pub fn datasets(&self) -> impl Iterator<Item = &Dataset> {
        self.series.iter().map(|series| &series.dataset)
    }

    /// How the columns of tables were understood, as lines of text.
    pub fn reading(&self) -> String {
        text::readings(self.series.iter().map(|series| &series.reading[..]))
    }

    /// What was left out or guessed, and what may be wrong.
    pub fn warnings(&self) -> Vec<Warning> {
        let series = self.series.iter().map(|series| (series.dataset.name(), &series.warnings[..]));
        [self.warnings.clone(), gather(series)].concat()
    }

    /// The way to write files without replacing those that were read.
    pub fn outputs(&self) -> Outputs {
        self.outputs.clone()
    }

    /// The means and covariances in a form for other programs: those of the observables and sizes that the options
    /// select.
    pub fn export(&self, format: ExportFormat) -> Result<Export> {
        let part = |data: &Dataset| {
            if self.given.selects() { selected(data, &self.given) } else { Ok(data.clone()) }
        };
        let datasets =
            self.datasets().map(part).collect::<Result<Vec<_>>>().map_err(|error| error.at(&self.origin))?;
        // A run's own choice may name what is no longer there.
        let mut saved = self.saved.clone();
        saved.observables.take_if(|_| self.given.observables.is_some());
        saved.sizes.take_if(|sizes| matches!(sizes, SizeFilter::List(_)) && self.given.selects());
        let saved = (saved != Options::default()).then(|| saved.to_json());
        if format == ExportFormat::Json {
            return Ok(Export {
                text: printable_json(&scalefit_tables::to_json(&datasets, saved.as_ref())),
                warnings: Vec::new(),
            });
        }
        let lost = saved.map(|options| {
            let message = format!(
                "CSV has no place for the run's analysis options, {options}. Give them to `analyze` as flags, or \
                 export JSON, which keeps them."
            );
            Warning::new("not_exported", message)
        });
        Ok(Export {
            text: printable_lines(&scalefit_tables::to_csv(&datasets)?),
            warnings: Vec::from_iter(lost),
        })
    }
}

/// A run's files differ with its folder, its shards and its timings, but its means do not.
fn fingerprint<'a>(name: &str, datasets: impl IntoIterator<Item = &'a Dataset>) -> Fingerprint {
    let numbers = |data: &Dataset| {
        [data.sizes(), &data.means().concat(), &data.errors().unwrap_or_default().concat()].concat()
    };
    Fingerprint::of_numbers(name, &Vec::from_iter(datasets.into_iter().flat_map(numbers)))
}

impl SeriesData {
    fn of_table(table: Table) -> Self {
        let warnings = table.cautions;
        let dataset = named::described(table.dataset, table.parameters);
        Self { dataset, size_name: table.size_name, reading: table.reading, chains: table.chains, warnings }
    }
}

impl From<Dataset> for SeriesData {
    fn from(dataset: Dataset) -> Self {
        Self { dataset, size_name: None, reading: Vec::new(), chains: Vec::new(), warnings: Vec::new() }
    }
}
