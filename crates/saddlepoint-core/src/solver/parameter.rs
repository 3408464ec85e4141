//! What a front end must know of a setting to offer it: its name, its help, and the values that it takes.

use std::fmt::{self, Display};

use serde::de::DeserializeOwned;
use serde_json::Value;

use super::method::Method;
use crate::words::{word_of, words_of};

/// A setting of a solve, or a parameter of reading.
#[derive(Debug)]
#[non_exhaustive]
pub struct Parameter {
    /// Its name in JSON and in a query.
    pub name: &'static str,
    /// What it does, in whole sentences.
    pub help: &'static str,
    /// The values that it takes.
    pub domain: Domain,
    /// A few words to stand beside its field in a form.
    pub label: &'static str,
    /// The methods that use it. Empty if all do.
    pub methods: &'static [Method],
    /// What holds when it is left out, if that is no single value.
    pub(crate) unset: &'static str,
    pub(crate) default: fn() -> Value,
}

/// The values that a parameter takes. It displays as what a message says was expected.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Domain {
    /// True or false.
    Boolean,
    /// A whole number.
    Integer {
        /// The smallest.
        least: u64,
    },
    /// A finite number.
    Number(Range),
    /// A finite number, or one of these words.
    NumberOrWord(Range, &'static [&'static str]),
    /// One of some words.
    Word {
        /// The name of their type in a schema.
        type_name: &'static str,
        /// The words.
        words: fn() -> &'static [&'static str],
    },
    /// Any text.
    Text {
        /// The most characters.
        longest: usize,
    },
    /// A JSON object, which grows with the game and so has no place in a query.
    Object {
        /// The name of its type in a schema.
        type_name: &'static str,
    },
}

/// An interval of numbers.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Range {
    /// Its lower end.
    pub least: f64,
    /// Whether that end belongs to it.
    pub has_least: bool,
    /// Its upper end, which belongs to it.
    pub most: Option<f64>,
}

impl Parameter {
    pub(crate) const fn new(name: &'static str, help: &'static str, domain: Domain) -> Self {
        Self { name, help, domain, label: name, methods: &[], unset: "", default: || Value::Null }
    }

    /// Whether it fits in a query.
    pub fn is_scalar(&self) -> bool {
        !matches!(self.domain, Domain::Object { .. })
    }

    /// Whether a method reads it.
    pub fn is_used_by(&self, method: Method) -> bool {
        self.methods.is_empty() || self.methods.contains(&method)
    }

    /// Its default as a value. Null if it has none, or if that depends on the game or the method.
    pub fn default_value(&self) -> Value {
        (self.default)()
    }

    /// Its default in words. Empty if it has none.
    pub fn default_text(&self) -> String {
        match self.default_value() {
            Value::Null => self.unset.to_owned(),
            Value::String(word) => word,
            value => value.as_f64().map_or_else(|| value.to_string(), |number| number.to_string()),
        }
    }

    /// Why it may not be given with this method, if it may not.
    pub fn refusal_for(&self, method: Method) -> Option<String> {
        (!self.is_used_by(method)).then(|| {
            let unless = if self.name == "seed" { ", unless initial is \"random\"" } else { "" };
            let method = word_of(method);
            format!("the method {method} does not use {}{unless}: leave it out, or change the method", self.name)
        })
    }
}

impl Domain {
    pub(crate) const fn words<T: DeserializeOwned>(type_name: &'static str) -> Self {
        Self::Word { type_name, words: words_of::<T> }
    }

    pub(crate) fn contains(&self, value: &Value) -> bool {
        let is_in = |range: &Range| value.as_f64().is_some_and(|number| range.contains(number));
        let is_among = |words: &[&str]| value.as_str().is_some_and(|word| words.contains(&word));
        match self {
            Self::Boolean => value.is_boolean(),
            Self::Integer { least } => value.as_u64().is_some_and(|integer| integer >= *least),
            Self::Number(range) => is_in(range),
            Self::NumberOrWord(range, words) => is_in(range) || is_among(words),
            Self::Word { words, .. } => is_among(words()),
            Self::Text { longest } => value.as_str().is_some_and(|text| text.chars().count() <= *longest),
            Self::Object { .. } => value.is_object(),
        }
    }
}

impl Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Boolean => f.write_str("true or false"),
            Self::Integer { least } => write!(f, "a whole number from {least}"),
            Self::Number(range) => range.fmt(f),
            Self::NumberOrWord(range, words) => write!(f, "\"{}\" or {range}", words.join("\", \"")),
            Self::Word { words, .. } => write!(f, "one of {}", words().join(", ")),
            Self::Text { longest } => write!(f, "text of at most {longest} characters"),
            Self::Object { .. } => f.write_str("a JSON object"),
        }
    }
}

impl Range {
    pub(crate) const fn from(least: f64) -> Self {
        Self { least, has_least: true, most: None }
    }

    pub(crate) const fn above(least: f64) -> Self {
        Self { least, has_least: false, most: None }
    }

    pub(crate) const fn up_to(self, most: f64) -> Self {
        Self { most: Some(most), ..self }
    }

    fn contains(&self, number: f64) -> bool {
        let clears_least = number > self.least || (self.has_least && number == self.least);
        clears_least && self.most.is_none_or(|most| number <= most)
    }
}

impl Display for Range {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lower, upper) = if self.has_least { ("from", "to") } else { ("above", "and at most") };
        match self.least {
            least if least > 0.0 && least < 1e-3 => write!(f, "a number {lower} {least:e}")?,
            least => write!(f, "a number {lower} {least}")?,
        }
        match self.most {
            Some(most) if most >= 1e6 => write!(f, " {upper} {most:e}"),
            Some(most) => write!(f, " {upper} {most}"),
            None => Ok(()),
        }
    }
}
