//! The names of means, and of the errors, spreads and covariances that go with them.

use std::cmp::Reverse;
use std::ops::Range;

use super::spelling::{is_in, stem, word_ranges, words};
use crate::number::PLUS_MINUS;

const ERROR_WORDS: &str = "err error errors stderr std_err std_error standard_error se sem";
/// These name an error only beside the name of another column.
const WEAK_ERROR_WORDS: &str = "errs uncertainty uncertainties uncert unc errorbar";
const SPREAD_WORDS: &str = "std sd stdev stddev std_dev dev deviation";
const MEAN_WORDS: &str = "mean means avg ave average";
/// How a standard error was found. Others, such as `rel` or `sys`, make it something else.
const QUALIFIERS: &str = "of on in the mean std standard stat statistical mc jk jack jackknife bs boot bootstrap \
                          binned binning bar";

/// What may be left of `name` without one of `marks` and any qualifiers at its ends, the longest first.
fn stems(name: &str, marks: &str) -> Vec<String> {
    const LONGEST_AFFIX: usize = 6;
    let name = words(name);
    let ranges = word_ranges(&name);
    let word = |range: &Range<usize>| &name[range.clone()];
    let is_affix = |range: &&Range<usize>| is_in(word(range), marks) || is_in(word(range), QUALIFIERS);
    let leading = ranges.iter().take(LONGEST_AFFIX).take_while(is_affix).count();
    let trailing = ranges.iter().rev().take(LONGEST_AFFIX).take_while(is_affix).count();
    let cuts =
        (0..=leading).flat_map(|start| (ranges.len() - trailing..=ranges.len()).map(move |end| (start, end)));
    let is_marked = |&(start, end): &(usize, usize)| {
        start < end && ranges[..start].iter().chain(&ranges[end..]).any(|range| is_in(word(range), marks))
    };
    let mut stems: Vec<&str> =
        cuts.filter(is_marked).map(|(start, end)| &name[ranges[start].start..ranges[end - 1].end]).collect();
    // `chierr` has no seam, and a shorter or rarer mark may be part of a word, as in `func`.
    for mark in marks.split(' ').filter(|mark| mark.len() > 3 || is_in(mark, "err std")) {
        let suffix = name.len().checked_sub(mark.len()).and_then(|at| name.split_at_checked(at));
        let prefix = name.split_at_checked(mark.len()).map(|(start, stem)| (stem, start));
        stems.extend(
            suffix
                .into_iter()
                .chain(prefix)
                .filter(|(_, end)| end.eq_ignore_ascii_case(mark))
                .map(|(stem, _)| stem),
        );
    }
    stems.sort_by_key(|stem| Reverse(stem.len()));
    stems.into_iter().filter(|stem| !stem.is_empty()).map(str::to_owned).collect()
}

/// Whether `name` is one of `marks`, with nothing but qualifiers.
fn is_bare(name: &str, marks: &str) -> bool {
    let name = words(name.trim_end_matches(|c: char| c.is_ascii_digit()));
    let all = || word_ranges(&name).into_iter().map(|range| &name[range]);
    all().any(|word| is_in(word, marks)) && all().all(|word| is_in(word, marks) || is_in(word, QUALIFIERS))
}

/// A name that does not say what was measured.
pub(crate) fn is_plain_value(name: &str) -> bool {
    is_mean(name) || is_in(&words(name), "value val estimate result y")
}

pub(crate) fn is_mean(name: &str) -> bool {
    is_in(&words(name), MEAN_WORDS)
}

/// What pandas can make of the samples of a group.
pub(crate) fn is_statistic(name: &str) -> bool {
    let others = "count size len var min max median sum first last 25% 50% 75%";
    is_mean(name) || is_bare_error(name) || is_bare_spread(name) || is_in(&words(name), others)
}

/// `err`, the error of the column before it; also numbered, as pandas does with a repeated name.
pub(crate) fn is_bare_error(name: &str) -> bool {
    PLUS_MINUS.contains(&name) || is_bare(name, ERROR_WORDS) || is_bare(name, WEAK_ERROR_WORDS)
}

/// Whether `name` can only be that of an error, as `X_err` can. `ferr` may be a word of its own.
pub(crate) fn is_surely_error(name: &str) -> bool {
    stem(name, ERROR_WORDS).is_some()
}

/// What the `X` of `X_err`, `XError`, `X_jk_err` or `error of X` may be.
pub(crate) fn error_stems(name: &str) -> Vec<String> {
    [stems(name, ERROR_WORDS), stems(name, WEAK_ERROR_WORDS)].concat()
}

/// The `X` of `dX` or `sigma_X`, which are errors to most physicists and observables to some.
pub(crate) fn likely_error_stem(name: &str) -> Option<String> {
    stem(name, "d delta sigma sig").or_else(|| name.strip_prefix(['d', 'D', 'δ', 'Δ', 'σ']).map(words))
}

pub(crate) fn is_error_of(name: &str, observable: &str) -> bool {
    is_bare_error(name) || error_stems(name).iter().any(|stem| stem.eq_ignore_ascii_case(&words(observable)))
}

/// A standard deviation, which may be that of the samples or that of their mean.
pub(crate) fn is_bare_spread(name: &str) -> bool {
    is_bare(name, SPREAD_WORDS) || is_in(&words(name), SPREAD_WORDS)
}

pub(crate) fn is_surely_spread(name: &str) -> bool {
    stem(name, SPREAD_WORDS).is_some()
}

pub(crate) fn spread_stems(name: &str) -> Vec<String> {
    stem(name, SPREAD_WORDS).into_iter().chain(stems(name, SPREAD_WORDS)).collect()
}

/// The `X` of `X_count`.
pub(crate) fn count_stem(name: &str) -> Option<String> {
    stem(name, "count size len")
}

/// The `X` of `X_mean`.
pub(crate) fn mean_stem(name: &str) -> Option<String> {
    stem(name, MEAN_WORDS)
}

/// The `X_Y` of `cov_X_Y`.
pub(crate) fn covariance_stem(name: &str) -> Option<String> {
    stem(name, "cov covariance")
}
