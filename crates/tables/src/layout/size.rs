//! Which column holds the size, or whether the file's name does.
//!
//! A name proposes and the numbers decide: a size has no error, is positive, differs between rows of means,
//! stays put through the samples of one system, and does not merely number the rows.

use super::{Layout, Role, SizeSource};
use crate::error::{Error, Result, listed};
use crate::file_sizes::FileSize;
use crate::names::{self, position_of_name};
use crate::options::ReadOptions;
use crate::rows::{Preview, size_in};
use crate::size::Size;
use crate::table::Caution;

/// A column of positive whole numbers without errors.
struct Candidate {
    column: usize,
    values: Vec<i64>,
}

impl Candidate {
    fn varies(&self) -> bool {
        self.values.iter().any(|&value| value != self.values[0])
    }

    fn ascends(&self) -> bool {
        self.varies() && self.values.is_sorted()
    }

    fn numbers_the_rows(&self) -> bool {
        self.values.len() > 2 && self.values.iter().zip(1..).all(|(&value, row)| value == row)
    }

    /// Whether it holds for several rows on end, or goes through a few values, as no measurement does.
    fn is_setting(&self) -> bool {
        let mut distinct = self.values.clone();
        distinct.sort_unstable();
        distinct.dedup();
        4 * distinct.len() <= self.values.len()
    }

    /// Whether the two are the sides of systems of one shape.
    fn is_proportional_to(&self, other: &Self) -> bool {
        let cross = |a: i64, b: i64| i128::from(a) * i128::from(b);
        self.values
            .iter()
            .zip(&other.values)
            .all(|(&a, &b)| cross(a, other.values[0]) == cross(b, self.values[0]))
    }
}

impl Layout {
    pub(super) fn find_size(
        &mut self,
        preview: &Preview,
        file_size: Option<FileSize>,
        options: &ReadOptions,
    ) -> Result<()> {
        let asked_for = options.observables.as_deref().unwrap_or_default();
        self.size = match (&options.size_column, file_size) {
            (Some(name), _) => SizeSource::Column(self.column_named(name, "--size-column")?),
            (None, Some(FileSize::Given(size))) => SizeSource::File(size),
            (None, _) => match self.named_size(preview, asked_for)? {
                Some(column) => {
                    let column = self.against_rivals(column, preview)?;
                    self.reconciled(column, preview, file_size)?
                }
                None => self.unnamed_size(preview, file_size)?,
            },
        };
        if let SizeSource::Column(column) = self.size {
            self.roles[column] = Role::Size;
        }
        Ok(())
    }

    fn candidate(&self, column: usize, preview: &Preview) -> Option<Candidate> {
        let values = preview.whole_numbers(column).filter(|values| values.iter().all(|&value| value > 0))?;
        (!self.has_error(column)).then_some(Candidate { column, values })
    }

    /// The columns that could be the size if `column` is not, with the best of the names among them.
    fn others_than(&self, column: usize, preview: &Preview) -> Vec<Candidate> {
        let (has_errors, name) = (self.any_errors(), |other: &Candidate| &self.names[other.column]);
        let is_no_size = preview.is_fixed(column) && preview.whole_numbers(column).is_none();
        // An exact enumeration ascends too, but soon passes any size.
        let ascends = |other: &Candidate| other.ascends() && other.values.last() < Some(&10_000_000);
        let is_plausible = |other: &Candidate| match has_errors {
            true => other.varies(),
            false if names::hints_at_size(name(other)) => other.is_setting() || ascends(other),
            false => is_no_size && other.is_setting() && other.values.is_sorted(),
        };
        let others = self.columns_with(Role::Observable).filter(|&other| other != column);
        let others = others.filter_map(|other| self.candidate(other, preview)).filter(is_plausible);
        let mut others: Vec<_> = others.filter(|other| !names::is_about_the_run(name(other))).collect();
        for is_better in [names::hints_at_size, |name: &str| !names::counts_sites(name)] {
            if others.iter().any(|other| is_better(name(other))) {
                others.retain(|other| is_better(name(other)));
            }
        }
        others.sort_by_key(|other| name(other));
        others.dedup_by(|later, earlier| later.is_proportional_to(earlier));
        others
    }

    /// The column named N, L or size. One that is measured, like a length L, does not count.
    fn named_size(&self, preview: &Preview, asked_for: &[String]) -> Result<Option<usize>> {
        let is_named = |&column: &usize| {
            let name = &self.names[column];
            names::is_size(name) && !self.has_error(column) && position_of_name(asked_for, name).is_none()
        };
        let mut named: Vec<usize> = self.columns_with(Role::Observable).filter(is_named).collect();
        let is_whole = |&column: &usize| preview.whole_numbers(column).is_some();
        let varies = |&column: &usize| self.any_errors() && !is_constant(preview, column);
        for is_better in [&is_whole as &dyn Fn(&usize) -> bool, &varies] {
            if named.iter().any(is_better) {
                named.retain(is_better);
            }
        }
        if named.len() > 1 { Err(self.ambiguous(&named)) } else { Ok(named.pop()) }
    }

