//! Inputs reduced to scans: from tables, or from series that differ in a parameter.

use scalefit_analysis::critical::{Noise, Row, Scan};
use scalefit_analysis::{Dataset, Parameter, Uncertainty, names};
use scalefit_engine::{Run, is_saved_run};
use scalefit_tables::{Chain, Fingerprint, fingerprinted};

use super::input::Source;
use super::{Data, Input, SeriesData};
use crate::error::Result;
use crate::options::Job;
use crate::warning::gather;
use crate::{ErrorKind, Options, Outputs, Shared, Warning, quote};

/// The most means whose whole covariance matrix is built, which then takes 128 MB.
const MAX_CORRELATED: usize = 4000;

/// The scans of some inputs, ready for [`Scans::locate`].
#[derive(Clone, Debug, Default)]
pub struct Scans {
    pub(crate) series: Vec<ScanData>,
    /// The inputs, as messages name them.
    pub(crate) origin: String,
    /// Those given and, where they are silent, those that a run was saved with.
    pub(crate) options: Options,
    /// The first of those.
    pub(crate) given: Options,
    pub(crate) run: Option<Run>,
    /// Those that have no series to go with.
    pub(crate) warnings: Vec<Warning>,
    pub(crate) outputs: Outputs,
    pub(crate) inputs: Vec<Fingerprint>,
}

#[derive(Clone, Debug)]
pub(crate) struct ScanData {
    pub scan: Scan,
    pub reading: Vec<(&'static str, String)>,
    pub chains: Vec<Chain>,
    pub warnings: Vec<Warning>,
}

impl Scans {
    /// Reads the inputs. In a saved run, and among datasets, the control parameter is a [`Parameter`] of the series.
    pub fn load<'a>(inputs: impl IntoIterator<Item = Input<'a>>, options: &Options) -> Result<Self> {
        options.check_job(Job::Critical)?;
        Shared::for_locating(options.shared())?;
        options.check_quotes(quote::OF_SCANS)?;
        options.for_locating().check().map_err(|cause| ErrorKind::Options.error(cause))?;
        let inputs: Vec<Input> = inputs.into_iter().collect();
        let has_series = |input: &Input| match &input.0 {
            Source::Path(path) => is_saved_run(path),
            source => matches!(source, Source::Run(_) | Source::Dataset(_)),
        };
        let has_means = |input: &Input| has_series(input) || matches!(input.0, Source::Scan(_));
        if options.reweight.is_some() && inputs.iter().any(has_means) {
            return Err(ErrorKind::Options.error("--reweight is for tables of raw samples. Leave it out"));
        }
        let scans = if inputs.is_empty() || inputs.iter().any(has_series) {
            Self::of_series(Data::load(inputs, options)?)?
        } else {
            Self::of_tables(inputs, options)?
        };
        let check = |data: &ScanData| scans.options.check_selection(data.scan.observables());
        scans.series.iter().try_for_each(check).map_err(|error| error.at(&scans.origin))?;
        Ok(scans)
    }

    fn of_tables(inputs: Vec<Input>, options: &Options) -> Result<Self> {
        let (mut scans, mut files) =
            (Self { options: options.clone(), given: options.clone(), ..Self::default() }, Vec::new());
        for Input(source) in inputs {
            match source {
                Source::Path(path) => {
                    scans.outputs = scans.outputs.sparing(&path);
                    files.push(scalefit_tables::Input::path(path));
                }
                Source::Table(table) => files.push(table),
                Source::Scan(scan) => {
                    scans.origin = scan.name().into();
                    let numbers = scan
                        .rows()
                        .iter()
                        .flat_map(|row| [&[row.size, row.control], &row.means[..]].concat());
                    scans.inputs.push(Fingerprint::of_numbers(scan.name(), &Vec::from_iter(numbers)));
                    scans.series.push(ScanData {
                        scan,
                        reading: Vec::new(),
                        chains: Vec::new(),
                        warnings: Vec::new(),
                    });
                }
                Source::Run(_) | Source::Dataset(_) => {}
            }
        }
        if files.is_empty() {
            return Ok(scans);
        }
        let reading = options.for_reading()?;
        let (tables, inputs) = fingerprinted(files, |files| scalefit_tables::read_scans(files, &reading))?;
        scans.inputs.extend(inputs);
        for table in tables {
            if scans.series.is_empty() {
                scans.origin = table.origin;
            }
            let warnings = table.cautions;
            scans.series.push(ScanData {
                scan: table.scan,
                reading: table.reading,
                chains: table.chains,
                warnings,
            });
        }
        Ok(scans)
    }

