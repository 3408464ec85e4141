//! A solve, with its progress.

use std::sync::{Mutex, PoisonError};

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;
use saddlepoint_core::json::ParsedSettings;
use saddlepoint_core::parameters::{Parameter, READING, SETTINGS};
use saddlepoint_core::stepwise::{Solver, Task};
use saddlepoint_core::{Faults, Initial, Opponent, Settings};

use crate::convert::{Pairs, error, json, word};
use crate::game::Game;
use crate::run::run_watched;
use crate::solution::Solution;

type Numbers<'py> = PyReadonlyArray1<'py, f64>;

/// The names of the parameters of reading, and of the settings.
#[pyfunction]
pub fn parameter_names() -> [Vec<&'static str>; 2] {
    [READING, SETTINGS].map(|table| table.iter().map(|parameter| parameter.name).collect())
}

fn settings(scalars: &Pairs, opponent: Option<(String, Numbers)>, initial: [Option<Numbers>; 3]) -> PyResult<Settings> {
    let mut faults = Faults::default();
    let pairs = scalars.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    let mut settings = ParsedSettings::from_pairs(pairs, &mut faults).scalars;
    if let Some((player, policy)) = opponent {
        settings.opponent = Some(Opponent { player: word("opponent", &player)?, policy: policy.as_array().to_vec() });
        if let Some(refusal) = Parameter::setting("opponent").and_then(|setting| setting.refusal_for(settings.method)) {
            faults.add("opponent", refusal);
        }
    }
    let [row_policy, column_policy, critic] = initial.map(|numbers| numbers.map(|numbers| numbers.as_array().to_vec()));
    settings.initial = Initial { row_policy, column_policy, critic };
    faults.or(settings).map_err(error)
}

/// Gives the solution, and its metrics as JSON. `watch` is told the share of the work that is done, and the last gap.
#[pyfunction]
pub fn solve(
    py: Python,
    game: &Game,
    scalars: Pairs,
    opponent: Option<(String, Numbers)>,
    initial: [Option<Numbers>; 3],
    threads: usize,
    watch: Py<PyAny>,
) -> PyResult<(Solution, String)> {
    let settings = settings(&scalars, opponent, initial)?;
    let progress = Mutex::new((0.0, None));
    let progress = || progress.lock().unwrap_or_else(PoisonError::into_inner);
    let report = |py: Python| {
        let latest = *progress();
        watch.call1(py, latest).map(drop)
    };
    let (solution, metrics) = run_watched(py, threads, report, |stop| {
        let task = Task::new(&game.0, &settings)?;
        let mut solver = Solver::new(&task, stop);
        let mut metrics = Vec::new();
        loop {
            let step = solver.step();
            metrics.extend(step.metric);
            if step.done {
                break;
            }
            *progress() = (solver.fraction(), metrics.last().map(|metric| metric.gap));
        }
        let finished = solver.finish();
        metrics.pop_if(|last| last.iteration == finished.metric.iteration);
        metrics.push(finished.metric);
        Ok((finished.solution, metrics))
    })?;
    Ok((Solution(solution), json(&metrics)?))
}
