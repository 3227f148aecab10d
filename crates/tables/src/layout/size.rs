//! Which column holds the size, or whether the file's name does.

use super::{Layout, Role, SizeSource};
use crate::error::{Result, listed};
use crate::file_sizes::FileSize;
use crate::names::{self, position_of_name};
use crate::options::ReadOptions;
use crate::rows::Preview;
use crate::size::Size;
use crate::table::Caution;

impl Layout {
    pub(super) fn find_size(
        &mut self,
        preview: &Preview,
        file_size: Option<FileSize>,
        options: &ReadOptions,
    ) -> Result<()> {
        self.size = match (&options.size_column, file_size) {
            (Some(name), _) => SizeSource::Column(self.column_named(name, "--size-column")?),
            (None, Some(FileSize::Given(size))) => SizeSource::File(size),
            (None, _) => match self.named_size(preview, options)? {
                Some(column) => {
                    self.cautions.extend(self.rival_size(column, preview));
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

    /// The column named N, L or size. One that is measured, like a length L, does not count.
    fn named_size(&self, preview: &Preview, options: &ReadOptions) -> Result<Option<usize>> {
        let asked_for = options.observables.as_deref().unwrap_or_default();
        let is_candidate = |&column: &usize| {
            let name = &self.names[column];
            names::is_size(name) && !self.has_error(column) && position_of_name(asked_for, name).is_none()
        };
        let mut candidates: Vec<usize> = self.columns_with(Role::Observable).filter(is_candidate).collect();
        if candidates.iter().any(|&column| preview.whole_numbers(column).is_some()) {
            candidates.retain(|&column| preview.whole_numbers(column).is_some());
        }
        if candidates.len() > 1 {
            let names = listed(candidates.iter().map(|&column| &self.names[column]));
            return Err(self.file.error(
                format!("each of the columns {names} could be the size"),
                "Say which with --size-column, and what to fit with --observables",
            ));
        }
        Ok(candidates.pop())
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

    /// Beside a first column `length`, a later `n` may well count the samples.
    fn rival_size(&self, size: usize, preview: &Preview) -> Option<Caution> {
        let first =
            self.columns_with(Role::Observable).find(|&column| !names::is_index(&self.names[column]))?;
        let could_be_size =
            !self.has_error(first) && preview.whole_numbers(first).is_some() && !is_constant(preview, first);
        (first < size && self.any_errors() && could_be_size).then(|| {
            let (size, first) = (&self.names[size], &self.names[first]);
            let message =
                format!("{size} is taken as the size. If {first} is the size, pass --size-column {first}.");
            Caution::new("column_guessed", message)
        })
    }

    fn unnamed_size(&mut self, preview: &Preview, file_size: Option<FileSize>) -> Result<SizeSource> {
        let counts_from_zero =
            |column| preview.whole_numbers(column).is_some_and(|labels| labels.contains(&0));
        let is_index = |&column: &usize| names::is_index(&self.names[column]) && counts_from_zero(column);
        let first = self.columns_with(Role::Observable).find(|column| !is_index(column));
        let first =
            first.ok_or_else(|| self.file.error("no column holds a size", "Name one N, L or size"))?;
        let repeats = |size: Size| repeats(preview, first, size);
        let could_be_size = !self.has_error(first) && (self.any_errors() || is_constant(preview, first));
        match file_size {
            Some(FileSize::Labelled(size) | FileSize::Bare(size)) if !repeats(size) && !could_be_size => {
                Ok(SizeSource::File(size))
            }
            // A constant that is not the number in the file's name is some other parameter.
            Some(FileSize::Labelled(size)) if !repeats(size) && !self.any_errors() => {
                Ok(SizeSource::File(size))
            }
            _ if self.has_error(first) => Err(self.column(first).error(
                "no column is named N, L or size, and the first has an error, so it is not the size",
                "Name the size with --size-column, or give each file's with --file-sizes",
            )),
            _ => {
                if preview.cells(first).flatten().any(|number| number.value.fract() != 0.0) {
                    let message = format!(
                        "{} is taken as the size because it comes first, though its values are not whole numbers. \
                         If it is not the size, pass --size-column or --file-sizes.",
                        self.names[first]
                    );
                    self.cautions.push(Caution::new("column_guessed", message));
                }
                Ok(SizeSource::Column(first))
            }
        }
    }

    fn any_errors(&self) -> bool {
        self.columns_with(Role::Observable).any(|column| self.has_error(column))
    }
}

fn is_constant(preview: &Preview, column: usize) -> bool {
    preview.whole_numbers(column).is_some_and(|sizes| sizes.iter().all(|&size| size == sizes[0]))
}

fn repeats(preview: &Preview, column: usize, size: Size) -> bool {
    preview.cells(column).all(|cell| cell.is_ok_and(|number| number.value == size.value()))
}
