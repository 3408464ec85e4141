//! Bytes to games, policies and settings, and back.
//!
//! Every reader fills a [`Draft`](crate::game::Draft), so that games are validated in one place. A reader reports
//! all the faults that it can find, and checks a claimed size against the limits before it spends memory on it.

mod archive;
mod caption;
mod claim;
mod constant_sum;
mod dense;
mod foreign;
pub(crate) mod json;
mod label;
mod matrix;
mod matrix_market;
mod nfg;
mod npz;
mod number;
mod overrides;
mod pasted;
mod policy;
mod settings;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tournament;
mod views;
mod write;

use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde::de::value::StrDeserializer;

pub(crate) use claim::claimed_size;
pub use overrides::Overrides;
pub(crate) use overrides::{Aggregate, Orient, READING_PARAMETERS, TableLayout};
pub(crate) use policy::{read_opponent, read_policy};
pub(crate) use settings::{
    Ceilings, Choices, NumberOrWord, SCALAR_SETTINGS, SettingsEcho, read_exploration, read_step_size,
};
pub(crate) use source::Source;
pub(crate) use views::{ByAction, ByState, ResultView, Side};
pub(crate) use write::{Export, write_game, write_metrics_csv, write_result};

use crate::game::{Faults, Game, Limits, quoted};

/// The place of a fault that concerns the input as a whole.
pub(crate) const WHOLE: &str = "body";

/// A format that games are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize, utoipa::ToSchema)]
#[serde(rename_all = "snake_case")]
#[schema(as = GameFormat)]
pub(crate) enum Format {
    /// JSON, in the full form or a short one.
    Json,
    /// NumPy arrays, sparse or dense.
    Npz,
    /// A table as text, with any of the usual separators.
    Csv,
    /// A table as text, separated by tabs.
    Tsv,
    /// A table in an Excel workbook.
    Xlsx,
    /// Gambit's strategic form.
    Nfg,
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_word(&text.to_lowercase())
    }
}

/// Reads a game, which may be gzipped. Without a `format`, its first bytes tell.
pub(crate) fn read_game(
    source: Source,
    format: Option<Format>,
    overrides: &Overrides,
    limits: &Limits,
) -> Result<Game, Faults> {
    let mut source = source.unpacked(limits)?;
    foreign::refuse(&mut source)?;
    let format = match format {
        None => archive::recognize(&mut source)?,
        given => given,
    };
    let text = match format {
        Some(Format::Npz) => return npz::read(source, overrides, limits),
        Some(Format::Xlsx) => return table::read_workbook(source, overrides, limits),
        _ => text::decode(source.into_bytes()?)?,
    };
    if format.is_none() {
        let start = text.content.trim_start();
        if start
            .get(..matrix_market::BANNER.len())
            .is_some_and(|start| start.eq_ignore_ascii_case(matrix_market::BANNER))
        {
            return matrix_market::read(text, overrides, limits);
        }
        if pasted::recognizes(&text.content) && !json::is_valid(&text.content) {
            return pasted::read(text, overrides, limits);
        }
    }
    match format.map_or_else(|| recognize_text(&text.content), Ok)? {
        Format::Json => json::read_game(text, overrides, limits),
        Format::Nfg => nfg::read(text, overrides, limits),
        format => table::read_text(text, format, overrides, limits),
    }
}

fn recognize_text(text: &str) -> Result<Format, Faults> {
    let is_remark = |line: &&str| line.is_empty() || line.starts_with("//") || line.starts_with("# ");
    let start = text.split(['\n', '\r']).map(str::trim_start).find(|line| !is_remark(line)).unwrap_or_default();
    // A table's title may start with a word in brackets, and R prints a column's number as `[,1]`.
    let is_array =
        start.strip_prefix('[').is_some_and(|rest| !rest.starts_with(|next: char| next.is_alphabetic() || next == ','));
    match start.split_whitespace().take(2).collect::<Vec<_>>()[..] {
        _ if start.starts_with('{') || start.starts_with("/*") || is_array => Ok(Format::Json),
        ["NFG" | "nfg", version] if version.parse::<u8>().is_ok() => Ok(Format::Nfg),
        _ if start.contains("\\begin{") => {
            Err(Faults::one(WHOLE, "this is LaTeX: send the rows alone, one to a line, with commas for each &"))
        }
        ["EFG", "2"] => Err(Faults::one(WHOLE, "this is a game tree (.efg): export its strategic form as .nfg")),
        _ if text.trim().parse::<f64>().is_ok() => Err(Faults::one(WHOLE, "one number is not a game: send a matrix")),
        _ => Ok(Format::Csv),
    }
}

/// The text in a file of any common encoding.
pub(crate) fn decode_text(bytes: Vec<u8>) -> Result<String, Faults> {
    text::decode(bytes).map(|text| text.content)
}

/// The variant of a plain enum that `text` names.
pub(crate) fn parse_word<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    T::deserialize(StrDeserializer::<NoSuchWord>::new(text)).map_err(|NoSuchWord(message)| message)
}

#[derive(Debug, thiserror::Error)]
#[error("{0}")]
struct NoSuchWord(String);

impl serde::de::Error for NoSuchWord {
    fn custom<T: std::fmt::Display>(message: T) -> Self {
        Self(message.to_string())
    }

    fn unknown_variant(given: &str, known: &'static [&'static str]) -> Self {
        Self(format!("expected one of {}, not {}", known.join(", "), quoted(given)))
    }
}

/// The name of a plain enum's variant, as JSON spells it.
pub(crate) fn word_of(variant: impl serde::Serialize) -> String {
    serde_json::to_value(variant).ok().and_then(|word| word.as_str().map(String::from)).unwrap_or_default()
}
