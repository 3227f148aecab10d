//! The tables of what spans the series, alike in the text and in the report.

use scalefit_report::wording;

use crate::estimates::{Estimates, Quantity};
use crate::quote::Quoted;
use crate::share::Sharing;

/// Plain text.
pub(crate) struct Listing {
    pub title: &'static str,
    pub head: &'static [&'static str],
    pub rows: Vec<Vec<String>>,
    pub note: Option<String>,
}

fn cells(quantity: &Quantity) -> [String; 2] {
    [quantity.text(), quantity.status.describe().into()]
}

pub(crate) fn of_quotes(quoted: &[Quoted]) -> Option<Listing> {
    let row = |own: &Quoted| {
        let ends = wording::ends(own.interval, own.status).map_or("-".into(), |ends| ends.join(" to "));
        [own.formula.clone()].into_iter().chain(cells(&own.quantity())).chain([ends]).collect()
    };
    let (head, rows) = (&["formula", "value", "status", "95% interval"], quoted.iter().map(row).collect());
    (!quoted.is_empty()).then_some(Listing { title: "Formulas of the results", head, rows, note: None })
}

pub(crate) fn of_sharing(sharing: &Sharing, series: &[Estimates]) -> Listing {
    let mut rows = Vec::new();
    for one in series {
        for (index, joint) in one.quantities.iter().filter(|own| sharing.bears_on(&own.symbol)).enumerate() {
            let name = if index == 0 { one.name.clone() } else { String::new() };
            let alone = one.alone_of(joint).map_or(["-".into(), "-".into()], cells);
            rows.push([[name, joint.symbol.text()], cells(joint), alone].concat());
        }
    }
    let head = &["series", "", "joint (95%)", "status", "alone (95%)", "status"];
    Listing { title: "The series in one fit", head, rows, note: Some(sharing.describe()) }
}
