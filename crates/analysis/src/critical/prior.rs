//! What is believed of a transition before the data is seen. Every scale is tied to the scan, so none has a unit.

use super::Options;
use super::curves::{Curves, Form, MAX_FITTED_OBSERVABLES};
use super::options::CORRECTIONS;
use crate::smc::Coordinates;

/// The critical point is uniform in the largest size's range, and this share of it beyond each end, where it goes if
/// the scan misses it. A prior as wide as a small size's range would let a narrow mode hide.
const MARGIN: f64 = 0.5;
/// 1/ν is log-uniform in this range, as are all the scales below.
pub(super) const INVERSE_NU: [f64; 2] = [0.1, 4.0];
/// A power that is sampled is uniform within this of 0.
pub(super) const POWER: f64 = 6.0;
/// Where the scaling functions turn into their tails, over the largest size's range.
const WIDTH: [f64; 2] = [1.0 / 300.0, 3.0];
/// The correlation length of a scaling function, in w = asinh(z / z0).
const LENGTH: [f64; 2] = [0.5, 5.0];
/// Its amplitude, in half of the observable's range, or in 1 for a logarithm.
const AMPLITUDE: [f64; 2] = [0.3, 5.0];
/// The middle of a dimensionless observable's step is normal about z = 0, with this width in z0.
const CENTRE: f64 = 1.0;
/// ω_1 is uniform in the first range, and each step to the next ω in the second. Their unit is 1/ν where that is
/// under 1, as it is if the size is a volume or a time.
const FIRST_OMEGA: [f64; 2] = [0.3, 2.2];
const OMEGA_STEP: [f64; 2] = [0.2, 1.2];
/// Correction μ is s (ξ / L)^ω_μ of the leading term. These are ξ / L_min, to the power of that unit, and s.
const ONSET: [f64; 2] = [1.0 / 16.0, 1.0];
const STRENGTH: [f64; 2] = [0.1, 2.0];
/// t0 / t1. At t0 the analytic corrections are as large as the leading term, and at t1 the smallest size has moved by
/// one correlation length of its scaling function. If t0 were less, each size could be fitted alone.
const ANALYTIC: [f64; 2] = [1.0, 1000.0];
/// The bend of the scaling field, c t1, has either sign. It is uniform up to about the first number, and log-uniform
/// from there to the second.
const BEND: [f64; 2] = [0.03, 1.0];
/// The model's own error at the smallest size. It falls as L^-4.
const DISCREPANCY: [f64; 2] = [1e-6, 0.1];
/// Stated errors are right with this probability, and else too small by a factor up to the second number.
const ERRORS_RIGHT: f64 = 0.9;
const ERROR_SCALE: f64 = 10.0;
/// Errors that were taken from the scatter are too small by a factor up to this.
const MEASURED_SCALE: f64 = 100.0;
/// The correlation length of noise that points share, over that of the scaling function.
const SHARED_LENGTH: [f64; 2] = [0.05, 1.0];
/// The share of its variance that is independent after all.
const UNSHARED: [f64; 2] = [0.1, 1.0];

/// Where a rougher fit found the critical point and ln(1/ν), each as a centre and a width.
///
/// The sampler starts from Cauchy distributions about them, and turns those back into the flat priors as it turns on the
/// likelihood. The posterior is the same. But from flat priors, the way to a narrow mode leads through a broad one in
/// which large corrections fit each size alone, and the sampler may not leave that.
#[derive(Clone, Copy, Debug)]
pub(super) struct Guide {
    pub critical_point: [f64; 2],
    pub log_inverse_nu: [f64; 2],
    /// The core of the critical region: how far the control parameter moves at `size` within one correlation length of
    /// the scaling function.
    pub core: f64,
    pub size: f64,
}

/// The numbers of one observable that are sampled.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub length: f64,
    pub amplitude: f64,
    pub analytic: f64,
    pub centre: f64,
    /// 0 unless the form is [`Form::Signed`].
    pub power: f64,
}

/// One set of the numbers that are sampled. Given these, the fit is linear.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Hyperparameters {
    pub critical_point: f64,
    pub inverse_nu: f64,
    /// The logarithm of the prior's density over that with which the [`Guide`] drew those two.
    pub log_weight: f64,
    /// z0, as a distance in the control parameter at the largest size.
    pub width: f64,
    pub omegas: [f64; CORRECTIONS],
    pub bend: f64,
    pub onset: f64,
    pub strength: f64,
    pub discrepancy: f64,
    pub error_scale: f64,
    pub shared_length: f64,
    pub unshared: f64,
    pub shapes: [Shape; MAX_FITTED_OBSERVABLES],
}

#[derive(Clone, Debug)]
pub(super) struct Prior {
    options: Options,
    pub forms: Vec<Form>,
    pub smallest_size: f64,
    pub largest_size: f64,
    pub range: [f64; 2],
    pub has_errors: bool,
    has_shared_runs: bool,
    guide: Option<Guide>,
}

impl Prior {
    pub fn new(curves: &Curves, options: &Options, guide: Option<Guide>) -> Self {
        let (largest_size, range) = curves.largest();
        Self {
            options: options.clone(),
            forms: curves.observables.iter().map(|observable| observable.form).collect(),
            smallest_size: curves.curves[0].size,
            largest_size,
            range,
            guide,
            has_errors: curves.has_errors(),
            has_shared_runs: (0..curves.observables.len()).any(|k| curves.shares_runs(k)),
        }
    }

