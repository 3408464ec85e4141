//! The certificate holds wherever a solve stops, and answers move with the game as they should.

use std::sync::atomic::{AtomicBool, Ordering};

use proptest::prelude::*;

use super::{METHODS, NEVER, defaults, distance, limited, naive, run, solve};
use crate::game::random::{Dice, build, ragged, scattered, seeded};
use crate::game::{Draft, Game, Objective, Opponent, Player};
use crate::solver::{Method, Settings, Solution, Solver, Task, Termination, best_response, evaluate, regret};

/// What the naive references may be off by.
const ROUNDING: f64 = 1e-13;

/// Checks the bounds against the policies' true guarantees, and gives how loose they are.
#[track_caller]
fn check_bounds(game: &Game, outcome: &Solution) -> f64 {
    let floors = naive::response_values(game, Player::Column, &outcome.row_policy);
    let ceilings = naive::response_values(game, Player::Row, &outcome.column_policy);
    for state in 0..game.state_count() {
        let lower = outcome.lower[state];
        let upper = outcome.upper[state];
        assert!(lower <= floors[state] + ROUNDING && ceilings[state] <= upper + ROUNDING, "{outcome:?}");
        assert!((lower..=upper).contains(&outcome.values[state]), "{outcome:?}");
    }
    assert_eq!(outcome.gap, distance(&outcome.lower, &outcome.upper));
    assert_eq!(outcome.converged, outcome.termination == Termination::Converged);
    assert!(outcome.converged || !outcome.warnings.is_empty());
    distance(&outcome.lower, &floors).max(distance(&outcome.upper, &ceilings))
}

/// The same game as the column player sees it.
fn swapped(game: &Game) -> Game {
    let row_counts = game.layout(Player::Column).counts();
    let column_counts = game.layout(Player::Row).counts();
    let mut draft = Draft { discount: Some(game.discount()), row_counts, column_counts, ..Draft::default() };
    for state in 0..game.state_count() {
        let first = game.cells(state).start;
        let (rows, columns) = game.shape(state);
        for cell in (0..columns).flat_map(|column| (0..rows).map(move |row| first + row * columns + column)) {
            let (successors, probabilities) = game.outcomes(cell);
            draft.payoffs.push(-game.payoffs()[cell]);
            successors.iter().zip(probabilities).for_each(|(&next, &chance)| draft.push_entry(next, chance));
            draft.end_cell();
        }
    }
    build(draft)
}

/// Values to within a billionth of the payoffs' size, divided by `factor`.
fn values(game: &Game, factor: f64) -> Vec<f64> {
    let outcome = solve(game, &Settings { tolerance: Some(1e-9 * factor.abs()), ..defaults(game, Method::Ogda) });
    assert!(outcome.converged, "{outcome:?}");
    outcome.values.iter().map(|value| value / factor).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn bounds_hold_at_any_iteration_limit(seed: u64, method in 0..METHODS.len(), limit in 1..25u64, discount in 0.0..0.9) {
        let game = build(ragged(seed, discount));
        let looseness = check_bounds(&game, &solve(&game, &limited(&game, METHODS[method], limit)));
        prop_assert!(looseness < 1e-9, "{looseness}");
    }

    #[test]
    fn bounds_hold_wherever_a_solve_is_cancelled(seed: u64, method in 0..METHODS.len(), steps in 0..12usize) {
        let game = build(ragged(seed, 0.9));
        let stop = AtomicBool::new(false);
        let settings = limited(&game, METHODS[method], 1000);
        let task = Task::new(&game, &settings).unwrap();
        let mut solver = Solver::new(&task, &stop);
        let ended = (0..steps).any(|_| solver.step().done);
        stop.store(true, Ordering::Relaxed);
        prop_assert!(ended || solver.step().done);
        let outcome = solver.finish().solution;
        check_bounds(&game, &outcome);
        prop_assert!(ended || outcome.converged || outcome.termination == Termination::Cancelled);
    }

    #[test]
    fn bounds_hold_if_another_thread_cancels(seed: u64, method in 0..METHODS.len(), delay in 0..2000u64) {
        let game = scattered(seed, 60, 3, 2, 0.5);
        let stop = AtomicBool::new(false);
        let settings = limited(&game, METHODS[method], 100_000);
        let outcome = std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(std::time::Duration::from_micros(delay));
                stop.store(true, Ordering::Relaxed);
            });
            run(Solver::new(&Task::new(&game, &settings).unwrap(), &stop)).0
        });
        check_bounds(&game, &outcome);
    }

    #[test]
    fn exact_methods_converge_at_default_settings(seed: u64, method in 0..3usize, discount in 0.0..0.95) {
        let game = build(ragged(seed, discount));
        let settings = defaults(&game, [Method::Ogda, Method::PolicyIteration, Method::ValueIteration][method]);
        let outcome = solve(&game, &settings);
        check_bounds(&game, &outcome);
        prop_assert!(outcome.converged && outcome.gap <= settings.tolerance.unwrap());
    }

    #[test]
    fn swapping_the_players_negates_the_values(seed: u64) {
        let game = build(ragged(seed, 0.95));
        prop_assert!(distance(&values(&game, 1.0), &values(&swapped(&game), -1.0)) <= 2e-9);
    }

    #[test]
    fn values_scale_with_the_payoffs(seed: u64, factor in prop::sample::select(vec![1e9, 1e-9, -1.0, 1e90, -1e-90])) {
        let mut draft = ragged(seed, 0.95);
        let expected = values(&build(draft.clone()), 1.0);
        draft.payoffs.iter_mut().for_each(|payoff| *payoff *= factor);
        draft.objective = (factor < 0.0).then_some(Objective::Minimize);
        prop_assert!(distance(&values(&build(draft), factor), &expected) <= 2e-9);
    }

    #[test]
    fn evaluations_agree_with_value_iteration(seed: u64) {
        let game = build(ragged(seed, 0.9));
        let mut dice = Dice::new(seed);
        let [x, y] = [Player::Row, Player::Column].map(|player| dice.policy(game.layout(player)));
        let earned = naive::pair_values(&game, &x, &y);
        let evaluation = evaluate(&game, &x, &y, &NEVER).unwrap();
        prop_assert!(distance(&evaluation.values, &earned) < 1e-12);

        for (player, own, policy, bound) in [(Player::Row, &x, &y, &evaluation.upper), (Player::Column, &y, &x, &evaluation.lower)] {
            let best = naive::response_values(&game, player, policy);
            let opponent = Opponent { player: player.other(), policy: policy.clone() };
            let response = best_response(&game, &opponent, &NEVER).unwrap();
            let action_values: Vec<f64> =
                (0..game.state_count()).flat_map(|state| naive::action_values(&game, state, player, policy, &best)).collect();
            let played = match player {
                Player::Row => naive::pair_values(&game, &response.policy, policy),
                Player::Column => naive::pair_values(&game, policy, &response.policy),
            };
            for (found, expected) in [(bound, &best), (&response.values, &best), (&played, &best), (&response.action_values, &action_values)] {
                prop_assert!(distance(found, expected) < 1e-11);
            }
            prop_assert!((regret(&game, own, &opponent, &NEVER).unwrap().regret - distance(&best, &earned)).abs() < 1e-11);
        }
    }
}
