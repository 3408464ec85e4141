//! The game and the settings that the flags ask for. A refusal is the lines to print.

use std::collections::HashMap;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use saddlepoint_core::files::{Limits, WHOLE, decode_text, read_file, read_source};
use saddlepoint_core::json::ParsedSettings;
use saddlepoint_core::parameters::{READING, quoted};
use saddlepoint_core::{Fault, Faults, Game, Overrides, Settings};
use serde_json::value::RawValue;

use super::arguments::Arguments;
use super::flags::{GameFlags, SettingFlags};
use crate::cli::Failure;

const STANDARD_INPUT: &str = "-";

pub(super) struct Input {
    pub game: Game,
    pub settings: Settings,
    pub warnings: Vec<String>,
}

/// The flags are checked first, so that a slip in one is not told after a long read.
pub(super) fn read(Arguments { file, game: game_flags, settings, .. }: &Arguments) -> Result<Input, Failure> {
    let mut faults = Faults::default();
    let overrides = overrides(game_flags, &mut faults);
    let texts = texts_of(settings, &mut faults);
    let settings = ParsedSettings::from_pairs(texts.iter().map(|(name, text)| (*name, text.as_str())), &mut faults);
    let settings = faults.or(settings).map_err(|faults| describe(&faults, as_flag))?;

    let game = read_game(file, &overrides)?;
    let mut warnings = Vec::new();
    let settings = settings.for_game(&game, &mut warnings).map_err(|faults| describe(&faults, as_flag))?;
    Ok(Input { game, settings, warnings })
}

/// Each setting's name and text, with the files that the flags name read in.
pub(super) fn texts_of(settings: &SettingFlags, faults: &mut Faults) -> Vec<(&'static str, String)> {
    let mut texts = Vec::new();
    for (setting, text) in &settings.0 {
        let name = setting.name;
        let is_word = setting.is_scalar() || (name == "initial" && ["uniform", "random"].contains(&text.as_str()));
        match if is_word { Ok(text.clone()) } else { document(text) } {
            Ok(json) if name == "initial" => texts.push((name, start_from_result(&json).unwrap_or(json))),
            Ok(text) => texts.push((name, text)),
            Err(cause) => faults.add(name, format!("cannot read {text}: {cause}")),
        }
    }
    texts
}

pub(super) fn overrides(flags: &GameFlags, faults: &mut Faults) -> Overrides {
    let mut overrides = Overrides::default();
    for (parameter, text) in &flags.given {
        overrides.set(parameter.name, text, faults);
    }
    for column in &flags.columns {
        match column.split_once('=') {
            Some((role, heading)) => _ = overrides.set(&format!("column.{}", role.trim()), heading, faults),
            None => faults.add("column", format!("expected ROLE=HEADING, not {}", quoted(column))),
        }
    }
    overrides
}

pub(super) fn read_game(file: &Path, overrides: &Overrides) -> Result<Game, Failure> {
    let name = if file == STANDARD_INPUT { "standard input".into() } else { file.display().to_string() };
    let in_file = |at: &str| match at {
        WHOLE => name.clone(),
        _ if at.starts_with("property") => format!("--{at}"),
        // A model that is several files names them itself.
        _ if at.split_once(", line").is_some_and(|(part, _)| file.with_file_name(part).is_file()) => at.to_owned(),
        _ => format!("{name}: {at}"),
    };
    let game = match file == STANDARD_INPUT {
        true => read_source(standard_input()?.into(), overrides, &Limits::NONE),
        false => read_file(file, overrides, &Limits::NONE),
    };
    game.map_err(|faults| match faults.listed() {
        [Fault { at, message }] if at == WHOLE && message.starts_with("cannot read it") => {
            message.replacen("it", &name, 1)
        }
        _ => describe(&faults, in_file),
    })
}

fn standard_input() -> Result<Vec<u8>, Failure> {
    if io::stdin().is_terminal() {
        eprintln!("Type or paste the game, then press Ctrl-D.");
    }
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes).map_err(|error| format!("cannot read standard input: {error}"))?;
    Ok(bytes)
}

fn document(json_or_path: &str) -> Result<String, String> {
    if json_or_path.trim_start().starts_with(['{', '[']) {
        return Ok(json_or_path.to_owned());
    }
    let bytes = std::fs::read(json_or_path).map_err(|error| error.to_string())?;
    decode_text(bytes).map_err(|_| "it is empty, or not text".to_owned())
}

/// The `initial` setting that carries on from a result; `None` if `json` is not one.
fn start_from_result(json: &str) -> Option<String> {
    let result: HashMap<&str, &RawValue> = serde_json::from_str(json).ok()?;
    let rows = result.get("row_policy")?;
    let columns = result.get("column_policy")?;
    let values = result.get("values")?;
    Some(format!(r#"{{"row_policy": {rows}, "column_policy": {columns}, "critic": {values}}}"#))
}

/// Spells the setting that a fault's place starts with as its flag.
pub(super) fn as_flag(at: &str) -> String {
    let (setting, inside) = at.split_at(at.find(['.', '[', ' ']).unwrap_or(at.len()));
    let separator = if inside.is_empty() { "" } else { ": " };
    format!("--{}{separator}{}", setting.replace('_', "-"), inside.trim_start_matches(['.', ' ']))
}

/// Spells each parameter that a message names in backticks as its flag.
pub(super) fn with_flags(message: &str) -> String {
    let as_flag = |parameter: &str| {
        let (name, value) = parameter.split_once('=').unwrap_or((parameter, ""));
        let flag = match name.strip_prefix("column.") {
            Some(_) => format!("--{}", parameter.replacen('.', " ", 1)),
            None if name == "player" || READING.iter().any(|parameter| parameter.name == name) => {
                format!("--{name} {value}")
            }
            None => return None,
        };
        Some(flag.trim_end().to_owned())
    };
    let mut spelled = String::new();
    let mut rest = message;
    while let Some((before, after)) = rest.split_once('`') {
        spelled.push_str(before);
        let flag = after.split_once('`').and_then(|(parameter, after)| Some((as_flag(parameter)?, after)));
        let (text, after) = flag.unwrap_or(("`".to_owned(), after));
        spelled.push_str(&text);
        rest = after;
    }
    spelled + rest
}

pub(super) fn describe(faults: &Faults, place: impl Fn(&str) -> String) -> Failure {
    let mut lines: Vec<_> =
        faults.listed().iter().map(|Fault { at, message }| format!("{}: {message}", place(at))).collect();
    if faults.count() > lines.len() {
        lines.push(format!("and {} more", faults.count() - lines.len()));
    }
    lines.join("\n")
}
