//! Which columns of raw samples tell the chains apart, and which counts their steps.

use scalefit_chains::Turns;

use super::pattern::Pattern;
use super::{Column, Reason, Role, Schema};
use crate::error::Result;
use crate::names::{Counter, position_of_name};
use crate::options::ReadOptions;
use crate::table::Caution;

impl Schema {
    /// No column is taken that the user or an earlier file has `asked_for`.
    pub(super) fn find_chains(&mut self, asked_for: [&[String]; 2], options: &ReadOptions) -> Result<()> {
        let has_errors = self.any_errors();
        for name in &options.chain_columns {
            let column = self.column_named(name, "--chain-by")?;
            if has_errors || self[column].role != Role::Observable {
                let cause = ["the column has another use", "the table holds means, not chains of samples"];
                return Err(self
                    .place(column)
                    .error(cause[usize::from(has_errors)], "Leave it out of --chain-by"));
            }
            self.assign(column, Role::Chain, Reason::Option);
        }
        let rows = self.rows_like(0, true);
        if has_errors || rows.len() < 2 {
            return Ok(());
        }
        let pattern = |column: &Column| Pattern(rows.iter().filter_map(|&row| column.value(row)).collect());
        let patterns: Vec<Pattern> = self.columns.iter().map(pattern).collect();
        let mut open = self.open();
        // Made-up data can go round in every column, and then none is the label of another.
        let has_noise =
            open.iter().any(|&column| patterns[column].varies() && !patterns[column].goes_round());
        let is_asked_for = |name: &str| asked_for.iter().any(|list| position_of_name(list, name).is_some());
        open.retain(|&column| !self[column].hints.index && !is_asked_for(&self[column].name));

        let clock = open.iter().copied().find(|&column| is_named_clock(&self[column], &patterns[column]));
        self.clock = clock.map(|column| (column, Reason::Name));
        for &column in
            open.iter().filter(|&&column| options.chain_columns.is_empty() && clock != Some(column))
        {
            self.judge_label(column, &patterns[column], clock.map(|clock| &patterns[clock]), has_noise);
        }
        for column in open {
            let counts = patterns[column].is_even() && (has_noise || !patterns[column].goes_round());
            if self[column].role == Role::Observable && (counts || clock == Some(column)) {
                self.take_as_counter(column, &patterns[column])?;
            }
        }
        self.turns = match self.clock.map(|(column, _)| &patterns[column]) {
            Some(steps) if steps.run_length() > Some(1) => Turns::Regular,
            Some(steps) if steps.runs().any(|run| run > 1) => Turns::Ties,
            _ => Turns::Single,
        };
        if has_noise && self.turns != Turns::Regular && !self.has_role(Role::Chain) {
            self.cautions.extend(doubt_about_turns(self.open().into_iter().map(|column| &patterns[column])));
        }
        Ok(())
    }

    /// The clock, if it might as well number chains that take turns.
    pub fn guessed_clock(&self) -> Option<&Column> {
        let (column, reason) = self.clock?;
        (reason == Reason::Values && !self.has_role(Role::Chain)).then_some(&self[column])
    }

    /// `steps` are those of the clock, if a name gives one away.
    fn judge_label(&mut self, column: usize, pattern: &Pattern, steps: Option<&Pattern>, has_noise: bool) {
        let Column { name, hints, .. } = &self[column];
        if !pattern.is_whole() || hints.control {
            return;
        }
        let is_in_blocks = 2 * pattern.runs().count() <= pattern.0.len();
        let recurring = steps.filter(|steps| steps.steps().any(|step| step <= 0.0));
        let is_the_only_clue = !self.has_role(Role::Chain) && steps.is_none() && has_noise;
        if hints.counter == Some(Counter::Chains)
            || hints.counter == Some(Counter::Runs)
                && (is_in_blocks || recurring.is_some() || pattern.goes_round())
        {
            self.assign(column, Role::Chain, Reason::Name);
        } else if is_the_only_clue && pattern.goes_round()
            || recurring.is_some_and(|steps| pattern.parts(steps))
        {
            self.doubt(format!(
                "{name} is taken to tell chains apart, and their samples are pooled. If that is right, say so with \
                 --chain-by {name}. If it is a parameter, pass --series-by {name}. To fit it, list it in --observables."
            ));
            self.assign(column, Role::Chain, Reason::Values);
        }
    }

    /// A scan through a parameter also rises in even steps, but seldom in whole ones from the origin.
    fn take_as_counter(&mut self, column: usize, pattern: &Pattern) -> Result<()> {
        let Column { name, hints, .. } = &self[column];
        let stride = pattern.stride().unwrap_or_default();
        let from_origin = pattern.0.first().is_some_and(|&first| (0.0..=1.000_001 * stride).contains(&first));
        let counts_rows = from_origin && pattern.is_whole() && pattern.run_length() == Some(1);
        if name != "t" && hints.control && !(counts_rows && (stride == 1.0 || pattern.0[0] == 0.0)) {
            return Err(self.place(column).clash(
                format!("{name} steps through several values at one size, and the rows would be averaged over them"),
                format!("If it is a parameter, pass --series-by {name}. If it is the time, name it `time` in the file or with --columns"),
            ));
        }
        let is_named = hints.counter.is_some_and(|counter| counter != Counter::Chains);
        if !(is_named || counts_rows || (name == "t" && (from_origin || pattern.is_whole()))) {
            self.doubt(format!(
                "{name} rises in even steps, and is taken to count the samples. If it is a parameter, the rows are \
                 being averaged over its values: pass --series-by {name}. If not, name it `step`."
            ));
        }
        self.leave_out(column, Reason::NumbersSamples, None);
        self.clock.get_or_insert((column, Reason::Values));
        Ok(())
    }
}

fn is_named_clock(column: &Column, pattern: &Pattern) -> bool {
    let [rises, falls] = [1.0, -1.0].map(|sign| pattern.steps().filter(|step| sign * step > 0.0).count());
    if column.hints.counter == Some(Counter::Time) || column.name == "t" {
        pattern.is_even() || pattern.run_length() > Some(1) && rises > 0 && falls == 0
    } else {
        column.hints.counter == Some(Counter::Steps) && !pattern.0.is_empty() && rises >= 2 * falls
    }
}

/// Chains that take turns with no label show only in the values. One column alone can echo for other reasons, as
/// the magnetisation does under cluster flips.
fn doubt_about_turns<'a>(patterns: impl Iterator<Item = &'a Pattern>) -> Option<Caution> {
    let is_lively = |pattern: &&Pattern| 2 * pattern.runs().count() > pattern.0.len();
    let echoes: Vec<usize> = patterns.filter(is_lively).map(Pattern::echo).collect::<Option<_>>()?;
    let [period, _, ..] = echoes[..] else { return None };
    let message = format!(
        "Rows {period} apart are far more alike than neighbours, as if {period} chains took turns. If they do, the \
         errors may be far too small: add a column `chain` that tells them apart, or name the one that does in --chain-by."
    );
    echoes.iter().all(|&echo| echo == period).then(|| Caution::new("chains_unlabelled", message))
}
