//! The tables of one command, joined by the names of their columns.

use scalefit_analysis::Uncertainty;

use super::account::Account;
use super::collect::{Collection, SeriesRows};
use super::derive::{Formulas, derive};
use super::{means, runs, samples};
use crate::error::{Place, Result};
use crate::formats::Sheet;
use crate::options::ReadOptions;
use crate::schema::Schema;
use crate::schema::paths::FileSize;
use crate::summary::Summary;
use crate::table::Caution;

/// The tables read so far.
#[derive(Default)]
pub(super) struct Joined {
    pub formulas: Formulas,
    pub collection: Collection,
    /// Settles the observables for the files after it.
    pub first: Option<Schema>,
    pub account: Account,
    pub doubt_about_paths: Option<Caution>,
}

impl Joined {
    /// `sources` are the files that the table was pieced together from, if it was.
    pub fn add(
        &mut self,
        mut sheet: Sheet,
        size: Option<FileSize>,
        sources: Option<Vec<Place>>,
        options: &ReadOptions,
    ) -> Result<()> {
        let wanted = options.observables.clone().or(self.first.as_ref().map(Schema::observable_names));
        let schema = Schema::infer(&sheet.preview, size, wanted.as_deref(), &self.formulas.0, options)?;
        if let Some(first) = self.first.as_ref().filter(|first| first.holds_means() != schema.holds_means()) {
            let (with, without) = if first.holds_means() { (first, &schema) } else { (&schema, first) };
            return Err(without.file.error(
                format!("this table has no errors, but {} has", with.file),
                "Give either means with errors or raw samples in all files",
            ));
        }
        self.collection.read(&mut *sheet.rows, &schema, options)?;
        self.account.note(schema.cautions.iter().cloned().chain(sheet.rows.cautions()));
        self.account.record(sheet.preview.format.join("; "), &schema, sources);
        self.first.get_or_insert(schema);
        Ok(())
    }

    pub fn finish(self, options: &ReadOptions) -> Result<Vec<Summary>> {
        let Self { formulas, mut collection, first: Some(schema), account, doubt_about_paths } = self else {
            return Ok(Vec::new());
        };
        let (name, place) = account.name_and_place();
        let mut cautions = account.cautions();
        // Rows that a column parts into series are not mixed, whatever their files are called.
        let are_mixed = collection.series.len() == 1 && (schema.control.is_none() || collection.pools_any());
        cautions.extend(doubt_about_paths.filter(|_| are_mixed));
        cautions.extend(collection.doubt_about_names());
        collection.drop_faulty();
        cautions.extend(collection.passed_over.into_caution(collection.series.is_empty())?);
        if collection.series.is_empty() {
            let cure =
                "Give a row with every observable for each size or sample, or choose fewer --observables";
            return Err(place.error("there is no whole row", cure));
        }
        let summarise = |series: SeriesRows| {
            let mut summary = Summary::new(series.key.name(), place.clone(), schema.observable_names());
            (summary.parameters, summary.cautions) = (series.key.parameters(), cautions.clone());
            if schema.holds_means() {
                options.refuse_options_for_samples(&place)?;
                means::summarise(runs::pool(series.means, options.pool, &mut summary)?, &mut summary)?;
            } else {
                let is_unclear = schema.is_unnamed && account.files().len() > 1;
                samples::summarise(series.samples, &mut summary, &schema, options)
                    .map_err(|error| if is_unclear { error.or_else(schema.how_to_name()) } else { error })?;
            }
            if schema.is_unnamed && summary.uncertainty == Uncertainty::Exact {
                let cause = "there is no header, so it is not clear what the columns hold";
                return Err(schema.file.error(cause, schema.how_to_name()));
            }
            summary.conclude(&name, account.reading().into_iter().chain(formulas.describe()).collect());
            let skipped =
                options.skipping().map(|skip| format!("{skip} of each chain's samples, from its start"));
            summary.reading.extend(skipped.map(|text| ("skipped", text)));
            if let Some(derivation) = schema
                .derivation
                .as_ref()
                .filter(|_| schema.holds_means() || summary.uncertainty == Uncertainty::Exact)
            {
                derive(&mut summary, derivation, &Vec::from_iter(0..schema.observables.len()), options)?;
            }
            Ok(summary)
        };
        collection.series.into_iter().map(summarise).collect()
    }
}
