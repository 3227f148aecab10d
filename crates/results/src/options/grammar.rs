//! The kinds of value that options take. Each reads both its natural JSON and the text of a flag.

use std::str::FromStr;

use scalefit_analysis::critical::Known;
use scalefit_analysis::{KnownGap, LogPrefactor, SizeFilter};
use serde_json::Value;

/// How many values an option takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// None as a flag; true or false elsewhere.
    Switch,
    /// One.
    Single,
    /// Several, which text separates by commas.
    List,
    /// Several, with a flag for each.
    Repeated,
}

/// What a usage line shows of a grammar.
pub(super) trait Outline: Sync {
    fn form(&self) -> Form {
        Form::Single
    }

    fn choices(&self) -> Vec<(&'static str, &'static str)> {
        Vec::new()
    }
}

pub(super) trait Grammar<T>: Outline {
    /// The error is a cause, with a cure unless that is plain.
    fn read(&self, value: &Value) -> Result<T, String>;

    /// Something that reads back as `value`.
    fn write(&self, value: &T) -> Value;
}

pub(super) struct Text;

impl Outline for Text {}

impl Grammar<String> for Text {
    fn read(&self, value: &Value) -> Result<String, String> {
        value.as_str().map(String::from).ok_or_else(|| format!("{value} is not text; put it in quotes"))
    }

    fn write(&self, text: &String) -> Value {
        text.as_str().into()
    }
}

/// One name of a list, which may have a space after each comma.
pub(super) struct Name;

impl Outline for Name {}

impl Grammar<String> for Name {
    fn read(&self, value: &Value) -> Result<String, String> {
        match Text.read(value)?.trim() {
            "" => Err("a name is empty; separate names by single commas".into()),
            name => Ok(name.into()),
        }
    }

    fn write(&self, name: &String) -> Value {
        Text.write(name)
    }
}

/// A finite number.
pub(super) struct Number;

impl Outline for Number {}

impl Grammar<f64> for Number {
    fn read(&self, value: &Value) -> Result<f64, String> {
        let number = value.as_f64().or_else(|| value.as_str()?.trim().parse().ok());
        number
            .filter(|number| number.is_finite())
            .ok_or_else(|| format!("`{}` is not a number", plain(value)))
    }

    fn write(&self, &number: &f64) -> Value {
        number.into()
    }
}

pub(super) struct Positive;

impl Outline for Positive {}

impl Grammar<f64> for Positive {
    fn read(&self, value: &Value) -> Result<f64, String> {
        let number = Number.read(value)?;
        if number > 0.0 { Ok(number) } else { Err(format!("{number} is not a positive number")) }
    }

    fn write(&self, number: &f64) -> Value {
        Number.write(number)
    }
}

/// One of some words, in any letter case. Each comes with its value and its meaning.
pub(super) struct Choice<T: 'static>(pub &'static [(&'static str, T, &'static str)]);

impl<T: Sync> Outline for Choice<T> {
    fn choices(&self) -> Vec<(&'static str, &'static str)> {
        self.0.iter().map(|&(word, _, meaning)| (word, meaning)).collect()
    }
}

impl<T: Copy + PartialEq + Sync> Grammar<T> for Choice<T> {
    fn read(&self, value: &Value) -> Result<T, String> {
        let given = plain(value);
        let chosen = self.0.iter().find(|(word, ..)| word.eq_ignore_ascii_case(given.trim()));
        chosen.map(|&(_, value, _)| value).ok_or_else(|| {
            let words: Vec<_> = self.0.iter().map(|&(word, ..)| word).collect();
            format!("`{given}` is not among the choices; give {}", words.join(" or "))
        })
    }

    fn write(&self, value: &T) -> Value {
        self.0.iter().find(|(_, own, _)| own == value).map(|&(word, ..)| word).into()
    }
}

/// A list, text with commas, or a single item.
pub(super) struct List<G>(pub G);

impl<G: Sync> Outline for List<G> {
    fn form(&self) -> Form {
        Form::List
    }
}

impl<T, G: Grammar<T>> Grammar<Vec<T>> for List<G> {
    fn read(&self, value: &Value) -> Result<Vec<T>, String> {
        match value {
            Value::Array(items) => items.iter().map(|item| self.0.read(item)).collect(),
            Value::String(text) => text.split(',').map(|item| self.0.read(&item.into())).collect(),
            item => Ok(vec![self.0.read(item)?]),
        }
    }

    fn write(&self, items: &Vec<T>) -> Value {
        items.iter().map(|item| self.0.write(item)).collect()
    }
}

/// A list or a single item, in which a comma separates nothing.
pub(super) struct Repeated<G>(pub G);

impl<G: Sync> Outline for Repeated<G> {
    fn form(&self) -> Form {
        Form::Repeated
    }
}

impl<T, G: Grammar<T>> Grammar<Vec<T>> for Repeated<G> {
    fn read(&self, value: &Value) -> Result<Vec<T>, String> {
        let items = value.as_array().map_or(std::slice::from_ref(value), Vec::as_slice);
        items.iter().map(|item| self.0.read(item)).collect()
    }

    fn write(&self, items: &Vec<T>) -> Value {
        items.iter().map(|item| self.0.write(item)).collect()
    }
}

/// A type that reads and writes its own text.
pub(super) struct Parsed;

