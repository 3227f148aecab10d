//! The one kind of warning that front ends see, whichever crate raised it.

pub use scalefit_tables::Caution as Warning;

/// Spells out every control character, line ends included, as in `\u{1b}` or `\n`.
pub fn printable(text: &str) -> String {
    scalefit_analysis::names::printable(text)
}

/// The warnings of named series as one list. What all of them have stands once; any other names its series.
pub(crate) fn gather<'a>(series: impl Iterator<Item = (&'a str, &'a [Warning])> + Clone) -> Vec<Warning> {
    let mut all = Vec::new();
    for (index, (name, warnings)) in series.clone().enumerate() {
        for warning in warnings {
            if !series.clone().all(|(_, others)| others.contains(warning)) {
                all.push(Warning::new(warning.code, format!("{name}: {}", warning.message)));
            } else if index == 0 {
                all.push(warning.clone());
            }
        }
    }
    all
}
