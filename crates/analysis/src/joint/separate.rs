//! Whether the observables share their leading exponent at all.

use super::formula::Formula;
use super::noise::NoiseModel;
use super::points::Points;
use super::preparation::{pilot, prepare};
use super::sampling::{Rigour, measure, sample, seen};
use crate::data::Table;
use crate::numerics::Normal;
use crate::status::plainly_differ;
use crate::{Measured, SeparateExponent};

/// Each observable's own α1, if they plainly differ.
pub(super) fn separate_exponents(table: &Table, formula: &Formula, seed: u64) -> Vec<SeparateExponent> {
    let formula =
        Formula { leading: None, corrections: Vec::new(), corrections_above: None, ..formula.clone() };
    let observables = 0..if table.columns.len() > 1 { table.columns.len() } else { 0 };
    let alone: Vec<Points> = observables.map(|k| prepare(table, &[k], &formula, &mut Vec::new())).collect();
    // With the ω fixed and one standard error for an interval, this misses no difference and costs nothing.
    let rough = |points: &Points| {
        let Normal { mean, sigma } = pilot(points, &formula).1.exponent;
        Measured::new(mean, [mean - sigma / 2.0, mean + sigma / 2.0])
    };
    if !plainly_differ(&alone.iter().map(rough).collect::<Vec<_>>()) {
        return Vec::new();
    }
    let own = |points: &Points| {
        let noise = NoiseModel::new(points);
        measure(&seen(&sample(&noise, &formula, seed, Rigour::Rough)), |state| state.exponent)
    };
    let all: Vec<Measured> = alone.iter().map(own).collect();
    let named =
        |(name, &exponent): (&String, &Measured)| SeparateExponent { observable: name.clone(), exponent };
    if plainly_differ(&all) { table.names.iter().zip(&all).map(named).collect() } else { Vec::new() }
}
