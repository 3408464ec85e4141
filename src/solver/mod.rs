//! The solvers and their certificate. Nothing here does I/O.
//!
//! Every number that enters or leaves this module is in the game's own sign.

mod engine;
mod kernels;
mod linear;
mod report;
mod settings;
mod stage;

pub(crate) use report::{Metric, Outcome, Phase, PhaseSummary, Snapshot, Termination};
pub(crate) use settings::{CriticRate, Initial, Method, Settings, StepSize, Unvisited};
