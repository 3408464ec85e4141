//! What the literature says of each method, at its default settings.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::game::random::scattered;
use crate::game::{Game, Opponent, Player};
use crate::solver::tests::{NEVER, run, solve};
use crate::solver::{Method, Settings, Solver, Task, Termination};
use crate::{Overrides, read_game};

/// Its value is 1/5, and both players mix 2/5 and 3/5. Against even columns the first row earns 1/2.
fn matrix() -> Game {
    read_game("[[2, -1], [-1, 1]]", &Overrides::default()).unwrap()
}

fn from_random(method: Method, seed: u64, passes: u64) -> Settings {
    Settings {
        random_initial: true,
        trajectory_length: 300,
        ..Settings::for_method(method).seed(seed).max_passes(passes)
    }
}

fn against_even_columns(game: &Game, settings: Settings) -> Settings {
    settings.opponent(Opponent { player: Player::Column, policy: game.uniform_policy(Player::Column) })
}

#[test]
fn gda_circles_where_the_optimistic_methods_converge() {
    let game = matrix();
    for seed in 0..4 {
        assert!(solve(&game, &from_random(Method::OgdaPlain, seed, 2000)).converged);
        assert!(solve(&game, &from_random(Method::Omwu, seed, 2000)).converged);
        let settings = from_random(Method::Gda, seed, 2000).metrics_every(1);
        let (solution, metrics) = run(Solver::new(&Task::new(&game, &settings).unwrap(), &NEVER));
        assert_eq!(solution.termination, Termination::PassLimit);
        assert!(metrics[1000..].iter().all(|metric| metric.gap > 0.3 && metric.policy_change > 0.01));
    }
}

#[test]
fn minimax_q_converges_but_leaves_a_weak_opponent_alone() {
    let game = matrix();
    let settings = from_random(Method::MinimaxQ, 1, 2000);
    assert!(solve(&game, &settings).converged);
    let regret = solve(&game, &against_even_columns(&game, settings)).gap;
    assert!((regret - (0.5 - 0.2)).abs() < 1e-9, "{regret}");

    let game = scattered(1, 5, 3, 3, 0.8);
    let first = solve(&game, &from_random(Method::MinimaxQ, 1, 1)).gap;
    let last = solve(&game, &from_random(Method::MinimaxQ, 1, 30_000)).gap;
    assert!(last < first / 10.0, "from {first} to {last}");
}

#[test]
fn the_rational_methods_exploit_a_weak_opponent() {
    for game in [matrix(), scattered(2, 5, 3, 3, 0.8)] {
        let regret = |method| solve(&game, &against_even_columns(&game, from_random(method, 1, 30_000))).gap;
        let of_minimax = regret(Method::MinimaxQ);
        for method in [Method::WolfPhc, Method::Gda, Method::Omwu, Method::IndependentPg, Method::FictitiousPlay] {
            assert!(regret(method) < of_minimax / 5.0, "{method:?}: {} beside {of_minimax}", regret(method));
        }
    }
}

#[test]
fn wolf_phc_and_the_beliefs_of_fictitious_play_approach_the_equilibrium() {
    for method in [Method::WolfPhc, Method::FictitiousPlay] {
        let solution = solve(&matrix(), &from_random(method, 1, 200_000));
        assert!(solution.gap < 0.1, "{method:?}: {}", solution.gap);
    }
}

#[test]
fn only_the_slow_player_of_policy_gradient_settles() {
    for (ratio, slow) in [(1000.0, 0), (0.001, 1)] {
        let settings = from_random(Method::IndependentPg, 1, 50_000).step_ratio(ratio).snapshot_every(1);
        let settings = Settings { trajectory_length: Settings::default().trajectory_length, ..settings };
        let mut swings = [0.0_f64; 2];
        let watch = |progress: crate::Progress| {
            let snapshot = progress.snapshot.unwrap();
            if progress.fraction > 0.7 {
                swings[0] = swings[0].max((snapshot.row_policy[0] - 0.4).abs());
                swings[1] = swings[1].max((snapshot.column_policy[0] - 0.4).abs());
            }
            std::ops::ControlFlow::Continue(())
        };
        crate::solve_with(&matrix(), &settings.tolerance(0.0), watch).unwrap();
        assert!(swings[slow] < 0.03 && swings[1 - slow] > 0.3, "{swings:?}");
    }
}

#[test]
fn a_stop_within_an_iteration_changes_no_bit() {
    let game = scattered(3, 5, 3, 3, 0.8);
    for method in [Method::MinimaxQ, Method::WolfPhc, Method::IndependentPg] {
        let settings = Settings::for_method(method).max_iterations(3).trajectory_length(20_000).metrics_every(1);
        let task = Task::new(&game, &settings).unwrap();
        let mut checkpoint = Solver::new(&task, &NEVER).checkpoint();
        for pause in 0..20 {
            let stop = AtomicBool::new(false);
            let mut solver = Solver::resume(&task, &stop, checkpoint).unwrap();
            std::thread::scope(|scope| {
                scope.spawn(|| {
                    std::thread::sleep(std::time::Duration::from_micros(20 * pause));
                    stop.store(true, Ordering::Relaxed);
                });
                solver.step();
            });
            checkpoint = solver.checkpoint();
        }
        let (resumed, resumed_metrics) = run(Solver::resume(&task, &NEVER, checkpoint).unwrap());
        let (whole, metrics) = run(Solver::new(&task, &NEVER));
        assert_eq!((resumed.row_policy, resumed.column_policy), (whole.row_policy, whole.column_policy));
        assert_eq!(resumed_metrics.last().unwrap().passes, metrics.last().unwrap().passes);
    }
}
