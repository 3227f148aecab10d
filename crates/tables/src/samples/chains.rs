//! Sorts the rows of one size into chains, and lets each sample of each chain through once.
//!
//! A row passes its chain's clock, then `--skip`, then the search for copies, and so reaches the pool.

use std::collections::{HashMap, HashSet};

use super::binning::{Binning, Strand};
use super::clock::{Clock, Tick};
use super::copies::{Holdback, Stretches};
use super::estimate::Parting;
use super::pool::{Pool, Tally};
use super::{Skip, fingerprint};
use crate::error::{Place, Result};
use crate::layout::ChainColumns;
use crate::limits::MAX_CHAINS;

/// Two chains that agree in this many changes of value are one.
const TELLING_CHANGES: u64 = 64;

/// A row without errors.
pub(super) struct Sample<'a> {
    pub values: &'a [f64],
    /// Stands for the cells that name its chain.
    pub label: Option<u64>,
    pub step: Option<f64>,
    /// The number of its file among those read.
    pub file: usize,
    pub columns: &'a ChainColumns,
}

/// The rows of one size in a table without errors.
pub(crate) struct SampleRows {
    pub(super) first: Place,
    pub(super) second: Option<Place>,
    pub(super) rows: u64,
    pub(super) cut: Cut,
    /// `None` until a sample is past `--skip`.
    pub(super) sink: Option<Sink>,
    pub(super) parting: Parting,
    /// The samples binned as they come, where chains take turns. Such chains may be correlated with each other.
    pub(super) in_order: Option<(Binning, Strand)>,
    /// Where a step first came again, and how many did.
    pub(super) repeated_steps: Option<(Place, u64)>,
    /// How often a chain began anew inside a file.
    pub(super) new_starts: u64,
    pub(super) trends: Trends,
    /// How many sizes began before this one, in any series.
    ordinal: usize,
    tracks: Vec<Track>,
    by_label: HashMap<Option<u64>, usize>,
    current: usize,
    /// The latest step, and how many rows before the latest had it too.
    turn: Option<(f64, u64)>,
}

/// What `--skip` takes from the chains of one size.
#[derive(Default)]
pub(super) struct Cut {
    pub skip: Option<Skip>,
    /// For a share: the lengths of the chains, in the order in which they begin. An earlier reading counts them.
    pub lengths: Vec<u64>,
    pub is_counting: bool,
    pub skipped: u64,
    begun: usize,
}

/// Where the samples of all chains end up.
pub(super) struct Sink {
    pub pool: Pool,
    pub copies: u64,
    /// The number of chains that equal an earlier one, but whose values are too few to show it in one stretch.
    pub twins: u64,
    stretches: Stretches,
    whole_chains: HashSet<u64>,
}

/// Which columns ever rise from one row to the next, and which ever fall, as bits.
#[derive(Default)]
pub(super) struct Trends {
    pub rises: u64,
    pub falls: u64,
    pub latest: Vec<f64>,
}

/// The rows under one label. Chains that follow each other there are binned end to end.
struct Track {
    label: Option<u64>,
    file: usize,
    strand: Strand,
    chain: Chain,
}

#[derive(Default)]
struct Chain {
    ordinal: usize,
    clock: Option<Clock>,
    to_skip: u64,
    holdback: Holdback,
    tally: Tally,
    /// A fingerprint of all its rows, that of the latest, and the number of changes among them.
    history: (u64, u64, u64),
    has_copies: bool,
}

impl SampleRows {
    pub(super) fn new(first: Place, ordinal: usize, cut: Cut) -> Self {
        let (second, rows, sink, parting, in_order, repeated_steps, new_starts, trends) = Default::default();
        let (tracks, by_label, current, turn) = Default::default();
        Self {
            first,
            second,
            rows,
            cut,
            sink,
            parting,
            in_order,
            repeated_steps,
            new_starts,
            trends,
            ordinal,
            tracks,
            by_label,
            current,
            turn,
        }
    }

