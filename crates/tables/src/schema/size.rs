//! Which column holds the size, or whether the file's name does.
//!
//! A name proposes and the numbers decide: a size has no error, is positive, differs between rows of means,
//! stays put through the samples of one system, and does not merely number the rows.

use std::collections::BTreeSet;

use super::paths::FileSize;
use super::{Column, Reason, Role, Schema, SizeSource};
use crate::error::{Error, Result, listed};
use crate::names::position_of_name;
use crate::number::size_in;
use crate::options::ReadOptions;
use crate::point::Size;

const NAME_IT: &str = "Name the size with --size-column, or give each file's with --file-sizes";

/// The whole numbers of a column. It has none unless all of its cells are such.
impl Column {
    fn integers(&self) -> &[i64] {
        self.whole.as_deref().unwrap_or_default()
    }

    fn varies(&self) -> bool {
        self.integers().windows(2).any(|pair| pair[0] != pair[1])
    }

    fn is_constant(&self) -> bool {
        self.is_whole() && !self.varies()
    }

    fn ascends(&self) -> bool {
        self.varies() && self.integers().is_sorted()
    }

    /// Whether it holds for several rows on end, or goes through a few values, as no measurement does.
    fn is_setting(&self) -> bool {
        4 * BTreeSet::from_iter(self.integers()).len() <= self.integers().len()
    }

    /// Whether the two are the sides of systems of one shape.
    fn is_proportional_to(&self, other: &Self) -> bool {
        let (own, other) = (self.integers(), other.integers());
        let cross = |a: i64, b: i64| i128::from(a) * i128::from(b);
        own.iter().zip(other).all(|(&a, &b)| cross(a, other[0]) == cross(b, own[0]))
    }

    fn repeats(&self, size: Size) -> bool {
        self.cells.iter().all(|&cell| size_in(cell) == Some(size.value()))
    }
}

impl Schema {
    pub(super) fn find_size(&mut self, file_size: Option<FileSize>, options: &ReadOptions) -> Result<()> {
        let asked_for = options.observables.as_deref().unwrap_or_default();
        let (size, reason) = match (&options.size_column, file_size) {
            (Some(name), _) => {
                (SizeSource::Column(self.column_named(name, "--size-column")?), Reason::Option)
            }
            (None, Some(FileSize::Given(size))) => (SizeSource::File(size), Reason::Option),
            _ if let Some(named) = self.named_size(asked_for)? => {
                let column = self.against_rivals(named)?;
                (self.reconciled(column, file_size)?, Reason::Name)
            }
            _ => (self.unnamed_size(file_size)?, Reason::Values),
        };
        self.size = size;
        if let SizeSource::Column(column) = size {
            self.assign(column, Role::Size, reason);
        }
        Ok(())
    }

    /// Whether the column holds positive whole numbers without errors.
    fn is_candidate(&self, column: usize) -> bool {
        self[column].is_whole()
            && self[column].integers().iter().all(|&value| value > 0)
            && !self.has_error(column)
    }

    /// The columns that could be the size if `column` is not, with the best of the names among them.
    fn others_than(&self, column: usize) -> Vec<usize> {
        let (has_errors, is_no_size) =
            (self.any_errors(), self[column].is_fixed() && !self[column].is_whole());
        let is_plausible = |other: &Column| match has_errors {
            _ if other.hints.about_run => false,
            true => other.varies(),
            // An exact enumeration ascends too, but soon passes any size.
            false if other.hints.like_size => {
                other.is_setting() || other.ascends() && other.integers().last() < Some(&10_000_000)
            }
            false => is_no_size && other.is_setting() && other.integers().is_sorted(),
        };
        let mut others = self.open();
        others.retain(|&other| other != column && self.is_candidate(other) && is_plausible(&self[other]));
        prefer(&mut others, |&other| self[other].hints.like_size);
        prefer(&mut others, |&other| !self[other].hints.counts_sites);
        others.sort_by_key(|&other| &self[other].name);
        others.dedup_by(|later, earlier| self[*later].is_proportional_to(&self[*earlier]));
        others
    }

    /// The column named N, L or size. One that is measured, like a length L, does not count.
    fn named_size(&self, asked_for: &[String]) -> Result<Option<usize>> {
        let mut named = self.open();
        named.retain(|&at| {
            self[at].hints.size
                && !self.has_error(at)
                && position_of_name(asked_for, &self[at].name).is_none()
        });
        prefer(&mut named, |&column| self[column].is_whole());
        prefer(&mut named, |&column| self.any_errors() && !self[column].is_constant());
        if named.len() > 1 { Err(self.ambiguous(named)) } else { Ok(named.pop()) }
    }

