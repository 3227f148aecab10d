//! Flags for the options that the results layer declares, and inputs for the paths.

use std::io;
use std::path::{Path, PathBuf};

use clap::builder::{PossibleValue, PossibleValuesParser};
use clap::error::ErrorKind;
use clap::{Arg, ArgAction, ArgMatches, Command};
use scalefit_results::options::{Declaration, Form, Job, Stage};
use scalefit_results::{Input, Options};
use serde_json::Value;

/// The options that serve one of `JOBS`. A constant parameter cannot be an enum.
pub(crate) struct Flags<const JOB: usize>(pub Options);

const JOBS: [Job; 3] = [Job::Analyze, Job::Critical, Job::Export];

pub(crate) type AnalysisFlags = Flags<0>;
pub(crate) type CriticalFlags = Flags<1>;
pub(crate) type DataFlags = Flags<2>;

impl<const JOB: usize> Flags<JOB> {
    fn offered() -> impl Iterator<Item = &'static Declaration> {
        Options::DECLARED.iter().filter(|declared| declared.serves(JOBS[JOB]))
    }
}

impl<const JOB: usize> clap::Args for Flags<JOB> {
    fn augment_args(command: Command) -> Command {
        command.args(Self::offered().map(flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const JOB: usize> clap::FromArgMatches for Flags<JOB> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let mut flags = Self(Options::default());
        flags.update_from_arg_matches(matches).map(|()| flags)
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        for declared in Self::offered() {
            let Some(value) = given(declared, matches) else { continue };
            self.0
                .set(declared.key, &value)
                .map_err(|error| clap::Error::raw(ErrorKind::ValueValidation, error))?;
        }
        Ok(())
    }
}

fn flag(declared: &'static Declaration) -> Arg {
    let heading = match declared.stage {
        Stage::Read => "How to read tables",
        Stage::Derive => "New observables",
        Stage::Select => "What to use",
        Stage::Scan => "The scan",
        _ => "How to fit",
    };
    // clap keeps its names for as long as the program runs.
    let long: &str = declared.key.replace('_', "-").leak();
    let flag = Arg::new(declared.key).long(long).help(declared.help()).help_heading(heading);
    let flag = match declared.form() {
        Form::Switch => return flag.action(ArgAction::SetTrue),
        Form::List => flag.action(ArgAction::Append).value_delimiter(','),
        Form::Repeated => flag.action(ArgAction::Append),
        _ => flag,
    };
    // clap takes neither -1,1 nor -0.25(3) for a negative number.
    let may_be_negative = ["range", "critical_point"].contains(&declared.key);
    let flag = flag
        .value_name(declared.value_name)
        .allow_negative_numbers(true)
        .allow_hyphen_values(may_be_negative);
    let choices = declared.choices();
    if choices.is_empty() {
        return flag.value_parser(|text: &str| declared.check(&text.into()).map(|()| text.to_owned()));
    }
    let choices = choices.into_iter().map(|(word, meaning)| match meaning {
        "" => PossibleValue::new(word),
        _ => PossibleValue::new(word).help(meaning),
    });
    flag.value_parser(PossibleValuesParser::new(choices)).ignore_case(true)
}

fn given(declared: &Declaration, matches: &ArgMatches) -> Option<Value> {
    match declared.form() {
        Form::Switch => matches.get_flag(declared.key).then_some(true.into()),
        Form::List | Form::Repeated => Some(matches.get_many::<String>(declared.key)?.cloned().collect()),
        _ => Some(matches.get_one::<String>(declared.key)?.as_str().into()),
    }
}

/// `-` is standard input.
pub(crate) fn inputs(paths: &[PathBuf]) -> impl Iterator<Item = Input<'static>> {
    paths.iter().map(|path| {
        if path == Path::new("-") { Input::stream("stdin", io::stdin()) } else { Input::path(path) }
    })
}
