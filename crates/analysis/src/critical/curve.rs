//! One observable at one size, against the control parameter.

/// The distinct values of the control parameter that show a curve's slope and bend.
pub(super) const LEAST_POINTS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub row: usize,
    pub x: f64,
    pub y: f64,
    /// The error of y that the fit uses.
    pub error: f64,
    /// The error of y as it was stated, or else as the scatter shows it; never zero.
    pub stated_error: f64,
    /// The derivative of y by the mean.
    pub gain: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Curve {
    /// The index into the observables that are fitted.
    pub observable: usize,
    pub size: f64,
    /// Ascending in x, and then in row. Never empty.
    pub points: Vec<Point>,
}

impl Curve {
    pub fn range(&self) -> [f64; 2] {
        [self.points[0].x, self.points[self.points.len() - 1].x]
    }

    /// Whether there are enough points to show a shape.
    pub fn has_shape(&self) -> bool {
        self.points.chunk_by(|a, b| a.x == b.x).nth(LEAST_POINTS - 1).is_some()
    }

    /// The points within `reach` of `centre`, or else the nearest few.
    pub fn around(&self, centre: f64, reach: f64) -> Self {
        let mut distances: Vec<f64> = self.points.iter().map(|point| point.x).collect();
        distances.dedup();
        distances.iter_mut().for_each(|x| *x = (*x - centre).abs());
        distances.sort_by(f64::total_cmp);
        let reach = reach.max(distances[LEAST_POINTS.min(distances.len() - 1)]);
        let points = self.points.iter().filter(|point| (point.x - centre).abs() <= reach).copied().collect();
        Self { points, ..*self }
    }
}

/// A weighted sum of the y of some successive points of a curve.
pub(super) struct Sum<'a> {
    pub curve: &'a Curve,
    pub points: &'a [Point],
    pub weights: Vec<f64>,
}

impl Sum<'_> {
    pub fn terms(&self) -> impl Iterator<Item = (&Point, f64)> {
        self.points.iter().zip(self.weights.iter().copied())
    }

    pub fn value(&self) -> f64 {
        self.terms().map(|(point, weight)| weight * point.y).sum()
    }
}
