//! The solvers and their certificate. Nothing here does I/O.
//!
//! Every number that enters or leaves this module is in the game's own sign.

mod algorithm;
mod certificate;
mod driver;
mod engine;
mod exact;
mod kernels;
mod linear;
mod ogda;
mod report;
mod settings;
mod stage;
mod task;
#[cfg(test)]
mod tests;

pub(crate) use certificate::{BestResponse, Evaluation, Regret, best_response, evaluate, regret};
pub(crate) use driver::{Checkpoint, Finished, Solver};
pub(crate) use ogda::{Coverage, Learner, LearnerSettings, Observation};
pub(crate) use report::{Metric, Outcome, Phase, PhaseSummary, Snapshot, Termination};
pub(crate) use settings::{CriticRate, Initial, Method, Settings, StepSize, Unvisited};
pub(crate) use task::Task;

/// A generous estimate of the bytes that a solve needs beside its game. `actions` counts both players'.
pub(crate) fn working_memory(
    states: u64,
    actions: u64,
    cells: u64,
    largest_stage_cells: u64,
    entries: u64,
    settings: &Settings,
) -> u64 {
    // The iterates, the best pair, a checkpoint, and the vectors of a best response.
    let vectors = 8 * (12 * actions + 28 * states);
    // A policy pair's chain and its factors, which no game makes larger than dense.
    let chain = 2 * 12 * entries.min(states.saturating_mul(states));
    // A stage and its tableau on several threads, and payoffs that were shaped for precision.
    let stages = 8 * cells.min(8 * largest_stage_cells);
    let exact = if settings.solves_stages() { 8 * cells + 2 * stages } else { 0 };
    vectors + chain + stages + exact
}
