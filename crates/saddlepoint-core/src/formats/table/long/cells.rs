//! Puts a table's lines in the game's order, and finds the cells that are missing or repeated.

use std::collections::HashMap;

use super::halves::{ShortCell, ShortCells};
use super::interner::Interner;
use super::states::States;
use super::{Key, Lines, NO_ACTION, twins};
use crate::formats::table::reading::Reading;
use crate::game::{Draft, END, is_near_one, quoted, span};

/// A state of n lines can lack about n squared cells; no more than this are looked for.
const MOST_MISSING: usize = 50;
const PLAYS: &str = "; if the lines are plays of it, average them with `aggregate=mean`";
const SUCCESSORS: &str = ", and if they are its successors, add a probability column";
const PLAYERS: [&str; 2] = ["row", "column"];

impl Lines {
    /// Fills the draft, and gives the first line of each cell.
    pub fn into_draft(mut self, reading: &mut Reading) -> Vec<u32> {
        self.resolve_names(reading);
        if self.fill_tournament(reading).is_some() {
            return Vec::new();
        }
        self.warn_of_names(reading);
        let mut order: Vec<u32> = (0..self.keys.len() as u32).collect();
        order.sort_by_key(|&run| self.keys[run as usize].state);
        let (cell_at, cell_lines) = self.find_cells(&mut order, reading);
        self.keys = Vec::new();
        self.states = States::default();
        if reading.used.repeats {
            reading.draft.description.note("lines that repeat a cell are averaged");
        }

        let draft = &mut reading.draft;
        let cells = (0..cell_lines.len()).map(|cell| &order[span(&cell_at, cell)]);
        draft.payoffs = cells.clone().map(|runs| self.expected_payoff(runs)).collect();
        self.payoffs = Vec::new();
        let continuing = self.successors.iter().filter(|&&successor| successor != END).count();
        draft.entry_at.reserve_exact(cell_lines.len() + 1);
        draft.successors.reserve_exact(continuing);
        draft.probabilities.reserve_exact(continuing);
        for runs in cells {
            let plays = if self.is_averaged(runs) { self.chance(runs) } else { 1.0 };
            let pairs = self.entries(runs).map(|entry| (self.successors[entry], self.probabilities[entry] / plays));
            let ends_play =
                pairs.clone().eq([(END, 1.0)]) || (plays != 1.0 && pairs.clone().all(|(next, _)| next == END));
            // After a fault, what is left would only add a second, about its sum.
            if !ends_play && !pairs.clone().any(|(_, probability)| probability.is_nan()) {
                pairs.for_each(|(successor, probability)| draft.push_entry(successor, probability));
            }
            draft.end_cell();
        }
        cell_lines
    }

    /// Sorts each state's runs by cell. Gives where each cell begins in `order`, and its first line.
    fn find_cells(&mut self, order: &mut [u32], reading: &mut Reading) -> (Vec<u32>, Vec<u32>) {
        let names = std::mem::take(&mut self.actions);
        let mut players = names.each_ref().map(Actions::new);
        let mut cell_at = Vec::with_capacity(order.len() + 1);
        let mut cell_lines = Vec::with_capacity(order.len());
        cell_at.push(0);
        let mut present = Vec::new();
        let mut faulty = Vec::new();
        let mut short_cells = ShortCells::default();
        for state in 0..self.states.count() as u32 {
            let rest = &mut order[cell_at[cell_lines.len()] as usize..];
            let count = rest.iter().take_while(|&&run| self.keys[run as usize].state == state).count();
            let runs = &mut rest[..count];
            players.iter_mut().for_each(Actions::clear);
            for &run in runs.iter() {
                let key = &mut self.keys[run as usize];
                key.actions = [0, 1].map(|player| players[player].index(key.actions[player], key.line));
            }
            runs.sort_by_key(|&run| self.keys[run as usize].actions);

            let cells = runs.chunk_by(|&a, &b| self.keys[a as usize].actions == self.keys[b as usize].actions);
            for cell in cells.clone() {
                cell_at.push(cell_at[cell_lines.len()] + cell.len() as u32);
                cell_lines.push(self.keys[cell[0] as usize].line);
                reading.used.repeats |= self.is_averaged(cell);
                let fault = self.check_repeats(cell, &players, reading);
                faulty.extend(fault.or_else(|| self.check_empty_probability(cell, reading)));
            }
            present.clear();
            present.extend(cells.clone().map(|cell| self.keys[cell[0] as usize].actions));
            let is_sound = present.len() == players[0].seen.len() * players[1].seen.len()
                && (!self.has_probabilities || cells.clone().all(|cell| !self.is_short(cell)));
            if !is_sound && self.report_twins(state, &players, reading) {
                faulty.extend(self.entries(runs));
                add_stand_in(&mut reading.draft, present.len());
                continue;
            }
            for cell in cells.filter(|cell| !is_sound && self.is_short(cell)) {
                short_cells.add(|| self.short_cell(cell, &players));
            }
            if is_complete(state, &present, &self.states, &players, reading) {
                add_state(&mut reading.draft, &players);
            } else {
                add_stand_in(&mut reading.draft, present.len());
            }
        }
        faulty.extend(short_cells.report_halves(reading));
        faulty.into_iter().for_each(|entry| self.probabilities[entry] = f64::NAN);
        reading.draft.names.states = self.states.labels();
        (cell_at, cell_lines)
    }

