//! TOML values that know their line, so that every complaint can name it.

use std::fmt::Display;
use std::ops::RangeInclusive;

use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::{Result, suggest};
use crate::{Error, ErrorKind, Options};

pub(super) struct Document<'a> {
    name: &'a str,
    text: &'a str,
    root: Spanned<DeValue<'a>>,
}

/// A value, with the key that it stands under.
#[derive(Clone, Copy)]
pub(super) struct Entry<'a> {
    document: &'a Document<'a>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl<'a> Document<'a> {
    pub fn new(name: &'a str, text: &'a str) -> Result<Self> {
        let root = DeTable::parse(text).map_err(|error| {
            let offset = error.span().map_or(0, |span| span.start);
            let (line, written) = line_at(text, offset);
            let written: String = written.chars().filter(|c| !c.is_control()).take(80).collect();
            let (cause, hint) = (error.message(), syntax_hint(&written));
            ErrorKind::Config.error(format!("{name}, line {line}: `{written}` is not TOML: {cause}. {hint}"))
        })?;
        let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
        Ok(Self { name, text, root })
    }

    pub fn root(&self) -> Entry<'_> {
        Entry { document: self, key: "", value: &self.root }
    }

    fn at(&self, offset: usize, problem: impl Display) -> Error {
        ErrorKind::Config.error(problem).at(format!("{}, line {}", self.name, line_at(self.text, offset).0))
    }
}

fn line_at(text: &str, offset: usize) -> (usize, &str) {
    let before = text.bytes().take(offset).filter(|&byte| byte == b'\n').count();
    (before + 1, text.lines().nth(before).unwrap_or_default().trim())
}

fn syntax_hint(line: &str) -> &'static str {
    if line.contains(['“', '”', '‘', '’']) {
        "Replace the curly quotes by straight ones"
    } else if line.contains('\u{a0}') {
        "Replace the no-break space by a plain one"
    } else {
        "Write each key once, as key = value: numbers like 0.5, 1e6 or 1_000, \"words\" in quotes, [lists] in brackets"
    }
}

impl<'a> Entry<'a> {
    /// An error on this entry's line.
    pub fn at(self, problem: impl Display) -> Error {
        self.document.at(self.value.span().start, problem)
    }

    /// An error about this entry: `problem` continues a sentence that starts with its key.
    pub fn fault(self, problem: impl Display) -> Error {
        self.at(format!("`{}` {problem}", self.key))
    }

    /// "`key` is VALUE. HINT"
    pub fn wrong(self, hint: impl Display) -> Error {
        let written = self.document.text.get(self.value.span()).and_then(|text| text.lines().next());
        self.fault(format!("is {:.60}. {hint}", written.unwrap_or_default()))
    }

    pub fn get(self, key: &str) -> Option<Self> {
        let (key, value) = self.value.get_ref().as_table()?.get_key_value(key)?;
        Some(Self { key: key.get_ref(), value, ..self })
    }

    pub fn require(self, key: &str, example: &str) -> Result<Self> {
        let missing = |place| {
            ErrorKind::Config
                .error(format!("`{key}` is missing. Add {example}{place}"))
                .at(self.document.name)
        };
        self.get(key).ok_or_else(|| match self.key {
            "" if key == "model" => missing(""),
            "" => missing(" at the top"),
            _ => self.fault(format!("lacks `{key}`. Add {example} to it")),
        })
    }

    /// Checks that this is a table with no keys but `known`.
    pub fn table_of(self, known: &[&str]) -> Result<Self> {
        let unknown = self.table()?.keys().filter(|key| !known.contains(&key.get_ref().as_ref()));
        let Some(key) = unknown.min_by_key(|key| key.span().start) else { return Ok(self) };
        let hint = match key.get_ref().as_ref() {
            "seed" | "samples" | "sizes" => "Move it to the top, above every [table]".into(),
            key if super::model_keys().contains(&key) => "Move it below [model]".into(),
            key => suggest(key, known),
        };
        Err(self.document.at(key.span().start, format!("unknown key `{}` here. {hint}", key.get_ref())))
    }

    fn table(self) -> Result<&'a DeTable<'a>> {
        let hint = || self.wrong(format!("Write [{}] on a line of its own, and its keys below", self.key));
        self.value.get_ref().as_table().ok_or_else(hint)
    }