    /// `n` counts samples as often as sites. Then it does not grow with the size, and some other column does.
    fn against_rivals(&mut self, named: usize, preview: &Preview) -> Result<usize> {
        let own = preview.whole_numbers(named).map(|values| Candidate { column: named, values });
        let Some(own) = own.filter(|_| self.names[named].eq_ignore_ascii_case("n")) else { return Ok(named) };
        let has_errors = self.any_errors();
        let rivals = self.others_than(named, preview);
        let Some(rival) = rivals.iter().find(|rival| has_errors || rival.column < named) else {
            return Ok(named);
        };
        let is_hinted = names::hints_at_size(&self.names[rival.column]);
        let mut pairs: Vec<_> = rival.values.iter().zip(&own.values).collect();
        pairs.sort_unstable();
        pairs.dedup();
        let grow_together = pairs.windows(2).all(|pair| pair[0].0 < pair[1].0 && pair[0].1 < pair[1].1);
        match grow_together {
            false if is_hinted && (has_errors || rival.values.is_sorted()) => {
                return Ok(self.guessed(rival.column, named));
            }
            false if rival.ascends() && !own.ascends() && (rival.column < named || !own.varies()) => {
                return Err(self.ambiguous(&[rival.column, named]));
            }
            _ if rival.column < named && has_errors => _ = self.guessed(named, rival.column),
            _ => {}
        }
        Ok(named)
    }

    fn guessed(&mut self, size: usize, rival: usize) -> usize {
        let (name, rival) = (&self.names[size], &self.names[rival]);
        let message =
            format!("{name} is taken as the size. If {rival} is the size, pass --size-column {rival}.");
        self.cautions.push(Caution::new("column_guessed", message));
        size
    }

    fn ambiguous(&self, columns: &[usize]) -> Error {
        let names = listed(columns.iter().map(|&column| &self.names[column]));
        self.file
            .error(format!("each of the columns {names} could be the size"), "Say which with --size-column")
    }

    /// In `L32.dat`, a column `size` that jumps about is more likely a cluster's than the system's.
    fn reconciled(
        &self,
        column: usize,
        preview: &Preview,
        file_size: Option<FileSize>,
    ) -> Result<SizeSource> {
        match file_size {
            Some(FileSize::Labelled(size)) if !is_constant(preview, column) && !self.any_errors() => {
                Err(self.column(column).error(
                    format!("the file's name gives the size {size}, but this column holds several"),
                    "Pass --size-column if the column is the size, or list it in --observables if it is not",
                ))
            }
            Some(FileSize::Labelled(size))
                if is_constant(preview, column) && !repeats(preview, column, size) =>
            {
                Err(self.column(column).error(
                    format!("the file's name gives the size {size}, but this column holds another"),
                    "Pass --size-column if the column is the size, or --file-sizes if the names are",
                ))
            }
            _ => Ok(SizeSource::Column(column)),
        }
    }

    /// Whether the column's name and numbers are those of a size, with no regard to its rivals.
    fn is_convincing(&self, column: usize, preview: &Preview) -> bool {
        let (name, own) = (&self.names[column], self.candidate(column, preview));
        let sizes: Vec<f64> = preview.cells(column).filter_map(size_in).collect();
        let (lowest, highest) =
            sizes.iter().fold((f64::MAX, 0.0), |(low, high), &size| (size.min(low), size.max(high)));
        let goes_one_way =
            sizes.len() > 2 && (sizes.is_sorted_by(|a, b| a < b) || sizes.is_sorted_by(|a, b| a > b));
        let spans_sizes = goes_one_way && lowest > 0.0 && highest >= 2.0 * lowest;
        let has_the_numbers = match self.any_errors() {
            true => own.as_ref().is_some_and(Candidate::varies) || spans_sizes && !self.has_error(column),
            false if own.as_ref().is_some_and(Candidate::is_setting) => highest > 1.0,
            false => !names::is_time(name) && (spans_sizes || own.as_ref().is_some_and(Candidate::ascends)),
        };
        has_the_numbers && !names::is_about_the_run(name) && !names::is_control_parameter(name)
    }

