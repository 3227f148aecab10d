//! The posterior of the scaling form, and the numbers that are read from it.

use rand::SeedableRng;

use super::curve::Curve;
use super::curves::{Curves, Form, Observable};
use super::model::{Prediction, ScalingForm, State};
use super::nodes::Nodes;
use super::prior::{Guide, Hyperparameters, Prior};
use super::scatter::Scatter;
use super::{Draw, Options};
use crate::Measured;
use crate::fit::{Effort, Posterior};
use crate::numerics::Normal;
use crate::smc::{Random, normal};

/// The points of the first look at a scan, and the effort for it.
const OUTLINE_POINTS: usize = 56;
const OUTLINE_EFFORT: Effort = Effort { chains: 48, doublings: 1 };
/// The draws that a result keeps.
const DRAWS: usize = 1000;
/// The posterior of m observables is stretched about its median by m to this power. Their corrections come from the
/// same irrelevant fields, so they do not average out as the prior's independent functions would. The power is the
/// least that calibrates three observables on the design set.
const STRETCH_POWER: f64 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Result,
    Check,
}

/// As many chains as take about half a second for one observable in 90 rows, and longer for more of either.
fn effort(curves: &Curves, nodes: usize, purpose: Purpose) -> Effort {
    let observables = curves.observables.len() as f64;
    let allowance = observables.powf(0.8) * (curves.points() as f64 / observables / 90.0).clamp(1.0, 3.0);
    let chains = (7e4 * allowance / (nodes as f64).powf(1.7)).clamp(40.0, 128.0) as usize;
    match purpose {
        Purpose::Result => Effort { chains, doublings: 3 },
        Purpose::Check => Effort { chains: (chains / 2).max(32), doublings: 2 },
    }
}

fn stretched(own: Measured, factor: f64) -> Measured {
    Measured::new(own.value, own.interval.map(|end| own.value + factor * (end - own.value)))
}

pub(super) struct Fit {
    form: ScalingForm,
    posterior: Posterior<ScalingForm>,
    seed: u64,
    stretch: f64,
    /// Those of the critical point and of ln(1/ν); 1 where they are assumed.
    own_stretches: [f64; 2],
}

impl Fit {
    pub fn new(curves: &Curves, options: &Options, guide: Guide, purpose: Purpose) -> Self {
        let nodes = Nodes::new(curves);
        let effort = effort(curves, nodes.nodes.len(), purpose);
        Self::sample(ScalingForm::new(Prior::new(curves, options, Some(guide)), nodes), options, effort)
    }

    /// A first look, at the outline of one observable.
    pub fn outline(all: &Curves, options: &Options) -> Self {
        let k =
            all.observables.iter().position(|observable| observable.form == Form::Dimensionless).unwrap_or(0);
        let mut one = all.with(all.of(k).into_iter().map(|curve| Curve { observable: 0, ..curve.clone() }));
        one.observables = vec![Observable { scatter: Scatter::AsStated, ..all.observables[k].clone() }];
        let form = ScalingForm::new(Prior::new(&one, options, None), Nodes::outline(&one, OUTLINE_POINTS));
        Self::sample(form, options, OUTLINE_EFFORT)
    }

    fn sample(form: ScalingForm, options: &Options, effort: Effort) -> Self {
        let is_free = [options.critical_point.is_none(), options.nu.is_none()];
        let wanted = |state: &State| match is_free {
            [true, _] => Normal::exactly(state.at.critical_point),
            [_, true] => Normal::exactly(state.at.inverse_nu),
            _ => state.results[0],
        };
        let posterior = Posterior::sample(vec![form.clone()], options.sampler_seed, effort, wanted);
        let stretch = (form.prior.forms.len() as f64).powf(STRETCH_POWER);
        let own_stretches = is_free.map(|is_free| if is_free { stretch } else { 1.0 });
        Self { form, posterior, seed: options.sampler_seed, stretch, own_stretches }
    }

    /// Where a later fit is to start.
    pub fn guide(&self) -> Guide {
        let [low, high] = self.form.prior.range;
        let place = |own: Measured, least: f64| [own.value, own.half_width().max(least)];
        Guide {
            critical_point: place(self.critical_point(), 1e-9 * (high - low)),
            log_inverse_nu: place(self.log_inverse_nu(), 1e-6),
            core: self.sampled(|at| at.width * at.shapes[0].length.sinh()).value,
            size: self.form.prior.largest_size,
        }
    }

