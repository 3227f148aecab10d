//! Formulas of the results, evaluated on each draw of the posterior.

mod names;
#[cfg(test)]
mod tests;

use scalefit_analysis::Status;
use scalefit_formulas::{Formulas, Output};
use serde::Serialize;

use self::names::Failure;
pub(crate) use self::names::{OF_EXPONENTS, OF_SCANS};
use crate::error::{Error, ErrorKind, Result};
use crate::estimates::{Estimates, Quantity, Symbol, central};
use crate::warning::Warning;

/// A formula may fail for this share of the draws, in a far tail, and still have an interval.
const MOST_UNDEFINED: f64 = 0.01;

/// The value of a formula of the results.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Quoted {
    /// What stands before the `=`.
    pub name: String,
    /// All of it, as it was given.
    pub formula: String,
    /// The median of its posterior.
    pub value: f64,
    /// The central 95% of its posterior.
    pub interval: [f64; 2],
    /// Supported only if each of its parts is supported or assumed. Otherwise that of the first that is neither.
    pub status: Status,
    /// Of equal weight. Draw i of every formula belongs with that of every other.
    #[serde(skip)]
    pub draws: Vec<f64>,
}

impl Quoted {
    pub(crate) fn quantity(&self) -> Quantity {
        let Self { value, interval, status, .. } = *self;
        Quantity { symbol: Symbol::Quoted(self.name.clone()), value, interval, status, draws: Vec::new() }
    }
}

#[derive(Default)]
pub(crate) struct Quotes {
    pub quoted: Vec<Quoted>,
    pub warnings: Vec<Warning>,
    /// Of the first formula that does not say what it means.
    pub error: Option<Error>,
}

impl Quotes {
    fn refuse(&mut self, error: Error) {
        self.warnings.push(Warning::new("not_quoted", error.to_string()));
        self.error.get_or_insert(error);
    }
}

/// Refuses what no fit could give a value. `words` are the names of the results.
pub(crate) fn parse(texts: &[String], words: &[&str]) -> Result<Formulas> {
    let formulas =
        Formulas::parse_of_results("--quote", texts).map_err(|cause| ErrorKind::Options.error(cause))?;
    formulas.names.iter().try_for_each(|name| names::check(name, words))?;
    Ok(formulas)
}

/// `series` have their draws aligned. With `hide_covariance`, some were fitted apart though they share their samples.
pub(crate) fn evaluate(
    texts: &[String],
    words: &[&str],
    series: &[Estimates],
    hide_covariance: bool,
) -> Quotes {
    let mut quotes = Quotes::default();
    let formulas = parse(texts, words).unwrap_or_else(|error| {
        quotes.refuse(error);
        Formulas::default()
    });
    let meanings: Vec<_> = (0..formulas.names.len()).map(Some).collect();
    for (index, definition) in formulas.definitions.iter().enumerate() {
        let (plan, name) = (formulas.bind(&meanings, &[Output::Formula(index)]), &definition.name);
        let mut warn = |code, message: String| quotes.warnings.push(Warning::new(code, message));
        let parts = plan.columns.iter().map(|&part| names::resolve(&formulas.names[part], series));
        let parts = match parts.collect::<std::result::Result<Vec<_>, _>>() {
            Ok(parts) => parts,
            Err(Failure::Missing(cause)) => {
                warn("not_quoted", format!("{name} is not quoted, as {cause}."));
                continue;
            }
            Err(Failure::Unclear(error)) => {
                quotes.refuse(error);
                continue;
            }
        };
        let columns: Vec<&[f64]> = parts.iter().map(|part| &part[0].1.draws[..]).collect();
        let count =
            series.iter().flat_map(|one| &one.quantities).map(|own| own.draws.len()).fold(1, usize::max);
        let mut trace = Vec::new();
        let at = |i| plan.values(f64::NAN, &Vec::from_iter(columns.iter().map(|own| own[i])), &mut trace)[0];
        let draws: Vec<f64> = (0..count).map(at).collect();
        let Some((value, interval)) = central(&draws) else {
            warn("not_quoted", format!("{name} is not quoted, as its formula has no finite value."));
            continue;
        };

        let mut status = weakest(parts.iter().flatten().map(|(_, own)| own.status));
        let undefined = draws.iter().filter(|draw| !draw.is_finite()).count() as f64 / count as f64;
        if undefined > MOST_UNDEFINED {
            let percent = 100.0 * undefined;
            warn("quote_undefined", format!("{name} has no finite value in {percent:.0}% of the posterior."));
            status = weakest([status, Status::Unbounded].into_iter());
        }
        if hide_covariance && parts.iter().any(|part| part[0].0 != parts[0][0].0) {
            let message = format!(
                "The parts of {name} were fitted apart, and are taken as independent. If they are from the same \
                 samples, its interval may be too wide or too narrow: --share corrections keeps their covariance."
            );
            warn("quote_needs_covariance", message);
        }
        let formula = definition.text.trim().into();
        quotes.quoted.push(Quoted { name: name.clone(), formula, value, interval, status, draws });
    }
    quotes
}

/// What rests on assumptions alone is itself assumed.
fn weakest(mut statuses: impl Iterator<Item = Status> + Clone) -> Status {
    let doubt = statuses.clone().find(|status| !status.is_trusted());
    doubt.unwrap_or(if statuses.any(|status| status == Status::Good) {
        Status::Good
    } else {
        Status::Assumed
    })
}
