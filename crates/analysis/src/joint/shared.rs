//! Several series in one fit. Those from the same samples are one [`Group`], and the groups are [`combine`]d.
//!
//! That is done under each prior apart. If each group could choose its own, the sharpest would always win, and no
//! weight would be left for slow corrections, which like series have alike.

use nalgebra::{DMatrix, DVector};
use rayon::prelude::*;

use super::expansion::{Expansion, State};
use super::formula::Formula;
use super::group::Group;
use super::noise::NoiseModel;
use super::preparation::prepare;
use super::prior::Prior;
use super::sampling::{Rigour, under_priors, wanted};
use crate::data::Table;
use crate::fit::{Gaussian, Marginal, Posterior, combine};
use crate::numerics::statistics::Z95;
use crate::status::Step;
use crate::{Analysis, Draws, Measured, Options, Share};

/// The components of a group's posterior under one prior.
const COMPONENTS: usize = 500;
/// ω_1 has no normal posterior, so each state stands for this share of its spread.
const BANDWIDTH: f64 = 0.25;
/// In one state of this many the first correction vanishes, as in an improved model, and the common ω_1 is any
/// below the group's own.
const IMPROVED: usize = 5;

/// The series of one group: its table, and what each gives alone.
pub(crate) struct Members<'a> {
    pub table: Table,
    pub alone: &'a [Analysis],
}

/// A parameter of a series.
#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Exponent,
    Omega,
    LogPower,
    /// That of this one among its observables.
    Constant(usize),
}

/// A group's posterior under each prior.
struct Sampled {
    /// Each with its series. The common ones come first.
    parameters: Vec<(usize, Parameter)>,
    /// As means and covariances.
    components: [Vec<(DVector<f64>, DMatrix<f64>)>; 3],
    slow_weight: f64,
    chi_square: f64,
    dof: usize,
}

/// The draws of each series, how far each ω_1 lies below α1, and the factor by which scatter widens every interval.
/// `None` if no sum of powers comes near some series.
pub(crate) fn shared_draws(
    groups: &[Members],
    options: &Options,
    share: Share,
) -> Option<(Vec<(Draws, Step)>, f64)> {
    let formula = Formula {
        has_own_exponents: share.each && !share.leading,
        has_own_corrections: !share.corrections,
        has_common_constant: share.constant,
        ..Formula::new(options)
    };
    let is_omega_free = formula.corrections.is_empty();
    let common = [
        (share.corrections && is_omega_free).then_some(Parameter::Omega),
        (share.leading && formula.leading.is_none()).then_some(Parameter::Exponent),
        share.constant.then_some(Parameter::Constant(0)),
    ];
    let common: Vec<Parameter> = common.into_iter().flatten().filter(|_| groups.len() > 1).collect();
    let sampled: Vec<Sampled> =
        groups.par_iter().map(|group| Sampled::new(group, &formula, &common, options.sampler_seed)).collect();

    let alone = || groups.iter().flat_map(|group| group.alone);
    let systematic = |own: &Analysis| {
        Some((own.exponents[0].systematic / own.exponents[0].half_width()).powi(2))
            .filter(|share| share.is_finite())
    };
    let systematic = alone().map(|own| systematic(own).unwrap_or(1.0)).sum::<f64>() / alone().count() as f64;
    let slow_weight = sampled.iter().map(|group| group.slow_weight).fold(0.0, f64::max);
    let fast_count = ((1.0 - slow_weight) / 2.0 * Draws::COUNT as f64) as usize;
    let under = |(prior, count): (usize, usize)| {
        let of_group = |group: &Sampled| group.gaussians(prior, slow_weight, &common, &formula);
        let series: Vec<Vec<Gaussian>> = sampled.iter().map(of_group).collect();
        combine(&series, (common.len(), systematic), count, options.sampler_seed.wrapping_add(prior as u64))
    };
    let counts = [fast_count, fast_count, Draws::COUNT - 2 * fast_count];
    let combined: Vec<_> =
        counts.into_par_iter().enumerate().filter(|own| own.1 > 0).map(under).collect::<Option<_>>()?;

    let mut all = Vec::new();
    for (index, (group, members)) in sampled.iter().zip(groups).enumerate() {
        for (series, alone) in members.alone.iter().enumerate() {
            let mut draws = Draws::empty(2, alone.constants.len());
            for (prior, draw) in combined
                .iter()
                .enumerate()
                .flat_map(|(prior, all)| all.iter().map(move |draw| (prior, &draw[index])))
            {
                let value = |parameter: Parameter| {
                    let own = || group.parameters.iter().position(|&own| own == (series, parameter));
                    common
                        .iter()
                        .position(|&own| own == parameter)
                        .or_else(own)
                        .map_or(0.0, |place| draw[place])
                };
                let omegas = &[value(Parameter::Omega)][..usize::from(prior < 2 || !is_omega_free)];
                let constants = (0..alone.constants.len()).map(|k| value(Parameter::Constant(k)));
                draws.push(value(Parameter::Exponent), omegas, constants, value(Parameter::LogPower));
            }
            let prior = is_omega_free.then(|| Prior::SPARSE.above(formula.corrections_above).first_omega);
            let step = Step { measured: Measured::of_draws(&draws.first_omega), prior };
            all.push((draws, step));
        }
    }
    let (chi_square, dof) =
        sampled.iter().fold((0.0, 0), |all, own| (all.0 + own.chi_square, all.1 + own.dof));
    Some((all, (chi_square / dof.max(1) as f64).clamp(1.0, 1e6).sqrt()))
}

