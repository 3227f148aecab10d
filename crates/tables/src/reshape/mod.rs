//! Tables whose observables do not stand side by side: long format, and a file for each observable.

mod pivot;

use std::collections::BTreeSet;

use self::pivot::{Naming, Pivot, Quantity};
use crate::error::{Place, Result, listed};
use crate::file_sizes::{self, FileSize};
use crate::formula::Formulas;
use crate::input::Contents;
use crate::layout::{Layout, Role, SizeSource};
use crate::names::{self, position_of_name};
use crate::options::ReadOptions;
use crate::rows::{Preview, Rows};
use crate::table::Caution;

/// A file that is open, with what its path says of the size.
pub(crate) type Opened<'a> = (Contents<'a>, Option<FileSize>);

/// How the files of one command become one table.
pub(crate) struct Reshaping {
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
    pub fn plan(samples: &[&Opened], paths: &[String], options: &ReadOptions) -> Option<Self> {
        let previews = samples.iter().filter_map(|(contents, size)| Some((contents.preview()?, *size)));
        let has_text = |preview: &Preview| (0..preview.width()).any(|column| preview.is_text(column));
        if paths.len() == 1 && !previews.clone().any(|(preview, _)| has_text(preview)) {
            return None;
        }
        let (pivot, files, format, cautions) = Default::default();
        let mut plan =
            Self { options: options.without_choices(), common_words: None, pivot, files, format, cautions };
        let layouts = previews.map(|(preview, size)| Some((preview, plan.layout(preview, size).ok()?)));
        let layouts: Vec<_> = layouts.collect::<Option<_>>()?;
        let (first, others) = layouts.split_first()?;
        if long_format(first.0, &first.1).is_some() {
            return Some(plan);
        }
        let names_in = |(preview, layout): &(&Preview, Layout)| -> Vec<String> {
            measured(preview, layout).map(|column| layout.names[column].clone()).collect()
        };
        let own = names_in(first);
        let is_apart = |other| {
            let names = names_in(other);
            !own.is_empty()
                && !names.is_empty()
                && names.iter().all(|name| position_of_name(&own, name).is_none())
        };
        if others.iter().any(is_apart) && layouts.iter().all(|(_, layout)| !layout.is_unnamed) {
            return Some(plan);
        }

        let words =
            paths.iter().map(|path| file_sizes::plain_words(path).into_iter().collect::<BTreeSet<_>>());
        plan.common_words = words.reduce(|common, own| &common & &own);
        let is_nameless = |file: &(&Preview, Layout)| match &names_in(file)[..] {
            [name] => names::is_plain_value(name) || file.1.is_unnamed || options.columns.is_some(),
            _ => false,
        };
        let name = |layout: &Layout| plan.name_in_path(&layout.file).unwrap_or_default();
        let is_other_quantity =
            |other: &(&Preview, Layout)| name(&other.1) != name(&first.1) && clash(first, other);
        let are_named = layouts.iter().all(|file| is_nameless(file) && !name(&file.1).is_empty());
        (!options.pool && are_named && others.iter().any(is_other_quantity)).then_some(plan)
    }

    fn layout(&self, preview: &Preview, size: Option<FileSize>) -> Result<Layout> {
        Layout::new(preview, size, None, &Formulas::default(), &self.options)
    }

    fn name_in_path(&self, file: &Place) -> Option<String> {
        let common = self.common_words.as_ref()?;
        let mut words = file_sizes::plain_words(&file.to_string());
        words.retain(|word| !common.contains(word));
        Some(words.join("_"))
    }