    pub fn is_list(self) -> bool {
        self.value.get_ref().is_array()
    }

    pub fn is_table(self) -> bool {
        self.value.get_ref().is_table()
    }

    /// Reads a single value, or each of a list. The result is not empty.
    pub fn one_or_many<T>(self, read: impl Fn(Self) -> Result<T>) -> Result<Vec<T>> {
        match self.value.get_ref().as_array() {
            None => Ok(vec![read(self)?]),
            Some(list) if list.is_empty() => Err(self.fault("is an empty list. Give at least one value")),
            Some(list) => list.iter().map(|value| read(Self { value, ..self })).collect(),
        }
    }

    /// Checks the `values` read from this list.
    pub fn check_distinct<T: PartialEq + Display>(self, values: &[T], most: usize) -> Result<()> {
        if values.len() > most {
            return Err(
                self.fault(format!("has {} values, and the limit is {most}. Use fewer", values.len()))
            );
        }
        let Some(repeat) = (0..values.len()).find(|&at| values[..at].contains(&values[at])) else {
            return Ok(());
        };
        let value = self.value.get_ref().get(repeat).unwrap_or(self.value);
        Err(Self { value, ..self }.fault(format!("repeats {}. List each value once", values[repeat])))
    }

    pub fn boolean(self) -> Result<bool> {
        self.value.get_ref().as_bool().ok_or_else(|| self.wrong("Use true or false, without quotes"))
    }

    pub fn number(self) -> Result<f64> {
        let number = match self.value.get_ref() {
            DeValue::Float(float) => float.as_str().parse().ok(),
            _ => self.integer().map(|integer| integer as f64),
        };
        number.ok_or_else(|| self.wrong("Use a number such as 0.5, without quotes"))
    }

    /// A whole number, which may be written as a float such as `1e6` as long as that is exact.
    pub fn whole(self, allowed: RangeInclusive<u64>) -> Result<u64> {
        let is_exact = |number: &f64| number.fract() == 0.0 && number.abs() < 2f64.powi(53);
        let integer =
            self.integer().or_else(|| self.number().ok().filter(is_exact).map(|number| number as i128));
        integer
            .and_then(|integer| integer.try_into().ok())
            .filter(|whole| allowed.contains(whole))
            .ok_or_else(|| {
                let quotes = if self.value.get_ref().is_str() { ", without quotes" } else { "" };
                self.wrong(format!(
                    "Use a whole number from {} to {}{quotes}",
                    allowed.start(),
                    allowed.end()
                ))
            })
    }

    fn integer(self) -> Option<i128> {
        let integer = self.value.get_ref().as_integer()?;
        i128::from_str_radix(integer.as_str(), integer.radix()).ok()
    }

    /// The one of `all` that this word names.
    pub fn named_among<T>(self, all: &[T], name: fn(&T) -> &str) -> Result<&T> {
        let written = self.value.get_ref().as_str().unwrap_or_default().trim();
        let named = all.iter().find(|one| name(one).eq_ignore_ascii_case(written));
        named.ok_or_else(|| self.wrong(suggest(written, &all.iter().map(name).collect::<Vec<_>>())))
    }

    /// Reads this table as the options of an analysis.
    pub fn options(self) -> Result<Options> {
        let mut options = Options::default();
        for (key, value) in self.table()? {
            options.set_saved(key.get_ref(), &Self { value, ..self }.to_json()).map_err(|error| {
                let written = line_at(self.document.text, key.span().start).1;
                self.document
                    .at(key.span().start, format!("correct `{written:.80}` in [{}]: {error}", self.key))
            })?;
        }
        Ok(options)
    }

    /// What JSON has no place for, such as `nan`, stays as it was written.
    fn to_json(self) -> Value {
        let written = || self.document.text.get(self.value.span()).unwrap_or_default().into();
        match self.value.get_ref() {
            DeValue::String(text) => text.as_ref().into(),
            &DeValue::Boolean(on) => on.into(),
            DeValue::Array(items) => items.iter().map(|value| Self { value, ..self }.to_json()).collect(),
            DeValue::Integer(_) if let Some(Ok(whole)) = self.integer().map(i64::try_from) => whole.into(),
            _ => self.number().ok().filter(|number| number.is_finite()).map_or_else(written, Value::from),
        }
    }
}
