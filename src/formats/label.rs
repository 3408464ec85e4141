//! Names in the cells of a table, where a spreadsheet would run a formula and a reader trims space.
//!
//! A name that starts like a formula gets an apostrophe in front. One that reading would change gets one on each side.

use std::borrow::Cow;

use icu_normalizer::ComposingNormalizerBorrowed;

const APOSTROPHE: char = '\'';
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
pub(super) fn read(cell: &str) -> Cow<'_, str> {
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

fn composed(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { name.into() } else { ComposingNormalizerBorrowed::new_nfc().normalize(name) }
}

/// A cell without the space, visible or not, around it.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|character: char| {
        character.is_whitespace() || matches!(character, '\0' | '\u{200b}' | '\u{feff}')
    })
}

fn needs_both_sides(name: &str) -> bool {
    let would_change = trim(name).len() < name.len() || composed(name) != name;
    let would_vanish = name.is_empty() || name.starts_with("# ");
    would_change || would_vanish || (name.starts_with(SPECIAL_STARTS) && name.ends_with(APOSTROPHE))
}
