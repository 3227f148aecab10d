//! The campaign that `scalefit init coastline` writes, with fresh seeds.

use anyhow::{Result, ensure};
use scalefit_analysis::Dataset;
use scalefit_results::Config;

use crate::cache::{Cache, Set};
use crate::models::coastline_exponent;

const TEMPLATE: &str = include_str!("../../configs/quick.toml");
const SEEDS: std::ops::Range<u64> = 1001..1041;

pub fn sets(cache: &Cache) -> Result<Vec<(Set, Vec<Dataset>)>> {
    let mut replicas = Vec::new();
    for seed in SEEDS {
        let text = TEMPLATE.replace("\nseed = 1\n", &format!("\nseed = {seed}\n"));
        ensure!(text != TEMPLATE, "the template has no line `seed = 1`");
        let simulate = || Ok(scalefit::datasets(&Config::parse("template", &text)?.campaign()?.simulate()?)?);
        replicas.extend(cache.simulated(&format!("template-{seed}"), simulate)?);
    }
    Ok(vec![(
        Set::new("template".into(), "coastline", "all", Some(coastline_exponent()), &replicas),
        replicas,
    )])
}
