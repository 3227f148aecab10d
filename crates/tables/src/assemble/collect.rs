//! Gathers the rows of one or more files by series and size, in memory that does not grow with their number.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::key::SeriesKey;
use super::row::{MeanRow, Row};
use super::stream::{SampleReader, SampleRows};
use crate::error::{Result, excerpt};
use crate::formats::Rows;
use crate::limits::{MAX_POOLED_ROWS, MAX_SERIES, MAX_SIZES};
use crate::options::ReadOptions;
use crate::point::Size;
use crate::schema::{Role, Schema};
use crate::skip::Skip;
use crate::table::{Caution, PassedOver};

/// The rows of every series, in the order in which the series first appear.
#[derive(Default)]
pub(super) struct Collection {
    pub series: Vec<SeriesRows>,
    /// The same series from an earlier reading, which counted their chains' samples.
    pub counted: Vec<SeriesRows>,
    pub passed_over: PassedOver,
    faulty_sizes: BTreeSet<Size>,
    files: usize,
    sampled_sizes: usize,
    pooled_rows: usize,
}

pub(super) struct SeriesRows {
    pub key: SeriesKey,
    /// Filled if the table has errors: the rows of each size.
    pub means: BTreeMap<Size, Vec<MeanRow>>,
    /// Filled if it has none.
    pub samples: BTreeMap<Size, SampleRows>,
}

impl Collection {
    pub fn read(&mut self, rows: &mut dyn Rows, schema: &Schema, options: &ReadOptions) -> Result<()> {
        let [keys, blanks] = [Role::Series, Role::Blank].map(|role| Vec::from_iter(schema.with_role(role)));
        let covariance_columns: Rc<[_]> = schema.covariances().collect();
        let (holds_means, mut reader) = (schema.holds_means(), SampleReader::new(self.files, schema));
        self.files += 1;
        rows.need(&schema.observables);
        while rows.advance()? {
            let row = Row { cells: rows, schema };
            let mut add = || {
                row.check_blank(&blanks)?;
                let (size, series) = (row.size()?, self.series_of(row.series_key(&keys), &row)?);
                match holds_means {
                    true => self.add_means(series, size, row.means(&covariance_columns)?, &row),
                    false => reader.add(&row, size, self.samples_at(series, size, &row, options)?),
                }
            };
            if let Err(fault) = add() {
                let size = row.given_size();
                let is_selected = |size| options.selects(Size::new(size).map_or(size, Size::value));
                self.passed_over.unless::<()>(|| size.is_none_or(is_selected), Err(fault))?;
                self.faulty_sizes.extend(size.and_then(Size::new));
            }
        }
        Ok(())
    }

    /// Keeps the series that have rows. The mean of the sound samples of a faulty size would be biased, and goes.
    pub fn drop_faulty(&mut self) {
        self.series.retain_mut(|series| {
            series.samples.retain(|size, _| !self.faulty_sizes.contains(size));
            series.means.len() + series.samples.len() > 0
        });
    }

    /// A slip in a series' name splits the series in two.
    pub fn doubt_about_names(&self) -> Option<Caution> {
        let names: Vec<String> = self.series.iter().map(|series| series.key.name()).collect();
        let plain = |name: &str| name.trim_end_matches(['.', ',', ';']).replace(' ', "").to_lowercase();
        names.iter().enumerate().find_map(|(index, second)| {
            let first = names[..index].iter().find(|first| plain(first) == plain(second))?;
            Some(Caution::guess(format!(
                "`{first}` and `{second}` are taken as two series. If they are one, spell them alike."
            )))
        })
    }

    #[inline]
    fn series_of(&mut self, key: SeriesKey, row: &Row) -> Result<usize> {
        if let Some(index) = self.series.iter().position(|series| series.key == key) {
            return Ok(index);
        }
        if self.series.len() == MAX_SERIES {
            return Err(row.cells.place().error(
                format!("`{}` is one more series than the limit of {MAX_SERIES}", excerpt(&key.name())),
                "Check that the series column holds a parameter, or split the file",
            ));
        }
        self.series.push(SeriesRows { key, means: BTreeMap::new(), samples: BTreeMap::new() });
        Ok(self.series.len() - 1)
    }

    fn add_means(&mut self, series: usize, size: Size, means: MeanRow, row: &Row) -> Result<()> {
        let sizes = &mut self.series[series].means;
        if !sizes.contains_key(&size) {
            check_room(sizes.len(), row)?;
        } else if self.pooled_rows == MAX_POOLED_ROWS {
            let cause = format!("more rows of means repeat a size than the limit of {MAX_POOLED_ROWS}");
            return Err(means.place.error(cause, "Give the raw samples, or fewer runs"));
        } else {
            self.pooled_rows += 1;
        }
        sizes.entry(size).or_default().push(means);
        Ok(())
    }

    #[inline]
    fn samples_at(
        &mut self,
        series: usize,
        size: Size,
        row: &Row,
        options: &ReadOptions,
    ) -> Result<&mut SampleRows> {
        let sizes = self.series[series].samples.len();
        let new = match self.series[series].samples.entry(size) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(new) => check_room(sizes, row).map(|()| new)?,
        };
        let counted = self.counted.get_mut(series).and_then(|series| series.samples.remove(&size));
        let lengths = counted.as_ref().map(|rows| &rows.sorter.census().skipped[..]);
        let burn_in = options.skip.unwrap_or(Skip::samples(0)).burn_in(lengths);
        self.sampled_sizes += 1;
        Ok(new.insert(SampleRows::new(row.cells.place(), burn_in, self.sampled_sizes - 1)))
    }
}

fn check_room(sizes: usize, row: &Row) -> Result<()> {
    if sizes < MAX_SIZES {
        return Ok(());
    }
    Err(row.cells.place().error(
        format!("this is one more size than the limit of {MAX_SIZES}"),
        "Name the right column with --size-column. If the file holds the samples of one size, give the files of all \
         sizes together, and their sizes in their names or with --file-sizes",
    ))
}
