//! Games with cycles and no discount: bounds against exact arithmetic, and closed forms.

use std::cmp::Ordering;
use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::rational::{Exact, best_response_kinds, best_response_values};
use super::{NEVER, defaults, solve};
use crate::game::random::{Dice, build};
use crate::game::{Criterion, Draft, Game, Limits, Opponent, Player};
use crate::solver::certificate::width;
use crate::solver::{Method, Settings, Solution, Solver, Task, best_response, evaluate};

#[derive(Clone, Copy, Debug)]
enum Family {
    Reachability,
    /// Play that never ends wins.
    Safety,
    /// Payoffs of both signs, only at the end.
    Recursive,
    Gains,
    Losses,
    /// Costs, and play that never ends costs infinity.
    ShortestPath,
    /// Anything that is not refused.
    Mixed,
}

const FAMILIES: [Family; 7] = [
    Family::Reachability,
    Family::Safety,
    Family::Recursive,
    Family::Gains,
    Family::Losses,
    Family::ShortestPath,
    Family::Mixed,
];

/// Up to 5 states with up to 3 actions each, whose few distinct numbers make ties and end components common.
fn small_game(seed: u64) -> Option<Game> {
    let mut dice = Dice::new(seed);
    let family = FAMILIES[seed as usize % FAMILIES.len()];
    let states = 1 + dice.below(5);
    let is_turn_based = dice.below(4) == 0;
    let unfinished_payoff = match family {
        Family::Safety => Some(1.0),
        Family::ShortestPath => Some(f64::NEG_INFINITY),
        _ => None,
    };
    let mut draft = Draft { discount: Some(1.0), unfinished_payoff, ..Draft::default() };
    let rarity_of_ends = 2 + dice.below(4);
    for _ in 0..states {
        let mut shape = [1 + dice.below(3), 1 + dice.below(3)];
        if is_turn_based {
            shape[dice.below(2)] = 1;
        }
        draft.row_counts.push(shape[0] as u32);
        draft.column_counts.push(shape[1] as u32);
        for _ in 0..shape[0] * shape[1] {
            let ends = dice.below(rarity_of_ends) == 0;
            let small = [0.0, 0.0, 0.0, 1.0, 2.0][dice.below(5)];
            draft.payoffs.push(match family {
                Family::Reachability if ends => dice.below(2) as f64,
                Family::Recursive | Family::Mixed if ends => dice.below(5) as f64 - 2.0,
                Family::Reachability | Family::Recursive => 0.0,
                Family::Safety => f64::from(ends && dice.below(3) == 0),
                Family::Gains => small,
                Family::Losses | Family::ShortestPath => -small,
                Family::Mixed => [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, -1.0][dice.below(8)],
            });
            let chances: &[f64] = [&[1.0][..], &[1.0], &[0.5, 0.5], &[0.1, 0.9]][dice.below(4)];
            chances.iter().filter(|_| !ends).for_each(|&chance| draft.push_entry(dice.below(states) as u32, chance));
            draft.end_cell();
        }
    }
    draft.build(&Limits::NONE, &|place| format!("{place:?}")).ok().filter(|game| game.criterion() == Criterion::Total)
}

/// Exact best responses, each found once.
struct Referee<'a> {
    game: &'a Game,
    known: HashMap<(usize, Vec<u64>), Vec<Exact>>,
}

impl Referee<'_> {
    fn best(&mut self, responder: Player, opponent: &[f64]) -> &[Exact] {
        let key = (responder as usize, opponent.iter().map(|chance| chance.to_bits()).collect());
        self.known.entry(key).or_insert_with(|| best_response_values(self.game, responder, opponent))
    }

    fn check(&mut self, seed: u64, solution: &Solution) {
        for (responder, bounds) in [(Player::Row, &solution.upper), (Player::Column, &solution.lower)] {
            let best = self.best(responder, solution.policy(responder.other()));
            let holds = best.iter().zip(bounds).all(|(best, bound)| *best <= (responder.sign() * bound).into());
            assert!(holds, "seed {seed}: {responder:?} gets {best:?} against {solution:?}");
        }
        let states = solution.lower.iter().zip(&solution.values).zip(&solution.upper);
        assert!(states.clone().all(|((lower, value), upper)| lower <= value && value <= upper), "seed {seed}");
        assert_eq!(solution.gap, states.map(|((&lower, _), &upper)| width(lower, upper)).fold(0.0, f64::max));
        assert!(solution.converged || !solution.warnings.is_empty());
    }
}

/// Checks the bounds after every iteration, where the solve is resumed from a checkpoint and cancelled. Gives its end.
fn solve_and_check(seed: u64, game: &Game) -> Solution {
    let mut referee = Referee { game, known: HashMap::new() };
    let settings = defaults(game, if seed.is_multiple_of(2) { Method::Ogda } else { Method::PolicyIteration });
    let task = Task::new(game, &settings).unwrap();
    let mut solver = Solver::new(&task, &NEVER);
    while !solver.step().done {
        let stop = AtomicBool::new(true);
        let mut cancelled = Solver::resume(&task, &stop, solver.checkpoint()).unwrap();
        assert!(cancelled.step().done);
        referee.check(seed, &cancelled.finish().solution);
    }
    let solution = solver.finish().solution;
    referee.check(seed, &solution);
    solution
}

