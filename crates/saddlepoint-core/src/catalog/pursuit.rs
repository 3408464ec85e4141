//! A pursuit with a goal, on a field with files a to d and ranks 1 to 4.
//!
//! A runner starts in a1 and wins on reaching rank 4, where a guard starts in c4. Both move at once, and each move
//! fails one time in ten. The guard wins if they meet or trade places, and also if the runner never gets through.

use std::collections::BTreeMap;

use serde_json::{Value, json};

const SIDE: i8 = 4;
const SLIP: f64 = 0.1;
const MOVES: [(&str, Square); 5] =
    [("north", (0, 1)), ("south", (0, -1)), ("east", (1, 0)), ("west", (-1, 0)), ("stand", (0, 0))];

/// A file and a rank, both from 0.
type Square = (i8, i8);

fn name(runner: Square, guard: Square) -> String {
    let square = |(file, rank): Square| format!("{}{}", char::from(b'a' + file as u8), rank + 1);
    format!("runner {}, guard {}", square(runner), square(guard))
}

/// Where a move may end, with each chance.
fn outcomes(from: Square, step: Square) -> [(Square, f64); 2] {
    let to = ((from.0 + step.0).clamp(0, SIDE - 1), (from.1 + step.1).clamp(0, SIDE - 1));
    [(to, 1.0 - SLIP), (from, SLIP)]
}

/// The chance that the runner wins at once, and of each next state. The empty name ends the game.
fn cell(runner: Square, guard: Square, [run, chase]: [Square; 2]) -> (f64, BTreeMap<String, f64>) {
    let mut payoff = 0.0;
    let mut chances = BTreeMap::new();
    for (runner_to, first) in outcomes(runner, run) {
        for (guard_to, second) in outcomes(guard, chase) {
            let is_caught = runner_to == guard_to || (runner_to == guard && guard_to == runner);
            let is_through = !is_caught && runner_to.1 == SIDE - 1;
            payoff += first * second * f64::from(is_through);
            let next = if is_caught || is_through { String::new() } else { name(runner_to, guard_to) };
            *chances.entry(next).or_default() += first * second;
        }
    }
    (payoff, chances)
}

fn state(runner: Square, guard: Square) -> Value {
    let cells = MOVES.map(|(_, run)| MOVES.map(|(_, chase)| cell(runner, guard, [run, chase])));
    let actions = MOVES.map(|(name, _)| name);
    json!({
        "name": name(runner, guard),
        "row_actions": actions,
        "column_actions": actions,
        "payoffs": cells.each_ref().map(|row| row.each_ref().map(|(payoff, _)| payoff)),
        "transitions": cells.each_ref().map(|row| row.each_ref().map(|(_, chances)| chances)),
    })
}

/// The game as JSON. Its value is the runner's chance of getting through.
pub(super) fn definition() -> String {
    let squares = |ranks: i8| (0..ranks).flat_map(|rank| (0..SIDE).map(move |file| (file, rank)));
    let pairs = squares(SIDE - 1).flat_map(|runner| squares(SIDE).map(move |guard| (runner, guard)));
    let states = pairs.filter(|(runner, guard)| runner != guard).map(|(runner, guard)| state(runner, guard));
    let start = name((0, 0), (2, SIDE - 1));
    let players = json!({"row": "Runner", "column": "Guard"});
    super::document(json!({"name": "Pursuit", "discount": 1, "players": players, "start": start}), states)
}
