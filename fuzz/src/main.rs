//! A fuzz target for each parser; `fuzz/run` builds and runs them.
//!
//! No input may panic, hang or take much memory. A refusal must have a fault, and a game must survive every export.
#![no_main]

use std::io::{Cursor, Write};
use std::sync::LazyLock;

use saddlepoint_core::files::{Export, Format, Limits, claimed_size, read_source, write_game};
use saddlepoint_core::json::{Document, ParsedSettings};
use saddlepoint_core::stepwise::Task;
use saddlepoint_core::{Faults, Game, Overrides, read_game};

type Target = fn(&[u8]);

const TARGETS: [(&str, Target); 13] = [
    ("any", |bytes| read(bytes.to_vec(), None)),
    ("json", |bytes| read(bytes.to_vec(), Some(Format::Json))),
    ("table", |bytes| read(bytes.to_vec(), Some(Format::Csv))),
    ("nfg", |bytes| read(bytes.to_vec(), Some(Format::Nfg))),
    ("npz", |bytes| read(zipped(bytes, array), Some(Format::Npz))),
    ("xlsx", |bytes| read(zipped(bytes, <[u8]>::to_vec), Some(Format::Xlsx))),
    ("pasted", |bytes| read([b"A = ", bytes].concat(), None)),
    ("matrix-market", |bytes| read([b"%%MatrixMarket matrix ", bytes].concat(), None)),
    ("prism", read_with_property),
    ("drn", read_with_property),
    ("export-files", |bytes| {
        let (property, files) = split_after(bytes, b'\n');
        // A bar stands for a line break within a member.
        let unfold = |member: &[u8]| member.iter().map(|&byte| if byte == b'|' { b'\n' } else { byte }).collect();
        read_with_property(&[property, &zipped(files, unfold)].concat());
    }),
    ("parameters", read_with_parameters),
    ("settings", settings),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    static TARGET: LazyLock<Target> = LazyLock::new(|| {
        let wanted = std::env::var("FUZZ_TARGET").expect("FUZZ_TARGET names a target");
        TARGETS.iter().find(|(name, _)| *name == wanted).expect("FUZZ_TARGET names a target").1
    });
    TARGET(bytes);
});

fn read(bytes: Vec<u8>, format: Option<Format>) {
    let mut overrides = Overrides::default();
    overrides.format = format;
    read_as_told(bytes, &overrides);
}

/// A line with a property, and then a model checker's export.
fn read_with_property(bytes: &[u8]) {
    let (property, file) = split_after(bytes, b'\n');
    let mut overrides = Overrides::default();
    overrides.property = Some(String::from_utf8_lossy(property).into());
    read_as_told(file.to_vec(), &overrides);
}

/// A line of `name=text&...`, and then a file.
fn read_with_parameters(bytes: &[u8]) {
    let (query, file) = split_after(bytes, b'\n');
    let mut overrides = Overrides::default();
    for (name, text) in String::from_utf8_lossy(query).trim().split('&').filter_map(|pair| pair.split_once('=')) {
        overrides.set(name, text, &mut Faults::default());
    }
    read_as_told(file.to_vec(), &overrides);
}

fn read_as_told(bytes: Vec<u8>, overrides: &Overrides) {
    let mut limits = Limits::default();
    limits.bytes = 1 << 20;
    limits.states = 1000;
    limits.cells = 10_000;
    limits.entries = 10_000;
    let mut source = bytes.into();
    claimed_size(&mut source).unwrap();
    match read_source(source, overrides, &limits) {
        Ok(game) => [Export::Json, Export::Npz, Export::Csv].into_iter().for_each(|export| survives(&game, export)),
        Err(faults) => assert!(!faults.listed().is_empty()),
    }
}

fn survives(game: &Game, export: Export) {
    let mut bytes = Vec::new();
    write_game(game, export, &mut bytes).unwrap();
    assert_eq!(&read_game(bytes, &Overrides::default()).unwrap(), game, "{export:?}");
}

/// Settings, and the policies in them, as a JSON object or as lines of `name=text`.
fn settings(bytes: &[u8]) {
    static GAME: LazyLock<Game> = LazyLock::new(|| {
        let bytes = include_bytes!("../../examples/big-match.json").to_vec();
        read_game(bytes, &Overrides::default()).unwrap()
    });
    let mut faults = Faults::default();
    let text = String::from_utf8_lossy(bytes);
    let parsed = match Document::new(bytes.to_vec()) {
        Ok(document) => ParsedSettings::from_json(document.root(), &mut faults),
        Err(_) => ParsedSettings::from_pairs(text.lines().filter_map(|line| line.split_once('=')), &mut faults),
    };
    match parsed.for_game(&GAME, &mut Vec::new()) {
        Ok(settings) => {
            Task::new(&GAME, &settings).expect("parsed settings are valid");
            let policies = [settings.opponent.map(|opponent| opponent.policy), settings.initial.row_policy];
            for policy in policies.into_iter().flatten() {
                assert!((policy.iter().sum::<f64>() - GAME.state_count() as f64).abs() < 1e-9);
            }
        }
        Err(faults) => assert!(!faults.listed().is_empty()),
    }
}

/// An archive with a member for each line of `name content`, so that mutations get past the checksums.
fn zipped(bytes: &[u8], content: fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
    for line in bytes.split(|&byte| byte == b'\n') {
        let (name, rest) = split_after(line, b' ');
        if archive.start_file(String::from_utf8_lossy(name).trim_end(), options).is_ok() {
            archive.write_all(&content(rest)).unwrap();
        }
    }
    archive.finish().map(Cursor::into_inner).unwrap_or_default()
}

/// A `.npy` file from its header and its data, in which the digit 0 stands for the byte 0, and so on.
fn array(line: &[u8]) -> Vec<u8> {
    let (header, data) = split_after(line, b'}');
    let lead = [b"\x93NUMPY\x01\x00", &(header.len() as u16 + 1).to_le_bytes()[..], header, b"\n"].concat();
    lead.into_iter().chain(data.iter().map(|byte| byte.wrapping_sub(b'0'))).collect()
}

fn split_after(bytes: &[u8], mark: u8) -> (&[u8], &[u8]) {
    bytes.split_at(bytes.iter().position(|&byte| byte == mark).map_or(0, |at| at + 1))
}
