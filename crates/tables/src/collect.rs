//! Gathers the rows of one or more files by series and size, in memory that does not grow with their number.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use crate::error::{Error, Place, Result, excerpt};
use crate::layout::{Layout, Role, SizeSource};
use crate::limits::{MAX_POOLED_ROWS, MAX_SERIES, MAX_SIZES};
use crate::options::ReadOptions;
use crate::row::{MeanRow, Row};
use crate::rows::{Rows, size_in};
use crate::samples::{SampleReader, SampleRows};
use crate::settings::{Latest, Settings};
use crate::size::Size;
use crate::table::Caution;

/// The rows of every series, in the order in which the series first appear.
#[derive(Default)]
pub(crate) struct Collection {
    pub series: Vec<SeriesRows>,
    /// The same series from an earlier reading, which counted their chains' samples.
    pub counted: Vec<SeriesRows>,
    /// The first fault at a size that is not selected.
    pub passed_over: Option<Error>,
    faulty_sizes: BTreeSet<Size>,
    files: usize,
    sampled_sizes: usize,
    pooled_rows: usize,
}

pub(crate) struct SeriesRows {
    /// Empty unless columns name the series.
    pub name: String,
    /// Filled if the table has errors: the rows of each size.
    pub means: BTreeMap<Size, Vec<MeanRow>>,
    /// Filled if it has none.
    pub samples: BTreeMap<Size, SampleRows>,
    pub settings: Settings,
    counted: BTreeMap<Size, SampleRows>,
}

impl Collection {
    pub fn read(&mut self, rows: &mut impl Rows, layout: &Layout, options: &ReadOptions) -> Result<()> {
        let series_columns: Vec<usize> = layout.columns_with(Role::Series).collect();
        let blank_columns: Vec<usize> = layout.columns_with(Role::Blank).collect();
        let covariance_columns: Rc<[_]> = layout.covariances().collect();
        let holds_means = layout.holds_means();
        let (mut name, mut samples, mut latest) =
            (String::new(), SampleReader::new(self.files), Latest::default());
        self.files += 1;
        rows.need(&layout.observables);
        while rows.advance()? {
            let row = Row { cells: &*rows, layout };
            let mut add = || {
                row.check_blank(&blank_columns)?;
                row.write_series_name(&series_columns, &mut name);
                let (size, index) = (row.size()?, self.series_named(&name, &row)?);
                if holds_means {
                    return self.add_means(index, size, row.means(&covariance_columns)?);
                }
                let series = &mut self.series[index];
                if !layout.settings.is_empty() {
                    series.settings.watch(row.cells, layout, index, size, &mut latest);
                }
                samples.add(&row, size, series.samples_at(size, row.cells, &mut self.sampled_sizes, options)?)
            };
            add().or_else(|fault| self.pass_over(fault, &row, options))?;
        }
        Ok(())
    }

    #[cold]
    fn pass_over(&mut self, fault: Error, row: &Row<impl Rows>, options: &ReadOptions) -> Result<()> {
        let size = match row.layout.size {
            SizeSource::Column(column) => size_in(row.cells.number(column)),
            SizeSource::File(size) => Some(size.value()),
        };
        if size.is_none_or(|size| options.selects(Size::new(size).map_or(size, Size::value))) {
            return Err(fault);
        }
        self.faulty_sizes.extend(size.and_then(Size::new));
        self.passed_over.get_or_insert(fault);
        Ok(())
    }

    /// The series that have rows. The mean of the sound samples of a faulty size would be biased, and is not given.
    pub fn into_series(self) -> impl Iterator<Item = SeriesRows> {
        self.series.into_iter().filter_map(move |mut series| {
            series.samples.retain(|size, _| !self.faulty_sizes.contains(size));
            (series.means.len() + series.samples.len() > 0).then_some(series)
        })
    }

    fn add_means(&mut self, series: usize, size: Size, row: MeanRow) -> Result<()> {
        let means = &mut self.series[series].means;
        if !means.contains_key(&size) {
            check_room(means.len(), || row.place.clone())?;
        } else if self.pooled_rows == MAX_POOLED_ROWS {
            let cause = format!("more rows of means repeat a size than the limit of {MAX_POOLED_ROWS}");
            return Err(row.place.error(cause, "Give the raw samples, or fewer runs"));
        } else {
            self.pooled_rows += 1;
        }
        means.entry(size).or_default().push(row);
        Ok(())
    }

    /// A slip in a series' name splits the series in two.
    pub fn doubt_about_names(&self) -> Option<Caution> {
        let plain = |series: &SeriesRows| {
            series.name.trim_end_matches(['.', ',', ';']).replace(' ', "").to_lowercase()
        };
        let (first, second) = self.series.iter().enumerate().find_map(|(index, series)| {
            Some((self.series[..index].iter().find(|earlier| plain(earlier) == plain(series))?, series))
        })?;
        let message = format!(
            "`{}` and `{}` are taken as two series. If they are one, spell them alike.",
            first.name, second.name
        );
        Some(Caution::new("column_guessed", message))
    }

    fn series_named(&mut self, name: &str, row: &Row<impl Rows>) -> Result<usize> {
        // Some C libraries take as long to compare two unallocated strings as the rest of a row takes.
        let is_named =
            |series: &SeriesRows| if name.is_empty() { series.name.is_empty() } else { series.name == name };
        let index = self.series.iter().position(is_named).unwrap_or(self.series.len());
        if index == MAX_SERIES {
            return Err(row.cells.place().error(
                format!("`{}` is one more series than the limit of {MAX_SERIES}", excerpt(name)),
                "Check that the series column holds a parameter, or split the file",
            ));
        }
        if index == self.series.len() {
            self.series.push(SeriesRows {
                name: name.into(),
                means: BTreeMap::new(),
                samples: BTreeMap::new(),
                settings: Settings::default(),
                counted: self
                    .counted
                    .get_mut(index)
                    .map(|series| std::mem::take(&mut series.samples))
                    .unwrap_or_default(),
            });
        }
        Ok(index)
    }
}

impl SeriesRows {
    /// `begun` counts the sizes of all series.
    fn samples_at(
        &mut self,
        size: Size,
        rows: &impl Rows,
        begun: &mut usize,
        options: &ReadOptions,
    ) -> Result<&mut SampleRows> {
        let sizes = self.samples.len();
        match self.samples.entry(size) {
            Entry::Occupied(known) => Ok(known.into_mut()),
            Entry::Vacant(new) => {
                check_room(sizes, || rows.place())?;
                *begun += 1;
                Ok(new.insert(SampleRows::starting_at(
                    rows.place(),
                    *begun - 1,
                    options,
                    self.counted.remove(&size),
                )))
            }
        }
    }
}

fn check_room(sizes: usize, place: impl Fn() -> Place) -> Result<()> {
    if sizes < MAX_SIZES {
        return Ok(());
    }
    Err(place().error(
        format!("this is one more size than the limit of {MAX_SIZES}"),
        "Name the right column with --size-column. If the file holds the samples of one size, give the files of all \
         sizes together, and their sizes in their names or with --file-sizes",
    ))
}
