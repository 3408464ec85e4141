//! What holds for every format: encodings, gzip, and telling one format from another.

use super::*;
use crate::formats::{Format, Source, claimed_size};

#[test]
fn every_encoding_gives_the_same_game() {
    for text in [GAME, GAME_AS_TABLE] {
        let marked = format!("\u{feff}{text}");
        for text in [text, &marked] {
            reads_as(text, GAME, &[]);
            reads_as(text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>(), GAME, &[]);
            reads_as(text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>(), GAME, &[]);
            reads_as(
                text.chars().flat_map(|character| u32::from(character).to_le_bytes()).collect::<Vec<_>>(),
                GAME,
                &[],
            );
        }
        reads_as(encoding_rs::WINDOWS_1252.encode(text).0, GAME, &["windows-1252"]);
        let (before, after) = text.split_once('é').unwrap();
        reads_as([before.as_bytes(), b"\xe9", after.as_bytes()].concat(), GAME, &["windows-1252"]);
        for line_end in ["\r\n", "\r"] {
            reads_as(text.replace('\n', line_end), GAME, &[]);
        }
        reads_as(format!("```text\n{text}\n```\n"), GAME, &[]);
    }
}

#[test]
fn a_code_page_is_told_by_its_letters() {
    use encoding_rs::{EUC_KR, GBK, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
    for (encoding, name) in [
        (WINDOWS_1252, "Verteidigung über Straße, señal, français"),
        (WINDOWS_1251, "камень, ножницы, бумага"),
        (GBK, "石头剪刀布的游戏"),
        (SHIFT_JIS, "じゃんけんの表"),
        (EUC_KR, "가위 바위 보 게임"),
    ] {
        let json = format!(r#"{{"row_actions": ["{name}"], "payoffs": [[1]]}}"#);
        reads_as(encoding.encode(&json).0, &json, &[encoding.name()]);
    }
}

#[test]
fn gzip_is_unpacked_within_the_limit() {
    reads_as(gzipped(GAME_AS_TABLE), GAME, &[]);
    reads_as(gzipped(gzipped(GAME)), GAME, &[]);
    refused(gzipped(gzipped(gzipped(GAME))), &[("body", "compress it once")]);
    refused(&gzipped(GAME)[..40], &[("body", "cut short")]);
    is_over_limit(gzipped(vec![b' '; 1 << 20]), Limits { bytes: 100_000, ..Limits::default() }, "bytes");
}

#[test]
fn a_packed_source_claims_its_unpacked_size() {
    let spaces = vec![b' '; 100_000];
    for bytes in [gzipped(&spaces), zipped([("payoffs.npy", spaces)])] {
        let mut source = Source::from(bytes);
        assert_eq!(claimed_size(&mut source).unwrap(), Some(100_000));
        assert_eq!(std::io::Seek::stream_position(&mut source).unwrap(), 0);
    }
}

#[test]
fn what_is_no_game_is_named() {
    refused(" \n", &[("body", "empty")]);
    refused("42\n", &[("body", "one number")]);
    refused("game.csv", &[("body", "no game was found"), ("body", "--data-binary @FILE")]);
    refused(b"\x89PNG\r\n\x1a\n\0\0", &[("body", "a picture")]);
    refused(b"\xd0\xcf\x11\xe0\xa1\xb1", &[("body", ".xls")]);
    refused(zipped([("game.csv", GAME_AS_TABLE.into())]), &[("body", "send the game itself")]);
    refused("EFG 2 R \"tree\" { \"a\" \"b\" }\n", &[("body", "game tree")]);
    refused("// A game\n{\"payoffs\": [[1]]}", &[("line 1, column 1", "no comments")]);
}

#[test]
fn a_matrix_that_curl_joined_into_one_line_is_warned_of() {
    reads_as("1,23,4", "[[1, 23, 4]]", &["--data-binary"]);
}

#[test]
fn a_given_format_overrides_the_content() {
    let read = |text: &str, format| {
        read_source(
            text.as_bytes().to_vec().into(),
            &Overrides { format: Some(format), ..Overrides::default() },
            &Limits::NONE,
        )
    };
    assert_eq!(read("1,5\n2,5\n", Format::Csv).unwrap(), game("[[1, 5], [2, 5]]"));
    assert_eq!(read("1,5\n2,5\n", Format::Tsv).unwrap(), game("[[1.5], [2.5]]"));
    for format in [Format::Json, Format::Npz, Format::Xlsx, Format::Nfg] {
        assert!(read(GAME_AS_TABLE, format).is_err());
    }
}
