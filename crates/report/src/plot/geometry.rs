//! Polylines in fractions of the axes, where the frame is the unit square.

use super::{Axis, Point};

pub type Position = (f64, f64);

/// How far a thinned curve may deviate, as a share of the frame: 0.02 mm in a journal column.
const TOLERANCE: f64 = 3e-4;

/// The pieces of a polyline that lie in the frame. Plotters would bend the rest along the frame's edge.
pub fn clipped(line: &[Position]) -> Vec<Vec<Position>> {
    let mut pieces: Vec<Vec<Position>> = Vec::new();
    for (from, to) in line.windows(2).filter_map(|pair| clipped_segment(pair[0], pair[1])) {
        match pieces.last_mut() {
            Some(piece) if piece.last() == Some(&from) => piece.push(to),
            _ => pieces.push(vec![from, to]),
        }
    }
    pieces
}

fn clipped_segment(from: Position, to: Position) -> Option<(Position, Position)> {
    let (mut enter, mut leave) = (0.0_f64, 1.0_f64);
    for (start, step) in [(from.0, to.0 - from.0), (from.1, to.1 - from.1)] {
        if !step.is_finite() || (step == 0.0 && !(0.0..=1.0).contains(&start)) {
            return None;
        }
        if step != 0.0 {
            let (at_zero, at_one) = (-start / step, (1.0 - start) / step);
            enter = enter.max(at_zero.min(at_one));
            leave = leave.min(at_zero.max(at_one));
        }
    }
    let at =
        |t: f64| if t == 1.0 { to } else { (from.0 + t * (to.0 - from.0), from.1 + t * (to.1 - from.1)) };
    (enter < leave).then(|| (at(enter), at(leave)))
}

/// Drops the points of a curve that the eye would not miss (Douglas–Peucker). The tip of a narrow minimum stays.
pub fn thinned(points: &[Point], x: &Axis, y: &Axis) -> Vec<Point> {
    let positions: Vec<Position> =
        points.iter().map(|point| (x.fraction(point.x), y.fraction(point.y))).collect();
    let mut keep = vec![false; points.len()];
    let mut stretches: Vec<_> = points.len().checked_sub(1).map(|last| (0, last)).into_iter().collect();
    while let Some((first, last)) = stretches.pop() {
        (keep[first], keep[last]) = (true, true);
        let deviations =
            (first + 1..last).map(|i| (i, distance(positions[i], positions[first], positions[last])));
        if let Some((farthest, deviation)) = deviations.max_by(|a, b| a.1.total_cmp(&b.1))
            && deviation > TOLERANCE
        {
            stretches.extend([(first, farthest), (farthest, last)]);
        }
    }
    points.iter().zip(keep).filter_map(|(point, keep)| keep.then_some(*point)).collect()
}

/// The distance to a segment, not to its line: a spike runs along the line of its flanks.
fn distance(point: Position, from: Position, to: Position) -> f64 {
    let (step, offset) = ((to.0 - from.0, to.1 - from.1), (point.0 - from.0, point.1 - from.1));
    let squared = (step.0 * step.0 + step.1 * step.1).max(f64::MIN_POSITIVE);
    let along = ((offset.0 * step.0 + offset.1 * step.1) / squared).clamp(0.0, 1.0);
    (offset.0 - along * step.0).hypot(offset.1 - along * step.1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_that_leaves_the_frame_is_cut_where_it_crosses() {
        let pieces = clipped(&[(0.0, 0.5), (0.25, 0.5), (0.5, 1.5), (0.75, 1.5), (1.0, 0.5)]);
        assert_eq!(pieces, [vec![(0.0, 0.5), (0.25, 0.5), (0.375, 1.0)], vec![(0.875, 1.0), (1.0, 0.5)]]);
    }

    #[test]
    fn thinning_keeps_a_minimum_far_narrower_than_a_pixel() {
        let mut points: Vec<Point> = (0..=1000).map(|i| Point::new(f64::from(i) / 1000.0, 0.9)).collect();
        let tip = Point::new(0.5 + 1e-7, 0.1);
        points.splice(501..501, [tip, Point::new(0.5 + 2e-7, 0.9)]);
        let unit = Axis::between("", "", 0.0, 1.0);
        let thinned = thinned(&points, &unit, &unit);
        assert_eq!(thinned.len(), 5);
        assert!(thinned.contains(&tip));
    }
}
