//! The size that each file's name gives, where there is one file a size.

use std::collections::{BTreeMap, BTreeSet};

use crate::size::Size;

/// A size found in a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FileSize {
    /// By `--file-sizes`.
    Given(Size),
    /// After N, L or size, as in `L=32/energy.dat`.
    Labelled(Size),
    /// The only number that differs between the paths.
    Bare(Size),
}

/// One size for each path, if the paths show them beyond doubt.
pub(crate) fn from_paths(paths: &[String]) -> Option<Vec<FileSize>> {
    let numbers: Vec<Vec<(String, &str)>> = paths.iter().map(|path| numbers_in(path)).collect();
    let varies = |sizes: &Vec<u64>| sizes.iter().any(|&size| size != sizes[0]);
    let only = |mut candidates: Vec<Vec<u64>>| candidates.pop().filter(|_| candidates.is_empty());

    let labelled = ["n", "l", "size"].iter().filter_map(|label| {
        let after_label =
            |path: &Vec<(String, &str)>| path.iter().rfind(|(word, _)| word == label)?.1.parse().ok();
        numbers.iter().map(after_label).collect()
    });
    let labelled: Vec<Vec<u64>> = labelled.filter(varies).collect();
    if !labelled.is_empty() {
        return only(labelled).and_then(|sizes| marked(sizes, FileSize::Labelled));
    }

    let count = numbers.first()?.len();
    let position = |at: usize| numbers.iter().map(move |path| path.get(at).filter(|_| path.len() == count));
    let bare = (0..count).filter_map(|at| position(at).map(|number| number?.1.parse().ok()).collect());
    let sizes = only(bare.filter(varies).collect())?;
    // 1, 2, 3, … numbers the parts of a run, not its sizes.
    let distinct: BTreeSet<u64> = sizes.iter().copied().collect();
    let (first, last) = (*distinct.first()?, *distinct.last()?);
    let is_count = last - first + 1 == distinct.len() as u64;
    marked(sizes, FileSize::Bare).filter(|_| !is_count)
}

/// Two paths of one size that differ in a number with decimals, as `L8_T2.2` and `L8_T2.3` do. Seeds and
/// parts are whole numbers, so this is a parameter.
pub(crate) fn differing_pair<'a>(paths: &'a [String], sizes: &[Option<FileSize>]) -> Option<[&'a str; 2]> {
    let mut first_of_size = BTreeMap::new();
    paths.iter().zip(sizes).find_map(|(path, size)| {
        let decimals: Vec<_> =
            numbers_in(path).into_iter().filter(|(_, number)| number.contains('.')).collect();
        let (first, expected) = first_of_size.entry(size).or_insert_with(|| (path, decimals.clone()));
        (*expected != decimals).then_some([first.as_str(), path])
    })
}

fn marked(sizes: Vec<u64>, mark: fn(Size) -> FileSize) -> Option<Vec<FileSize>> {
    sizes.into_iter().map(|size| Size::new(size as f64).map(mark)).collect()
}

/// Each number in a path with the word before it. `2.269` is one number, and not a whole one.
fn numbers_in(path: &str) -> Vec<(String, &str)> {
    let mut numbers = Vec::new();
    let mut rest = path;
    while let Some(start) = rest.find(|c: char| c.is_ascii_digit()) {
        let before = rest[..start].trim_end_matches(['=', '_', '-']);
        let word = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
        let length =
            rest[start..].find(|c: char| !c.is_ascii_digit() && c != '.').unwrap_or(rest.len() - start);
        let number = rest[start..start + length].trim_end_matches('.');
        numbers.push((word.to_lowercase(), number));
        rest = &rest[start + number.len()..];
    }
    numbers
}

#[cfg(test)]
mod tests {
    use super::FileSize::{Bare, Labelled};
    use super::*;

    fn sizes(paths: &[&str]) -> Option<Vec<FileSize>> {
        from_paths(&paths.iter().map(|&path| path.into()).collect::<Vec<_>>())
    }

    #[test]
    fn a_labelled_number_is_the_size_whatever_else_varies() {
        let expected = marked(vec![16, 32], Labelled);
        assert_eq!(sizes(&["ising2d_L016_T2.269_s1.dat", "ising2d_L032_T2.269_s2.dat"]), expected);
        assert_eq!(sizes(&["n1000/size=16/e.npy", "n1000/size=32/e.npy"]), expected);
    }

    #[test]
    fn a_bare_number_is_the_size_if_it_alone_varies() {
        assert_eq!(sizes(&["v2/16.dat", "v2/32.dat"]), marked(vec![16, 32], Bare));
        assert_eq!(sizes(&["16_1.dat", "32_2.dat"]), None);
    }

    #[test]
    fn part_numbers_temperatures_and_rival_labels_give_no_size() {
        assert_eq!(sizes(&["run1.dat", "run2.dat", "run3.dat"]), None);
        assert_eq!(sizes(&["T2.2.dat", "T2.6.dat"]), None);
        assert_eq!(sizes(&["L4_N16.dat", "L8_N64.dat"]), None);
        assert_eq!(sizes(&["L16.dat"]), None);
    }
}
