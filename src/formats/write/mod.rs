//! Games, results and metrics as files. Every writer streams, and a written game reads back as the same game.

mod json;
mod npz;
mod table;

use std::io::{self, Write};
use std::str::FromStr;

pub(crate) use table::write_metrics_csv;

use super::{ResultView, parse_word};
use crate::game::Game;

/// A format that games and results are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Export {
    Json,
    Npz,
    Csv,
}

impl Export {
    pub fn extension(self) -> &'static str {
        match self {
            Self::Json => "json",
            Self::Npz => "npz",
            Self::Csv => "csv",
        }
    }

    pub fn media_type(self) -> &'static str {
        match self {
            Self::Json => "application/json",
            Self::Npz => "application/octet-stream",
            Self::Csv => "text/csv; charset=utf-8",
        }
    }
}

impl FromStr for Export {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        parse_word(&text.to_lowercase())
    }
}

pub(crate) fn write_game(game: &Game, format: Export, output: impl Write) -> io::Result<()> {
    match format {
        Export::Json => json::write_game(game, output),
        Export::Npz => npz::write_game(game, output),
        Export::Csv => table::write_game(game, output),
    }
}

pub(crate) fn write_result(result: ResultView, format: Export, mut output: impl Write) -> io::Result<()> {
    match format {
        Export::Json => {
            serde_json::to_writer(&mut output, &result)?;
            output.write_all(b"\n")
        }
        Export::Npz => npz::write_result(result, output),
        Export::Csv => table::write_result(result, output),
    }
}
