//! Judging and simulating policies, each of which comes as one flat array.

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use saddlepoint_core::json::Named;
use saddlepoint_core::{BestResponse, Evaluator, Initial, Opponent, SimulationSettings};

use crate::convert::{json, word};
use crate::game::Game;
use crate::run::run;

type Policy<'py> = PyReadonlyArray1<'py, f64>;
type Arrays<'py> = [Bound<'py, PyArray1<f64>>; 3];

/// The value, gap, NashConv and exploitability; and by state the values, lower bounds and upper bounds.
#[pyfunction]
pub fn evaluate<'py>(py: Python<'py>, game: &Game, row: Policy, column: Policy) -> PyResult<([f64; 4], Arrays<'py>)> {
    let row = row.as_slice()?;
    let column = column.as_slice()?;
    let found = run(py, |stop| Evaluator::new(&game.0, stop).evaluate(row, column))?;
    let scores = [found.value, found.gap, found.nash_conv, found.exploitability];
    Ok((scores, [found.values, found.lower, found.upper].map(|numbers| PyArray1::from_vec(py, numbers))))
}

fn respond(py: Python, game: &Game, opponent: &str, policy: Policy) -> PyResult<BestResponse> {
    let opponent = Opponent { player: word("player", opponent)?, policy: policy.as_array().to_vec() };
    run(py, |stop| Evaluator::new(&game.0, stop).best_response(&opponent))
}

/// The value; and the policy, values and action values.
#[pyfunction]
pub fn best_response<'py>(
    py: Python<'py>,
    game: &Game,
    opponent: &str,
    policy: Policy,
) -> PyResult<(f64, Arrays<'py>)> {
    let best = respond(py, game, opponent, policy)?;
    Ok((best.value, [best.policy, best.values, best.action_values].map(|numbers| PyArray1::from_vec(py, numbers))))
}

#[pyfunction]
pub fn game_value(py: Python, game: &Game) -> PyResult<f64> {
    run(py, |stop| Evaluator::new(&game.0, stop).game_value(Initial::default()))
}

#[pyfunction]
pub fn exploitability(py: Python, game: &Game, player: &str, policy: Policy, game_value: f64) -> PyResult<f64> {
    Ok(respond(py, game, player, policy)?.opponent_exploitability(&game.0, game_value))
}

/// The simulation as JSON.
#[pyfunction]
pub fn simulate(
    py: Python,
    game: &Game,
    row: Policy,
    column: Policy,
    episodes: u64,
    max_steps: Option<u64>,
    seed: u64,
) -> PyResult<String> {
    let mut settings = SimulationSettings::default();
    settings.episodes = episodes;
    settings.max_steps = max_steps;
    settings.seed = seed;
    let row = row.as_slice()?;
    let column = column.as_slice()?;
    let simulation = run(py, |stop| Evaluator::new(&game.0, stop).simulate(row, column, settings))?;
    json(&simulation.named(&game.0))
}
