//! What a campaign has gathered so far, as it is saved.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::description::Description;
use crate::limits::MAX_SHARDS;
use crate::ranges::Ranges;
use crate::shard::Shards;
use crate::sums::Shape;
use crate::tally::Tally;
use crate::{Caveat, Parameter, Sampling, Shard};

/// The accumulated samples of a campaign, or of several merged.
#[derive(Clone, Debug, Default)]
pub struct Run(pub(crate) Record);

/// Kept apart from [`Run`] so that the only public way to and from JSON is a checked file.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Record {
    pub model: Option<String>,
    /// By ascending seed.
    pub sources: Vec<SavedSource>,
    pub splits: Vec<Split>,
    pub wall_microseconds: u64,
    pub series: Vec<Series>,
}

/// How the samples of one seed were last asked for.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Source {
    /// The seed.
    pub seed: u64,
    /// The program and its version.
    pub program: String,
    /// The command line, or nothing.
    pub command: String,
    /// The text of the config, if the campaign had one.
    pub config: Option<String>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct SavedSource {
    #[serde(flatten)]
    pub source: Source,
    pub started_unix_microseconds: u64,
}

/// The shards that have contributed, of one seed split `of` ways.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Split {
    pub seed: u64,
    pub of: u32,
    pub present: Ranges,
}

/// The samples of one model at one set of parameters.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Series {
    pub(crate) name: String,
    pub(crate) observables: Vec<String>,
    /// Format 1 has none.
    pub(crate) description: Option<Description>,
    pub(crate) nested: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub(crate) coupled: bool,
    /// One for the samples that stop at each size, ascending; or a single one if nested.
    pub(crate) tallies: Vec<Tally>,
}

/// How far one size has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SizeStatus {
    /// The size.
    pub size: u64,
    /// The samples asked for, over all seeds and shards.
    pub planned: u64,
    /// The samples drawn. Of coupled samples, this and `planned` count those that stop at this size.
    pub drawn: u64,
    /// The samples that reached this size: all that were drawn, if the sampling is independent.
    pub reached: u64,
    /// The CPU time of the samples drawn. Nested sizes share their samples, and so this time.
    pub cpu_time: Duration,
}

impl Run {
    /// The series, in the order of the campaign.
    pub fn series(&self) -> &[Series] {
        &self.0.series
    }

    /// One source for each seed, by ascending seed.
    pub fn sources(&self) -> impl Iterator<Item = &Source> {
        self.0.sources.iter().map(|saved| &saved.source)
    }

    /// The source that was started last.
    pub fn latest_source(&self) -> Option<&Source> {
        self.0.latest().map(|saved| &saved.source)
    }

    /// The CPU time of all the samples held.
    pub fn cpu_time(&self) -> Duration {
        let tallies = self.0.series.iter().flat_map(|series| &series.tallies);
        tallies.map(|tally| Duration::from_micros(tally.cpu_microseconds)).sum()
    }

    /// The time spent simulating, added over restarts and shards.
    pub fn wall_time(&self) -> Duration {
        Duration::from_micros(self.0.wall_microseconds)
    }

    /// The shards that a split lacks, each with its seed.
    pub fn missing_shards(&self) -> impl Iterator<Item = (u64, Shard)> {
        self.0.splits.iter().flat_map(|&Split { seed, of, ref present }| {
            let gaps = present.gaps(0..of.into());
            let gaps = gaps.map(move |gap| Shards { of, first: gap.start as u32, end: gap.end as u32 });
            gaps.flat_map(Shards::iter).map(move |shard| (seed, shard))
        })
    }
}

impl Record {
    pub fn latest(&self) -> Option<&SavedSource> {
        self.sources.iter().max_by_key(|saved| saved.started_unix_microseconds)
    }

    pub fn series_named(&self, name: &str) -> Option<&Series> {
        self.series.iter().find(|series| series.name == name)
    }

    pub fn is_valid(&self) -> bool {
        let is_first_of_its_name =
            |(at, series): (usize, &Series)| self.series[..at].iter().all(|other| other.name != series.name);
        self.sources.is_sorted_by(|a, b| a.source.seed < b.source.seed)
            && self
                .splits
                .iter()
                .all(|split| split.of <= MAX_SHARDS && split.present.is_valid(split.of.into()))
            && self.series.iter().all(Series::is_valid)
            && self.series.iter().enumerate().all(is_first_of_its_name)
    }
}

impl Series {
    /// The name that its model gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The parameters that its model gave it. A series saved in format 1 has none until it is extended.
    pub fn parameters(&self) -> &[Parameter] {
        self.description.as_ref().map_or(&[], |description| &description.parameters)
    }

    /// The caveats that its model gave it, likewise.
    pub fn caveats(&self) -> &[Caveat] {
        self.description.as_ref().map_or(&[], |description| &description.caveats)
    }

    /// Whether one sample serves one size or many.
    pub fn sampling(&self) -> Sampling {
        match self {
            Self { nested: true, .. } => Sampling::Nested,
            Self { coupled: true, .. } => Sampling::Coupled,
            _ => Sampling::Independent,
        }
    }

    /// How far each size has come, by ascending size.
    pub fn status(&self) -> impl Iterator<Item = SizeStatus> {
        self.tallies.iter().flat_map(move |tally| {
            let planned = tally.holdings.iter().map(|holding| holding.planned).fold(0, u64::saturating_add);
            let (drawn, cpu_time) = (tally.sums.drawn, Duration::from_micros(tally.cpu_microseconds));
            let own_sizes = if self.nested { &tally.sizes } else { &tally.sizes[tally.sizes.len() - 1..] };
            own_sizes.iter().map(move |&size| SizeStatus {
                size,
                planned,
                drawn,
                reached: self.reached(size),
                cpu_time,
            })
        })
    }

    fn reached(&self, size: u64) -> u64 {
        let in_tally = |tally: &Tally| Some(tally.sums.reached[tally.sizes.binary_search(&size).ok()?]);
        self.tallies.iter().filter_map(in_tally).fold(0, u64::saturating_add)
    }

    /// Where the tally whose largest size is `size` is, or would go.
    pub(crate) fn place_of(&self, size: u64) -> Result<usize, usize> {
        self.tallies.binary_search_by_key(&size, Tally::top)
    }

    pub(crate) fn tally_like(&self, other: &Tally) -> Option<&Tally> {
        self.place_of(other.top()).ok().map(|at| &self.tallies[at])
    }

    pub(crate) fn shape(&self, sizes: &[u64]) -> Shape {
        Shape { sizes: sizes.len(), observables: self.observables.len(), sampling: self.sampling() }
    }

    fn is_valid(&self) -> bool {
        let extends_another = |tally: &Tally| match &tally.sizes[..tally.sizes.len() - 1] {
            [] => true,
            smaller @ [.., top] => self.place_of(*top).is_ok_and(|at| self.tallies[at].sizes == smaller),
        };
        !self.observables.is_empty()
            && self.tallies.iter().all(|tally| tally.is_valid(self.shape(&tally.sizes)))
            && self.tallies.iter().map(Tally::top).is_sorted_by(|a, b| a < b)
            && match self.sampling() {
                Sampling::Independent => self.tallies.iter().all(|tally| tally.sizes.len() == 1),
                Sampling::Nested => self.tallies.len() == 1 && !self.coupled,
                Sampling::Coupled => self.tallies.iter().all(extends_another),
            }
    }
}
