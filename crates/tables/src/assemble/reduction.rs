//! Turns the samples of each point into observables with their covariance.

use std::collections::BTreeMap;

use nalgebra::DMatrix;
use scalefit_analysis::{Caveat, Uncertainty};
use scalefit_chains::{Runs, covariance_between};
use scalefit_formulas::Linearisation;

use super::findings::Findings;
use super::stream::SampleRows;
use crate::derivation::{Derivation, Doubts};
use crate::error::{Place, Result, listed};
use crate::options::{ReadOptions, Resampling};
use crate::point::Point;
use crate::schema::Schema;
use crate::summary::{PointRow, Summary, check_order, lists};
use crate::table::{Caution, Chain};

/// A few samples carry a mean if their effective number is below the first of these, and below the second as a share of
/// all. The rare samples that would set its error have then most likely not been seen.
const FEW: (f64, f64) = (50.0, 0.05);

/// With fewer runs than this for each mean that they serve, the inverse of their covariance is mostly noise.
const RUNS_PER_MEAN: usize = 4;

pub(super) struct Reduction<'a> {
    pub findings: Findings,
    /// The terms that are the observables, unless there are formulas.
    columns: Vec<usize>,
    schema: &'a Schema,
    options: &'a ReadOptions,
    doubts: Doubts,
    /// The rows of the summary in which a few samples carry a mean, by the observable.
    carried: BTreeMap<usize, Vec<usize>>,
    blocks: Vec<DMatrix<f64>>,
    /// For each row: its runs, the means of its terms, and what makes its observables' errors of theirs.
    paired: Vec<(&'a Runs, Vec<f64>, DMatrix<f64>)>,
}

impl<'a> Reduction<'a> {
    pub fn new(columns: Vec<usize>, schema: &'a Schema, options: &'a ReadOptions) -> Result<Self> {
        let mut means =
            schema.derivation.iter().flat_map(|derivation| derivation.plan.term_places.iter().flatten());
        if let Some(place) = means.next().filter(|_| options.resampled.is_some()) {
            let cause = "this mean needs raw samples, and with --resampled the rows are means already";
            return Err(Place::new(place).error(cause, "Resample this mean too, and use its column"));
        }
        let (findings, doubts, carried, blocks, paired) = Default::default();
        Ok(Self { findings, columns, schema, options, doubts, carried, blocks, paired })
    }

    /// To first order, a formula is one more linear combination of the terms. So its Jacobian propagates their
    /// covariance at every length of bin, and it gets an autocorrelation time and a choice of bins like any column.
    /// `samples` counts the runs, if the rows are paired.
    pub fn add(
        &mut self,
        point: Point,
        rows: &'a SampleRows,
        samples: u64,
        summary: &mut Summary,
    ) -> Result<()> {
        let overflow = || {
            rows.first
                .error(format!("the samples of size {point} are too large to square"), "Use larger units")
        };
        let chains = rows.pool.as_ref().map(|pool| (pool.means(), pool.batch_covariance(1)));
        let moments = chains.or_else(|| rows.moments.as_ref().map(|own| (own.means(), own.covariance())));
        let (means, mut covariance) =
            moments.filter(|(_, own)| own.sum().is_finite()).ok_or_else(overflow)?;
        let in_units = |own: &Derivation| Derivation { plan: rows.terms.in_units(&own.plan), ..own.clone() };
        let derivation = self.schema.derivation.as_ref().map(in_units);
        let linear = match &derivation {
            Some(derivation) => derivation.linearise(point, &means, &covariance, &summary.place)?,
            None => Linearisation::picking(&self.columns, &means),
        };
        // The errors of resampled means, over those that they would have as samples.
        let factor = match self.options.resampled {
            Some(Resampling::Jackknife) => samples as f64 - 1.0,
            Some(Resampling::Bootstrap) => (samples as f64).sqrt(),
            None => 1.0,
        };
        if let Some(pool) = &rows.pool {
            let estimate = pool.estimate(|covariance| linear.propagate(covariance)).ok_or_else(overflow)?;
            covariance = pool.batch_covariance(estimate.bin_length) / samples as f64;
            let chain = Chain {
                size: point.size.value(),
                control: point.control,
                samples,
                chains: pool.chains(),
                skipped: rows.skipped(),
                times: estimate.times,
                slowest_time: estimate.slowest_time,
                bin_length: estimate.bin_length,
                too_short: estimate.too_short,
            };
            self.findings.note_chain(
                point,
                &chain,
                pool.transient(&linear.jacobian),
                estimate.chains_disagree,
            );
            summary.chains.push(chain);
            self.blocks.push(estimate.covariance);
        } else {
            covariance *= factor * factor / rows.samples() as f64;
            self.blocks.push(
                Some(linear.propagate(&covariance))
                    .filter(|own| own.sum().is_finite())
                    .ok_or_else(overflow)?,
            );
        }
        if let Some(derivation) = &derivation {
            derivation.examine(point, &means, &covariance, &mut self.doubts);
            let fewest = FEW.0.min(FEW.1 * rows.samples() as f64);
            let is_carried = |l: usize| {
                derivation.plan.term_places[l].is_some() && rows.terms.effective_samples(l) < fewest
            };
            for k in 0..linear.values.len() {
                if (0..means.len()).any(|l| linear.jacobian[(k, l)] != 0.0 && is_carried(l)) {
                    self.carried.entry(k).or_default().push(summary.rows.len());
                }
            }
        }
        self.paired.push((&rows.runs, means, linear.jacobian * factor));
        // Resamples can be as many as one likes, and say nothing of the number of samples.
        let samples = Some(samples).filter(|_| self.options.resampled != Some(Resampling::Bootstrap));
        summary.rows.push(PointRow { point, place: rows.first.clone(), means: linear.values, samples });
        Ok(())
    }