impl Outline for Parsed {}

impl<T: FromStr<Err = String> + ToString> Grammar<T> for Parsed {
    fn read(&self, value: &Value) -> Result<T, String> {
        plain(value).parse()
    }

    fn write(&self, value: &T) -> Value {
        value.to_string().into()
    }
}

pub(super) struct Sizes;

const SIZE_WORDS: Choice<&SizeFilter> =
    Choice(&[("all", &SizeFilter::All, ""), ("odd", &SizeFilter::Odd, ""), ("even", &SizeFilter::Even, "")]);

impl Outline for Sizes {}

impl Grammar<SizeFilter> for Sizes {
    fn read(&self, value: &Value) -> Result<SizeFilter, String> {
        SIZE_WORDS.read(value).cloned().or_else(|_| match List(Positive).read(value) {
            Ok(sizes) if sizes.is_empty() => Err("the list of sizes to fit is empty".into()),
            Ok(sizes) => Ok(SizeFilter::List(sizes)),
            Err(cause) => Err(format!("{cause}; give all, odd, even or a list of sizes such as 16,32,64")),
        })
    }

    fn write(&self, filter: &SizeFilter) -> Value {
        match filter {
            SizeFilter::List(sizes) => List(Positive).write(sizes),
            _ => SIZE_WORDS.0.iter().find(|(_, own, _)| *own == filter).map(|&(word, ..)| word).into(),
        }
    }
}

/// On or off.
pub(super) struct Switch;

impl Outline for Switch {
    fn form(&self) -> Form {
        Form::Switch
    }
}

impl Grammar<bool> for Switch {
    fn read(&self, value: &Value) -> Result<bool, String> {
        value.as_bool().ok_or_else(|| format!("{value} is neither true nor false"))
    }

    fn write(&self, &on: &bool) -> Value {
        on.into()
    }
}

/// `0.5`, or `0.832(6)` with its standard error on the last digits.
pub(super) struct Uncertain;

impl Outline for Uncertain {}

impl Grammar<Known> for Uncertain {
    fn read(&self, value: &Value) -> Result<Known, String> {
        let text = plain(value);
        let unclear =
            |_| format!("`{text}` is not a number; give one such as 0.5, or 0.832(6) with its error");
        let Some((number, error)) = text.trim().strip_suffix(')').and_then(|rest| rest.split_once('('))
        else {
            return Ok(Known::new(Number.read(value).map_err(unclear)?, 0.0));
        };
        let decimals = number.trim().split_once('.').map_or(0, |(_, decimals)| decimals.len());
        // With an exponent in the number, the digits that the error belongs to are unclear.
        let scale = if number.contains(['e', 'E']) { "?".into() } else { format!("e-{decimals}") };
        let error = if error.contains('.') { error.to_owned() } else { format!("{}{scale}", error.trim()) };
        let [number, error] = [number, &error].map(|part| Number.read(&part.into()).map_err(unclear));
        Ok(Known::new(number?, error?))
    }

    fn write(&self, &Known { value, error, .. }: &Known) -> Value {
        // A whole error keeps its point, or it would count on the last digits.
        let point = if error.fract() == 0.0 { ".0" } else { "" };
        if error == 0.0 { value.into() } else { format!("{value}({error}{point})").into() }
    }
}

/// A correction exponent ω, likewise.
impl Grammar<KnownGap> for Uncertain {
    fn read(&self, value: &Value) -> Result<KnownGap, String> {
        match Grammar::<Known>::read(self, value) {
            Ok(omega) if omega.value > 0.0 => Ok(KnownGap::new(omega.value, omega.error)),
            _ => Err(format!(
                "`{}` is no correction exponent; give a positive number such as 0.5, or 0.832(6) with its error",
                plain(value)
            )),
        }
    }

    fn write(&self, omega: &KnownGap) -> Value {
        self.write(&Known::new(omega.value, omega.error))
    }
}

/// The lower and the upper end.
pub(super) struct Ends;

impl Outline for Ends {}

impl Grammar<[f64; 2]> for Ends {
    fn read(&self, value: &Value) -> Result<[f64; 2], String> {
        match List(Number).read(value)?[..] {
            [low, high] if low < high => Ok([low, high]),
            _ => Err(format!(
                "`{}` is no range; give its lower end and then its upper, as in 2.2,2.4",
                plain(value)
            )),
        }
    }

    fn write(&self, ends: &[f64; 2]) -> Value {
        ends.to_vec().into()
    }
}

/// The power of a logarithm, or `free`.
pub(super) struct Logarithm;

impl Outline for Logarithm {}

impl Grammar<LogPrefactor> for Logarithm {
    fn read(&self, value: &Value) -> Result<LogPrefactor, String> {
        if plain(value).trim().eq_ignore_ascii_case("free") {
            return Ok(LogPrefactor::Free);
        }
        Number
            .read(value)
            .map(LogPrefactor::Power)
            .map_err(|cause| format!("{cause}; give a power such as 0.25, or free"))
    }

    fn write(&self, log: &LogPrefactor) -> Value {
        match *log {
            LogPrefactor::Power(power) => power.into(),
            LogPrefactor::Free => "free".into(),
            _ => Value::Null,
        }
    }
}

/// A value as the text of a flag.
fn plain(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), String::from)
}
