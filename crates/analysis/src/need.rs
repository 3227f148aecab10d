//! How many more samples a wanted precision takes.
//!
//! More samples reveal the omitted terms at larger sizes, so the window narrows and the interval shrinks
//! more slowly than the noise. If those terms fall as N^-g relative to the leading one, f times the samples
//! move the smallest usable size up by f^(1/2g); the table of windows tells what that costs.

use crate::statistics::CLEAR_MISFIT;
use crate::{Exponent, SampleNeed, Status};

/// No campaign can be multiplied by more than this.
const MAX_FACTOR: f64 = 1e6;

/// `smallest` is the smallest size fitted. `gap` is g, or `None` if the window stays as it is.
pub(crate) fn sample_need(
    leading: &Exponent,
    smallest: f64,
    wanted: Option<f64>,
    gap: Option<f64>,
) -> SampleNeed {
    let widest = &leading.windows[0];
    let fits_every_size = widest.min_size == smallest && widest.p_value.is_some_and(|p| p >= CLEAR_MISFIT);
    let present = leading.half_width();
    let half_width = wanted.unwrap_or(present / 2.0);
    let target = format!("±{}", two_digits(half_width));
    let (factor, message) = if widest.sigma.is_none() {
        (
            None,
            "the data is exact, so the sizes are the limit: only larger ones narrow the interval".to_owned(),
        )
    } else if matches!(leading.status, Status::Misfit | Status::Drifting) {
        (None, format!("more samples will not give {target}: the sizes are the limit, so add larger ones"))
    } else if half_width >= present {
        (Some(1.0), format!("the present samples already give {target}"))
    } else {
        let least = (present / half_width).powi(2);
        let factors = std::iter::successors(Some(least), |factor| Some(factor * 1.05));
        let suffices = |factor: &f64| {
            let cost = gap.map_or(Some(1.0), |gap| narrowing_cost(leading, factor.powf(0.5 / gap)));
            cost.is_some_and(|cost| present * cost / factor.sqrt() <= half_width * (1.0 + 1e-9))
        };
        match factors.take_while(|&factor| factor <= MAX_FACTOR).find(suffices) {
            Some(factor) => {
                (Some(factor), format!("{target} takes about {} times the samples", two_digits(factor)))
            }
            // While every size fits, nothing tells how soon the window will have to move.
            None if least <= MAX_FACTOR && fits_every_size => {
                (Some(least), format!("{target} takes at least {} times the samples", two_digits(least)))
            }
            None => (
                None,
                format!(
                    "more samples alone will not give {target}: the sizes are the limit, so add larger ones"
                ),
            ),
        }
    };
    SampleNeed { half_width, factor, message }
}

/// By how much σ grows if the main window starts `ratio` times higher; `None` if no window does.
fn narrowing_cost(exponent: &Exponent, ratio: f64) -> Option<f64> {
    let windows: Vec<(f64, f64)> = (exponent.windows.iter())
        .filter(|window| window.min_size >= exponent.min_size)
        .filter_map(|window| Some((window.min_size / exponent.min_size, window.sigma?)))
        .collect();
    let pair = windows.windows(2).find(|pair| pair[1].0 >= ratio)?;
    let share = (ratio / pair[0].0).ln() / (pair[1].0 / pair[0].0).ln();
    Some((pair[0].1 * (pair[1].1 / pair[0].1).powf(share) / windows[0].1).max(1.0))
}

fn two_digits(x: f64) -> f64 {
    format!("{x:.1e}").parse().unwrap_or(x)
}
