//! Tables whose observables do not stand side by side: long format, and a file for each observable.

use std::collections::BTreeSet;

use scalefit_formulas::Formulas;

use super::joined::Joined;
use super::pivot::{Naming, Pivot};
use crate::error::{Place, Result, listed};
use crate::formats::{Contents, Preview, Sheet};
use crate::names::{self, position_of_name};
use crate::number::{Fault, size_in};
use crate::options::ReadOptions;
use crate::schema::paths::{FileSize, plain_words};
use crate::schema::{Column, Role, Schema, SizeSource};
use crate::table::Caution;

/// A file that is open, with what its path says of the size.
pub(super) type Opened<'a> = (Contents<'a>, Option<FileSize>);

/// How the files of one command become one table.
#[derive(Default)]
pub(super) struct Reshaping {
    /// What is left of the options when nothing has been chosen.
    options: ReadOptions,
    /// The words of the paths that are alike in all, if the other words name the observables.
    common_words: Option<BTreeSet<String>>,
    pivot: Pivot,
    files: Vec<Place>,
    format: Vec<String>,
    cautions: Vec<Caution>,
}

impl Reshaping {
    /// `None` unless some of the files, which are `samples` of all the `paths`, show that it is needed.
    pub fn plan<'a, 'b: 'a>(
        samples: impl Iterator<Item = &'a Opened<'b>>,
        paths: &[String],
        options: &ReadOptions,
    ) -> Option<Self> {
        let mut plan = Self { options: options.without_choices(), ..Self::default() };
        let mut schemas = Vec::new();
        for (contents, size) in samples {
            let Contents::Table(Sheet { preview, .. }) = contents else { continue };
            if paths.len() == 1 && !preview.rows[0].iter().any(|cell| cell.is_err_and(Fault::is_text)) {
                return None;
            }
            schemas.push(plan.schema(preview, *size).ok()?);
        }
        let (first, others) = schemas.split_first()?;
        let own = Vec::from_iter(measured(first).into_iter().map(|column| &first[column]));
        let is_apart = |other: &Schema| {
            let columns = measured(other);
            !columns.is_empty() && columns.iter().all(|&at| position_of_name(&own, &other[at].name).is_none())
        };
        let have_headers = schemas.iter().all(|schema| !schema.is_unnamed);
        if long_format(first).is_some() || !own.is_empty() && others.iter().any(is_apart) && have_headers {
            return Some(plan);
        }

        let words =
            paths.iter().map(|path| BTreeSet::from_iter(plain_words(path, &Vec::from_iter(options.keys()))));
        plan.common_words = words.reduce(|common, own| &common & &own);
        let name = |schema: &Schema| plan.name_in_path(&schema.file).unwrap_or_default();
        let is_named_by_path = |schema: &Schema| {
            let is_plain = |only: usize| names::is_plain_value(&schema[only].name) || schema.is_unnamed;
            matches!(measured(schema)[..], [only] if is_plain(only) || options.columns.is_some())
                && !name(schema).is_empty()
        };
        let is_other_quantity = |other: &Schema| name(other) != name(first) && clash(first, other);
        (!options.pool && schemas.iter().all(is_named_by_path) && others.iter().any(is_other_quantity))
            .then_some(plan)
    }

    fn schema(&self, preview: &Preview, size: Option<FileSize>) -> Result<Schema> {
        Schema::infer(preview, size, None, &Formulas::default(), &self.options)
    }

    fn name_in_path(&self, file: &Place) -> Option<String> {
        let (common, mut words) = (
            self.common_words.as_ref()?,
            plain_words(&file.to_string(), &Vec::from_iter(self.options.keys())),
        );
        words.retain(|word| !common.contains(word));
        Some(words.join("_"))
    }

    pub fn add(&mut self, Sheet { preview, mut rows }: Sheet, size: Option<FileSize>) -> Result<()> {
        let schema = self.schema(&preview, size)?;
        let (quantities, form) = if let Some((labels, column)) = long_format(&schema) {
            let Column { name, hints, .. } = &schema[labels];
            let message = format!(
                "{name} is taken to name the observable of each row. If it tells series apart, pass --series-by {name}."
            );
            self.cautions.extend((!hints.quantity).then(|| Caution::guess(message)));
            (
                vec![(Naming::Column(labels), column)],
                format!("long format, with the observables named under {name}"),
            )
        } else {
            let name = |at: usize| self.name_in_path(&schema.file).unwrap_or_else(|| schema[at].name.clone());
            (
                measured(&schema).into_iter().map(|at| (Naming::Fixed(name(at)), at)).collect(),
                "set side by side".into(),
            )
        };
        // The others are made anew from the table that comes of this.
        let guesses =
            schema.cautions.iter().filter(|own| own.code == "column_guessed" && schema.holds_means());
        self.cautions.extend(guesses.cloned());
        self.files.push(preview.file);
        for remark in preview.format.into_iter().chain([form]) {
            self.format.extend((!self.format.contains(&remark)).then_some(remark));
        }
        self.pivot.add(&mut *rows, &schema, &quantities)
    }

    pub fn finish(mut self, joined: &mut Joined, options: &ReadOptions) -> Result<()> {
        let preview = self.pivot.preview(Place::new(listed(&self.files)), self.format)?;
        let options =
            ReadOptions { size_column: preview.names.iter().flatten().next().cloned(), ..options.clone() };
        joined.add(Sheet { preview, rows: Box::new(self.pivot) }, None, Some(self.files), &options)?;
        joined.account.note(self.cautions);
        Ok(())
    }
}

