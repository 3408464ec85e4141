//! Plain enums as the words that JSON, queries and flags spell them with.

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde::de::value::StrDeserializer;

use crate::game::quoted;

/// The variant that `text` names.
///
/// # Errors
///
/// A message that lists the variants.
pub fn parse_word<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    let refusal = |NoSuchWord(known)| format!("expected one of {}, not {}", known.join(", "), quoted(text));
    T::deserialize(StrDeserializer::new(text)).map_err(refusal)
}

/// The name of a variant.
pub fn word_of(variant: impl Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|word| word.as_str().map(String::from)).unwrap_or_default()
}

/// The names of all the variants.
pub fn words_of<T: DeserializeOwned>() -> &'static [&'static str] {
    T::deserialize(StrDeserializer::new("")).map_or_else(|NoSuchWord(known)| known, |_| &[])
}

/// Keeps the list of variants that serde gives with its refusal.
#[derive(Debug, thiserror::Error)]
#[error("no such word")]
struct NoSuchWord(&'static [&'static str]);

impl serde::de::Error for NoSuchWord {
    fn custom<T: std::fmt::Display>(_: T) -> Self {
        Self(&[])
    }

    fn unknown_variant(_: &str, known: &'static [&'static str]) -> Self {
        Self(known)
    }
}