    pub fn finish(mut self, summary: &mut Summary) -> Result<()> {
        let mut findings = std::mem::take(&mut self.findings).cautions();
        // To skip or to run longer would only shrink the errors of running averages further.
        let is_about_length = |own: &Caution| ["not_equilibrated", "series_too_short"].contains(&own.code);
        findings.retain(|own| !(self.schema.has_running_averages && is_about_length(own)));
        summary.cautions.extend(findings);
        if let Some(derivation) = &self.schema.derivation {
            summary.cautions.extend(derivation.cautions(std::mem::take(&mut self.doubts)));
            summary.observables.clone_from(&derivation.observables);
        }
        let is_paired = !self.options.run_columns.is_empty();
        summary.uncertainty = match is_paired {
            true => self.between_runs(summary)?,
            false => Uncertainty::Blocks(self.blocks.iter().map(lists).collect()),
        };
        let rows = match self.options.resampled {
            Some(Resampling::Jackknife) => "jackknife means",
            Some(Resampling::Bootstrap) => "bootstrap means",
            None if self.options.weights.is_some() => "counts of independent samples",
            None => "raw samples",
        };
        let pairing = if is_paired { ", paired by their runs" } else { "" };
        summary.kind = self.options.independence().map(|_| format!("{rows}{pairing}"));
        self.withdraw_trust(summary);
        Ok(())
    }

    fn between_runs(&self, summary: &mut Summary) -> Result<Uncertainty> {
        check_order(summary.rows.len() * summary.observables.len(), &summary.place)?;
        let systems =
            Vec::from_iter(self.paired.iter().map(|(runs, means, jacobian)| (*runs, &means[..], jacobian)));
        let covariance = covariance_between(&systems);
        let linked =
            covariance.column_iter().map(|column| column.iter().filter(|&&entry| entry != 0.0).count()).max();
        let (linked, runs) =
            (linked.unwrap_or(0), systems.iter().map(|(runs, ..)| runs.count()).min().unwrap_or(0));
        // The fit of a single series pays for this by itself.
        if summary.is_scan() && (runs as usize) < RUNS_PER_MEAN * linked {
            let message = format!(
                "The covariance of {linked} means rests on only {runs} runs, so the intervals may be too narrow. Add runs, or \
                 keep fewer points. If each size has runs of its own, name the size in --paired-by too."
            );
            summary.cautions.push(Caution::new("few_samples", message));
        }
        Ok(Uncertainty::Full(lists(&covariance)))
    }

    /// Marks the means whose errors are likely to be far too small. A scan goes without those that a few samples carry.
    fn withdraw_trust(&self, summary: &mut Summary) {
        let mut unreliable = Vec::new();
        if !self.carried.is_empty() {
            let entry = |(&k, rows): (&usize, &Vec<usize>)| {
                format!(
                    "{} at size {}",
                    summary.observables[k],
                    listed(rows.iter().map(|&i| summary.rows[i].point))
                )
            };
            let means = Vec::from_iter(self.carried.iter().map(entry)).join(", and in ");
            let outcome =
                if summary.is_scan() { "These are left out" } else { "No fit with these is supported" };
            let message = format!(
                "A few samples carry a mean in {means}, so the errors may be far too small. {outcome}. Reweight less far, add \
                 samples, or simulate nearer the target."
            );
            summary.cautions.push(Caution::new("few_effective_samples", message));
            unreliable.extend(self.carried.iter().flat_map(|(&k, rows)| rows.iter().map(move |&i| (i, k))));
        }
        if summary.is_scan() {
            return unreliable.into_iter().for_each(|(i, k)| summary.rows[i].means[k] = f64::NAN);
        }
        if self.schema.has_running_averages {
            unreliable = (0..summary.rows.len())
                .flat_map(|i| (0..summary.observables.len()).map(move |k| (i, k)))
                .collect();
        }
        let mut caveat = Caveat::new("The errors of these means cannot be trusted.", None, None);
        let named =
            |(i, k): (usize, usize)| (summary.observables[k].clone(), summary.rows[i].point.size.value());
        caveat.unreliable = unreliable.into_iter().map(named).collect();
        summary.description.1.extend((!caveat.unreliable.is_empty()).then_some(caveat));
    }
}
