//! What to simulate, and how.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use crate::description::Description;
use crate::limits::{
    MAX_CHAIN_VALUES, MAX_NESTED_VALUES, MAX_OBSERVABLES, MAX_SAMPLES, MAX_SERIES, MAX_SIZE, MAX_SIZES,
};
use crate::run::Record;
use crate::sampler::{ModelSampler, Sampler};
use crate::tally::Tally;
use crate::{Error, Model, Sampling, Series, Shard, Source};

/// A seed and the series to draw from it. Only these decide the samples; the other settings never do.
#[derive(Clone)]
#[must_use]
pub struct Campaign {
    pub(crate) source: Source,
    /// A run with no samples yet, and the counts wanted.
    pub(crate) blank: Record,
    /// One for each series.
    pub(crate) samplers: Vec<Arc<dyn Sampler>>,
    pub(crate) threads: Option<usize>,
    pub(crate) shard: Shard,
    pub(crate) time_limit: Duration,
    pub(crate) checkpoint_interval: Duration,
    pub(crate) stop: Arc<AtomicBool>,
    pub(crate) other_stops: Vec<Arc<AtomicBool>>,
}

impl Campaign {
    /// A campaign with no series yet.
    pub fn new(seed: u64) -> Self {
        let program = concat!("scalefit ", env!("CARGO_PKG_VERSION")).into();
        Self {
            source: Source { seed, program, command: String::new(), config: None },
            blank: Record::default(),
            samplers: Vec::new(),
            threads: None,
            shard: Shard::WHOLE,
            time_limit: Duration::MAX,
            checkpoint_interval: Duration::from_secs(60),
            stop: Arc::default(),
            other_stops: Vec::new(),
        }
    }

    /// Adds a series with `samples` samples at each size or, if nested, `samples` started.
    ///
    /// Coupled sizes also get the samples of the larger sizes in their chain.
    pub fn series(
        self,
        model: impl Model + Send + 'static,
        sizes: &[u64],
        samples: u64,
    ) -> Result<Self, Error> {
        self.series_with_counts(model, sizes, &vec![samples; sizes.len()])
    }

    /// Adds a series with its own number of samples at each size. Nested sizes must all have the same.
    pub fn series_with_counts(
        mut self,
        model: impl Model + Send + 'static,
        sizes: &[u64],
        samples: &[u64],
    ) -> Result<Self, Error> {
        let [nested, coupled] = [Sampling::Nested, Sampling::Coupled].map(|kind| model.sampling() == kind);
        let mut series = Series {
            name: model.name(),
            observables: model.observables(),
            description: Some(Description { parameters: model.parameters(), caveats: model.caveats() }),
            nested,
            coupled,
            tallies: vec![],
        };
        self.check_series(&series)?;
        check_sizes(sizes, &series)?;
        check_samples(samples, sizes.len(), nested)?;

        let mut wanted: Vec<(u64, u64)> = sizes.iter().copied().zip(samples.iter().copied()).collect();
        wanted.sort_unstable();
        for (at, &(top, count)) in wanted.iter().enumerate().skip(if nested { wanted.len() - 1 } else { 0 }) {
            let served =
                |&size: &u64| size == top || nested || coupled && model.chain_of(size) == model.chain_of(top);
            let sizes: Vec<u64> = wanted[..=at].iter().map(|&(size, _)| size).filter(served).collect();
            if coupled {
                check_chain(&sizes, &series)?;
            }
            let mut tally = Tally::empty(&sizes, model.samples_per_item(top).max(1), series.shape(&sizes));
            tally.holding_mut(self.source.seed).planned = count;
            series.tallies.push(tally);
        }
        self.blank.series.push(series);
        self.samplers.push(Arc::new(ModelSampler::new(model)));
        Ok(self)
    }

    /// Sets the number of threads. The default is one for each CPU that this process may use.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Sets the number of threads, unless it has been set.
    pub fn default_threads(self, threads: usize) -> Self {
        Self { threads: self.threads.or(Some(threads)), ..self }
    }

    /// Draws only one shard of the samples.
    pub fn shard(self, shard: Shard) -> Self {
        Self { shard, ..self }
    }

