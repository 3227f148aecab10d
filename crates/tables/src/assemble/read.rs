//! Reads the files of one command. Tables join into the same series; a JSON file of series holds its own.

use std::collections::BTreeSet;

use super::account::short_name;
use super::derive::Formulas;
use super::joined::Joined;
use super::reshape::{Opened, Reshaping};
use crate::error::{Place, Result, listed};
use crate::formats::{Contents, Document, Input};
use crate::options::ReadOptions;
use crate::point::Size;
use crate::schema::paths::{self, FileSize};
use crate::skip::Skip;
use crate::summary::Summary;
use crate::table::{Caution, Tables};

/// Reads text tables, NumPy arrays and JSON, plain or compressed and whatever their names end in, and tables in
/// memory.
pub fn read(mut inputs: Vec<Input>, options: &ReadOptions) -> Result<Tables> {
    let mut joined = Joined { formulas: Formulas::parse(&options.derive)?, ..Joined::default() };
    let mut seen = BTreeSet::new();
    if let Some(input) = inputs.iter().find(|input| input.identity().is_some_and(|own| !seen.insert(own))) {
        return Err(Place::new(input.name()).error("the file is given twice", "Give each file once"));
    }
    // A share of a chain is not known before its end.
    if options.skipping().is_some_and(Skip::is_share) {
        let mut counting = Joined { formulas: joined.formulas.clone(), ..Joined::default() };
        read_each(inputs.iter_mut().map(Input::twin).collect::<Result<_>>()?, &mut counting, options)?;
        joined.collection.counted = counting.collection.series;
    }
    let mut tables = read_each(inputs, &mut joined, options)?;
    for summary in joined.finish(options)? {
        tables.series.push(summary.into_table()?);
    }
    Ok(tables)
}

/// Adds the tables to `joined`, and gives the series of the inputs that hold their own.
fn read_each(inputs: Vec<Input>, joined: &mut Joined, options: &ReadOptions) -> Result<Tables> {
    let paths: Vec<String> = inputs.iter().map(|input| input.name().to_owned()).collect();
    let mut sizes = file_sizes(&paths, options)?;
    for (input, size) in inputs.iter().zip(&mut sizes) {
        *size = input.own_size()?.map(FileSize::Given).or(*size);
    }
    joined.doubt_about_paths = paths::differing_pair(&paths, &sizes).map(|[first, second]| {
        let message = format!(
            "{first} and {second} are joined, though their names show different parameters. If they are not from the \
             same system, analyse the files of each apart."
        );
        Caution::new("files_differ", message)
    });
    let (mut reshaping, files) = open_in_turn(inputs.into_iter().zip(sizes).collect(), &paths, options)?;
    let mut tables = Tables::default();
    for file in files {
        match (file?, &mut reshaping) {
            ((Contents::Series(document), _), _) => {
                add_series(document, &joined.formulas, &mut tables, options)?
            }
            ((Contents::Table(sheet), size), None) => joined.add(sheet, size, None, options)?,
            ((Contents::Table(sheet), size), Some(plan)) => plan.add(sheet, size)?,
        }
    }
    reshaping.map_or(Ok(()), |plan| plan.finish(joined, options)).map(|()| tables)
}

/// Opens the first few files and the last at once, to see whether they hold different observables, and the
/// others only in their turn.
fn open_in_turn<'a>(
    mut inputs: Vec<(Input<'a>, Option<FileSize>)>,
    paths: &[String],
    options: &ReadOptions,
) -> Result<(Option<Reshaping>, impl Iterator<Item = Result<Opened<'a>>>)> {
    const AHEAD: usize = 32;
    let ahead = if inputs.iter().any(|(input, _)| input.is_pipe()) { 1 } else { AHEAD };
    let open = |(input, size): (Input<'a>, _)| Ok((input.open(options)?, size));
    let first: Vec<Opened> = inputs.drain(..ahead.min(inputs.len())).map(open).collect::<Result<_>>()?;
    let last = inputs.pop_if(|_| ahead > 1).map(open).transpose()?;
    let reshaping = Reshaping::plan(first.iter().chain(&last), paths, options);
    Ok((reshaping, first.into_iter().map(Ok).chain(inputs.into_iter().map(open)).chain(last.map(Ok))))
}

fn add_series(
    mut document: Document,
    formulas: &Formulas,
    tables: &mut Tables,
    options: &ReadOptions,
) -> Result<()> {
    let (name, file) = (short_name(&document.file), format!("{}: {}", document.file, document.format));
    tables.analysis = tables.analysis.take().or(document.analysis.take());
    for summary in document.summaries(options) {
        let mut summary: Summary = summary?;
        summary
            .conclude(&name, vec![("file", file.clone()), ("observables", summary.observables.join(", "))]);
        formulas.apply_to(&mut summary, options)?;
        tables.series.push(summary.into_table()?);
    }
    Ok(())
}

fn file_sizes(paths: &[String], options: &ReadOptions) -> Result<Vec<Option<FileSize>>> {
    let Some(given) = &options.file_sizes else {
        let sizes = paths::from_paths(paths);
        return Ok((0..paths.len()).map(|index| Some(sizes.as_ref()?[index])).collect());
    };
    let sizes: Vec<_> = given.iter().map(|&size| Size::new(size).map(FileSize::Given)).collect();
    if sizes.len() != paths.len() || sizes.contains(&None) {
        let cause = format!("the sizes {} do not fit the {} files", listed(given), paths.len());
        return Err(Place::new("--file-sizes")
            .error(cause, "Give one positive size for each file, in the same order"));
    }
    Ok(sizes)
}
