//! The options of an analysis: the flags of `analyze`, and the `[analysis]` table of a config.

use std::str::FromStr;

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use scalefit_analysis as analysis;
use serde::{Deserialize, Serialize};

/// Every field is optional, so that flags can be laid over a saved run's own choices.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = "What to fit", about = None, long_about = None)]
#[serde(deny_unknown_fields)]
pub(crate) struct AnalysisArgs {
    /// Fit only these observables
    #[arg(long, value_name = "A,B", value_delimiter = ',', value_parser = name)]
    #[serde(skip_serializing_if = "Option::is_none")]
    pub observables: Option<Vec<String>>,

    /// Fit no smaller size
    #[arg(long, value_name = "N")]
    #[serde(alias = "min-size", skip_serializing_if = "Option::is_none")]
    min_size: Option<Positive>,

    /// Fit no larger size
    #[arg(long, value_name = "N")]
    #[serde(alias = "max-size", skip_serializing_if = "Option::is_none")]
    max_size: Option<Positive>,

    /// Fit only the odd sizes, the even ones, or a list such as 16,32,64
    #[arg(long, value_name = "all|odd|even|LIST")]
    #[serde(skip_serializing_if = "Option::is_none")]
    sizes: Option<Sizes>,

    /// How to deal with small sizes [default: average]
    #[arg(long, ignore_case = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<Window>,

    /// How to find the error bars [default: default]
    #[arg(long, ignore_case = true)]
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<Method>,

    /// Estimate the samples needed for this 95% half-width of the leading exponent [default: half of it]
    #[arg(long, value_name = "HALF_WIDTH")]
    #[serde(skip_serializing_if = "Option::is_none")]
    precision: Option<Positive>,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Window {
    /// Combine the fits from every smallest size, so that the interval covers omitted terms too
    Average,
    /// Fit exactly the sizes selected; the interval covers noise alone
    Fixed,
}

#[derive(Clone, Copy, Debug, PartialEq, ValueEnum, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Method {
    /// Use the full covariance, and calibrated intervals
    Default,
    /// Follow arXiv:0804.1911
    Paper,
}

impl AnalysisArgs {
    /// These options, and `defaults` wherever they are silent.
    pub fn or(&self, defaults: &Self) -> Self {
        Self {
            observables: self.observables.clone().or_else(|| defaults.observables.clone()),
            min_size: self.min_size.or(defaults.min_size),
            max_size: self.max_size.or(defaults.max_size),
            sizes: self.sizes.clone().or_else(|| defaults.sizes.clone()),
            window: self.window.or(defaults.window),
            method: self.method.or(defaults.method),
            precision: self.precision.or(defaults.precision),
        }
    }

    /// Whether some observables or sizes are picked out.
    pub fn selects(&self) -> bool {
        self.observables.is_some() || self.min_size.or(self.max_size).is_some() || self.sizes.is_some()
    }

    /// Refuses options that no amount of data on `observables` could satisfy.
    pub fn check(&self, observables: &[String]) -> Result<()> {
        if let (Some(Positive(min)), Some(Positive(max))) = (self.min_size, self.max_size) {
            ensure!(min <= max, "the smallest size to fit, {min}, is above the largest, {max}; change one");
        }
        let Some(chosen) = &self.observables else { return Ok(()) };
        for (index, name) in chosen.iter().enumerate() {
            if !observables.iter().any(|known| known.to_lowercase() == name.to_lowercase()) {
                bail!("there is no observable `{name}`; choose among {}", observables.join(", "));
            }
            ensure!(!chosen[..index].contains(name), "the observable `{name}` is chosen twice; list it once");
        }
        ensure!(
            chosen.len() >= 2,
            "the method needs at least 2 observables that share their exponents, and {} is chosen; list more",
            if chosen.is_empty() { "none" } else { "a single one" }
        );
        Ok(())
    }

    pub fn to_options(&self) -> analysis::Options {
        let mut options = analysis::Options::default();
        options.observables.clone_from(&self.observables);
        options.min_size = self.min_size.map(f64::from);
        options.max_size = self.max_size.map(f64::from);
        options.precision = self.precision.map(f64::from);
        options.sizes = match &self.sizes {
            None | Some(Sizes::All) => analysis::SizeFilter::All,
            Some(Sizes::Odd) => analysis::SizeFilter::Odd,
            Some(Sizes::Even) => analysis::SizeFilter::Even,
            Some(Sizes::List(sizes)) => analysis::SizeFilter::List(sizes.iter().map(|size| size.0).collect()),
        };
        options.window = match self.window {
            None | Some(Window::Average) => analysis::WindowRule::Average,
            Some(Window::Fixed) => analysis::WindowRule::Fixed,
        };
        options.method = match self.method {
            None | Some(Method::Default) => analysis::Method::Default,
            Some(Method::Paper) => analysis::Method::Paper,
        };
        options
    }
}

