//! The table of formats, and how a file's content picks one.

use super::archive::Container;
use super::text::Text;
use super::{Overrides, Source, WHOLE, checker, foreign, json, matrix_market, nfg, npz, pasted, table};
use crate::game::{Faults, Game, Limits};

pub(super) type Read<Input> = fn(Input, &Overrides, &Limits) -> Result<Game, Faults>;

/// How a format is told and read.
#[derive(Clone, Copy)]
pub(super) enum Reader {
    Binary { recognizes: fn(&Container) -> bool, read: Read<Source> },
    Text { recognizes: fn(&str) -> bool, read: Read<Text> },
}

macro_rules! formats {
    ($($(#[doc = $doc:literal])+ $variant:ident => $reader:expr,)*) => {
        /// A format that games are read from.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
        #[serde(rename_all = "snake_case")]
        #[non_exhaustive]
        pub enum Format {
            $($(#[doc = $doc])+ $variant,)*
        }

        const NAMED: &[Reader] = &[$($reader,)*];
    };
}

formats! {
    /// JSON, in the full form or a short one.
    Json => json::READER,
    /// NumPy arrays, sparse or dense.
    Npz => npz::READER,
    /// A table as text, with any of the usual separators.
    Csv => table::CSV_READER,
    /// A table as text, separated by tabs.
    Tsv => table::TSV_READER,
    /// A table in an Excel workbook.
    Xlsx => table::WORKBOOK_READER,
    /// Gambit's strategic form.
    Nfg => nfg::READER,
}

/// Forms that only their content selects. Those of text are tried first, since a pasted matrix can start as JSON does.
const UNNAMED: &[Reader] = &[checker::ZIP_READER, checker::TEXT_READER, matrix_market::READER, pasted::READER];

impl Format {
    pub(super) fn reader(self) -> Reader {
        NAMED[self as usize]
    }
}

/// The reader of a binary file, or `None` if the file should be text.
pub(super) fn recognize_binary(source: &mut Source) -> Result<Option<Reader>, Faults> {
    let Some(container) = Container::of(source)? else { return Ok(None) };
    let knows_it = |reader: &&Reader| matches!(reader, Reader::Binary { recognizes, .. } if recognizes(&container));
    match NAMED.iter().chain(UNNAMED).find(knows_it) {
        Some(&reader) => Ok(Some(reader)),
        None if container.has_member(".pkl") => Err(Faults::one(WHOLE, foreign::PICKLE)),
        None => Err(Faults::one(
            WHOLE,
            "this zip archive is neither an .npz file, an .xlsx workbook nor a model checker's export: send the game itself",
        )),
    }
}

/// Text that no reader recognizes is a table.
pub(super) fn recognize_text(text: &str) -> Result<Read<Text>, Faults> {
    claimed_by(text).map_or_else(|| foreign::refuse_text(text).map(|()| table::read_csv as Read<Text>), Ok)
}

pub(super) fn is_table(text: &str) -> bool {
    claimed_by(text).is_none()
}

fn claimed_by(text: &str) -> Option<Read<Text>> {
    UNNAMED.iter().chain(NAMED).find_map(|reader| match *reader {
        Reader::Text { recognizes, read } if recognizes(text) => Some(read),
        _ => None,
    })
}
