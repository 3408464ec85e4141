//! The states of a table, in the order of their first lines, and the names that lead to them.

use std::collections::HashMap;

use super::interner::Interner;
use crate::formats::label::fold;
use crate::formats::table::reading::Reading;
use crate::game::{END, Labels, did_you_mean, quoted};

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
        let id = self.names.intern(name);
        self.state_of.resize(self.names.names.len(), UNKNOWN);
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
        let id = self.mention(name);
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
        let mut empty_word = None;
        for id in 0..self.mentioned() {
            let name = self.names.name(id as u32);
            if self.state_of[id] != UNKNOWN {
                continue;
            } else if id < self.headings {
                self.state_of[id] = by_fold.get(&fold(name)).copied().unwrap_or(UNKNOWN);
            } else if EMPTY_WORDS.iter().any(|word| word.eq_ignore_ascii_case(name)) {
                (self.state_of[id], empty_word) = (END, Some(name));
            } else if let Some(state) = self.numbered(name) {
                self.state_of[id] = state;
            }
        }
        if let Some(word) = empty_word {
            reading.warn(format!("The next state {} is no state, and was taken to end the game.", quoted(word)));
        }
    }

    /// pandas writes state 3 as `3.0` in a column that has empty fields.
    fn numbered(&self, name: &str) -> Option<u32> {
        let number: f64 = name.replace(',', ".").parse().ok()?;
        let id = self.names.find(&number.to_string())?;
        Some(self.state_of[id as usize])
    }

    /// The state that a name's number stands for, or [`END`] or [`UNKNOWN`].
    pub fn resolve(&self, id: u32) -> u32 {
        if id == END { END } else { self.state_of[id as usize] }
    }

    pub fn find(&self, name: &str) -> Option<u32> {
        let state = self.names.find(name).map(|id| self.resolve(id)).filter(|&state| state < UNKNOWN);
        state.or_else(|| self.numbered(name)).filter(|&state| state < UNKNOWN)
    }

    pub fn unknown_id(&self, id: u32) -> String {
        format!("{} (to end the game, leave the next state empty)", self.unknown(self.names.name(id)))
    }

    pub fn unknown(&self, name: &str) -> String {
        format!("no line is for the state {}{}", quoted(name), did_you_mean(name, self.all()))
    }

    /// A clause that points to a state whose name differs from this one's only in case or punctuation.
    pub fn look_alike(&self, state: u32) -> String {
        let name = fold(self.name(state));
        let mut others = (0..self.count().min(MOST_COMPARED) as u32).filter(|&other| other != state);
        others.find(|&other| fold(self.name(other)) == name).map_or(String::new(), |other| {
            format!("; is {} (line {}) the same state?", quoted(self.name(other)), self.first_line(other))
        })
    }

    pub fn labels(&self) -> Labels {
        self.all().collect()
    }

    fn all(&self) -> impl Iterator<Item = &str> {
        (0..self.count() as u32).map(|state| self.name(state))
    }
}
