//! Games with a horizon, against the same games with a copy of each state for each step.

use std::sync::atomic::AtomicBool;

use proptest::prelude::*;

use super::{NEVER, defaults, distance, naive, run, solve};
use crate::game::random::{Dice, build, ragged, seeded};
use crate::game::{Draft, Game, Opponent, Player};
use crate::solver::{Method, Settings, Solver, Task, best_response, evaluate};

fn with_horizon(seed: u64, steps: u32, is_discounted: bool, unfinished_payoff: f64) -> Game {
    let draft = ragged(seed, if is_discounted { 0.7 } else { 1.0 });
    build(Draft { horizon: Some(steps), unfinished_payoff: Some(unfinished_payoff), ..draft })
}

fn unrolled(game: &Game) -> Game {
    let steps = game.step_count();
    let mut draft = Draft { discount: Some(game.discount()), ..Draft::default() };
    draft.row_counts = game.layout(Player::Row).counts().repeat(steps);
    draft.column_counts = game.layout(Player::Column).counts().repeat(steps);
    for (step, cell) in (1..=steps).flat_map(|step| (0..game.cell_count()).map(move |cell| (step, cell))) {
        let mut payoff = game.payoffs()[cell];
        let (successors, probabilities) = game.outcomes(cell);
        for (&next, &chance) in successors.iter().zip(probabilities) {
            if step < steps {
                draft.push_entry((step * game.state_count()) as u32 + next, chance);
            } else if !game.structure().is_terminal(next as usize) {
                payoff += game.discount() * chance * game.unfinished_payoff();
            }
        }
        draft.payoffs.push(payoff);
        draft.end_cell();
    }
    build(draft)
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn every_step_agrees_with_the_unrolled_game(seed: u64, steps in 1..7u32, is_discounted: bool, unfinished in -1..2i8) {
        let game = with_horizon(seed, steps, is_discounted, unfinished.into());
        prop_assume!(game.horizon().is_some());
        let flat = unrolled(&game);
        let expected = solve(&flat, &Settings { tolerance: Some(1e-11), ..defaults(&flat, Method::ValueIteration) });
        let solution = solve(&game, &defaults(&game, Method::Ogda));
        prop_assert!(solution.converged);
        for (step, expected) in expected.values.chunks(game.state_count()).enumerate() {
            prop_assert!(distance(solution.at_step(&game, step as u32).unwrap().values(), expected) <= solution.gap + 1e-10);
        }
        prop_assert!(solution.at_step(&game, steps).is_err());
    }

    #[test]
    fn bounds_hold_wherever_it_stops_and_a_resumed_solve_ends_alike(seed: u64, steps in 1..7u32, stop_at in 0..6usize) {
        let game = with_horizon(seed, steps, false, 0.5);
        prop_assume!(game.horizon().is_some());
        let flat = unrolled(&game);
        let settings = defaults(&game, Method::PolicyIteration);
        let task = Task::new(&game, &settings).unwrap();
        let mut solver = Solver::new(&task, &NEVER);
        (0..stop_at).any(|_| solver.step().done);
        let stop = AtomicBool::new(true);
        let cancelled = run(Solver::resume(&task, &stop, solver.checkpoint()).unwrap()).0;
        let floors = naive::response_values(&flat, Player::Column, &cancelled.row_policy);
        let ceilings = naive::response_values(&flat, Player::Row, &cancelled.column_policy);
        prop_assert!(distance(&cancelled.lower, &floors).max(distance(&cancelled.upper, &ceilings)) < 1e-11);
        let resumed = run(Solver::resume(&task, &NEVER, solver.checkpoint()).unwrap()).0;
        prop_assert_eq!(resumed.row_policy, solve(&game, &settings).row_policy);
    }

    #[test]
    fn stationary_and_stepwise_policies_are_judged_as_unrolled(seed: u64, steps in 1..6u32, is_discounted: bool) {
        let game = with_horizon(seed, steps, is_discounted, -1.0);
        prop_assume!(game.horizon().is_some());
        let flat = unrolled(&game);
        let mut dice = Dice::new(seed);
        let x = dice.policy(flat.layout(Player::Row));
        let y = dice.policy(game.layout(Player::Column));
        let repeated = y.repeat(steps as usize);
        let first = |all: Vec<f64>| all[..game.state_count()].to_vec();
        let evaluation = evaluate(&game, &x, &y, &NEVER).unwrap();
        prop_assert!(distance(&evaluation.values, &first(naive::pair_values(&flat, &x, &repeated))) < 1e-11);
        prop_assert!(distance(&evaluation.lower, &first(naive::response_values(&flat, Player::Column, &x))) < 1e-11);

        let opponent = Opponent { player: Player::Column, policy: y };
        let best = naive::response_values(&flat, Player::Row, &repeated);
        let response = best_response(&game, &opponent, &NEVER).unwrap();
        prop_assert!(distance(&response.values, &best) < 1e-11);
        prop_assert!(distance(&naive::pair_values(&flat, &response.policy, &repeated), &best) < 1e-11);
        let against = solve(&game, &Settings { opponent: Some(opponent), ..defaults(&game, Method::Ogda) });
        prop_assert!(against.converged && distance(&against.values, &best) < 1e-11);
    }
}
