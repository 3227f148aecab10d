//! Reads the files of one command. Tables join into the same series; a JSON file of series holds its own.

use std::collections::BTreeSet;

use crate::error::{Place, Result, listed};
use crate::file_sizes::{self, FileSize};
use crate::formula::Formulas;
use crate::input::{Contents, Input};
use crate::joined::{Joined, short_name};
use crate::json::Document;
use crate::options::ReadOptions;
use crate::reshape::{Opened, Reshaping};
use crate::samples::Skip;
use crate::size::Size;
use crate::table::{Caution, Tables};

/// Reads text tables, NumPy arrays and JSON, plain or compressed and whatever their names end in, and tables in
/// memory.
pub fn read(mut inputs: Vec<Input>, options: &ReadOptions) -> Result<Tables> {
    let mut joined = Joined::new(Formulas::parse(&options.derive)?);
    refuse_repeats(&inputs)?;
    // A share of a chain is not known before its end.
    if options.skipping().is_some_and(Skip::is_share) {
        let mut counting = Joined::new(joined.formulas.clone());
        read_each(inputs.iter_mut().map(Input::twin).collect::<Result<_>>()?, &mut counting, options)?;
        joined.collection.counted = counting.collection.series;
    }
    let mut tables = read_each(inputs, &mut joined, options)?;
    tables.series.extend(joined.finish(options)?);
    Ok(tables)
}

/// Adds the tables to `joined`, and gives the series of the inputs that hold their own.
fn read_each(inputs: Vec<Input>, joined: &mut Joined, options: &ReadOptions) -> Result<Tables> {
    let paths: Vec<String> = inputs.iter().map(|input| input.name().to_owned()).collect();
    let mut file_sizes = file_sizes(&paths, options)?;
    for (input, size) in inputs.iter().zip(&mut file_sizes) {
        *size = input.own_size()?.map(FileSize::Given).or(*size);
    }
    let mut tables = Tables::default();
    if let Some([first, second]) = file_sizes::differing_pair(&paths, &file_sizes) {
        let message = format!(
            "{first} and {second} are joined, though their names show different parameters. If they are not \
             from the same system, analyse the files of each apart."
        );
        joined.doubt_about_paths = Some(Caution::new("files_differ", message));
    }
    let (mut reshaping, files) = open_in_turn(inputs.into_iter().zip(file_sizes).collect(), &paths, options)?;
    for file in files {
        let (contents, size) = file?;
        match (contents, &mut reshaping) {
            (Contents::Series(document), _) => add_series(document, &mut tables, options)?,
            (Contents::Text(preview, mut rows), None) => joined.add(&preview, &mut *rows, size, options)?,
            (Contents::Array(preview, mut rows), None) => joined.add(&preview, &mut rows, size, options)?,
            (Contents::Memory(preview, mut rows), None) => joined.add(&preview, &mut rows, size, options)?,
            (Contents::Other(preview, mut rows), None) => joined.add(&preview, &mut rows, size, options)?,
            (Contents::Text(preview, mut rows), Some(plan)) => plan.add(&preview, &mut *rows, size)?,
            (Contents::Array(preview, mut rows), Some(plan)) => plan.add(&preview, &mut rows, size)?,
            (Contents::Memory(preview, mut rows), Some(plan)) => plan.add(&preview, &mut rows, size)?,
            (Contents::Other(preview, mut rows), Some(plan)) => plan.add(&preview, &mut rows, size)?,
        }
    }
    if let Some(table) = reshaping.map(Reshaping::finish).transpose()?.flatten() {
        joined.add_reshaped(table, options)?;
    }
    for table in &mut tables.series {
        joined.formulas.apply_to(table, options)?;
    }
    Ok(tables)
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
    let reshaping = Reshaping::plan(&Vec::from_iter(first.iter().chain(&last)), paths, options);
    Ok((reshaping, first.into_iter().map(Ok).chain(inputs.into_iter().map(open)).chain(last.map(Ok))))
}

fn add_series(mut document: Document, tables: &mut Tables, options: &ReadOptions) -> Result<()> {
    let (file, format) = (document.file.clone(), document.format);
    tables.analysis = tables.analysis.take().or(document.analysis.take());
    for summary in document.summaries(options) {
        let summary = summary?;
        let reading =
            vec![("file", format!("{file}: {format}")), ("observables", summary.observables.join(", "))];
        tables.series.push(summary.into_table(&short_name(&file), reading)?);
    }
    Ok(())
}

fn refuse_repeats(inputs: &[Input]) -> Result<()> {
    let mut seen = BTreeSet::new();
    match inputs.iter().find(|input| input.identity().is_some_and(|identity| !seen.insert(identity))) {
        Some(input) => Err(Place::new(input.name()).error("the file is given twice", "Give each file once")),
        None => Ok(()),
    }
}

fn file_sizes(paths: &[String], options: &ReadOptions) -> Result<Vec<Option<FileSize>>> {
    let sizes = match &options.file_sizes {
        Some(given) => {
            let sizes: Option<Vec<_>> =
                given.iter().map(|&size| Size::new(size).map(FileSize::Given)).collect();
            Some(sizes.filter(|sizes| sizes.len() == paths.len()).ok_or_else(|| {
                Place::new("--file-sizes").error(
                    format!("the sizes {} do not fit the {} files", listed(given), paths.len()),
                    "Give one positive size for each file, in the same order",
                )
            })?)
        }
        None => file_sizes::from_paths(paths),
    };
    Ok((0..paths.len()).map(|index| sizes.as_ref().map(|sizes: &Vec<_>| sizes[index])).collect())
}
