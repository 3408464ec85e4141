//! The solvers and their certificate. Nothing here does I/O.
//!
//! Every number that enters or leaves this module is in the game's own sign.

mod algorithm;
mod certificate;
mod driver;
mod engine;
mod exact;
mod explain;
mod kernels;
mod linear;
mod method;
mod ogda;
mod parameter;
mod rates;
mod reached;
mod report;
mod rivals;
mod settings;
mod solution;
mod stage;
mod task;
#[cfg(test)]
mod tests;
mod trajectory;

pub use certificate::{BestResponse, Evaluation, Regret};
pub(crate) use certificate::{best_response, evaluate, regret};
pub use driver::{Checkpoint, Finished, Solver, Step};
pub(crate) use engine::pass_work;
pub use explain::{ActionOrder, ActionView, Explanation, Sensitivity, StateOrder, StateView, Window};
pub use method::Method;
pub(crate) use ogda::Agent;
pub use ogda::{Coverage, LearnerSettings, Observation};
pub use parameter::{Domain, Parameter, Range};
pub use report::{Metric, Phase, PhaseSummary, Snapshot, Termination};
pub use settings::{CriticRate, Equilibrium, Initial, SETTINGS, Settings, StepSize, Unvisited};
pub use solution::Solution;
pub use task::Task;
pub(crate) use task::is_value;
pub(crate) use trajectory::generator;
