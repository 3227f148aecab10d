//! What the chains of a series showed, in words: one warning of each kind for all its sizes.

use super::stream::SampleRows;
use crate::error::listed;
use crate::point::Point;
use crate::schema::Column;
use crate::table::{Caution, Chain};

/// Each list has an entry for each size that is affected.
#[derive(Default)]
pub(super) struct Findings {
    repeated_steps: Vec<String>,
    unfilled: Vec<String>,
    copies: Vec<String>,
    twins: Vec<String>,
    new_starts: Vec<String>,
    transients: Vec<String>,
    /// The share of a chain, in per cent, that would clear every transient.
    share_to_skip: f64,
    disagreements: Vec<String>,
    too_short: Vec<String>,
}

impl Findings {
    /// `clock` is the column of steps, if only its values make it one.
    pub fn note_rows(&mut self, point: Point, rows: &SampleRows, clock: Option<&Column>) {
        let census = rows.sorter.census();
        let repeats =
            rows.repeated_steps.iter().map(|(place, count)| format!("{point} ({count} from {place} on)"));
        self.repeated_steps.extend(repeats);
        self.unfilled.extend((rows.unfilled > 0).then(|| format!("{point} ({})", rows.unfilled)));
        self.copies
            .extend((census.copies > 0).then(|| format!("{point} ({} of {})", census.copies, rows.rows)));
        self.twins.extend((census.twins > 0).then(|| point.to_string()));
        if let Some(clock) = clock.filter(|_| census.new_starts > 0) {
            self.new_starts = vec![clock.to_string()];
        }
    }

    pub fn note_chain(
        &mut self,
        point: Point,
        chain: &Chain,
        transient: Option<u64>,
        do_chains_disagree: bool,
    ) {
        if let Some(transient) = transient {
            self.transients.push(format!("{point} (about {transient} samples)"));
            let [skipped, length] =
                [chain.skipped, chain.samples].map(|all| all as f64 / chain.chains.max(1) as f64);
            self.share_to_skip =
                self.share_to_skip.max(100.0 * (skipped + transient as f64) / (skipped + length));
        }
        self.disagreements.extend(do_chains_disagree.then(|| point.to_string()));
        let Chain { samples, slowest_time, too_short, .. } = chain;
        self.too_short
            .extend(too_short.then(|| format!("{point} ({samples} samples, τ ≥ {slowest_time:.1})")));
    }

    pub fn cautions(self) -> Vec<Caution> {
        let mut cautions = Vec::new();
        let mut warn = |code, entries: &[String], message: &dyn Fn(String) -> String| {
            cautions.extend((!entries.is_empty()).then(|| Caution::new(code, message(listed(entries)))));
        };
        warn("lines_left_out", &self.unfilled, &|points| {
            format!(
                "The last rows hold nothing but zeros, as in an array that was never filled, and are left out at size \
                 {points}. If they are samples, add a column `step`."
            )
        });
        warn("repeated_samples", &self.repeated_steps, &|points| {
            format!(
                "Rows that repeat earlier steps, as after a restart, are left out at size {points}. If they are another \
                 chain, put them in a file of their own, or name the column that tells in --chain-by."
            )
        });
        warn("repeated_samples", &self.copies, &|points| {
            format!(
                "Samples that are identical to earlier ones, row after row, are counted once at size {points}. Check \
                 that no file is there twice, and that each job has its own seed."
            )
        });
        warn("repeated_samples", &self.twins, &|points| {
            format!(
                "Some chains are identical at size {points}, so their samples count twice and the errors are too small. \
                 Leave the copies out, and give each job its own seed."
            )
        });
        warn("column_guessed", &self.new_starts, &|name| {
            format!(
                "{name} is taken to count the steps, and each time it starts again, to begin a new chain. If so, name \
                 it `step`. If it numbers chains that take turns, pass --chain-by {name}."
            )
        });
        warn("not_equilibrated", &self.transients, &|points| {
            format!(
                "The samples start out of equilibrium at size {points}, and that biases the means. Drop the start of \
                 each chain, as with --skip {}%.",
                self.share_to_skip.ceil().min(90.0)
            )
        });
        warn("chains_disagree", &self.disagreements, &|points| {
            format!(
                "The chains or files of size {points} differ by more than their own noise explains, and the errors are \
                 widened to match. If they are at different parameters, analyse them apart or use --series-by. If not, \
                 run them for longer."
            )
        });
        warn("series_too_short", &self.too_short, &|points| {
            format!(
                "The series is too short to trust its errors at size {points}. They may be too small, and so may the \
                 intervals. Run for at least 1000 autocorrelation times τ, and cut off the samples from before \
                 equilibrium with --skip."
            )
        });
        cautions
    }
}
