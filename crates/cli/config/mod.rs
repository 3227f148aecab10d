//! A campaign's TOML file.

mod document;
mod sizes;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Context, Result, ensure};
use scalefit_analysis::SizeFilter;
use scalefit_engine::{Campaign, Error, Model, limits};
use scalefit_models::{Coastline, Hull};

use self::document::{Document, Entry};
use crate::options::AnalysisArgs;

const MAX_BYTES: u64 = 1 << 20;

const KEYS: [&str; 5] = ["seed", "samples", "sizes", "model", "analysis"];

/// A config that has passed every check.
pub(crate) struct Config {
    pub seed: u64,
    /// As listed.
    pub sizes: Vec<u64>,
    pub model: ModelChoice,
    /// One count for each size.
    samples: Vec<u64>,
    name: String,
    text: String,
}

#[derive(Debug, PartialEq)]
pub(crate) enum ModelChoice {
    Coastline { hurst: Vec<f64> },
    Hull,
}

impl Config {
    pub fn read(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        ensure!(
            !path.is_dir(),
            "{name} is a folder. Name the campaign's TOML file; to resume a run there, add --out {name}"
        );
        let mut bytes = Vec::new();
        File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)).with_context(
            || format!("cannot read the config {name} (`scalefit init coastline` writes one)"),
        )?;
        ensure!(
            bytes.len() as u64 <= MAX_BYTES,
            "{name} is over 1 MiB, so it is no config. Name a TOML file"
        );
        Self::parse(&name, &scalefit_tables::decode(&bytes))
    }

    fn parse(name: &str, text: &str) -> Result<Self> {
        let document = Document::new(name, text)?;
        let root = document.root().table_of(&KEYS)?;
        let model = ModelChoice::parse(root.require("model", "[model], and name = \"coastline\" below it")?)?;
        let seed = root.require("seed", "seed = 1")?.whole(0..=u64::MAX)?;
        let allowed = match model {
            ModelChoice::Coastline { .. } => Coastline::MIN_SIZE..=Coastline::MAX_SIZE,
            ModelChoice::Hull => Hull::MIN_SIZE..=Hull::MAX_SIZE,
        };
        let sizes = sizes::parse(root.require("sizes", "sizes = [32, 48, 64, 96, 128]")?, allowed)?;
        let counts = root.require("samples", "samples = 1e6")?;
        let samples = counts.one_or_many(|count| count.whole(1..=limits::MAX_SAMPLES))?;
        let samples = if counts.is_list() { samples } else { vec![samples[0]; sizes.len()] };

        let observables = match model {
            ModelChoice::Coastline { ref hurst } => Coastline::new(hurst[0])?.observables(),
            ModelChoice::Hull => Hull::new().observables(),
        };
        if let Some(table) = root.get("analysis") {
            table.deserialize::<AnalysisArgs>()?.check(&observables).map_err(|cause| table.at(cause))?;
        }
        let config = Self { seed, sizes, model, samples, name: name.into(), text: text.into() };
        config.campaign().map(drop)?;
        Ok(config)
    }

    pub fn campaign(&self) -> Result<Campaign> {
        let campaign = Campaign::new(self.seed).config(&self.text, self.model.name());
        let (sizes, samples) = (&self.sizes, &self.samples);
        match &self.model {
            ModelChoice::Coastline { hurst } => hurst.iter().try_fold(campaign, |campaign, &hurst| {
                campaign
                    .series_with_counts(Coastline::new(hurst)?, sizes, samples)
                    .map_err(|e| self.locate(e))
            }),
            ModelChoice::Hull => {
                campaign.series_with_counts(Hull::new(), sizes, samples).map_err(|e| self.locate(e))
            }
        }
    }

    /// What will spoil the fit, to be told before the work. None is a fault: the run may hold further sizes,
    /// and `[analysis]` can change afterwards.
    pub fn warning(&self) -> Option<String> {
        let options = saved_analysis(&self.text).ok()?.to_options();
        let sizes = || self.sizes.iter().map(|&size| size as f64);
        match &options.sizes {
            _ if !sizes().any(|size| options.is_in_range(size)) => {
                Some("`min_size` and `max_size` under [analysis] leave none of `sizes` to fit. Widen them.".into())
            }
            SizeFilter::List(list) => {
                let absent = list.iter().find(|&&listed| !sizes().any(|size| size == listed))?;
                Some(format!("[analysis] lists the size {absent}, which is not among `sizes`. Add it, or take it out."))
            }
            SizeFilter::All if self.sizes.iter().any(|size| size % 2 != self.sizes[0] % 2) => Some(
                "`sizes` mixes odd and even sizes. The means have a term that alternates between them, which no \
                 power law fits. List even sizes only, or analyse with --sizes even.".into(),
            ),
            _ => None,
        }
    }

    /// Puts the line of the key at fault before an error, if this config has that key.
    pub fn locate(&self, error: Error) -> anyhow::Error {
        let Ok(document) = Document::new(&self.name, &self.text) else { return error.into() };
        let root = document.root();
        match error.key().and_then(|key| key.split('.').try_fold(root, |table, key| table.get(key))) {
            Some(entry) => entry.at(error),
            None => error.into(),
        }
    }
}

/// The `[analysis]` table of the config that a run was saved with.
pub(crate) fn saved_analysis(text: &str) -> Result<AnalysisArgs> {
    // A user's own model may have saved a config in any language.
    let Ok(document) = Document::new("the saved config", text) else {
        return Ok(AnalysisArgs::default());
    };
    document.root().get("analysis").map_or(Ok(AnalysisArgs::default()), Entry::deserialize)
}

impl ModelChoice {
    fn name(&self) -> &'static str {
        match self {
            Self::Coastline { .. } => "coastline",
            Self::Hull => "hull",
        }
    }

    fn parse(entry: Entry) -> Result<Self> {
        let table = entry.table_of(&["name", "hurst"])?;
        let name = table.require("name", "name = \"coastline\"")?.word_among(&["coastline", "hull"])?;
        if name == "hull" {
            return table
                .get("hurst")
                .map_or(Ok(Self::Hull), |h| Err(h.fault("is not a key of the hull. Remove it")));
        }
        let entry = table.require("hurst", "hurst = 0.5")?;
        let hurst = entry.one_or_many(|entry| match entry.number()? {
            // Adding zero turns -0 into 0.
            hurst if Coastline::new(hurst).is_ok() => Ok(hurst + 0.0),
            hurst => Err(entry.fault(format!("is {hurst}. Use a Hurst exponent from 0 to 1"))),
        })?;
        entry.check_distinct(&hurst, limits::MAX_SERIES)?;
        Ok(Self::Coastline { hurst })
    }
}
