//! The results in words, for the top of the page and for legends.

use scalefit_analysis::{Analysis, Exponent, Method, Status, WindowRule};

use crate::Series;
use crate::markup::{self, Markup};
use crate::number::{self, brief, fixed};
use crate::rounding::decimals;

/// What the top of the page says about one series.
pub struct Summary {
    pub method: Option<Markup>,
    pub cards: Vec<Card>,
    /// Stands in for the cards where there are none.
    pub verdict: Option<&'static str>,
    pub warnings: Vec<Markup>,
    pub advice: Option<Markup>,
}

/// One exponent.
pub struct Card {
    pub headline: Markup,
    /// Whether it is supported, and the status in words.
    pub status: Option<(bool, &'static str)>,
    pub details: Vec<Markup>,
}

pub fn symbol(rank: usize) -> String {
    format!("*α*_{{{}}}", rank + 1)
}

/// What follows the symbol: `= 1.4203 ± 0.0054`.
pub fn estimate(exponent: &Exponent) -> String {
    match exponent.status {
        Status::Unbounded => format!("≈ {}", fixed(exponent.value, 2)),
        _ => plus_minus(exponent.value, exponent.interval),
    }
}

/// A lopsided interval shows both its arms.
fn plus_minus(value: f64, [low, high]: [f64; 2]) -> String {
    let (below, above, half_width) = (value - low, high - value, (high - low) / 2.0);
    let text = |number| fixed(number, decimals(half_width));
    if (above - below).abs() > 0.2 * half_width && text(above) != text(below) {
        format!("= {} (+{},\u{a0}−{})", text(value), text(above), text(below))
    } else {
        format!("= {} ± {}", text(value), text(half_width))
    }
}

impl Summary {
    pub fn of(series: &Series) -> Self {
        let analysis = series.fit.map(|fit| fit.analysis);
        let card = |analysis: &Analysis| -> Vec<Card> {
            analysis
                .exponents
                .iter()
                .enumerate()
                .map(|(rank, exponent)| card(analysis, rank, exponent))
                .collect()
        };
        let mut cards = analysis.map(card).unwrap_or_default();
        let verdict = cards.is_empty().then_some(match analysis {
            Some(_) => "No exponent was found.",
            None => "No exponent was fitted.",
        });
        cards.extend(series.data.survival().and_then(|survival| survival.gamma).map(|gamma| Card {
            headline: Markup::new(format!("*γ* {}", plus_minus(gamma.value, gamma.interval))),
            status: None,
            details: vec![Markup::new(
                "The share of samples that reach *N* falls as *N*^{−*γ*}. The interval is 95%.",
            )],
        }));
        Self {
            method: analysis.map(method),
            cards,
            verdict,
            warnings: series.warnings.iter().map(|warning| sentence(warning)).collect(),
            advice: analysis
                .and_then(|analysis| analysis.sample_need.as_ref())
                .map(|need| sentence(&need.message)),
        }
    }
}

/// Messages for a terminal may lack their full stop.
fn sentence(message: &str) -> Markup {
    Markup::text(&format!("{}.", message.trim_end().trim_end_matches('.')))
}

fn card(analysis: &Analysis, rank: usize, exponent: &Exponent) -> Card {
    let text = |number| fixed(number, decimals(exponent.half_width()));
    let [low, high] = exponent.interval.map(text);
    let mut details = vec![match exponent.status {
        Status::Unbounded => format!("Anywhere from {low} to {high}, or beyond"),
        _ if analysis.exact => format!("Interval {low} to {high}, from the drift between windows"),
        _ => format!("95% interval {low} to {high}"),
    }];
    if !analysis.exact && exponent.systematic > 0.0 && exponent.status != Status::Unbounded {
        details.push(format!(
            "Noise ±{}, omitted terms ±{}",
            text(exponent.statistical),
            text(exponent.systematic)
        ));
    }
    details.push(format!(
        "*S* = {} for {} dof at *N* ≥ {}",
        brief(exponent.s),
        exponent.dof,
        number::size(exponent.min_size)
    ));
    Card {
        headline: Markup::new(format!("{} {}", symbol(rank), estimate(exponent))),
        status: Some((exponent.status == Status::Good, exponent.status.describe())),
        details: details.into_iter().map(Markup::new).collect(),
    }
}

fn method(analysis: &Analysis) -> Markup {
    let sizes = &analysis.fitted_sizes;
    let [first, last] =
        [sizes.first(), sizes.last()].map(|size| number::size(size.copied().unwrap_or(f64::NAN)));
    let how = match (analysis.method, analysis.window) {
        (Method::Paper, WindowRule::Fixed) => "the paper’s method in one fixed window",
        (Method::Paper, _) => "the paper’s method",
        (_, WindowRule::Fixed) => "one fixed window",
        _ => "averaged over fit windows",
    };
    let observables = markup::literal(&analysis.fitted_observables.join(", "));
    Markup::new(format!("{observables} at {} sizes from {first} to {last}; {how}.", sizes.len()))
}
