//! How often the 95% interval holds the exact exponent, over independent replicas.
//!
//! `cargo bench --bench coverage -- [OPTIONS] [GROUP...]` prints those tables of `docs/calibration.md`; see `--help`.

#[path = "coverage/cache.rs"]
mod cache;
#[path = "coverage/clusters.rs"]
mod clusters;
#[path = "coverage/forms.rs"]
mod forms;
#[path = "coverage/hostile.rs"]
mod hostile;
#[path = "coverage/models/mod.rs"]
mod models;
#[path = "coverage/score.rs"]
mod score;
#[path = "coverage/simulation.rs"]
mod simulation;
#[allow(dead_code, reason = "shared with the tests")]
#[path = "../crates/analysis/tests/analysis/synthetic.rs"]
mod synthetic;
#[allow(dead_code, reason = "shared with the calibration benchmark")]
#[path = "calibration/tally.rs"]
mod tally;
#[path = "coverage/template.rs"]
mod template;
#[path = "coverage/unseen/mod.rs"]
mod unseen;
#[path = "coverage/walks.rs"]
mod walks;

use std::path::PathBuf;

use anyhow::Result;
use cache::{Cache, Set};
use clap::{Parser, ValueEnum};
use rayon::prelude::*;
use scalefit_analysis::{Dataset, Method, Options, analyze};
use score::{Fit, Score};
use tally::{Tally, header, median};

#[derive(Parser)]
struct Args {
    #[arg(default_values = ["alone", "together", "unseen-alone", "unseen-together", "hostile", "faint", "walks", "paired", "survival"])]
    groups: Vec<Group>,
    /// Only the sets whose names hold one of these, such as graph,L1.pooled.
    #[arg(long, value_delimiter = ',')]
    only: Vec<String>,
    /// Only the models whose ω is known from theory to lie above 0.7.
    #[arg(long)]
    fast: bool,
    /// At most this many of each set.
    #[arg(long, default_value_t = 40)]
    replicas: usize,
    /// Assume that the first correction exponent exceeds this.
    #[arg(long)]
    corrections_above: Option<f64>,
    /// Allow for an offset from the critical point, with this 1/ν.
    #[arg(long)]
    off_critical: Option<f64>,
    /// Fit by `--method paper`.
    #[arg(long)]
    paper: bool,
    /// Also fit with another seed of the sampler, and tell how far the ends move.
    #[arg(long)]
    second_seed: bool,
    /// Another build of scalefit, whose default analysis to compare with.
    #[arg(long)]
    baseline: Option<PathBuf>,
    /// The replicas of each set that the baseline must have fitted.
    #[arg(long, default_value_t = 8)]
    baseline_replicas: usize,
    /// Where the replicas and the baseline's fits are kept.
    #[arg(long, default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/corpus"))]
    cache: PathBuf,
    /// Passed by `cargo bench`.
    #[arg(long, hide = true)]
    bench: bool,
}

#[derive(Clone, Copy, ValueEnum)]
enum Group {
    /// Each observable of the real models by itself, in four forms.
    Alone,
    /// Each real model with all of its observables.
    Together,
    /// As `alone`, for the models that the fit was not tuned on.
    UnseenAlone,
    /// As `together`, for those.
    UnseenTogether,
    /// Exponentials, cut-offs, saturation, and errors that are too small.
    Hostile,
    /// A crossover, and data slightly off its critical point.
    Faint,
    /// Random walks at every length, with errors but no covariances.
    Walks,
    /// The same random walks at every length, with the labels that `--paired-by` takes.
    Paired,
    /// The hull's γ.
    Survival,
    /// The campaign of `init coastline`.
    Template,
}

