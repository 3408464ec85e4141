//! A JSON value that knows its path. A reader gives `None` only after it has recorded a fault.

use std::borrow::Cow;
use std::fmt::{self, Display};

use serde::de::DeserializeOwned;
use serde_json::value::RawValue;

use super::document::INFINITY_AS_NUMBER;
use super::scan::walk;
use crate::formats::{WHOLE, label, number};
use crate::game::{Faults, Lookup, quoted, suggest};
use crate::words::parse_word;

/// Whole numbers up to this size are exact as doubles.
const LARGEST_EXACT: f64 = (1u64 << 53) as f64;
const LONGEST_SHOWN: usize = 40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Null,
    Bool,
    Number,
    Text,
    Array,
    Object,
}

/// A valid JSON value. It displays as its path.
#[derive(Clone, Copy)]
pub struct Node<'a> {
    raw: &'a str,
    path: Path<'a>,
}

#[derive(Clone, Copy)]
enum Path<'a> {
    Root(&'a str),
    Item(&'a Path<'a>, usize),
    Field(&'a Path<'a>, &'a str),
}

impl<'a> Node<'a> {
    /// `raw` must be one valid JSON value, without space around it.
    pub(in crate::formats) fn root(raw: &'a str, path: &'a str) -> Self {
        Self { raw, path: Path::Root(path) }
    }

    pub(in crate::formats) fn raw(&self) -> &'a str {
        self.raw
    }

    pub(crate) fn kind(&self) -> Kind {
        match self.raw.as_bytes()[0] {
            b'n' => Kind::Null,
            b't' | b'f' => Kind::Bool,
            b'"' => Kind::Text,
            b'[' => Kind::Array,
            b'{' => Kind::Object,
            _ => Kind::Number,
        }
    }

    /// How many arrays open before the first thing that is not one.
    pub(in crate::formats) fn rank(&self) -> usize {
        self.raw.bytes().filter(|byte| !byte.is_ascii_whitespace()).take_while(|&byte| byte == b'[').count()
    }

    /// What follows the arrays that open first.
    pub(in crate::formats) fn first_leaf(&self) -> &'a str {
        self.raw.trim_start_matches(|letter: char| letter == '[' || letter.is_ascii_whitespace())
    }

    /// An object's first key and value, or an array's first item. It takes no scan, so the value runs on to the end
    /// of the text: only its kind, its rank and its own first child may be asked for.
    pub(in crate::formats) fn first_child(&self) -> Option<(Cow<'a, str>, Node<'a>)> {
        let mut rest = self.raw.strip_prefix(['[', '{'])?.trim_ascii_start();
        let mut key = Cow::Borrowed("");
        if self.kind() == Kind::Object {
            let raw_key = serde_json::Deserializer::from_str(rest).into_iter::<&RawValue>().next()?.ok()?.get();
            key = unquote(raw_key)?;
            rest = rest[raw_key.len()..].trim_ascii_start().strip_prefix(':')?.trim_ascii_start();
        }
        (!rest.starts_with(']')).then_some((key, Node { raw: rest, path: self.path }))
    }

    /// Records that this is not what it should be.
    pub fn expected(&self, wanted: &str, faults: &mut Faults) {
        faults.add_with(|| {
            let found = match self.kind() {
                Kind::Array => "an array".to_owned(),
                Kind::Object => "an object".to_owned(),
                Kind::Text => format!("the text {}", quoted(&unquote(self.raw).unwrap_or_default())),
                _ if self.raw.len() > LONGEST_SHOWN => format!("{}...", &self.raw[..LONGEST_SHOWN]),
                _ => self.raw.replace(INFINITY_AS_NUMBER, "Infinity"),
            };
            (self.to_string(), format!("expected {wanted}, not {found}"))
        });
    }

    /// Gives `value`, or records that this is not the `wanted` thing.
    pub fn or_expected<T>(&self, value: Option<T>, wanted: &str, faults: &mut Faults) -> Option<T> {
        if value.is_none() {
            self.expected(wanted, faults);
        }
        value
    }

    pub(in crate::formats) fn as_number(&self) -> Option<f64> {
        number::short_decimal(self.raw).or_else(|| self.raw.parse().ok().filter(|number: &f64| number.is_finite()))
    }

    /// A whole number from 0, however it is written: `1000`, `1000.0` or `1e3`.
    pub(in crate::formats) fn as_integer(&self) -> Option<u64> {
        let is_whole = |number: &f64| number.fract() == 0.0 && (0.0..=LARGEST_EXACT).contains(number);
        self.raw.parse().ok().or_else(|| self.as_number().filter(is_whole).map(|number| number as u64))
    }

    /// The text, if this is text.
    pub fn as_text(&self) -> Option<Cow<'a, str>> {
        (self.kind() == Kind::Text).then(|| unquote(self.raw)).flatten()
    }

    /// A finite number.
    pub fn number(&self, faults: &mut Faults) -> Option<f64> {
        self.or_expected(self.as_number(), "a finite number", faults)
    }

    /// A number, or an infinity as text or as Python writes it.
    pub(in crate::formats) fn as_payoff(&self) -> Option<f64> {
        self.as_number().or_else(|| match self.as_text() {
            Some(text) => number::infinity(&text),
            None => self.raw.parse().ok().filter(|_| self.raw.trim_start_matches('-') == INFINITY_AS_NUMBER),
        })
    }

    pub(in crate::formats) fn payoff(&self, faults: &mut Faults) -> Option<f64> {
        self.or_expected(self.as_payoff(), "a finite number", faults)
    }

    /// A text, or an array as the tuple that it stands for.
    pub(in crate::formats) fn name(&self, faults: &mut Faults) -> Option<Cow<'a, str>> {
        label::tuple(self.raw).map(Cow::Owned).or_else(|| self.text(faults))
    }

    /// A whole number from 0.
    pub fn integer(&self, faults: &mut Faults) -> Option<u64> {
        self.or_expected(self.as_integer(), "a whole number from 0", faults)
    }

    /// True or false.
    pub fn boolean(&self, faults: &mut Faults) -> Option<bool> {
        self.or_expected(self.raw.parse().ok(), "true or false", faults)
    }

    /// Text in quotes.
    pub fn text(&self, faults: &mut Faults) -> Option<Cow<'a, str>> {
        match self.as_text() {
            None if self.kind() == Kind::Text => faults.add(self, "the text has half of a surrogate pair"),
            None => self.expected("text in quotes", faults),
            text => return text,
        }
        None
    }

    /// The variant of a plain enum that this text names.
    pub fn word<T: DeserializeOwned>(&self, faults: &mut Faults) -> Option<T> {
        parse_word(&self.text(faults)?).map_err(|message| faults.add(self, message)).ok()
    }

    /// The state or action that this names, or whose index it is.
    pub(crate) fn find(&self, lookup: &Lookup, noun: &str, faults: &mut Faults) -> Option<usize> {
        if let Some(name) = self.as_text() {
            return self.find_name(&name, lookup, noun, faults);
        }
        if let Some(index) = label::tuple(self.raw).and_then(|tuple| lookup.find(&tuple)) {
            return Some(index);
        }
        let index = self.as_integer().filter(|&index| index < lookup.len() as u64);
        if index.is_none() {
            let last = lookup.len().saturating_sub(1);
            self.expected(&format!("the {noun}'s name, or its index from 0 to {last}"), faults);
        }
        index.map(|index| index as usize)
    }

    /// The state or action called `name`, which is this value or its key.
    pub(crate) fn find_name(&self, name: &str, lookup: &Lookup, noun: &str, faults: &mut Faults) -> Option<usize> {
        let index = lookup.find(name).or_else(|| lookup.find(&label::tuple(name)?));
        if index.is_none() {
            faults.add_with(|| (self.to_string(), lookup.unknown(noun, name)));
        }
        index
    }

    /// Visits an array's items and counts them. Visits no more once a limit has been passed.
    pub fn items(&self, faults: &mut Faults, mut visit: impl FnMut(usize, Node, &mut Faults)) -> Option<usize> {
        self.or_expected((self.kind() == Kind::Array).then_some(()), "an array", faults)?;
        let mut count = 0;
        walk(self.raw, |_, raw| {
            if !faults.is_over_limit() {
                visit(count, Node { raw, path: Path::Item(&self.path, count) }, faults);
            }
            count += 1;
        });
        Some(count)
    }

    /// Visits an object's entries and counts them. The caller looks for repeated keys.
    pub(crate) fn entries(&self, faults: &mut Faults, mut visit: impl FnMut(&str, Node, &mut Faults)) -> Option<usize> {
        self.raw_entries(faults, |key, raw, faults| {
            visit(key, Node { raw, path: Path::Field(&self.path, key) }, faults)
        })
    }

    /// Visits an array's items or an object's entries as nodes that may be kept. They have their parent's path.
    pub(in crate::formats) fn children(&self, mut visit: impl FnMut(Cow<'a, str>, Node<'a>)) {
        if matches!(self.kind(), Kind::Array | Kind::Object) {
            walk(self.raw, |key, raw| {
                let key = if key.is_empty() { None } else { unquote(key) };
                visit(key.unwrap_or_default(), Node { raw, path: self.path });
            });
        }
    }

    fn raw_entries(&self, faults: &mut Faults, mut visit: impl FnMut(&str, &'a str, &mut Faults)) -> Option<usize> {
        self.or_expected((self.kind() == Kind::Object).then_some(()), "an object", faults)?;
        let mut count = 0;
        walk(self.raw, |key, raw| {
            match unquote(key) {
                _ if faults.is_over_limit() => {}
                Some(key) => visit(&key, raw, faults),
                None => faults.add(self, "a key has half of a surrogate pair"),
            }
            count += 1;
        });
        Some(count)
    }

    /// An object whose keys are among `known`, each at most once.
    pub fn fields<'b>(&'b self, known: &'b [&'b str], faults: &mut Faults) -> Option<Fields<'b>> {
        self.fields_or(known, |_| None, faults)
    }

    /// The same, where `alias` tells the known field that another key stands for.
    pub(in crate::formats) fn fields_or<'b>(
        &'b self,
        known: &'b [&'b str],
        alias: impl Fn(&str) -> Option<&'static str>,
        faults: &mut Faults,
    ) -> Option<Fields<'b>> {
        let mut values = vec![None; known.len()];
        let mut aliases = Vec::new();
        self.raw_entries(faults, |key, raw, faults| {
            let at = Path::Field(&self.path, key);
            let position = |key: &str| known.iter().position(|&name| name == key);
            match position(key).or_else(|| position(alias(key)?)) {
                Some(index) if values[index].is_none() => {
                    values[index] = Some(raw);
                    aliases.extend((known[index] != key).then(|| (index, key.to_owned())));
                }
                Some(_) => faults.add(at, "this field is given twice"),
                None => faults.add_with(|| (at.to_string(), format!("unknown field{}", suggest(key, known)))),
            }
        })?;
        Some(Fields { path: &self.path, known, values, aliases })
    }
}

