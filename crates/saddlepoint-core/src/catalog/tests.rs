//! Each example is solved, and held to a closed form or to value iteration that works on its JSON alone.

use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use serde_json::{Value, json};

use super::{EXAMPLES, find};
use crate::formats::{Overrides, read_source};
use crate::game::Limits;
use crate::solver::{Method, Settings, Solution, Solver, Task};

fn solve(name: &str) -> Solution {
    let bytes = find(name).unwrap().definition().as_bytes().to_vec();
    let game = read_source(bytes.into(), &Overrides::default(), &Limits::default()).unwrap();
    assert_eq!(game.warnings(), [""; 0]);
    let settings = Settings { tolerance: Some(1e-9), ..Settings::default().method(Method::Ogda).resolved(1.0) };
    let stop = AtomicBool::new(false);
    let task = Task::new(&game, &settings).unwrap();
    let mut solver = Solver::new(&task, &stop);
    while !solver.step().done {}
    let outcome = solver.finish().solution;
    assert!(outcome.converged);
    outcome
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!((found - expected).abs() < 1e-7, "item {index} is {found}, not {expected}");
    }
}

/// A payoff, and the chance of each next state.
type Cell = (f64, Vec<(usize, f64)>);

/// An example as read without the project's readers.
struct Reference {
    json: Value,
    index: HashMap<String, usize>,
    stages: Vec<Vec<Vec<Cell>>>,
}

impl Reference {
    fn new(name: &str) -> Self {
        let json: Value = serde_json::from_str(find(name).unwrap().definition()).unwrap();
        let items = |array: &Value| 0..array.as_array().unwrap().len();
        let states = json["states"].as_array().unwrap();
        let index: HashMap<_, _> =
            states.iter().map(|state| state["name"].as_str().unwrap().to_owned()).zip(0..).collect();
        let cell = |payoff: &Value, transition: &Value| {
            let successors = match transition {
                Value::String(next) => vec![(index[next], 1.0)],
                Value::Object(all) => all
                    .iter()
                    .filter(|(next, _)| !next.is_empty())
                    .map(|(next, chance)| (index[next], chance.as_f64().unwrap()))
                    .collect(),
                _ => Vec::new(),
            };
            (payoff.as_f64().unwrap(), successors)
        };
        let stage = |state: &Value| {
            let payoffs = &state["payoffs"];
            let transitions = &state["transitions"];
            let row = |a| items(&payoffs[a]).map(|b| cell(&payoffs[a][b], &transitions[a][b])).collect();
            items(payoffs).map(row).collect()
        };
        let stages = states.iter().map(stage).collect();
        Self { json, index, stages }
    }

    /// The values when one player keeps to `policy` and the other replies as well as it can.
    fn guaranteed(&self, policy: &[f64], is_row: bool) -> Vec<f64> {
        let discount = self.json["discount"].as_f64().unwrap();
        let replier_minimizes = is_row != (self.json["objective"] == "minimize");
        let mut values = vec![0.0; self.stages.len()];
        for _ in 0..if discount < 1.0 { (1e-12f64.ln() / discount.ln()) as usize } else { 3000 } {
            let mut chances = policy.iter();
            for (state, stage) in self.stages.iter().enumerate() {
                let (own, other) = if is_row { (stage.len(), stage[0].len()) } else { (stage[0].len(), stage.len()) };
                let mut replies = vec![0.0; other];
                for (action, chance) in chances.by_ref().take(own).enumerate() {
                    for (reply, total) in replies.iter_mut().enumerate() {
                        let (payoff, next) = if is_row { &stage[action][reply] } else { &stage[reply][action] };
                        *total +=
                            chance * (payoff + discount * next.iter().map(|&(to, p)| p * values[to]).sum::<f64>());
                    }
                }
                values[state] =
                    replies.into_iter().reduce(if replier_minimizes { f64::min } else { f64::max }).unwrap();
            }
        }
        values
    }

    /// If both policies guarantee the values, then those are the game's.
    fn confirm(&self, outcome: &Solution) {
        // The reader may add a state for the end.
        let values = &outcome.values[..self.stages.len()];
        assert_close(values, &self.guaranteed(&outcome.row_policy, true));
        assert_close(values, &self.guaranteed(&outcome.column_policy, false));
    }
}