    /// The model's own error in one observable at one size.
    pub fn discrepancy(&self, at: &Hyperparameters, observable: usize, size: f64) -> f64 {
        let error = at.discrepancy * (self.smallest_size / size).powi(4);
        match self.forms[observable] {
            Form::Signed => error * (size / self.largest_size).powf(at.shapes[observable].power),
            _ => error,
        }
    }

    pub fn at(&self, draw: &mut Coordinates) -> Hyperparameters {
        let (options, [low, high]) = (&self.options, self.range);
        let mut log_weight = 0.0;
        let mut guided = |range: [f64; 2], guide: Option<[f64; 2]>, draw: &mut Coordinates| {
            let Some([centre, width]) = guide else { return draw.uniform(range) };
            let distance = draw.uniform(range.map(|end| ((end - centre) / width).atan())).tan();
            log_weight += (distance * distance).ln_1p();
            centre + width * distance
        };
        let margin = MARGIN * (high - low);
        let critical_point = match options.critical_point {
            Some(known) => draw.normal(known.value, known.error),
            None => guided([low - margin, high + margin], self.guide.map(|guide| guide.critical_point), draw),
        };
        let inverse_nu = match options.nu {
            Some(known) => draw.normal(known.value, known.error).abs().recip(),
            None => guided(INVERSE_NU.map(f64::ln), self.guide.map(|guide| guide.log_inverse_nu), draw).exp(),
        };
        let unit = inverse_nu.min(1.0);
        let mut omegas = [0.0; CORRECTIONS];
        for term in 0..CORRECTIONS {
            omegas[term] = match (options.corrections.get(term), options.corrections_above) {
                (Some(known), _) => draw.normal(known.value, known.error).abs(),
                _ if term > 0 => omegas[term - 1] + unit * draw.uniform(OMEGA_STEP),
                (_, Some(bound)) => draw.uniform([bound, (unit * FIRST_OMEGA[1]).max(bound + unit)]),
                _ => unit * draw.uniform(FIRST_OMEGA),
            };
        }
        let error_scale = match self.has_errors {
            true => ERROR_SCALE.powf((draw.share() - ERRORS_RIGHT) / (1.0 - ERRORS_RIGHT)).max(1.0),
            false => MEASURED_SCALE.powf(draw.share()),
        };
        let mut shapes = [Shape::default(); MAX_FITTED_OBSERVABLES];
        for (shape, &form) in shapes.iter_mut().zip(&self.forms) {
            *shape = Shape {
                length: draw.log(LENGTH).exp(),
                amplitude: draw.log(AMPLITUDE).exp(),
                analytic: draw.log(ANALYTIC).exp(),
                centre: if form == Form::Dimensionless { draw.normal(0.0, CENTRE) } else { 0.0 },
                power: if form == Form::Signed { draw.uniform([-POWER, POWER]) } else { 0.0 },
            };
        }
        let most_bend = (BEND[1] / BEND[0]).asinh();
        Hyperparameters {
            critical_point,
            inverse_nu,
            log_weight,
            omegas,
            error_scale,
            shapes,
            width: (high - low) * draw.log(WIDTH).exp(),
            bend: BEND[0] * draw.uniform([-most_bend, most_bend]).sinh(),
            onset: (draw.log(ONSET) / unit).exp(),
            strength: draw.log(STRENGTH).exp(),
            discrepancy: draw.log(DISCREPANCY).exp(),
            shared_length: if self.has_shared_runs { draw.log(SHARED_LENGTH).exp() } else { 1.0 },
            unshared: if self.has_shared_runs { draw.log(UNSHARED).exp() } else { 1.0 },
        }
    }
}

#[cfg(test)]
impl Prior {
    /// One observable of each form, at sizes from 8 to 64 and a control parameter from 1 to 2.
    pub fn example() -> Self {
        Self {
            options: Options::default(),
            forms: vec![Form::Dimensionless, Form::Logarithm, Form::Signed],
            smallest_size: 8.0,
            largest_size: 64.0,
            range: [1.0, 2.0],
            guide: None,
            has_errors: true,
            has_shared_runs: false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_guide_with_its_weights_leaves_the_prior_flat() {
        const STEPS: usize = 400;
        let guide = Guide { critical_point: [1.2, 0.1], log_inverse_nu: [0.3, 0.3], core: 0.1, size: 64.0 };
        let prior = Prior { guide: Some(guide), ..Prior::example() };
        let share = |step: usize| (step as f64 + 0.5) / STEPS as f64;
        let all = (0..STEPS * STEPS)
            .map(|i| prior.at(&mut Coordinates::new(&[share(i / STEPS), share(i % STEPS)])));
        let (mut total, mut inside) = (0.0, 0.0);
        for at in all {
            total += at.log_weight.exp();
            inside += at.log_weight.exp() * f64::from(at.critical_point > 1.5 && at.inverse_nu < 1.0);
        }
        assert!((inside / total - 0.5 * 10f64.ln() / 40f64.ln()).abs() < 0.01, "{}", inside / total);
    }
}
