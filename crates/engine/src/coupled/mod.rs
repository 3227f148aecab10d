//! The best linear means of coupled sizes, and their covariance.
//!
//! The samples that stop at one size form a *group*. Those that reach a size also show how it goes with the
//! smaller sizes, whose means are better known. So its mean is corrected, by regression, for how far these
//! samples stray there. From the smallest size up, that is the same as adding the groups' precision matrices.
//!
//! Slopes fitted to the samples that they correct would bias the means and flatter their errors. So the even
//! and the odd samples are combined apart, each *half* with the slopes of the other.
//!
//! All arithmetic is in a fixed order and unfused, so that every CPU rounds alike.

mod moments;
mod regression;

use crate::Series;
use crate::sums::triangle;
use crate::tally::Tally;
use moments::Moments;

/// Slopes from fewer samples apiece would add over a tenth to the variance that they leave.
const SAMPLES_PER_SLOPE: u64 = 10;

/// A matrix, by rows.
type Rows = Vec<Vec<f64>>;

/// One size, with the group that stops there. Arrays have the even samples first, then the odd ones.
struct Level {
    /// The levels that the group serves, ascending, as far as they have samples enough for a covariance.
    served: Vec<usize>,
    own: [Moments; 2],
    /// Of all the samples that reach this size.
    reaching: [Moments; 2],
}

impl Level {
    fn both_halves(&self) -> Moments {
        let mut both = self.reaching[0].clone();
        both.add(&self.reaching[1]);
        both
    }

    fn reached(&self) -> u64 {
        self.reaching[0].count + self.reaching[1].count
    }
}

/// What one half of a group adds to the means.
struct Part {
    half: usize,
    /// For each value of the series, the weight of each of this half's means. Empty in other chains.
    weights: Rows,
    /// The covariance of those means, as a lower triangle.
    covariance: Vec<f64>,
}

/// The means of a coupled series as weighted sums of its groups' means. Value `level * m + k` is observable `k`.
pub(crate) struct Combination {
    observables: usize,
    levels: Vec<Level>,
    /// By group.
    parts: Vec<Vec<Part>>,
}

impl Combination {
    pub fn new(series: &Series) -> Self {
        let mut combination =
            Self { observables: series.observables.len(), levels: levels(series), parts: Vec::new() };
        let levels = 0..combination.levels.len();
        let slopes =
            [0, 1].map(|half| levels.clone().map(|at| combination.slopes(at, half)).collect::<Vec<_>>());
        let parts = |group: usize| {
            let Level { own, served, .. } = &combination.levels[group];
            let halves = (0..2).filter(|&half| own[half].count > 0 && !served.is_empty());
            halves.map(|half| combination.part(group, half, &slopes[1 - half])).collect()
        };
        combination.parts = levels.map(parts).collect();
        combination
    }

    /// How many samples reached a level.
    pub fn reached(&self, level: usize) -> u64 {
        self.levels[level].reached()
    }

    /// The number of values in a group's samples that have a covariance, and that of one sample as a lower triangle.
    pub fn spread(&self, group: usize) -> (usize, Vec<f64>) {
        let served = &self.levels[group].served;
        let covariance = served.last().map(|&top| self.levels[top].both_halves().covariance());
        (served.len() * self.observables, covariance.unwrap_or_default())
    }

    /// The means at the levels `shown`, which two samples must have reached.
    pub fn means(&self, shown: &[usize]) -> Rows {
        let m = self.observables;
        // The weights add up to the identity, so only the groups' distances from the plain means count. That
        // keeps the digits of means that lie far from zero.
        let plain = |level: &Level| match level.reached() {
            0 => Vec::new(),
            _ => level.both_halves().means().split_off(level.own[0].width() - m),
        };
        let plain: Rows = self.levels.iter().map(plain).collect();
        let mut shifts = vec![0.0; self.levels.len() * m];
        for (level, parts) in self.levels.iter().zip(&self.parts) {
            for part in parts {
                let centre = level.served.iter().flat_map(|&at| &plain[at]);
                let distances: Vec<f64> = level.own[part.half]
                    .means()
                    .iter()
                    .zip(centre)
                    .map(|(mean, centre)| mean - centre)
                    .collect();
                shifts.iter_mut().zip(&part.weights).for_each(|(shift, row)| *shift += dot(row, &distances));
            }
        }
        shown.iter().map(|&at| (0..m).map(|k| plain[at][k] + shifts[at * m + k]).collect()).collect()
    }

