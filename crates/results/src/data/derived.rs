//! Formulas on means that do not come from a table: those of a run, or of a dataset in memory.

use scalefit_tables::Formulas;

use crate::data::SeriesData;
use crate::error::Result;
use crate::{Data, Options};

impl Data {
    /// Applies the formulas that the data was saved with. Until then it holds what was measured, for an export.
    pub(crate) fn apply_saved_formulas(&mut self) -> Result<()> {
        if self.saved.has_formulas() {
            let options = Options { derive: self.saved.derive.clone(), ..self.given.or(&self.saved) };
            self.series = derived(&self.series, &options)?;
        }
        Ok(())
    }

    /// Forgets the saved formulas, and the choice of observables that went with them.
    pub(crate) fn drop_saved_observables(&mut self) {
        (self.saved.derive, self.saved.observables) = (None, None);
    }
}

/// `series` with the formulas of `options`, if it has any.
pub(crate) fn derived(series: &[SeriesData], options: &Options) -> Result<Vec<SeriesData>> {
    let reading = options.for_reading()?;
    if !series.is_empty() && !reading.conditions.is_empty() {
        return Err(crate::ErrorKind::Options
            .error("--where picks among tables. Export the data, and give that file"));
    }
    let formulas = Formulas::parse(&reading.derive)?;
    let derive = |series: &SeriesData| {
        let (table, mut series) = (formulas.apply(&series.dataset, &reading)?, series.clone());
        series.dataset = table.dataset;
        series.reading.extend(table.reading);
        series.warnings.extend(table.cautions);
        Ok(series)
    };
    series.iter().map(derive).collect()
}

impl Options {
    pub(crate) fn has_formulas(&self) -> bool {
        self.derive.as_ref().is_some_and(|formulas| !formulas.is_empty())
    }

    /// What there is to choose from, given the observables that are `measured`.
    pub(crate) fn observables_from(&self, measured: Vec<String>) -> Result<Vec<String>> {
        if !self.has_formulas() {
            return Ok(measured);
        }
        let reading = self.for_reading()?;
        Ok(Formulas::parse(&reading.derive)?.observables(&measured, &reading)?)
    }
}