#[test]
fn each_title_is_the_name_of_its_game() {
    for example in EXAMPLES {
        assert_eq!(Reference::new(example.name).json["name"], example.title);
    }
}

#[test]
fn rock_paper_scissors_is_fair_and_played_evenly() {
    let outcome = solve("rock-paper-scissors");
    assert_close(&outcome.values, &[0.0]);
    assert_close(&outcome.row_policy, &[1.0 / 3.0; 3]);
    assert_close(&outcome.column_policy, &[1.0 / 3.0; 3]);
}

#[test]
fn the_big_match_has_its_closed_form() {
    let outcome = solve("big-match");
    let discount = 0.9;
    let stop = (1.0 - discount) / (2.0 - discount);
    assert_close(&outcome.values, &[0.5 / (1.0 - discount), 1.0 / (1.0 - discount)]);
    assert_close(&outcome.row_policy, &[stop, 1.0 - stop, 1.0]);
    assert_close(&outcome.column_policy, &[0.5, 0.5, 1.0]);
}

#[test]
fn intrusion_response_agrees_with_value_iteration_and_needs_a_mixed_defence() {
    let outcome = solve("intrusion-response");
    Reference::new("intrusion-response").confirm(&outcome);
    assert!(outcome.row_policy[..3].iter().all(|&chance| chance > 0.05), "{:?}", outcome.row_policy);
}

#[test]
fn soccer_agrees_with_value_iteration_and_is_the_same_game_from_either_end() {
    let outcome = solve("soccer");
    let reference = Reference::new("soccer");
    reference.confirm(&outcome);
    assert_eq!(outcome.values.len(), 20 * 19 * 2);

    let value = |name: &str| outcome.values[reference.index[name]];
    let turned = |place: &str| {
        let [file, rank] = [place.as_bytes()[0], place.as_bytes()[1]];
        format!("{}{}{}", char::from(b'e' - file + b'a'), char::from(b'4' - rank + b'1'), &place[2..])
    };
    for name in reference.index.keys() {
        let (red, blue) = name.strip_prefix("red ").unwrap().split_once(", blue ").unwrap();
        assert_close(&[value(name)], &[-value(&format!("red {}, blue {}", turned(blue), turned(red)))]);
    }
    // A kick-off is worth nothing, so a goal that cannot be stopped is worth its discounted payoff.
    assert_close(&[value("red e2 (ball), blue a1"), value("red c3 (ball), blue a1")], &[1.0, 0.9 * 0.9]);
}

#[test]
fn in_soccer_whoever_comes_second_to_a_square_loses_the_ball() {
    let reference = Reference::new("soccer");
    let east = 2;
    let west = 3;
    assert_eq!(
        reference.json["states"][reference.index["red b2 (ball), blue d2"]]["transitions"][east][west],
        json!({"red c2 (ball), blue d2": 0.5, "red b2, blue c2 (ball)": 0.5})
    );
}

#[test]
fn pig_agrees_with_value_iteration_and_with_a_closed_form() {
    Reference::new("pig").confirm(&solve("pig"));
    // Played to 2, whoever first rolls anything but a 1 wins.
    let short = crate::read_game(super::pig::definition(2), &Overrides::default()).unwrap();
    assert_close(&[crate::solve(&short, &Settings::default()).unwrap().value()], &[6.0 / 7.0]);
}

#[test]
fn the_pursuit_agrees_with_value_iteration_and_with_its_mirror_image() {
    let outcome = solve("pursuit");
    let reference = Reference::new("pursuit");
    reference.confirm(&outcome);
    let value = |name: &str| outcome.values[reference.index[name]];
    assert_close(&[value("runner a1, guard c4")], &[value("runner d1, guard b4")]);
    assert!((0.1..0.99).contains(&outcome.value), "{}", outcome.value);
}

/// Dresher's value with `n` days and `m` inspections is `-C(n - 1, m) / (C(n, 0) + ... + C(n, m))`.
#[test]
fn the_inspection_game_has_dreshers_values() {
    let outcome = solve("inspection");
    for (step, values) in outcome.values.chunks(3).enumerate() {
        let n = (10 - step) as f64;
        let two_left = -(n - 1.0) * (n - 2.0) / 2.0 / (1.0 + n + n * (n - 1.0) / 2.0);
        assert_close(values, &[two_left, -(n - 1.0) / (1.0 + n), -1.0]);
    }
}
