//! With formulas, the columns that are read are those that the formulas name.

use std::collections::BTreeSet;

use super::{Layout, Role, SizeSource};
use crate::error::Result;
use crate::formula::Formulas;
use crate::names;
use crate::options::ReadOptions;

impl Layout {
    /// The columns that the user means as data, whatever else their names or values suggest. Formulas may name the
    /// size and the errors too, and that does not make those observables.
    pub(super) fn asked_for(&self, formulas: &Formulas, options: &ReadOptions) -> Vec<String> {
        let is_data = |name: &&String| {
            let is_error = names::is_bare_error(name) || !names::error_stems(name).is_empty();
            !is_error && formulas.free_names().any(|free| free == *name || free == names::words(name))
        };
        let chosen = options.observables.iter().flatten();
        let distinct: BTreeSet<&String> = chosen.chain(self.names.iter().filter(is_data)).collect();
        distinct.into_iter().cloned().collect()
    }

    /// A column without errors, such as a temperature beside the means, is exact.
    pub(super) fn bind(&mut self, formulas: &Formulas, options: &ReadOptions) -> Result<()> {
        let is_offered = |&column: &usize| {
            matches!(self.roles[column], Role::Observable | Role::Series | Role::Samples)
                && !self.names[column].is_empty()
        };
        let offered: Vec<usize> = (0..self.roles.len()).filter(is_offered).collect();
        let names: Vec<String> = offered.iter().map(|&column| self.names[column].clone()).collect();
        let size = match self.size {
            SizeSource::Column(column) => Some(self.names[column].as_str()),
            SizeSource::File(_) => None,
        };
        let plan = formulas
            .bind(&names, size, options.observables.as_deref())
            .map_err(|error| error.within(&self.file))?;
        self.observables = plan.columns.iter().map(|&position| offered[position]).collect();
        for column in offered {
            let is_namesake = |&read: &usize| read != column && self.names[read] == self.names[column];
            if self.observables.iter().any(is_namesake) {
                let cure = "Give each its own, in the header or with --columns";
                return Err(self.column(column).error("another column has the same name", cure));
            }
            if self.roles[column] == Role::Observable && !self.observables.contains(&column) {
                self.roles[column] = Role::Unused("not chosen");
            }
        }
        self.plan = Some(plan);
        Ok(())
    }
}
