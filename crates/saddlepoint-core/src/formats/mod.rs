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
mod format;
pub(crate) mod json;
mod label;
mod learner;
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

pub use claim::claimed_size;
pub use format::Format;
pub use learner::{Actions, read_observations};
pub use overrides::{Aggregate, ColumnRole, Orient, Overrides, READING, TableLayout};
pub use policy::{read_opponent, read_policy};
pub use settings::{ParsedSettings, read_setting};
pub use source::Source;
pub use views::{ByAction, ByState, Side, SolutionView};
pub use write::{Export, write_game, write_metrics_csv, write_solution};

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
        _ => format::recognize_text(&text.content)?,
    };
    read(text, overrides, limits)
}

/// The text in a file of any common encoding.
///
/// # Errors
///
/// The file is empty, or is not text.
pub fn decode_text(bytes: Vec<u8>) -> Result<String, Faults> {
    text::decode(bytes).map(|text| text.content)
}
