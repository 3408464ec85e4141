//! Learning from trajectories.

use super::{NEVER, defaults, distance, naive, run, solve};
use crate::game::random::{Dice, build, ragged, scattered};
use crate::game::{Draft, Game, Layout, Objective, Player};
use crate::solver::algorithm::{Algorithm, Iterate};
use crate::solver::engine::Engine;
use crate::solver::ogda::sampled::Sampled;
use crate::solver::{Agent, LearnerSettings, Method, Observation, Settings, Solver, StepSize, Task, Unvisited};

fn default_learner(discount: f64, objective: Objective) -> LearnerSettings {
    let exploration = Settings::default().exploration;
    LearnerSettings { discount, objective, step_size: StepSize::Auto, exploration, unvisited: Unvisited::Neutral }
}

/// A simulator that shares nothing with the solver's. Gives the row player's view, with payoffs times `scale`.
fn simulate(game: &Game, x: &[f64], y: &[f64], scale: f64, dice: &mut Dice) -> Vec<Observation> {
    let mut draw = |chances: &[f64]| {
        let mut left = dice.unit();
        let passes = |&chance: &f64| {
            left -= chance;
            left < 0.0
        };
        chances.iter().position(passes).unwrap_or(0)
    };
    let mut state = game.start().likeliest();
    let step = |_| {
        let a = draw(&x[game.layout(Player::Row).actions(state)]);
        let b = draw(&y[game.layout(Player::Column).actions(state)]);
        let cell = game.cells(state).start + a * game.shape(state).1 + b;
        let (successors, probabilities) = game.outcomes(cell);
        let next = successors[draw(probabilities)];
        let state = std::mem::replace(&mut state, next as usize) as u32;
        Observation {
            state: state as usize,
            action: a,
            payoff: scale * game.payoffs()[cell],
            next_state: Some(next as usize),
        }
    };
    (0..2000).map(step).collect()
}

#[test]
fn sampled_play_closes_most_of_the_gap() {
    for seed in 0..3 {
        let game = scattered(seed, 10, 3, 4, 0.9);
        let settings = Settings { seed, ..defaults(&game, Method::OgdaSampled) };
        let (outcome, metrics) = run(Solver::new(&Task::new(&game, &settings).unwrap(), &NEVER));
        assert!(metrics[0].gap > 1.5 && outcome.gap <= 0.2, "from {} to {}", metrics[0].gap, outcome.gap);
        assert_eq!(metrics.last().unwrap().steps_sampled, Some(20_000_000));
    }
}

#[test]
fn with_thirty_steps_a_state_the_gap_keeps_falling() {
    // One game's gap is noisy, so the fall is judged over all of them.
    let mut totals = [0.0; 3];
    for seed in 0..6 {
        let game = scattered(seed, 10, 2 + seed as usize % 3, 4, 0.9);
        let [x, y] = [Player::Row, Player::Column].map(|player| game.uniform_policy(player));
        let uniform = distance(
            &naive::response_values(&game, Player::Row, &y),
            &naive::response_values(&game, Player::Column, &x),
        );
        let settings = Settings { seed, trajectory_length: 300, ..defaults(&game, Method::OgdaSampled) };
        let shares =
            [60, 500, 4000].map(|updates| solve(&game, &settings.clone().max_iterations(updates)).gap / uniform);
        assert!(shares[2] < 0.1, "{shares:?}");
        totals.iter_mut().zip(shares).for_each(|(total, share)| *total += share);
    }
    assert!(totals[1] < 0.8 * totals[0] && totals[2] < 0.8 * totals[1], "{totals:?}");
}

#[test]
fn neither_exploring_nor_a_small_batch_biases_a_mixed_equilibrium() {
    // Both players mix 1/5 and 4/5. A policy whose exploring form did so would be 1/8 and 7/8.
    let game = crate::read_game("[[4, 0], [0, 1]]", &Default::default()).unwrap();
    let settings = Settings { trajectory_length: 30, exploration: 0.4, ..defaults(&game, Method::OgdaSampled) };
    let outcome = solve(&game, &settings.max_iterations(100_000));
    assert!(distance(&[outcome.row_policy[0], outcome.column_policy[0]], &[0.2, 0.2]) < 0.01, "{outcome:?}");
}

