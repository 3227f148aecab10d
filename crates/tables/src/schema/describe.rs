//! A schema in words.

use super::{Role, Schema};
use crate::error::listed;
use crate::table::Reading;

impl Schema {
    /// A table that was pieced together has no positions that the user could look up.
    pub fn describe(&self, has_positions: bool) -> Reading {
        let named = |column: usize| match self[column].name.as_str() {
            name if !has_positions => name.to_owned(),
            name if let Some(source) = self[column].source => format!("{name} ({source})"),
            name if self.is_unnamed || name.is_empty() || name == "_" => format!("column {}", column + 1),
            name => format!("{name} (column {})", column + 1),
        };
        let observable = |&column: &usize| {
            let error = match self.with_role(Role::Error(column)).next() {
                Some(error) if self[error].count.is_some() => {
                    format!("spread of independent samples in {}", error + 1)
                }
                Some(error) => format!("error in {}", error + 1),
                None if self[column].has_inline_errors => "with its error".into(),
                None => return named(column),
            };
            if has_positions {
                format!("{} (column {}, {error})", self[column], column + 1)
            } else {
                named(column)
            }
        };
        let all = |role| listed(self.with_role(role).map(named));
        let unused =
            self.with_role(Role::Unused).map(|column| format!("{}: {}", named(column), self[column].reason));
        let observables = Vec::from_iter(self.observables.iter().map(observable)).join(", ");
        let lines = [
            ("size", self.size_column().map(named).unwrap_or_default()),
            ("control", all(Role::Control)),
            ("series", all(Role::Series)),
            ("chains", all(Role::Chain)),
            ("runs", listed(self.runs.iter().copied().map(named))),
            ("weights", all(Role::Weight)),
            (if self.derivation.is_some() { "columns" } else { "observables" }, observables),
            ("covariances", listed(self.covariances().map(|entry| &self[entry.column]))),
            ("samples", all(Role::Samples)),
            ("trials", all(Role::Trials)),
            ("not used", listed(unused)),
        ];
        lines.into_iter().filter(|(_, text)| !text.is_empty()).collect()
    }

    /// Without names, there is no telling means with errors from exact values.
    pub fn how_to_name(&self) -> String {
        let width = self.columns.iter().filter(|own| own.role != Role::Blank && own.source.is_none()).count();
        let letters = || ('A'..='K').map(String::from);
        let example = |names: Vec<String>| {
            let size = self.size_column().map(|_| "N".to_owned());
            format!("--columns {}", Vec::from_iter(size.into_iter().chain(names).take(width)).join(","))
        };
        format!(
            "Name the {width} columns, as in {} for means with errors, or {} for exact values",
            example(letters().flat_map(|name| [name, "err".into()]).collect()),
            example(letters().collect())
        )
    }
}
