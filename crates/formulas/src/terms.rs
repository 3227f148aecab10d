//! The terms of a stream of samples, in units in which they and their squares can be summed.

use crate::arithmetic::Wide;
use crate::plan::Plan;

/// A term keeps its unit while the logarithm of its largest value in that unit is within this of zero.
const REACH: f64 = 250.0;

/// Serves one plan, for the samples of one system.
#[derive(Default)]
pub struct Terms {
    /// Those of the latest sample, each in its unit.
    pub values: Vec<f64>,
    /// `None` until a term is not zero.
    log_units: Vec<Option<f64>>,
    /// For each term, the sums of its magnitude and of its square.
    sums: Vec<[f64; 2]>,
    traces: (Vec<f64>, Vec<Wide>),
}

impl Terms {
    /// Takes `count` samples whose `row` has a value for each of the plan's columns. If some unit had to change, returns
    /// the factors that bring the terms of earlier samples to the new ones.
    #[inline]
    pub fn evaluate(&mut self, plan: &Plan, size: f64, row: &[f64], count: f64) -> Option<Vec<f64>> {
        self.values.clear();
        let mut factors = None;
        match &plan.terms {
            None => self.values.extend_from_slice(row),
            Some(program) if program.has_exponentials() => {
                self.log_units.resize(plan.term_places.len(), None);
                let terms = program.run(size, row, &mut self.traces.1);
                for (k, (term, unit)) in terms.zip(&mut self.log_units).enumerate() {
                    let (value, factor) = in_unit(term, unit);
                    self.values.push(value);
                    if let Some(factor) = factor {
                        factors.get_or_insert_with(|| vec![1.0; plan.term_places.len()])[k] = factor;
                        self.sums[k] = [self.sums[k][0] * factor, self.sums[k][1] * factor * factor];
                    }
                }
            }
            Some(program) => self.values.extend(program.run(size, row, &mut self.traces.0)),
        }
        self.sums.resize(self.values.len(), [0.0; 2]);
        for (sums, value) in self.sums.iter_mut().zip(&self.values) {
            *sums = [sums[0] + count * value.abs(), sums[1] + count * value * value];
        }
        factors
    }

    /// `plan`, for means in the units of these terms.
    pub fn in_units(&self, plan: &Plan) -> Plan {
        Plan { log_units: self.log_units.iter().map(|unit| unit.unwrap_or(0.0)).collect(), ..plan.clone() }
    }

    /// Whether some term has a unit other than 1.
    pub fn has_units(&self) -> bool {
        self.log_units.iter().flatten().any(|&unit| unit != 0.0)
    }

    /// Kish's effective number of the samples that carry the mean of a term. NaN if it is always zero.
    pub fn effective_samples(&self, term: usize) -> f64 {
        let [magnitudes, squares] = self.sums[term];
        magnitudes / squares * magnitudes
    }
}

/// `term` in its unit, and the factor for earlier values if that had to change.
#[inline]
fn in_unit(term: Wide, unit: &mut Option<f64>) -> (f64, Option<f64>) {
    if let (Wide::Plain(value), Some(0.0)) = (term, *unit)
        && value.abs() < 1e100
    {
        return (value, None);
    }
    let (sign, log) = term.parts();
    let (new, factor) = match *unit {
        _ if !log.is_finite() => return (term.rounded(), None),
        None => (if log.abs() < REACH { 0.0 } else { log }, None),
        Some(old) if log - old > REACH => (log, Some((old - log).exp())),
        Some(old) => (old, None),
    };
    *unit = Some(new);
    (if new == 0.0 { term.rounded() } else { sign * (log - new).exp() }, factor)
}
