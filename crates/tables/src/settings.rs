//! Columns that are not read, but may hold a parameter. Raw samples at two of its values must not be averaged unnoticed.

use std::collections::BTreeMap;

use crate::error::excerpt;
use crate::layout::Layout;
use crate::rows::Rows;
use crate::size::Size;
use crate::table::Caution;

/// A parameter takes few values. A column that is left out and takes more was measured.
const MOST_VALUES: usize = 64;

/// The values that such columns take at each size of one series.
#[derive(Default)]
pub(crate) struct Settings {
    /// By the column's name: at each size, the values as they are written. `None` once they are too many.
    seen: BTreeMap<String, Option<BTreeMap<Size, Vec<String>>>>,
}

/// The cells of the row before, so that the many rows that repeat them cost next to nothing.
#[derive(Default)]
pub(crate) struct Latest {
    key: Option<(usize, Size)>,
    numbers: Vec<Option<f64>>,
}

impl Settings {
    /// `series` tells this series from the others.
    #[inline]
    pub fn watch(
        &mut self,
        rows: &impl Rows,
        layout: &Layout,
        series: usize,
        size: Size,
        latest: &mut Latest,
    ) {
        let is_same_group = latest.key.replace((series, size)) == Some((series, size));
        latest.numbers.resize(layout.settings.len(), None);
        for (&column, before) in layout.settings.iter().zip(&mut latest.numbers) {
            let number = rows.number(column).ok().map(|number| number.value);
            if std::mem::replace(before, number) != number || number.is_none() || !is_same_group {
                let value = number.map_or_else(|| excerpt(&rows.text(column)), |number| number.to_string());
                self.note(&layout.names[column], size, value);
            }
        }
    }

    fn note(&mut self, name: &str, size: Size, value: String) {
        let seen = self.seen.entry(name.into()).or_insert_with(|| Some(BTreeMap::new()));
        let Some(values) = seen.as_mut().map(|by_size| by_size.entry(size).or_default()) else { return };
        if values.len() == MOST_VALUES {
            *seen = None;
        } else if !values.contains(&value) {
            values.push(value);
        }
    }

    pub fn cautions(&self) -> impl Iterator<Item = Caution> {
        self.seen.iter().filter_map(|(name, seen)| {
            let (size, values) = seen.as_ref()?.iter().find(|(_, values)| values.len() > 1)?;
            let message = format!(
                "At size {size}, samples with {name} = {} and {name} = {} are averaged together. If {name} is a parameter, \
                 pass --series-by {name}. If not, skip it with `_` in --columns.",
                values[0], values[1]
            );
            Some(Caution::new("parameters_mixed", message))
        })
    }
}
