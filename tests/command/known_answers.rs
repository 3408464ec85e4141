//! Games whose values are published or follow from a closed form, solved at the default settings.

use saddlepoint::{Overrides, read_game, solve};
use serde_json::{Value, json};

/// `digits` is how far off the expected values themselves may be.
#[track_caller]
fn has_values_within(game: Value, expected: &[f64], digits: f64) {
    let game = read_game(game.to_string(), &Overrides::default()).unwrap();
    let solution = solve(&game, &[]).unwrap();
    assert!(solution.converged() && solution.values().len() == expected.len(), "{solution:?}");
    for (state, &value) in expected.iter().enumerate() {
        let lower = solution.lower()[state];
        let upper = solution.upper()[state];
        assert!(
            lower - digits <= value && value <= upper + digits,
            "state {state}: {value} is not in [{lower}, {upper}]"
        );
        assert!((solution.values()[state] - value).abs() <= solution.gap() + digits && solution.gap() <= 1e-4);
    }
}

#[track_caller]
fn has_values(game: Value, expected: &[f64]) {
    has_values_within(game, expected, 1e-11);
}

/// Example 4.1 of arXiv 2508.06661.
#[test]
fn the_game_on_which_filar_and_tolwinskis_line_search_stalls() {
    let payoff = -std::f64::consts::FRAC_1_SQRT_2;
    let states = json!([
        {"payoffs": [[payoff, payoff]], "transitions": [[2, 1]]},
        {"payoffs": [[-0.5]], "transitions": [[1]]},
        {"payoffs": [[0.5]], "transitions": [[2]]},
    ]);
    has_values(json!({"discount": 0.6, "states": states}), &[payoff - 0.75, -1.25, 1.25]);
}

#[test]
fn the_big_match_is_worth_half_of_winning() {
    let states = json!([
        {"payoffs": [[1, 0], [0, 1]], "transitions": [[2, 1], [0, 0]]},
        {"payoffs": [[0]], "transitions": [[1]]},
        {"payoffs": [[1]], "transitions": [[2]]},
    ]);
    for discount in [0.9, 0.99] {
        let won = 1.0 / (1.0 - discount);
        has_values(json!({"discount": discount, "states": states}), &[won / 2.0, 0.0, won]);
    }
}

/// From pymdptoolbox's documentation.
#[test]
fn forest_management() {
    let states = json!([
        {"payoffs": [[0], [0]], "transitions": [[{"0": 0.1, "1": 0.9}], [0]]},
        {"payoffs": [[0], [1]], "transitions": [[{"0": 0.1, "2": 0.9}], [0]]},
        {"payoffs": [[4], [2]], "transitions": [[{"0": 0.1, "2": 0.9}], [0]]},
    ]);
    has_values(json!({"discount": 0.9, "states": states}), &[26.244, 29.484, 33.484]);
}

/// Puterman's Example 3.1, as QuantEcon gives it.
#[test]
fn a_decision_process_with_ragged_actions() {
    let states = json!([
        {"payoffs": [[5], [10]], "transitions": [[{"0": 0.5, "1": 0.5}], [1]]},
        {"payoffs": [[-1]], "transitions": [[1]]},
    ]);
    has_values(json!({"discount": 0.95, "states": states}), &[-60.0 / 7.0, -20.0]);
}

/// An antisymmetric matrix is worth 0. These are from OpenSpiel's tests and from a report on Nashpy.
#[test]
fn symmetric_games_are_fair() {
    has_values(json!([[0, -0.25, 0.5], [0.25, 0, -0.05], [-0.5, 0.05, 0]]), &[0.0]);
    let tournament = json!([
        [0, -1, -1, -1, 1, -1],
        [1, 0, 1, -1, -1, -1],
        [1, -1, 0, -1, -1, 1],
        [1, 1, 1, 0, -1, -1],
        [-1, 1, 1, 1, 0, -1],
        [1, 1, -1, 1, 1, 0],
    ]);
    has_values(tournament, &[0.0]);
}

/// From a report on Nashpy.
#[test]
fn dominated_and_tied_columns() {
    has_values(json!([[-100, 0, 0, -100], [0, 0, 0, -100], [-100, 0, 0, 0], [0, 0, 0, -50]]), &[-100.0 / 3.0]);
}

/// Without a saddle point the value is (ad - bc) / (a + d - b - c).
#[test]
fn two_by_two_with_an_uneven_mix() {
    has_values(json!([[4, 1], [1, 2]]), &[7.0 / 4.0]);
}

/// The game is from sGameSolver's documentation; the values were computed with HiGHS.
#[test]
fn dynamic_rock_paper_scissors() {
    let states = [0, 1, -1].map(|tie| {
        json!({"payoffs": [[0, -1, 1], [1, 0, -1], [-1, 1, tie]], "transitions": [[0, 0, 2], [0, 0, 2], [1, 1, 0]]})
    });
    has_values_within(json!({"discount": 0.95, "states": states}), &[0.0, 0.111_111_111, -0.111_111_111], 1e-9);
}

/// A stage of Oshi-Zumo on which OpenSpiel 2.0.2's linear program fails. Its last column is a pure saddle.
#[test]
fn near_ties() {
    let below_the_diagonal = include_str!("near_ties.txt").lines();
    let rows = below_the_diagonal
        .map(|line| line.split(' ').map(|payoff| payoff.parse().unwrap()).chain([-1.0; 14]).take(14).collect());
    has_values(json!(rows.collect::<Vec<Vec<f64>>>()), &[-1.0]);
}
