//! Random walks as a polymer table has them: every length from 2 to 100, with errors but no covariances; or walk by walk.

use anyhow::Result;
use rand::{Rng, SeedableRng};
use scalefit::Stream;
use scalefit_analysis::{Dataset, Uncertainty};
use scalefit_tables::{Column, Frame, Input, ReadOptions};

use crate::cache::Set;
use crate::forms::REPLICAS;

const LENGTHS: std::ops::RangeInclusive<u32> = 2..=100;
const WALKS: u32 = 1000;
const FIRST_SEED: u64 = 2008;
const PAIRED_REPLICAS: usize = 40;

pub fn sets() -> Result<Vec<(Set, Vec<Dataset>)>> {
    let set = |(form, are_shared)| {
        let replicas = (FIRST_SEED..).take(REPLICAS).map(|seed| table(seed, are_shared));
        let replicas = replicas.collect::<Result<Vec<_>>>()?;
        let set = Set::new(format!("walks.{form}"), "walks", form, Some(1.0), &replicas);
        Ok((set.with_omega(Some(1.0)), replicas))
    };
    [("independent", false), ("shared", true)].into_iter().map(set).collect()
}

pub fn paired_sets() -> Result<Vec<(Set, Vec<Dataset>)>> {
    let both: Vec<Dataset> = (FIRST_SEED..).take(PAIRED_REPLICAS).map(paired).collect::<Result<_>>()?;
    let alone: Vec<Dataset> = both.iter().filter_map(|data| data.only(0)).collect();
    let set = |(form, replicas): (&str, Vec<Dataset>)| {
        (
            Set::new(format!("paired.{form}"), "walks", form, Some(1.0), &replicas).with_omega(Some(1.0)),
            replicas,
        )
    };
    Ok([("both", both), ("Re2", alone)].map(set).into())
}

/// The shared walks of `table`, read from a row for each walk and length.
fn paired(seed: u64) -> Result<Dataset> {
    let (mut stream, mut rows) = (Stream::seed_from_u64(seed), Vec::new());
    for (label, own) in (0..WALKS).map(|label| (label, stream.next_u64())) {
        rows.extend(LENGTHS.map(|length| ([label, length].map(f64::from), walk(length, own))));
    }
    let column = |k: usize| {
        Column::numbers(Vec::from_iter(rows.iter().map(|(keys, sizes)| [keys, sizes][k / 2][k % 2])))
    };
    let frame = Frame::from_columns(["run", "N", "Re2", "Rg2"].into_iter().zip((0..4).map(column)));
    let mut options = ReadOptions::default();
    options.run_columns = vec!["run".into()];
    Ok(scalefit_tables::read(vec![Input::memory("walks", frame)], &options)?.series.remove(0).dataset)
}

fn table(seed: u64, are_shared: bool) -> Result<Dataset> {
    let mut stream = Stream::seed_from_u64(seed);
    let shared: Vec<u64> = (0..WALKS).map(|_| stream.next_u64()).collect();
    let (mut means, mut errors) = (Vec::new(), Vec::new());
    for length in LENGTHS {
        let one = |&own: &u64| walk(length, if are_shared { own } else { stream.next_u64() });
        let walks: Vec<[f64; 2]> = shared.iter().map(one).collect();
        let average = |of: &dyn Fn(&[f64; 2]) -> f64| walks.iter().map(of).sum::<f64>() / f64::from(WALKS);
        let mean = [0, 1].map(|k| average(&|walk| walk[k]));
        errors.push(
            [0, 1]
                .map(|k| (average(&|walk| (walk[k] - mean[k]).powi(2)) / f64::from(WALKS - 1)).sqrt())
                .to_vec(),
        );
        means.push(mean.to_vec());
    }
    let (names, sizes) = (vec!["Re2".into(), "Rg2".into()], LENGTHS.map(f64::from).collect());
    Ok(Dataset::new("walks", names, sizes, means, Uncertainty::Errors(errors))?)
}

/// The squared end-to-end distance and radius of gyration of a walk on the square lattice.
fn walk(length: u32, seed: u64) -> [f64; 2] {
    let mut stream = Stream::seed_from_u64(seed);
    let (mut place, mut sum, mut squares) = ([0.0f64; 2], [0.0; 2], 0.0);
    let square = |[x, y]: [f64; 2]| x * x + y * y;
    for _ in 0..length {
        let bits = stream.next_u64() >> 62;
        place[(bits & 1) as usize] += if bits < 2 { 1.0 } else { -1.0 };
        (sum, squares) = ([sum[0] + place[0], sum[1] + place[1]], squares + square(place));
    }
    let sites = f64::from(length + 1);
    [square(place), squares / sites - square(sum) / (sites * sites)]
}
