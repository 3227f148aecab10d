//! From the runs of each size to means on a grid between and around them, with the covariance of all its points.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use scalefit_analysis::critical::{MAX_FITTED_OBSERVABLES, Reweighting, Row};
use scalefit_chains::reweighting::{Fault, Mixture, Reach, Run};

use super::stream::SampleRows;
use crate::derivation::Derivation;
use crate::error::{Error, Place, Result, listed};
use crate::limits::MAX_REWEIGHTED_POINTS;
use crate::options::ReadOptions;
use crate::point::{Point, Size};
use crate::potential::{FLAG, Potential};
use crate::summary::{Reweighted, Summary, lists};
use crate::table::Caution;

/// In widths of a run. Curves bend over about one, so more points would only repeat their neighbours.
const SPACING: f64 = 0.25;
/// A short range gets a finer grid, for the sake of the crossings and the figures.
const FEWEST_STEPS: f64 = 10.0;

/// Reweights the points that `summary` has found sound, as far as they are selected.
pub(super) fn reweight(
    mut points: BTreeMap<Point, SampleRows>,
    summary: &mut Summary,
    (derivation, potential): (&Derivation, &Potential),
    options: &ReadOptions,
) -> Result<()> {
    let count = derivation.observables.len();
    if count > MAX_FITTED_OBSERVABLES {
        let cause =
            format!("there are {count} observables, over the limit of {MAX_FITTED_OBSERVABLES} in a fit");
        return Err(summary.place.error(cause, "Choose one to three with --observables"));
    }
    let mut all =
        Reweighter { derivation, potential, options, place: &summary.place, found: Found::default() };
    for own in summary.rows.chunk_by(|a, b| a.point.size == b.point.size) {
        let size = own[0].point.size;
        if !options.selects(size.value()) {
            continue;
        } else if own.len() > MAX_REWEIGHTED_POINTS {
            let cause =
                format!("size {size} has {} runs, over the limit of {MAX_REWEIGHTED_POINTS}", own.len());
            return Err(summary
                .place
                .error(cause, format!("Keep those near the transition, or leave out {FLAG}")));
        }
        let mut run = |point: Point| {
            let rows = points.remove(&point).filter(|rows| !rows.terms.has_units());
            rows.and_then(|rows| Run::new(point.control?, rows.pool?)).ok_or_else(|| {
                summary.place.error(
                    format!("the samples in some mean at size {point} are too large or too small for {FLAG}"),
                    "Use other units, or subtract a typical value in each exponent",
                )
            })
        };
        all.add(size, &own.iter().map(|row| run(row.point)).collect::<Result<Vec<Run>>>()?)?;
    }
    let Found { reweighted, gaps, too_short } = all.found;
    if reweighted.rows.is_empty() && !reweighted.sizes.is_empty() {
        let reached = |own: &Reweighting| format!("size {} was run at {}", own.size, listed(&own.runs));
        let cause =
            format!("no run reaches it: {}", reweighted.sizes.last().map(reached).unwrap_or_default());
        return Err(Place::new("--range").error(cause, "Widen it, or add runs there"));
    }
    if !gaps.is_empty() {
        let message = format!(
            "The runs do not overlap enough at size {}. The values between them are not used. Add a run there. If the \
             transition is of first order, each run must visit both phases.",
            listed(gaps)
        );
        summary.cautions.push(Caution::new("runs_do_not_overlap", message));
    }
    if !too_short.is_empty() {
        let message = format!(
            "Too few independent samples carry the means at size {} to reweight them, so only that value is used. Run \
             for longer.",
            listed(too_short)
        );
        summary.cautions.push(Caution::new("few_effective_samples", message));
    }
    summary.reweighted = Some(reweighted);
    Ok(())
}

struct Reweighter<'a> {
    derivation: &'a Derivation,
    potential: &'a Potential,
    options: &'a ReadOptions,
    place: &'a Place,
    found: Found,
}

#[derive(Default)]
struct Found {
    reweighted: Reweighted,
    gaps: Vec<String>,
    too_short: Vec<Point>,
}

