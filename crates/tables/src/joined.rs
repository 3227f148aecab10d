//! The tables of one command, joined by the names of their columns, and the account of how they were read.

use std::collections::BTreeMap;
use std::path::Path;

use crate::collect::{Collection, SeriesRows};
use crate::error::{Place, Result, listed};
use crate::file_sizes::FileSize;
use crate::formula::Formulas;
use crate::layout::{Layout, SizeSource};
use crate::options::ReadOptions;
use crate::reshape::Reshaped;
use crate::rows::{Preview, Rows};
use crate::summary::{Noise, Summary};
use crate::table::{Caution, Table};
use crate::{means, runs, samples};

/// A file's name without its folder and its endings.
pub(crate) fn short_name(file: &Place) -> String {
    let path = file.to_string();
    Path::new(path.trim_end_matches(".gz"))
        .file_stem()
        .map_or(path.clone(), |stem| stem.to_string_lossy().into_owned())
}

/// The tables read so far.
#[derive(Default)]
pub(crate) struct Joined {
    pub formulas: Formulas,
    pub collection: Collection,
    /// Settles the observables for the files after it.
    first: Option<Layout>,
    groups: Vec<Group>,
    cautions: Vec<Caution>,
    pub doubt_about_paths: Option<Caution>,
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
    pub fn new(formulas: Formulas) -> Self {
        Self { formulas, ..Self::default() }
    }

    pub fn add(
        &mut self,
        preview: &Preview,
        rows: &mut impl Rows,
        size: Option<FileSize>,
        options: &ReadOptions,
    ) -> Result<()> {
        let layout = self.read(preview, rows, size, options)?;
        self.record(preview, layout, None);
        Ok(())
    }

    pub fn add_reshaped(&mut self, mut table: Reshaped, options: &ReadOptions) -> Result<()> {
        let size_column = table.preview.names.as_ref().and_then(|names| names.first().cloned());
        let layout = self.read(
            &table.preview,
            &mut table.rows,
            None,
            &ReadOptions { size_column, ..options.clone() },
        )?;
        self.note(table.cautions);
        self.record(&table.preview, layout, Some(table.files));
        Ok(())
    }

    fn read(
        &mut self,
        preview: &Preview,
        rows: &mut impl Rows,
        size: Option<FileSize>,
        options: &ReadOptions,
    ) -> Result<Layout> {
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
        self.note(layout.cautions.iter().cloned().chain(rows.cautions()));
        Ok(layout)
    }

    fn note(&mut self, cautions: impl IntoIterator<Item = Caution>) {
        for caution in cautions {
            if !self.cautions.contains(&caution) {
                self.cautions.push(caution);
            }
        }
    }

    /// `sources` are the files that the table was pieced together from, if it was.
    fn record(&mut self, preview: &Preview, layout: Layout, sources: Option<Vec<Place>>) {
        let (format, columns) = (preview.format.join("; "), layout.describe(sources.is_none()));
        let alike = self.groups.iter().position(|group| group.format == format && group.columns == columns);
        let index = alike.unwrap_or_else(|| {
            self.groups.push(Group { files: Vec::new(), sizes: Vec::new(), format, columns });
            self.groups.len() - 1
        });
        self.groups[index].files.extend(sources.unwrap_or_else(|| vec![layout.file.clone()]));
        if let SizeSource::File(size) = layout.size {
            self.groups[index].sizes.push(format!("{size} for {}", short_name(&layout.file)));
        }
        self.first.get_or_insert(layout);
    }

    pub fn finish(mut self, options: &ReadOptions) -> Result<Vec<Table>> {
        let Some(first) = self.first else { return Ok(Vec::new()) };
        let others = match self.groups.iter().map(|group| group.files.len()).sum() {
            1_usize => String::new(),
            files => format!(" and {} more", files - 1),
        };
        let file = &self.groups[0].files[0];
        // The parts of one thing in memory, as `samples[8]` and `samples[16]`, go by its name.
        let whole = |file: &Place| {
            file.to_string().strip_suffix(']')?.split_once('[').map(|(whole, _)| whole.to_owned())
        };
        let is_alike = |name: &String| {
            self.groups.iter().flat_map(|group| &group.files).all(|file| whole(file).as_ref() == Some(name))
        };
        let name = whole(file).filter(is_alike).unwrap_or_else(|| short_name(file) + &others);
        let place = Place::new(format!("{file}{others}"));
        let reading: Vec<_> =
            self.groups.into_iter().flat_map(Group::describe).chain(self.formulas.describe()).collect();
        // Rows that a column parts into series are not mixed, whatever their files are called.
        let doubt_about_paths = self.doubt_about_paths.filter(|_| self.collection.series.len() == 1);
        let doubts = doubt_about_paths.into_iter().chain(self.collection.doubt_about_names());
        let passed_over = self.collection.passed_over.take();
        let doubts = doubts.chain(passed_over.as_ref().map(Caution::outside_selection));
        let cautions: Vec<_> = few_of_each_kind(self.cautions).chain(doubts).collect();
        let table = |series: SeriesRows| {
            let mut summary = Summary::new(series.name, place.clone(), first.observable_names());
            summary.cautions.extend(cautions.iter().cloned().chain(series.settings.cautions()));
            if first.holds_means() {
                options.refuse_skip(&place)?;
                let rows = runs::pool(series.means, options.pool, &mut summary)?;
                means::summarise(rows, &mut summary)?;
            } else {
                let is_unclear = first.is_unnamed && !others.is_empty();
                samples::summarise(series.samples, &mut summary, &first, options)
                    .map_err(|error| if is_unclear { error.or_else(first.how_to_name()) } else { error })?;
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
                plan.apply(&mut table, &Vec::from_iter(0..plan.columns.len()), options)?;
            }
            Ok(table)
        };
        let tables: Vec<Table> = self.collection.into_series().map(table).collect::<Result<_>>()?;
        if tables.is_empty() {
            let cure =
                "Give a row with every observable for each size or sample, or choose fewer --observables";
            return Err(passed_over.unwrap_or_else(|| place.error("there is no whole row", cure)));
        }
        Ok(tables)
    }
}

/// A hundred logs that all end in a footer need not give a hundred warnings.
fn few_of_each_kind(mut cautions: Vec<Caution>) -> impl Iterator<Item = Caution> {
    const MOST: usize = 5;
    let mut seen = BTreeMap::<&str, usize>::new();
    let is_surplus = |caution: &mut Caution| {
        let count = seen.entry(caution.code).or_default();
        *count += usize::from(caution.code.starts_with("line"));
        *count > MOST
    };
    let surplus: Vec<Caution> = cautions.extract_if(.., is_surplus).collect();
    let places = listed(surplus.iter().map(|caution| caution.message.split(':').next().unwrap_or_default()));
    let summary =
        surplus.first().map(|first| Caution::new(first.code, format!("The like goes for {places}.")));
    cautions.into_iter().chain(summary)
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
