//! How much of each chain comes before equilibrium.

use std::fmt;
use std::str::FromStr;

use scalefit_chains::BurnIn;

use crate::error::excerpt;

/// How many samples to drop from the start of each chain. It parses from `1000` or `10%`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Skip(Amount);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Amount {
    Samples(u64),
    Percent(f64),
}

impl Skip {
    /// This many samples.
    pub fn samples(count: u64) -> Self {
        Self(Amount::Samples(count))
    }

    pub(crate) fn is_nothing(self) -> bool {
        [Amount::Samples(0), Amount::Percent(0.0)].contains(&self.0)
    }

    /// Whether the chains must be counted first.
    pub(crate) fn is_share(self) -> bool {
        matches!(self.0, Amount::Percent(_))
    }

    /// A share is rounded down. Until the `lengths` of the chains are known, all is skipped, and so counted.
    pub(crate) fn burn_in(self, lengths: Option<&[u64]>) -> BurnIn {
        match (self.0, lengths) {
            _ if self.is_nothing() => BurnIn::None,
            (Amount::Samples(count), _) => BurnIn::Samples(count),
            (Amount::Percent(_), None) => BurnIn::Samples(u64::MAX),
            (Amount::Percent(percent), Some(lengths)) => {
                let share =
                    |&length: &u64| (length as f64 * percent / 100.0 * (1.0 + 4.0 * f64::EPSILON)) as u64;
                BurnIn::Each(lengths.iter().map(share).collect())
            }
        }
    }
}

impl FromStr for Skip {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let amount = match text.trim().strip_suffix('%') {
            Some(share) => number(share).filter(|share| (0.0..100.0).contains(share)).map(Amount::Percent),
            None => number(text)
                .filter(|&count| count >= 0.0 && count.fract() == 0.0)
                .map(|count| Amount::Samples(count as u64)),
        };
        amount.map(Self).ok_or_else(|| {
            format!(
                "`{}` is neither a number of samples nor a share below 100%. Write it like 1000 or 10%",
                excerpt(text)
            )
        })
    }
}

impl fmt::Display for Skip {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.0 {
            Amount::Samples(count) => write!(formatter, "{count}"),
            Amount::Percent(percent) => write!(formatter, "{percent}%"),
        }
    }
}