    pub fn has_converged(&self) -> bool {
        self.posterior.sampling_error < 1.0
    }

    /// The median and 95% interval of a number that is sampled.
    fn sampled(&self, of: impl Fn(&Hyperparameters) -> f64) -> Measured {
        self.measured(|state| Normal::exactly(of(&state.at)))
    }

    fn measured(&self, of: impl Fn(&State) -> Normal) -> Measured {
        let mixture = self.posterior.mixture(of);
        Measured::new(mixture.quantile(0.5), mixture.interval())
    }

    pub fn critical_point(&self) -> Measured {
        stretched(self.sampled(|at| at.critical_point), self.own_stretches[0])
    }

    fn log_inverse_nu(&self) -> Measured {
        stretched(self.sampled(|at| at.inverse_nu.ln()), self.own_stretches[1])
    }

    pub fn inverse_nu(&self) -> Measured {
        let log = self.log_inverse_nu();
        Measured::new(log.value.exp(), log.interval.map(f64::exp))
    }

    pub fn error_scale(&self) -> f64 {
        self.sampled(|at| at.error_scale).value
    }

    /// An observable's power, or its critical value on the fitted scale.
    pub fn result(&self, observable: usize) -> Measured {
        stretched(self.measured(|state| state.results[observable]), self.stretch)
    }

    /// The fits for the `count` states that are nearest to the medians. Their critical point and 1/ν are set to
    /// those, so that a collapse is drawn with the numbers that are quoted.
    pub fn predictions(&self, count: usize) -> Vec<Prediction> {
        let (point, inverse_nu, scale) = (self.critical_point(), self.inverse_nu(), self.error_scale());
        let results: Vec<Measured> = (0..self.form.prior.forms.len()).map(|k| self.result(k)).collect();
        let distance = |State { at, results: own }: &State| {
            let of = |value: f64, all: &Measured| ((value - all.value).abs() / all.half_width()).min(10.0);
            let of_results: f64 = own.iter().zip(&results).map(|(own, all)| of(own.mean, all)).sum();
            of(at.critical_point, &point)
                + of(at.inverse_nu, &inverse_nu)
                + of_results
                + (at.error_scale / scale).ln().abs()
        };
        let mut states: Vec<_> =
            self.posterior.states().map(|(.., state)| (distance(state), state)).collect();
        states.sort_by(|a, b| a.0.total_cmp(&b.0));
        let predict = |(_, state): (f64, &State)| {
            let at =
                Hyperparameters { critical_point: point.value, inverse_nu: inverse_nu.value, ..state.at };
            Prediction::new(&self.form, State { at, ..state.clone() })
        };
        states.into_iter().filter_map(predict).take(count).collect()
    }

    pub fn draws(&self, curves: &Curves) -> Vec<Draw> {
        let (mut draws, mut random) = (Vec::new(), Random::seed_from_u64(self.seed));
        let (point, log_inverse_nu) = (self.critical_point().value, self.log_inverse_nu().value);
        let medians: Vec<f64> = (0..curves.observables.len()).map(|k| self.result(k).value).collect();
        let stretch = |value: f64, median: f64, factor: f64| median + factor * (value - median);
        self.posterior.revisit(DRAWS, |marginal, State { at, .. }| {
            let solution = marginal.solution();
            let mut coefficients = solution.coefficients.to_vec();
            solution.problem.solve(&mut coefficients, || normal(&mut random));
            let (mut powers, mut critical_values) = (Vec::new(), Vec::new());
            for (k, observable) in curves.observables.iter().enumerate() {
                let result =
                    self.form.result_column(k).map_or(at.shapes[k].power, |column| coefficients[column]);
                let result = stretch(result, medians[k], self.stretch);
                match observable.form {
                    Form::Dimensionless => critical_values.push(observable.restore(result)),
                    _ => powers.push(result),
                }
            }
            draws.push(Draw {
                critical_point: stretch(at.critical_point, point, self.own_stretches[0]),
                inverse_nu: stretch(at.inverse_nu.ln(), log_inverse_nu, self.own_stretches[1]).exp(),
                omega: at.omegas[0],
                powers,
                critical_values,
            });
        });
        draws
    }
}
