//! Bytes to games, policies and settings, and back.
//!
//! Every reader fills a [`Draft`](crate::game::Draft), so that games are validated in one place. A reader reports
//! all the faults that it can find, and checks a claimed size against the limits before it spends memory on it.

mod archive;
mod caption;
mod checker;
mod claim;
mod constant_sum;
mod dense;
mod foreign;
mod format;
pub(crate) mod json;
mod label;
mod learner;
mod matrix;
mod matrix_market;
mod named;
mod nfg;
mod npz;
mod number;
mod overrides;
mod pasted;
mod policy;
mod policy_file;
mod settings;
mod source;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod tournament;
mod variant;
mod views;
mod write;

pub use claim::claimed_size;
pub use format::Format;
pub use learner::{Actions, read_observations};
pub use named::{Named, NamedSensitivity, NamedSimulation, NamedState};
pub use npz::{NamedArray, read_arrays, read_solution};
pub use overrides::{Aggregate, ColumnRole, Orient, Overrides, READING, TableLayout};
pub use policy::{JobPolicies, PolicyReader, read_opponent, read_policy};
pub use policy_file::{Policies, read_policies};
pub use settings::{ParsedSettings, read_setting};
pub use source::Source;
pub use table::preview_table;
pub use variant::read_variant;
pub use views::{ByAction, ByState, Side, SolutionView};
pub use write::{Export, MetricsTable, least_written_size, write_game, write_metrics_csv, write_solution};

use std::path::Path;

use self::format::Reader;
use crate::game::{Faults, Game, Limits};

/// The place of a fault that concerns the input as a whole.
pub const WHOLE: &str = "body";

/// Reads a game in any [`Format`], gzipped or not. The bytes tell which.
///
/// The default [`Limits`] apply: 2 GiB, 4 million states, 32 million cells and 128 million transition entries.
///
/// # Errors
///
/// All that is wrong with the game, each fault with its place.
///
/// ```
/// use saddlepoint_core::{ErrorKind, Overrides, read_game};
///
/// let faults = read_game("1,2\n3,oops\n", &Overrides::default()).unwrap_err();
/// assert_eq!(faults.kind(), ErrorKind::Invalid);
/// assert_eq!(faults.listed()[0].at, "line 2, column 2");
/// ```
pub fn read_game(bytes: impl Into<Vec<u8>>, overrides: &Overrides) -> Result<Game, Faults> {
    read_source(bytes.into().into(), overrides, &Limits::default())
}

/// As [`read_game`], from memory or from disk, within other limits.
///
/// # Errors
///
/// All that is wrong with the game, or the limit that it passes.
pub fn read_source(source: Source, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let mut source = source.unpacked(limits)?;
    foreign::refuse(&mut source)?;
    let named = overrides.format.map(Format::reader);
    let known = match named {
        None => format::recognize_binary(&mut source)?,
        named => named,
    };
    if let Some(Reader::Binary { read, .. }) = known {
        return read(source, overrides, limits);
    }
    let text = text::decode(source.into_bytes()?)?;
    let read = match known {
        Some(Reader::Text { read, .. }) => read,
        _ if overrides.property.is_some() && checker::could_be_untitled(&text.content) => checker::read_text,
        _ => format::recognize_text(&text.content)?,
    };
    read(text, overrides, limits)
}

/// Reads a game that comes as one file, or a model checker's export that comes as several. Each has its file's name.
///
/// # Errors
///
/// As for [`read_source`].
pub fn read_sources(mut files: Vec<(String, Source)>, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let is_transitions = |name: &str| name.trim_end_matches(".gz").ends_with(".tra");
    match &files[..] {
        [(name, _)] if !is_transitions(name) => read_source(files.remove(0).1, overrides, limits),
        _ if files.iter().any(|(name, _)| checker::is_part(name)) => checker::read_files(files, overrides, limits),
        _ => Err(Faults::one(WHOLE, "there is more than one file; send one game at a time")),
    }
}

/// Reads the game in a file. A `.tra` file's companions are found beside it.
///
/// # Errors
///
/// As for [`read_source`], or a file cannot be opened.
pub fn read_file(path: &Path, overrides: &Overrides, limits: &Limits) -> Result<Game, Faults> {
    let unreadable = |at: &str, error| Faults::disk(at, "cannot read it", &error);
    let first = Source::open(path).map_err(|error| unreadable(WHOLE, error))?;
    let Some(companions) = checker::companions(path) else { return read_source(first, overrides, limits) };
    let name = |path: &Path| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let mut files = vec![(name(path), first)];
    for path in companions.map_err(|error| Faults::disk(WHOLE, "cannot list its folder", &error))? {
        files.push((name(&path), Source::open(&path).map_err(|error| unreadable(&name(&path), error))?));
    }
    checker::read_files(files, overrides, limits)
}

/// The text in a file of any common encoding.
///
/// # Errors
///
/// The file is empty, or is not text.
pub fn decode_text(bytes: Vec<u8>) -> Result<String, Faults> {
    text::decode(bytes).map(|text| text.content)
}
