//! Explanations, simulations, variants and maximum entropy, against closed forms and finite differences.

use std::sync::atomic::AtomicBool;

use ndarray::{Array2, array};

use super::{Explanation, StateOrder, Window};
use crate::game::random::{Dice, build, ragged, scattered};
use crate::game::{Draft, Game, Objective, PayoffChange, Player, StateAction, Variant};
use crate::solver::{Equilibrium, Settings, Solution};
use crate::{Evaluator, Overrides, SimulationSettings, read_game, solve};

static NEVER: AtomicBool = AtomicBool::new(false);

fn solved(game: &Game) -> Solution {
    let solution = solve(game, &Settings::default().tolerance(1e-11)).unwrap();
    assert!(solution.converged());
    solution
}

fn big_match(length: &str) -> Game {
    let states = r#"[
        {"name": "play", "payoffs": [[1, 0], [0, 1]], "transitions": [["won", null], ["play", "play"]]},
        {"name": "won", "payoffs": [[1]], "transitions": [["won"]]}]"#;
    read_game(format!(r#"{{{length}, "states": {states}}}"#), &Overrides::default()).unwrap()
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let is_near = found.iter().zip(expected).all(|(a, b)| a == b || (a - b).abs() <= tolerance);
    assert!(is_near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// Row stops with chance 1/11, so play is visited 1 / (1 - 0.9 * 10/11) times. Half of the stops win for ever.
#[test]
fn the_big_match_has_the_visits_of_its_closed_form() {
    let game = big_match(r#""discount": 0.9"#);
    let solution = solved(&game);
    let explanation = Explanation::new(&game, &solution, &NEVER).unwrap();
    assert_near(explanation.visits(), &[5.5, 5.5 * 0.9 / 22.0 * 10.0], 1e-8);
    let view = explanation.state(0, 0, Window::default()).unwrap();
    assert_near(&view.stage.concat(), &[10.0, 0.0, 4.5, 5.5], 1e-9);
    assert_eq!(explanation.states("W", StateOrder::Visits, 0).unwrap(), [1]);
    assert_eq!(explanation.states("", StateOrder::Highest, 0).unwrap(), [1, 0]);
}

/// With n steps left, row stops with chance 1 / (n + 1). So play lasts into steps 0, 1 and 2 with 1, 3/4 and 1/2.
#[test]
fn visits_and_stages_follow_the_steps_of_a_horizon() {
    let game = big_match(r#""horizon": 3"#);
    let solution = solved(&game);
    let explanation = Explanation::new(&game, &solution, &NEVER).unwrap();
    assert_near(explanation.visits(), &[2.25, 0.375], 1e-9);
    assert_near(&explanation.state(0, 2, Window::default()).unwrap().stage.concat(), &[1.0, 0.0, 0.0, 1.0], 0.0);
}

#[test]
fn without_a_discount_a_state_that_keeps_play_is_visited_without_end() {
    let text = r#"{"discount": 1, "states": [{"payoffs": [[1]], "transitions": [[{"0": 0.75, "1": 0.25}]]},
        {"payoffs": [[0]], "transitions": [[2]]}, {"payoffs": [[0]], "transitions": [[1]]},
        {"payoffs": [[5]], "transitions": [[3]]}]}"#;
    let game = read_game(text, &Overrides::default()).unwrap();
    let solution = solved(&game);
    let explanation = Explanation::new(&game, &solution, &NEVER).unwrap();
    assert_near(explanation.visits(), &[4.0, f64::INFINITY, f64::INFINITY, 0.0], 1e-12);
    assert_eq!(explanation.state(3, 0, Window::default()).unwrap().row[0].cost, 0.0);
}

/// Ragged games of each objective, with a discount or a horizon.
fn assorted(seed: u64) -> Game {
    let objective = Some(if seed % 4 < 2 { Objective::Maximize } else { Objective::Minimize });
    build(Draft { objective, horizon: (seed % 3 == 2).then_some(4), ..ragged(seed, 0.8) })
}

#[test]
fn played_actions_cost_nothing_and_no_action_gains() {
    for game in (0..200).map(assorted) {
        let solution = solved(&game);
        let explanation = Explanation::new(&game, &solution, &NEVER).unwrap();
        for view in (0..game.state_count()).map(|state| explanation.state(state, 0, Window::default()).unwrap()) {
            for action in view.row.iter().chain(&view.column) {
                assert!(action.cost >= 0.0 && action.cost * action.probability < 1e-9, "{view:?}");
                assert_near(&[(action.action_value - view.value).abs()], &[action.cost], 1e-9);
            }
        }
    }
}

#[test]
fn rates_are_those_of_finite_differences_unless_they_are_called_one_sided() {
    let mut counts = [0, 0];
    for game in (0..150).map(assorted) {
        let solution = solved(&game);
        for item in Explanation::new(&game, &solution, &NEVER).unwrap().sensitivity(3).unwrap() {
            let slopes = [-1e-6, 1e-6].map(|shift| {
                let super::Sensitivity { state, row_action, column_action, payoff, .. } = item;
                let payoffs = vec![PayoffChange { state, row_action, column_action, payoff: payoff + shift }];
                (solved(&game.variant(&Variant { payoffs, ..Variant::default() }).unwrap()).value - solution.value)
                    / shift
            });
            if !item.one_sided {
                assert_near(&slopes, &[item.rate; 2], 2e-3);
            }
            counts[usize::from(item.one_sided)] += 1;
        }
    }
    assert!(counts[0] > 200 && counts[1] > 20, "{counts:?}");
}

#[test]
fn visits_on_a_large_game_add_up_to_the_horizon_and_give_its_value() {
    let game = scattered(1, 400, 2, 1, 0.999);
    let solution = solve(&game, &Settings::default()).unwrap();
    let explanation = Explanation::new(&game, &solution, &NEVER).unwrap();
    let earned: f64 = explanation.sensitivity(usize::MAX).unwrap().iter().map(|item| item.rate * item.payoff).sum();
    assert_near(&[explanation.visits().iter().sum(), earned], &[1000.0, solution.value], 1e-5);
}

#[test]
fn the_simulated_mean_is_the_exact_value_on_any_number_of_threads() {
    for (seed, game) in (0..30).map(|seed| (seed, assorted(seed))) {
        let mut dice = Dice::new(seed);
        let [x, y] = [Player::Row, Player::Column].map(|player| dice.policy(game.layout(player)));
        let evaluator = Evaluator::new(&game, &NEVER);
        let settings = SimulationSettings { episodes: 2000, max_steps: None, seed };
        let [simulation, again] = [1, 3].map(|threads| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            pool.install(|| evaluator.simulate(&x, &y, settings).unwrap())
        });
        assert_eq!(simulation, again);
        assert_near(
            &[simulation.mean],
            &[evaluator.evaluate(&x, &y).unwrap().value],
            4.5 * simulation.standard_error + 1e-7,
        );
        assert!(simulation.quantiles.is_sorted_by_key(|&(_, total)| total));
    }
}

#[test]
fn a_variant_keeps_its_parents_forbidden_actions_when_the_objective_turns() {
    let game = Game::from_matrix(&array![[1.0, 4.0], [3.0, 2.0], [f64::NEG_INFINITY, f64::NEG_INFINITY]]).unwrap();
    let forbid = |action| StateAction { player: Player::Column, state: 0, action };
    let turned = Variant { objective: Some(Objective::Minimize), forbid: vec![forbid(0)], ..Variant::default() };
    assert_eq!(solved(&game.variant(&turned).unwrap()).value, 2.0);
    let faults = game.variant(&Variant { forbid: vec![forbid(0), forbid(1)], ..Variant::default() }).unwrap_err();
    assert!(faults.to_string().contains("no action left"));
}

fn spread(game: &Game) -> Solution {
    let solution = solve(game, &Settings::default().equilibrium(Equilibrium::MaxEntropy)).unwrap();
    assert!(solution.converged(), "{solution:?}");
    solution
}

#[test]
fn maximum_entropy_shares_evenly_among_clones() {
    let kinds = [0, 1, 1, 1, 2, 2];
    let beats = |(a, b): (usize, usize)| [0.0, 1.0, -1.0][(kinds[a] + 3 - kinds[b]) % 3];
    let solution = spread(&Game::from_matrix(&Array2::from_shape_fn((6, 6), beats)).unwrap());
    let shares = [3.0, 9.0, 9.0, 9.0, 6.0, 6.0].map(f64::recip);
    assert_near(&solution.row_policy, &shares, 1e-7);
    assert_near(&solution.column_policy, &shares, 1e-7);
}

/// The first column holds row to 0. The second asks that the first row be played at least 3/4 of the time.
#[test]
fn maximum_entropy_stops_where_a_reply_would_gain() {
    let solution = spread(&Game::from_matrix(&array![[0.0, 1.0], [0.0, -3.0]]).unwrap());
    assert_near(&solution.row_policy, &[0.75, 0.25], 1e-7);
    assert_near(&solution.column_policy, &[1.0, 0.0], 1e-7);
}

#[test]
fn maximum_entropy_is_certified_and_the_same_from_any_method() {
    for game in (0..600).map(assorted) {
        let settings = Settings::default().equilibrium(Equilibrium::MaxEntropy).method(crate::Method::ValueIteration);
        let [first, second] = [spread(&game), solve(&game, &settings).unwrap()];
        assert_near(&first.row_policy, &second.row_policy, 1e-4);
        assert_near(&first.column_policy, &second.column_policy, 1e-4);
    }
}
