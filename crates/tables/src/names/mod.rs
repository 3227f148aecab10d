//! What the names of columns suggest. The layout weighs that against their numbers.

mod spelling;
mod statistics;

use self::spelling::{has_word, is_in, is_one_of, word_ranges};

pub(crate) use self::spelling::{core, label, position_of_name, tidy, words, words_with_unit};
pub(crate) use self::statistics::*;

/// `N`, `L` or `size`, perhaps with a unit.
pub(crate) fn is_size(name: &str) -> bool {
    is_one_of(name.split(['(', '[']).next().unwrap_or(name), &["n", "l", "size"])
}

/// `Lx`, `lattice_size` or `chain length`, which may be the size if the numbers agree.
pub(crate) fn hints_at_size(name: &str) -> bool {
    let words =
        ["l", "lx", "ly", "lz", "nx", "ny", "nz", "size", "sizes", "length", "width", "side", "lattice"];
    (has_word(name, &words) || counts_sites(name)) && !is_about_the_run(name)
}

pub(crate) fn counts_sites(name: &str) -> bool {
    let name = words(name).to_lowercase();
    let counted =
        ["num_", "num", "n_", "n"].iter().find_map(|start| name.strip_prefix(start)).unwrap_or(&name);
    is_in(counted, &["sites", "spins", "volume"])
}

/// `n_bonds`, `volume` or `Ly`, which may be no more than a count of what the lattice is made of.
pub(crate) fn describes_the_lattice(name: &str) -> bool {
    let words = [
        "n", "num", "v", "vol", "area", "sites", "spins", "bonds", "nbonds", "edges", "nodes", "vertices",
        "cells",
    ];
    hints_at_size(name) || has_word(name, &words)
}

/// Columns that tell independent runs apart.
pub(crate) fn labels_runs(name: &str) -> bool {
    let words = [
        "seed",
        "run",
        "replica",
        "rep",
        "trial",
        "job",
        "task",
        "id",
        "chain",
        "rank",
        "realization",
        "realisation",
    ];
    let name = self::words(name);
    let ranges = word_ranges(&name);
    let is_filler = |word: &str| is_in(word, &["rng", "random", "no", "number", "index", "idx", "mpi"]);
    has_word(&name, &words)
        && ranges.into_iter().all(|range| is_in(&name[range.clone()], &words) || is_filler(&name[range]))
}

/// What a program notes about its own work, and so varies with the size without being a property of the system.
pub(crate) fn is_diagnostic(name: &str) -> bool {
    let words =
        ["elapsed", "runtime", "walltime", "wall", "cputime", "cpu", "seconds", "acceptance", "accept"];
    let whole = ["time_s", "time_sec", "time_ms", "run_time", "acc", "acc_rate", "acc_ratio", "timestamp"];
    let is_wall = has_word(name, &["wall"]) && !has_word(name, &["time", "clock", "s"]);
    has_word(name, &words) && !is_wall
        || has_word(name, &["mb", "gb", "rss"]) && words_with_unit(name).contains('_')
        || is_in(&words_with_unit(name), &whole)
}

/// The time of a simulation, or the time that it took, or a time that it measures.
pub(crate) fn is_time(name: &str) -> bool {
    is_one_of(name, &["time", "timestep", "frame", "duration"])
}

pub(crate) fn is_weight(name: &str) -> bool {
    is_one_of(name, &["weight", "weights", "log_weight", "logweight"])
}

/// Columns that number the rows, or say how much work went into one.
pub(crate) fn is_about_the_run(name: &str) -> bool {
    let effort = [
        "sweeps",
        "nsweeps",
        "samples",
        "trials",
        "ntrials",
        "runs",
        "nruns",
        "bins",
        "nbins",
        "bin",
        "binsize",
        "block",
        "batch",
        "measurements",
        "nmeas",
        "configs",
        "nconf",
        "thermalization",
        "thermalisation",
        "iterations",
    ];
    is_bookkeeping(name) || labels_runs(name) || is_diagnostic(name) || has_word(name, &effort)
}

/// In a table in long format, the column that says what each row measures.
pub(crate) fn is_quantity(name: &str) -> bool {
    is_one_of(name, &["quantity", "observable", "obs", "variable", "metric", "measure"])
}

pub(crate) fn is_sample_count(name: &str) -> bool {
    is_one_of(name, &["samples", "nsamples", "n_samples", "num_samples"])
}

pub(crate) fn is_started_count(name: &str) -> bool {
    is_one_of(name, &["samples_started"])
}

/// Columns that part a table into series.
pub(crate) fn is_series(name: &str) -> bool {
    is_one_of(name, &["series", "model", "hurst"])
}

/// What pandas and R leave above their row labels.
pub(crate) fn is_index(name: &str) -> bool {
    name.is_empty() || name.to_lowercase().starts_with("unnamed:") || is_one_of(name, &["index"])
}

/// The usual names of what a simulation is run at.
pub(crate) fn is_control_parameter(name: &str) -> bool {
    is_one_of(name, &["t", "temp", "temperature", "beta", "β", "p"])
}

/// Columns that tell samples apart, and measure nothing.
pub(crate) fn is_bookkeeping(name: &str) -> bool {
    let list =
        ["step", "sweep", "mcs", "iter", "iteration", "sample", "trial", "run", "seed", "id", "replica"];
    is_one_of(name, &list)
}
