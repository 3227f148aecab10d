//! Sorts the rows of one system into chains, and lets each sample of each chain through once.
//!
//! A row passes its chain's clock, then the burn-in, then the search for copies, and so reaches the pool.

use std::collections::{HashMap, HashSet};

use crate::binning::{BinningState, rescale};
use crate::clock::{Clock, Tick};
use crate::copies::{Holdback, Stretches};
use crate::estimate::ChainOrigin;
use crate::fingerprint::fingerprint;
use crate::pool::{Pool, Tally};

/// The most chains that labels tell apart. Any more share their bins.
pub const MAX_CHAINS: usize = 4_096;

/// Two chains that agree in this many changes of value are one.
const TELLING_CHANGES: u64 = 64;

/// One sample, and what tells its chain.
#[derive(Default)]
pub struct Row<'a> {
    /// What was measured.
    pub values: &'a [f64],
    /// Stands for the name of its chain.
    pub label: Option<u64>,
    /// Whether the labels are only a pattern in the rows, and may as well number the parts of each step.
    pub is_label_guessed: bool,
    /// Its time in the chain.
    pub step: Option<f64>,
    /// How many rows have the same step.
    pub turns: Turns,
    /// A chain begins where this number changes, unless the steps go on.
    pub source: usize,
}

/// How many rows a step has.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Turns {
    /// One.
    #[default]
    Single,
    /// Now and then several, as when it is printed with too few digits.
    Ties,
    /// Always the same number, and more than one. Without labels, they belong to the chains in their order.
    Regular,
}

/// What is dropped from the start of each chain.
pub enum BurnIn {
    /// Nothing.
    None,
    /// This many samples.
    Samples(u64),
    /// A number for each chain, in the order in which they begin.
    Each(Vec<u64>),
}

/// What becomes of a row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fate {
    /// It goes on to [`Sorter::add`].
    Kept,
    /// It is part of the burn-in.
    Skipped,
    /// Its chain has had this step already.
    RepeatedStep,
    /// It begins a chain beyond [`MAX_CHAINS`], whose burn-in cannot be followed.
    TooManyChains,
}

/// What the rows of one system turned out to be.
#[derive(Default)]
pub struct Census {
    /// The number of chains.
    pub chains: usize,
    /// The samples in the burn-in of each, if there is one.
    pub skipped: Vec<u64>,
    /// How often a chain began anew inside a source.
    pub new_starts: u64,
    /// The samples that were dropped as copies of earlier ones.
    pub copies: u64,
    /// The chains that equal an earlier one, but whose values are too few to show it in one stretch.
    pub twins: u64,
}

/// Takes the rows of one system.
pub struct Sorter {
    burn_in: BurnIn,
    keeps_samples: bool,
    origin: ChainOrigin,
    sink: Sink,
    tracks: Vec<Track>,
    by_label: HashMap<Option<u64>, usize>,
    current: usize,
    /// The latest step, and how many rows before the latest had it too.
    turn: Option<(f64, u64)>,
    /// The fingerprint of the latest row.
    print: u64,
}

/// Where the samples of all chains end up.
struct Sink {
    /// `None` until a sample is past the burn-in.
    pool: Option<Pool>,
    census: Census,
    stretches: Stretches,
    whole_chains: HashSet<u64>,
}

/// The rows under one label. Chains that follow each other there are binned end to end.
struct Track {
    label: Option<u64>,
    source: usize,
    state: BinningState,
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

impl Row<'_> {
    fn may_take_turns(&self) -> bool {
        self.turns == Turns::Regular || self.label.is_some()
    }
}

impl Sorter {
    /// The more `earlier_sorters` are in use, the less memory this one spends on finding copies.
    pub fn new(burn_in: BurnIn, earlier_sorters: usize) -> Self {
        let (pool, census, whole_chains, origin, tracks, by_label) = Default::default();
        let sink = Sink { pool, census, stretches: Stretches::new(earlier_sorters), whole_chains };
        Self {
            burn_in,
            keeps_samples: false,
            origin,
            sink,
            tracks,
            by_label,
            current: 0,
            turn: None,
            print: 0,
        }
    }

    /// Makes the pool hold every sample, for [reweighting](crate::reweighting). Call it before the first.
    pub fn keep_samples(&mut self) {
        self.keeps_samples = true;
    }

    /// Finds the row's chain, and its place in it.
    #[inline]
    pub fn admit(&mut self, row: &Row) -> Fate {
        // Adding zero makes -0 the same as 0.
        self.print = row.values.iter().fold(0, |hash, value| fingerprint(hash, (value + 0.0).to_bits()));
        if !self.find_track(row) {
            return Fate::TooManyChains;
        }
        if self.follow_clock(row) == Tick::Repeat {
            return Fate::RepeatedStep;
        }
        let chain = &mut self.tracks[self.current].chain;
        if chain.to_skip == 0 {
            return Fate::Kept;
        }
        chain.to_skip -= 1;
        self.sink.census.skipped[chain.ordinal] += 1;
        Fate::Skipped
    }

