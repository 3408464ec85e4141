//! Puts a table's lines in the game's order, and finds the cells that are missing or repeated.

use std::collections::HashMap;

use super::interner::Interner;
use super::states::{States, UNKNOWN};
use super::{Key, Lines, NO_ACTION};
use crate::formats::table::reading::Reading;
use crate::game::{Draft, END, normalize, quoted, span};

/// A state of n lines can lack about n squared cells; no more than this are looked for.
const MOST_MISSING: usize = 50;
const PLAYERS: [&str; 2] = ["row", "column"];

impl Lines {
    /// Fills the draft, and gives the first line of each cell.
    pub fn into_draft(mut self, reading: &mut Reading) -> Vec<u32> {
        self.resolve_successors(reading);
        self.resolve_start(reading);
        let mut order: Vec<u32> = (0..self.keys.len() as u32).collect();
        order.sort_by_key(|&entry| self.keys[entry as usize].state);
        let (cell_at, cell_lines) = self.find_cells(&mut order, reading);

        let Self { payoffs, successors, probabilities, .. } = { self };
        let cells = || (0..cell_lines.len()).map(|cell| &order[span(&cell_at, cell)]);
        reading.draft.payoffs = cells().map(|entries| expected_payoff(entries, &payoffs, &probabilities)).collect();
        drop(payoffs);
        for entries in cells() {
            let pairs = entries.iter().map(|&entry| (successors[entry as usize], probabilities[entry as usize]));
            // After a fault, what is left would only add a second, about its sum.
            if !pairs.clone().eq([(END, 1.0)]) && !pairs.clone().any(|(_, probability)| probability.is_nan()) {
                pairs.for_each(|(successor, probability)| reading.draft.push_entry(successor, probability));
            }
            reading.draft.end_cell();
        }
        cell_lines
    }

    fn resolve_successors(&mut self, reading: &mut Reading) {
        self.states.resolve_spellings(reading);
        for ((successor, probability), key) in self.successors.iter_mut().zip(&mut self.probabilities).zip(&self.keys) {
            let id = std::mem::replace(successor, self.states.resolve(*successor));
            if *successor == UNKNOWN {
                reading.fault_on(key.line as usize, || self.states.unknown_id(id));
                *probability = f64::NAN;
            }
        }
        // The sum is paid at each step, so one player would gain from longer play just as the other does.
        let ending = self.successors.iter().position(|&successor| successor == END);
        if let Some(ending) =
            ending.filter(|_| !self.sum.is_zero_sum() && self.successors.iter().any(|&next| next != END))
        {
            reading.fault_on(self.keys[ending].line as usize, || {
                "play can end here, so the game is zero-sum only if each line's payoffs sum to 0, and they do not"
                    .into()
            });
        }
    }

    /// A state that nothing leads to is how a misspelt name shows, if it leaves no cell missing.
    fn resolve_start(&self, reading: &mut Reading) {
        if let Some((name, line)) = reading.start.take() {
            match self.states.find(&name) {
                Some(start) => reading.draft.start = start as usize,
                None => reading.fault_on(line, || format!("play cannot start there: {}", self.states.unknown(&name))),
            }
        }
        let mut is_reached = vec![false; self.states.count()];
        is_reached[reading.draft.start] = true;
        self.successors.iter().filter(|&&next| next < UNKNOWN).for_each(|&next| is_reached[next as usize] = true);
        let mut unreached = (0..self.states.count() as u32).filter(|&state| !is_reached[state as usize]);
        if let Some(state) = unreached.next() {
            let (name, place) = (quoted(self.states.name(state)), reading.places.line(self.states.first_line(state)));
            reading.warn(format!("No line leads to {} state(s), such as {name} at {place}.", 1 + unreached.count()));
        }
    }

    /// Sorts each state's entries by cell. Gives where each cell begins in `order`, and its first line.
    fn find_cells(&mut self, order: &mut [u32], reading: &mut Reading) -> (Vec<u32>, Vec<u32>) {
        let Self { keys, successors, probabilities, states, actions, has_probabilities, .. } = self;
        let mut players = actions.each_ref().map(Actions::new);
        let (mut cell_at, mut cell_lines, mut rest) = (vec![0], Vec::new(), order);
        for state in 0..states.count() as u32 {
            let count = rest.iter().take_while(|&&entry| keys[entry as usize].state == state).count();
            let entries;
            (entries, rest) = rest.split_at_mut(count);
            players.iter_mut().for_each(Actions::clear);
            for &entry in entries.iter() {
                let key = &mut keys[entry as usize];
                key.actions = [0, 1].map(|player| players[player].index(key.actions[player], key.line));
            }
            entries.sort_by_key(|&entry| keys[entry as usize].actions);

            let cells = entries.chunk_by(|&a, &b| keys[a as usize].actions == keys[b as usize].actions);
            for cell in cells.clone() {
                cell_at.push(cell_at[cell_at.len() - 1] + cell.len() as u32);
                cell_lines.push(keys[cell[0] as usize].line);
                let repeat = match has_probabilities {
                    true => repeated_successor(cell, successors, probabilities),
                    false => cell
                        .iter()
                        .find(|&&entry| keys[entry as usize].line != keys[cell[0] as usize].line)
                        .map(|&entry| (cell[0], entry)),
                };
                if let Some((first, again)) = repeat {
                    let [first, again] = [first, again].map(|entry| keys[entry as usize]);
                    let earlier = reading.places.line(first.line as usize);
                    let advice =
                        if *has_probabilities { "" } else { "; a cell with several lines needs a probability column" };
                    reading.fault_on(again.line as usize, || {
                        format!("this repeats {earlier}: {}{advice}", describe(again, states, &players))
                    });
                    probabilities[cell[0] as usize] = f64::NAN;
                }
            }
            let present: Vec<Key> = cells.map(|cell| keys[cell[0] as usize]).collect();
            match is_complete(&present, states, &players, reading) {
                true => add_state(&mut reading.draft, &players),
                false => add_stand_in(&mut reading.draft, present.len()),
            }
        }
        reading.draft.names.states = states.labels();
        (cell_at, cell_lines)
    }
}

