//! Fits against the exact exponents and against a baseline, as rows of a Markdown table.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::cache::Set;
use crate::tally::{header, median, two_digits};

/// A set with fewer replicas says too little to be named as the worst.
const MANY: usize = 20;

/// What an analysis says of α1. One that failed has no interval.
#[derive(Default, Serialize, Deserialize)]
pub struct Fit {
    pub interval: Option<[f64; 2]>,
    status: String,
    warnings: Vec<String>,
}

impl Fit {
    /// From one series of the output of `analyze --json`.
    pub fn from_json(series: &Value) -> Self {
        let leading = &series["exponents"][0];
        let codes = series["warnings"].as_array().into_iter().flatten();
        let mut warnings: Vec<String> =
            codes.filter_map(|warning| Some(warning["code"].as_str()?.into())).collect();
        warnings.sort();
        warnings.dedup();
        Self {
            interval: serde_json::from_value(leading["interval"].clone()).ok(),
            status: leading["status"].as_str().unwrap_or_default().into(),
            warnings,
        }
    }

    pub fn half_width(&self) -> Option<f64> {
        self.interval.map(|[low, high]| (high - low) / 2.0)
    }
}

#[derive(Clone, Copy, Default)]
struct Counts {
    fits: usize,
    held: usize,
    supported: usize,
    supported_and_wrong: usize,
}

impl Counts {
    fn of(fits: &[Fit], set: &Set) -> Self {
        let one = |(fit, exact): (&Fit, &Option<f64>)| {
            let held =
                fit.interval.zip(*exact).is_some_and(|([low, high], exact)| (low..=high).contains(&exact));
            let supported = fit.status == "good";
            let [held, supported, supported_and_wrong] =
                [held, supported, supported && !held].map(usize::from);
            Self { fits: 1, held, supported, supported_and_wrong }
        };
        Self::sum(fits.iter().zip(&set.exact).map(one))
    }

    fn sum(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            fits: sum.fits + part.fits,
            held: sum.held + part.held,
            supported: sum.supported + part.supported,
            supported_and_wrong: sum.supported_and_wrong + part.supported_and_wrong,
        })
    }

    fn wrong_share(&self) -> f64 {
        self.supported_and_wrong as f64 / self.fits as f64
    }

    fn share(&self, count: usize) -> String {
        if self.fits == 0 {
            String::new()
        } else {
            format!("{:.1}%", 100.0 * count as f64 / self.fits as f64)
        }
    }
}

/// How one set fared.
pub struct Score {
    pub set: Set,
    own: Counts,
    baseline: Counts,
    half_width: f64,
    /// The mean logarithm of the ratio of widths, over the replicas that both have fitted.
    log_ratio: Option<f64>,
    warnings: BTreeMap<String, usize>,
}

impl Score {
    pub fn new(set: Set, fits: &[Fit], baseline: &[Fit]) -> Self {
        let log_ratio = |(own, other): (&Fit, &Fit)| Some((own.half_width()? / other.half_width()?).ln());
        let mut warnings = BTreeMap::new();
        for code in fits.iter().flat_map(|fit| &fit.warnings) {
            *warnings.entry(code.clone()).or_default() += 1;
        }
        Self {
            own: Counts::of(fits, &set),
            baseline: Counts::of(baseline, &set),
            half_width: median(&fits.iter().filter_map(Fit::half_width).collect::<Vec<_>>()),
            log_ratio: mean(fits.iter().zip(baseline).filter_map(log_ratio)),
            warnings,
            set,
        }
    }
}

fn mean(values: impl Iterator<Item = f64>) -> Option<f64> {
    let values: Vec<f64> = values.collect();
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn print_header(title: &str) {
    let baseline = ["Width over the baseline's", "Baseline: held", "Supported and wrong"];
    let own = [title, "Fits", "Held", "Supported", "Supported and wrong", "Half-width"];
    header(&[&own[..], &baseline, &["Warnings"]].concat());
}

/// One row for all of these sets. Each weighs the same in the ratio of widths, which is a geometric mean.
pub fn print_row(name: &str, scores: &[&Score]) {
    let half_width = match scores {
        [] => return,
        [score] => two_digits(score.half_width),
        _ => String::new(),
    };
    let own = Counts::sum(scores.iter().map(|score| score.own));
    let baseline = Counts::sum(scores.iter().map(|score| score.baseline));
    let ratio = mean(scores.iter().filter_map(|score| score.log_ratio));
    let mut warnings = BTreeMap::<&str, usize>::new();
    for (code, count) in scores.iter().flat_map(|score| &score.warnings) {
        *warnings.entry(code).or_default() += count;
    }
    let cells = [
        own.fits.to_string(),
        own.share(own.held),
        own.share(own.supported),
        own.share(own.supported_and_wrong),
        half_width,
        ratio.map(|ratio| format!("{:.2}", ratio.exp())).unwrap_or_default(),
        baseline.share(baseline.held),
        baseline.share(baseline.supported_and_wrong),
        warnings.iter().map(|(code, count)| format!("{code} {count}")).collect::<Vec<_>>().join(", "),
    ];
    println!("| {name} | {} |", cells.join(" | "));
}

/// The sets by model, by form, by their number of observables and by ω, and then the worst of them.
pub fn print_summary(title: &str, scores: &[Score]) {
    print_header(title);
    let keys: [fn(&Set) -> String; 4] = [
        |set| set.model.clone(),
        |set| format!("Form: {}", set.form),
        |set| format!("Observables: {}", set.observables),
        |set| {
            format!(
                "ω {} above {}",
                if set.fast { "known to be" } else { "not known to be" },
                crate::cache::FAST
            )
        },
    ];
    for key in keys {
        let mut parts = BTreeMap::<String, Vec<&Score>>::new();
        scores.iter().for_each(|score| parts.entry(key(&score.set)).or_default().push(score));
        if (2..scores.len()).contains(&parts.len()) {
            parts.iter().for_each(|(name, part)| print_row(name, part));
        }
    }
    print_row("All", &scores.iter().collect::<Vec<_>>());

    let under =
        |share: f64| scores.iter().filter(|s| (s.own.held as f64) < share * s.own.fits as f64).count();
    println!(
        "\nOf {} sets, {} held in under 80%, and {} in under 50%.",
        scores.len(),
        under(0.8),
        under(0.5)
    );
    let large = scores.iter().filter(|score| score.own.fits >= MANY);
    if let Some(worst) = large.max_by(|a, b| a.own.wrong_share().total_cmp(&b.own.wrong_share())) {
        let share = worst.own.share(worst.own.supported_and_wrong);
        println!(
            "Of those with {MANY} replicas, {} is most often supported and wrong: {share}.",
            worst.set.name
        );
    }
}