    /// Stops after this long, with the samples drawn by then.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Sets the longest time between checkpoints. The default is a minute.
    pub fn checkpoint_interval(self, checkpoint_interval: Duration) -> Self {
        Self { checkpoint_interval, ..self }
    }

    /// Stops when `flag` is set, as by a signal handler, with the samples drawn by then.
    pub fn stop_when(self, flag: Arc<AtomicBool>) -> Self {
        Self { stop: flag, ..self }
    }

    /// Stops when `flag` is set too. Unlike [`stop_when`](Self::stop_when), it replaces no earlier flag.
    pub fn also_stop_when(mut self, flag: Arc<AtomicBool>) -> Self {
        self.other_stops.push(flag);
        self
    }

    /// Records the command line in the saved run.
    pub fn command(mut self, command: impl Into<String>) -> Self {
        self.source.command = command.into();
        self
    }

    /// Records a config in the saved run, with the name of its model. Unlike models then refuse to mix.
    pub fn config(mut self, text: impl Into<String>, model: impl Into<String>) -> Self {
        self.source.config = Some(text.into());
        self.blank.model = Some(model.into());
        self
    }

    fn check_series(&self, Series { name, observables, description, .. }: &Series) -> Result<(), Error> {
        let problem = if self.blank.series_named(name).is_some() {
            "is in the campaign twice. Give each series its own parameters, and put them in its name".into()
        } else if self.blank.series.len() == MAX_SERIES {
            format!("is past the limit of {MAX_SERIES} series. Split the campaign")
        } else if !(1..=MAX_OBSERVABLES).contains(&observables.len()) {
            format!("has {} observables. It needs 1 to {MAX_OBSERVABLES}", observables.len())
        } else if let Some(observable) = first_repeat(observables) {
            format!("has two observables named \"{observable}\". Rename one")
        } else if !description.iter().all(Description::is_finite) {
            "has a parameter or a caveat with a number that is not finite. Leave that one out".into()
        } else {
            return Ok(());
        };
        Err(Error::Model { name: name.clone(), problem })
    }
}

fn first_repeat<T: PartialEq>(list: &[T]) -> Option<&T> {
    list.iter().enumerate().find(|&(at, item)| list[..at].contains(item)).map(|(_, item)| item)
}

fn check_sizes(sizes: &[u64], series: &Series) -> Result<(), Error> {
    let most = match series.sampling() {
        Sampling::Independent => MAX_SIZES,
        _ => MAX_SIZES.min(MAX_NESTED_VALUES / series.observables.len()),
    };
    let problem = if !(1..=most).contains(&sizes.len()) {
        format!("has {} entries. List 1 to {most} sizes", sizes.len())
    } else if let Some(size) = sizes.iter().find(|size| !(1..=MAX_SIZE).contains(size)) {
        format!("holds {size}. Use sizes from 1 to {MAX_SIZE:e}")
    } else if let Some(size) = first_repeat(sizes) {
        format!("repeats {size}. List each size once")
    } else {
        return Ok(());
    };
    Err(Error::invalid("sizes", problem))
}

fn check_chain(sizes: &[u64], series: &Series) -> Result<(), Error> {
    let most = MAX_CHAIN_VALUES / series.observables.len();
    if sizes.len() <= most {
        return Ok(());
    }
    Err(Error::invalid("sizes", format!("couples more than {most} sizes to {}. List fewer", sizes[0])))
}

fn check_samples(samples: &[u64], sizes: usize, nested: bool) -> Result<(), Error> {
    let problem = if nested && (samples.len() != sizes || samples.iter().any(|&count| count != samples[0])) {
        "is a list, but one sample of this model serves all its sizes. Give one count, of samples started"
            .into()
    } else if samples.len() != sizes {
        format!("has {} counts for {sizes} sizes. Give one count, or one for each size", samples.len())
    } else if let Some(count) = samples.iter().find(|count| !(1..=MAX_SAMPLES).contains(count)) {
        format!("asks for {count}. Use a count from 1 to {MAX_SAMPLES:e}")
    } else {
        return Ok(());
    };
    Err(Error::invalid("samples", problem))
}