    fn unnamed_size(&mut self, preview: &Preview, file_size: Option<FileSize>) -> Result<SizeSource> {
        let has_errors = self.any_errors();
        let is_index = |&column: &usize| {
            let labels = preview.whole_numbers(column).unwrap_or_default();
            let counts_rows =
                has_errors && labels.len() > 1 && labels.iter().copied().eq(0..labels.len() as i64);
            labels.contains(&0)
                && (names::is_index(&self.names[column])
                    || counts_rows
                        && !self.is_unnamed
                        && self.roles.get(column + 1).is_some_and(|_| !self.has_error(column + 1)))
        };
        let first = self.columns_with(Role::Observable).find(|column| !is_index(column));
        let first =
            first.ok_or_else(|| self.file.error("no column holds a size", "Name one N, L or size"))?;
        let name = self.names[first].clone();
        let is_other_thing = names::is_about_the_run(&name) || names::is_control_parameter(&name);
        let (is_fixed, is_convincing) = (preview.is_fixed(first), self.is_convincing(first, preview));
        // Where a constant is not the bare number in the name, that number may be a job's.
        let yields_to_the_name = match has_errors {
            true => self.has_error(first) || is_other_thing && is_fixed,
            false => is_other_thing || !is_constant(preview, first),
        };
        match file_size {
            Some(FileSize::Labelled(size) | FileSize::Bare(size)) if repeats(preview, first, size) => {
                return Ok(SizeSource::Column(first));
            }
            Some(FileSize::Labelled(size)) if !has_errors => return Ok(SizeSource::File(size)),
            Some(FileSize::Labelled(size) | FileSize::Bare(size)) if yields_to_the_name => {
                return Ok(SizeSource::File(size));
            }
            _ => {}
        }

        let others = self.others_than(first, preview);
        let is_hinted = others.first().is_some_and(|other| names::hints_at_size(&self.names[other.column]));
        let numbers_the_rows = self.candidate(first, preview).is_some_and(|own| own.numbers_the_rows());
        let is_outdone = numbers_the_rows || is_fixed && is_hinted && others[0].ascends();
        let keeps_its_place = is_convincing && (names::hints_at_size(&name) || !is_outdone);
        match &others[..] {
            [other, ..] if keeps_its_place && is_hinted && has_errors && !names::hints_at_size(&name) => {
                return Ok(SizeSource::Column(self.guessed(first, other.column)));
            }
            _ if keeps_its_place => return Ok(SizeSource::Column(first)),
            [] => {}
            [only] if is_hinted && !is_convincing => return Ok(SizeSource::Column(only.column)),
            [only] if is_fixed || is_hinted || !is_convincing && !is_other_thing => {
                return Ok(SizeSource::Column(self.guessed(only.column, first)));
            }
            _ => {
                let columns = others.iter().map(|other| other.column);
                return Err(
                    self.ambiguous(&Vec::from_iter((!is_fixed).then_some(first).into_iter().chain(columns)))
                );
            }
        }
        self.first_column_or_name(first, is_convincing, preview, file_size)
    }

    /// With no better column in sight.
    fn first_column_or_name(
        &mut self,
        first: usize,
        is_convincing: bool,
        preview: &Preview,
        file_size: Option<FileSize>,
    ) -> Result<SizeSource> {
        const CURE: &str = "Name the size with --size-column, or give each file's with --file-sizes";
        let name = &self.names[first];
        let holds_samples = !self.any_errors() && !is_convincing;
        let counts = names::is_about_the_run(name) || names::is_time(name);
        let refuse = |cause: &str| Err(self.column(first).error(cause, CURE));
        match file_size {
            Some(FileSize::Shared(size)) if holds_samples || self.has_error(first) => {
                return Ok(SizeSource::File(size));
            }
            Some(FileSize::Ambiguous(one, other))
                if !self.any_errors() && (holds_samples || !is_constant(preview, first)) =>
            {
                let cause = format!("the file's name gives both {one} and {other} as the size");
                return Err(self.file.error(cause, CURE));
            }
            Some(FileSize::Unknown) if holds_samples && counts => {
                return refuse("no name of a column or file gives the size, and this may count the samples");
            }
            _ if self.has_error(first) => {
                return refuse(
                    "no column is named N, L or size, and the first has an error, so it is not the size",
                );
            }
            _ => {}
        }
        let is_whole = preview.cells(first).flatten().all(|number| number.value.fract() == 0.0);
        if !is_whole || names::is_about_the_run(name) || names::is_control_parameter(name) {
            let doubt =
                if is_whole { "its name suggests otherwise" } else { "its values are not whole numbers" };
            let message = format!(
                "{name} is taken as the size because it comes first, though {doubt}. If it is not the size, \
                 pass --size-column or --file-sizes."
            );
            self.cautions.push(Caution::new("column_guessed", message));
        }
        Ok(SizeSource::Column(first))
    }

    fn any_errors(&self) -> bool {
        self.columns_with(Role::Observable).any(|column| self.has_error(column))
    }
}

fn is_constant(preview: &Preview, column: usize) -> bool {
    preview.whole_numbers(column).is_some_and(|sizes| sizes.iter().all(|&size| size == sizes[0]))
}

fn repeats(preview: &Preview, column: usize, size: Size) -> bool {
    preview.cells(column).all(|cell| size_in(cell) == Some(size.value()))
}
