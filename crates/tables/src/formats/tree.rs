//! JSON values in memory that follows the numbers they hold: eight bytes for each in a list.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde_json::{Number, Value};

#[derive(Clone, Debug)]
pub(crate) enum Json {
    Null,
    Bool(bool),
    Number(Number),
    Text(String),
    /// A list of nothing but numbers, with NaN for null.
    Numbers(Vec<f64>),
    List(Vec<Json>),
    Object(Vec<(String, Json)>),
}

impl Json {
    pub fn from_number(value: f64) -> Self {
        let is_whole = value.fract() == 0.0 && (1.0..1e15).contains(&value.abs());
        let number = if is_whole { Some((value as i64).into()) } else { Number::from_f64(value) };
        number.map_or(Self::Null, Self::Number)
    }

    pub fn as_number(&self) -> Option<f64> {
        if let Self::Number(number) = self { number.as_f64() } else { None }
    }

    pub fn entries(&self) -> &[(String, Self)] {
        if let Self::Object(entries) = self { entries } else { &[] }
    }

    /// The key as it is written and its value, unless that is null. Letter case does not count.
    pub fn entry(&self, key: &str) -> Option<&(String, Self)> {
        self.entries()
            .iter()
            .rfind(|(own, value)| own.eq_ignore_ascii_case(key) && !matches!(value, Self::Null))
    }

    /// The length, if this is a list.
    pub fn length(&self) -> Option<usize> {
        match self {
            Self::Numbers(numbers) => Some(numbers.len()),
            Self::List(items) => Some(items.len()),
            _ => None,
        }
    }

    /// The items of a list that holds more than numbers.
    pub fn nested(&self) -> &[Self] {
        if let Self::List(items) = self { items } else { &[] }
    }

    pub fn is_list_of_lists(&self) -> bool {
        self.nested().first().is_some_and(|first| first.length().is_some())
    }

    pub fn is_list_of_objects(&self) -> bool {
        matches!(self.nested(), [Self::Object(_), ..])
    }

    pub fn item(&self, index: usize) -> Self {
        match self {
            Self::Numbers(numbers) => {
                numbers.get(index).map_or(Self::Null, |&number| Self::from_number(number))
            }
            _ => self.nested().get(index).cloned().unwrap_or(Self::Null),
        }
    }

    /// The same for serde_json, which takes far more memory. Lists and objects are cut short once `room` is used up.
    pub fn to_value(&self, room: &Cell<usize>) -> Value {
        room.update(|room| room.saturating_sub(1));
        let has_room = || room.get() > 0;
        match self {
            Self::Null => Value::Null,
            Self::Bool(truth) => (*truth).into(),
            Self::Number(number) => number.clone().into(),
            Self::Text(text) => text.as_str().into(),
            Self::Numbers(numbers) => numbers
                .iter()
                .take_while(|_| has_room())
                .map(|&number| Self::from_number(number).to_value(room))
                .collect(),
            Self::List(items) => {
                items.iter().take_while(|_| has_room()).map(|item| item.to_value(room)).collect()
            }
            Self::Object(entries) => entries
                .iter()
                .take_while(|_| has_room())
                .map(|(key, value)| (key.clone(), value.to_value(room)))
                .collect(),
        }
    }
}

/// Builds a [`Json`], and counts its memory against the bytes that are left.
#[derive(Clone, Copy)]
pub(super) struct Builder<'a>(pub &'a Cell<Option<usize>>);

/// What the allocator keeps for each list or string, and the most that it rounds up by.
const BLOCK_BYTES: usize = 32;

impl Builder<'_> {
    fn spend<E: de::Error>(self, bytes: usize) -> Result<(), E> {
        self.0.update(|left| left?.checked_sub(bytes));
        self.0.get().map(drop).ok_or_else(|| E::custom("out of room"))
    }
}

impl<'de> DeserializeSeed<'de> for Builder<'_> {
    type Value = Json;

    fn deserialize<D: de::Deserializer<'de>>(self, source: D) -> Result<Json, D::Error> {
        source.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Builder<'_> {
    type Value = Json;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("any JSON value")
    }

    fn visit_unit<E>(self) -> Result<Json, E> {
        Ok(Json::Null)
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Json, E> {
        Ok(Json::Bool(truth))
    }

    fn visit_i64<E>(self, number: i64) -> Result<Json, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_u64<E>(self, number: u64) -> Result<Json, E> {
        Ok(Json::Number(number.into()))
    }

    fn visit_f64<E>(self, number: f64) -> Result<Json, E> {
        Ok(Number::from_f64(number).map_or(Json::Null, Json::Number))
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Json, E> {
        self.spend(BLOCK_BYTES + text.len()).map(|()| Json::Text(text.into()))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut source: A) -> Result<Json, A::Error> {
        self.spend(BLOCK_BYTES)?;
        let mut numbers = Vec::new();
        let first_other = loop {
            match source.next_element_seed(self)? {
                Some(item @ (Json::Null | Json::Number(_))) => {
                    self.spend(size_of::<f64>())?;
                    numbers.push(item.as_number().unwrap_or(f64::NAN));
                }
                Some(other) => break other,
                // A copy, as a list that shrinks in place leaves a gap that no longer list can use.
                None if numbers.len() < 1 << 16 => return Ok(Json::Numbers(numbers.as_slice().into())),
                None => {
                    numbers.shrink_to_fit();
                    return Ok(Json::Numbers(numbers));
                }
            }
        };
        // A list that grows takes up to twice the room that it fills.
        self.spend(2 * (numbers.len() + 1) * size_of::<Json>())?;
        let mut items: Vec<Json> = numbers.into_iter().map(Json::from_number).chain([first_other]).collect();
        while let Some(item) = source.next_element_seed(self)? {
            self.spend(2 * size_of::<Json>())?;
            items.push(item);
        }
        items.shrink_to_fit();
        Ok(Json::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut source: A) -> Result<Json, A::Error> {
        const ENTRY_BYTES: usize = size_of::<(String, Json)>();
        self.spend(BLOCK_BYTES + 2 * ENTRY_BYTES)?;
        let mut entries = Vec::new();
        while let Some(key) = source.next_key::<String>()? {
            self.spend(BLOCK_BYTES + key.len() + 2 * ENTRY_BYTES)?;
            entries.push((key, source.next_value_seed(self)?));
        }
        Ok(Json::Object(entries))
    }
}