#[test]
fn a_game_that_ends_is_learned_without_a_discount() {
    // A match is replayed, and ends with a chance of 1 in 50. Each round is worth 1/5.
    let round = r#"{"discount": 1, "states": [
        {"name": "on", "payoffs": [[2, -1], [-1, 1]], "transitions": [[NEXT, NEXT], [NEXT, NEXT]]},
        {"name": "over", "payoffs": [[0]], "transitions": [["over"]]}]}"#;
    let game = crate::read_game(round.replace("NEXT", r#"{"on": 0.98, "over": 0.02}"#), &Default::default()).unwrap();
    let settings = Settings { trajectory_length: 1000, ..defaults(&game, Method::OgdaSampled) };
    let task = Task::new(&game, &settings).unwrap();
    let mut solver = Solver::new(&task, &NEVER);
    while !solver.step().done {}
    let finished = solver.finish();
    // Uniform play has a gap of 25.
    assert!(finished.solution.gap < 2.0, "{:?}", finished.solution);
    assert!((finished.snapshot.unwrap().critic[0] - 10.0).abs() < 1.5);

    let endless = round.replace("NEXT", r#""on""#).replace("-1", "0");
    let endless = crate::read_game(endless, &Default::default()).unwrap();
    assert!(Task::new(&endless, &settings).err().unwrap().to_string().contains("can never end"));
}

#[test]
fn a_learner_that_was_stored_without_a_forecast_carries_on() {
    let mut learner = Agent::new(Layout::from_counts(&[2]), default_learner(0.5, Objective::Maximize));
    let batch = [(0, 0.1), (0, 1.0), (1, 0.5)].map(|(action, payoff)| Observation {
        state: 0,
        action,
        payoff,
        next_state: None,
    });
    learner.learn(&batch);
    let restore = |count: usize| {
        let arrays = learner.arrays()[..count].iter().map(|array| array.to_vec()).collect();
        Agent::restore(learner.layout().clone(), learner.settings(), 1, arrays)
    };
    let mut older = restore(4).unwrap();
    assert_eq!(older.policy(), learner.policy());
    older.learn(&batch);
    assert!(older.policy()[0] > learner.policy()[0] && restore(5).is_none());
}

#[test]
fn the_estimation_error_falls_as_the_root_of_the_length() {
    let game = scattered(1, 10, 3, 4, 0.9);
    let [short, long] = [1000, 100_000].map(|trajectory_length| {
        let settings = Settings { trajectory_length, max_iterations: Some(1), ..defaults(&game, Method::OgdaSampled) };
        run(Solver::new(&Task::new(&game, &settings).unwrap(), &NEVER)).1[0].estimation_error.unwrap()
    });
    assert!((5.0..20.0).contains(&(short / long)), "{short} and {long}");
}

#[test]
fn a_learner_sheds_its_regret_at_any_payoff_scale() {
    for (seed, scale) in [(0, 1.0), (1, 1e9), (2, 1e-9), (3, -1.0)] {
        let game = scattered(seed, 10, 3, 4, 0.9);
        let mut dice = Dice::new(seed + 100);
        let opponent = dice.policy(game.layout(Player::Column));
        let best = naive::response_values(&game, Player::Row, &opponent);
        let regret = |learner: &Agent| distance(&best, &naive::pair_values(&game, learner.policy(), &opponent));
        let objective = if scale < 0.0 { Objective::Minimize } else { Objective::Maximize };
        let mut learner = Agent::new(game.layout(Player::Row).clone(), default_learner(0.9, objective));
        let first = regret(&learner);
        for _ in 0..200 {
            learner.learn(&simulate(&game, &learner.behavior_policy(), &opponent, scale, &mut dice));
        }
        assert!(regret(&learner) <= 0.1 * first, "from {first} to {}", regret(&learner));
    }
}

#[test]
fn two_learners_fed_a_jobs_trajectories_make_its_iterates() {
    for game in [scattered(1, 10, 3, 4, 0.9), build(ragged(2, 0.8))] {
        let settings =
            Settings { trajectory_length: 300, max_iterations: Some(30), ..defaults(&game, Method::OgdaSampled) };
        let engine = Engine::new(&game, None);
        let mut job = Sampled::new(&game, &settings, Iterate::initial(&game, &settings));
        let mut learners =
            [(Player::Row, Objective::Maximize), (Player::Column, Objective::Minimize)].map(|(player, objective)| {
                Agent::new(game.layout(player).clone(), default_learner(game.discount(), objective))
            });
        for t in 1..=30 {
            let mut steps = Vec::new();
            job.explore(&engine, t, |views| steps.push(views));
            job.advance(&engine, t, false);
            for (side, learner) in learners.iter_mut().enumerate() {
                learner.learn(&steps.iter().map(|views| views[side]).collect::<Vec<_>>());
            }
        }
        let outcome = solve(&game, &settings);
        assert_eq!([&outcome.row_policy[..], &outcome.column_policy], learners.each_ref().map(Agent::policy));
    }
}

#[test]
fn one_update_follows_the_papers_estimators() {
    let seen = |action, payoff| Observation { state: 0, action, payoff, next_state: None };
    // The estimates are 2 and 5, and the unseen action's is the mean of 3, or 0. The anchor moves by a tenth of each.
    for (unvisited, expected) in [(Unvisited::Neutral, [0.2, 0.5, 0.3]), (Unvisited::Zero, [0.3, 0.6, 0.1])] {
        let settings =
            LearnerSettings { step_size: StepSize::Fixed(0.1), unvisited, ..default_learner(0.5, Objective::Maximize) };
        let mut learner = Agent::new(Layout::from_counts(&[3, 1]), settings);
        let coverage = learner.learn(&[seen(0, 1.0), seen(0, 3.0), seen(1, 5.0)]);
        assert!(distance(&learner.policy()[..3], &expected) < 1e-15, "{:?}", learner.policy());
        assert_eq!((learner.critic(), coverage.states_seen, coverage.actions_seen), (&[3.0, 0.0][..], 1, 2));
    }
}

#[test]
fn play_restarts_when_absorbed_and_unseen_states_are_reported() {
    // The start leads to an absorbing state at once, and nothing leads to the third.
    let row_counts = vec![2, 1, 1];
    let column_counts = vec![1; 3];
    let mut draft =
        Draft { discount: Some(0.5), row_counts, column_counts, payoffs: vec![0.0, 1.0, 0.5, 0.0], ..Draft::default() };
    for next in [1, 1, 1, 0] {
        draft.push_entry(next, 1.0);
        draft.end_cell();
    }
    let game = build(draft);
    let outcome = solve(&game, &Settings { trajectory_length: 100, ..defaults(&game, Method::OgdaSampled) });
    assert!(outcome.converged && (outcome.value - 1.5).abs() < 1e-6, "{outcome:?}");
    assert!(outcome.warnings[0].contains("33.3% (1 of 3) of the states"), "{:?}", outcome.warnings);
}
