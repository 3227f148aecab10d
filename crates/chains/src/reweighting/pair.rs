//! Bennett's acceptance ratio for two neighbouring runs: how far they overlap, and whether they obey the potential.
//!
//! A sample whose potential grows by w from the first run to the second is from the second with the chance
//! 1 / (1 + exp(w − Δ)). Bennett's Δ makes those chances add up to the second run's samples.

use super::{Fault, Potential, Run, relative_weight};

/// Runs that share less than this cannot be joined, and would gain nothing by it.
const LEAST_OVERLAP: f64 = 0.02;
/// In standard errors. It leaves room for an autocorrelation time that is four times too short.
const CONTRADICTION: f64 = 7.0;
const MOST_STEPS: usize = 100;

/// Δ, which is the step in f + ln n from `first` to `second`, if they overlap.
pub(super) fn step(first: &Run, second: &Run, potential: Potential) -> Result<Option<f64>, Fault> {
    let controls = [first.control, second.control];
    let works = [first.work(potential, controls)?, second.work(potential, controls)?];
    let step = solve(&works);

    let (mut overlap, mut centre) = (0.0, 0.0);
    for work in works.iter().flatten() {
        let chance = chance(work - step);
        overlap += chance * (1.0 - chance);
        centre += chance * (1.0 - chance) * (work - step);
    }
    centre = step + if overlap > 0.0 { centre / overlap } else { 0.0 };

    // The score test of the slope in that logistic law, which a wrong sign or unit of the potential changes.
    let (mut score, mut expected, mut seen) = (0.0, 0.0, 0.0);
    for (is_second, work) in (0..2).flat_map(|run| works[run].iter().map(move |work| (run as f64, work))) {
        let (chance, lever) = (chance(work - step), work - centre);
        score += (is_second - chance) * lever;
        expected += chance * (1.0 - chance) * lever * lever;
        seen += ((is_second - chance) * lever).powi(2);
    }
    let sigmas = score.abs() / (expected.max(seen) * first.inefficiency.max(second.inefficiency)).sqrt();
    // Work that never varies leaves only rounding in the score.
    let varies = works.iter().flatten().any(|work| *work != works[0][0]);
    if varies && sigmas > CONTRADICTION && sigmas.is_finite() {
        return Err(Fault::Contradicted { controls, sigmas });
    }
    Ok((overlap / first.samples() + overlap / second.samples() >= LEAST_OVERLAP).then_some(step))
}

fn chance(excess: f64) -> f64 {
    let odds = relative_weight(-excess.abs());
    (if excess > 0.0 { odds } else { 1.0 }) / (1.0 + odds)
}

/// By Newton's method, with bisection where that leaves the bracket.
fn solve(works: &[Vec<f64>; 2]) -> f64 {
    let [first, second] = works.each_ref().map(|works| works.len() as f64);
    let (all, odds) = (|| works.iter().flatten().copied(), (second / first).ln());
    let (mut low, mut high) = (all().fold(f64::MAX, f64::min) + odds, all().fold(f64::MIN, f64::max) + odds);
    let mut step =
        odds + works.iter().map(|own| own.iter().sum::<f64>() / own.len() as f64).sum::<f64>() / 2.0;
    for _ in 0..MOST_STEPS {
        let add = |(sum, slope), chance: f64| (sum + chance, slope + chance * (1.0 - chance));
        let (excess, slope) = all().map(|work| chance(work - step)).fold((-second, 0.0), add);
        if excess.abs() < 1e-3 {
            break;
        }
        *(if excess > 0.0 { &mut high } else { &mut low }) = step;
        step = Some(step - excess / slope)
            .filter(|next| (low..high).contains(next))
            .unwrap_or(low.midpoint(high));
    }
    step
}
