//! Reads the files of one command. Tables join into the same series; each JSON file holds its own.

use std::collections::BTreeSet;
use std::path::Path;

use crate::collect::{Collection, SeriesRows};
use crate::error::{Place, Result, listed};
use crate::file_sizes::{self, FileSize};
use crate::formula::Formulas;
use crate::input::{Contents, Input};
use crate::layout::{Layout, SizeSource};
use crate::options::ReadOptions;
use crate::rows::{Preview, Rows};
use crate::samples::Skip;
use crate::size::Size;
use crate::summary::{Noise, Summary};
use crate::table::{Caution, Table, Tables};
use crate::{json, means, samples};

/// Reads text tables, .npy arrays and JSON, whatever their names end in, and tables in memory.
pub fn read(mut inputs: Vec<Input>, options: &ReadOptions) -> Result<Tables> {
    let mut joined = Joined { formulas: Formulas::parse(&options.derive)?, ..Joined::default() };
    refuse_repeats(&inputs)?;
    // A share of a chain is not known before its end.
    if options.skipping().is_some_and(Skip::is_share) {
        let mut counting = Joined { formulas: joined.formulas.clone(), ..Joined::default() };
        read_each(inputs.iter_mut().map(Input::twin).collect::<Result<_>>()?, &mut counting, options)?;
        joined.collection.counted = counting.collection.series;
    }
    let mut tables = read_each(inputs, &mut joined, options)?;
    tables.series.extend(joined.finish(options)?);
    Ok(tables)
}

/// Adds the tables to `joined`, and gives the series of the inputs that hold their own.
fn read_each(inputs: Vec<Input>, joined: &mut Joined, options: &ReadOptions) -> Result<Tables> {
    let paths: Vec<String> = inputs.iter().map(|input| input.name().to_owned()).collect();
    let mut file_sizes = file_sizes(&paths, options)?;
    for (input, size) in inputs.iter().zip(&mut file_sizes) {
        *size = input.own_size()?.map(FileSize::Given).or(*size);
    }
    let mut tables = Tables::default();
    if let Some([first, second]) = file_sizes::differing_pair(&paths, &file_sizes) {
        let message = format!(
            "{first} and {second} are joined, though their names show different parameters. If they are not \
             from the same system, analyse the files of each apart."
        );
        joined.doubt_about_paths = Some(Caution::new("files_differ", message));
    }
    for (input, file_size) in inputs.into_iter().zip(file_sizes) {
        match input.open(options)? {
            Contents::Text(preview, mut rows) => joined.add(&preview, &mut rows, file_size, options)?,
            Contents::Array(preview, mut rows) => joined.add(&preview, &mut rows, file_size, options)?,
            Contents::Memory(preview, mut rows) => joined.add(&preview, &mut rows, file_size, options)?,
            Contents::Json(file, text) => {
                let (summaries, analysis) = json::read(&text, &file)?;
                tables.analysis = tables.analysis.or(analysis);
                for summary in summaries {
                    let reading = vec![
                        ("file", format!("{file}: JSON")),
                        ("observables", summary.observables.join(", ")),
                    ];
                    tables.series.push(summary.into_table(&short_name(&file), reading)?);
                }
            }
        }
    }
    for table in &mut tables.series {
        joined.formulas.apply_to(table, options)?;
    }
    Ok(tables)
}

fn refuse_repeats(inputs: &[Input]) -> Result<()> {
    let mut seen = BTreeSet::new();
    match inputs.iter().find(|input| input.identity().is_some_and(|identity| !seen.insert(identity))) {
        Some(input) => Err(Place::new(input.name()).error("the file is given twice", "Give each file once")),
        None => Ok(()),
    }
}

fn file_sizes(paths: &[String], options: &ReadOptions) -> Result<Vec<Option<FileSize>>> {
    let sizes = match &options.file_sizes {
        Some(given) => {
            let sizes: Option<Vec<_>> =
                given.iter().map(|&size| Size::new(size).map(FileSize::Given)).collect();
            Some(sizes.filter(|sizes| sizes.len() == paths.len()).ok_or_else(|| {
                Place::new("--file-sizes").error(
                    format!("the sizes {} do not fit the {} files", listed(given), paths.len()),
                    "Give one positive size for each file, in the same order",
                )
            })?)
        }
        None => file_sizes::from_paths(paths),
    };
    Ok((0..paths.len()).map(|index| sizes.as_ref().map(|sizes: &Vec<_>| sizes[index])).collect())
}

fn short_name(file: &Place) -> String {
    let path = file.to_string();
    Path::new(&path).file_stem().map_or(path.clone(), |stem| stem.to_string_lossy().into_owned())
}

