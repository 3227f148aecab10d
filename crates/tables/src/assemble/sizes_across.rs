//! Tables with a column for each size, named like `L=16`, `U_L16` or `16`.

use std::collections::BTreeMap;

use crate::formats::Sheet;
use crate::names::{self, Hints};
use crate::options::ReadOptions;

/// The same table with a column of sizes, if its names plainly are sizes and the user names none of them.
pub(super) fn stack_sizes<'a>(sheet: Sheet<'a>, options: &ReadOptions) -> Sheet<'a> {
    let names = sheet.preview.names.as_deref().unwrap_or_default();
    let (mut shared, mut by_size, mut size_name) =
        (Vec::new(), BTreeMap::<u32, Vec<(String, usize)>>::new(), "L");
    let mut latest: Option<(u32, String)> = None;
    for (column, name) in names.iter().enumerate() {
        latest = match (split(name), latest) {
            (Some((label, size, stem)), _) => {
                size_name = label;
                Some((size, stem))
            }
            (None, Some((size, stem))) if names::is_bare_error(name) => Some((size, stem + "_err")),
            _ => None,
        };
        match &latest {
            Some((size, stem)) => by_size.entry(*size).or_default().push((stem.clone(), column)),
            None => shared.push(column),
        }
    }
    let stems = |columns: &Vec<(String, usize)>| Vec::from_iter(columns.iter().map(|(stem, _)| stem.clone()));
    let Some((&smallest, first)) = by_size.first_key_value() else { return sheet };
    let is_stated = by_size
        .values()
        .flatten()
        .all(|&(_, at)| names[at].contains('=') || names::is_bare_error(&names[at]));
    let is_asked_for = |name: &String| {
        options.observables.iter().flatten().any(|own| own.eq_ignore_ascii_case(name))
            || options
                .derive
                .iter()
                .any(|formula| formula.contains(name.as_str()) && name.parse::<u32>().is_err())
    };
    // `L1`, `L2` and `L3` are observables.
    let is_plain = by_size.len() > if is_stated { 1 } else { 2 }
        && (smallest > 2 || is_stated)
        && by_size.values().all(|columns| {
            stems(columns) == stems(first) && !columns.iter().any(|&(_, at)| is_asked_for(&names[at]))
        })
        && shared.iter().all(|&at| !Hints::of(&names[at]).size && !Hints::of(&names[at]).like_size)
        && options.size_column.is_none();
    if !is_plain {
        return sheet;
    }
    let own = [size_name.to_owned()]
        .into_iter()
        .chain(shared.iter().map(|&at| names[at].clone()))
        .chain(stems(first))
        .collect();
    let layer = |(&size, columns): (&u32, &Vec<(String, usize)>)| {
        (f64::from(size), shared.iter().copied().chain(columns.iter().map(|&(_, at)| at)).collect())
    };
    sheet.stacked(own, by_size.iter().map(layer).collect(), "the columns of the sizes set under each other")
}

/// What a name calls the size, that size, and the rest of the name.
fn split(name: &str) -> Option<(&str, u32, String)> {
    if let Ok(size) = name.parse() {
        return Some(("L", size, "value".into()));
    }
    name.char_indices().filter(|&(at, _)| !name[..at].ends_with(char::is_alphanumeric)).find_map(|(at, _)| {
        let label = ["L", "N", "size"].into_iter().find(|label| name[at..].starts_with(label))?;
        let digits = name[at + label.len()..].trim_start_matches(['=', '_', ' ']);
        let rest = digits.trim_start_matches(|c: char| c.is_ascii_digit());
        let size = digits[..digits.len() - rest.len()]
            .parse()
            .ok()
            .filter(|_| !rest.starts_with(|c: char| c.is_alphabetic() || c == '.'))?;
        let stem = names::words_with_unit(&format!("{} {rest}", &name[..at]));
        Some((
            label,
            size,
            if stem.is_empty() {
                "value".into()
            } else if names::is_bare_error(&stem) {
                "value_err".into()
            } else {
                stem
            },
        ))
    })
}
