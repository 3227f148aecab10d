//! From rows without errors to means: raw samples are binned chain by chain, and single rows are exact.

mod binning;
mod chains;
mod clock;
mod copies;
mod estimate;
mod findings;
mod parameters;
mod pool;
mod reader;
mod skip;
mod start;

use std::collections::BTreeMap;

use nalgebra::DMatrix;

use self::binning::Scatter;
use self::estimate::{Evidence, estimate};
use self::findings::Findings;
use self::pool::Pool;
use crate::error::{Place, Result};
use crate::formula::{Doubts, Faults, Plan, Tangent};
use crate::layout::Layout;
use crate::options::ReadOptions;
use crate::size::{Size, repeated_size};
use crate::summary::{Noise, SizeRow, Summary};
use crate::table::{Caution, Chain};

pub(crate) use self::chains::SampleRows;
pub(crate) use self::reader::SampleReader;
pub use self::skip::Skip;

/// Fills in `summary`, which names the columns that were read. Raw samples get the formulas of `layout` applied.
pub(crate) fn summarise(
    mut sizes: BTreeMap<Size, SampleRows>,
    summary: &mut Summary,
    layout: &Layout,
    options: &ReadOptions,
) -> Result<()> {
    sizes.retain(|_, rows| rows.rows > 0);
    sizes.values_mut().for_each(SampleRows::finish);
    let mut columns: Vec<usize> = (0..summary.observables.len()).collect();
    let is_sampled = |rows: &&SampleRows| rows.sink.is_some();
    let sampled: Vec<&SampleRows> = sizes.values().filter(is_sampled).collect();
    if options.observables.is_none() && layout.plan.is_some() {
        summary.cautions.extend(parameters::doubts_about_formulas(&sampled, &summary.observables));
    } else if options.observables.is_none() && sampled.len() > 1 {
        columns = parameters::measured_columns(&sampled, &summary.observables, &mut summary.cautions);
        summary.observables = columns.iter().map(|&column| summary.observables[column].clone()).collect();
    }
    if columns.is_empty() {
        return Err(nothing_varies(&summary.place));
    }

    // A covariance matrix needs more samples than observables.
    let fewest = layout.plan.as_ref().map_or(columns.len(), |plan| plan.observables.len()) as u64 + 2;
    if 2 * sizes.values().filter(|rows| rows.rows >= fewest).count() < sizes.len() {
        take_as_exact(&sizes, &columns, summary, fewest)?;
        return options.refuse_skip(&summary.place);
    }
    let mut reduction = Reduction {
        columns,
        plan: layout.plan.as_ref(),
        doubts: layout.plan.as_ref().map(Doubts::new),
        findings: Findings::default(),
    };
    let (mut blocks, mut faults) = (Vec::new(), Faults::new(options));
    for (&size, rows) in &sizes {
        reduction.findings.note_rows(size, rows, layout.guessed_clock());
        match rows.sink.as_ref().map(|sink| &sink.pool) {
            Some(pool) if pool.binning.count() >= fewest => {
                blocks.extend(faults.unless_selected(size, reduction.add(size, rows, pool, summary))?)
            }
            pool => summary.cautions.push(too_few(size, rows, pool.map_or(0, |pool| pool.binning.count()))),
        }
    }
    summary.cautions.extend(faults.into_caution(blocks.len())?);
    if blocks.is_empty() {
        return Err(nothing_left(&sizes, &summary.place, options));
    }
    summary.noise = Noise::WithinSizes(blocks);
    summary.cautions.extend(reduction.findings.cautions());
    summary.cautions.extend(reduction.doubts.iter().flat_map(Doubts::cautions));
    if let Some(plan) = &layout.plan {
        summary.observables.clone_from(&plan.observables);
    }
    Ok(())
}

fn take_as_exact(
    sizes: &BTreeMap<Size, SampleRows>,
    columns: &[usize],
    summary: &mut Summary,
    fewest: u64,
) -> Result<()> {
    for (&size, rows) in sizes {
        if let Some(second) = &rows.second {
            let cure = format!("If they are raw samples, give at least {fewest} for each size");
            return Err(repeated_size(size, &rows.first, second).or_else(cure));
        }
        let means = columns.iter().map(|&column| rows.trends.latest[column]).collect();
        summary.rows.push(SizeRow { size, place: rows.first.clone(), means, samples: None });
    }
    Ok(())
}

