//! One name that is spelt in two ways, which splits a state or a cell and then shows as some other fault.

use std::collections::HashMap;

use crate::formats::label::spelling;

/// Every name is compared with every other only among this many.
const MOST_COMPARED: usize = 200;

/// Whether two names differ by one slip of the hand. Names that differ in a digit are meant to.
pub(super) fn is_slip(one: &str, other: &str) -> bool {
    let digits = |name: &str| name.chars().filter(char::is_ascii_digit).collect::<String>();
    (4..=60).contains(&one.len().max(other.len()))
        && one.len().abs_diff(other.len()) <= 3
        && digits(one) == digits(other)
        && strsim::damerau_levenshtein(one, other) == 1
}

/// Names by their spelling.
#[derive(Default)]
pub(super) struct Spellings(HashMap<String, usize>);

impl Spellings {
    /// Adds a name, and gives an earlier one that has the same spelling.
    pub fn add(&mut self, name: &str, index: usize) -> Option<usize> {
        Some(*self.0.entry(spelling(name)).or_insert(index)).filter(|&earlier| earlier != index)
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        self.0.get(&spelling(name)).copied()
    }
}

/// An earlier and a later index whose names have one spelling, or else differ by a slip.
pub(super) fn find<'a>(count: usize, name: impl Fn(usize) -> &'a str) -> Option<[usize; 2]> {
    let mut spellings = Spellings::default();
    let same = (0..count).find_map(|later| Some([spellings.add(name(later), later)?, later]));
    let mut pairs = (0..count.min(MOST_COMPARED)).flat_map(|later| (0..later).map(move |earlier| [earlier, later]));
    same.or_else(|| pairs.find(|&[earlier, later]| is_slip(name(earlier), name(later))))
}
