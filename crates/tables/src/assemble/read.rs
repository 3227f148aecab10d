//! Reads the files of one command. Tables join into the same series; a JSON file of series holds its own.

use super::account::short_name;
use super::apart;
use super::derive::Formulas;
use super::joined::Joined;
use super::reshape::{Opened, Reshaping};
use super::scan;
use super::select::Selection;
use super::sizes_across::stack_sizes;
use crate::error::{Place, Result, listed};
use crate::formats::{Contents, Document, Input, Preview};
use crate::names::{Hints, position_of_name};
use crate::options::ReadOptions;
use crate::point::Size;
use crate::schema::control::candidates;
use crate::schema::paths::{self, FileSize};
use crate::skip::Skip;
use crate::summary::Summary;
use crate::table::{Caution, ScanTable, Table, Tables};

/// Reads text tables, NumPy arrays and JSON, plain or compressed and whatever their names end in, and tables in
/// memory.
pub fn read(inputs: Vec<Input>, options: &ReadOptions) -> Result<Tables> {
    let mut all = Tables::default();
    for (inputs, name) in apart::groups(inputs, options)? {
        let own = read_joined(inputs, options, name)?;
        all.series.extend(own.series);
        all.analysis = all.analysis.or(own.analysis);
    }
    Ok(all)
}

/// `apart_as` names a file that is read apart from the others.
fn read_joined(inputs: Vec<Input>, options: &ReadOptions, apart_as: Option<String>) -> Result<Tables> {
    let mut reader = Reader::new(ReadOptions { control: None, reweight: None, ..options.clone() }, false)?;
    let mut summaries = reader.read(inputs).map_err(|error| error.or_scan(reader.scan_advice.as_ref()))?;
    for Summary { cautions, .. } in &mut summaries {
        let is_in_doubt =
            |own: &Caution| ["column_guessed", "parameters_mixed", "files_differ"].contains(&own.code);
        let advice = reader
            .scan_advice
            .as_ref()
            .filter(|_| options.series_columns.is_empty() && cautions.iter().any(is_in_doubt));
        cautions.extend(advice.map(|advice| Caution::new("looks_like_scan", format!("{advice}."))));
    }
    apart::rename(&mut summaries, apart_as);
    let table = |summary: Summary| Ok(Table { size_name: reader.size_name.clone(), ..summary.into_table()? });
    let series = summaries.into_iter().map(table).collect::<Result<_>>()?;
    Ok(Tables { series, analysis: reader.analysis })
}

/// Reads all that [`read`] does, as scans through a control parameter: one for each series, with the observables and
/// sizes that the options select.
///
/// ```
/// use scalefit_tables::{Input, ReadOptions, read_scans};
///
/// let file = |name, text: &'static str| Input::stream(name, text.as_bytes());
/// let files = vec![file("L8.dat", "K U\n0.4 0.21(1)\n0.5 0.62(1)\n"), file("L16.dat", "K U\n0.45 0.55(2)\n")];
/// let scan = &read_scans(files, &ReadOptions::default())?[0].scan;
/// assert_eq!((scan.size_name(), scan.control_name(), scan.rows().len()), ("L", "K", 3));
/// # Ok::<(), scalefit_tables::Error>(())
/// ```
pub fn read_scans(inputs: Vec<Input>, options: &ReadOptions) -> Result<Vec<ScanTable>> {
    let each =
        apart::groups(inputs, options)?.into_iter().map(|(inputs, name)| join_scans(inputs, options, name));
    Ok(each.collect::<Result<Vec<_>>>()?.concat())
}

fn join_scans(inputs: Vec<Input>, options: &ReadOptions, apart_as: Option<String>) -> Result<Vec<ScanTable>> {
    let stem = inputs.first().map(|input| short_name(&Place::new(input.name())));
    let name = apart_as.clone().or(stem).unwrap_or_default();
    let mut reader = Reader::new(options.clone(), true)?;
    let (mut points, series): (Vec<_>, Vec<_>) = reader.read(inputs)?.into_iter().partition(Summary::is_scan);
    apart::rename(&mut points, apart_as);
    let size_name = reader.size_name.as_deref().unwrap_or("L");
    let axes = [size_name, reader.control_name.as_deref().unwrap_or_default()];
    let scans = points.chunks(1).map(|summary| scan::join(summary, axes, options));
    scans.chain(scan::of_series(series, &name, size_name, options)?.into_iter().map(Ok)).collect()
}

