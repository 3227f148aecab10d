//! The prior covariance of the scaling form at any two points.
//!
//! With t = x − x_c and z = u(t) L^(1/ν), an observable is L^a [F(z) + Σ_μ (ξ/L)^ω_μ F_μ(z) + Σ_j (t/t0)^j G_j(z)].
//! Every function is a Gaussian process in w = asinh((z − z1)/z0), in which a power-law tail is smooth, so the
//! covariance is
//!
//! σ² exp(−(w − w')²/2ℓ²) [1 + s² Σ_μ (ξ²/LL')^ω_μ + Σ_j (t t'/t0²)^j].
//!
//! Two analytic corrections are so common that they get terms of their own, since a free function costs more evidence
//! than a wrong ν does. The scaling field u = (e^(ct) − 1)/c bends, as from T to 1/T. And the logarithm of an
//! amplitude has a slope in t.
//!
//! F(0) is taken out of F where there is a flat constant to take it up. That leaves the likelihood as it is, and
//! makes that constant the critical value.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use fearless_simd::{Level, dispatch};

use super::curves::Form;
use super::nodes::Node;
use super::options::CORRECTIONS;
use super::prior::{Hyperparameters, Prior};
use crate::numerics::exp_in_place;

/// What the covariance needs of each point, an array for each, so that its loops vectorise.
#[derive(Clone, Debug, Default)]
pub(super) struct Kernel {
    /// w / (√2 ℓ).
    pub places: Vec<f64>,
    /// The correlation of F(z) with F(0), less 1/2; or 0 where F(0) stays in F.
    anchors: Vec<f64>,
    /// t / t1 for a logarithm, or else 0.
    linear: Vec<f64>,
    /// t / t0.
    analytic: Vec<f64>,
    /// σ L^a.
    amplitudes: Vec<f64>,
    /// s (ξ/L)^ω_μ.
    corrections: [Vec<f64>; CORRECTIONS],
}