    /// `n` counts samples as often as sites. Then it does not grow with the size, and some other column does.
    fn against_rivals(&mut self, named: usize) -> Result<usize> {
        let (own, has_errors) = (&self[named], self.any_errors());
        let rival = self.others_than(named).into_iter().find(|&rival| has_errors || rival < named);
        let Some(at) = rival.filter(|_| own.is_whole() && own.name.eq_ignore_ascii_case("n")) else {
            return Ok(named);
        };
        let rival = &self[at];
        let pairs = Vec::from_iter(BTreeSet::from_iter(rival.integers().iter().zip(own.integers())));
        let grow_together = pairs.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 < pair[1].1);
        if !grow_together && rival.hints.like_size && (has_errors || rival.integers().is_sorted()) {
            Ok(self.guessed(at, named))
        } else if !grow_together && rival.ascends() && !own.ascends() && (at < named || !own.varies()) {
            Err(self.ambiguous([at, named]))
        } else {
            Ok(if at < named && has_errors { self.guessed(named, at) } else { named })
        }
    }

    fn guessed(&mut self, size: usize, rival: usize) -> usize {
        let (name, rival) = (&self[size], &self[rival]);
        self.doubt(format!(
            "{name} is taken as the size. If {rival} is the size, pass --size-column {rival}."
        ));
        size
    }

    fn ambiguous(&self, columns: impl IntoIterator<Item = usize>) -> Error {
        let names = listed(columns.into_iter().map(|column| &self[column]));
        self.file
            .error(format!("each of the columns {names} could be the size"), "Say which with --size-column")
    }

    /// In `L32.dat`, a column `size` that jumps about is more likely a cluster's than the system's.
    fn reconciled(&self, column: usize, file_size: Option<FileSize>) -> Result<SizeSource> {
        let Some(FileSize::Labelled(size)) = file_size else { return Ok(SizeSource::Column(column)) };
        let (what, cure) = match self[column].is_constant() {
            false if !self.any_errors() => ("several", "list it in --observables if it is not"),
            true if !self[column].repeats(size) => ("another", "--file-sizes if the names are"),
            _ => return Ok(SizeSource::Column(column)),
        };
        Err(self.place(column).error(
            format!("the file's name gives the size {size}, but this column holds {what}"),
            format!("Pass --size-column if the column is the size, or {cure}"),
        ))
    }

    /// Whether the column's name and numbers are those of a size, with no regard to its rivals.
    fn is_convincing(&self, at: usize) -> bool {
        let (column, is_candidate) = (&self[at], self.is_candidate(at));
        let sizes: Vec<f64> = column.cells.iter().copied().filter_map(size_in).collect();
        let (lowest, highest) =
            sizes.iter().fold((f64::MAX, 0.0), |(low, high), &size| (size.min(low), size.max(high)));
        let goes_one_way = sizes.is_sorted_by(|a, b| a < b) || sizes.is_sorted_by(|a, b| a > b);
        let spans_sizes = sizes.len() > 2 && goes_one_way && lowest > 0.0 && highest >= 2.0 * lowest;
        let has_the_numbers = match self.any_errors() {
            true => is_candidate && column.varies() || spans_sizes && !self.has_error(at),
            false if is_candidate && column.is_setting() => highest > 1.0,
            false => !column.hints.time && (spans_sizes || is_candidate && column.ascends()),
        };
        has_the_numbers && !column.hints.about_run && !column.hints.control
    }

    fn unnamed_size(&mut self, file_size: Option<FileSize>) -> Result<SizeSource> {
        let has_errors = self.any_errors();
        let is_index = |&column: &usize| {
            let labels = self[column].integers();
            let counts_rows =
                has_errors && labels.len() > 1 && labels.iter().copied().eq(0..labels.len() as i64);
            let is_before_a_size = column + 1 < self.columns.len() && !self.has_error(column + 1);
            labels.contains(&0) && self[column].hints.index
                || counts_rows && !self.is_unnamed && is_before_a_size
        };
        let first = self.with_role(Role::Observable).find(|column| !is_index(column));
        let first =
            first.ok_or_else(|| self.file.error("no column holds a size", "Name one N, L or size"))?;
        let column @ Column { hints, .. } = &self[first];
        let (is_fixed, is_convincing) = (column.is_fixed(), self.is_convincing(first));
        let is_other_thing = hints.about_run || hints.control;
        let is_labelled = matches!(file_size, Some(FileSize::Labelled(_)));
        // Where a constant is not the bare number in the name, that number may be a job's.
        let yields_to_the_name = match has_errors {
            true if is_labelled && (hints.control || column.has_fractions()) => true,
            true => self.has_error(first) || is_other_thing && is_fixed,
            false => is_other_thing || !column.is_constant() || is_labelled,
        };
        if let Some(FileSize::Labelled(size) | FileSize::Bare(size)) = file_size {
            if column.repeats(size) && !self.has_error(first) {
                return Ok(SizeSource::Column(first));
            } else if yields_to_the_name {
                return Ok(SizeSource::File(size));
            }
        }

        if self.control.is_some_and(|control| !self[control].is_fixed()) && self.rows() > 3 {
            return self.recurring_size(first).map(SizeSource::Column);
        }
        let others = self.others_than(first);
        let is_hinted = others.first().is_some_and(|&other| self[other].hints.like_size);
        let numbers_the_rows =
            self.rows() > 2 && column.integers().iter().copied().eq(1..=self.rows() as i64);
        let is_outdone = numbers_the_rows && self.is_candidate(first)
            || is_fixed && is_hinted && self[others[0]].ascends();
        let keeps_its_place = is_convincing && (hints.like_size || !is_outdone);
        Ok(SizeSource::Column(match others[..] {
            [other, ..] if keeps_its_place && is_hinted && has_errors && !hints.like_size => {
                self.guessed(first, other)
            }
            _ if keeps_its_place => first,
            [] => return self.first_column_or_name(first, is_convincing, file_size),
            [only] if is_hinted && !is_convincing => only,
            [only] if is_fixed || is_hinted || !is_convincing && !is_other_thing => self.guessed(only, first),
            _ => return Err(self.ambiguous((!is_fixed).then_some(first).into_iter().chain(others))),
        }))
    }

    /// In a scan each size comes again and again, as no count or measurement does.
    fn recurring_size(&mut self, first: usize) -> Result<usize> {
        let recurs = |column: &Column| 2 * BTreeSet::from_iter(column.integers()).len() <= self.rows();
        let mut columns = self.open();
        columns.retain(|&at| self.is_candidate(at) && recurs(&self[at]) && !self[at].hints.about_run);
        prefer(&mut columns, |&at| self[at].hints.like_size);
        prefer(&mut columns, |&at| self[at].varies());
        match columns[..] {
            [own, ..] if own == first || self[own].hints.like_size => Ok(own),
            [only] => Ok(self.guessed(only, first)),
            [] => Err(self.file.error("no column is plainly the size", NAME_IT)),
            _ => Err(self.ambiguous(columns)),
        }
    }

    /// With no better column in sight.
    fn first_column_or_name(
        &mut self,
        first: usize,
        is_convincing: bool,
        file_size: Option<FileSize>,
    ) -> Result<SizeSource> {
        let column @ Column { hints, .. } = &self[first];
        let holds_samples = !self.any_errors() && !is_convincing;
        let refuse = |cause: &str| Err(self.place(first).error(cause, NAME_IT));
        match file_size {
            Some(FileSize::Shared(size)) if holds_samples || self.has_error(first) => {
                Ok(SizeSource::File(size))
            }
            Some(FileSize::Ambiguous(one, other))
                if holds_samples || !self.any_errors() && !column.is_constant() =>
            {
                Err(self
                    .file
                    .error(format!("the file's name gives both {one} and {other} as the size"), NAME_IT))
            }
            Some(FileSize::Unknown) if holds_samples && (hints.about_run || hints.time) => {
                refuse("no name of a column or file gives the size, and this may count the samples")
            }
            _ if self.has_error(first) => {
                refuse("no column is named N, L or size, and the first has an error, so it is not the size")
            }
            _ if column.has_fractions() || hints.about_run || hints.control => {
                let doubt = if column.has_fractions() {
                    "its values are not whole numbers"
                } else {
                    "its name suggests otherwise"
                };
                self.doubt(format!(
                    "{column} is taken as the size because it comes first, though {doubt}. If it is not the size, pass \
                     --size-column or --file-sizes."
                ));
                Ok(SizeSource::Column(first))
            }
            _ => Ok(SizeSource::Column(first)),
        }
    }
}

/// Keeps only the better columns, if there are any.
pub(super) fn prefer<T>(columns: &mut Vec<T>, is_better: impl Fn(&T) -> bool) {
    if columns.iter().any(&is_better) {
        columns.retain(is_better);
    }
}
