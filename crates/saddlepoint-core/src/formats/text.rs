//! The one place where bytes become text.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, ISO_8859_2, ISO_8859_4, ISO_8859_13, UTF_16BE, UTF_16LE, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254,
    WINDOWS_1257, WINDOWS_1258,
};

use super::WHOLE;
use crate::game::Faults;

const BYTE_ORDER_MARK: char = '\u{feff}';
/// What DOS programs end a file with.
const END_OF_FILE: char = '\u{1a}';

const SAMPLE_BYTES: usize = 1 << 16;
const FENCE: &str = "```";

/// Decoded text that is not blank.
pub(super) struct Text {
    pub content: String,
    /// What had to be assumed.
    pub warning: Option<String>,
}

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, or else a code page.
pub(super) fn decode(bytes: Vec<u8>) -> Result<Text, Faults> {
    let certain = |content| Text { content, warning: None };
    // Without a mark, the zeros of a first character in ASCII give the width and the order away.
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=255, 0, 0, 0, ..] => certain(utf32(&bytes, u32::from_le_bytes)?),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=255, ..] => certain(utf32(&bytes, u32::from_be_bytes)?),
        [0xff, 0xfe, ..] | [1..=255, 0, ..] => certain(utf16(&bytes, UTF_16LE)?),
        [0xfe, 0xff, ..] | [0, 1..=255, ..] => certain(utf16(&bytes, UTF_16BE)?),
        _ => match String::from_utf8(bytes) {
            Ok(content) => certain(content),
            Err(error) => code_page(error.as_bytes(), error.utf8_error().valid_up_to())?,
        },
    };
    let content = &mut text.content;
    content.truncate(content.trim_end_matches([END_OF_FILE, '\0']).len());
    content.drain(..content.len() - content.trim_start_matches(BYTE_ORDER_MARK).len());
    remove_fence(content);
    match content.trim_start().is_empty() {
        true => Err(Faults::one(WHOLE, "the input is empty")),
        false => Ok(text),
    }
}

/// Drops the backticks round text that was copied from Markdown, and keeps its lines where they are.
fn remove_fence(content: &mut String) {
    if let Some(fenced) = content.trim_end().strip_suffix(FENCE).filter(|fenced| fenced.starts_with(FENCE)) {
        let opening = fenced.find(['\n', '\r']).unwrap_or(FENCE.len());
        let end = fenced.len();
        content.truncate(end);
        content.drain(..opening);
    }
}

fn utf16(bytes: &[u8], encoding: &'static Encoding) -> Result<String, Faults> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from).ok_or_else(not_text)
}

fn utf32(bytes: &[u8], code: fn([u8; 4]) -> u32) -> Result<String, Faults> {
    let characters = bytes.chunks(4).map(|unit| char::from_u32(code(unit.try_into().ok()?)));
    characters.collect::<Option<_>>().ok_or_else(not_text)
}

/// A file does not say which code page it is in. They agree on digits and signs, so only names can suffer.
fn code_page(bytes: &[u8], first_invalid: usize) -> Result<Text, Faults> {
    if bytes.contains(&0) {
        return Err(not_text());
    }
    let line = 1 + line_breaks(&bytes[..first_invalid]);
    let encoding = likely_code_page(bytes, first_invalid);
    let content = match encoding == WINDOWS_1252 {
        // What is valid UTF-8 stays so, as in a file that two editors have saved.
        true => bytes.utf8_chunks().fold(String::with_capacity(bytes.len()), |content, chunk| {
            content + chunk.valid() + &encoding.decode_without_bom_handling(chunk.invalid()).0
        }),
        false => encoding.decode_without_bom_handling(bytes).0.into_owned(),
    };
    let name = encoding.name();
    let warning =
        format!("Line {line} is not UTF-8, so the text was read as {name}. If names look wrong, save it as UTF-8.");
    Ok(Text { content, warning: Some(warning) })
}

/// A few accents are too little to judge by, and are taken to be Western European.
fn likely_code_page(bytes: &[u8], first_invalid: usize) -> &'static Encoding {
    let line_start = bytes[..first_invalid].iter().rposition(u8::is_ascii_control).map_or(0, |at| at + 1);
    let sample = &bytes[line_start..bytes.len().min(first_invalid + SAMPLE_BYTES)];
    let invalid: HashSet<&u8> = sample.utf8_chunks().flat_map(|chunk| chunk.invalid()).collect();
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let guess = detector.guess(None, Utf8Detection::Deny);
    let is_latin =
        [WINDOWS_1250, WINDOWS_1254, WINDOWS_1257, WINDOWS_1258, ISO_8859_2, ISO_8859_4, ISO_8859_13].contains(&guess);
    if invalid.len() >= if is_latin { 8 } else { 4 } { guess } else { WINDOWS_1252 }
}

fn not_text() -> Faults {
    Faults::one(WHOLE, "this is not readable text; games are JSON, .npz, CSV, TSV, .xlsx or .nfg, gzipped or not")
}

/// Counts LF, CRLF and lone CR. `bytes` must not end between the two halves of a CRLF.
pub(super) fn line_breaks(bytes: &[u8]) -> usize {
    let ends_line = |at: usize| bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'));
    memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| ends_line(at)).count()
}

/// Each line with its number from 1, whatever ends it.
pub(super) fn numbered_lines(text: &str) -> impl Iterator<Item = (usize, &str)> + Clone {
    (1..).zip(text.lines().flat_map(|line| line.split('\r')))
}

/// The line and column of a byte.
pub(super) fn place_of(text: &str, offset: usize) -> String {
    let before = &text[..text.floor_char_boundary(offset)];
    let column = 1 + before.chars().rev().take_while(|character| !matches!(character, '\n' | '\r')).count();
    format!("line {}, column {column}", 1 + line_breaks(before.as_bytes()))
}

/// The first line that is neither empty nor a comment.
pub(super) fn first_statement(text: &str) -> &str {
    let is_remark = |line: &&str| line.is_empty() || line.starts_with("//") || line.starts_with("# ");
    text.split(['\n', '\r']).map(str::trim_start).find(|line| !is_remark(line)).unwrap_or_default()
}