    /// Gives an entry of a cell that has lines too many.
    fn check_repeats(&self, runs: &[u32], players: &[Actions; 2], reading: &mut Reading) -> Option<usize> {
        let [first, again] = self.repeat(runs).filter(|_| !self.averages)?;
        let earlier = reading.places.line(self.line_of(first));
        let leads_on = self.successors[first] != self.successors[again];
        reading.fault_on(self.line_of(again), || {
            let cell = describe(self.keys[runs[0] as usize], &self.states, players);
            format!("this repeats {earlier}: {cell}{PLAYS}{}", if leads_on { SUCCESSORS } else { "" })
        });
        Some(first)
    }

    /// Gives the entry that may have no probability, in a cell whose sum that would spoil.
    fn check_empty_probability(&self, runs: &[u32], reading: &mut Reading) -> Option<usize> {
        if !self.has_probabilities || !self.has_empty_probability || self.averages {
            return None;
        }
        let sum = Some(self.chance(runs)).filter(|&sum| sum > 1.0 && !is_near_one(sum))?;
        let entry = self.entries(runs).find(|&entry| self.probabilities[entry] == 1.0)?;
        reading.fault_on(self.line_of(entry), || {
            format!("the probabilities sum to {}, not 1; an empty probability counts as 1", (sum * 1e9).round() / 1e9)
        });
        Some(entry)
    }

    fn short_cell(&self, runs: &[u32], players: &[Actions; 2]) -> ShortCell {
        let key = self.keys[runs[0] as usize];
        let [row, column] = [0, 1].map(|player| players[player].name(key.actions[player]));
        ShortCell {
            names: [self.states.name(key.state), row, column].map(String::from),
            sum: self.chance(runs),
            line: key.line as usize,
            entry: self.run_at[runs[0] as usize] as usize,
        }
    }

    /// Whether a cell's lines are plays, whose probabilities are only weights.
    fn is_averaged(&self, runs: &[u32]) -> bool {
        self.averages && self.chance(runs) > 1.0 && !is_near_one(self.chance(runs))
    }

    fn is_short(&self, runs: &[u32]) -> bool {
        let sum = self.chance(runs);
        sum < 1.0 && !is_near_one(sum)
    }

    /// Blames a faulty state on a name that is spelt in two ways, if there is one.
    fn report_twins(&self, state: u32, players: &[Actions; 2], reading: &mut Reading) -> bool {
        if reading.draft.faults.is_full() {
            return false;
        }
        let of_actions = players.iter().find_map(|actions| {
            let pair = twins::find(actions.seen.len(), |action| actions.name(action as u32))?;
            Some(("action", pair.map(|action| (actions.name(action as u32), actions.seen[action].1 as usize))))
        });
        let of_states = self.states.twin(state).map(|twin| {
            let pair = [state.min(twin), state.max(twin)];
            ("state", pair.map(|state| (self.states.name(state), self.states.first_line(state))))
        });
        let Some((noun, [(earlier, earlier_line), (later, line)])) = of_states.or(of_actions) else { return false };
        let message = format!(
            "{} looks like another spelling of the {noun} {} at {}, which splits its lines in two; spell it one way",
            quoted(later),
            quoted(earlier),
            reading.places.line(earlier_line)
        );
        if !reading.draft.faults.listed().iter().any(|fault| fault.message == message) {
            reading.fault_on(line, || message);
        }
        true
    }

    /// Two entries of a cell that cannot both be meant. One successor may come twice if the sum allows it.
    fn repeat(&self, runs: &[u32]) -> Option<[usize; 2]> {
        if !self.has_probabilities {
            return runs.first_chunk().map(|pair: &[u32; 2]| pair.map(|run| self.run_at[run as usize] as usize));
        }
        let sum = self.chance(runs);
        if sum.is_nan() || sum < 1.0 || is_near_one(sum) {
            return None;
        }
        let mut seen = HashMap::new();
        self.entries(runs).find_map(|entry| Some([seen.insert(self.successors[entry], entry)?, entry]))
    }

    fn chance(&self, runs: &[u32]) -> f64 {
        self.entries(runs).map(|entry| self.probabilities[entry]).sum()
    }

    /// Payoffs that differ between a cell's lines are averaged by probability; equal ones keep their bits.
    fn expected_payoff(&self, runs: &[u32]) -> f64 {
        let first = self.payoffs[runs[0] as usize];
        if runs.iter().all(|&run| self.payoffs[run as usize] == first) {
            return first;
        }
        let total = self.chance(runs);
        let mean: f64 = runs.iter().map(|&run| self.payoffs[run as usize] * (self.chance(&[run]) / total)).sum();
        // Faulty probabilities are reported as such.
        if mean.is_nan() { first } else { mean }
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
    match states.name(key.state) {
        "0" if states.count() == 1 => format!("the actions {row} and {column}"),
        state => format!("the state {} with the actions {row} and {column}", quoted(state)),
    }
}

/// Whether a state has every pair of its actions. `present` has the pairs that it has, in order.
fn is_complete(
    state: u32,
    present: &[[u32; 2]],
    states: &States,
    players: &[Actions; 2],
    reading: &mut Reading,
) -> bool {
    let faults_before = reading.draft.faults.count();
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
    let mut present = present.iter().copied().peekable();
    let all = (0..rows).flat_map(|row| (0..columns).map(move |column| [row, column]));
    for actions in all.filter(|cell| present.next_if_eq(cell).is_none()).take(MOST_MISSING) {
        // The action that came last is the likelier to be misspelt.
        let line = players[0].seen[actions[0] as usize].1.max(players[1].seen[actions[1] as usize].1);
        reading.fault_on(line as usize, || {
            format!("a cell is missing: no line is for {}", describe(Key { state, actions, line }, states, players))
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