    pub fn add(&mut self, preview: &Preview, rows: &mut dyn Rows, size: Option<FileSize>) -> Result<()> {
        let layout = self.layout(preview, size)?;
        let (quantities, form) = match long_format(preview, &layout) {
            Some((labels, column)) => {
                let name = &layout.names[labels];
                if !names::is_quantity(name) {
                    let message = format!(
                        "{name} is taken to name the observable of each row. If it tells series apart, \
                         pass --series-by {name}."
                    );
                    self.cautions.push(Caution::new("column_guessed", message));
                }
                (
                    vec![Quantity { naming: Naming::Column(labels), column }],
                    format!("long format, with the observables named under {name}"),
                )
            }
            None => {
                let name = |column: usize| {
                    self.name_in_path(&layout.file).unwrap_or_else(|| layout.names[column].clone())
                };
                let quantity = |column| Quantity { naming: Naming::Fixed(name(column)), column };
                (measured(preview, &layout).map(quantity).collect(), "set side by side".into())
            }
        };
        // The others are made anew from the table that comes of this.
        self.cautions.extend(
            layout
                .cautions
                .iter()
                .filter(|caution| caution.code == "column_guessed" && layout.holds_means())
                .cloned(),
        );
        self.files.push(layout.file.clone());
        for remark in preview.format.iter().chain([&form]) {
            if !self.format.contains(remark) {
                self.format.push(remark.clone());
            }
        }
        self.pivot.add(rows, &layout, &quantities)
    }

    /// The table, if any file has been added. Its first column is the size.
    pub fn finish(mut self) -> Result<Option<Reshaped>> {
        if self.files.is_empty() {
            return Ok(None);
        }
        let preview = self.pivot.preview(Place::new(listed(&self.files)), self.format)?;
        Ok(Some(Reshaped { preview, rows: Box::new(self.pivot), files: self.files, cautions: self.cautions }))
    }
}

pub(crate) struct Reshaped {
    pub preview: Preview,
    pub rows: Box<dyn Rows>,
    pub files: Vec<Place>,
    pub cautions: Vec<Caution>,
}

/// The observables, without what is the same in every row.
fn measured(preview: &Preview, layout: &Layout) -> impl Iterator<Item = usize> {
    let is_measured =
        |column: &usize| layout.has_error(*column) || preview.rows.len() == 1 || !preview.is_fixed(*column);
    layout.observables.iter().copied().filter(is_measured)
}

/// The column that names each row's quantity, and the column of values. A name like `value` does not say what
/// was measured, so where the sizes repeat, the only text in the row must.
fn long_format(preview: &Preview, layout: &Layout) -> Option<(usize, usize)> {
    let name = |column: usize| &layout.names[column];
    let is_label = |&column: &usize| {
        matches!(layout.roles[column], Role::Unused(_))
            && preview.is_text(column)
            && name(column) != "_"
            && !names::is_about_the_run(name(column))
    };
    let labels: Vec<usize> = (0..preview.width()).filter(is_label).collect();
    let columns: Vec<usize> = measured(preview, layout).collect();
    let plain = columns.iter().copied().find(|&column| names::is_plain_value(name(column)));
    let sizes_repeat =
        layout.first_rows(preview).len() < preview.rows.len() && !layout.roles.contains(&Role::Series);
    match (labels.iter().find(|&&column| names::is_quantity(name(column))), &labels[..], &columns[..]) {
        (Some(&labels), _, &[only]) => Some((labels, only)),
        (Some(&labels), ..) => Some((labels, plain?)),
        (None, &[labels], [_]) if sizes_repeat => Some((labels, plain?)),
        _ => None,
    }
}

/// Whether two files of one observable each cannot be parts of one table: they hold means at the same size, or
/// samples that do not overlap.
fn clash(first: &(&Preview, Layout), second: &(&Preview, Layout)) -> bool {
    let values_by_size = |(preview, layout): &(&Preview, Layout)| {
        let column = measured(preview, layout).next()?;
        let value = |row: &Vec<crate::rows::Cell>| {
            let size = match layout.size {
                SizeSource::Column(size) => crate::rows::size_in(row[size])?,
                SizeSource::File(size) => size.value(),
            };
            Some((size, row[column].ok()?.value))
        };
        Some(preview.rows.iter().filter_map(value).collect::<Vec<_>>())
    };
    let (Some(one), Some(other)) = (values_by_size(first), values_by_size(second)) else { return false };
    let Some(&(size, _)) = one.iter().find(|(size, _)| other.iter().any(|(own, _)| own == size)) else {
        return false;
    };
    let quartiles = |values: &[(f64, f64)]| {
        let mut values: Vec<f64> =
            values.iter().filter(|(own, _)| *own == size).map(|&(_, value)| value).collect();
        values.sort_by(f64::total_cmp);
        (values[values.len() / 4], values[3 * values.len() / 4])
    };
    let (one, other) = (quartiles(&one), quartiles(&other));
    one.1 < other.0 || other.1 < one.0
}
