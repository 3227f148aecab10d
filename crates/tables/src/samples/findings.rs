//! What the chains of a series showed, in words: one warning of each kind for all its sizes.

use super::chains::SampleRows;
use super::estimate::Estimate;
use crate::error::listed;
use crate::size::Size;
use crate::table::Caution;

/// Each list has an entry for each size that is affected.
#[derive(Default)]
pub(super) struct Findings {
    repeated_steps: Vec<String>,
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
    /// `clock` names the column of steps, if only its values make it one.
    pub fn note_rows(&mut self, size: Size, rows: &SampleRows, clock: Option<&str>) {
        if let Some((place, count)) = &rows.repeated_steps {
            self.repeated_steps.push(format!("{size} ({count} from {place} on)"));
        }
        if let Some(clock) = clock.filter(|_| rows.new_starts > 0) {
            self.new_starts = vec![clock.into()];
        }
        let Some(sink) = &rows.sink else { return };
        if sink.copies > 0 {
            self.copies.push(format!("{size} ({} of {})", sink.copies, rows.rows));
        }
        if sink.twins > 0 {
            self.twins.push(size.to_string());
        }
    }

    /// `length` is the mean length of the chains, of which `skipped` samples are gone already.
    pub fn note_transient(&mut self, size: Size, transient: u64, length: f64, skipped: f64) {
        self.transients.push(format!("{size} (about {transient} samples)"));
        self.share_to_skip =
            self.share_to_skip.max(100.0 * (skipped + transient as f64) / (skipped + length));
    }

    pub fn note_estimate(&mut self, size: Size, samples: u64, estimate: &Estimate) {
        if estimate.chains_disagree {
            self.disagreements.push(size.to_string());
        }
        if estimate.too_short {
            self.too_short.push(format!("{size} ({samples} samples, τ ≥ {:.1})", estimate.slowest_time));
        }
    }

    pub fn cautions(self) -> Vec<Caution> {
        let mut cautions = Vec::new();
        let mut warn = |code, entries: &[String], message: &dyn Fn(String) -> String| {
            cautions.extend((!entries.is_empty()).then(|| Caution::new(code, message(listed(entries)))));
        };
        warn("repeated_samples", &self.repeated_steps, &|sizes| {
            format!(
                "Rows that repeat earlier steps, as after a restart, are left out at size {sizes}. If they are another \
                 chain, put them in a file of their own, or name the column that tells in --chain-by."
            )
        });
        warn("repeated_samples", &self.copies, &|sizes| {
            format!(
                "Samples that are identical to earlier ones, row after row, are counted once at size {sizes}. Check \
                 that no file is there twice, and that each job has its own seed."
            )
        });
        warn("repeated_samples", &self.twins, &|sizes| {
            format!(
                "Some chains are identical at size {sizes}, so their samples count twice and the errors are too small. \
                 Leave the copies out, and give each job its own seed."
            )
        });
        warn("column_guessed", &self.new_starts, &|name| {
            format!(
                "{name} is taken to count the steps, and each time it starts again, to begin a new chain. If so, name \
                 it `step`. If it numbers chains that take turns, pass --chain-by {name}."
            )
        });
        warn("not_equilibrated", &self.transients, &|sizes| {
            format!(
                "The samples start out of equilibrium at size {sizes}, and that biases the means. Drop the start of \
                 each chain, as with --skip {}%.",
                self.share_to_skip.ceil().min(90.0)
            )
        });
        warn("chains_disagree", &self.disagreements, &|sizes| {
            format!(
                "The chains or files of size {sizes} differ by more than their own noise explains, and the errors are \
                 widened to match. If they are at different parameters, analyse them apart or use --series-by. If not, \
                 run them for longer."
            )
        });
        warn("series_too_short", &self.too_short, &|sizes| {
            format!(
                "The series is too short to trust its errors at size {sizes}. They may be too small, and so may the \
                 intervals. Run for at least 1000 autocorrelation times τ, and cut off the samples from before \
                 equilibrium with --skip."
            )
        });
        cautions
    }
}