fn main() -> Result<()> {
    let args = Args::parse();
    let cache = Cache(args.cache.clone());
    for &group in &args.groups {
        let name = group.to_possible_value().expect("no group is hidden").get_name().to_owned();
        let sets = match group {
            Group::Alone => cache.index(&name, || forms::alone(&models::sources(&cache)?)),
            Group::Together => cache.index(&name, || forms::together(&models::sources(&cache)?)),
            Group::UnseenAlone => cache.index(&name, || forms::alone(&unseen::sources(&cache)?)),
            Group::UnseenTogether => cache.index(&name, || forms::together(&unseen::sources(&cache)?)),
            Group::Hostile => cache.index(&name, || hostile::sets(&models::sources(&cache)?)),
            Group::Faint => cache.index(&name, hostile::faint_sets),
            Group::Walks => cache.index(&name, walks::sets),
            Group::Paired => cache.index(&name, walks::paired_sets),
            Group::Template => cache.index(&name, || template::sets(&cache)),
            Group::Survival => {
                survival(&cache)?;
                continue;
            }
        };
        args.judge(&cache, &name, sets?)?;
    }
    Ok(())
}

impl Args {
    fn wants(&self, set: &Set) -> bool {
        (set.fast || !self.fast)
            && (self.only.is_empty() || self.only.iter().any(|part| set.name.contains(part)))
    }

    fn options(&self, sampler_seed: u64) -> Options {
        let mut options = Options::default();
        options.sampler_seed = sampler_seed;
        (options.corrections_above, options.off_critical) = (self.corrections_above, self.off_critical);
        if self.paper {
            options.method = Method::Paper;
        }
        options
    }

    fn judge(&self, cache: &Cache, group: &str, sets: Vec<Set>) -> Result<()> {
        let (mut scores, mut moves) = (Vec::new(), Vec::new());
        score::print_header(&format!("Set of `{group}`"));
        for set in sets.into_iter().filter(|set| self.wants(set)) {
            let replicas = cache.replicas(group, &set)?;
            let first = |count: usize| &replicas[..count.min(replicas.len())];
            let baseline = match &self.baseline {
                Some(program) => cache.baseline(program, group, &set, first(self.baseline_replicas))?,
                None => Vec::new(),
            };
            let fits = fit_all(first(self.replicas), &self.options(0))?;
            if self.second_seed {
                let others = fit_all(first(self.replicas), &self.options(1))?;
                moves.extend(fits.iter().zip(&others).filter_map(moves_of_ends).flatten());
            }
            let score = Score::new(set, &fits, &baseline);
            score::print_row(&score.set.name, &[&score]);
            scores.push(score);
        }
        score::print_summary(&format!("Sets of `{group}`"), &scores);
        if self.second_seed {
            header(&["Median move of an end, over the half-width", "Largest", "Under a tenth"]);
            let (largest, small) =
                (moves.iter().copied().fold(0.0, f64::max), moves.iter().filter(|&&x| x < 0.1).count());
            println!("| {:.3} | {largest:.3} | {small} of {} |", median(&moves), moves.len());
        }
        Ok(())
    }
}

fn fit_all(replicas: &[Dataset], options: &Options) -> Result<Vec<Fit>> {
    let fit = |data| match analyze(data, options) {
        Ok(analysis) => Ok(Fit::from_json(&serde_json::to_value(analysis)?)),
        Err(_) => Ok(Fit::default()),
    };
    replicas.par_iter().map(fit).collect()
}

fn moves_of_ends((fit, other): (&Fit, &Fit)) -> Option<[f64; 2]> {
    let (a, b, half_width) = (fit.interval?, other.interval?, fit.half_width()?);
    Some([0, 1].map(|end| (a[end] - b[end]).abs() / half_width))
}

fn survival(cache: &Cache) -> Result<()> {
    let hulls = models::sources(cache)?.into_iter().filter(|source| source.name == "hull");
    let hulls: Vec<Dataset> = hulls.flat_map(|source| source.replicas).collect();
    let mut tally = Tally::default();
    for gamma in hulls.par_iter().map(|data| data.survival()?.gamma).collect::<Vec<_>>() {
        tally.add_interval(gamma.map(|gamma| (gamma.value, gamma.interval)), (5.0 - 17f64.sqrt()) / 4.0);
    }
    header(&["Exponent", "Held", "Half-width"]);
    println!("| Hull γ | {} |", tally.coverage());
    Ok(())
}