    /// Takes the `terms` that are averaged, for the row that was just kept.
    #[inline]
    pub fn add(&mut self, row: &Row, terms: &[f64]) {
        let Track { state, chain, .. } = &mut self.tracks[self.current];
        let Sink { pool, census, stretches, .. } = &mut self.sink;
        let pool = pool.get_or_insert_with(|| Pool::new(terms).keeping(self.keeps_samples));
        if row.may_take_turns() {
            pool.push_in_order(terms);
        }
        let (all, latest, changes) = chain.history;
        chain.history = (fingerprint(all, self.print), self.print, changes + u64::from(self.print != latest));
        chain.holdback.push((row.values, self.print), terms, stretches, |released| match released {
            Some(terms) => pool.push(terms, state, &mut chain.tally),
            None => (census.copies, chain.has_copies) = (census.copies + 1, true),
        });
    }

    /// Multiplies each term of all the samples so far by one of `factors`.
    pub fn rescale(&mut self, factors: &[f64]) {
        self.sink.pool.iter_mut().for_each(|pool| pool.rescale(factors));
        for Track { state, chain, .. } in &mut self.tracks {
            state.rescale(factors);
            rescale(&mut chain.holdback.terms, factors);
            rescale(&mut chain.tally.sums, factors);
        }
    }

    #[inline]
    fn find_track(&mut self, row: &Row) -> bool {
        let mut label = row.label;
        let step_in_turn = row.step.filter(|_| row.turns == Turns::Regular && label.is_none());
        if let Some(step) = step_in_turn {
            let turn = self.turn.filter(|&(latest, _)| latest == step).map_or(0, |(_, turn)| turn + 1);
            (self.turn, label) = (Some((step, turn)), Some(turn));
        }
        if self.tracks.get(self.current).is_some_and(|track| track.label == label) {
            return true;
        }
        // Chains beyond the limit share one track, and those before it stand for all in the scatter of whole chains.
        if self.tracks.len() >= MAX_CHAINS && !self.by_label.contains_key(&label) {
            if !matches!(self.burn_in, BurnIn::None) {
                return false;
            }
            label = None;
        }
        self.current = *self.by_label.entry(label).or_insert_with(|| {
            let chain = self.sink.begin(&self.burn_in);
            self.tracks.push(Track { label, source: row.source, state: BinningState::default(), chain });
            self.tracks.len() - 1
        });
        if label.is_some() {
            let is_guessed = row.is_label_guessed || step_in_turn.is_some();
            self.origin = if is_guessed { ChainOrigin::Guessed } else { ChainOrigin::Labelled };
        }
        true
    }

    /// Begins a new chain on the current track if the row calls for one.
    #[inline]
    fn follow_clock(&mut self, row: &Row) -> Tick {
        let track = &mut self.tracks[self.current];
        let starts_source = std::mem::replace(&mut track.source, row.source) != row.source;
        let tick = match (row.step, &mut track.chain.clock) {
            _ if track.label.is_none() && row.may_take_turns() => return Tick::Onward,
            (Some(step), Some(clock)) => clock.tick(step, self.print, starts_source),
            _ if starts_source => Tick::Anew,
            _ => Tick::Onward,
        };
        if tick == Tick::Anew {
            self.sink.census.new_starts += u64::from(!starts_source);
            let ended = std::mem::replace(&mut track.chain, self.sink.begin(&self.burn_in));
            self.sink.end(ended, &mut track.state, true);
        }
        if let (Some(step), clock @ None) = (row.step, &mut track.chain.clock) {
            *clock = Some(Clock::new(step, self.print, row.turns == Turns::Ties && row.label.is_none()));
        }
        tick
    }

    /// Ends every chain. Their leftover bins pair up, as they would if the chains were joined end to end. `None` if
    /// no sample was added.
    pub fn finish(&mut self) -> Option<Pool> {
        let is_crowded = self.tracks.len() > MAX_CHAINS;
        let mut joined = BinningState::default();
        for Track { label, mut state, chain, .. } in std::mem::take(&mut self.tracks) {
            self.sink.end(chain, &mut state, label.is_some() || !is_crowded);
            self.sink.pool.as_mut()?.binning.join(&mut joined, &state);
        }
        let mut pool = self.sink.pool.take()?;
        pool.origin = self.origin;
        Some(pool)
    }

    /// Complete once the sorter is finished.
    pub fn census(&self) -> &Census {
        &self.sink.census
    }
}

impl Sink {
    fn begin(&mut self, burn_in: &BurnIn) -> Chain {
        let ordinal = self.census.chains;
        self.census.chains += 1;
        let to_skip = match burn_in {
            BurnIn::None => return Chain::default(),
            BurnIn::Samples(count) => *count,
            BurnIn::Each(counts) => counts.get(ordinal).copied().unwrap_or_default(),
        };
        self.census.skipped.push(0);
        Chain { ordinal, to_skip, ..Chain::default() }
    }

    /// `is_one` unless the chain is really all those beyond the limit.
    fn end(&mut self, mut chain: Chain, state: &mut BinningState, is_one: bool) {
        let Self { pool: Some(pool), census, stretches, whole_chains } = self else { return };
        chain.holdback.drain(stretches, |released| match released {
            Some(terms) => pool.push(terms, state, &mut chain.tally),
            None => (census.copies, chain.has_copies) = (census.copies + 1, true),
        });
        let (all, _, changes) = chain.history;
        if changes >= TELLING_CHANGES && whole_chains.len() < MAX_CHAINS {
            census.twins += u64::from(!whole_chains.insert(all) && !chain.has_copies);
        }
        if is_one {
            pool.end_chain(chain.tally);
        }
    }
}
