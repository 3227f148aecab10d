//! Names and their words, in any letter case and with any punctuation.

use std::ops::Range;

use scalefit_analysis::Parameter;

use crate::error::without_controls;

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
    without_controls(name)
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
pub(super) fn word_ranges(name: &str) -> Vec<Range<usize>> {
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

/// `list` has its words separated by spaces.
pub(super) fn is_in(word: &str, list: &str) -> bool {
    list.split(' ').any(|entry| entry.eq_ignore_ascii_case(word))
}

/// What is left of `name` without one of `affixes` as its first or last word.
pub(super) fn stem(name: &str, affixes: &str) -> Option<String> {
    let name = words(name);
    let is_affix = |word: &str| is_in(word, affixes);
    let cuts = || name.match_indices('_').map(|(at, _)| (&name[..at], &name[at + 1..]));
    let before_suffix = cuts().find(|(_, last)| is_affix(last)).map(|(stem, _)| stem);
    let after_prefix = || cuts().rfind(|(first, _)| is_affix(first)).map(|(_, stem)| stem);
    before_suffix.or_else(after_prefix).map(str::to_owned)
}

/// The only one of `names` that is `wanted`. Case counts only where two names differ in nothing else.
pub(crate) fn position_of_name(names: &[impl AsRef<str>], wanted: &str) -> Option<usize> {
    let only = |is_match: &dyn Fn(&str) -> bool| {
        let mut matches = (0..names.len()).filter(|&index| is_match(names[index].as_ref()));
        matches.next().filter(|_| matches.next().is_none())
    };
    fn lower_case(name: &str) -> impl Iterator<Item = char> {
        name.chars().flat_map(char::to_lowercase)
    }
    only(&|name| name == wanted).or_else(|| only(&|name| lower_case(name).eq(lower_case(wanted))))
}

/// Each `KEY=NUMBER` in a name that someone gave a series. A key is one word, and what it means is not guessed.
///
/// ```
/// use scalefit_analysis::Parameter;
/// use scalefit_tables::parameters_in;
///
/// let plain = |name, value| Parameter::new(name, value, None);
/// assert_eq!(parameters_in("Ising field H=0.1"), [plain("H", 0.1)]);
/// assert_eq!(parameters_in("Potts (q = 3, β=1e-2) lattice=square"), [plain("q", 3.0), plain("β", 0.01)]);
/// assert_eq!(parameters_in("=1 a=nan b="), []);
/// ```
pub fn parameters_in(label: &str) -> Vec<Parameter> {
    let parameter = |(at, _)| {
        let key = label[..at].trim_end().rsplit([' ', ',', ';', '(']).next()?;
        let value: f64 = label[at + 1..].trim_start().split([' ', ',', ';', ')']).next()?.parse().ok()?;
        (value.is_finite() && !key.is_empty()).then(|| Parameter::new(key, value, None))
    };
    label.match_indices('=').filter_map(parameter).collect()
}
