//! A line for each pairing of a tournament, which may leave out mirror matches and the second side of each pairing.

use super::columns::says_winnings;
use super::interner::Interner;
use super::{Lines, NO_ACTION};
use crate::formats::matrix::set_shape;
use crate::formats::table::reading::Reading;
use crate::formats::tournament::{Total, fill_mirror_matches};
use crate::game::{END, quoted};

/// The results of each player against each, as sums and counts of lines.
struct Results {
    players: Interner,
    size: usize,
    sums: Vec<f64>,
    counts: Vec<u32>,
}

impl Lines {
    /// Fills the draft if the lines are such a tournament, and lack cells without it.
    pub(super) fn fill_tournament(&self, reading: &mut Reading) -> Option<()> {
        let is_played_once = self.states.count() == 1 && self.successors.iter().all(|&next| next == END);
        if !is_played_once || self.has_probabilities {
            return None;
        }
        let results = self.results()?;
        let cells = results.counts.iter().filter(|&&count| count > 0).count();
        let is_complete = cells == self.actions[0].names.len() * self.actions[1].names.len();
        let has_repeats = cells < self.keys.len();
        if is_complete || (has_repeats && !self.averages) {
            return None;
        }
        let infinite = self.payoffs.iter().position(|payoff| payoff.is_infinite());
        if results.mirror_matches().next().is_none() && results.size > 2 {
            self.report_missing_pairing(&results, reading);
            if let Some(run) = infinite {
                reading.fault_on(self.keys[run].line as usize, || "a tournament's result must be finite".to_owned());
            }
        } else if infinite.is_some() || !reading.draft.faults.is_empty() || results.sides().any(|sides| sides == 0) {
            return None;
        }
        let is_two_sided = !has_repeats && results.sides().all(|sides| sides == 2);
        let is_one_sided = results.size > 2 && (has_repeats || results.sides().all(|sides| sides == 1));
        let payoffs = match (is_two_sided, is_one_sided) {
            // The faults stand, and the cells that a tournament lacks would only add to them.
            _ if !reading.draft.faults.is_empty() => vec![0.0; results.sums.len()],
            (true, _) => results.with_mirror_matches(reading)?,
            (_, true) => results.with_other_sides(reading)?,
            _ => return None,
        };
        reading.used.repeats = has_repeats;
        let draft = &mut reading.draft;
        set_shape(draft, "a tournament", results.size, results.size);
        draft.payoffs = payoffs;
        draft.names.states = self.states.labels();
        draft.names.rows = results.players.names.clone();
        draft.names.columns = results.players.names;
        Some(())
    }

    fn report_missing_pairing(&self, results: &Results, reading: &mut Reading) {
        let pairings = (0..results.size as u32).flat_map(|own| (0..own).map(move |other| [other, own]));
        let Some((pairing, _)) = pairings.zip(results.sides()).find(|&(_, sides)| sides == 0) else { return };
        let [one, other] = pairing.map(|player| quoted(results.players.name(player)));
        reading.fault_on(self.keys[0].line as usize, || {
            format!(
                "these lines look like a tournament, but none pairs {one} with {other}; add that line or, if the two are \
                 one player, spell it one way"
            )
        });
    }

    /// `None` unless the two sides share a name and there are lines enough for a tournament.
    fn results(&self) -> Option<Results> {
        let [own, other] = &self.actions;
        let is_shared = |id: usize| own.find(other.name(id as u32)).is_some();
        let is_named = self.keys.iter().all(|key| !key.actions.contains(&NO_ACTION));
        if !is_named || !(0..other.names.len()).any(is_shared) {
            return None;
        }
        let mut players = Interner::default();
        let [rows, columns] = [own, other].map(|side| {
            (0..side.names.len()).map(|id| players.intern(side.name(id as u32)) as usize).collect::<Vec<_>>()
        });
        let size = players.names.len();
        if size * (size - 1) / 2 > self.keys.len() {
            return None;
        }
        let mut results = Results { players, size, sums: vec![0.0; size * size], counts: vec![0; size * size] };
        for (key, payoff) in self.keys.iter().zip(&self.payoffs) {
            let cell = rows[key.actions[0] as usize] * size + columns[key.actions[1] as usize];
            results.sums[cell] += payoff;
            results.counts[cell] += 1;
        }
        Some(results)
    }
}

impl Results {
    /// For each pairing of two players, from how many sides it is given.
    fn sides(&self) -> impl Iterator<Item = usize> {
        let is_given = |own: usize, other: usize| usize::from(self.counts[own * self.size + other] > 0);
        (0..self.size).flat_map(move |own| (0..own).map(move |other| is_given(own, other) + is_given(other, own)))
    }

    fn mirror_matches(&self) -> impl Iterator<Item = usize> {
        (0..self.size).map(|own| own * (self.size + 1)).filter(|&cell| self.counts[cell] > 0)
    }

    fn with_mirror_matches(&self, reading: &mut Reading) -> Option<Vec<f64>> {
        if self.mirror_matches().next().is_some() {
            return None;
        }
        let mut payoffs = self.sums.clone();
        let total = fill_mirror_matches(&mut payoffs, &(0..self.size).collect::<Vec<_>>())?;
        reading.draft.description.note(total.note());
        reading.draft.warnings.extend(total.warning());
        Some(payoffs)
    }

    /// What one side gets, the other gets the rest of. Results from both sides are pooled.
    fn with_other_sides(&self, reading: &mut Reading) -> Option<Vec<f64>> {
        let given = (0..self.sums.len()).filter(|&cell| self.counts[cell] > 0);
        let means = given.map(|cell| self.sums[cell] / f64::from(self.counts[cell]));
        let is_rate = reading.draft.description.payoff_name.as_deref().is_some_and(says_winnings);
        let sum = match means.fold((0.0, 0.0), |(least, most): (f64, f64), mean| (least.min(mean), most.max(mean))) {
            (..0.0, _) => 0.0,
            (_, ..=1.0) => 1.0,
            (_, ..=100.0) if is_rate => 100.0,
            _ => return None,
        };
        let total = Total { sum, is_exact: true };
        if self.mirror_matches().any(|cell| self.counts[cell] == 1 && self.sums[cell] != total.even()) {
            return None;
        }
        let pooled = |cell: usize| {
            let mirrored = cell % self.size * self.size + cell / self.size;
            let from_other_side = sum * f64::from(self.counts[mirrored]) - self.sums[mirrored];
            let plays = f64::from(self.counts[cell] + self.counts[mirrored]);
            if cell == mirrored { total.even() } else { (self.sums[cell] + from_other_side) / plays }
        };
        reading.draft.description.note(format!("opponents' results add up to {sum}"));
        reading.warn(format!(
            "Pairings are given from one side only. The other side was taken to get {sum} less that result, and a \
             mirror match {}.",
            total.even()
        ));
        Some((0..self.sums.len()).map(pooled).collect())
    }
}