fn nothing_varies(place: &Place) -> crate::Error {
    place.error("no column varies", "Give an observable that changes with the size")
}

fn too_few(size: Size, rows: &SampleRows, samples: u64) -> Caution {
    let cure = if rows.cut.skipped > 0 { "Add samples, or lower --skip" } else { "Add samples" };
    let message = format!(
        "Size {size} is left out: it has too few samples for a covariance ({samples}, from {}). {cure}.",
        rows.first
    );
    Caution::new("few_samples", message)
}

fn nothing_left(sizes: &BTreeMap<Size, SampleRows>, place: &Place, options: &ReadOptions) -> crate::Error {
    let longest = sizes.values().map(SampleRows::rows_in_a_chain).max().unwrap_or_default();
    match options.skipping() {
        Some(skip) => place.error(
            format!(
                "--skip {skip} leaves too few samples at every size, as the chains have only about {longest}"
            ),
            "Skip fewer",
        ),
        None => {
            place.error("too few samples are left once the repeated ones are counted once", "Add samples")
        }
    }
}

/// Turns the pool of each size into observables with their covariance.
struct Reduction<'a> {
    /// The terms that are the observables, unless there are formulas.
    columns: Vec<usize>,
    plan: Option<&'a Plan>,
    doubts: Option<Doubts<'a>>,
    findings: Findings,
}

impl Reduction<'_> {
    /// To first order, a formula is one more linear combination of the terms. So its slopes carry the scatter at
    /// every length of bin, and it gets an autocorrelation time and a choice of bins like any column.
    fn add(
        &mut self,
        size: Size,
        rows: &SampleRows,
        pool: &Pool,
        summary: &mut Summary,
    ) -> Result<DMatrix<f64>> {
        let overflow = || {
            rows.first
                .error(format!("the samples of size {size} are too large to square"), "Use larger units")
        };
        let (means, scatters, samples) = (pool.means(), pool.binning.scatters(), pool.binning.count());
        if !scatters[0].matrix.sum().is_finite() {
            return Err(overflow());
        }
        let tangent = match self.plan {
            Some(plan) => plan.tangent(size, &means, &scatters[0].matrix, &summary.place)?,
            None => Tangent::picking(&self.columns, &means),
        };
        let carry = |scatter: &Scatter| Scatter { matrix: tangent.carry(&scatter.matrix), ..*scatter };
        let evidence = Evidence {
            scatters: scatters.iter().map(carry).collect(),
            whole_chains: pool.whole_chains().as_ref().map(carry),
            in_order: rows
                .in_order
                .iter()
                .flat_map(|(binning, _)| binning.scatters())
                .map(|s| carry(&s))
                .collect(),
            parting: rows.parting,
        };
        let estimate = estimate(evidence).ok_or_else(overflow)?;

        if let Some(doubts) = &mut self.doubts {
            let binned = scatters
                .iter()
                .rfind(|scatter| scatter.length <= estimate.bin_length as f64)
                .unwrap_or(&scatters[0]);
            doubts.examine(size, &means, &(&binned.matrix / samples as f64), &tangent);
        }
        if let Some(transient) = pool.profile.transient(&tangent.slopes) {
            let per_chain = |count: u64| count as f64 / pool.chains.max(1) as f64;
            self.findings.note_transient(size, transient, per_chain(samples), per_chain(rows.cut.skipped));
        }
        self.findings.note_estimate(size, samples, &estimate);
        summary.rows.push(SizeRow {
            size,
            place: rows.first.clone(),
            means: tangent.values,
            samples: Some(samples),
        });
        summary.chains.push(Chain {
            size: size.value(),
            samples,
            chains: pool.chains,
            skipped: rows.cut.skipped,
            times: estimate.times,
            slowest_time: estimate.slowest_time,
            bin_length: estimate.bin_length,
            too_short: estimate.too_short,
        });
        Ok(estimate.covariance)
    }
}

/// Mixes `bits` into a hash. It is fast, and as data is no adversary, it need not be more than that.
#[inline]
fn fingerprint(hash: u64, bits: u64) -> u64 {
    let product = u128::from(hash ^ bits ^ 0x243f_6a88_85a3_08d3) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