/// One player's actions in one state, in the order of their first lines.
struct Actions<'a> {
    names: &'a Interner,
    /// Each action's name and first line.
    seen: Vec<(u32, u32)>,
    /// For each name, and last for [`NO_ACTION`], where in `seen` it was last put.
    slots: Vec<u32>,
}

impl<'a> Actions<'a> {
    fn new(names: &'a Interner) -> Self {
        Self { names, seen: Vec::new(), slots: vec![0; names.names.len() + 1] }
    }

    fn clear(&mut self) {
        self.seen.clear();
    }

    fn index(&mut self, id: u32, line: u32) -> u32 {
        let slot = &mut self.slots[(id as usize).min(self.names.names.len())];
        if self.seen.get(*slot as usize).is_none_or(|&(there, _)| there != id) {
            *slot = self.seen.len() as u32;
            self.seen.push((id, line));
        }
        *slot
    }

    fn name(&self, action: u32) -> &str {
        match self.seen[action as usize].0 {
            NO_ACTION => "0",
            id => self.names.name(id),
        }
    }
}

fn describe(key: Key, states: &States, players: &[Actions; 2]) -> String {
    let [row, column] = [0, 1].map(|player| quoted(players[player].name(key.actions[player])));
    format!("the state {} with the actions {row} and {column}", quoted(states.name(key.state)))
}

/// Two entries with one successor, if the cell's sum is too large for both to be meant.
fn repeated_successor(cell: &[u32], successors: &[u32], probabilities: &[f64]) -> Option<(u32, u32)> {
    let sum: f64 = cell.iter().map(|&entry| probabilities[entry as usize]).sum();
    if !(sum > 1.0 && normalize(&mut [sum]).is_err()) {
        return None;
    }
    let mut seen = HashMap::new();
    cell.iter().find_map(|&entry| Some((seen.insert(successors[entry as usize], entry)?, entry)))
}

/// Whether a state has every pair of its actions. `present` has a key for each of its cells, in order.
fn is_complete(present: &[Key], states: &States, players: &[Actions; 2], reading: &mut Reading) -> bool {
    let (state, faults_before) = (present[0].state, reading.draft.faults.count());
    for (actions, player) in players.iter().zip(PLAYERS).filter(|(actions, _)| actions.seen.len() > 1) {
        if let Some(&(_, line)) = actions.seen.iter().find(|&&(id, _)| id == NO_ACTION) {
            reading.fault_on(line as usize, || {
                format!("the {player} action is missing, in a state where there is a choice")
            });
        }
    }
    if reading.draft.faults.count() > faults_before {
        return false;
    }
    let [rows, columns] = players.each_ref().map(|actions| actions.seen.len() as u32);
    let mut present = present.iter().map(|key| key.actions).peekable();
    let all = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
    for actions in all.filter(|cell| present.next_if_eq(cell).is_none()).take(MOST_MISSING) {
        // The action that came last is the likelier to be misspelt.
        let line = players[0].seen[actions[0] as usize].1.max(players[1].seen[actions[1] as usize].1);
        reading.fault_on(line as usize, || {
            format!(
                "a cell is missing: no line is for {}{}",
                describe(Key { state, actions, line }, states, players),
                states.look_alike(state)
            )
        });
    }
    reading.draft.faults.count() == faults_before
}

fn add_state(draft: &mut Draft, players: &[Actions; 2]) {
    let sides = [(&mut draft.row_counts, &mut draft.names.rows), (&mut draft.column_counts, &mut draft.names.columns)];
    for ((counts, labels), actions) in sides.into_iter().zip(players) {
        counts.push(actions.seen.len() as u32);
        (0..actions.seen.len() as u32).for_each(|action| labels.push(actions.name(action)));
    }
}

/// One row of the cells that there are, so that the builder finds their faults too.
fn add_stand_in(draft: &mut Draft, cells: usize) {
    draft.row_counts.push(1);
    draft.names.rows.push_indices(1);
    draft.column_counts.push(cells as u32);
    draft.names.columns.push_indices(cells);
}

/// Payoffs that differ between a cell's lines are averaged by probability; equal ones keep their bits.
fn expected_payoff(entries: &[u32], payoffs: &[f64], probabilities: &[f64]) -> f64 {
    let pairs = entries.iter().map(|&entry| (payoffs[entry as usize], probabilities[entry as usize]));
    let first = payoffs[entries[0] as usize];
    if pairs.clone().all(|(payoff, _)| payoff == first) {
        return first;
    }
    let total: f64 = pairs.clone().map(|(_, probability)| probability).sum();
    let mean: f64 = pairs.map(|(payoff, probability)| payoff * (probability / total)).sum();
    // Faulty probabilities are reported as such.
    if mean.is_finite() { mean } else { first }
}
