//! What the names of columns mean, in any letter case and with any punctuation.

use crate::error::printable;

const ERROR_WORDS: [&str; 9] =
    ["err", "error", "errors", "stderr", "std_err", "std_error", "standard_error", "se", "sem"];
const SPREAD_WORDS: [&str; 6] = ["std", "sd", "stdev", "stddev", "std_dev", "dev"];
const MEAN_WORDS: [&str; 4] = ["mean", "avg", "ave", "average"];

/// A name without the marks that files put around it: `#`, quotes, or the `'` that keeps it text.
pub(crate) fn tidy(cell: &str) -> String {
    let name = cell.trim_start_matches('#').trim();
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
        || is_one_of(name.trim_end_matches(|c: char| c.is_ascii_digit()), &ERROR_WORDS)
}

/// The `X` of `X_err`, `err(X)` or `Xerr`.
pub(crate) fn error_stem(name: &str) -> Option<String> {
    stem(name, &ERROR_WORDS).or_else(|| {
        let name = words(name);
        let is_err = |part: &str| part.eq_ignore_ascii_case("err");
        let before = name.split_at_checked(name.len().checked_sub(3)?).filter(|(_, end)| is_err(end));
        let after = name.split_at_checked(3).filter(|(start, _)| is_err(start));
        before.map(|(stem, _)| stem).or(after.map(|(_, stem)| stem)).map(str::to_owned)
    })
}

/// The `X` of `dX` or `sigma_X`, which are errors to most physicists and observables to some.
pub(crate) fn likely_error_stem(name: &str) -> Option<String> {
    stem(name, &["d", "delta", "sigma", "sig"])
        .or_else(|| name.strip_prefix(['d', 'D', 'δ', 'Δ', 'σ']).map(words))
}

pub(crate) fn is_error_of(name: &str, observable: &str) -> bool {
    is_bare_error(name) || error_stem(name).is_some_and(|stem| stem.eq_ignore_ascii_case(&words(observable)))
}

/// A standard deviation, which may be that of the samples or that of their mean.
pub(crate) fn is_spread(name: &str) -> bool {
    is_one_of(name, &SPREAD_WORDS) || stem(name, &SPREAD_WORDS).is_some()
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
