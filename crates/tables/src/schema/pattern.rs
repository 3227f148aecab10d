//! The pattern of a column in the first rows of one size: whether it counts, cycles or echoes.

use std::collections::HashMap;

/// Fewer equal steps than this may be chance.
const FEWEST_STEPS: usize = 8;

/// The numbers of one column, in the first rows of one size.
pub(super) struct Pattern(pub Vec<f64>);

impl Pattern {
    pub fn steps(&self) -> impl Iterator<Item = f64> {
        self.0.windows(2).map(|pair| pair[1] - pair[0])
    }

    pub fn varies(&self) -> bool {
        self.steps().any(|step| step != 0.0)
    }

    /// Also true of a column of text.
    pub fn is_whole(&self) -> bool {
        self.0.iter().all(|value| value.fract() == 0.0)
    }

    /// The lengths of the runs of equal values.
    pub fn runs(&self) -> impl Iterator<Item = usize> {
        self.0.chunk_by(|first, second| first == second).map(<[f64]>::len)
    }

    /// The length of the runs, if there are several and all have the same. The last may be cut short.
    pub fn run_length(&self) -> Option<usize> {
        let runs: Vec<usize> = self.runs().collect();
        let (last, whole) = runs.split_last()?;
        whole.first().copied().filter(|length| last <= length && whole.iter().all(|run| run == length))
    }

    pub fn stride(&self) -> Option<f64> {
        let mut steps: Vec<f64> = self.steps().filter(|&step| step != 0.0).collect();
        steps.sort_by(f64::total_cmp);
        steps.get(steps.len() / 2).copied().filter(|&stride| stride > 0.0)
    }

    /// Whether it rises by a fixed step, like a clock that may now and then be set back.
    pub fn is_even(&self) -> bool {
        let Some(stride) = self.stride() else { return false };
        let even = self.steps().filter(|step| (step - stride).abs() < 1e-6 * stride).count();
        // A step that is written again after a restart makes the runs unequal.
        let moves = if self.run_length().is_some() { self.runs().count() - 1 } else { self.0.len() - 1 };
        even >= FEWEST_STEPS && 5 * even >= 4 * moves
    }

    /// Whether it takes the same few values in the same order, again and again.
    pub fn goes_round(&self) -> bool {
        let values = &self.0;
        let Some(period) = (1..values.len()).find(|&index| values[index] == values[0]) else { return false };
        let is_distinct = (1..period).all(|index| !values[..index].contains(&values[index]));
        let repeats =
            values.len() - period >= 2 * FEWEST_STEPS && values[period..] == values[..values.len() - period];
        period > 1 && is_distinct && repeats
    }

    /// Whether the `steps` of the rows that share a value here always rise.
    pub fn parts(&self, steps: &Self) -> bool {
        let mut latest = HashMap::new();
        let mut rows = self.0.iter().zip(&steps.0);
        self.0.len() == steps.0.len()
            && rows
                .all(|(label, step)| latest.insert(label.to_bits(), step).is_none_or(|before| before < step))
            && self.0.len() >= (3 * latest.len()).max(latest.len() + 2 * FEWEST_STEPS)
    }

    /// Whether the steps go both ways and shrink as 1/n, as those of the mean of the first n samples do. Those of a chain
    /// keep their size, and those of a relaxation go one way or soon stop shrinking.
    pub fn is_running_average(&self) -> bool {
        let steps: Vec<f64> = self.steps().collect();
        let n = steps.len();
        if n < 9 * FEWEST_STEPS {
            return false;
        }
        let typical = |range: std::ops::Range<usize>| {
            range.clone().map(|at| steps[at].abs() * (at + 2) as f64).sum::<f64>() / range.len() as f64
        };
        let [early, middle, late] = [0..n / 9, n / 9..n / 3, n / 3..n].map(typical);
        let turns = steps.windows(2).filter(|pair| pair[0] * pair[1] < 0.0).count();
        let is_alike = |one: f64, other: f64, factor: f64| one < factor * other && other < factor * one;
        is_alike(middle, late, 1.7) && is_alike(early, late, 2.5) && 8 * turns > n
    }

    /// The smallest distance at which values are far more alike than any that are closer together.
    pub fn echo(&self) -> Option<usize> {
        let values = &self.0;
        let mut nearer = f64::INFINITY;
        (1..=values.len().saturating_sub(2 * FEWEST_STEPS) / 2).find(|&lag| {
            let gaps = values.iter().zip(&values[lag..]).map(|(first, second)| (first - second).abs());
            let gap = gaps.sum::<f64>() / (values.len() - lag) as f64;
            let is_echo = lag > 1 && gap < 0.5 * nearer;
            nearer = nearer.min(gap);
            is_echo
        })
    }
}