/// The fields of an object.
pub struct Fields<'a> {
    path: &'a Path<'a>,
    known: &'a [&'a str],
    values: Vec<Option<&'a str>>,
    /// The fields that were given under other keys.
    aliases: Vec<(usize, String)>,
}

impl<'a> Fields<'a> {
    /// The key that a field was given under.
    pub(in crate::formats) fn key<'b>(&'b self, name: &'b str) -> &'b str {
        self.aliases.iter().find(|(index, _)| self.known[*index] == name).map_or(name, |(_, key)| key)
    }

    /// As [`get`](Self::get), with that key in its path.
    pub(in crate::formats) fn get_as_keyed<'b>(&'b self, name: &'b str) -> Option<Node<'b>> {
        self.get(name).map(|node| Node { raw: node.raw, path: Path::Field(self.path, self.key(name)) })
    }

    /// A field, unless it is left out or null.
    pub fn get(&self, name: &str) -> Option<Node<'a>> {
        let index = self.known.iter().position(|&known| known == name)?;
        let raw = self.values[index].filter(|&raw| raw != "null")?;
        Some(Node { raw, path: Path::Field(self.path, self.known[index]) })
    }

    /// A field, or a fault if it is left out or null.
    pub fn require(&self, name: &str, faults: &mut Faults) -> Option<Node<'a>> {
        let node = self.get(name);
        if node.is_none() {
            faults.add(Path::Field(self.path, name), "this field is required");
        }
        node
    }
}

impl Display for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.path {
            Path::Root("") => f.write_str(WHOLE),
            path => path.fmt(f),
        }
    }
}

impl Display for Path<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |key: &str| {
            key.len() <= LONGEST_SHOWN
                && key.starts_with(char::is_alphabetic)
                && key.chars().all(|character| character.is_alphanumeric() || character == '_')
        };
        match *self {
            Self::Root(path) => f.write_str(path),
            Self::Item(parent, index) => write!(f, "{parent}[{index}]"),
            Self::Field(parent, key) if !is_plain(key) => write!(f, "{parent}[{}]", quoted(key)),
            Self::Field(Self::Root(""), key) => f.write_str(key),
            Self::Field(parent, key) => write!(f, "{parent}.{key}"),
        }
    }
}

#[inline]
fn unquote(raw: &str) -> Option<Cow<'_, str>> {
    match raw.bytes().any(|byte| byte == b'\\') {
        true => serde_json::from_str(raw).ok().map(Cow::Owned),
        false => Some(Cow::Borrowed(&raw[1..raw.len() - 1])),
    }
}