/// The observables, without what is the same in every row.
fn measured(schema: &Schema) -> Vec<usize> {
    let is_measured =
        |&column: &usize| schema.has_error(column) || schema.rows() == 1 || !schema[column].is_fixed();
    schema.observables.iter().copied().filter(is_measured).collect()
}

/// The column that names each row's quantity, and the column of values. A name like `value` does not say what
/// was measured, so where the sizes repeat, the only text in the row must.
fn long_format(schema: &Schema) -> Option<(usize, usize)> {
    let is_label = |column: &Column| column.is_text() && column.name != "_" && !column.hints.about_run;
    let labels: Vec<usize> = schema.with_role(Role::Unused).filter(|&at| is_label(&schema[at])).collect();
    let columns = measured(schema);
    let plain = columns.iter().copied().find(|&column| names::is_plain_value(&schema[column].name));
    let sizes_repeat = match schema.control {
        Some(_) => (0..schema.rows()).any(|row| schema.rows_like(row, true).len() > 1),
        None => schema.first_rows().len() < schema.rows() && !schema.has_role(Role::Series),
    };
    match (labels.iter().find(|&&column| schema[column].hints.quantity), &labels[..], &columns[..]) {
        (Some(&labels), _, &[only]) => Some((labels, only)),
        (Some(&labels), ..) => Some((labels, plain?)),
        (None, &[labels], [_]) if sizes_repeat => Some((labels, plain?)),
        _ => None,
    }
}

/// Whether two files of one observable each cannot be parts of one table: they hold means at the same size, or
/// samples that do not overlap.
fn clash(first: &Schema, second: &Schema) -> bool {
    let [one, other] = [first, second].map(|schema| {
        let size = |row: usize| match schema.size {
            SizeSource::Column(column) => size_in(schema[column].cells[row]),
            SizeSource::File(size) => Some(size.value()),
        };
        let column = &schema[measured(schema)[0]];
        Vec::from_iter((0..schema.rows()).filter_map(|row| size(row).zip(column.value(row))))
    });
    let Some(&(size, _)) = one.iter().find(|(size, _)| other.iter().any(|(own, _)| own == size)) else {
        return false;
    };
    let [one, other] = [one, other].map(|mut values| {
        values.retain(|&(own, _)| own == size);
        values.sort_by(|a, b| a.1.total_cmp(&b.1));
        (values[values.len() / 4].1, values[3 * values.len() / 4].1)
    });
    one.1 < other.0 || other.1 < one.0
}
