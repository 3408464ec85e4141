//! The states of a table, in the order of their first lines, and the names that lead to them.

use std::collections::HashMap;

use super::interner::Interner;
use super::twins::{Spellings, is_slip};
use crate::formats::label::{self, fold};
use crate::formats::table::reading::Reading;
use crate::game::{END, Labels, did_you_mean, nearest, quoted};

/// What a name stands for while no line has it as its state.
pub(super) const UNKNOWN: u32 = END - 1;
/// What programs write for an empty field.
const EMPTY_WORDS: [&str; 6] = ["NA", "<NA>", "nan", "None", "null", r"\N"];
/// Keeps the search for a hint short in a large game.
const MOST_COMPARED: usize = 2000;

#[derive(Default)]
pub(super) struct States {
    names: Interner,
    /// The state that each name stands for.
    state_of: Vec<u32>,
    /// Each state's name and first line.
    defined: Vec<(u32, u32)>,
    /// The names from a header, where case and spacing do not count.
    headings: usize,
    /// By name: whether a line leads to it, or ends the game in it.
    is_led_to: Vec<bool>,
    /// The states by their spelling, once that is needed.
    spellings: Option<Spellings>,
    /// For each state whose spelling another has too, that other.
    twins: HashMap<u32, u32>,
}

impl States {
    pub fn count(&self) -> usize {
        self.defined.len()
    }

    pub fn mentioned(&self) -> usize {
        self.state_of.len()
    }

    pub fn name(&self, state: u32) -> &str {
        self.names.name(self.defined[state as usize].0)
    }

    pub fn first_line(&self, state: u32) -> usize {
        self.defined[state as usize].1 as usize
    }

    /// The number of a name that should be a state's.
    pub fn mention(&mut self, name: &str) -> u32 {
        let id = self.intern(name);
        self.is_led_to[id as usize] = true;
        id
    }

    fn intern(&mut self, name: &str) -> u32 {
        let id = self.names.intern(name);
        if id as usize == self.state_of.len() {
            self.state_of.push(UNKNOWN);
            self.is_led_to.push(false);
        }
        id
    }

    /// As [`mention`](Self::mention), for a `phi_` column. These come first.
    pub fn heading(&mut self, name: &str, column: usize, line: usize, reading: &mut Reading) -> u32 {
        let id = self.mention(name);
        if (id as usize) < self.headings {
            reading
                .draft
                .faults
                .add(reading.places.field(line, column), format!("two columns lead to {}", quoted(name)));
        }
        self.headings = self.mentioned();
        id
    }

    /// The index of the state that a line is about.
    pub fn define(&mut self, name: &str, line: u32) -> u32 {
        let id = self.intern(name);
        self.define_id(id, line)
    }

    pub fn define_id(&mut self, id: u32, line: u32) -> u32 {
        if self.state_of[id as usize] == UNKNOWN {
            self.state_of[id as usize] = self.defined.len() as u32;
            self.defined.push((id, line));
        }
        self.state_of[id as usize]
    }

    /// Gives a meaning to the names that are other spellings of a state, or of nothing.
    pub fn resolve_spellings(&mut self, reading: &mut Reading) {
        let mut by_fold = HashMap::new();
        if self.state_of[..self.headings].contains(&UNKNOWN) {
            for state in 0..self.count() as u32 {
                by_fold.entry(fold(self.name(state))).and_modify(|shared| *shared = UNKNOWN).or_insert(state);
            }
        }
        self.find_twins();
        let mut empty_word = None;
        for id in 0..self.mentioned() {
            let name = self.names.name(id as u32);
            if self.state_of[id] != UNKNOWN {
                continue;
            } else if id < self.headings {
                self.state_of[id] = by_fold.get(&fold(name)).copied().unwrap_or(UNKNOWN);
            } else if EMPTY_WORDS.iter().any(|word| word.eq_ignore_ascii_case(name)) {
                self.state_of[id] = END;
                empty_word = Some(name);
            } else if let Some(state) = self.numbered(name).or_else(|| self.same_tuple(name)) {
                self.state_of[id] = state;
            }
            if let Some(&(own, _)) = self.defined.get(self.state_of[id] as usize) {
                self.is_led_to[own as usize] = true;
            }
        }
        if let Some(word) = empty_word {
            reading.warn(format!("The next state {} is no state, and was taken to end the game.", quoted(word)));
        }
    }

