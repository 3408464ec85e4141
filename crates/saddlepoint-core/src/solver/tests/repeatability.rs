//! Neither the number of threads nor an interruption changes an answer.

use proptest::prelude::*;

use super::{METHODS, NEVER, defaults, distance, limited, run, solve};
use crate::compare::Comparison;
use crate::game::Game;
use crate::game::random::{build, ragged, scattered, seeded};
use crate::solver::{Method, Settings, Solution, Solver, Task};
use crate::stored::{Unpacker, pack_checkpoint, unpack_checkpoint};

fn bits(outcome: Solution) -> (u64, Vec<u64>) {
    let Solution { iterations, row_policy, column_policy, values, lower, upper, .. } = outcome;
    (iterations, [row_policy, column_policy, values, lower, upper].concat().into_iter().map(f64::to_bits).collect())
}

/// Solves, going through the stored form of a checkpoint after `steps` steps.
fn solve_with_a_break(game: &Game, settings: &Settings, steps: usize) -> Solution {
    let task = Task::new(game, settings).unwrap();
    let mut solver = Solver::new(&task, &NEVER);
    (0..steps).find(|_| solver.step().done);
    let bytes = pack_checkpoint(&solver.checkpoint()).unwrap().chunk(0, usize::MAX);
    let checkpoint = unpack_checkpoint(&mut Unpacker::new(bytes.len() as u64, &mut &bytes[..]).unwrap()).unwrap();
    run(Solver::resume(&Task::new(game, settings).unwrap(), &NEVER, checkpoint).unwrap()).0
}

#[test]
fn the_number_of_threads_changes_no_bit() {
    let pools = [1, 2, 5].map(|threads| rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap());
    // One is shared out by states, and the other within its one state.
    for game in [scattered(1, 1500, 4, 3, 0.9), scattered(2, 1, 370, 1, 0.5)] {
        for (method, iterations) in
            [(Method::Ogda, 40), (Method::OgdaPlain, 40), (Method::Omwu, 5), (Method::IndependentPg, 3)]
        {
            let settings = Settings { max_iterations: Some(iterations), ..defaults(&game, method) };
            let [one, two, five] = pools.each_ref().map(|pool| bits(pool.install(|| solve(&game, &settings))));
            assert!(one == two && one == five, "{method:?}");
        }
    }
}

#[test]
fn a_checkpoint_of_another_game_is_refused() {
    let small = scattered(1, 2, 2, 1, 0.5);
    let large = scattered(1, 3, 2, 1, 0.5);
    for &method in METHODS {
        let settings = defaults(&small, method);
        let checkpoint = Solver::new(&Task::new(&small, &settings).unwrap(), &NEVER).checkpoint();
        assert!(Solver::resume(&Task::new(&large, &settings).unwrap(), &NEVER, checkpoint).is_none());
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn resuming_an_iterative_method_changes_no_bit(seed: u64, steps in 0..45usize) {
        let game = build(ragged(seed, 0.9));
        for &method in [Method::Ogda].iter().chain(Comparison::METHODS) {
            let settings = Settings { polish: false, seed, random_initial: steps % 2 == 0, ..limited(&game, method, 40) };
            prop_assert_eq!(bits(solve_with_a_break(&game, &settings, steps)), bits(solve(&game, &settings)), "{:?}", method);
        }
    }

    #[test]
    fn a_resumed_exact_method_converges(seed: u64, method in 0..3usize, steps in 0..14usize) {
        let game = build(ragged(seed, 0.9));
        let settings = defaults(&game, [Method::Ogda, Method::PolicyIteration, Method::ValueIteration][method]);
        let resumed = solve_with_a_break(&game, &settings, steps);
        prop_assert!(resumed.converged);
        prop_assert!(distance(&resumed.values, &solve(&game, &settings).values) <= 2.0 * settings.tolerance.unwrap());
    }
}
