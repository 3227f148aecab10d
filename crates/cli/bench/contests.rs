//! What `scalefit bench` compares.

use scalefit_engine::{Campaign, Model};
use scalefit_models::Implementation::{self, Avx2, Fastest, Portable, Reference};
use scalefit_models::{Coastline, Hull};

use super::single_steps::SingleSteps;
use super::{Contest, Workload};

/// Threads share out whole work items, so only a long turn keeps both busy to its end.
const STRETCH_FOR_THREADS: u32 = 6;

pub(crate) fn contests() -> anyhow::Result<Vec<Contest>> {
    let mut contests = Vec::new();
    let mut add =
        |name: String, sides: [Workload; 2], stretch: u32| contests.push(Contest { name, sides, stretch });

    for hurst in [0.5, 0.0] {
        let model = Coastline::new(hurst)?;
        let at = |size: u64| workload(model.clone(), &[size], 1);
        let reference = workload(model.clone().using(Reference), &[2048], 1);
        add(format!("coastline H={hurst}, N=2048: reference / fast"), [reference, at(2048)], 1);
        add(format!("coastline H={hurst}: N=20480 / N=2048"), [at(20480), at(2048)], 1);
    }
    let back_ends = slower_back_ends();
    for hurst in [0.5, 0.0] {
        let model = Coastline::new(hurst)?;
        for &slower in &back_ends {
            let name = format!("coastline H={hurst}, N=2048: {} / fast", slower.label());
            add(name, [slower, Fastest].map(|side| workload(model.clone().using(side), &[2048], 1)), 1);
        }
    }

    let mut pairs = vec![(2, Reference, Fastest), (7, Reference, Fastest)];
    if back_ends.contains(&Portable) {
        pairs.extend([(2, Reference, Portable), (7, Reference, Portable)]);
    }
    pairs.extend(back_ends.iter().map(|&slower| (2, slower, Fastest)));
    for (per_octave, slow, fast) in pairs {
        let sizes = hull_sizes(per_octave);
        let winner = if fast == Fastest { "fast" } else { fast.label() };
        let name = format!("hull, {} sizes to N=4096: {} / {winner}", sizes.len(), slow.label());
        add(name, [slow, fast].map(|side| hull_workload(side, &sizes)), 1);
    }

    let coastline = Coastline::new(0.5)?;
    let coastlines = [1, 2].map(|threads| workload(coastline.clone(), &[2048], threads));
    add("coastline H=0.5, N=2048: one thread / two".into(), coastlines, STRETCH_FOR_THREADS);
    let hulls = [1, 2].map(|threads| workload(Hull::new(), &hull_sizes(2), threads));
    add("hull to N=4096: one thread / two".into(), hulls, STRETCH_FOR_THREADS);
    Ok(contests)
}

/// The back ends that differ from the fastest one on this CPU.
fn slower_back_ends() -> Vec<Implementation> {
    [Portable, Avx2].into_iter().filter(|back_end| back_end.label() != Fastest.label()).collect()
}

/// Even sizes from 8 to 4096.
fn hull_sizes(per_octave: u32) -> Vec<u64> {
    let size = |step: u32| 2 * (4.0 * (f64::from(step) / f64::from(per_octave)).exp2()).round() as u64;
    let mut sizes: Vec<_> = (0..=9 * per_octave).map(size).collect();
    sizes.dedup();
    sizes
}

fn hull_workload(implementation: Implementation, sizes: &[u64]) -> Workload {
    match implementation {
        Reference => workload(SingleSteps, sizes, 1),
        _ => workload(Hull::new().using(implementation), sizes, 1),
    }
}

fn workload(model: impl Model + Clone + Send + 'static, sizes: &[u64], threads: usize) -> Workload {
    let sizes = sizes.to_vec();
    Box::new(move |seed, samples| Campaign::new(seed).threads(threads).series(model.clone(), &sizes, samples))
}