impl Reweighter<'_> {
    fn add(&mut self, size: Size, runs: &[Run]) -> Result<()> {
        let formula = self.potential;
        let potential = |control: f64, terms: &[Vec<f64>]| formula.at(size.value(), control, terms);
        let mixtures = Mixture::join(runs, &potential).map_err(|fault| self.refusal(size, fault))?;
        let mut reaches: Vec<Reach> = mixtures.iter().map(Mixture::reach).collect();
        let controls: Vec<f64> = runs.iter().map(Run::control).collect();
        self.note_shortfalls(size, &controls, &reaches);
        if let Some(range) = self.options.range {
            reaches.iter_mut().for_each(|reach| reach.confine(range));
        }
        let length: f64 = reaches.iter().map(Reach::length).sum();
        let spacing = SPACING.min(length / FEWEST_STEPS).max(length / MAX_REWEIGHTED_POINTS as f64);

        let mut covariance = DMatrix::zeros(0, 0);
        for (mixture, reach) in mixtures.iter().zip(&reaches).filter(|(_, reach)| !reach.ranges.is_empty()) {
            let own = self.add_rows(size, mixture, &reach.grid(spacing))?;
            let (start, order) = (covariance.nrows(), covariance.nrows() + own.nrows());
            covariance.resize_mut(order, order, 0.0);
            covariance.view_mut((start, start), own.shape()).copy_from(&own);
        }
        let Reweighted { covariances, sizes, .. } = &mut self.found.reweighted;
        covariances.extend((!covariance.is_empty()).then(|| lists(&covariance)));
        let probes = reaches.iter().flat_map(|reach| &reach.probes);
        let ranges = reaches.iter().flat_map(|reach| reach.ranges.clone()).collect();
        let effective_samples = probes.map(|probe| [probe.control, probe.effective_samples]).collect();
        sizes.push(Reweighting::new(size.value(), controls, ranges, effective_samples));
        Ok(())
    }

    /// Gives the covariance of the new rows.
    fn add_rows(&mut self, size: Size, mixture: &Mixture, grid: &[f64]) -> Result<DMatrix<f64>> {
        let reweighted = mixture.at(grid).map_err(|fault| self.refusal(size, fault))?;
        let (scatter, mut jacobians) = (mixture.scatter(), Vec::new());
        for (&control, mut means) in grid.iter().zip(reweighted.means()) {
            let mut scatter = scatter.clone();
            if let Some(term) = self.potential.control_term {
                (means[term], scatter[(term, term)]) = (control, 0.0);
            }
            let point = Point { size, control: Some(control) };
            let linear = self.derivation.linearise(point, &means, &scatter, self.place)?;
            self.found.reweighted.rows.push(Row::new(size.value(), control, linear.values));
            jacobians.push(linear.jacobian);
        }
        Ok(reweighted.covariance(&jacobians))
    }

    fn note_shortfalls(&mut self, size: Size, controls: &[f64], reaches: &[Reach]) {
        let ranges: Vec<[f64; 2]> = reaches.iter().flat_map(|reach| reach.ranges.clone()).collect();
        let [low, high] = self.options.range.unwrap_or([f64::NEG_INFINITY, f64::INFINITY]);
        let alone = ranges.iter().filter(|[start, end]| start == end && (low..=high).contains(start));
        self.found.too_short.extend(alone.map(|&[control, _]| Point { size, control: Some(control) }));
        for &[[first, end], [start, last]] in ranges.array_windows() {
            if first < end && start < last && end < high && start > low {
                let after = controls.partition_point(|&control| control <= end);
                self.found.gaps.push(format!(
                    "{size} between {} and {}",
                    controls[after - 1],
                    controls[after]
                ));
            }
        }
    }

    fn refusal(&self, size: Size, fault: Fault) -> Error {
        let (cause, cure) = match fault {
            Fault::NotFinite { control } => (
                format!(
                    "it is not finite for some sample of size {size}, with the control parameter at {control}"
                ),
                "Look for a division by zero, an overflow, or a root or logarithm of what is not positive",
            ),
            Fault::Contradicted { controls: [first, second], sigmas } => (
                format!(
                    "the runs of size {size} at {first} and {second} contradict it, by {sigmas:.0} standard errors"
                ),
                "Give minus the logarithm of the weight: check its sign, and that the energy is the total, not that of a \
                 site. If it is right, check the runs' values of the control parameter, and --skip what is not in \
                 equilibrium",
            ),
            Fault::Unsolved => (
                format!("the free energies of the runs of size {size} cannot be found"),
                "Subtract a typical value from the energy, or leave out the shortest runs",
            ),
        };
        self.potential.place().error(cause, cure)
    }
}
