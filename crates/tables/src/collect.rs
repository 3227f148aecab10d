//! Gathers the rows of one or more files by series and size, in memory that does not grow with their number.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::rc::Rc;

use crate::error::{Place, Result, excerpt};
use crate::layout::{Layout, Role};
use crate::limits::{MAX_SERIES, MAX_SIZES};
use crate::options::ReadOptions;
use crate::row::{MeanRow, Row};
use crate::rows::Rows;
use crate::samples::{SampleReader, SampleRows};
use crate::size::{Size, repeated_size};
use crate::table::Caution;

/// The rows of every series, in the order in which the series first appear.
#[derive(Default)]
pub(crate) struct Collection {
    pub series: Vec<SeriesRows>,
    /// The same series from an earlier reading, which counted their chains' samples.
    pub counted: Vec<SeriesRows>,
    files: usize,
}

pub(crate) struct SeriesRows {
    /// Empty unless columns name the series.
    pub name: String,
    /// Filled if the table has errors.
    pub means: BTreeMap<Size, MeanRow>,
    /// Filled if it has none.
    pub samples: BTreeMap<Size, SampleRows>,
    counted: BTreeMap<Size, SampleRows>,
}

impl Collection {
    pub fn read(&mut self, rows: &mut impl Rows, layout: &Layout, options: &ReadOptions) -> Result<()> {
        let series_columns: Vec<usize> = layout.columns_with(Role::Series).collect();
        let blank_columns: Vec<usize> = layout.columns_with(Role::Blank).collect();
        let covariance_columns: Rc<[_]> = layout.covariances().collect();
        let holds_means = layout.holds_means();
        let (mut name, mut samples) = (String::new(), SampleReader::new(self.files));
        self.files += 1;
        while rows.advance()? {
            let row = Row { cells: &*rows, layout };
            row.check_blank(&blank_columns)?;
            row.write_series_name(&series_columns, &mut name);
            let size = row.size()?;
            let series = self.series_named(&name, &row)?;
            if holds_means {
                series.add_means(size, row.means(&covariance_columns)?)?;
            } else {
                samples.add(&row, size, series.samples_at(size, &*rows, options)?)?;
            }
        }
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

    fn series_named(&mut self, name: &str, row: &Row<impl Rows>) -> Result<&mut SeriesRows> {
        let index = self.series.iter().position(|series| series.name == name).unwrap_or(self.series.len());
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
                counted: self
                    .counted
                    .get_mut(index)
                    .map(|series| std::mem::take(&mut series.samples))
                    .unwrap_or_default(),
            });
        }
        Ok(&mut self.series[index])
    }
}

impl SeriesRows {
    fn add_means(&mut self, size: Size, row: MeanRow) -> Result<()> {
        if let Some(earlier) = self.means.get(&size) {
            return Err(repeated_size(size, &earlier.place, &row.place));
        }
        check_room(self.means.len(), || row.place.clone())?;
        self.means.insert(size, row);
        Ok(())
    }

    fn samples_at(&mut self, size: Size, rows: &impl Rows, options: &ReadOptions) -> Result<&mut SampleRows> {
        let sizes = self.samples.len();
        match self.samples.entry(size) {
            Entry::Occupied(known) => Ok(known.into_mut()),
            Entry::Vacant(new) => {
                check_room(sizes, || rows.place())?;
                Ok(new.insert(SampleRows::starting_at(rows.place(), options, self.counted.remove(&size))))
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
