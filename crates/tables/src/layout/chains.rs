//! Which columns of raw samples tell the chains apart, and which counts their steps.

use super::course::Course;
use super::{Layout, Role, SizeSource};
use crate::error::Result;
use crate::names::{self, position_of_name};
use crate::options::ReadOptions;
use crate::rows::{Cell, Preview};
use crate::table::Caution;

const CHAIN_NAMES: [&str; 8] = ["replica", "rep", "chain", "walker", "rank", "thread", "worker", "stream"];
/// These number single samples as often as chains.
const RUN_NAMES: [&str; 6] = ["seed", "run", "id", "trial", "job", "task"];
const STEP_NAMES: [&str; 8] = ["step", "sweep", "mcs", "iter", "iteration", "sample", "timestep", "draw"];
/// These may be measured too.
const TIME_NAMES: [&str; 4] = ["time", "steps", "sweeps", "frame"];

#[derive(Clone, Debug, Default)]
pub(crate) struct ChainColumns {
    /// Rows that agree in these columns are one chain.
    pub labels: Vec<usize>,
    /// The column that counts the steps.
    pub clock: Option<usize>,
    /// Whether several rows have the same step.
    pub has_ties: bool,
    /// Whether every step has the same number of rows, and more than one.
    has_turns: bool,
    /// Whether only its values make a label one.
    is_label_guessed: bool,
    /// The same for the clock.
    is_clock_guessed: bool,
}

impl ChainColumns {
    /// Without labels, the rows of one step belong to the chains in their order.
    pub fn labels_by_turn(&self) -> bool {
        self.has_turns && self.labels.is_empty()
    }

    /// Whether the chains may as well be the parts of each step.
    pub fn are_guessed(&self) -> bool {
        self.is_label_guessed || self.labels_by_turn()
    }

    pub fn may_take_turns(&self) -> bool {
        self.has_turns || !self.labels.is_empty()
    }
}

impl Layout {
    /// No column is taken that the user or an earlier file has `asked_for`.
    pub(super) fn find_chains(
        &mut self,
        preview: &Preview,
        asked_for: [&[String]; 2],
        options: &ReadOptions,
    ) -> Result<()> {
        let has_errors = self.columns_with(Role::Observable).any(|column| self.has_error(column));
        for name in &options.chain_columns {
            let column = self.column_named(name, "--chain-by")?;
            if has_errors || self.roles[column] != Role::Observable {
                let cause = if has_errors {
                    "the table holds means, not chains of samples"
                } else {
                    "the column has another use"
                };
                return Err(self.column(column).error(cause, "Leave it out of --chain-by"));
            }
            self.take_as_label(column);
        }
        let rows = self.rows_like_the_first(preview);
        if has_errors || rows.len() < 2 {
            return Ok(());
        }
        let course =
            |column: usize| Course(rows.iter().filter_map(|row| Some(row[column].ok()?.value)).collect());
        // Made-up data can go round in every column, and then none is the label of another.
        let has_noise = self
            .columns_with(Role::Observable)
            .map(course)
            .any(|course| course.varies() && !course.goes_round());
        let is_open = |&column: &usize| {
            let name = &self.names[column];
            !names::is_index(name) && asked_for.iter().all(|list| position_of_name(list, name).is_none())
        };
        let open: Vec<_> = self
            .columns_with(Role::Observable)
            .filter(is_open)
            .map(|column| (column, course(column)))
            .collect();

        let named_clock = open.iter().find(|(column, course)| self.is_named_clock(*column, course));
        self.chains.clock = named_clock.map(|(column, _)| *column);
        if options.chain_columns.is_empty() {
            let steps = named_clock.map(|(_, steps)| steps);
            open.iter().for_each(|(column, course)| self.judge_label(*column, course, steps, has_noise));
        }
        for (column, course) in &open {
            let counts = course.is_even() && (has_noise || !course.goes_round());
            if self.roles[*column] == Role::Observable && (counts || self.chains.clock == Some(*column)) {
                self.take_as_counter(*column, course)?;
            }
        }
        if let Some(steps) = self.chains.clock.map(course) {
            self.chains.has_ties = steps.runs().any(|run| run > 1);
            self.chains.has_turns = steps.run_length().is_some_and(|run| run > 1);
        }
        if has_noise && !self.chains.may_take_turns() {
            let courses: Vec<Course> = self.columns_with(Role::Observable).map(course).collect();
            self.cautions.extend(doubt_about_turns(&courses));
        }
        Ok(())
    }

    /// The name of the clock, if it might as well number chains that take turns.
    pub fn guessed_clock(&self) -> Option<&str> {
        let is_doubtful = self.chains.is_clock_guessed && self.chains.labels.is_empty();
        self.chains.clock.filter(|_| is_doubtful).map(|column| self.names[column].as_str())
    }

