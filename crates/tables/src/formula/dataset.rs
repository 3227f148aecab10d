//! Formulas applied to means that are already taken.

use nalgebra::DMatrix;
use scalefit_analysis::{Dataset, Uncertainty};

use super::{Doubts, Faults, Formulas, Plan, Tangent};
use crate::error::{Place, Result, listed};
use crate::options::ReadOptions;
use crate::size::Size;
use crate::summary::{Noise, SizeRow, Summary, check_order};
use crate::table::{Caution, Table};

impl Formulas {
    /// The formulas' values with their full covariance, or those of [`ReadOptions::observables`], which may
    /// name the observables of `data` too.
    pub fn apply(&self, data: &Dataset, options: &ReadOptions) -> Result<Table> {
        let (reading, chains, cautions) = Default::default();
        let mut table =
            Table { dataset: data.clone(), origin: data.name().into(), reading, chains, cautions };
        self.apply_to(&mut table, options)?;
        Ok(table)
    }

    /// The observables that [`Formulas::apply`] would give for data with those that are `measured`, or its refusal
    /// as far as no values are needed.
    pub fn observables(&self, measured: &[String], options: &ReadOptions) -> Result<Vec<String>> {
        let plan = self.bind(measured, None, options.observables.as_deref())?;
        plan.check_without_samples(&Place::new("the data")).map(|()| plan.observables)
    }

    /// For a table of means. Without formulas, it stays as it is.
    pub(crate) fn apply_to(&self, table: &mut Table, options: &ReadOptions) -> Result<()> {
        options.refuse_skip(&Place::new(&table.origin))?;
        if self.is_empty() {
            return Ok(());
        }
        let plan = self.bind(table.dataset.observables(), None, options.observables.as_deref());
        let plan = plan.map_err(|error| error.within(&Place::new(&table.origin)))?;
        table.reading.extend(self.describe());
        plan.apply(table, &plan.columns, options)
    }
}

impl Plan {
    /// `columns` has the position of each of the plan's columns among the observables of `table`.
    pub(crate) fn apply(&self, table: &mut Table, columns: &[usize], options: &ReadOptions) -> Result<()> {
        let (data, origin) = (&table.dataset, &Place::new(&table.origin));
        self.check_without_samples(origin)?;
        let covariance = |i: usize, j: usize| {
            DMatrix::from_fn(columns.len(), columns.len(), |k, l| {
                data.covariance((i, columns[k]), (j, columns[l]))
            })
        };
        let mut summary = Summary::new(data.name().into(), origin.clone(), self.observables.clone());
        let mut faults = Faults::new(options);
        let (mut doubts, mut tangents, mut blocks) = (Doubts::new(self), Vec::new(), Vec::new());
        for (i, size) in data.sizes().iter().enumerate().filter_map(|(i, &size)| Some((i, Size::new(size)?)))
        {
            let means: Vec<f64> = columns.iter().map(|&column| data.means()[i][column]).collect();
            let within = covariance(i, i);
            let outcome = self.tangent(size, &means, &within, origin);
            let Some(tangent) = faults.unless_selected(size, outcome)? else { continue };
            doubts.examine(size, &means, &within, &tangent);
            let samples = data.samples().map(|samples| samples[i]);
            summary.rows.push(SizeRow {
                size,
                place: origin.clone(),
                means: tangent.values.clone(),
                samples,
            });
            blocks.push(tangent.carry(&within));
            tangents.push((i, tangent));
        }
        table.cautions.extend(faults.into_caution(blocks.len())?);
        summary.started = data.started();
        summary.description = (data.parameters().into(), data.caveats().into());
        table.cautions.extend(doubts.cautions());
        summary.noise = match data.uncertainty() {
            Uncertainty::Exact => Noise::Exact,
            Uncertainty::Errors(_) => {
                table.cautions.extend(self.doubt_about_independence(&tangents));
                errors_if_enough(blocks)
            }
            Uncertainty::Blocks(_) => Noise::WithinSizes(blocks),
            _ => {
                let m = self.observables.len();
                check_order(blocks.len() * m, origin)?;
                let mut full = DMatrix::zeros(blocks.len() * m, blocks.len() * m);
                for (a, (i, first)) in tangents.iter().enumerate() {
                    full.view_mut((a * m, a * m), (m, m)).copy_from(&blocks[a]);
                    for (b, (j, second)) in tangents[..a].iter().enumerate() {
                        let between = &first.slopes * covariance(*i, *j) * second.slopes.transpose();
                        full.view_mut((a * m, b * m), (m, m)).copy_from(&between);
                        full.view_mut((b * m, a * m), (m, m)).copy_from(&between.transpose());
                    }
                }
                Noise::Full(full)
            }
        };
        table.dataset = summary.into_table("", Vec::new())?.dataset;
        Ok(())
    }

    fn doubt_about_independence(&self, tangents: &[(usize, Tangent)]) -> Option<Caution> {
        let joins_means = |k: usize| {
            tangents
                .iter()
                .any(|(_, tangent)| tangent.slopes.row(k).iter().filter(|&&slope| slope != 0.0).count() > 1)
        };
        let names =
            listed((0..self.observables.len()).filter(|&k| joins_means(k)).map(|k| &self.observables[k]));
        let message = format!(
            "The error of {names} takes the means in its formula as independent, since no covariances are given. If \
             they come from the same samples, it may be wrong many times over: give raw samples, or the covariances."
        );
        (!names.is_empty()).then(|| Caution::new("formula_needs_covariance", message))
    }
}

/// Covariances of zero would claim to know what the table does not say.
fn errors_if_enough(blocks: Vec<DMatrix<f64>>) -> Noise {
    if blocks.iter().any(|block| *block != DMatrix::from_diagonal(&block.diagonal())) {
        return Noise::WithinSizes(blocks);
    }
    Noise::Errors(
        blocks
            .iter()
            .map(|block| block.diagonal().iter().map(|variance| variance.sqrt()).collect())
            .collect(),
    )
}
