//! The solvers against naive references and closed forms.

mod bounds;
mod extremes;
mod horizons;
pub(super) mod naive;
mod penalties;
mod rational;
mod repeatability;
mod sampling;
mod structured;
mod undiscounted;
mod updates;

use std::sync::atomic::AtomicBool;

use super::{Method, Metric, Settings, Solution, Solver, Task};
use crate::game::Game;

const METHODS: &[Method] = Method::ALL;

pub(super) static NEVER: AtomicBool = AtomicBool::new(false);

pub(super) fn defaults(game: &Game, method: Method) -> Settings {
    Settings::for_method(method).resolved(game.payoff_scale())
}

/// Settings that run for exactly this many iterations, unless the game is solved to the last bit.
pub(super) fn limited(game: &Game, method: Method, max_iterations: u64) -> Settings {
    Settings {
        tolerance: Some(0.0),
        relative_tolerance: None,
        max_iterations: Some(max_iterations),
        trajectory_length: 50,
        ..defaults(game, method)
    }
}

pub(super) fn run(mut solver: Solver) -> (Solution, Vec<Metric>) {
    let mut metrics = Vec::new();
    loop {
        let step = solver.step();
        metrics.extend(step.metric);
        if step.done {
            let finished = solver.finish();
            metrics.push(finished.metric);
            return (finished.solution, metrics);
        }
    }
}

pub(super) fn solve(game: &Game, settings: &Settings) -> Solution {
    run(Solver::new(&Task::new(game, settings).unwrap(), &NEVER)).0
}

pub(super) fn distance(a: &[f64], b: &[f64]) -> f64 {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).max_by(f64::total_cmp).unwrap()
}
