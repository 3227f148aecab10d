//! What follows from the declaration of an option: its field, its description, and its way to and from JSON.

use serde_json::{Map, Value};

use super::grammar::{Form, Grammar, Outline, Positive};
use super::{FIT_OF_SCANS_TOO, Options};
use crate::ErrorKind;
use crate::error::{Result, suggest};

/// What a front end needs to offer one option.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Declaration {
    /// Its key and keyword, such as `min_size`. The flag has dashes for the underscores.
    pub key: &'static str,
    /// The step that it acts on.
    pub stage: Stage,
    /// What a usage line calls its value.
    pub value_name: &'static str,
    pub(super) help: &'static str,
    pub(super) outline: &'static dyn Outline,
    pub(super) set: fn(&mut Options, &Value) -> std::result::Result<(), String>,
    pub(super) get: fn(&Options) -> Option<Value>,
}

/// The steps from inputs to exponents.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Reading tables. A config has no such keys.
    Read,
    /// Making new observables, for an export as for a fit.
    Derive,
    /// Choosing observables and sizes, for an export as for a fit.
    Select,
    /// Fitting.
    Fit,
    /// Reading and fitting a scan across a critical point.
    Scan,
}

/// What options are given to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Job {
    /// Exponents from means at several sizes.
    Analyze,
    /// A critical point from a scan.
    Critical,
    /// Means and covariances for other programs.
    Export,
}

impl Declaration {
    /// What it does, in one line.
    pub fn help(&self) -> &'static str {
        self.help.trim()
    }

    /// Whether `job` has a use for it.
    pub fn serves(&self, job: Job) -> bool {
        match self.stage {
            Stage::Fit => job == Job::Analyze || job == Job::Critical && FIT_OF_SCANS_TOO.contains(&self.key),
            Stage::Scan => job == Job::Critical,
            _ => true,
        }
    }

    /// How many values it takes.
    pub fn form(&self) -> Form {
        self.outline.form()
    }

    /// The only values that it takes, each with its meaning or ""; or none, if there is no such list.
    pub fn choices(&self) -> Vec<(&'static str, &'static str)> {
        self.outline.choices()
    }

    /// The plain words among its values.
    pub(crate) fn words(&self) -> Vec<&'static str> {
        self.choices().into_iter().map(|(word, _)| word).chain(self.value_name.split('|')).collect()
    }

    /// Says what is wrong with `value`, if anything, without naming the option.
    pub fn check(&self, value: &Value) -> std::result::Result<(), String> {
        self.apply(&mut Options::default(), value)
    }

    /// `corrections` also takes a bound, as in `>0.7`, which has a field of its own.
    fn apply(&self, options: &mut Options, value: &Value) -> std::result::Result<(), String> {
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        match items {
            [Value::String(text)]
                if self.key == "corrections"
                    && let Some(bound) = text.trim().strip_prefix('>') =>
            {
                Positive.read(&bound.into()).map(|bound| options.corrections_above = Some(bound))
            }
            _ => (self.set)(options, value),
        }
    }
}

/// `where` for the field `r#where`.
pub(super) const fn unescaped(field: &'static str) -> &'static str {
    if let [b'r', b'#', ..] = field.as_bytes() { field.split_at(2).1 } else { field }
}

macro_rules! options {
    ($($stage:ident { $($(#[doc = $help:literal])+ $key:ident: $type:ty = $grammar:expr, $name:literal;)* })*) => {
        /// How to read and fit data. Start from `Options::default()`; a field left at `None` takes a saved run's
        /// own choice, or else the default.
        #[derive(Clone, Debug, Default, PartialEq)]
        #[non_exhaustive]
        #[allow(rustdoc::broken_intra_doc_links, reason = "the help gives defaults in brackets")]
        pub struct Options {
            $($($(#[doc = $help])+ pub $key: Option<$type>,)*)*
        }

        impl Options {
            /// Every option.
            pub const DECLARED: &[Declaration] = &[$($(Declaration {
                key: declare::unescaped(stringify!($key)),
                stage: Stage::$stage,
                value_name: $name,
                help: concat!($($help),+),
                outline: &$grammar,
                set: |options, value| {
                    let given = (!value.is_null()).then(|| grammar::Grammar::read(&$grammar, value));
                    options.$key = given.transpose()?;
                    Ok(())
                },
                get: |options| options.$key.as_ref().map(|value| grammar::Grammar::write(&$grammar, value)),
            },)*)*];

            /// These options, and `defaults` wherever they are silent.
            pub(crate) fn or(&self, defaults: &Self) -> Self {
                let mut defaults = defaults.clone();
                // Values and a bound are two ways to state the corrections, so either replaces both.
                if self.corrections.is_some() || self.corrections_above.is_some() {
                    (defaults.corrections, defaults.corrections_above) = (None, None);
                }
                Self { $($($key: self.$key.as_ref().or(defaults.$key.as_ref()).cloned(),)*)* }
            }
        }
    };
}
pub(super) use options;

impl Options {
    /// Sets the option `key`, from a value of its own type or from the text that its flag takes. Null unsets it.
    pub fn set(&mut self, key: &str, value: &Value) -> Result<()> {
        let declared = find(key, |_| true)?;
        declared.apply(self, value).map_err(|cause| {
            ErrorKind::Options.error(cause).at(format!("--{}", declared.key.replace('_', "-")))
        })
    }

    /// The options that are set, as an object whose entries [`Options::set`] takes.
    pub fn to_json(&self) -> Value {
        let entry = |declared: &Declaration| Some((declared.key.to_owned(), (declared.get)(self)?));
        Self::DECLARED.iter().filter_map(entry).collect::<Map<_, _>>().into()
    }

    /// Refuses an option that `job` would ignore.
    pub(crate) fn check_job(&self, job: Job) -> Result<()> {
        let is_foreign = |declared: &&Declaration| !declared.serves(job) && (declared.get)(self).is_some();
        let Some(foreign) = Self::DECLARED.iter().find(is_foreign) else { return Ok(()) };
        let (flag, owner) =
            (foreign.key.replace('_', "-"), if job == Job::Critical { "analyze" } else { "critical" });
        Err(ErrorKind::Options.error(format!("--{flag} is an option of `{owner}` alone. Leave it out")))
    }

    /// Sets a key under `[analysis]`. The caller names the place.
    pub(crate) fn set_saved(&mut self, key: &str, value: &Value) -> Result<()> {
        let declared = find(key, |stage| stage != Stage::Read)?;
        declared.apply(self, value).map_err(|cause| ErrorKind::Options.error(cause))
    }

    /// The options that an export carries.
    pub(crate) fn from_saved(saved: &Value) -> Result<Self> {
        let entries = saved.as_object().ok_or_else(|| ErrorKind::Options.error("give an object"))?;
        let mut options = Self::default();
        for (key, value) in entries {
            options.set_saved(key, value).map_err(|error| error.at(format!("`{key}`")))?;
        }
        Ok(options)
    }
}

fn find(key: &str, is_allowed: fn(Stage) -> bool) -> Result<&'static Declaration> {
    let allowed = || Options::DECLARED.iter().filter(|declared| is_allowed(declared.stage));
    allowed().find(|declared| declared.key == key.replace('-', "_")).ok_or_else(|| {
        let keys: Vec<_> = allowed().map(|declared| declared.key).collect();
        ErrorKind::Options.error(format!("unknown option `{key}`. {}", suggest(key, &keys)))
    })
}
