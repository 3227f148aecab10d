//! What the names of columns mean, in any letter case and with any punctuation.

use std::cmp::Reverse;
use std::ops::Range;

use crate::error::printable;

const ERROR_WORDS: [&str; 9] =
    ["err", "error", "errors", "stderr", "std_err", "std_error", "standard_error", "se", "sem"];
/// These name an error only beside the name of another column.
const WEAK_ERROR_WORDS: [&str; 6] = ["errs", "uncertainty", "uncertainties", "uncert", "unc", "errorbar"];
const SPREAD_WORDS: [&str; 7] = ["std", "sd", "stdev", "stddev", "std_dev", "dev", "deviation"];
const MEAN_WORDS: [&str; 5] = ["mean", "means", "avg", "ave", "average"];
/// How a standard error was found. Others, such as `rel` or `sys`, make it something else.
const QUALIFIERS: [&str; 19] = [
    "of",
    "on",
    "in",
    "the",
    "mean",
    "std",
    "standard",
    "stat",
    "statistical",
    "mc",
    "jk",
    "jack",
    "jackknife",
    "bs",
    "boot",
    "bootstrap",
    "binned",
    "binning",
    "bar",
];

/// A name without the marks that files put around it: `#`, quotes, or the `'` that keeps it text.
pub(crate) fn tidy(cell: &str) -> String {
    label(cell.trim_start_matches('#'))
}

/// The same for a cell of a row, in which `#` is text.
pub(crate) fn label(cell: &str) -> String {
    let name = cell.trim();
    let name = match name.strip_prefix('\'') {
        Some(rest) if rest.starts_with(char::is_alphabetic) => rest.strip_suffix('\'').unwrap_or(rest),
        Some(rest) => rest,
        None => name,
    };
    printable(name)
}

/// A name without its unit, and with `_` between its words: `Rg err (nm)` gives `Rg_err`.
pub(crate) fn words(name: &str) -> String {
    let unit = name.rfind(" (").or(name.rfind(" [")).filter(|_| name.ends_with([')', ']']));
    words_with_unit(&name[..unit.unwrap_or(name.len())])
}

/// `Rg (nm)` gives `Rg_nm`.
pub(crate) fn words_with_unit(name: &str) -> String {
    let words = name.split([' ', '_', '-', '.', ',', '(', ')', '[', ']']);
    words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}

/// A name without the marks of an average or of LaTeX: `<A>` and `$A$` give `A`.
pub(crate) fn core(name: &str) -> String {
    words(
        &name
            .replace("\\langle", "")
            .replace("\\rangle", "")
            .replace(['<', '>', '⟨', '⟩', '$', '\\', '{', '}'], ""),
    )
}

/// Where each word of a name lies, also in `camelCase`.
fn word_ranges(name: &str) -> Vec<Range<usize>> {
    let characters: Vec<(usize, char)> = name.char_indices().collect();
    let mut ranges: Vec<Range<usize>> = Vec::new();
    for (index, &(at, character)) in characters.iter().enumerate().filter(|(_, (_, c))| *c != '_') {
        let is_lower = |index: usize| characters.get(index).is_some_and(|(_, c)| c.is_lowercase());
        let starts_a_word =
            character.is_uppercase() && (is_lower(index.wrapping_sub(1)) || is_lower(index + 1));
        match ranges.last_mut().filter(|last| last.end == at && !starts_a_word) {
            Some(last) => last.end += character.len_utf8(),
            None => ranges.push(at..at + character.len_utf8()),
        }
    }
    ranges
}

fn has_word(name: &str, list: &[&str]) -> bool {
    let name = words_with_unit(name);
    word_ranges(&name).into_iter().any(|word| is_in(&name[word], list))
}

fn is_in(word: &str, list: &[&str]) -> bool {
    list.iter().any(|entry| entry.eq_ignore_ascii_case(word))
}