    fn of_series(mut data: Data) -> Result<Self> {
        data.apply_saved_formulas()?;
        let options = data.given.or(&data.saved);
        let Data { series, origin, run, warnings, outputs, inputs, given, .. } = data;
        if options.trials.is_some() {
            return Err(ErrorKind::Options
                .error("--trials is for tables of counts. Leave it out")
                .at(origin));
        }
        let control = control_of(&series, options.control.as_deref()).map_err(|error| error.at(&origin))?;
        let others = |one: &SeriesData| -> Vec<Parameter> {
            one.dataset.parameters().iter().filter(|own| own.name != control).cloned().collect()
        };
        let mut groups: Vec<Vec<&SeriesData>> = Vec::new();
        for one in &series {
            let is_alike = |group: &&mut Vec<&SeriesData>| {
                others(group[0]) == others(one) && group[0].dataset.observables() == one.dataset.observables()
            };
            match groups.iter_mut().find(is_alike) {
                Some(group) => group.push(one),
                None => groups.push(vec![one]),
            }
        }
        let join = |group: &Vec<&SeriesData>| {
            let parameters = others(group[0]);
            let named = |name, own: &Parameter| format!("{name} {}={}", own.name, own.value);
            let name = parameters.iter().fold(origin.clone(), named);
            let datasets: Vec<_> = group.iter().map(|one| &one.dataset).collect();
            let scan = joined(&name, &control, &datasets).map_err(|error| error.at(&origin))?;
            let warnings = gather(group.iter().map(|one| (one.dataset.name(), &one.warnings[..])));
            Ok(ScanData {
                scan: scan.with_parameters(parameters),
                reading: group[0].reading.clone(),
                chains: Vec::new(),
                warnings,
            })
        };
        let series = groups.iter().map(join).collect::<Result<_>>()?;
        Ok(Self { series, origin, options, run, warnings, outputs, inputs, given })
    }
}

/// The parameter that is `named`, or else the only one in which the series differ.
fn control_of(series: &[SeriesData], named: Option<&str>) -> Result<String> {
    let all = || series.iter().flat_map(|one| one.dataset.parameters());
    let varies = |one: &&Parameter| all().any(|other| other.name == one.name && other.value != one.value);
    let mut varying: Vec<String> = all().filter(varies).map(|own| own.name.clone()).collect();
    varying.sort();
    varying.dedup();
    let choices = varying.join(", ");
    match (named, &varying[..]) {
        (_, []) => Err(ErrorKind::Input.error(
            "no parameter differs between its series, so it is no scan. Simulate a series for each value of the \
             control parameter, or use `analyze` at a known critical point",
        )),
        (None, [only]) => Ok(only.clone()),
        (Some(name), _) if let Some(at) = names::position(&varying, name) => Ok(varying[at].clone()),
        _ => Err(ErrorKind::Options.error(format!("its series differ in {choices}. Name one with --control"))),
    }
}

/// Series have random streams of their own, so only the sizes within one are correlated.
fn joined(name: &str, control: &str, datasets: &[&Dataset]) -> Result<Scan> {
    let (mut rows, mut places, mut caveats) = (Vec::new(), Vec::new(), Vec::new());
    for (index, data) in datasets.iter().enumerate() {
        let Some(own) = data.parameters().iter().find(|own| own.name == control) else {
            return Err(
                ErrorKind::Input.error(format!("the series {} has no {control}. Leave it out", data.name()))
            );
        };
        let means = data.sizes().iter().zip(data.means());
        rows.extend(means.map(|(&size, means)| Row::new(size, own.value, means.clone())));
        places.extend((0..data.sizes().len()).map(|i| (index, i)));
        let new: Vec<_> =
            data.caveats().iter().filter(|caveat| !caveats.contains(*caveat)).cloned().collect();
        caveats.extend(new);
    }
    let observables = datasets[0].observables();
    let matrix = |places: &[(usize, usize)]| -> Vec<Vec<f64>> {
        let means =
            || places.iter().flat_map(|&(index, i)| (0..observables.len()).map(move |k| (index, (i, k))));
        let row = |(index, a): (usize, _)| {
            means()
                .map(|(other, b)| if index == other { datasets[index].covariance(a, b) } else { 0.0 })
                .collect()
        };
        means().map(row).collect()
    };
    let any = |is_kind: fn(&Uncertainty) -> bool| datasets.iter().any(|data| is_kind(data.uncertainty()));
    let noise = if any(|own| matches!(own, Uncertainty::Exact)) {
        Noise::Unknown
    } else if any(|own| matches!(own, Uncertainty::Errors(_))) {
        Noise::Errors(datasets.iter().filter_map(|data| data.errors()).flatten().collect())
    } else if !any(|own| matches!(own, Uncertainty::Full(_))) {
        Noise::Rows(places.chunks(1).map(matrix).collect())
    } else if places.len() * observables.len() <= MAX_CORRELATED {
        Noise::Full(matrix(&places))
    } else {
        let problem =
            format!("it has over {MAX_CORRELATED} correlated means. Export fewer sizes, and fit those");
        return Err(ErrorKind::Input.error(problem));
    };
    let scan = Scan::new(name, ["N", control], observables.to_vec(), rows, noise);
    Ok(scan.map_err(|cause| ErrorKind::Input.error(cause))?.with_caveats(caveats))
}
