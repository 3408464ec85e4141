//! OGDA's iterates, and what is done with them.

use proptest::prelude::*;

use super::{NEVER, defaults, distance, limited, naive, run, solve};
use crate::game::random::{Dice, build, ragged, scattered, seeded};
use crate::game::{Opponent, Player};
use crate::solver::{Initial, Method, Phase, Settings, Solver, StepSize, Task};

proptest! {
    #![proptest_config(seeded(30))]

    #[test]
    fn plain_ogda_is_the_papers_algorithm(seed: u64, fixed in 0..3usize, step in 0.01..0.1) {
        let game = build(ragged(seed, 0.8));
        let fixed = [None, Some(Player::Row), Some(Player::Column)][fixed];
        let policy = |player| match fixed == Some(player) {
            true => Dice::new(seed).policy(game.layout(player)),
            false => game.layout(player).uniform(),
        };
        let opponent = fixed.map(|player| Opponent { player, policy: policy(player) });
        let settings = Settings { step_size: StepSize::Fixed(step), opponent, ..limited(&game, Method::OgdaPlain, 300) };
        let task = Task::new(&game, &settings).unwrap();
        let mut solver = Solver::new(&task, &NEVER);
        while !solver.step().done {}
        let finished = solver.finish();

        let [x, y, critic] = naive::ogda(&game, [Player::Row, Player::Column].map(policy), fixed, step, 300);
        prop_assert!(distance(&finished.solution.row_policy, &x) < 1e-9);
        prop_assert!(distance(&finished.solution.column_policy, &y) < 1e-9);
        prop_assert!(distance(&finished.snapshot.unwrap().critic, &critic) < 1e-9);
    }

    #[test]
    fn a_learner_ends_at_the_best_response_to_a_fixed_opponent(seed: u64, row_is_fixed: bool, variant in 0..3usize) {
        let game = build(ragged(seed, 0.7));
        let player = if row_is_fixed { Player::Row } else { Player::Column };
        let opponent = Opponent { player, policy: Dice::new(seed).policy(game.layout(player)) };
        let best = naive::response_values(&game, player.other(), &opponent.policy);
        let (method, polish) = [(Method::Ogda, true), (Method::Ogda, false), (Method::OgdaPlain, true)][variant];
        let outcome = solve(&game, &Settings { polish, opponent: Some(opponent.clone()), ..defaults(&game, method) });

        prop_assert!(outcome.converged);
        prop_assert_eq!(if row_is_fixed { &outcome.row_policy } else { &outcome.column_policy }, &opponent.policy);
        let earned = naive::pair_values(&game, &outcome.row_policy, &outcome.column_policy);
        prop_assert!(distance(&earned, &best) <= outcome.gap + 1e-12);
    }
}

#[test]
fn tuned_ogda_converges_without_the_polish() {
    for game in [scattered(1, 20, 4, 3, 0.8), scattered(2, 1, 60, 1, 0.0)] {
        let outcome = solve(&game, &Settings { polish: false, ..defaults(&game, Method::Ogda) });
        assert!(outcome.converged, "{outcome:?}");
        assert_eq!(outcome.phases.iter().map(|summary| summary.phase).collect::<Vec<_>>(), [Phase::Ogda]);
    }
}

#[test]
fn phases_and_metrics_tell_what_ran() {
    let game = scattered(3, 30, 4, 3, 0.9);
    let settings = Settings { metrics_every: Some(1), ..defaults(&game, Method::Ogda) };
    let (outcome, metrics) = run(Solver::new(&Task::new(&game, &settings).unwrap(), &NEVER));

    let phases = outcome.phases.iter().flat_map(|summary| vec![summary.phase; summary.iterations as usize]);
    let expected: Vec<_> = (1..).zip(phases).collect();
    assert_eq!(metrics.iter().map(|metric| (metric.iteration, metric.phase)).collect::<Vec<_>>(), expected);
    assert_eq!((expected[0].1, expected[expected.len() - 1]), (Phase::Ogda, (outcome.iterations, Phase::Polish)));
}

#[test]
fn a_warm_start_from_a_wild_critic_still_converges() {
    for seed in 0..200 {
        let game = build(ragged(seed, 0.9));
        let mut dice = Dice::new(seed);
        let critic = Some((0..game.state_count()).map(|_| 1e100 * (dice.unit() - 0.5)).collect());
        for method in [Method::Ogda, Method::PolicyIteration, Method::ValueIteration] {
            let initial = Initial { critic: critic.clone(), ..Initial::default() };
            assert!(
                solve(&game, &Settings { initial, ..defaults(&game, method) }).converged,
                "{method:?}, seed {seed}"
            );
        }
    }
}

#[test]
fn a_warm_start_from_the_solution_needs_next_to_no_work() {
    let game = scattered(4, 30, 4, 3, 0.9);
    let solved = solve(&game, &Settings { tolerance: Some(1e-10), ..defaults(&game, Method::Ogda) });
    let initial = Initial {
        row_policy: Some(solved.row_policy),
        column_policy: Some(solved.column_policy),
        critic: Some(solved.values),
    };
    for method in [Method::Ogda, Method::OgdaPlain, Method::PolicyIteration, Method::ValueIteration] {
        let outcome = solve(&game, &Settings { initial: initial.clone(), ..defaults(&game, method) });
        assert!(outcome.converged && outcome.iterations <= 3, "{method:?}: {outcome:?}");
    }
}
