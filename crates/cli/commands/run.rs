//! `scalefit run`: simulate, save, analyse.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use scalefit_results::Config;

use crate::campaign::RunFlags;
use crate::messages::warn;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The campaign's TOML file, NAME.toml [default: the only config in this folder]
    config: Option<PathBuf>,

    #[command(flatten)]
    flags: RunFlags,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let path = args.config.map_or_else(only_config_here, Ok)?;
    let config = Config::read(&path)?;
    warn(config.warning().as_slice());
    let folder = Path::new("runs").join(path.file_stem().unwrap_or_default());
    let outcome = args.flags.conduct(config.campaign()?, &folder);
    let locate = |error: scalefit_engine::Error| config.locate(error.into()).into();
    outcome.map_err(|error| error.downcast().map_or_else(|other| other, locate))
}

fn only_config_here() -> Result<PathBuf> {
    let names =
        fs::read_dir(".").into_iter().flatten().flatten().map(|entry| PathBuf::from(entry.file_name()));
    let is_config = |path: &PathBuf| {
        path.extension().is_some_and(|extension| extension == "toml")
            && fs::read(path).is_ok_and(|bytes| scalefit_tables::decode(&bytes).contains("[model]"))
    };
    let mut configs: Vec<_> = names.filter(is_config).collect();
    configs.sort();
    match &configs[..] {
        [only] => Ok(only.clone()),
        [] => {
            bail!("there is no config in this folder. Name one, or write one with `scalefit init coastline`")
        }
        several => {
            let commands: Vec<_> =
                several.iter().map(|path| format!("`scalefit run {}`", path.display())).collect();
            bail!("this folder has several configs. Name one: {}", commands.join(" or "))
        }
    }
}