/// What may be left of `name` without one of `marks` and any qualifiers at its ends, the longest first.
fn stems(name: &str, marks: &[&str]) -> Vec<String> {
    const LONGEST_AFFIX: usize = 6;
    let name = words(name);
    let ranges = word_ranges(&name);
    let word = |range: &Range<usize>| &name[range.clone()];
    let is_affix = |range: &&Range<usize>| is_in(word(range), marks) || is_in(word(range), &QUALIFIERS);
    let leading = ranges.iter().take(LONGEST_AFFIX).take_while(is_affix).count();
    let trailing = ranges.iter().rev().take(LONGEST_AFFIX).take_while(is_affix).count();
    let cuts =
        (0..=leading).flat_map(|start| (ranges.len() - trailing..=ranges.len()).map(move |end| (start, end)));
    let is_marked = |&(start, end): &(usize, usize)| {
        start < end && ranges[..start].iter().chain(&ranges[end..]).any(|range| is_in(word(range), marks))
    };
    let mut stems: Vec<&str> =
        cuts.filter(is_marked).map(|(start, end)| &name[ranges[start].start..ranges[end - 1].end]).collect();
    // `chierr` has no seam, and only a mark of three letters or more is unlikely to be part of a word.
    for mark in marks.iter().filter(|mark| mark.len() > 2) {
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
fn is_bare(name: &str, marks: &[&str]) -> bool {
    let name = words(name.trim_end_matches(|c: char| c.is_ascii_digit()));
    let all = || word_ranges(&name).into_iter().map(|range| &name[range]);
    all().any(|word| is_in(word, marks)) && all().all(|word| is_in(word, marks) || is_in(word, &QUALIFIERS))
}

fn is_one_of(name: &str, list: &[&str]) -> bool {
    list.contains(&words(name).to_lowercase().as_str())
}

/// What is left of `name` without one of `affixes` as its first or last word.
fn stem(name: &str, affixes: &[&str]) -> Option<String> {
    let name = words(name);
    let is_affix = |word: &str| affixes.iter().any(|affix| affix.eq_ignore_ascii_case(word));
    let cuts = || name.match_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
    let before_suffix = cuts().find(|(_, last)| is_affix(last)).map(|(stem, _)| stem);
    let after_prefix = || cuts().rfind(|(first, _)| is_affix(first)).map(|(_, stem)| stem);
    before_suffix.or_else(after_prefix).map(str::to_owned)
}

/// `N`, `L` or `size`, perhaps with a unit.
pub(crate) fn is_size(name: &str) -> bool {
    is_one_of(name.split(['(', '[']).next().unwrap_or(name), &["n", "l", "size"])
}

/// `Lx`, `lattice_size` or `chain length`, which may be the size if the numbers agree.
pub(crate) fn hints_at_size(name: &str) -> bool {
    let words =
        ["l", "lx", "ly", "lz", "nx", "ny", "nz", "size", "sizes", "length", "width", "side", "lattice"];
    (has_word(name, &words) || counts_sites(name)) && !is_about_the_run(name)
}

pub(crate) fn counts_sites(name: &str) -> bool {
    let name = words(name).to_lowercase();
    let counted =
        ["num_", "num", "n_", "n"].iter().find_map(|start| name.strip_prefix(start)).unwrap_or(&name);
    is_in(counted, &["sites", "spins", "volume"])
}

/// `n_bonds`, `volume` or `Ly`, which may be no more than a count of what the lattice is made of.
pub(crate) fn describes_the_lattice(name: &str) -> bool {
    let words = [
        "n", "num", "v", "vol", "area", "sites", "spins", "bonds", "nbonds", "edges", "nodes", "vertices",
        "cells",
    ];
    hints_at_size(name) || has_word(name, &words)
}

/// Columns that tell independent runs apart.
pub(crate) fn labels_runs(name: &str) -> bool {
    let words = [
        "seed",
        "run",
        "replica",
        "rep",
        "trial",
        "job",
        "task",
        "id",
        "chain",
        "rank",
        "realization",
        "realisation",
    ];
    let name = self::words(name);
    let ranges = word_ranges(&name);
    let is_filler = |word: &str| is_in(word, &["rng", "random", "no", "number", "index", "idx", "mpi"]);
    has_word(&name, &words)
        && ranges.into_iter().all(|range| is_in(&name[range.clone()], &words) || is_filler(&name[range]))
}

/// What a program notes about its own work, and so varies with the size without being a property of the system.
pub(crate) fn is_diagnostic(name: &str) -> bool {
    let words = [
        "elapsed",
        "runtime",
        "walltime",
        "wall",
        "cputime",
        "cpu",
        "seconds",
        "acceptance",
        "accept",
        "accepted",
    ];
    let whole = [
        "time_s",
        "time_sec",
        "time_ms",
        "run_time",
        "acc",
        "acc_rate",
        "acc_ratio",
        "duration_s",
        "timestamp",
    ];
    let is_wall = has_word(name, &["wall"]) && !has_word(name, &["time", "clock", "s"]);
    has_word(name, &words) && !is_wall || is_in(&words_with_unit(name), &whole)
}

pub(crate) fn is_weight(name: &str) -> bool {
    is_one_of(name, &["weight", "weights", "log_weight", "logweight"])
}

/// Columns that number the rows, or say how much work went into one.
pub(crate) fn is_about_the_run(name: &str) -> bool {
    let effort = [
        "sweeps",
        "nsweeps",
        "samples",
        "trials",
        "ntrials",
        "runs",
        "nruns",
        "bins",
        "nbins",
        "bin",
        "binsize",
        "block",
        "batch",
        "measurements",
        "nmeas",
        "configs",
        "nconf",
        "thermalization",
        "thermalisation",
        "iterations",
    ];
    is_bookkeeping(name) || labels_runs(name) || is_diagnostic(name) || has_word(name, &effort)
}

/// In a table in long format, the column that says what each row measures.
pub(crate) fn is_quantity(name: &str) -> bool {
    is_one_of(name, &["quantity", "observable", "obs", "variable", "metric", "measure"])
}

/// A name that does not say what was measured.
pub(crate) fn is_plain_value(name: &str) -> bool {
    is_mean(name) || is_one_of(name, &["value", "val", "estimate", "result", "y"])
}

pub(crate) fn is_mean(name: &str) -> bool {
    is_one_of(name, &MEAN_WORDS)
}

/// What pandas can make of the samples of a group.
pub(crate) fn is_statistic(name: &str) -> bool {
    let others =
        ["count", "size", "len", "var", "min", "max", "median", "sum", "first", "last", "25%", "50%", "75%"];
    is_mean(name) || is_bare_error(name) || is_bare_spread(name) || is_one_of(name, &others)
}

pub(crate) fn is_sample_count(name: &str) -> bool {
    is_one_of(name, &["samples", "nsamples", "n_samples", "num_samples"])
}

pub(crate) fn is_started_count(name: &str) -> bool {
    is_one_of(name, &["samples_started"])
}

/// Columns that part a table into series.
pub(crate) fn is_series(name: &str) -> bool {
    is_one_of(name, &["series", "model", "hurst"])
}

/// What pandas and R leave above their row labels.
pub(crate) fn is_index(name: &str) -> bool {
    name.is_empty() || name.to_lowercase().starts_with("unnamed:") || is_one_of(name, &["index"])
}

/// The usual names of what a simulation is run at.
pub(crate) fn is_control_parameter(name: &str) -> bool {
    is_one_of(name, &["t", "temp", "temperature", "beta", "β", "p"])
}

/// Columns that tell samples apart, and measure nothing.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    let list =
        ["step", "sweep", "mcs", "iter", "iteration", "sample", "trial", "run", "seed", "id", "replica"];
    is_one_of(name, &list)
}

/// `err`, the error of the column before it; also numbered, as pandas does with a repeated name.
pub(crate) fn is_bare_error(name: &str) -> bool {
    crate::number::PLUS_MINUS.contains(&name)
        || is_bare(name, &ERROR_WORDS)
        || is_bare(name, &WEAK_ERROR_WORDS)
}

/// Whether `name` can only be that of an error, as `X_err` can. `ferr` may be a word of its own.
pub(crate) fn is_surely_error(name: &str) -> bool {
    stem(name, &ERROR_WORDS).is_some()
}

/// What the `X` of `X_err`, `XError`, `X_jk_err` or `error of X` may be.
pub(crate) fn error_stems(name: &str) -> Vec<String> {
    [stems(name, &ERROR_WORDS), stems(name, &WEAK_ERROR_WORDS)].concat()
}

/// The `X` of `dX` or `sigma_X`, which are errors to most physicists and observables to some.
pub(crate) fn likely_error_stem(name: &str) -> Option<String> {
    stem(name, &["d", "delta", "sigma", "sig"])
        .or_else(|| name.strip_prefix(['d', 'D', 'δ', 'Δ', 'σ']).map(words))
}

pub(crate) fn is_error_of(name: &str, observable: &str) -> bool {
    is_bare_error(name) || error_stems(name).iter().any(|stem| stem.eq_ignore_ascii_case(&words(observable)))
}

/// A standard deviation, which may be that of the samples or that of their mean.
pub(crate) fn is_bare_spread(name: &str) -> bool {
    is_bare(name, &SPREAD_WORDS) || is_one_of(name, &SPREAD_WORDS)
}

pub(crate) fn is_surely_spread(name: &str) -> bool {
    stem(name, &SPREAD_WORDS).is_some()
}

pub(crate) fn spread_stems(name: &str) -> Vec<String> {
    stem(name, &SPREAD_WORDS).into_iter().chain(stems(name, &SPREAD_WORDS)).collect()
}

/// The `X` of `X_count`.
pub(crate) fn count_stem(name: &str) -> Option<String> {
    stem(name, &["count", "size", "len"])
}

/// The `X` of `X_mean`.
pub(crate) fn mean_stem(name: &str) -> Option<String> {
    stem(name, &MEAN_WORDS)
}

/// The `X_Y` of `cov_X_Y`.
pub(crate) fn covariance_stem(name: &str) -> Option<String> {
    stem(name, &["cov", "covariance"])
}

/// The only one of `names` that is `wanted`. Case counts only where two names differ in nothing else.
pub(crate) fn position_of_name(names: &[String], wanted: &str) -> Option<usize> {
    let only = |is_match: &dyn Fn(&str) -> bool| {
        let mut matches = (0..names.len()).filter(|&index| is_match(&names[index]));
        matches.next().filter(|_| matches.next().is_none())
    };
    fn lower_case(name: &str) -> impl Iterator<Item = char> {
        name.chars().flat_map(char::to_lowercase)
    }
    only(&|name| name == wanted).or_else(|| only(&|name| lower_case(name).eq(lower_case(wanted))))
}
