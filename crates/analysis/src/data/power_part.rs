//! A dataset without the terms that are no powers.

use std::borrow::Cow;

use crate::{Analysis, Dataset, Uncertainty};

impl Analysis {
    /// `data` less the constants that this analysis found in it.
    pub fn without_constants<'a>(&self, data: &'a Dataset) -> Cow<'a, Dataset> {
        // A limit that is itself the leading term stays.
        if self.constants.is_empty() || self.leading_is_limit {
            Cow::Borrowed(data)
        } else {
            self.reduced(data, |_| 1.0)
        }
    }

    /// `data` less its constants and over its logarithm: the sums of powers that S(d) and the usual methods were
    /// given. Pass it to [`curve`](crate::curve).
    pub fn power_part<'a>(&self, data: &'a Dataset) -> Cow<'a, Dataset> {
        let Some((origin, power)) =
            self.joint_fit.as_ref().and_then(|fit| fit.log_origin).zip(self.log_power)
        else {
            return self.without_constants(data);
        };
        // Sizes below the fitted ones may lie under N0.
        self.reduced(data, |size| (size.max(self.fitted_sizes[0]) / origin).ln().powf(-power.value))
    }

    fn reduced<'a>(&self, data: &'a Dataset, factor: impl Fn(f64) -> f64) -> Cow<'a, Dataset> {
        let constant = |name: &String| {
            self.constants.iter().find(|c| c.observable == *name).map_or(0.0, |c| c.constant.value)
        };
        let constants: Vec<f64> = data.observables().iter().map(constant).collect();
        let factors: Vec<f64> = data.sizes().iter().map(|&size| factor(size)).collect();
        let reduce = |(row, factor): (&Vec<f64>, &f64)| {
            row.iter().zip(&constants).map(|(x, c)| (x - c) * factor).collect()
        };
        let scaled = |row: &Vec<f64>, by: &dyn Fn(usize) -> f64| {
            row.iter().enumerate().map(|(b, x)| x * by(b)).collect()
        };
        let m = constants.len();
        let uncertainty = match data.uncertainty() {
            Uncertainty::Exact => Uncertainty::Exact,
            Uncertainty::Errors(rows) => {
                Uncertainty::Errors(rows.iter().zip(&factors).map(|(row, f)| scaled(row, &|_| *f)).collect())
            }
            Uncertainty::Blocks(blocks) => {
                let block = |(rows, f): (&Vec<Vec<f64>>, &f64)| {
                    rows.iter().map(|row| scaled(row, &|_| f * f)).collect()
                };
                Uncertainty::Blocks(blocks.iter().zip(&factors).map(block).collect())
            }
            Uncertainty::Full(rows) => Uncertainty::Full(
                rows.iter()
                    .enumerate()
                    .map(|(a, row)| scaled(row, &|b| factors[a / m] * factors[b / m]))
                    .collect(),
            ),
        };
        let means = data.means().iter().zip(&factors).map(reduce).collect();
        data.with_values(means, uncertainty).map_or(Cow::Borrowed(data), Cow::Owned)
    }
}
