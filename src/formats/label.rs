//! Names in the cells of a table, where a spreadsheet would run a formula and a reader trims space.
//!
//! A name that starts like a formula gets an apostrophe in front. One that trimming would change gets one on each side.

use std::borrow::Cow;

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

/// Undoes [`escape`], and leaves any other apostrophe alone.
pub(super) fn unescape(cell: &str) -> &str {
    let Some(rest) = cell.strip_prefix(APOSTROPHE) else { return cell };
    match rest.strip_suffix(APOSTROPHE) {
        Some(inner) if needs_both_sides(inner) => inner,
        _ if rest.starts_with(SPECIAL_STARTS) => rest,
        _ => cell,
    }
}

/// A cell without the space, visible or not, around it.
pub(super) fn trim(cell: &str) -> &str {
    cell.trim_matches(|character: char| character.is_whitespace() || matches!(character, '\u{200b}' | '\u{feff}'))
}

fn needs_both_sides(name: &str) -> bool {
    name.is_empty() || trim(name).len() < name.len() || (name.starts_with(SPECIAL_STARTS) && name.ends_with(APOSTROPHE))
}
