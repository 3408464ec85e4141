//! Long horizons, no discount, large stages, slow chains and tolerances that doubles cannot reach.

use proptest::prelude::*;

use super::{defaults, distance, naive, solve};
use crate::game::random::{Dice, build, ragged, scattered, seeded};
use crate::game::{Draft, Game, Player};
use crate::solver::{Method, Settings, Termination};

/// A game whose cells each lead to one state, or end play.
fn deterministic(discount: f64, states: impl IntoIterator<Item = (u32, Vec<(f64, Option<u32>)>)>) -> Game {
    let mut draft = Draft { discount: Some(discount), ..Draft::default() };
    for (rows, cells) in states {
        draft.row_counts.push(rows);
        draft.column_counts.push(cells.len() as u32 / rows);
        for (payoff, next) in cells {
            draft.payoffs.push(payoff);
            next.into_iter().for_each(|next| draft.push_entry(next, 1.0));
            draft.end_cell();
        }
    }
    build(draft)
}

#[test]
fn the_big_match_is_solved_at_once_whatever_its_horizon() {
    for discount in [0.5, 0.999, 1.0 - 1e-6] {
        let play = vec![(1.0, Some(1)), (0.0, None), (0.0, Some(0)), (1.0, Some(0))];
        let game = deterministic(discount, [(2, play), (1, vec![(1.0, Some(1))])]);
        let outcome = solve(&game, &defaults(&game, Method::Ogda));
        assert!(outcome.converged && outcome.iterations < 20, "{outcome:?}");
        assert!((outcome.lower[0]..=outcome.upper[0]).contains(&(0.5 / (1.0 - discount))), "{outcome:?}");
    }
}

#[test]
fn a_game_that_always_ends_needs_no_discount() {
    // Dresher's inspection game: one inspection in n periods is worth 1 - 2/n to the violator (who gains 1 if he
    // goes unseen and loses 1 if he is caught), and so 2/n - 1 to the inspector. He must violate at some time.
    let period = |left: u32| match left {
        1 => (1, vec![(1.0, None)]),
        _ => (2, vec![(1.0, None), (-1.0, None), (-1.0, None), (0.0, Some(left - 2))]),
    };
    let game = deterministic(1.0, (1..=200).map(period));
    let expected: Vec<f64> = (1..=200).map(|n| 2.0 / f64::from(n) - 1.0).collect();
    for method in [Method::Ogda, Method::PolicyIteration, Method::ValueIteration] {
        let outcome = solve(&game, &Settings { tolerance: Some(1e-9), ..defaults(&game, method) });
        assert!(outcome.converged && distance(&outcome.values, &expected) <= 1e-9, "{method:?}");
    }
}

#[test]
fn a_long_cycle_is_evaluated_exactly() {
    let length = 3000;
    let discount = 0.9999f64;
    let game = deterministic(discount, (0..length).map(|at| (1, vec![(f64::from(at == 0), Some((at + 1) % length))])));
    let worth = |at: u32| discount.powf(f64::from((length - at) % length)) / (1.0 - discount.powf(f64::from(length)));
    let outcome = solve(&game, &Settings { tolerance: Some(1e-9), ..defaults(&game, Method::Ogda) });
    assert!(outcome.converged && outcome.iterations < 20);
    assert!(distance(&outcome.values, &(0..length).map(worth).collect::<Vec<_>>()) <= 1e-9);
}

#[test]
fn a_large_symmetric_stage_is_worth_nothing() {
    let size = 380;
    let mut dice = Dice::new(1);
    let draws: Vec<f64> = (0..size * size).map(|_| dice.unit()).collect();
    let cells = (0..size * size).map(|cell| (draws[cell] - draws[cell % size * size + cell / size], None));
    let game = deterministic(0.0, [(size as u32, cells.collect())]);
    let outcome = solve(&game, &Settings { tolerance: Some(1e-10), ..defaults(&game, Method::Ogda) });
    assert!(outcome.converged && outcome.value.abs() <= 1e-10);
    assert!(naive::response_values(&game, Player::Row, &outcome.column_policy)[0] <= 1e-10);
}

#[test]
fn colonel_blotto_is_solved_though_it_is_full_of_ties() {
    for (soldiers, fields) in [(20u32, 3), (10, 4), (8, 5)] {
        let split = |code: u32| (0..fields).map(|field| code / (soldiers + 1).pow(field) % (soldiers + 1)).collect();
        let splits: Vec<Vec<u32>> = (0..(soldiers + 1).pow(fields))
            .map(split)
            .filter(|split: &Vec<u32>| split.iter().sum::<u32>() == soldiers)
            .collect();
        let lead = |own: &[u32], other: &[u32]| own.iter().zip(other).map(|(a, b)| a.cmp(b) as i32).sum::<i32>();
        let cells =
            splits.iter().flat_map(|own| splits.iter().map(|other| (f64::from(lead(own, other).signum()), None)));
        let game = deterministic(0.0, [(splits.len() as u32, cells.collect())]);
        for method in [Method::Ogda, Method::PolicyIteration] {
            // The game is symmetric, so it is worth nothing.
            let outcome =
                solve(&game, &Settings { tolerance: Some(1e-9), time_limit_seconds: 120.0, ..defaults(&game, method) });
            assert!(outcome.converged && outcome.value.abs() <= 1e-9, "{soldiers} on {fields}: gap {}", outcome.gap);
        }
    }
}

#[test]
fn a_tolerance_beyond_doubles_ends_promptly() {
    let game = scattered(5, 12, 3, 2, 0.7);
    for (method, most) in
        [(Method::Ogda, 40), (Method::PolicyIteration, 40), (Method::ValueIteration, 400), (Method::OgdaPlain, 99_999)]
    {
        let outcome = solve(&game, &Settings { tolerance: Some(1e-20), ..defaults(&game, method) });
        assert_eq!((outcome.termination, outcome.converged), (Termination::PrecisionLimit, false), "{method:?}");
        assert!(outcome.iterations <= most && outcome.gap < 1e-12, "{outcome:?}");
        assert!(outcome.warnings[0].contains("Raise tolerance"));
    }
}

#[test]
fn a_time_limit_ends_a_solve_with_valid_bounds() {
    let game = scattered(6, 12, 3, 2, 0.7);
    let exact = solve(&game, &defaults(&game, Method::Ogda));
    let outcome = solve(&game, &Settings { time_limit_seconds: 1e-9, ..defaults(&game, Method::Ogda) });
    assert_eq!(outcome.termination, Termination::TimeLimit);
    assert!(outcome.lower[0] <= exact.lower[0] && exact.upper[0] <= outcome.upper[0]);
}

#[track_caller]
fn check_long_horizon(seed: u64, exponent: i32) {
    let game = build(ragged(seed, 1.0 - 10f64.powi(-exponent)));
    let outcome = solve(&game, &Settings { max_iterations: Some(300), ..defaults(&game, Method::Ogda) });
    // Rounding a probability can move a value by that much, over a whole horizon.
    let is_at_rounding =
        outcome.termination == Termination::PrecisionLimit && outcome.gap < 1e-15 * game.effective_horizon().powi(2);
    assert!(outcome.converged || is_at_rounding, "seed {seed}: {outcome:?}");
}

#[test]
fn newton_steps_that_overshoot_both_ways_are_tamed() {
    for seed in [58, 244, 850, 1973, 2960] {
        (4..=6).for_each(|exponent| check_long_horizon(seed, exponent));
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn long_horizons_need_few_iterations(seed: u64, exponent in 2..=6i32) {
        check_long_horizon(seed, exponent);
    }
}