impl Kernel {
    pub fn set<'a>(
        &mut self,
        prior: &Prior,
        at: &Hyperparameters,
        nodes: impl Iterator<Item = &'a Node> + Clone,
    ) {
        let Self { places, anchors, linear, analytic, amplitudes, corrections } = self;
        [&mut *places, anchors, linear, analytic, amplitudes]
            .into_iter()
            .chain(&mut *corrections)
            .for_each(Vec::clear);
        let widest = at.width * (prior.largest_size / prior.smallest_size).powf(at.inverse_nu);
        let bend = at.bend / (widest * at.shapes[0].length);
        let (mut curve, mut terms) = ((usize::MAX, 0.0), [0.0; CORRECTIONS]);
        let [mut stretch, mut amplitude, mut zero] = [0.0; 3];
        for node in nodes.clone() {
            let shape = &at.shapes[node.observable];
            let place = |z: f64| (z.abs() + (z * z + 1.0).sqrt()).ln().copysign(z) / (SQRT_2 * shape.length);
            if curve != (node.observable, node.size) {
                curve = (node.observable, node.size);
                let log = (node.size / prior.largest_size).ln();
                let onset = (at.onset * prior.smallest_size / node.size).ln();
                stretch = (at.inverse_nu * log).exp() / at.width;
                amplitude = shape.amplitude * (shape.power * log).exp();
                terms = at.omegas.map(|omega| at.strength * (omega * onset).exp());
                zero = place(-shape.centre);
            }
            let t = node.x - at.critical_point;
            let field = if bend == 0.0 { t } else { (bend * t).min(100.0).exp_m1() / bend };
            let (own, reach) = (place(field * stretch - shape.centre), t / (widest * shape.length));
            places.push(own);
            anchors.push(-(own - zero) * (own - zero));
            linear.push(if prior.forms[node.observable] == Form::Logarithm { reach } else { 0.0 });
            analytic.push(reach / shape.analytic);
            amplitudes.push(amplitude);
            corrections.iter_mut().zip(terms).for_each(|(all, term)| all.push(term));
        }
        exp_in_place(anchors);
        for (anchor, node) in anchors.iter_mut().zip(nodes) {
            *anchor = if prior.forms[node.observable] == Form::Signed { 0.0 } else { *anchor - 0.5 };
        }
    }

    /// Takes the corrections out of a point, which leaves F(z).
    pub fn keep_leading_term(&mut self, i: usize) {
        self.analytic[i] = 0.0;
        self.linear[i] = 0.0;
        self.corrections.iter_mut().for_each(|terms| terms[i] = 0.0);
    }

    /// Writes the covariance of point `i` with each of `others`, which are of the same observable.
    pub fn covariances(&self, level: Level, i: usize, others: Range<usize>, entries: &mut [f64]) {
        let count = others.len();
        let entries = &mut entries[..count];
        let [places, anchors, analytic, amplitudes, linear] =
            [&self.places, &self.anchors, &self.analytic, &self.amplitudes, &self.linear]
                .map(|all| (all[i], &all[others.start..][..count]));
        let [a, b, c, d] = self.corrections.each_ref().map(|all| (all[i], &all[others.start..][..count]));
        dispatch!(level, _simd => {
            entries.iter_mut().zip(places.1).for_each(|(entry, other)| *entry = -(other - places.0) * (other - places.0));
        });
        exp_in_place(entries);
        dispatch!(level, _simd => {
            for (j, entry) in (0..count).zip(entries) {
                let p = analytic.0 * analytic.1[j];
                let corrections = (a.0 * a.1[j] + b.0 * b.1[j]) + (c.0 * c.1[j] + d.0 * d.1[j]);
                let terms = (1.0 + p) * (1.0 + p * p) + corrections;
                *entry = amplitudes.0 * amplitudes.1[j] * (*entry * terms - (anchors.0 + anchors.1[j]) + linear.0 * linear.1[j]);
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::numerics::levels;
    use crate::smc::{Coordinates, Random};

    /// The formula of this module's heading, for two points of one observable.
    fn plain(prior: &Prior, at: &Hyperparameters, [a, b]: [&Node; 2]) -> f64 {
        let (shape, form) = (at.shapes[a.observable], prior.forms[a.observable]);
        let widest = at.width * (prior.largest_size / prior.smallest_size).powf(at.inverse_nu);
        let (t1, c) = (widest * shape.length, at.bend / (widest * at.shapes[0].length));
        let t = |node: &Node| node.x - at.critical_point;
        let z = |node: &Node| {
            (c * t(node)).min(100.0).exp_m1() / c * (node.size / prior.largest_size).powf(at.inverse_nu)
        };
        let w = |z: f64| (z / at.width - shape.centre).asinh();
        let smooth = |z: f64, other: f64| (-(w(z) - w(other)).powi(2) / (2.0 * shape.length.powi(2))).exp();
        let onset = (at.onset * prior.smallest_size).powi(2) / (a.size * b.size);
        let corrections: f64 = at.omegas.iter().map(|&omega| at.strength.powi(2) * onset.powf(omega)).sum();
        let analytic: f64 = (1..=3).map(|j| (t(a) * t(b) / (shape.analytic * t1).powi(2)).powi(j)).sum();
        let anchor = if form == Form::Signed { 0.0 } else { 1.0 - smooth(z(a), 0.0) - smooth(z(b), 0.0) };
        let slope = if form == Form::Logarithm { t(a) * t(b) / (t1 * t1) } else { 0.0 };
        let scale =
            shape.amplitude.powi(2) * (a.size * b.size / prior.largest_size.powi(2)).powf(shape.power);
        scale * (smooth(z(a), z(b)) * (1.0 + corrections + analytic) + anchor + slope)
    }

    #[test]
    fn every_back_end_agrees_with_the_plain_formula() {
        let (mut random, mut kernel) = (Random::seed_from_u64(1), Kernel::default());
        let prior = Prior::example();
        for count in 1..60 {
            let point: Vec<f64> = (0..40).map(|_| random.random()).collect();
            let at = prior.at(&mut Coordinates::new(&point));
            let node = |i: usize| {
                let (size, x) = (8.0 * (1 + i / 5 % 8) as f64, random.random_range(1.0..2.0));
                Node { observable: count % 3, size, x, y: 0.0, shared_error: 0.0 }
            };
            let nodes: Vec<Node> = (0..count).map(node).collect();
            kernel.set(&prior, &at, nodes.iter());
            let row = |level| {
                let mut entries = vec![0.0; count];
                kernel.covariances(level, count / 2, 0..count, &mut entries);
                entries
            };
            let first = row(Level::baseline());
            assert!(levels().into_iter().all(|level| row(level) == first));
            for (found, node) in first.into_iter().zip(&nodes) {
                let own = &nodes[count / 2];
                let scale = (plain(&prior, &at, [own; 2]) * plain(&prior, &at, [node; 2])).sqrt();
                assert!((found - plain(&prior, &at, [own, node])).abs() < 1e-9 * scale);
            }
        }
    }
}
