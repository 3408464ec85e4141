//! Names in the cells of a table, where a spreadsheet would run a formula and a reader trims space.
//!
//! A name that starts like a formula gets an apostrophe in front. One that reading would change gets one on each side.

use std::borrow::Cow;

use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

const APOSTROPHE: char = '\'';
const LONGEST_TUPLE: usize = 200;
/// What starts a formula, in ASCII and in full width, and the escape itself.
const SPECIAL_STARTS: [char; 9] = ['=', '+', '-', '@', '＝', '＋', '－', '＠', APOSTROPHE];

pub(super) fn escape(name: Cow<'_, str>) -> Cow<'_, str> {
    if needs_both_sides(&name) {
        format!("'{name}'").into()
    } else if name.starts_with(SPECIAL_STARTS) {
        format!("'{name}").into()
    } else {
        name
    }
}

/// Undoes [`escape`], and leaves any other apostrophe alone. An accent is the same however it was typed.
#[inline]
pub(super) fn read(cell: &str) -> Cow<'_, str> {
    if cell.bytes().all(|byte| byte.is_ascii() && byte != APOSTROPHE as u8) {
        return cell.into();
    }
    let rest = cell.strip_prefix(APOSTROPHE).unwrap_or_default();
    match rest.strip_suffix(APOSTROPHE) {
        Some(inner) if needs_both_sides(inner) => inner.into(),
        _ if rest.starts_with(SPECIAL_STARTS) => composed(rest),
        _ => composed(cell),
    }
}

/// A name without its case, spacing and punctuation.
pub(super) fn fold(name: &str) -> String {
    let letters = name.chars().map(super::number::plain).filter(|character| character.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// What all the usual spellings of one name have in common: case, accents, spacing and the form of a number do not count.
pub(super) fn spelling(name: &str) -> String {
    if let Ok(number) = name.parse::<f64>() {
        return (number + 0.0).to_string();
    }
    if let Some(tuple) = tuple(name) {
        return tuple;
    }
    let decomposed = DecomposingNormalizerBorrowed::new_nfkd().normalize(name);
    let is_accent = |letter: &char| ('\u{300}'..='\u{36f}').contains(letter);
    let letters = decomposed.chars().filter(|letter| !is_accent(letter)).map(super::number::plain);
    let mut spelling = String::new();
    for letter in letters.flat_map(char::to_lowercase) {
        // A mark after a letter only parts words, but beside digits it may be a sign or keep two numbers apart.
        let parts_words = matches!(letter, '_' | '-' | '.') && spelling.ends_with(char::is_alphabetic);
        if !parts_words && !letter.is_whitespace() && !matches!(letter, '\u{ad}' | '\u{200b}'..='\u{200d}' | '\u{feff}')
        {
            spelling.push(letter);
        }
    }
    spelling
}

/// A tuple such as `(0,1)`, `[0, 1]` or `(np.int64(0), 'a')` in one spelling: Python's, without quotes and types.
pub(super) fn tuple(name: &str) -> Option<String> {
    let inside = |open, close| name.strip_prefix(open)?.strip_suffix(close);
    let inner = inside('(', ')').or_else(|| inside('[', ']'))?;
    let plain = |item: &str| {
        let typed = item.strip_prefix("np.").and_then(|typed| typed.split_once('(')?.1.strip_suffix(')'));
        let item = typed.unwrap_or(item).replace('[', "(").replace(']', ")").replace(['\'', '"'], "");
        match item.as_str() {
            "true" => "True".to_owned(),
            "false" => "False".to_owned(),
            _ => item,
        }
    };
    let items: Vec<String> = inner.split(',').map(str::trim).filter(|item| !item.is_empty()).map(plain).collect();
    Some(format!("({})", items.join(", ")))
}

/// The length of the bracketed text that `text` starts with, if it closes soon and on the same line.
pub(super) fn bracketed_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    for (at, byte) in text.strip_prefix('(')?.bytes().take(LONGEST_TUPLE).enumerate() {
        match byte {
            b')' if depth == 0 => return Some(at + 2),
            b')' => depth -= 1,
            b'(' => depth += 1,
            b'\n' | b'\r' | b'"' => break,
            _ => {}
        }
    }
    None
}

/// The words of a heading, in lower case.
pub(super) fn words(heading: &str) -> Vec<String> {
    let mut words = vec![String::new()];
    let mut follows_lower = false;
    for letter in heading.chars() {
        if !letter.is_alphanumeric() || (follows_lower && letter.is_uppercase()) {
            words.push(String::new());
        }
        follows_lower = letter.is_lowercase();
        if let Some(word) = words.last_mut().filter(|_| letter.is_alphanumeric()) {
            word.extend(letter.to_lowercase());
        }
    }
    words.retain(|word| !word.is_empty());
    words
}

fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { ComposingNormalizerBorrowed::new_nfc().normalize(name) }
}

/// A cell without the space, visible or not, around it.
#[inline]
pub(super) fn trim(cell: &str) -> &str {
    let is_visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_visible(cell.as_bytes().first()) && is_visible(cell.as_bytes().last()) {
        return cell;
    }
    cell.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\0' | '\u{200b}' | '\u{feff}')
    })
}

fn needs_both_sides(name: &str) -> bool {
    let would_change = trim(name).len() < name.len() || composed(name) != name;
    let would_vanish = name.is_empty() || name.starts_with("# ");
    let would_run_on = name.starts_with('(') && bracketed_length(name).is_none() && !name.contains(',');
    would_change || would_vanish || would_run_on || (name.starts_with(SPECIAL_STARTS) && name.ends_with(APOSTROPHE))
}
