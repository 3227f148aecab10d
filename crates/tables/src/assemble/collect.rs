//! Gathers the rows of one or more files by series and size, in memory that does not grow with their number.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::key::SeriesKey;
use super::row::{MeanRow, Row};
use super::stream::{SampleReader, SampleRows};
use crate::error::{Result, excerpt};
use crate::formats::Rows;
use crate::limits::{MAX_POINTS, MAX_POOLED_ROWS, MAX_SERIES, MAX_SIZES};
use crate::options::ReadOptions;
use crate::point::{Point, Size};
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
    sampled_points: usize,
    pooled_rows: usize,
    held_bytes: u64,
}

pub(super) struct SeriesRows {
    pub key: SeriesKey,
    /// Filled if the table has errors: the rows of each size.
    pub means: BTreeMap<Point, Vec<MeanRow>>,
    /// Filled if it has none.
    pub samples: BTreeMap<Point, SampleRows>,
}

impl Collection {
    pub fn read(&mut self, rows: &mut dyn Rows, schema: &Schema, options: &ReadOptions) -> Result<()> {
        let [keys, blanks] = [Role::Series, Role::Blank].map(|role| Vec::from_iter(schema.with_role(role)));
        let covariance_columns: Rc<[_]> = schema.covariances().collect();
        let (holds_means, mut reader) =
            (schema.holds_means(), SampleReader::new(self.files, schema, options));
        reader.held_bytes = self.held_bytes;
        self.files += 1;
        rows.need(&schema.observables);
        while rows.advance()? {
            let row = Row { cells: rows, schema };
            let mut add = || {
                row.check_blank(&blanks)?;
                let (point, series) = (row.point()?, self.series_of(row.series_key(&keys), &row)?);
                match holds_means {
                    true => self.add_means(series, point, row.means(&covariance_columns)?, &row),
                    false => reader.add(&row, point, self.samples_at(series, point, &row, options)?),
                }
            };
            if let Err(fault) = add() {
                let size = row.given_size();
                let is_selected = |size| options.selects(Size::new(size).map_or(size, Size::value));
                self.passed_over.unless::<()>(|| size.is_none_or(is_selected), Err(fault))?;
                self.faulty_sizes.extend(size.and_then(Size::new));
            }
        }
        self.held_bytes = reader.held_bytes;
        Ok(())
    }

    /// Keeps the series that have rows. The mean of the sound samples of a faulty size would be biased, and goes.
    pub fn drop_faulty(&mut self) {
        self.series.retain_mut(|series| {
            series.samples.retain(|point, _| !self.faulty_sizes.contains(&point.size));
            series.means.len() + series.samples.len() > 0
        });
    }

    /// Whether some point has several runs or chains.
    pub fn pools_any(&self) -> bool {
        let mut samples = self.series.iter().flat_map(|series| series.samples.values());
        self.pooled_rows > 0 || samples.any(|rows| rows.sorter.census().chains > 1)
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
            return Err(row.cells.place().clash(
                format!("`{}` is one more series than the limit of {MAX_SERIES}", excerpt(&key.name())),
                "Check that the series column holds a parameter, or split the file",
            ));
        }
        self.series.push(SeriesRows { key, means: BTreeMap::new(), samples: BTreeMap::new() });
        Ok(self.series.len() - 1)
    }

    fn add_means(&mut self, series: usize, point: Point, means: MeanRow, row: &Row) -> Result<()> {
        let points = &mut self.series[series].means;
        if !points.contains_key(&point) {
            check_room(points.len(), row)?;
        } else if self.pooled_rows == MAX_POOLED_ROWS {
            let cause = format!("more rows of means repeat a size than the limit of {MAX_POOLED_ROWS}");
            return Err(means.place.error(cause, "Give the raw samples, or fewer runs"));
        } else {
            self.pooled_rows += 1;
        }
        points.entry(point).or_default().push(means);
        Ok(())
    }

    #[inline]
    fn samples_at(
        &mut self,
        series: usize,
        point: Point,
        row: &Row,
        options: &ReadOptions,
    ) -> Result<&mut SampleRows> {
        let points = self.series[series].samples.len();
        let new = match self.series[series].samples.entry(point) {
            Entry::Occupied(known) => return Ok(known.into_mut()),
            Entry::Vacant(new) => check_room(points, row).map(|()| new)?,
        };
        let counted = self.counted.get_mut(series).and_then(|series| series.samples.remove(&point));
        let lengths = counted.as_ref().map(|rows| &rows.sorter.census().skipped[..]);
        let burn_in = options.skip.unwrap_or(Skip::samples(0)).burn_in(lengths);
        self.sampled_points += 1;
        let rows = new.insert(SampleRows::new(row.cells.place(), burn_in, self.sampled_points - 1));
        if row.schema.potential.is_some() && options.selects(point.size.value()) {
            rows.sorter.keep_samples();
        }
        Ok(rows)
    }
}

fn check_room(points: usize, row: &Row) -> Result<()> {
    if points < if row.schema.control.is_some() { MAX_POINTS } else { MAX_SIZES } {
        return Ok(());
    }
    if let Some(control) = row.schema.control {
        return Err(row.cells.place().error(
            format!("this is one more point of a scan than the limit of {MAX_POINTS}"),
            format!(
                "Check that {} is the control parameter, or keep fewer of its values",
                row.schema[control]
            ),
        ));
    }
    Err(row.cells.place().error(
        format!("this is one more size than the limit of {MAX_SIZES}"),
        "Name the right column with --size-column. If the file holds the samples of one size, give the files of all \
         sizes together, and their sizes in their names or with --file-sizes",
    ))
}
