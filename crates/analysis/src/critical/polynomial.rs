//! Polynomials that are orthonormal on weighted points, by the Lanczos recurrence.

use nalgebra::DMatrix;

use crate::numerics::dot;

/// A step of the recurrence this short, on points scaled to [-1, 1], has run out of distinct points.
const BREAKDOWN: f64 = 1e-9;

/// The weighted least-squares expansion of some values, which grows a degree at a time.
pub(super) struct Expansion {
    centre: f64,
    half_range: f64,
    places: Vec<f64>,
    errors: Vec<f64>,
    /// Each polynomial at the points, over their errors. These vectors are orthonormal.
    vectors: Vec<Vec<f64>>,
    /// The Jacobi matrix: `u p_k = beside[k + 1] p_(k+1) + diagonal[k] p_k + beside[k] p_(k-1)`, and
    /// `p_0 = 1 / beside[0]`.
    diagonal: Vec<f64>,
    beside: Vec<f64>,
    residuals: Vec<f64>,
    /// The coefficient of each polynomial. Independent noise gives each a variance of 1.
    pub coefficients: Vec<f64>,
}

fn subtract(from: &mut [f64], factor: f64, vector: &[f64]) {
    from.iter_mut().zip(vector).for_each(|(entry, other)| *entry -= factor * other);
}

impl Expansion {
    /// Expands points `[x, y, error]`, of which there is at least one, in at most `terms` polynomials.
    pub fn new(points: impl Iterator<Item = [f64; 3]>, terms: usize) -> Self {
        let points: Vec<[f64; 3]> = points.collect();
        let [low, high] = super::span(points.iter().map(|point| point[0]));
        let (centre, half_range) = ((low + high) / 2.0, if high > low { (high - low) / 2.0 } else { 1.0 });
        let mut expansion = Self {
            centre,
            half_range,
            places: points.iter().map(|[x, ..]| (x - centre) / half_range).collect(),
            errors: points.iter().map(|[.., error]| *error).collect(),
            residuals: points.iter().map(|[_, y, error]| y / error).collect(),
            vectors: Vec::new(),
            diagonal: Vec::new(),
            beside: Vec::new(),
            coefficients: Vec::new(),
        };
        expansion.push(points.iter().map(|[.., error]| error.recip()).collect());
        while expansion.terms() < terms && expansion.grow() {}
        expansion
    }

    fn push(&mut self, mut vector: Vec<f64>) {
        let length = dot(&vector, &vector).sqrt();
        vector.iter_mut().for_each(|entry| *entry /= length);
        let coefficient = dot(&vector, &self.residuals);
        subtract(&mut self.residuals, coefficient, &vector);
        self.diagonal.push(vector.iter().zip(&self.places).map(|(entry, u)| entry * entry * u).sum());
        self.beside.push(length);
        self.coefficients.push(coefficient);
        self.vectors.push(vector);
    }

    /// Adds a degree, unless the polynomials already pass through every distinct point.
    pub fn grow(&mut self) -> bool {
        let last = &self.vectors[self.terms() - 1];
        let mut next: Vec<f64> = last.iter().zip(&self.places).map(|(entry, u)| entry * u).collect();
        // The three-term recurrence alone loses orthogonality within a few degrees when the weights are uneven.
        for vector in self.vectors.iter().rev().chain(&self.vectors) {
            let along = dot(vector, &next);
            subtract(&mut next, along, vector);
        }
        let is_new = dot(&next, &next).sqrt() > BREAKDOWN;
        if is_new {
            self.push(next);
        }
        is_new
    }

    pub fn terms(&self) -> usize {
        self.vectors.len()
    }

    /// χ² of the fit by the first `terms` polynomials, and its degrees of freedom.
    pub fn misfit(&self, terms: usize) -> (f64, usize) {
        let rest = &self.coefficients[terms.min(self.terms())..];
        (
            dot(&self.residuals, &self.residuals) + dot(rest, rest),
            self.places.len() - self.terms() + rest.len(),
        )
    }

    /// The derivative of this order, at most 3, of each of the first `terms` polynomials at `x`.
    fn basis(&self, terms: usize, x: f64, order: usize) -> Vec<f64> {
        let u = (x - self.centre) / self.half_range;
        let (mut before, mut now) = ([0.0; 4], [self.beside[0].recip(), 0.0, 0.0, 0.0]);
        let mut values = vec![now[order]];
        for k in 1..terms.min(self.terms()) {
            let next = std::array::from_fn(|d| {
                let lower = if d == 0 { 0.0 } else { d as f64 * now[d - 1] / self.half_range };
                ((u - self.diagonal[k - 1]) * now[d] + lower - self.beside[k - 1] * before[d])
                    / self.beside[k]
            });
            (before, now) = (now, next);
            values.push(now[order]);
        }
        values
    }

