//! Formulas applied to means that are already taken.

use nalgebra::DMatrix;
use scalefit_analysis::{Dataset, Uncertainty};
use scalefit_formulas::Linearisation;

use crate::derivation::{Derivation, Doubts};
use crate::error::{Place, Result, listed, without_controls};
use crate::options::ReadOptions;
use crate::point::Size;
use crate::summary::{PointRow, Summary, check_order, lists};
use crate::table::{Caution, PassedOver, Table};

/// Formulas whose grammar is right, but whose names have not met any columns.
///
/// [`read`](crate::read) applies those of [`ReadOptions::derive`] by itself. This type checks them ahead of time,
/// and applies them to means from elsewhere.
///
/// ```
/// use scalefit_analysis::{Dataset, Uncertainty};
/// use scalefit_tables::{Formulas, ReadOptions};
///
/// let errors = Uncertainty::Errors(vec![vec![8.0]]);
/// let moments = Dataset::new("ising", vec!["M2".into()], vec![8.0], vec![vec![1600.0]], errors)?;
/// let formulas = Formulas::parse(&["m = sqrt(M2) / N"])?;
/// let derived = formulas.apply(&moments, &ReadOptions::default())?.dataset;
/// assert_eq!((derived.means()[0][0], derived.errors().unwrap()[0][0]), (5.0, 0.0125));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Formulas(pub(super) scalefit_formulas::Formulas);

impl Formulas {
    /// Each text is `NAME = FORMULA`, and may use the names before it.
    pub fn parse(texts: &[impl AsRef<str>]) -> Result<Self> {
        Ok(Self(scalefit_formulas::Formulas::parse("--derive", texts)?))
    }

    /// The formulas' values with their full covariance, or those of [`ReadOptions::observables`], which may
    /// name the observables of `data` too.
    pub fn apply(&self, data: &Dataset, options: &ReadOptions) -> Result<Table> {
        let place = Place::new(data.name());
        let row = |(i, &size): (usize, &f64)| {
            let (means, samples) = (data.means()[i].clone(), data.samples().map(|samples| samples[i]));
            Some(PointRow { point: Size::new(size)?.into(), place: place.clone(), means, samples })
        };
        let mut summary = Summary::new(data.name().into(), place.clone(), data.observables().into());
        summary.rows = data.sizes().iter().enumerate().filter_map(row).collect();
        (summary.uncertainty, summary.started) = (data.uncertainty().clone(), data.started());
        summary.description = (data.parameters().into(), data.caveats().into());
        self.apply_to(&mut summary, options)?;
        summary.into_table()
    }

    /// The observables that [`Formulas::apply`] would give for data with those that are `measured`, or its refusal
    /// as far as no values are needed.
    pub fn observables(&self, measured: &[String], options: &ReadOptions) -> Result<Vec<String>> {
        let derivation = Derivation::new(&self.0, measured, None, options.observables.as_deref())?;
        derivation.check_without_samples(&Place::new("the data")).map(|()| derivation.observables)
    }

    /// Without formulas, the means stay as they are.
    pub(super) fn apply_to(&self, summary: &mut Summary, options: &ReadOptions) -> Result<()> {
        options.refuse_options_for_samples(&summary.place)?;
        if self.0.definitions.is_empty() {
            return Ok(());
        }
        let derivation = Derivation::new(&self.0, &summary.observables, None, options.observables.as_deref());
        let derivation = derivation.map_err(|error| error.within(&summary.place))?;
        summary.reading.extend(self.describe());
        derive(summary, &derivation, &derivation.plan.columns, options)
    }

    pub(super) fn describe(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.0.definitions.iter().map(|definition| ("derived", without_controls(definition.text.trim())))
    }
}

/// `columns` has the position of each of the plan's columns among the observables of `summary`.
pub(super) fn derive(
    summary: &mut Summary,
    derivation: &Derivation,
    columns: &[usize],
    options: &ReadOptions,
) -> Result<()> {
    if !summary.is_scan() {
        summary.dataset()?;
    }
    derivation.check_without_samples(&summary.place)?;
    let (n, m) = (columns.len(), derivation.observables.len());
    let covariance =
        |i, j| DMatrix::from_fn(n, n, |k, l| summary.covariance((i, columns[k]), (j, columns[l])));
    let (mut passed_over, mut doubts, mut kept) = (PassedOver::default(), Doubts::new(), Vec::new());
    for (i, row) in summary.rows.iter().enumerate() {
        let (means, within) = (Vec::from_iter(columns.iter().map(|&k| row.means[k])), covariance(i, i));
        let outcome = derivation.linearise(row.point, &means, &within, &summary.place);
        if let Some(linear) = passed_over.unless(|| options.selects(row.point.size.value()), outcome)? {
            derivation.examine(row.point, &means, &within, &mut doubts);
            kept.push((i, linear));
        }
    }
    let mut cautions = Vec::from_iter(passed_over.into_caution(kept.is_empty())?);
    cautions.extend(derivation.cautions(doubts));
    let blocks: Vec<_> = kept.iter().map(|(i, linear)| linear.propagate(&covariance(*i, *i))).collect();
    if matches!(summary.uncertainty, Uncertainty::Errors(_)) {
        cautions.extend(doubt_about_independence(&derivation.observables, &kept));
    }
    summary.uncertainty = match summary.uncertainty {
        Uncertainty::Exact => Uncertainty::Exact,
        // Covariances of zero would claim to know what the table does not say.
        Uncertainty::Errors(_)
            if blocks.iter().all(|own| *own == DMatrix::from_diagonal(&own.diagonal())) =>
        {
            Uncertainty::Errors(blocks.iter().map(|own| own.diagonal().map(f64::sqrt).data.into()).collect())
        }
        Uncertainty::Errors(_) | Uncertainty::Blocks(_) => {
            Uncertainty::Blocks(blocks.iter().map(lists).collect())
        }
        _ => {
            check_order(kept.len() * m, &summary.place)?;
            let mut full = DMatrix::zeros(kept.len() * m, kept.len() * m);
            for (a, (i, first)) in kept.iter().enumerate() {
                full.view_mut((a * m, a * m), (m, m)).copy_from(&blocks[a]);
                for (b, (j, second)) in kept[..a].iter().enumerate() {
                    let between = &first.jacobian * covariance(*i, *j) * second.jacobian.transpose();
                    full.view_mut((a * m, b * m), (m, m)).copy_from(&between);
                    full.view_mut((b * m, a * m), (m, m)).copy_from(&between.transpose());
                }
            }
            Uncertainty::Full(lists(&full))
        }
    };
    let row = |(i, linear): (usize, Linearisation)| PointRow {
        place: summary.place.clone(),
        means: linear.values,
        ..summary.rows[i]
    };
    summary.rows = kept.into_iter().map(row).collect();
    summary.observables.clone_from(&derivation.observables);
    summary.cautions.extend(cautions);
    Ok(())
}

fn doubt_about_independence(observables: &[String], rows: &[(usize, Linearisation)]) -> Option<Caution> {
    let means_in = |k: usize, linear: &Linearisation| {
        linear.jacobian.row(k).iter().filter(|&&entry| entry != 0.0).count()
    };
    let joins_means = |&k: &usize| rows.iter().any(|(_, linear)| means_in(k, linear) > 1);
    let names = listed((0..observables.len()).filter(joins_means).map(|k| &observables[k]));
    let message = format!(
        "The error of {names} takes the means in its formula as independent, since no covariances are given. If \
         they come from the same samples, it may be wrong many times over: give raw samples, or the covariances."
    );
    (!names.is_empty()).then(|| Caution::new("formula_needs_covariance", message))
}