impl Sampled {
    fn new(Members { table, alone }: &Members, formula: &Formula, common: &[Parameter], seed: u64) -> Self {
        let m = table.columns.len();
        let points = prepare(table, &Vec::from_iter(0..m), formula, &mut Vec::new());
        let (noise, each) = (NoiseModel::new(&points), m / alone.len());
        let of_series = |series: usize, prior| {
            Expansion::of_observables(series * each..(series + 1) * each, &noise, prior, formula)
        };
        let model = |prior| Group((0..alone.len()).map(|series| of_series(series, prior)).collect());
        let wanted = wanted(formula);
        let posterior = under_priors(model, (&points, formula), seed, Rigour::Full, |states: &Vec<State>| {
            wanted(&states[0])
        });

        let mut parameters: Vec<_> = common.iter().map(|&parameter| (0, parameter)).collect();
        for series in 0..alone.len() {
            let constants = (0..each).filter(|_| formula.has_limits()).map(Parameter::Constant);
            let own =
                [Parameter::Exponent, Parameter::Omega, Parameter::LogPower].into_iter().chain(constants);
            parameters.extend(own.filter(|own| series > 0 || !common.contains(own)).map(|own| (series, own)));
        }
        let under = |prior: usize| {
            components(&posterior.repooled((0..3).map(|own| f64::from(own == prior)).collect()), &parameters)
        };
        let mut components = [0, 1, 2].map(under);
        if table.is_exact() {
            // Exact data has only the margin for its drift, which its interval alone has.
            let variance = |&(series, parameter): &(usize, Parameter)| {
                let own = match parameter {
                    Parameter::Exponent => Some(alone[series].exponents[0].measured()),
                    Parameter::Constant(k) => alone[series].constants.get(k).map(|own| own.constant),
                    Parameter::LogPower => alone[series].log_power,
                    Parameter::Omega => alone[series].joint_fit.as_ref().map(|fit| fit.first_gap),
                };
                own.map_or(0.0, |own| (own.half_width() / Z95).powi(2))
            };
            let margins = DMatrix::from_diagonal(&DVector::from_iterator(
                parameters.len(),
                parameters.iter().map(variance),
            ));
            components.iter_mut().flatten().for_each(|(_, covariance)| *covariance += &margins);
        }
        let chi_square = posterior.repooled(vec![0.5, 0.5, 0.0]).mean(|states| states[0].chi_square);
        let dofs = alone.iter().filter_map(|own| Some(own.joint_fit.as_ref()?.dof));
        let (chi_square, dof) = if table.is_exact() { (0.0, 0) } else { (chi_square, dofs.sum()) };
        Self { parameters, components, slow_weight: posterior.shares[2], chi_square, dof }
    }

    /// Its components where all groups are under one prior. To the extent that it rules out the slow prior more than
    /// the group that gives it the `slow_weight`, it stays with the others.
    fn gaussians(
        &self,
        prior: usize,
        slow_weight: f64,
        common: &[Parameter],
        formula: &Formula,
    ) -> Vec<Gaussian> {
        let share = if prior == 2 { self.slow_weight / slow_weight } else { 1.0 };
        let pick = |index: usize| {
            let is_own = (index as f64 * share).floor() < ((index + 1) as f64 * share).floor();
            self.components[if is_own { prior } else { index % 2 }].get(index)
        };
        let mut components: Vec<_> = (0..COMPONENTS).filter_map(pick).cloned().collect();
        if common.first() == Some(&Parameter::Omega) {
            let omegas = DVector::from_iterator(components.len(), components.iter().map(|(mean, _)| mean[0]));
            let least = Prior::SPARSE.above(formula.corrections_above).first_omega[0];
            let variance = BANDWIDTH * BANDWIDTH * omegas.variance();
            for (index, (mean, covariance)) in components.iter_mut().enumerate() {
                covariance[(0, 0)] += variance.max(1e-12);
                // Under the slow prior, the first correction is one that the data does not show anyway.
                if index % IMPROVED == 0 && (prior < 2 || share < 1.0) {
                    covariance[(0, 0)] += (mean[0] - least).powi(2) / 12.0;
                    mean[0] = mean[0].midpoint(least);
                }
            }
        }
        components.into_iter().map(|(mean, covariance)| Gaussian::new(mean, covariance)).collect()
    }
}

/// The normal posterior of the `parameters` for some states of equal weight.
fn components(
    posterior: &Posterior<Group>,
    parameters: &[(usize, Parameter)],
) -> Vec<(DVector<f64>, DMatrix<f64>)> {
    let mut components = Vec::new();
    posterior.revisit(COMPONENTS, |likelihood: &Marginal<Group>, states| {
        // The mean, and the column and the unit of its uncertainty.
        let locate = |&(series, parameter): &(usize, Parameter)| {
            let (model, state) = (&likelihood.model.0[series], &states[series]);
            match parameter {
                Parameter::Exponent => (state.exponent.mean, model.columns.exponent, 1.0),
                Parameter::LogPower => (state.log_power.mean, model.columns.log_power, 1.0),
                Parameter::Omega => (state.hyper.omegas[0], None, 1.0),
                Parameter::Constant(k) => {
                    let (column, unit) = model.columns.limit(model.columns.observables.start + k);
                    let unit = model.points.units[unit];
                    (likelihood.solution().coefficients[column] * unit, Some(column), unit)
                }
            }
        };
        let located: Vec<_> = parameters.iter().map(locate).collect();
        let rows: Vec<_> = located
            .iter()
            .map(|own| own.1.map(|column| likelihood.solution().problem.covariances(column)))
            .collect();
        let covariance = |i: usize, j: usize| {
            rows[i]
                .as_ref()
                .zip(located[j].1)
                .map_or(0.0, |(row, column)| row[column] * located[i].2 * located[j].2)
        };
        let count = located.len();
        components
            .push((DVector::from_fn(count, |i, _| located[i].0), DMatrix::from_fn(count, count, covariance)));
    });
    components
}
