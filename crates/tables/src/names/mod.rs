//! What names suggest. The schema weighs that against the numbers.

mod spelling;
mod statistics;

use self::spelling::{is_in, word_ranges};

pub use self::spelling::parameters_in;
pub(crate) use self::spelling::{core, label, position_of_name, tidy, words, words_with_unit};
pub(crate) use self::statistics::*;

const SIZE_WORDS: &str = "l lx ly lz nx ny nz size sizes length width side lattice";
const LATTICE_WORDS: &str = "n num v vol area sites spins bonds nbonds edges nodes vertices cells";
const RUN_WORDS: &str = "seed run replica rep trial job task id chain rank realization realisation";
const RUN_FILLERS: &str = "rng random no number index idx mpi";
const EFFORT_WORDS: &str = "sweeps nsweeps samples trials ntrials runs nruns bins nbins bin binsize block batch \
                            measurements nmeas configs nconf thermalization thermalisation iterations";
const DIAGNOSTIC_WORDS: &str = "elapsed runtime walltime wall cputime cpu seconds acceptance accept";
const DIAGNOSTICS: &str = "time_s time_sec time_ms run_time acc acc_rate acc_ratio timestamp";

/// What a column, a key or a word in a path may be, to go by its name alone.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Hints {
    /// `N`, `L` or `size`, perhaps with a unit.
    pub size: bool,
    /// `Lx`, `lattice_size` or `chain length`, which may be the size if the numbers agree.
    pub like_size: bool,
    pub counts_sites: bool,
    /// `n_bonds`, `volume` or `Ly`, which may be no more than a count of what the lattice is made of.
    pub lattice: bool,
    /// A usual name of what a simulation is run at.
    pub control: bool,
    /// Parts a table into series.
    pub series: bool,
    /// In a table in long format, says what each row measures.
    pub quantity: bool,
    /// What pandas and R leave above their row labels.
    pub index: bool,
    /// Tells independent runs apart.
    pub run: bool,
    /// Tells samples apart, and measures nothing.
    pub bookkeeping: bool,
    /// What a program notes about its own work, which varies with the size without being a property of the system.
    pub diagnostic: bool,
    /// Any of the three before, or how much work went into a row.
    pub about_run: bool,
    /// The time of a simulation, or the time that it took, or a time that it measures.
    pub time: bool,
    pub weight: bool,
    /// How often a value came, as in a histogram.
    pub frequency: bool,
    /// Has to do with a jackknife or a bootstrap.
    pub resampling: bool,
    pub samples: bool,
    pub started: bool,
    pub counter: Option<Counter>,
}

/// What a column of raw samples counts.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Counter {
    Chains,
    /// These are single samples as often as chains.
    Runs,
    Steps,
    /// It may be measured too.
    Time,
}

const COUNTERS: [(Counter, &str); 4] = [
    (Counter::Chains, "replica rep chain walker rank thread worker stream"),
    (Counter::Runs, "seed run id trial job task"),
    (Counter::Steps, "step sweep mcs iter iteration sample timestep draw"),
    (Counter::Time, "time steps sweeps frame"),
];

/// Whether a remark on this name states a parameter. A lower-case t or n marks the progress of a run.
pub(crate) fn is_setting(name: &str) -> bool {
    let hints = Hints::of(name);
    (hints.control || hints.size) && !["t", "n"].contains(&name)
}

impl Hints {
    pub fn of(name: &str) -> Self {
        let (bare, with_unit) = (words(name), words_with_unit(name));
        let whole = bare.to_lowercase();
        let is = |list| is_in(&whole, list);
        let has = |list| word_ranges(&with_unit).into_iter().any(|word| is_in(&with_unit[word], list));

        let counted = ["num_", "num", "n_", "n"].iter().find_map(|start| whole.strip_prefix(start));
        let counts_sites = is_in(counted.unwrap_or(&whole), "sites spins volume");
        let parts = Vec::from_iter(word_ranges(&bare).into_iter().map(|word| &bare[word]));
        let run = parts.iter().any(|word| is_in(word, RUN_WORDS))
            && parts.iter().all(|word| is_in(word, RUN_WORDS) || is_in(word, RUN_FILLERS));
        let bookkeeping = is("step sweep mcs iter iteration sample trial run seed id replica");
        let diagnostic = has(DIAGNOSTIC_WORDS) && (!has("wall") || has("time clock s"))
            || has("mb gb rss") && with_unit.contains('_')
            || is_in(&with_unit, DIAGNOSTICS);
        let about_run = bookkeeping || run || diagnostic || has(EFFORT_WORDS);
        let like_size = (has(SIZE_WORDS) || counts_sites) && !about_run;
        let stem = whole.strip_prefix("mpi_").or(whole.strip_prefix("mc_")).unwrap_or(&whole);
        let numbered =
            ["_id", "_index", "_idx", "_no", "_number"].iter().find_map(|end| stem.strip_suffix(end));
        let counter = COUNTERS.iter().find(|(_, list)| is_in(numbered.unwrap_or(stem), list));
        Self {
            size: is_in(&words(name.split(['(', '[']).next().unwrap_or(name)), "n l size"),
            like_size,
            counts_sites,
            lattice: like_size || has(LATTICE_WORDS),
            control: is("t temp temperature beta β p"),
            series: is("series model hurst"),
            quantity: is("quantity observable obs variable metric measure"),
            index: name.is_empty() || name.to_lowercase().starts_with("unnamed:") || is("index"),
            run,
            bookkeeping,
            diagnostic,
            about_run,
            time: is("time timestep frame duration"),
            weight: is("weight weights log_weight logweight"),
            frequency: is("count counts frequency freq hits occurrences multiplicity"),
            resampling: has("jackknife jack jk bootstrap boot resample resampled"),
            samples: is("samples nsamples n_samples num_samples"),
            started: is("samples_started"),
            counter: counter.map(|&(counter, _)| counter),
        }
    }
}