    /// A derivative of the fit by the first `terms` polynomials.
    pub fn derivative(&self, terms: usize, x: f64, order: usize) -> f64 {
        dot(&self.basis(terms, x, order), &self.coefficients)
    }

    /// The weight of each point's y in [`Self::derivative`].
    pub fn weights(&self, terms: usize, x: f64, order: usize) -> Vec<f64> {
        let mut weights = vec![0.0; self.places.len()];
        for (value, vector) in self.basis(terms, x, order).into_iter().zip(&self.vectors) {
            subtract(&mut weights, -value, vector);
        }
        weights.iter().zip(&self.errors).map(|(weight, error)| weight / error).collect()
    }

    /// The nodes of Gauss's quadrature of this order, ascending, each with the weights of the points in the fit's
    /// value there. Those values have independent noise, and are exact for one degree more than the fit has.
    pub fn gauss_nodes(&self, terms: usize) -> Vec<(f64, Vec<f64>)> {
        let terms = terms.min(self.terms());
        let jacobi = DMatrix::from_fn(terms, terms, |a, b| match a.abs_diff(b) {
            0 => self.diagonal[a],
            1 => self.beside[a.max(b)],
            _ => 0.0,
        });
        let eigen = jacobi.symmetric_eigen();
        // An eigenvector holds the polynomials at its node, where the recurrence would be unstable.
        let node = |(u, values): (&f64, nalgebra::DVectorView<f64>)| {
            let mut weights = vec![0.0; self.places.len()];
            values
                .iter()
                .zip(&self.vectors)
                .for_each(|(value, vector)| subtract(&mut weights, -value, vector));
            weights.iter_mut().zip(&self.errors).for_each(|(weight, error)| *weight /= error);
            let total: f64 = weights.iter().sum();
            (self.centre + u * self.half_range, weights.into_iter().map(|weight| weight / total).collect())
        };
        let mut nodes: Vec<(f64, Vec<f64>)> =
            eigen.eigenvalues.iter().zip(eigen.eigenvectors.column_iter()).map(node).collect();
        nodes.sort_by(|a, b| a.0.total_cmp(&b.0));
        nodes
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn quartic(x: f64) -> f64 {
        2.0 - x + 0.5 * x * x + 0.3 * x.powi(3) - 0.2 * x.powi(4)
    }

    proptest! {
        #[test]
        fn four_nodes_lie_on_a_quartic_and_have_independent_noise(
            draws in prop::collection::vec((0.01..0.3, 0.01..1.0), 6..40),
        ) {
            let mut x = -1.0;
            let points: Vec<[f64; 3]> = draws.iter().map(|(step, error)| (x += step, [x, quartic(x), *error]).1).collect();
            let nodes = Expansion::new(points.iter().copied(), 4).gauss_nodes(4);
            let covariance = |a: &[f64], b: &[f64]| (0..a.len()).map(|i| a[i] * b[i] * points[i][2].powi(2)).sum::<f64>();
            for (j, (x, weights)) in nodes.iter().enumerate() {
                let y: f64 = weights.iter().zip(&points).map(|(weight, point)| weight * point[1]).sum();
                prop_assert!((y - quartic(*x)).abs() < 1e-7);
                for (_, other) in &nodes[..j] {
                    prop_assert!(covariance(weights, other).abs() < 1e-8 * covariance(weights, weights));
                }
            }
        }
    }

    #[test]
    fn derivatives_and_their_weights_are_those_of_the_polynomial() {
        let points: Vec<[f64; 3]> =
            (0..9).map(|i| f64::from(i) / 3.0).map(|x| [x, quartic(x), 0.1 + x]).collect();
        let expansion = Expansion::new(points.iter().copied(), 5);
        for (order, exact) in [1.6, 0.1, 0.4, -3.0].into_iter().enumerate() {
            let weighted: f64 =
                expansion.weights(5, 1.0, order).iter().zip(&points).map(|(w, p)| w * p[1]).sum();
            assert!(
                (expansion.derivative(5, 1.0, order) - exact).abs() < 1e-9 && (weighted - exact).abs() < 1e-9
            );
        }
        assert!(expansion.misfit(5).0 < 1e-20 && expansion.misfit(3).0 > 0.01);
    }

    #[test]
    fn repeated_points_become_their_weighted_mean() {
        let points = [[1.0, 3.0, 1.0], [1.0, 8.0, 0.5], [2.0, 5.0, 1.0]];
        let nodes = Expansion::new(points.into_iter(), 3).gauss_nodes(3);
        assert_eq!(nodes.len(), 2);
        assert!((nodes[0].0 - 1.0).abs() < 1e-12 && (dot(&nodes[0].1, &[3.0, 8.0, 5.0]) - 7.0).abs() < 1e-12);
    }
}