/// One name of a list, which may have a space after each comma.
pub(crate) fn name(text: &str) -> Result<String, String> {
    let name = text.trim();
    if name.is_empty() {
        Err("a name is empty; separate names by single commas".into())
    } else {
        Ok(name.into())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "f64")]
struct Positive(f64);

impl TryFrom<f64> for Positive {
    type Error = String;

    fn try_from(value: f64) -> Result<Self, String> {
        if value > 0.0 && value.is_finite() {
            Ok(Self(value))
        } else {
            Err(format!("{value} is not a positive number"))
        }
    }
}

impl From<Positive> for f64 {
    fn from(positive: Positive) -> Self {
        positive.0
    }
}

impl FromStr for Positive {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.trim().parse::<f64>().map_err(|_| format!("`{text}` is not a number"))?.try_into()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "WordOrList", rename_all = "lowercase")]
enum Sizes {
    All,
    Odd,
    Even,
    #[serde(untagged)]
    List(Vec<Positive>),
}

#[derive(Deserialize)]
#[serde(untagged, expecting = r#"expected "all", "odd", "even" or a list of positive sizes"#)]
enum WordOrList {
    Word(String),
    List(Vec<Positive>),
}

impl TryFrom<WordOrList> for Sizes {
    type Error = String;

    fn try_from(given: WordOrList) -> Result<Self, String> {
        match given {
            WordOrList::Word(word) => word.parse(),
            WordOrList::List(sizes) if sizes.is_empty() => Err("the list of sizes to fit is empty".into()),
            WordOrList::List(sizes) => Ok(Self::List(sizes)),
        }
    }
}

impl FromStr for Sizes {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_lowercase().as_str() {
            "all" => Ok(Self::All),
            "odd" => Ok(Self::Odd),
            "even" => Ok(Self::Even),
            list => {
                list.split(',').map(str::parse).collect::<Result<_, _>>().map(Self::List).map_err(|cause| {
                    format!("{cause}; give all, odd, even or a list of sizes such as 16,32,64")
                })
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    fn flags(line: &str) -> AnalysisArgs {
        #[derive(Parser)]
        struct Command {
            #[command(flatten)]
            args: AnalysisArgs,
        }
        Command::parse_from(["analyze"].into_iter().chain(line.split(' '))).args
    }

    #[test]
    fn flags_a_config_and_a_saved_run_spell_the_same_options() {
        for (flag, key) in [("odd", "'odd'"), ("16,32", "[16, 32]")] {
            let args = flags(&format!(
                "--observables A,B --min-size 16 --max-size 1e3 --sizes {flag} --window fixed --method paper \
                 --precision 0.001"
            ));
            let config = format!(
                "observables = ['A', 'B']\nmin_size = 16\nmax-size = 1e3\nsizes = {key}\nwindow = 'fixed'\n\
                 method = 'paper'\nprecision = 0.001"
            );
            assert_eq!(toml::from_str::<AnalysisArgs>(&config).unwrap(), args);
            assert_eq!(serde_json::from_value::<AnalysisArgs>(serde_json::json!(args)).unwrap(), args);
        }
    }

    #[test]
    fn a_flag_overrides_its_own_key_only() {
        let merged = flags("--min-size 32").or(&flags("--min-size 8 --method paper"));
        assert_eq!(merged, flags("--min-size 32 --method paper"));
    }

    #[test]
    fn options_that_cannot_be_met_are_refused() {
        for config in
            ["min_size = -1", "sizes = 'prime'", "sizes = []", "precision = nan", "windows = 'fixed'"]
        {
            assert!(toml::from_str::<AnalysisArgs>(config).is_err(), "{config}");
        }
        let observables = ["L1".to_owned(), "L2".to_owned()];
        assert!(flags("--observables l2,L1").check(&observables).is_ok());
        for line in
            ["--observables L1,L4", "--observables L1", "--observables L1,L1", "--min-size 9 --max-size 8"]
        {
            assert!(flags(line).check(&observables).is_err(), "{line}");
        }
    }
}
