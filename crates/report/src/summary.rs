//! The results in words, for the top of the page and for legends.

use scalefit_analysis::{Analysis, Exponent, Status};

use crate::markup::Markup;
use crate::number::{self, typeset};
use crate::{Series, wording};

/// What the top of the page says about one series.
pub struct Summary {
    pub method: Option<Markup>,
    pub assumptions: Option<Markup>,
    pub cards: Vec<Card>,
    /// Stands in for the cards where there are none.
    pub verdict: Option<&'static str>,
    pub warnings: Vec<Markup>,
    pub remarks: Vec<Markup>,
    /// What to do next, each with its lead.
    pub advice: Vec<(Markup, Markup)>,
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
    let relation = if exponent.status == Status::Unbounded { '≈' } else { '=' };
    format!("{relation} {}", typeset(&wording::estimate(exponent)))
}

impl Summary {
    pub fn of(series: &Series) -> Self {
        let analysis = series.fit.map(|fit| fit.analysis);
        let card = |analysis: &Analysis| -> Vec<Card> {
            analysis
                .exponents
                .iter()
                .enumerate()
                .map(|(rank, exponent)| card(analysis, rank, exponent, &series.size))
                .collect()
        };
        let mut cards = analysis.map(card).unwrap_or_default();
        let verdict = cards.is_empty().then_some(match analysis {
            Some(_) => "No exponent was found.",
            None => "No exponent was fitted.",
        });
        cards.extend(analysis.into_iter().flat_map(wording::extra_estimates).map(|(name, estimate)| Card {
            headline: Markup::new(typeset(&wording::measured(estimate))),
            status: estimate.status.map(badge),
            details: vec![Markup::text(&format!("The {name}"))],
        }));
        cards.extend(series.data.survival().and_then(|survival| survival.gamma).map(|gamma| Card {
            headline: Markup::new(format!(
                "*γ* = {}",
                typeset(&wording::with_interval(gamma.value, gamma.interval))
            )),
            status: Some(badge(gamma.status)),
            details: vec![Markup::new(
                "The share of samples that reach *N* falls as *N*^{−*γ*}. The interval is 95%.",
            )],
        }));
        Self {
            method: analysis.map(method),
            assumptions: analysis.and_then(wording::assumptions).map(|text| Markup::text(&text)),
            cards,
            remarks: analysis
                .into_iter()
                .flat_map(wording::remarks)
                .map(|remark| sentence(&remark))
                .collect(),
            verdict,
            warnings: series.warnings.iter().map(|warning| sentence(warning)).collect(),
            advice: analysis
                .and_then(|analysis| analysis.sample_need.as_ref())
                .map(|need| (Markup::new("To narrow *α*_{1}"), sentence(&need.message)))
                .into_iter()
                .collect(),
        }
    }
}

/// Messages for a terminal may lack their full stop.
pub fn sentence(message: &str) -> Markup {
    Markup::text(&format!("{}.", message.trim_end().trim_end_matches('.')))
}

fn card(analysis: &Analysis, rank: usize, exponent: &Exponent, size: &str) -> Card {
    let interval = typeset(&wording::interval(exponent));
    let mut details = vec![match exponent.status {
        Status::Unbounded => format!("Anywhere from {interval}, or beyond"),
        _ if !wording::has_interval(exponent) => "Not fitted".to_owned(),
        _ if analysis.exact => format!("Interval {interval}"),
        _ => format!("95% interval {interval}"),
    }];
    if wording::has_parts(analysis) && wording::has_interval(exponent) {
        let parts = wording::PARTS.into_iter().zip(wording::parts(exponent));
        details.push(parts.map(|(name, part)| format!("±{part} {name}")).collect::<Vec<_>>().join(", "));
    }
    let (misfit, from) = (number::misfit(exponent.s, exponent.dof), number::size(exponent.min_size));
    if !exponent.windows.is_empty() {
        details.push(format!("*S*/dof = {misfit} at {size} ≥ {from}"));
    }
    let if_fast =
        wording::if_fast_corrections(analysis).filter(|_| rank == 0).map(|line| Markup::text(&line));
    Card {
        headline: Markup::new(format!("{} {}", symbol(rank), estimate(exponent))),
        status: Some(badge(exponent.status)),
        details: details.into_iter().map(Markup::new).chain(if_fast).collect(),
    }
}

fn badge(status: Status) -> (bool, &'static str) {
    (status.is_trusted(), status.describe())
}

fn method(analysis: &Analysis) -> Markup {
    let joint_fit = wording::joint_fit(analysis).unwrap_or_default();
    Markup::text(
        format!("{}. {} {joint_fit}", wording::fitted(analysis), wording::meaning(analysis)).trim_end(),
    )
}
