//! Turns the names of next states and of the start into states, once all lines are known.

use super::states::UNKNOWN;
use super::{Key, Lines, NO_ACTION, split_distribution};
use crate::formats::label;
use crate::formats::number::Numbers;
use crate::formats::table::reading::Reading;
use crate::game::{END, Start, quoted};

/// The names without lines that are each compared with many states, in search of a slip.
const MOST_SEARCHED: usize = 50;

impl Lines {
    pub(super) fn resolve_names(&mut self, reading: &mut Reading) {
        self.states.resolve_spellings(reading);
        self.resolve_start(reading);
        self.resolve_successors(reading);
        self.check_endings(reading);
    }

    fn resolve_start(&mut self, reading: &mut Reading) {
        let mut chances: Vec<(u32, f64)> = std::mem::take(&mut self.start_chances).into_iter().collect();
        if let Some((text, line)) = reading.start.take() {
            if !chances.is_empty() {
                reading.fault_on(line, || "give the start here or in the column start_probability, not both".into());
            }
            let named = split_distribution(&text).filter(|_| self.states.find(&text).is_none());
            for (name, chance) in named.unwrap_or_else(|| vec![(&text, "1")]) {
                let chance = Numbers::new(Some(b',')).read(chance).map_or(f64::NAN, |(chance, _)| chance);
                match self.states.find(name).or_else(|| self.states.find(&label::read(name))) {
                    Some(state) => chances.push((state, chance)),
                    None => {
                        reading.fault_on(line, || format!("play cannot start there: {}", self.states.unknown(name)))
                    }
                }
            }
        }
        if !chances.is_empty() && reading.draft.faults.is_empty() {
            reading.draft.start = Start::distribution(chances);
        }
        reading.draft.start.chances().iter().for_each(|&(state, _)| self.states.reach(state));
    }

    /// A next state that has no lines is a final one, unless it looks like a slip for another.
    fn resolve_successors(&mut self, reading: &mut Reading) {
        let with_lines = self.states.count() as u32;
        let mut searched = 0;
        for entry in 0..self.successors.len() {
            let id = self.successors[entry];
            self.successors[entry] = self.states.resolve(id);
            if self.successors[entry] != UNKNOWN {
                continue;
            }
            searched += 1;
            if self.states.is_misspelt(id, searched <= MOST_SEARCHED) {
                reading.fault_on(self.line_of(entry), || self.states.unknown_id(id));
                self.probabilities[entry] = f64::NAN;
            } else {
                self.successors[entry] = self.states.define_id(id, self.line_of(entry) as u32);
            }
        }
        for state in with_lines..self.states.count() as u32 {
            self.successors.push(END);
            self.probabilities.push(1.0);
            self.end_line(Key { state, actions: [NO_ACTION; 2], line: self.states.first_line(state) as u32 }, 0.0);
        }
        if let count @ 1.. = self.states.count() - with_lines as usize {
            let name = quoted(self.states.name(with_lines));
            let place = reading.places.line(self.states.first_line(with_lines));
            reading.warn(format!(
                "{count} next state(s) have no lines of their own, such as {name} at {place}. They were taken for final \
                 states that pay nothing; check that no name is misspelt."
            ));
        }
    }

    /// The sum is paid at each step, so both players would gain, or both lose, from longer play.
    fn check_endings(&self, reading: &mut Reading) {
        if !self.sum.is_zero_sum()
            && self.successors.iter().any(|&next| next != END)
            && let Some(ending) = self.successors.iter().position(|&next| next == END)
        {
            let message = "play can end here, so each line's payoffs must sum to 0, and they do not";
            reading.fault_on(self.line_of(ending), || message.into());
        }
        reading.draft.warnings.extend(self.sum.warning());
    }

    /// A state that nothing leads to, or two that are spelt alike, are how a misspelt name shows if no cell is faulty.
    pub(super) fn warn_of_names(&self, reading: &mut Reading) {
        let spelled = |state: u32| {
            format!("{} at {}", quoted(self.states.name(state)), reading.places.line(self.states.first_line(state)))
        };
        let mut unreached = (0..self.states.count() as u32).filter(|&state| !self.states.is_reached(state));
        let warning = match (self.states.first_twins(), unreached.next()) {
            (Some([earlier, later]), _) => {
                format!(
                    "{} and {} were taken for two states; if they are one, spell it one way.",
                    spelled(earlier),
                    spelled(later)
                )
            }
            (None, Some(state)) => {
                format!("No line leads to {} state(s), such as {}.", 1 + unreached.count(), spelled(state))
            }
            (None, None) => return,
        };
        reading.warn(warning);
    }
}