    /// `terms` gives what is averaged. It is asked only for rows that are not skipped.
    #[inline]
    pub(super) fn push<'a>(
        &mut self,
        sample: &Sample,
        terms: impl FnOnce() -> Result<&'a [f64]>,
        place: impl Fn() -> Place,
    ) -> Result<()> {
        self.rows += 1;
        if self.rows == 2 {
            self.second = Some(place());
        }
        self.trends.note(sample.values);
        // Adding zero makes -0 the same as 0.
        let print = sample.values.iter().fold(0, |hash, value| fingerprint(hash, (value + 0.0).to_bits()));
        self.find_track(sample, &place)?;
        if self.follow_clock(sample, print) == Tick::Repeat {
            self.repeated_steps.get_or_insert_with(|| (place(), 0)).1 += 1;
            return Ok(());
        }
        let Track { strand, chain, .. } = &mut self.tracks[self.current];
        if self.cut.takes(chain) {
            return Ok(());
        }

        let terms = terms()?;
        let sink = self.sink.get_or_insert_with(|| Sink::new(terms, Stretches::new(self.ordinal)));
        if sample.columns.may_take_turns() {
            let (binning, strand) =
                self.in_order.get_or_insert_with(|| (Binning::new(terms.len()), Strand::default()));
            binning.push(strand, sink.pool.shifted(terms));
        }
        let (all, latest, changes) = chain.history;
        chain.history = (fingerprint(all, print), print, changes + u64::from(print != latest));
        chain.holdback.push((sample.values, print), terms, &mut sink.stretches, |released| match released {
            Some(terms) => sink.pool.push(terms, strand, &mut chain.tally),
            None => (sink.copies, chain.has_copies) = (sink.copies + 1, true),
        });
        Ok(())
    }

    #[inline]
    fn find_track(&mut self, sample: &Sample, place: impl Fn() -> Place) -> Result<()> {
        let mut label = sample.label;
        if let Some(step) = sample.step.filter(|_| sample.columns.labels_by_turn()) {
            let turn = self.turn.filter(|&(latest, _)| latest == step).map_or(0, |(_, turn)| turn + 1);
            (self.turn, label) = (Some((step, turn)), Some(turn));
        }
        if self.tracks.get(self.current).is_some_and(|track| track.label == label) {
            return Ok(());
        }
        // Chains beyond the limit share one track, and those before it stand for all in the scatter of whole chains.
        if self.tracks.len() >= MAX_CHAINS && !self.by_label.contains_key(&label) {
            if self.cut.skip.is_some() {
                return Err(place().error(
                    format!("this begins one more chain than the limit of {MAX_CHAINS} at a size for --skip"),
                    "Drop the start of each chain where you write it",
                ));
            }
            label = None;
        }
        self.current = *self.by_label.entry(label).or_insert_with(|| {
            self.tracks.push(Track {
                label,
                file: sample.file,
                strand: Strand::default(),
                chain: self.cut.begin(),
            });
            self.tracks.len() - 1
        });
        if label.is_some() {
            self.parting = if sample.columns.are_guessed() { Parting::Guessed } else { Parting::Labelled };
        }
        Ok(())
    }

    /// Begins a new chain on the current track if the row calls for one.
    #[inline]
    fn follow_clock(&mut self, sample: &Sample, print: u64) -> Tick {
        let track = &mut self.tracks[self.current];
        let starts_file = std::mem::replace(&mut track.file, sample.file) != sample.file;
        let is_shared = track.label.is_none() && sample.columns.may_take_turns();
        let tick = match (sample.step, &mut track.chain.clock) {
            _ if is_shared => return Tick::Onward,
            (Some(step), Some(clock)) => clock.tick(step, print, starts_file),
            _ if starts_file => Tick::Anew,
            _ => Tick::Onward,
        };
        if tick == Tick::Anew {
            self.new_starts += u64::from(!starts_file);
            let ended = std::mem::replace(&mut track.chain, self.cut.begin());
            if let Some(sink) = &mut self.sink {
                sink.end(ended, &mut track.strand, true);
            }
        }
        if let (Some(step), clock @ None) = (sample.step, &mut track.chain.clock) {
            *clock =
                Some(Clock::new(step, print, sample.columns.has_ties && !sample.columns.may_take_turns()));
        }
        tick
    }

    /// The mean length of the chains, before anything is dropped.
    pub(super) fn rows_in_a_chain(&self) -> u64 {
        self.rows / self.cut.begun.max(1) as u64
    }

    /// Ends every chain. Their leftover bins pair up, as they would if the chains were joined end to end.
    pub(super) fn finish(&mut self) {
        let Some(sink) = &mut self.sink else { return };
        let is_crowded = self.tracks.len() > MAX_CHAINS;
        let mut joined = Strand::default();
        for Track { label, mut strand, chain, .. } in std::mem::take(&mut self.tracks) {
            sink.end(chain, &mut strand, label.is_some() || !is_crowded);
            sink.pool.binning.join(&mut joined, &strand);
        }
    }
}

impl Cut {
    pub fn new(skip: Option<Skip>, lengths: Option<Vec<u64>>) -> Self {
        let is_counting = skip.is_some_and(Skip::is_share) && lengths.is_none();
        Self { skip, lengths: lengths.unwrap_or_default(), is_counting, ..Self::default() }
    }

    fn begin(&mut self) -> Chain {
        let ordinal = self.begun;
        self.begun += 1;
        if self.is_counting {
            self.lengths.push(0);
        }
        let length = self.lengths.get(ordinal).copied().unwrap_or_default();
        Chain { ordinal, to_skip: self.skip.map_or(0, |skip| skip.of(length)), ..Chain::default() }
    }

    /// Whether the next sample of `chain` goes no further.
    #[inline]
    fn takes(&mut self, chain: &mut Chain) -> bool {
        if self.is_counting {
            self.lengths[chain.ordinal] += 1;
        } else if chain.to_skip > 0 {
            chain.to_skip -= 1;
            self.skipped += 1;
        } else {
            return false;
        }
        true
    }
}

impl Sink {
    fn new(first_sample: &[f64], stretches: Stretches) -> Self {
        let (copies, twins, whole_chains) = Default::default();
        Self { pool: Pool::new(first_sample), copies, twins, stretches, whole_chains }
    }

    /// `is_one` unless the chain is really all those beyond the limit.
    fn end(&mut self, mut chain: Chain, strand: &mut Strand, is_one: bool) {
        chain.holdback.drain(&mut self.stretches, |released| match released {
            Some(terms) => self.pool.push(terms, strand, &mut chain.tally),
            None => (self.copies, chain.has_copies) = (self.copies + 1, true),
        });
        let (all, _, changes) = chain.history;
        if changes >= TELLING_CHANGES && self.whole_chains.len() < MAX_CHAINS {
            self.twins += u64::from(!self.whole_chains.insert(all) && !chain.has_copies);
        }
        if is_one {
            self.pool.end_chain(chain.tally);
        }
    }
}

impl Trends {
    #[inline]
    fn note(&mut self, values: &[f64]) {
        if self.latest.is_empty() {
            self.latest = values.to_vec();
        }
        for (column, (previous, &value)) in self.latest.iter_mut().zip(values).enumerate() {
            self.rises |= u64::from(value > *previous) << column;
            self.falls |= u64::from(value < *previous) << column;
            *previous = value;
        }
    }
}