    /// The first rows that have the size and the series of the very first.
    fn rows_like_the_first<'a>(&self, preview: &'a Preview) -> Vec<&'a [Cell]> {
        let size = match self.size {
            SizeSource::Column(column) => Some(column),
            SizeSource::File(_) => None,
        };
        let keys: Vec<usize> = self.columns_with(Role::Series).chain(size).collect();
        let rows = preview.rows.iter().map(|row| &row[..]);
        rows.filter(|row| keys.iter().all(|&key| row[key] == preview.rows[0][key])).collect()
    }

    fn is_named(&self, column: usize, list: &[&str]) -> bool {
        let name = names::words(&self.names[column]).to_lowercase();
        let name = name.strip_prefix("mpi_").or(name.strip_prefix("mc_")).unwrap_or(&name);
        let stem = ["_id", "_index", "_idx", "_no", "_number"].iter().find_map(|end| name.strip_suffix(end));
        list.contains(&stem.unwrap_or(name))
    }

    fn is_named_clock(&self, column: usize, course: &Course) -> bool {
        let count = |sign: f64| course.steps().filter(|step| sign * step > 0.0).count();
        let is_time = self.is_named(column, &TIME_NAMES) || self.names[column] == "t";
        (self.is_named(column, &STEP_NAMES) && !course.0.is_empty() && count(1.0) >= 2 * count(-1.0))
            || (is_time
                && (course.is_even()
                    || (course.run_length() > Some(1) && count(1.0) > 0 && count(-1.0) == 0)))
    }

    /// `steps` are those of the clock, if a name gives one away.
    fn judge_label(&mut self, column: usize, course: &Course, steps: Option<&Course>, has_noise: bool) {
        let name = &self.names[column];
        if self.chains.clock == Some(column) || !course.is_whole() || names::is_control_parameter(name) {
            return;
        }
        let is_named_run = self.is_named(column, &RUN_NAMES);
        let is_in_blocks = 2 * course.runs().count() <= course.0.len();
        let steps_recur = steps.is_some_and(|steps| steps.steps().any(|step| step <= 0.0));
        if self.is_named(column, &CHAIN_NAMES)
            || (is_named_run && (is_in_blocks || steps_recur || course.goes_round()))
        {
            return self.take_as_label(column);
        }
        let is_the_only_clue = self.chains.labels.is_empty() && steps.is_none() && has_noise;
        if (is_the_only_clue && course.goes_round())
            || (steps_recur && steps.is_some_and(|steps| course.parts(steps)))
        {
            let message = format!(
                "{name} is taken to tell chains apart, and their samples are pooled. If that is right, say so with \
                     --chain-by {name}. If it is a parameter, pass --series-by {name}. To fit it, list it in --observables."
            );
            self.cautions.push(Caution::new("column_guessed", message));
            self.chains.is_label_guessed = true;
            self.take_as_label(column);
        }
    }

    fn take_as_label(&mut self, column: usize) {
        self.roles[column] = Role::Chain;
        self.chains.labels.push(column);
    }

    /// A scan through a parameter also rises in even steps, but seldom in whole ones from the origin.
    fn take_as_counter(&mut self, column: usize, course: &Course) -> Result<()> {
        let name = &self.names[column];
        let stride = course.stride().unwrap_or_default();
        let from_origin = course.0.first().is_some_and(|&first| (0.0..=1.000_001 * stride).contains(&first));
        let counts_rows = from_origin && course.is_whole() && course.run_length() == Some(1);
        let is_named =
            [&STEP_NAMES[..], &TIME_NAMES, &RUN_NAMES].iter().any(|list| self.is_named(column, list));
        if name != "t"
            && names::is_control_parameter(name)
            && !(counts_rows && (stride == 1.0 || course.0[0] == 0.0))
        {
            return Err(self.column(column).error(
                format!("{name} steps through several values at one size, and the rows would be averaged over them"),
                format!("If it is a parameter, pass --series-by {name}. If it is the time, name it `time` in the file or with --columns"),
            ));
        }
        if !(is_named || counts_rows || (name == "t" && (from_origin || course.is_whole()))) {
            let message = format!(
                "{name} rises in even steps, and is taken to count the samples. If it is a parameter, the rows are \
                 being averaged over its values: pass --series-by {name}. If not, name it `step`."
            );
            self.cautions.push(Caution::new("column_guessed", message));
        }
        self.roles[column] = Role::Unused("numbers the samples");
        if self.chains.clock.is_none() {
            (self.chains.clock, self.chains.is_clock_guessed) = (Some(column), true);
        }
        Ok(())
    }
}

/// Chains that take turns with no label show only in the values. One column alone can echo for other reasons, as
/// the magnetisation does under cluster flips.
fn doubt_about_turns(courses: &[Course]) -> Option<Caution> {
    let is_lively = |course: &&Course| 2 * course.runs().count() > course.0.len();
    let echoes: Vec<usize> = courses.iter().filter(is_lively).map(Course::echo).collect::<Option<_>>()?;
    let [period, _, ..] = echoes[..] else { return None };
    let message = format!(
        "Rows {period} apart are far more alike than neighbours, as if {period} chains took turns. If they do, the \
         errors may be far too small: add a column `chain` that tells them apart, or name the one that does in --chain-by."
    );
    echoes.iter().all(|&echo| echo == period).then(|| Caution::new("chains_unlabelled", message))
}