    /// The covariance of the means at the levels `shown`, as a lower triangle.
    ///
    /// `instead` may replace the covariance of a group's own means at its first so many sizes.
    pub fn covariance(
        &self,
        shown: &[usize],
        instead: impl Fn(usize, usize) -> Option<Vec<f64>>,
    ) -> Vec<f64> {
        let m = self.observables;
        let values: Vec<usize> = shown.iter().flat_map(|&at| at * m..(at + 1) * m).collect();
        let mut total = vec![0.0; triangle(values.len())];
        let mut add = |weights: &Rows, covariance: &[f64]| {
            for (row, &a) in values.iter().enumerate().filter(|&(_, &a)| !weights[a].is_empty()) {
                let entry = |i: usize, j: usize| covariance[triangle(i.max(j)) + i.min(j)];
                let times_column = |j| weights[a].iter().enumerate().map(|(i, w)| w * entry(i, j)).sum();
                let product: Vec<f64> = (0..weights[a].len()).map(times_column).collect();
                for (sum, &b) in total[triangle(row)..].iter_mut().zip(&values[..=row]) {
                    *sum += dot(&product, &weights[b]);
                }
            }
        };
        for (group, parts) in self.parts.iter().enumerate() {
            match (&parts[..], instead(group, self.levels[group].served.len())) {
                ([even, odd], Some(covariance)) => {
                    let sum = |(x, y): (&Vec<f64>, &Vec<f64>)| x.iter().zip(y).map(|(x, y)| x + y).collect();
                    add(&even.weights.iter().zip(&odd.weights).map(sum).collect(), &covariance);
                }
                _ => parts.iter().for_each(|part| add(&part.weights, &part.covariance)),
            }
        }
        total
    }

    /// For each observable at a level, its slopes on the values at the sizes just below: as many sizes as the
    /// samples can afford, which may be none.
    fn slopes(&self, level: usize, half: usize) -> Rows {
        let (m, reaching) = (self.observables, &self.levels[level].reaching);
        let affordable = reaching[0].count.min(reaching[1].count) / SAMPLES_PER_SLOPE / m as u64;
        let below = reaching[half].width() - m;
        match affordable.min((below / m) as u64) as usize * m {
            0 => vec![Vec::new(); m],
            used => regression::slopes(&reaching[half].covariance(), below - used..below, m),
        }
    }

    fn part(&self, group: usize, half: usize, slopes: &[Rows]) -> Part {
        let (m, Level { served, own, .. }) = (self.observables, &self.levels[group]);
        let (count, width) = (own[half].count as f64, served.len() * m);
        let mut weights: Rows = Vec::new();
        for (at, level) in self.levels.iter().enumerate() {
            if level.served.first() != served.first() || level.served.last() != Some(&at) {
                weights.extend(vec![Vec::new(); m]);
                continue;
            }
            let share = served.contains(&at).then(|| count / level.reaching[half].count as f64);
            let below = (level.served.len() - 1) * m;
            for (k, slopes) in slopes[at].iter().enumerate() {
                let mut row = vec![0.0; width];
                for (place, slope) in (below - slopes.len()..below).zip(slopes) {
                    let better = &weights[level.served[place / m] * m + place % m];
                    row.iter_mut().zip(better).for_each(|(weight, better)| *weight += slope * better);
                    if let Some(share) = share {
                        row[place] -= slope * share;
                    }
                }
                if let Some(share) = share {
                    row[below + k] += share;
                }
                weights.push(row);
            }
        }
        for (rows, level) in weights.chunks_mut(m).zip(&self.levels) {
            let share_of_half = level.reaching[half].count as f64 / level.reached() as f64;
            rows.iter_mut().flatten().for_each(|weight| *weight *= share_of_half);
        }

        // The spread comes from this half too, so that the errors pay for the noise in the slopes.
        let top = &self.levels[served[served.len() - 1]];
        let spread = match top.reaching[half].count {
            SAMPLES_PER_SLOPE.. => top.reaching[half].covariance(),
            _ => top.both_halves().covariance(),
        };
        Part { half, weights, covariance: spread.iter().map(|entry| entry / count).collect() }
    }
}

fn levels(series: &Series) -> Vec<Level> {
    let level = |tally: &Tally| {
        let served = tally.sizes.iter().filter_map(|&size| series.place_of(size).ok()).collect();
        let odd = Moments::of(tally.odd_sums.as_ref().expect("a coupled tally has them"));
        let own = [Moments::of(&tally.sums).without(&odd), odd];
        Level { served, reaching: own.clone(), own }
    };
    let mut levels: Vec<Level> = series.tallies.iter().map(level).collect();
    for at in (0..levels.len()).rev() {
        let (smaller, [level, ..]) = levels.split_at_mut(at) else { continue };
        if let [.., below, _] = level.served[..] {
            smaller[below].reaching.iter_mut().zip(&level.reaching).for_each(|(sum, more)| sum.add(more));
        }
    }
    let enough: Vec<bool> = levels.iter().map(|level| level.reached() >= 2).collect();
    levels.iter_mut().for_each(|level| level.served.retain(|&at| enough[at]));
    levels
}

fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).fold(0.0, |sum, (x, y)| sum + x * y)
}
