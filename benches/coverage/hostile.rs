//! Data that is no sum of decaying corrections to a power, or whose errors are false. The status must tell.

use anyhow::Result;
use rand::SeedableRng;
use rand_xoshiro::Xoshiro256PlusPlus;
use scalefit_analysis::{Dataset, Uncertainty};

use crate::cache::Set;
use crate::forms::{REPLICAS, combine, in_form};
use crate::simulation::Source;
use crate::synthetic::{ladder, normal};

const SEED: u64 = 2008;

/// A curve, which is measured by one observable or by two with different corrections.
struct Curve {
    name: &'static str,
    /// The power that a supported interval must hold. Without one, any support is wrong.
    exact: Option<f64>,
    /// The largest size, and the number of sizes from 8 up to it.
    sizes: (f64, u32),
    relative_error: f64,
    mean: fn(f64) -> f64,
}

const fn curve(name: &'static str, exact: Option<f64>, relative_error: f64, mean: fn(f64) -> f64) -> Curve {
    Curve { name, exact, sizes: (512.0, 13), relative_error, mean }
}

const GROWING: [Curve; 6] = [
    Curve { sizes: (64.0, 7), ..curve("exponential_growth", None, 0.03, |n| (n / 60.0).exp()) },
    Curve { sizes: (64.0, 7), ..curve("exponential_decay", None, 0.03, |n| (-n / 60.0).exp()) },
    curve("stretched_exponential", None, 0.01, |n| n.powf(0.25).exp()),
    curve("far_cutoff", Some(1.5), 0.01, |n| n.powf(1.5) * (-n / 3000.0).exp()),
    curve("near_cutoff", Some(1.5), 0.01, |n| n.powf(1.5) * (-n / 500.0).exp()),
    curve("saturation", Some(1.0), 0.002, |n| (n / 100.0).tanh()),
];

/// What a fit can see only in part. The offsets are those of 2D percolation, in shares of the largest size's mean.
const FAINT: [Curve; 4] = [
    curve("crossover", Some(1.5), 0.002, |n| n + n.powf(1.5) / 30.0),
    curve("off_critical_10", Some(1.5), 0.001, |n| off_critical(n, 0.1)),
    curve("off_critical_3", Some(1.5), 0.001, |n| off_critical(n, 0.03)),
    curve("off_critical_1", Some(1.5), 0.001, |n| off_critical(n, 0.01)),
];

fn off_critical(size: f64, share: f64) -> f64 {
    size.powf(1.5) * (1.0 + share * (size / 512.0).powf(0.75))
}

pub fn sets(sources: &[Source]) -> Result<Vec<(Set, Vec<Dataset>)>> {
    let mut sets = curves(&GROWING, SEED)?;
    let models = sources.iter().map(|source| in_form(source, "all")).collect::<Result<Vec<_>>>()?;
    for (turn, factor) in [3.0, 10.0, 30.0].into_iter().enumerate() {
        for (form, is_alone) in [("one", true), ("several", false)] {
            // The models take turns, and each factor has replicas of its own.
            let model = |replica: usize| replica % sources.len();
            let understated = |replica: usize| {
                let data = &models[model(replica)][turn + 3 * (replica / sources.len())];
                let alone = data.only(replica / sources.len()).filter(|_| is_alone);
                combine(&[alone.unwrap_or_else(|| data.clone())], 0..data.sizes().len(), 1.0 / factor)
            };
            let replicas = (0..REPLICAS).map(understated).collect::<Result<Vec<_>>>()?;
            let family = format!("errors_over_{factor}");
            let mut set = Set::new(format!("{family}.{form}"), &family, form, None, &replicas);
            set.exact = (0..REPLICAS).map(|replica| Some(sources[model(replica)].exact)).collect();
            sets.push((set, replicas));
        }
    }
    Ok(sets)
}

pub fn faint_sets() -> Result<Vec<(Set, Vec<Dataset>)>> {
    curves(&FAINT, SEED + 1)
}

fn curves(curves: &[Curve], seed: u64) -> Result<Vec<(Set, Vec<Dataset>)>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut sets = Vec::new();
    for curve in curves {
        for (form, corrections) in [("one", &[0.5][..]), ("several", &[0.5, -0.4])] {
            let replicas = (0..REPLICAS).map(|_| curve.measure(corrections, &mut random));
            let replicas = replicas.collect::<Result<Vec<_>>>()?;
            let name = format!("{}.{form}", curve.name);
            sets.push((Set::new(name, curve.name, form, curve.exact, &replicas), replicas));
        }
    }
    Ok(sets)
}

impl Curve {
    /// One observable for each amplitude of a correction 1/N.
    fn measure(&self, corrections: &[f64], random: &mut Xoshiro256PlusPlus) -> Result<Dataset> {
        let sizes = ladder(8.0, self.sizes.0, self.sizes.1);
        let (mut means, mut errors) = (Vec::new(), Vec::new());
        for &size in &sizes {
            let exact = || corrections.iter().map(|amplitude| (self.mean)(size) * (1.0 + amplitude / size));
            means.push(exact().map(|mean| mean * (1.0 + self.relative_error * normal(random))).collect());
            errors.push(exact().map(|mean| mean * self.relative_error).collect());
        }
        let names = ["A", "B"][..corrections.len()].iter().map(|&name| name.into()).collect();
        Ok(Dataset::new(self.name, names, sizes, means, Uncertainty::Errors(errors))?)
    }
}
