//! The dice game Pig, to a goal that keeps it small.
//!
//! The player whose turn it is rolls a die or holds. A 1 loses the turn's total and the turn, and any other number adds
//! to that total. Holding banks it and passes the turn. The first to reach the goal wins.

use std::collections::BTreeMap;

use serde_json::{Value, json};

pub(super) const GOAL: u32 = 15;
const PLAYERS: [&str; 2] = ["Ann", "Bob"];

#[derive(Clone, Copy)]
struct Position {
    /// By player.
    scores: [u32; 2],
    mover: usize,
    turn_total: u32,
}

impl Position {
    fn name(self) -> String {
        let Self { scores: [first, second], mover, turn_total } = self;
        format!("{first}:{second}, {} has {turn_total}", PLAYERS[mover])
    }

    fn passed(mut self, banked: u32) -> Self {
        self.scores[self.mover] += banked;
        Self { mover: 1 - self.mover, turn_total: 0, ..self }
    }

    /// The chance that the first player wins by this roll, and of each next state. The empty name ends the game.
    fn roll(self, goal: u32) -> (f64, BTreeMap<String, f64>) {
        let mut faces = BTreeMap::from([(self.passed(0).name(), 1.0)]);
        for turn_total in (2..=6).map(|face| self.turn_total + face) {
            let wins = self.scores[self.mover] + turn_total >= goal;
            *faces.entry(if wins { String::new() } else { Self { turn_total, ..self }.name() }).or_default() += 1.0;
        }
        faces.values_mut().for_each(|count| *count /= 6.0);
        (faces.get("").filter(|_| self.mover == 0).copied().unwrap_or(0.0), faces)
    }

    fn state(self, goal: u32) -> Value {
        let (payoff, chances) = self.roll(goal);
        let mut moves = vec![("roll", json!(payoff), json!(chances))];
        if self.turn_total > 0 {
            moves.push(("hold", json!(0), json!(self.passed(self.turn_total).name())));
        }
        let matrix = |cells: Vec<&Value>| match self.mover {
            0 => json!(cells.chunks(1).collect::<Vec<_>>()),
            _ => json!([cells]),
        };
        let mut actions = [moves.iter().map(|(name, ..)| *name).collect(), vec!["wait"]];
        actions.rotate_left(self.mover);
        json!({
            "name": self.name(),
            "row_actions": actions[0],
            "column_actions": actions[1],
            "payoffs": matrix(moves.iter().map(|(_, payoff, _)| payoff).collect()),
            "transitions": matrix(moves.iter().map(|(.., next)| next).collect()),
        })
    }
}

/// The game as JSON. Its value is the first player's chance of winning.
pub(super) fn definition(goal: u32) -> String {
    let mut states = Vec::new();
    // No roll adds just 1.
    let totals = |below: u32| (0..below).filter(|&total| total != 1);
    for scores in totals(goal).flat_map(|first| totals(goal).map(move |second| [first, second])) {
        for mover in 0..2 {
            let positions = totals(goal - scores[mover]).map(|turn_total| Position { scores, mover, turn_total });
            states.extend(positions.map(|position| position.state(goal)));
        }
    }
    let [row, column] = PLAYERS;
    super::document(json!({"name": "Pig", "discount": 1, "players": {"row": row, "column": column}}), states)
}
