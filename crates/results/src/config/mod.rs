//! A campaign's TOML file.

mod builtin;
mod document;
mod drawing;
mod sizes;
#[cfg(test)]
mod tests;

use std::fs::File;
use std::io::Read;
use std::path::Path;

use scalefit_analysis::SizeFilter;
use scalefit_engine::{Campaign, limits};

pub use self::builtin::BuiltIn;
use self::document::{Document, Entry};
pub use self::drawing::{Drawing, DrawingOptions};
use crate::error::Result;
use crate::{Error, ErrorKind, Options, Warning};

const MAX_BYTES: u64 = 1 << 20;

const KEYS: [&str; 5] = ["seed", "samples", "sizes", "model", "analysis"];

/// A campaign of a built-in model, from a TOML file that has passed every check.
#[derive(Clone, Debug)]
pub struct Config {
    seed: u64,
    /// As listed.
    sizes: Vec<u64>,
    model: &'static BuiltIn,
    /// One count for each size.
    samples: Vec<u64>,
    options: Options,
    name: String,
    text: String,
}

impl Config {
    /// Reads a file in any common encoding.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (path, refuse) = (path.as_ref(), |problem: String| Err(ErrorKind::Config.error(problem)));
        let name = path.display().to_string();
        if path.is_dir() {
            return refuse(format!(
                "{name} is a folder. Name the campaign's TOML file; to resume a run there, add --out {name}"
            ));
        }
        let mut bytes = Vec::new();
        match File::open(path).and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes)) {
            Err(cause) => refuse(format!(
                "cannot read the config {name} (`scalefit init coastline` writes one): {cause}"
            )),
            Ok(length) if length as u64 > MAX_BYTES => {
                refuse(format!("{name} is over 1 MiB, so it is no config. Name a TOML file"))
            }
            Ok(_) => Self::parse(&name, &scalefit_tables::decode(&bytes)),
        }
    }

    /// Reads TOML text, under the name that messages will give it.
    pub fn parse(name: &str, text: &str) -> Result<Self> {
        let document = Document::new(name, text)?;
        let root = document.root().table_of(&KEYS)?;
        let table = model_table(root)?;
        let model = named_model(table)?;
        let simulator = (model.series)(table)?.remove(0);
        let observables = simulator.observable_names();
        let seed = root.require("seed", "seed = 1")?.whole(0..=u64::MAX)?;
        let listed = root.require("sizes", "sizes = [32, 48, 64, 96, 128]")?;
        let sizes = sizes::parse(listed, model.sizes.clone(), |size| simulator.chain(size))?;
        let counts = root.require("samples", "samples = 1e6")?;
        let samples = counts.one_or_many(|count| count.whole(1..=limits::MAX_SAMPLES))?;
        let samples = if counts.is_list() { samples } else { vec![samples[0]; sizes.len()] };

        let mut options = Options::default();
        if let Some(table) = root.get("analysis") {
            options = table.options()?;
            options
                .observables_from(observables)
                .and_then(|observables| options.check(&observables))
                .map_err(|cause| table.at(cause))?;
        }
        let config = Self { seed, sizes, model, samples, options, name: name.into(), text: text.into() };
        config.campaign().map(drop)?;
        Ok(config)
    }

    /// The campaign, which records the text of this config.
    pub fn campaign(&self) -> Result<Campaign> {
        let campaign = Campaign::new(self.seed).config(&self.text, self.model.name);
        self.with_model_table(self.model.series)?.iter().try_fold(campaign, |campaign, series| {
            series.add_to(campaign, &self.sizes, &self.samples).map_err(|error| self.locate(error.into()))
        })
    }

    fn with_model_table<T>(&self, read: impl FnOnce(Entry) -> Result<T>) -> Result<T> {
        read(model_table(Document::new(&self.name, &self.text)?.root())?)
    }

    /// What will spoil the fit, to be told before the work. None is a fault: the run may hold further sizes,
    /// and `[analysis]` can change afterwards.
    pub fn warning(&self) -> Option<Warning> {
        self.doubt_about_sizes().map(|message| Warning::new("config_sizes", message))
    }

    fn doubt_about_sizes(&self) -> Option<String> {
        let options = self.options.for_fitting();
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

    /// Puts the line of the key at fault before an error of its campaign, if this config has that key.
    pub fn locate(&self, error: Error) -> Error {
        let Ok(document) = Document::new(&self.name, &self.text) else { return error };
        let root = document.root();
        match error.key().and_then(|key| key.split('.').try_fold(root, |table, key| table.get(key))) {
            Some(entry) => entry.at(error),
            None => error,
        }
    }
}

/// The `[analysis]` table of the config that a run was saved with.
pub(crate) fn saved_options(text: &str) -> Result<Options> {
    // A user's own model may have saved a config in any language.
    let Ok(document) = Document::new("the saved config", text) else { return Ok(Options::default()) };
    document.root().get("analysis").map_or(Ok(Options::default()), Entry::options)
}

/// The keys under `[model]`, of any model.
fn model_keys() -> Vec<&'static str> {
    let mut keys = vec!["name"];
    for key in BuiltIn::ALL.iter().flat_map(|model| model.keys) {
        if !keys.contains(key) {
            keys.push(key);
        }
    }
    keys
}

fn model_table(root: Entry) -> Result<Entry> {
    root.require("model", "[model], and name = \"coastline\" below it")?.table_of(&model_keys())
}

fn named_model(table: Entry) -> Result<&'static BuiltIn> {
    let model =
        table.require("name", "name = \"coastline\"")?.named_among(BuiltIn::ALL, |model| model.name)?;
    let mut foreign = model_keys().into_iter().filter(|key| *key != "name" && !model.keys.contains(key));
    match foreign.find_map(|key| table.get(key)) {
        Some(entry) => Err(entry.fault(format!("is not a key of the {}. Remove it", model.name))),
        None => Ok(model),
    }
}