#[test]
fn no_bound_is_false_and_nearly_all_gaps_close() {
    let count = std::env::var("SADDLEPOINT_TEST_GAMES").map_or(2600, |count| count.parse().unwrap());
    let solve = |seed| small_game(seed).map(|game| (seed, solve_and_check(seed, &game)));
    let solved: Vec<(u64, Solution)> = (0..count).into_par_iter().filter_map(solve).collect();
    let open: Vec<u64> = solved.iter().filter(|(_, solution)| solution.gap > 1e-3).map(|&(seed, _)| seed).collect();
    let hopeless = open.par_iter().filter(|&&seed| has_no_finite_gap(&small_game(seed).unwrap())).count();
    let converged = solved.iter().filter(|(_, solution)| solution.converged).count();
    println!("{} games: {converged} converged, {} open, {hopeless} of them for any policies", solved.len(), open.len());
    assert!(solved.len() >= 2000 && converged as f64 >= 0.97 * solved.len() as f64);
    assert!((open.len() - hopeless) as f64 <= 0.005 * solved.len() as f64, "{open:?}");
}

/// Whether some state's value is infinite though no stationary policy earns that, by trying every support.
fn has_no_finite_gap(game: &Game) -> bool {
    [Player::Row, Player::Column].into_iter().any(|player| {
        let own = best_of_supports(game, player);
        let other = best_of_supports(game, player.other());
        own.iter().zip(&other).any(|(own, other)| *own == Ordering::Less && *other != Ordering::Greater)
    })
}

/// By state, whether a player's best stationary policy guarantees minus infinity (less), infinity, or neither.
fn best_of_supports(game: &Game, player: Player) -> Vec<Ordering> {
    let groups: Vec<_> = game.layout(player).groups().collect();
    let supports = |actions: &std::ops::Range<usize>| (1usize << actions.len()) - 1;
    let mut best = vec![Ordering::Less; groups.len()];
    for mut code in 0..groups.iter().map(supports).product() {
        let mut weights = Vec::new();
        for actions in &groups {
            let support = 1 + code % supports(actions);
            weights.extend((0..actions.len()).map(|action| (support >> action & 1) as f64));
            code /= supports(actions);
        }
        let conceded = best_response_kinds(game, player.other(), &weights);
        best.iter_mut().zip(conceded).for_each(|(best, conceded)| *best = conceded.reverse().max(*best));
    }
    best
}

#[test]
fn best_responses_and_evaluations_are_exact() {
    (0..700).into_par_iter().filter_map(|seed| Some((seed, small_game(seed)?))).for_each(|(seed, game)| {
        let mut dice = Dice::new(seed);
        let [x, y] = [Player::Row, Player::Column].map(|player| {
            let mut policy = vec![0.0; game.action_count(player)];
            for actions in game.layout(player).groups() {
                [0.25, 0.75].iter().for_each(|share| policy[actions.start + dice.below(actions.len())] += share);
            }
            policy
        });
        let is_near =
            |found: f64, exact: &Exact| Exact::from(found - 1e-9) <= *exact && *exact <= (found + 1e-9).into();
        let is_undefined =
            |faults: crate::Faults| assert!(faults.to_string().contains("no expected value"), "{faults}");
        let evaluation = evaluate(&game, &x, &y, &NEVER).map_err(is_undefined).ok();
        for (player, policy) in [(Player::Row, &y), (Player::Column, &x)] {
            let exact = best_response_values(&game, player, policy);
            let agrees =
                |found: &[f64]| found.iter().zip(&exact).all(|(value, exact)| is_near(player.sign() * value, exact));
            let opponent = Opponent { player: player.other(), policy: policy.clone() };
            let response = best_response(&game, &opponent, &NEVER).map_err(is_undefined).ok();
            assert!(response.as_ref().is_none_or(|response| agrees(&response.values)), "seed {seed}: {response:?}");
            let bounds = evaluation.as_ref().map(|both| if player == Player::Row { &both.upper } else { &both.lower });
            assert!(bounds.is_none_or(|bounds| agrees(bounds)), "seed {seed}: {evaluation:?}");
            let against = solve(&game, &Settings { opponent: Some(opponent), ..defaults(&game, Method::Ogda) });
            assert!(response.is_none() || (against.converged && agrees(&against.values)), "seed {seed}: {against:?}");
        }
    });
}

/// Haddad and Monmege's chain: from the middle, play must climb `length` steps in a row, up with chance 0.7.
fn slow_chain(length: usize) -> Game {
    let mut draft = Draft { discount: Some(1.0), ..Draft::default() };
    draft.row_counts = vec![1; 2 * length + 1];
    draft.column_counts = draft.row_counts.clone();
    for state in 0..=2 * length as u32 {
        draft.payoffs.push(f64::from(state as usize == 2 * length - 1));
        match state {
            0 => [(1, 0.7), (2, 0.3)].iter().for_each(|&(next, chance)| draft.push_entry(next, chance)),
            _ if state as usize >= 2 * length - 1 => {}
            _ => [0, state + 2].iter().for_each(|&next| draft.push_entry(next, 0.5)),
        }
        draft.end_cell();
    }
    build(draft)
}

#[test]
fn a_chain_that_fools_value_iteration_is_solved_or_left_open() {
    for (length, converges) in [(20, true), (36, true), (100, false)] {
        let game = slow_chain(length);
        let solution = solve(&game, &defaults(&game, Method::Ogda));
        assert_eq!(solution.converged, converges, "{length}: {solution:?}");
        assert!(0.0 <= solution.lower[0] && solution.lower[0] <= 0.7, "{solution:?}");
        assert!(0.7 <= solution.upper[0] && solution.upper[0] <= 1.0, "{solution:?}");
        let policy = vec![1.0; game.state_count()];
        match evaluate(&game, &policy, &policy, &NEVER) {
            Ok(evaluation) => assert!((evaluation.value - 0.7).abs() < 1e-9),
            Err(faults) => assert!(!converges && faults.to_string().contains("doubles cannot"), "{faults}"),
        }
    }
}
