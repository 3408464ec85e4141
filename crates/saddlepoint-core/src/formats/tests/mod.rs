//! Each reader against games that are spelled out in JSON, and against faults whose places are known.

mod checker;
mod doubts;
mod encodings;
mod forms;
mod json;
mod length;
mod long;
mod matrix;
mod nfg;
mod npz;
mod requests;
mod round_trip;
mod workbook;

use std::io::{Cursor, Write};

use super::{Overrides, read_source};
use crate::game::{Faults, Game, Limits};

/// The Big Match, with a lottery added.
const GAME: &str = r#"{"discount": 0.9, "states": [
    {"name": "play", "row_actions": ["stop", "go on"], "column_actions": ["left", "right"],
     "payoffs": [[1, -0.5], [0, 1250.5]], "transitions": [["café", null], [{"play": 0.25, "café": 0.75}, "play"]]},
    {"name": "café", "row_actions": ["rest"], "column_actions": ["pay"], "payoffs": [[1]], "transitions": [["café"]]}]}"#;

const GAME_AS_TABLE: &str = "\
state,row_action,column_action,payoff,next_state,probability,discount
play,stop,left,1,café,1,0.9
play,stop,right,-0.5,,1,
play,go on,left,0,play,0.25,
play,go on,left,0,café,0.75,
play,go on,right,1250.5,play,1,
café,rest,pay,1,café,1,
";

fn read_within(bytes: impl AsRef<[u8]>, limits: Limits) -> Result<Game, Faults> {
    read_source(bytes.as_ref().to_vec().into(), &Overrides::default(), &limits)
}

/// Reads with parameters such as `layout=pairs`.
fn read_with(bytes: impl AsRef<[u8]>, parameters: &[&str]) -> Result<Game, Faults> {
    let mut overrides = Overrides::default();
    let mut faults = Faults::default();
    for (name, text) in parameters.iter().map(|parameter| parameter.split_once('=').unwrap()) {
        assert!(overrides.set(name, text, &mut faults));
    }
    faults.or(())?;
    read_source(bytes.as_ref().to_vec().into(), &overrides, &Limits::default())
}

/// Checks that the parameters leave no doubt that the bytes hold the same game as `json`.
#[track_caller]
fn settles_as(bytes: impl AsRef<[u8]>, parameters: &[&str], json: &str) {
    let read = read_with(&bytes, parameters).unwrap();
    assert_eq!((&read, read.warnings()), (&game(json), &[][..]));
}

#[track_caller]
fn game(bytes: impl AsRef<[u8]>) -> Game {
    match read_within(&bytes, Limits::default()) {
        Ok(game) => game,
        Err(faults) => panic!("refused:\n{}\n{faults}", String::from_utf8_lossy(bytes.as_ref())),
    }
}

/// Checks that the bytes hold the same game as `json`, with a warning that has each of `warnings` and no other.
#[track_caller]
fn reads_as(bytes: impl AsRef<[u8]>, json: &str, warnings: &[&str]) {
    let read = game(&bytes);
    let shown = String::from_utf8_lossy(bytes.as_ref());
    assert_eq!(read, game(json), "{shown}");
    let is_as_expected = read.warnings().len() == warnings.len()
        && read.warnings().iter().zip(warnings).all(|(warning, part)| warning.contains(part));
    assert!(is_as_expected, "{shown}\nwarned {:?}, not of {warnings:?}", read.warnings());
}

/// Checks every fault: its place, and a part of its message.
#[track_caller]
fn has_faults(faults: &Faults, expected: &[(&str, &str)]) {
    let is_as_expected = faults.count() == expected.len()
        && faults
            .listed()
            .iter()
            .zip(expected)
            .all(|(fault, (at, part))| fault.at == *at && fault.message.contains(part));
    assert!(is_as_expected, "expected {expected:?}, not:\n{faults}");
}

#[track_caller]
fn refused(bytes: impl AsRef<[u8]>, expected: &[(&str, &str)]) {
    match read_within(&bytes, Limits::default()) {
        Ok(game) => panic!("accepted:\n{}\n{game:?}", String::from_utf8_lossy(bytes.as_ref())),
        Err(faults) => has_faults(&faults, expected),
    }
}

#[track_caller]
fn is_over_limit(bytes: impl AsRef<[u8]>, limits: Limits, flag: &str) {
    let faults = read_within(bytes, limits).unwrap_err();
    assert!(faults.is_over_limit() && faults.to_string().contains(flag), "{faults}");
}

fn zipped<'a>(members: impl IntoIterator<Item = (&'a str, Vec<u8>)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(&bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn gzipped(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}
