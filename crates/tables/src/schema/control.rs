//! Which name is plainly that of a control parameter: in a column, in a remark above the data, or in the paths.

use std::collections::{BTreeMap, BTreeSet};

use super::bookkeeping::is_set_not_measured;
use super::paths::{self, FileSize};
use super::pattern::Pattern;
use super::size::prefer;
use super::{Column, Role, Schema};
use crate::formats::Preview;
use crate::names::position_of_name;
use crate::number::{Cell, cell_of};
use crate::options::ReadOptions;

/// What the first rows of some files show of one name.
#[derive(Default)]
struct Track {
    cells: Vec<Cell>,
    /// The same by the spelling of the size.
    by_size: BTreeMap<String, Vec<Cell>>,
    /// Whether it is known not to be measured, as it stands outside the table or beside means with errors.
    is_set: bool,
}

impl Track {
    /// The most different values at one size.
    fn most_values(&self) -> usize {
        let count = |cells: &Vec<Cell>| {
            BTreeSet::from_iter(cells.iter().flatten().map(|own| own.value.to_bits())).len()
        };
        self.by_size.values().map(count).max().unwrap_or(0)
    }
}

/// What might be the control parameter.
pub(crate) struct Candidates {
    /// The best. It is plain if there is just one.
    pub names: Vec<String>,
    /// Whether the first of them takes three values or more at one size.
    pub is_scanned: bool,
}

pub(crate) fn candidates(files: &[(&Preview, Option<FileSize>)], options: &ReadOptions) -> Candidates {
    let mut tracks = BTreeMap::<String, Track>::new();
    for &(preview, size) in files {
        note(preview, size, options, &mut tracks);
    }
    let mut columns: Vec<(Column, Track)> = Vec::new();
    for (name, mut track) in tracks {
        let column = Column::new(name, std::mem::take(&mut track.cells));
        let is_grid = is_grid(&column);
        let is_steady =
            |cells: &Vec<Cell>| is_set_not_measured(&Column::new(column.name.clone(), cells.clone()), false);
        let is_named = column.hints.control && (column.name != "t" || track.is_set);
        let is_set = track.is_set
            || is_grid && column.has_fractions()
            || is_named && track.by_size.values().all(is_steady);
        // The samples of one point may fill all the rows that were seen.
        if is_set && (is_named || !column.is_fixed()) {
            columns.push((column, track));
        }
    }
    prefer(&mut columns, |(column, _)| !column.is_fixed());
    prefer(&mut columns, |(column, _)| column.hints.control && column.name != "t");
    prefer(&mut columns, |(column, _)| column.has_fractions());
    prefer(&mut columns, |(_, track)| track.most_values() > 1);
    prefer(&mut columns, |(column, _)| is_grid(column));
    let is_scanned = columns.first().is_some_and(|(_, track)| track.most_values() > 2);
    Candidates { names: columns.into_iter().map(|(column, _)| column.name).collect(), is_scanned }
}

fn note(
    preview: &Preview,
    file_size: Option<FileSize>,
    options: &ReadOptions,
    tracks: &mut BTreeMap<String, Track>,
) {
    let Ok(mut schema) = Schema::by_options(preview, &ReadOptions::default()) else { return };
    if options.trials.is_none() {
        // What is wrong with the errors is for the reading to say.
        _ = schema.attach_errors(&[]);
    }
    let size = match &options.size_column {
        Some(name) => position_of_name(&schema.columns, name),
        None => schema
            .columns
            .iter()
            .position(|column| column.hints.size || column.hints.like_size && column.is_whole()),
    };
    let has_errors = schema.any_errors();
    let own = schema.with_role(Role::Observable).filter(|&at| !schema.is_unnamed && !schema.has_error(at));
    let own = own.map(|at| (schema[at].name.as_str(), schema[at].cells.clone(), has_errors));
    let path = preview.file.to_string();
    let in_path =
        paths::names_in(&path, file_size).filter_map(|name| Some((name, paths::value_in(&path, name)?)));
    let outside = preview.remarks.iter().map(|(name, value)| (name.as_str(), *value)).chain(in_path);
    let outside = outside.filter(|(name, _)| position_of_name(&schema.columns, name).is_none());

    let taken = options
        .series_columns
        .iter()
        .chain(&options.size_column)
        .chain(&options.chain_columns)
        .chain(&options.run_columns)
        .chain(&options.weights);
    let taken = taken.chain(&options.trials).chain(options.observables.iter().flatten()).map(String::as_str);
    let taken: Vec<&str> = taken.chain(options.equations().map(|(name, _)| name)).collect();
    for (name, cells, is_set) in
        own.chain(outside.map(|(name, value)| (name, vec![cell_of(value); schema.rows()], true)))
    {
        let Column { hints, cells, .. } = Column::new(name.into(), cells);
        let is_other = hints.size
            || hints.lattice
            || hints.about_run
            || hints.index
            || hints.time
            || hints.counter.is_some();
        if is_other
            || taken.iter().any(|own| own.eq_ignore_ascii_case(name))
            || cells.iter().all(Result::is_err)
        {
            continue;
        }
        let track = tracks.entry(name.into()).or_default();
        track.is_set |= is_set;
        for (row, cell) in cells.into_iter().enumerate() {
            let size = size
                .map_or_else(|| format!("{file_size:?}"), |size| format!("{:?}", schema[size].cells[row]));
            track.by_size.entry(size).or_default().push(cell);
            track.cells.push(cell);
        }
    }
}

/// Whether it steps evenly, takes a few values in the same order again and again, or holds each for long.
fn is_grid(column: &Column) -> bool {
    let pattern = Pattern((0..column.cells.len()).filter_map(|row| column.value(row)).collect());
    let steps: Vec<f64> = pattern.steps().collect();
    let is_repeated = |pair: &&[f64]| pair[0] != 0.0 && (pair[0] - pair[1]).abs() < 1e-3 * pair[0].abs();
    let distinct = BTreeSet::from_iter(pattern.0.iter().map(|value| value.to_bits())).len();
    let sweeps = steps
        .iter()
        .filter(|&&step| step < 0.0)
        .count()
        .min(steps.iter().filter(|&&step| step > 0.0).count())
        + 1;
    3 * steps.windows(2).filter(is_repeated).count() > steps.len()
        || 2 * distinct <= pattern.0.len() && sweeps * distinct <= pattern.0.len() + distinct && distinct > 2
        || 8 * pattern.runs().count() <= pattern.0.len()
}
