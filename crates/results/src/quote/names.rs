//! The names in a formula of the results, and the estimates that they stand for.

use scalefit_analysis::names::position;
use scalefit_formulas::message::{excerpt, listed};
use scalefit_formulas::{Name, spelling};

use crate::error::{Error, ErrorKind, Result, suggest};
use crate::estimates::{Estimates, Quantity};

pub(crate) const OF_EXPONENTS: &[&str] = &["alpha1", "alpha2", "omega", "constant", "log_power"];
pub(crate) const OF_SCANS: &[&str] = &["critical_point", "nu", "inverse_nu", "power", "critical_value"];

/// Why a formula has no value.
pub(super) enum Failure {
    /// It does not say what it means.
    Unclear(Error),
    /// The fit did not give a part of it, for this cause.
    Missing(String),
}

pub(super) fn check(name: &Name, words: &[&str]) -> Result<()> {
    let rank = name.text.strip_prefix("alpha").and_then(|rank| rank.parse::<std::num::NonZero<u8>>().ok());
    if words.contains(&if rank.is_some() { "alpha1" } else { &*name.text }) {
        return Ok(());
    }
    let problem = format!("there is no result `{}`. {}", excerpt(&name.text), suggest(&name.text, words));
    Err(ErrorKind::Options.error(problem).at(&name.place))
}

/// The estimate in each series that `name` means, with the series' index. They are all one number.
pub(super) fn resolve<'a>(
    name: &Name,
    series: &'a [Estimates],
) -> std::result::Result<Vec<(usize, &'a Quantity)>, Failure> {
    let (word, subject) = (&name.text, name.subject.as_deref());
    let unclear = |problem: String| Failure::Unclear(ErrorKind::Options.error(problem).at(&name.place));
    let is_series = series.iter().any(|one| subject == Some(&one.name));
    let mut found = Vec::new();
    for (index, one) in series.iter().enumerate() {
        let observable = match subject {
            None => None,
            Some(subject) if subject == one.name => None,
            Some(subject) if !is_series && let Some(observable) = observable_in(one, subject) => {
                Some(observable)
            }
            Some(_) => continue,
        };
        let is_meant = |own: &&Quantity| {
            own.symbol.word() == *word && own.symbol.observable().zip(observable).is_none_or(|(a, b)| a == b)
        };
        let meant: Vec<_> = one.quantities.iter().filter(is_meant).collect();
        if meant.is_empty() || meant.iter().any(|own| own.draws.is_empty()) {
            let of = observable.map_or(String::new(), |observable| format!(" of {observable}"));
            let lacks = if meant.is_empty() { "has no" } else { "has no posterior for" };
            return Err(Failure::Missing(format!("{} {lacks} {word}{of}", one.name)));
        }
        found.extend(meant.into_iter().map(|own| (index, own)));
    }
    let Some(&(_, first)) = found.first() else {
        let observables = series.iter().take(1).flat_map(|one| &one.observables);
        let choices = listed(series.iter().map(|one| &one.name).chain(observables).map(|own| spelling(own)));
        let subject = excerpt(subject.unwrap_or_default());
        return Err(unclear(format!("there is no series or observable `{subject}`. Use one of: {choices}")));
    };
    // Each series has its own copy of what they share, with its own rounding.
    let rounding = 1e-6 * (first.interval[1] - first.interval[0]);
    if found.iter().all(|(_, own)| own.draws.iter().zip(&first.draws).all(|(a, b)| (a - b).abs() <= rounding))
    {
        return Ok(found);
    }
    let spelled = |&(index, own): &(usize, &Quantity)| {
        let subject = match own.symbol.observable() {
            Some(observable) if series.len() == 1 => observable.clone(),
            Some(observable) => format!("{}: {observable}", series[index].name),
            None => series[index].name.clone(),
        };
        format!("{word}({})", spelling(&subject))
    };
    Err(unclear(format!("there is more than one {word}. Write one of {}", listed(found.iter().map(spelled)))))
}

/// `subject` is `chi`, or `square: chi`.
fn observable_in<'a>(series: &'a Estimates, subject: &str) -> Option<&'a String> {
    let after_name =
        subject.strip_prefix(&series.name).and_then(|rest| rest.strip_prefix(':')).map(str::trim);
    let known = &series.observables;
    position(known, subject).or_else(|| position(known, after_name?)).map(|k| &known[k])
}
