//! Names of states and actions. Whatever has no name goes by its index.

use std::borrow::Cow;
use std::ops::Range;

use foldhash::{HashMap, HashSet, HashSetExt};
use serde::{Deserialize, Serialize};

use super::{Player, quoted, suggest};

/// A scan beats hashing on lists up to this length.
const LONGEST_SCAN: usize = 16;

/// The number that a name is, if it is written as an index would be.
#[inline]
pub(crate) fn index_in(name: &str) -> Option<usize> {
    let is_canonical = name == "0" || !name.starts_with(['0', '+']);
    name.parse().ok().filter(|_| is_canonical)
}

/// A list of strings in one allocation. An empty list means that nothing is named.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Labels {
    text: String,
    ends: Vec<u64>,
}

impl Labels {
    pub fn from_parts(text: String, ends: Vec<u64>) -> Option<Self> {
        let valid = ends.is_sorted() && ends.iter().all(|&end| text.is_char_boundary(end as usize));
        valid.then_some(Self { text, ends })
    }

    pub fn parts(&self) -> (&str, &[u64]) {
        (&self.text, &self.ends)
    }

    pub fn push(&mut self, label: &str) {
        self.text.push_str(label);
        self.ends.push(self.text.len() as u64);
    }

    /// Labels the next `count` items by their indices.
    pub fn push_indices(&mut self, count: usize) {
        (0..count).for_each(|index| self.push(&index.to_string()));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> &str {
        let start = if index == 0 { 0 } else { self.ends[index - 1] };
        &self.text[start as usize..self.ends[index] as usize]
    }

    /// The name of the item at `index` among those in `group`.
    pub fn name(&self, group: &Range<usize>, index: usize) -> Cow<'_, str> {
        if self.is_empty() { index.to_string().into() } else { self.get(group.start + index).into() }
    }

    /// Forgets labels that only repeat their indices, so that a game has one representation.
    pub fn drop_if_indices(&mut self, mut groups: impl Iterator<Item = Range<usize>>) {
        let numbered = |group: Range<usize>| group.enumerate().all(|(index, at)| index_in(self.get(at)) == Some(index));
        if !self.is_empty() && groups.all(numbered) {
            *self = Self::default();
        }
    }

    /// The indices, within `group`, of labels that an earlier one repeats.
    pub fn repeats(&self, group: Range<usize>) -> Vec<usize> {
        if self.is_empty() {
            return Vec::new();
        }
        let mut seen = HashSet::with_capacity(if group.len() > LONGEST_SCAN { group.len() } else { 0 });
        let is_repeat = |&at: &usize| match group.len() > LONGEST_SCAN {
            true => !seen.insert(self.get(at)),
            false => (group.start..at).any(|earlier| self.get(earlier) == self.get(at)),
        };
        group.clone().filter(is_repeat).map(|at| at - group.start).collect()
    }
}

impl<T: AsRef<str>> FromIterator<T> for Labels {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut labels = Self::default();
        items.into_iter().for_each(|item| labels.push(item.as_ref()));
        labels
    }
}

/// The players' names.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(deny_unknown_fields)]
pub struct Players {
    /// The row player's.
    #[cfg_attr(feature = "openapi", schema(example = "Defender"))]
    pub row: Option<String>,
    /// The column player's.
    #[cfg_attr(feature = "openapi", schema(example = "Attacker"))]
    pub column: Option<String>,
}

/// The names of a game's states, and of each player's actions, state after state.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Names {
    pub states: Labels,
    pub rows: Labels,
    pub columns: Labels,
}

impl Names {
    pub fn actions(&self, player: Player) -> &Labels {
        match player {
            Player::Row => &self.rows,
            Player::Column => &self.columns,
        }
    }

    pub fn state(&self, state: usize) -> Cow<'_, str> {
        self.states.name(&(0..0), state)
    }

    pub(super) fn bytes(&self) -> usize {
        [&self.states, &self.rows, &self.columns].iter().map(|labels| labels.text.len() + 8 * labels.len()).sum()
    }
}

/// Finds the items of one group, the states or a state's actions, by name.
pub(crate) struct Lookup<'a> {
    labels: &'a Labels,
    group: Range<usize>,
    table: Option<HashMap<&'a str, u32>>,
}

impl<'a> Lookup<'a> {
    pub fn new(labels: &'a Labels, group: Range<usize>) -> Self {
        // Reversed, so that the first of two equal labels wins.
        let table = (!labels.is_empty() && group.len() > LONGEST_SCAN)
            .then(|| group.clone().enumerate().rev().map(|(index, at)| (labels.get(at), index as u32)).collect());
        Self { labels, group, table }
    }

    pub fn len(&self) -> usize {
        self.group.len()
    }

    pub fn find(&self, name: &str) -> Option<usize> {
        if self.labels.is_empty() {
            return index_in(name).filter(|&index| index < self.len());
        }
        match &self.table {
            Some(table) => table.get(name).map(|&index| index as usize),
            None => self.group.clone().position(|at| self.labels.get(at) == name),
        }
    }

    /// The message for a `name` that [`find`](Self::find) does not know.
    pub fn unknown(&self, noun: &str, name: &str) -> String {
        let hint = match self.labels.is_empty() {
            true => format!("; they have no names, and go by 0 to {}", self.len().saturating_sub(1)),
            false => suggest(name, self.group.clone().map(|at| self.labels.get(at))),
        };
        format!("there is no {noun} {}{hint}", quoted(name))
    }
}
