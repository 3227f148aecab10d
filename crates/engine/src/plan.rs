//! From a campaign and what is saved already to the work that remains.

use std::path::Path;

use crate::error::Conflict;
use crate::holding::Holding;
use crate::queue::{Job, Queue};
use crate::ranges::Ranges;
use crate::run::{Record, SavedSource, Split};
use crate::shard::Shards;
use crate::store::{self, Folder};
use crate::streams::Streams;
use crate::workers::Task;
use crate::{Campaign, Error, Shard, clock};

pub(crate) struct Plan {
    /// What this process's own file holds, with room for all that is wanted.
    pub record: Record,
    pub tasks: Vec<Task>,
    pub queue: Queue,
    /// Whether the record differs from its file.
    pub changed: bool,
}

/// The samples that a folder holds, for each tally of the campaign in turn.
struct Held(Vec<Holding>);

impl Campaign {
    pub(crate) fn plan_afresh(&self) -> Plan {
        self.plan(self.new_record(), self.nothing_held())
    }

    /// Plans to go on from the files in `folder`, or refuses to.
    pub(crate) fn plan_in(&self, folder: &Folder) -> Result<Plan, Error> {
        let mut held = self.nothing_held();
        let mut own = None;
        let mut checked_a_sibling = false;
        for (path, shard) in folder.files()? {
            if shard == Some(self.shard) {
                own = Some(self.read_alike(&path, &mut held)?);
            } else if shard.is_none_or(|shard| shard.count() != self.shard.count()) {
                self.read_alike(&path, &mut held)?;
            } else if !checked_a_sibling && let Ok(sibling) = store::read(&path) {
                // Its samples cannot be ours. One tells that the config fits; a thousand jobs cannot read all.
                self.check_fits(&sibling).map_err(|conflict| conflict.with(&path))?;
                checked_a_sibling = true;
            }
        }
        if let Some(of) = held.0.iter().find_map(|holding| holding.uneven_split_besides(self.shard)) {
            return Err(Conflict::Overlap(format!(
                "its split into {of} shards is unfinished, so another split would repeat samples. Finish it with \
                 --shard I/{of}; or use another seed and folder, and merge the two"
            ))
            .with(folder.path()));
        }

        let Some(mut record) = own else { return Ok(self.plan(self.new_record(), held)) };
        let before = self.summary(&record);
        // Whatever the clocks of two machines say, the config in hand is the later one.
        let mut fresh = self.new_record();
        let latest = record.latest().map_or(0, |saved| saved.started_unix_microseconds);
        let started = &mut fresh.sources[0].started_unix_microseconds;
        *started = latest.saturating_add(1).max(*started);
        // What the campaign no longer lists is kept, but must not leave the run unfinished for ever.
        for tally in record.series.iter_mut().flat_map(|series| &mut series.tallies) {
            tally.holding_mut(self.source.seed).planned = 0;
        }
        record.absorb(fresh).map_err(|conflict| conflict.with(folder.path()))?;
        let plan = self.plan(record, held);
        Ok(Plan { changed: before != self.summary(&plan.record), ..plan })
    }

    /// All that starting a campaign can change in a record, short of drawing samples.
    fn summary(&self, record: &Record) -> impl PartialEq + use<> {
        let tallies = record.series.iter().flat_map(|series| &series.tallies);
        (
            record.latest().map(|saved| saved.source.config.clone()),
            tallies.map(|t| t.holdings.clone()).collect::<Vec<_>>(),
            record.series.iter().map(|series| series.description.clone()).collect::<Vec<_>>(),
        )
    }

    fn new_record(&self) -> Record {
        let source = SavedSource {
            source: self.source.clone(),
            started_unix_microseconds: clock::unix_microseconds(),
        };
        let mut record = Record { sources: vec![source], ..self.blank.clone() };
        if self.shard != Shard::WHOLE {
            let (mut present, index) = (Ranges::default(), u64::from(self.shard.index()));
            present.insert(index..index + 1);
            record.splits.push(Split { seed: self.source.seed, of: self.shard.count(), present });
        }
        record
    }

    fn nothing_held(&self) -> Held {
        let tallies = self.blank.series.iter().flat_map(|series| &series.tallies);
        Held(tallies.map(|_| Holding::new(self.source.seed)).collect())
    }

    fn read_alike(&self, path: &Path, held: &mut Held) -> Result<Record, Error> {
        let saved = store::read(path)?;
        self.check_fits(&saved).map_err(|conflict| conflict.with(path))?;
        let wanted =
            self.blank.series.iter().flat_map(|series| series.tallies.iter().map(move |t| (series, t)));
        for ((series, tally), held) in wanted.zip(&mut held.0) {
            let tally = saved.series_named(&series.name).and_then(|series| series.tally_like(tally));
            if let Some(holding) = tally.and_then(|tally| tally.holding(self.source.seed)) {
                held.unite(holding);
            }
        }
        Ok(saved)
    }

    fn check_fits(&self, saved: &Record) -> Result<(), Conflict> {
        self.blank.check_alike(saved)?;
        if saved.sources.iter().any(|saved| saved.source.seed == self.source.seed) {
            return Ok(());
        }
        let seeds: Vec<_> = saved.sources.iter().map(|saved| saved.source.seed.to_string()).collect();
        let problem = format!(
            "it was drawn with seed {}, not {}. Restore the seed; or use a separate folder, and merge the two",
            seeds.join(" and "),
            self.source.seed
        );
        Err(Conflict::Unlike { key: "seed", problem })
    }

    /// `record` has the series of this campaign first, and in its order.
    fn plan(&self, mut record: Record, held: Held) -> Plan {
        let (seed, ours) = (self.source.seed, Shards::from(self.shard));
        let (mut tasks, mut jobs) = (Vec::new(), Vec::new());
        let mut held = held.0.iter();
        for (index, (wanted, series)) in self.blank.series.iter().zip(&mut record.series).enumerate() {
            for (blank, held) in wanted.tallies.iter().zip(&mut held) {
                let (Ok(place) | Err(place)) = series.place_of(blank.top());
                let (planned, per_item) = (blank.holdings[0].planned, blank.samples_per_item);
                let (gaps, void): (Vec<_>, Vec<_>) = held
                    .held_by(self.shard)
                    .gaps(0..planned)
                    .partition(|gap| ours.count_among(gap.clone(), per_item) > 0);
                // A shard with no item in a stretch has finished it, and must say so for its split to be level.
                void.into_iter()
                    .for_each(|gap| series.tallies[place].holding_mut(seed).claim(self.shard, gap));
                jobs.push(Job::new(ours, per_item, planned, gaps));
                tasks.push(Task {
                    series: index,
                    tally: place,
                    name: wanted.name.clone(),
                    sampler: self.samplers[index].clone(),
                    shape: wanted.shape(&blank.sizes),
                    streams: Streams::new(seed, &wanted.name, wanted.sampling(), blank.top()),
                    sizes: blank.sizes.clone(),
                });
            }
        }
        Plan { record, tasks, queue: Queue::new(jobs), changed: true }
    }
}
