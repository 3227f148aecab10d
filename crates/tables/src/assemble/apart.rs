//! Files that are each a series of their own.

use std::collections::BTreeSet;

use super::account::short_name;
use crate::error::{Place, Result};
use crate::formats::Input;
use crate::options::ReadOptions;
use crate::schema::paths::{self, FileSize};
use crate::summary::Summary;

/// The inputs that are read together. A file that is read apart from the others comes with a name.
pub(super) fn groups<'a>(
    inputs: Vec<Input<'a>>,
    options: &ReadOptions,
) -> Result<Vec<(Vec<Input<'a>>, Option<String>)>> {
    check_distinct(&inputs)?;
    if !is_wanted(&inputs, options)? {
        return Ok(vec![(inputs, None)]);
    }
    Ok(names(&inputs).into_iter().zip(inputs).map(|(name, input)| (vec![input], Some(name))).collect())
}

fn check_distinct(inputs: &[Input]) -> Result<()> {
    let mut seen = BTreeSet::new();
    match inputs.iter().find(|input| input.identity().is_some_and(|own| !seen.insert(own))) {
        Some(input) => Err(Place::new(input.name()).error("the file is given twice", "Give each file once")),
        None => Ok(()),
    }
}

/// Files that each hold one size still join. A bare number, as in `ising2d.csv`, is not taken for one.
fn is_wanted(inputs: &[Input], options: &ReadOptions) -> Result<bool> {
    let is_parted_otherwise = !options.series_columns.is_empty() || options.file_sizes.is_some();
    if !options.series_by_file || is_parted_otherwise || inputs.len() < 2 {
        return Ok(false);
    }
    let paths: Vec<String> = inputs.iter().map(|input| input.name().to_owned()).collect();
    let is_labelled =
        paths::from_paths(&paths).is_some_and(|sizes| matches!(sizes[0], FileSize::Labelled(_)));
    Ok(!is_labelled && inputs[0].own_size()?.is_none())
}

/// The stems of the files' names or, where two are alike, their paths.
fn names(inputs: &[Input]) -> Vec<String> {
    let stems: Vec<String> = inputs.iter().map(|input| short_name(&Place::new(input.name()))).collect();
    let is_repeated = (0..stems.len()).any(|index| stems[..index].contains(&stems[index]));
    if is_repeated { inputs.iter().map(|input| input.name().to_owned()).collect() } else { stems }
}

/// Other files may use the same names for their series.
pub(super) fn rename(summaries: &mut [Summary], file: Option<String>) {
    let Some(file) = file else { return };
    match summaries {
        [only] => only.name = file,
        several => several.iter_mut().for_each(|one| one.name = format!("{file} {}", one.name)),
    }
}