    /// Most tables name their states so plainly that no two could be spelt alike, and every next state has lines.
    fn find_twins(&mut self) {
        let is_plain = |name: &str| {
            name.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit())
                && (name.len() == 1 || !name.starts_with('0'))
        };
        if self.count() == self.mentioned() && self.all().all(is_plain) {
            return;
        }
        let mut spellings = Spellings::default();
        for state in 0..self.count() as u32 {
            if let Some(earlier) = spellings.add(self.name(state), state as usize) {
                self.twins.insert(state, earlier as u32);
                self.twins.entry(earlier as u32).or_insert(state);
            }
        }
        self.spellings = Some(spellings);
    }

    fn same_spelling(&self, name: &str) -> Option<u32> {
        self.spellings.as_ref()?.find(name).map(|state| state as u32)
    }

    /// Python and JSON, and each version of NumPy, write one tuple differently.
    fn same_tuple(&self, name: &str) -> Option<u32> {
        label::tuple(name).and_then(|_| self.same_spelling(name)).filter(|state| !self.twins.contains_key(state))
    }

    pub fn is_reached(&self, state: u32) -> bool {
        self.is_led_to[self.defined[state as usize].0 as usize]
    }

    pub fn reach(&mut self, state: u32) {
        self.is_led_to[self.defined[state as usize].0 as usize] = true;
    }

    /// Whether a name that has no lines is likelier to be a slip for a state's than a final state's own. Only a
    /// `thorough` search looks beyond case and spacing.
    pub fn is_misspelt(&self, id: u32, thorough: bool) -> bool {
        let name = self.names.name(id);
        let is_meant = |state: u32| {
            is_slip(name, self.name(state)) || (!self.is_reached(state) && nearest(name, [self.name(state)]).is_some())
        };
        (id as usize) < self.headings
            || self.same_spelling(name).is_some()
            || (thorough && (0..self.count().min(MOST_COMPARED) as u32).any(is_meant))
    }

    /// Another state whose name this one's is likely to be a spelling of.
    pub fn twin(&self, state: u32) -> Option<u32> {
        let is_slipped = |&other: &u32| {
            other != state
                && !(self.is_reached(state) && self.is_reached(other))
                && is_slip(self.name(state), self.name(other))
        };
        self.twins.get(&state).copied().or_else(|| (0..self.count().min(MOST_COMPARED) as u32).find(is_slipped))
    }

    /// The first state that is spelt like an earlier one, and that one.
    pub fn first_twins(&self) -> Option<[u32; 2]> {
        self.twins.iter().filter(|(later, earlier)| later > earlier).min().map(|(&later, &earlier)| [earlier, later])
    }

    /// pandas writes state 3 as `3.0` in a column that has empty fields.
    fn numbered(&self, name: &str) -> Option<u32> {
        let number: f64 = name.replace(',', ".").parse().ok()?;
        let id = self.names.find(&number.to_string())?;
        Some(self.state_of[id as usize]).filter(|&state| state != UNKNOWN)
    }

    /// The state that a name's number stands for, or [`END`] or [`UNKNOWN`].
    pub fn resolve(&self, id: u32) -> u32 {
        if id == END { END } else { self.state_of[id as usize] }
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        let state = self.names.find(name).map(|id| self.resolve(id)).filter(|&state| state < UNKNOWN);
        state.or_else(|| self.numbered(name)).or_else(|| self.same_tuple(name)).filter(|&state| state < UNKNOWN)
    }

    pub fn unknown_id(&self, id: u32) -> String {
        format!("{} (to end the game, leave the next state empty)", self.unknown(self.names.name(id)))
    }

    pub fn unknown(&self, name: &str) -> String {
        let hint = match self.same_spelling(name) {
            Some(state) => format!("; did you mean {}?", quoted(self.name(state))),
            None => did_you_mean(name, self.all()),
        };
        format!("no line is for the state {}{hint}", quoted(name))
    }

    pub fn labels(&self) -> Labels {
        self.all().collect()
    }

    fn all(&self) -> impl Iterator<Item = &str> {
        (0..self.count() as u32).map(|state| self.name(state))
    }
}
