//! The results as a table for a paper.

mod escape;

use scalefit_analysis::Status;
use scalefit_report::rounding::{decimals, fixed};
use scalefit_report::wording::extreme_power;

use crate::estimates::{Estimates, Quantity, Symbol};
use crate::printable;
use crate::quote::Quoted;

/// The start of the file, by which an earlier table is known.
pub(crate) const MARK: &str = "% A table of results from scalefit.";

/// A table cannot break across pages.
const MOST_ROWS: usize = 30;

/// `sharing` tells of a shared fit, and `facts`, each with its label, go into comments.
pub(crate) fn render(
    series: &[Estimates],
    quoted: &[Quoted],
    sharing: Option<&str>,
    facts: &[(&str, String)],
) -> String {
    let has_names = series.len() > 1;
    let row = |name: String, own: &Quantity, alone: Option<&Quantity>| {
        let alone = alone.map_or(Default::default(), |own| [value(own), own.status.describe().into()]);
        let cells = has_names.then_some(name).into_iter();
        let cells = cells.chain([symbol(&own.symbol), value(own), own.status.describe().into()]);
        Vec::from_iter(cells.chain(alone.into_iter().filter(|_| sharing.is_some())))
    };
    let mut rows = Vec::new();
    for one in series {
        for (index, own) in one.quantities.iter().filter(|own| is_telling(own)).enumerate() {
            rows.push(row(
                if index == 0 { escape::name(&one.name) } else { String::new() },
                own,
                one.alone_of(own),
            ));
        }
    }
    rows.extend(quoted.iter().map(|own| row(String::new(), &own.quantity(), None)));

    let mut head = Vec::from_iter(has_names.then_some("Series"));
    head.push("Quantity");
    head.extend(if sharing.is_some() {
        &["Joint", "Status", "Alone", "Status"][..]
    } else {
        &["Value", "Status"]
    });
    let mut parts: Vec<&[Vec<String>]> = rows.chunks(MOST_ROWS).collect();
    let last = parts.pop().unwrap_or_default();
    let mut page = format!("{MARK} It needs no package.\n");
    page.extend(
        facts.iter().flat_map(|(label, text)| {
            text.lines().map(move |line| format!("% {label}: {}\n", printable(line)))
        }),
    );
    page.extend(parts.into_iter().map(|rows| table(&head, rows, &[]) + "\\clearpage\n"));
    page + &table(&head, last, &notes(series, quoted, sharing))
}

/// A correction that the data does not bound is no result.
fn is_telling(quantity: &Quantity) -> bool {
    quantity.status != Status::Unbounded
        || !matches!(quantity.symbol, Symbol::Exponent(1..) | Symbol::FirstGap)
}

fn table(head: &[&str], rows: &[Vec<String>], notes: &[String]) -> String {
    let rows: String = rows.iter().map(|row| format!("{} \\\\\n", row.join(" & "))).collect();
    let notes: String = notes.iter().map(|note| format!("{note}\n")).collect();
    format!(
        "\\begin{{table}}\n\\centering\n\\caption{{Medians, with their 95\\% intervals.}}\n\\smallskip\n\
         \\renewcommand{{\\arraystretch}}{{1.3}}\n\\begin{{tabular}}{{{}}}\n\\hline\n{} \\\\\n\\hline\n{rows}\\hline\n\
         \\end{{tabular}}\n\\par\\smallskip\\footnotesize\\raggedright\n{notes}\\end{{table}}\n",
        "l".repeat(head.len()),
        head.join(" & "),
    )
}

/// What was fitted and assumed, and the formulas. What holds for every series stands once.
fn notes(series: &[Estimates], quoted: &[Quoted], sharing: Option<&str>) -> Vec<String> {
    let sentences = |one: &Estimates| -> Vec<String> {
        let fitted = one.fitted.as_ref().map_or("Not fitted.".into(), |data| format!("From {data}."));
        let assumed =
            (!one.assumptions.is_empty()).then(|| format!("Assumed: {}", one.assumptions.join(" ")));
        [fitted].into_iter().chain(assumed).collect()
    };
    let all: Vec<Vec<String>> = series.iter().map(sentences).collect();
    let is_common = |sentence: &&String| all.iter().all(|own| own.contains(sentence));
    let mut notes = Vec::from_iter(sharing.map(escape::text));
    for (one, own) in series.iter().zip(&all) {
        let own: Vec<_> = own.iter().filter(|own| !is_common(own)).map(|own| escape::text(own)).collect();
        notes.extend((!own.is_empty()).then(|| format!("{}: {}", escape::name(&one.name), own.join(" "))));
    }
    notes.extend(all.iter().take(1).flatten().filter(is_common).map(|own| escape::text(own)));
    notes.extend(quoted.iter().map(|own| escape::text(&own.formula) + "."));
    notes
}

fn symbol(symbol: &Symbol) -> String {
    match symbol {
        Symbol::Exponent(rank) => format!("$\\alpha_{{{}}}$", rank + 1),
        Symbol::InverseNu => "$1/\\nu$".into(),
        Symbol::CriticalPoint(control) => escape::symbol(control) + "$_c$",
        Symbol::Quoted(name) => escape::symbol(name),
        _ => escape::name(&symbol.text()),
    }
}

/// `$1.894^{+0.038}_{-0.030}$`, or with `\pm` where the arms round alike.
fn value(&Quantity { value, interval: [low, high], status, .. }: &Quantity) -> String {
    let power = extreme_power([low, high]).filter(|power| power.is_finite());
    let scale = 10f64.powf(power.unwrap_or(0.0));
    let text = |number: f64| fixed(number / scale, decimals((high - low) / 2.0 / scale));
    let (middle, above, below) = (text(value), text(high - value), text(value - low));
    let number = match status {
        // Twelve digits hide the rounding of a formula.
        _ if low == high => format!("{:.11e}", value / scale).parse().unwrap_or(value).to_string(),
        Status::Unbounded => format!("\\approx {middle}"),
        _ if above == below => format!("{middle} \\pm {above}"),
        _ => format!("{middle}^{{+{above}}}_{{-{below}}}"),
    };
    power.map_or(format!("${number}$"), |power| format!("$({number}) \\times 10^{{{power}}}$"))
}

#[test]
fn a_value_shows_both_arms_unless_they_round_alike() {
    let text = |middle, interval, status| {
        value(&Quantity { symbol: Symbol::Nu, value: middle, interval, status, draws: Vec::new() })
    };
    assert_eq!(text(1.894, [1.864, 1.932], Status::Good), "$1.894^{+0.038}_{-0.030}$");
    assert_eq!(text(-2e-9, [-2.1e-9, -1.9e-9], Status::Misfit), r"$(-2.00 \pm 0.10) \times 10^{-9}$");
    assert_eq!(text(1.0, [0.0, 4.0], Status::Unbounded), r"$\approx 1.0$");
    assert_eq!(text(0.0, [0.0, 0.0], Status::Assumed), "$0$");
}
