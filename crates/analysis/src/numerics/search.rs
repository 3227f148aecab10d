//! Minima and roots of functions of one variable. A point is `[x, f(x)]`.

/// Brent's search for the minimum inside three ascending points, of which the middle one is lowest.
pub(crate) fn minimum(f: impl Fn(f64) -> f64, [left, middle, right]: [[f64; 2]; 3], share: f64) -> [f64; 2] {
    const GOLDEN: f64 = 0.381_966_011_250_105;
    let (mut low, mut high) = (left[0], right[0]);
    let tolerance = (share * (high - low)).max(4.0 * f64::EPSILON * middle[0].abs());
    let mut best = middle;
    let [mut second, mut third] = if left[1] < right[1] { [left, right] } else { [right, left] };
    let (mut step, mut earlier_step) = (high - low, high - low);
    for _ in 0..80 {
        let x = best[0];
        if (x - low).max(high - x) <= 2.0 * tolerance {
            break;
        }
        let wider_side = if x - low > high - x { low - x } else { high - x };
        let r = (x - second[0]) * (best[1] - third[1]);
        let q = (x - third[0]) * (best[1] - second[1]);
        let parabolic = ((x - third[0]) * q - (x - second[0]) * r) / (2.0 * (r - q));
        let trusted = parabolic.abs() < earlier_step.abs() / 2.0 && (low..high).contains(&(x + parabolic));
        (earlier_step, step) = if trusted { (step, parabolic) } else { (wider_side, GOLDEN * wider_side) };
        if step.abs() < tolerance {
            step = tolerance.copysign(wider_side);
        }
        let trial = [x + step, f(x + step)];
        if trial[1] < best[1] {
            *(if step > 0.0 { &mut low } else { &mut high }) = x;
            (third, second, best) = (second, best, trial);
        } else {
            *(if step > 0.0 { &mut high } else { &mut low }) = trial[0];
            if trial[1] <= second[1] {
                (third, second) = (second, trial);
            } else if trial[1] <= third[1] {
                third = trial;
            }
        }
    }
    best
}

/// A root between a point below zero and one above, to `tolerance` in f, by the Illinois rule.
pub(crate) fn root(f: impl Fn(f64) -> f64, mut below: [f64; 2], mut above: [f64; 2], tolerance: f64) -> f64 {
    let mut x = below[0];
    let mut last_was_below = None;
    for _ in 0..60 {
        let share = below[1] / (below[1] - above[1]);
        x = below[0] + (above[0] - below[0]) * if share > 0.0 && share < 1.0 { share } else { 0.5 };
        let value = f(x);
        if value.abs() <= tolerance {
            break;
        }
        let is_below = value < 0.0;
        let (moved, kept) = if is_below { (&mut below, &mut above) } else { (&mut above, &mut below) };
        *moved = [x, value];
        if last_was_below.replace(is_below) == Some(is_below) {
            kept[1] /= 2.0;
        }
    }
    x
}

/// Each run of three points whose middle one is lowest.
pub(crate) fn brackets(points: &[[f64; 2]]) -> impl Iterator<Item = [[f64; 2]; 3]> {
    points.windows(3).filter(|p| p[1][1] < p[0][1] && p[1][1] <= p[2][1]).map(|p| [p[0], p[1], p[2]])
}

/// The multiples of `step` that lie in a range.
pub(crate) fn grid([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    ((low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64).map(move |i| i as f64 * step)
}