struct Reader {
    /// Those of a scan gain its control parameter.
    options: ReadOptions,
    is_scan: bool,
    formulas: Formulas,
    selection: Selection,
    analysis: Option<serde_json::Value>,
    /// What to do instead, if a scan was not asked for and plainly is there.
    scan_advice: Option<String>,
    size_name: Option<String>,
    control_name: Option<String>,
}

impl Reader {
    fn new(options: ReadOptions, is_scan: bool) -> Result<Self> {
        options.check()?;
        let (formulas, selection) = (Formulas::parse(&options.derive)?, Selection::new(&options)?);
        let (analysis, scan_advice, size_name, control_name) = Default::default();
        Ok(Self { options, is_scan, formulas, selection, analysis, scan_advice, size_name, control_name })
    }

    fn read(&mut self, mut inputs: Vec<Input>) -> Result<Vec<Summary>> {
        self.options.potential()?;
        let mut joined = Joined::default();
        // A share of a chain is not known before its end.
        if self.options.skipping().is_some_and(Skip::is_share) {
            let mut counting = Joined::default();
            self.read_each(inputs.iter_mut().map(Input::twin).collect::<Result<_>>()?, &mut counting)?;
            joined.collection.counted = counting.collection.series;
        }
        let mut summaries = self.read_each(inputs, &mut joined)?;
        if let Some(schema) = &joined.first {
            self.size_name = schema.size_name();
            self.control_name = schema.control.map(|column| schema[column].name.clone());
        }
        joined.account.note(self.selection.guess.take());
        summaries.extend(joined.finish(&self.options)?);
        if summaries.is_empty() && !self.options.conditions.is_empty() {
            return Err(self.selection.nothing_picked(&self.options));
        }
        for summary in summaries.iter_mut().filter(|_| !self.options.conditions.is_empty()) {
            summary.reading.push(("where", self.options.conditions.join(", ")));
            let is_new = |new: &_| !summary.parameters.contains(new);
            summary.parameters.extend(Vec::from_iter(self.selection.parameters().filter(is_new)));
        }
        Ok(summaries)
    }

    /// Adds the tables to `joined`, and gives the series of the inputs that hold their own.
    fn read_each(&mut self, inputs: Vec<Input>, joined: &mut Joined) -> Result<Vec<Summary>> {
        const AHEAD: usize = 32;
        let paths: Vec<String> = inputs.iter().map(|input| input.name().to_owned()).collect();
        let mut sizes = file_sizes(&paths, &self.options)?;
        for (input, size) in inputs.iter().zip(&mut sizes) {
            *size = input.own_size()?.map(FileSize::Given).or(*size);
        }
        // The first few files and the last are opened at once, to see what they hold, and the others in their turn.
        let ahead = if inputs.iter().any(Input::is_pipe) { 1 } else { AHEAD };
        let mut inputs: Vec<_> = inputs.into_iter().zip(sizes.clone()).collect();
        let mut early: Vec<_> = inputs.drain(..ahead.min(inputs.len())).collect();
        early.extend(inputs.pop_if(|_| ahead > 1));
        let early = early.into_iter().map(|file| self.open(file));
        let early: Vec<Opened> = early.collect::<Result<_>>()?;
        self.survey(&early)?;
        let mut first: Vec<Option<Opened>> =
            early.into_iter().map(|file| self.select(file)).collect::<Result<_>>()?;
        let mut reshaping = Reshaping::plan(first.iter().flatten(), &paths, &self.options);
        let last = first.split_off(ahead.min(first.len()));

        joined.formulas = self.formulas.clone();
        joined.doubt_about_paths = doubt_about_paths(&paths, &sizes, &self.options);
        let (mut first, mut last, mut inputs) = (first.into_iter(), last.into_iter(), inputs.into_iter());
        let mut summaries = Vec::new();
        loop {
            let file = match first.next() {
                Some(file) => file,
                None if let Some(file) = inputs.next() => self.select(self.open(file)?)?,
                None if let Some(file) = last.next() => file,
                None => break,
            };
            match (file, &mut reshaping) {
                (Some((Contents::Series(document), _)), _) => self.add_series(document, &mut summaries)?,
                (Some((Contents::Table(sheet), size)), None) => {
                    joined.add(sheet, size, None, &self.options)?
                }
                (Some((Contents::Table(sheet), size)), Some(plan)) => plan.add(sheet, size)?,
                (None, _) => {}
            }
        }
        reshaping.map_or(Ok(()), |plan| plan.finish(joined, &self.options)).map(|()| summaries)
    }