/// The tables read so far.
#[derive(Default)]
struct Joined {
    formulas: Formulas,
    collection: Collection,
    /// Settles the observables for the files after it.
    first: Option<Layout>,
    groups: Vec<Group>,
    cautions: Vec<Caution>,
    doubt_about_paths: Option<Caution>,
}

/// Files that were understood alike.
struct Group {
    files: Vec<Place>,
    /// `32 for L32.dat`, where the size is not in a column.
    sizes: Vec<String>,
    format: String,
    columns: Vec<(&'static str, String)>,
}

impl Joined {
    fn add(
        &mut self,
        preview: &Preview,
        rows: &mut impl Rows,
        size: Option<FileSize>,
        options: &ReadOptions,
    ) -> Result<()> {
        let wanted = options.observables.clone().or(self.first.as_ref().map(Layout::observable_names));
        let layout = Layout::new(preview, size, wanted.as_deref(), &self.formulas, options)?;
        if let Some(first) = self.first.as_ref().filter(|first| first.holds_means() != layout.holds_means()) {
            let (with, without) = if first.holds_means() { (first, &layout) } else { (&layout, first) };
            return Err(without.file.error(
                format!("this table has no errors, but {} has", with.file),
                "Give either means with errors or raw samples in all files",
            ));
        }

        self.collection.read(rows, &layout, options)?;
        self.record(preview, &layout);
        self.first.get_or_insert(layout);
        Ok(())
    }

    fn record(&mut self, preview: &Preview, layout: &Layout) {
        let (format, columns) = (preview.format.join("; "), layout.describe());
        let alike = self.groups.iter().position(|group| group.format == format && group.columns == columns);
        let index = alike.unwrap_or_else(|| {
            self.groups.push(Group { files: Vec::new(), sizes: Vec::new(), format, columns });
            self.groups.len() - 1
        });
        self.groups[index].files.push(layout.file.clone());
        if let SizeSource::File(size) = layout.size {
            self.groups[index].sizes.push(format!("{size} for {}", short_name(&layout.file)));
        }
        for caution in &layout.cautions {
            if !self.cautions.contains(caution) {
                self.cautions.push(caution.clone());
            }
        }
    }

    fn finish(self, options: &ReadOptions) -> Result<Vec<Table>> {
        let Some(first) = self.first else { return Ok(Vec::new()) };
        let (place, name) = match self.groups.iter().map(|group| group.files.len()).sum() {
            1 => (first.file.clone(), short_name(&first.file)),
            files => {
                let others = format!("and {} more", files - 1_usize);
                (
                    Place::new(format!("{} {others}", first.file)),
                    format!("{} {others}", short_name(&first.file)),
                )
            }
        };
        let reading: Vec<_> =
            self.groups.into_iter().flat_map(Group::describe).chain(self.formulas.describe()).collect();
        // Rows that a column parts into series are not mixed, whatever their files are called.
        let doubt_about_paths = self.doubt_about_paths.filter(|_| self.collection.series.len() == 1);
        let doubts = doubt_about_paths.into_iter().chain(self.collection.doubt_about_names());
        let cautions: Vec<_> = self.cautions.into_iter().chain(doubts).collect();
        let table = |series: SeriesRows| {
            let mut summary = Summary::new(series.name, place.clone(), first.observable_names());
            summary.cautions.clone_from(&cautions);
            if first.holds_means() {
                options.refuse_skip(&place)?;
                means::summarise(series.means, &mut summary)?;
            } else {
                samples::summarise(series.samples, &mut summary, &first, options)?;
            }
            if first.is_unnamed && matches!(summary.noise, Noise::Exact) {
                return Err(first.needs_names());
            }
            let mut table = summary.into_table(&name, reading.clone())?;
            table.reading.extend(
                options
                    .skipping()
                    .map(|skip| ("skipped", format!("{skip} of each chain's samples, from its start"))),
            );
            if let Some(plan) = first.plan.as_ref().filter(|_| table.chains.is_empty()) {
                plan.apply(&mut table, &Vec::from_iter(0..plan.columns.len()))?;
            }
            Ok(table)
        };
        self.collection.series.into_iter().map(table).collect()
    }
}

impl Group {
    fn describe(self) -> Vec<(&'static str, String)> {
        let label = if self.files.len() == 1 { "file" } else { "files" };
        let mut lines = vec![(label, format!("{}: {}", listed(&self.files), self.format))];
        if !self.sizes.is_empty() {
            lines.push(("size", format!("one for each file: {}", listed(&self.sizes))));
        }
        lines.extend(self.columns);
        lines
    }
}
