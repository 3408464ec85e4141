//! Games, results and metrics as files. Every writer streams, and a written game reads back as the same game.

mod json;
mod npz;
mod table;
mod workbook;

use std::io::{self, Write};
use std::str::FromStr;

pub use table::{MetricsTable, write_metrics_csv};

use super::SolutionView;
use crate::game::Game;
use crate::words::parse_word;

/// A format that games and results are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema), schema(as = ResultFormat))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Export {
    /// JSON.
    Json,
    /// NumPy's sparse layout.
    Npz,
    /// A long table.
    Csv,
    /// An Excel workbook, for results alone.
    Xlsx,
}

impl Export {
    /// A file name's ending, without the dot.
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Npz => "npz",
            Self::Csv => "csv",
            Self::Xlsx => "xlsx",
        }
    }

    /// The type for a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Npz => "application/octet-stream",
            Self::Csv => "text/csv; charset=utf-8",
            Self::Xlsx => "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        }
    }
}

impl FromStr for Export {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_word(&text.to_lowercase())
    }
}

/// A size that [`write_game`] is sure to reach, for refusing a file before it is written. It may be far below the true size.
pub fn least_written_size(game: &Game, format: Export) -> u64 {
    if format == Export::Csv { table::least_size(game) } else { 0 }
}

/// Writes a game, so that it reads back bit for bit.
pub fn write_game(game: &Game, format: Export, output: impl Write) -> io::Result<()> {
    match format {
        Export::Json => json::write_game(game, output),
        Export::Npz => npz::write_game(game, output),
        Export::Csv => table::write_game(game, output),
        Export::Xlsx => Err(io::Error::new(io::ErrorKind::InvalidInput, "a game is written as json, npz or csv")),
    }
}

/// Writes a solution with the names of its game. One that no workbook can hold is [`io::ErrorKind::InvalidInput`].
pub fn write_solution(result: SolutionView, format: Export, mut output: impl Write) -> io::Result<()> {
    match format {
        Export::Json => {
            serde_json::to_writer(&mut output, &result)?;
            output.write_all(b"\n")
        }
        Export::Npz => npz::write_solution(result, output),
        Export::Csv => table::write_solution(result, output),
        Export::Xlsx => workbook::write_solution(result, output),
    }
}