    fn open<'a>(&self, (input, size): (Input<'a>, Option<FileSize>)) -> Result<Opened<'a>> {
        Ok(match input.open(&self.options)? {
            Contents::Table(sheet) if size.is_none_or(|size| size == FileSize::Unknown) => {
                (Contents::Table(stack_sizes(sheet, &self.options)), size)
            }
            contents => (contents, size),
        })
    }

    /// Settles the control parameter of a scan, or sees that there is one where none is wanted.
    fn survey(&mut self, files: &[Opened]) -> Result<()> {
        /// No scan is this wide, and the look at a wider table takes long.
        const WIDEST: usize = 300;
        let previews = files.iter().filter_map(|(contents, size)| match contents {
            Contents::Table(sheet) => Some((&sheet.preview, *size)),
            Contents::Series(_) => None,
        });
        let previews: Vec<(&Preview, _)> = previews.collect();
        let Some(&(first, size)) = previews.first() else { return Ok(()) };
        if !self.is_scan {
            let plain = ReadOptions { series_columns: Vec::new(), ..self.options.clone() };
            let found =
                (first.width() <= WIDEST).then(|| candidates(&previews, &plain)).filter(|own| own.is_scanned);
            if let Some([name]) = found.as_ref().map(|found| &found.names[..]) {
                self.scan_advice = Some(format!(
                    "This looks like a scan in {name}: `scalefit critical` finds its critical point, and --where \
                     {name}=VALUE picks one value"
                ));
            }
            return Ok(());
        }
        let names = first.names.as_deref().unwrap_or_default();
        let is_sized =
            names.iter().any(|name| Hints::of(name).size) || matches!(size, Some(FileSize::Given(_)));
        let remarked =
            first.remarks.iter().find(|(name, _)| name != "n" && Hints::of(name).size && !is_sized);
        let is_in_path = matches!(size, Some(FileSize::Labelled(_)));
        if self.options.size_column.is_none() && !is_in_path {
            self.options.size_column = remarked.map(|(name, _)| name.clone());
        }
        // An export has the control parameter in the names of its series.
        let is_export = names.first().is_some_and(|name| name == "series") && first.rows[0][0].is_err();
        match &self.options.control {
            Some(name) if is_export && position_of_name(names, name).is_none() => self.options.control = None,
            Some(_) => {}
            None => match &candidates(&previews, &self.options).names[..] {
                [name] => self.options.control = Some(name.clone()),
                [] if is_export => {}
                names => return Err(scan::no_control(&first.file, names)),
            },
        }
        Ok(())
    }

    fn select<'a>(&mut self, (contents, size): Opened<'a>) -> Result<Option<Opened<'a>>> {
        let Contents::Table(sheet) = contents else { return Ok(Some((contents, size))) };
        Ok(self.selection.apply(sheet, &self.options)?.map(|sheet| (Contents::Table(sheet), size)))
    }

    fn add_series(&mut self, mut document: Document, summaries: &mut Vec<Summary>) -> Result<()> {
        let (name, file) = (short_name(&document.file), format!("{}: {}", document.file, document.format));
        if self.options.trials.is_some() {
            return Err(document.file.error("it holds means, not counts", "Leave out --trials"));
        }
        self.analysis = self.analysis.take().or(document.analysis.take());
        for summary in document.summaries(&self.options) {
            let mut summary = summary?;
            summary.parameters.clone_from(&summary.description.0);
            summary.conclude(
                &name,
                vec![("file", file.clone()), ("observables", summary.observables.join(", "))],
            );
            if self.selection.admits(&summary.parameters, &summary.place)? {
                self.formulas.apply_to(&mut summary, &self.options)?;
                summaries.push(summary);
            }
        }
        Ok(())
    }
}

fn doubt_about_paths(paths: &[String], sizes: &[Option<FileSize>], options: &ReadOptions) -> Option<Caution> {
    let [first, second] = paths::differing_pair(paths, sizes, &Vec::from_iter(options.keys()))?;
    let message = format!(
        "{first} and {second} are joined, though their names show different parameters. If they are not from the same \
         system, analyse the files of each apart."
    );
    Some(Caution::new("files_differ", message))
}

fn file_sizes(paths: &[String], options: &ReadOptions) -> Result<Vec<Option<FileSize>>> {
    let Some(given) = &options.file_sizes else {
        let sizes = paths::from_paths(paths);
        return Ok((0..paths.len()).map(|index| Some(sizes.as_ref()?[index])).collect());
    };
    let sizes: Vec<_> = given.iter().map(|&size| Size::new(size).map(FileSize::Given)).collect();
    if sizes.len() != paths.len() || sizes.contains(&None) {
        let cause = format!("the sizes {} do not fit the {} files", listed(given), paths.len());
        return Err(Place::new("--file-sizes")
            .error(cause, "Give one positive size for each file, in the same order"));
    }
    Ok(sizes)
}
